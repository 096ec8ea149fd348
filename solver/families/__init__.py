"""The families of starts."""
