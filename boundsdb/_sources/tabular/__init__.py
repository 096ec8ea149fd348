"""Read rows of values. `tuples_or_claims.py` decides which of the two they are."""
