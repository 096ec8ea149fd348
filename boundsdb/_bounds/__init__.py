"""What is known of H(k), on both sides, from plain records. `bound_index.py` is the entrance."""
