"""The jobs that join sources, store and reports, one to a file."""
