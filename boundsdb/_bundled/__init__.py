"""All that comes with the package, in `_data/`, and how it is read. There is one reader a file.

`dataset.py` answers from it when there is no store. `index.py` holds what would otherwise be worked
out for every answer, and `indexing.py` works that out when the data changes.
"""
