"""Read rows of values, and decide whether they are tuples or claims. Start at `claims.py`."""
