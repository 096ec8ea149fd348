"""Read rows of values. `tuples_in_rows.py` decides whether they are tuples or claims."""
