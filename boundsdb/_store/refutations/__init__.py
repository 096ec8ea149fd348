"""The SQL for the work of exhaustive searches: their shares and their checkpoints."""
