"""The work of exhaustive searches, and the lower bounds that it gives. Start at `proofs.py`."""
