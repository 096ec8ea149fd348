"""The local search: states, their books, the walk, the archive and the main loop."""
