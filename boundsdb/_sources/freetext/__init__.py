"""Find lists of integers in free text and in programs. Start at `lists.py`."""
