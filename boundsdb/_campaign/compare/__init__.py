"""`compare`: many runs of several methods from scratch, and their statistics."""
