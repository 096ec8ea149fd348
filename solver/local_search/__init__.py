"""The local search: states, their counters, the walk, the archive and the main loop."""
