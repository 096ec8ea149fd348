"""All that comes with the package, in `_data/`, and how it is read. There is one reader a file.

`bundled_dataset.py` answers from it when there is no store. `prebuilt_index.py` holds what would
otherwise be worked out for every answer, and `build_index.py` works that out when the data changes.
"""
