"""Find the tuples in free text and in programs, by the rule of docs/reference/input-formats.md.

`tokens.py` alone reads the text. `integer_runs.py` gathers its integers, and `wrapped_lines.py`
joins the runs that wrap. `find_tuples.py` picks the tuples, and `truncation.py` refuses one if its
neighbours could belong to it.
"""
