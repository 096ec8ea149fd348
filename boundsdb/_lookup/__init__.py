"""Answer questions about bounds and tuples, from a store or from the bundled data alike."""
