"""Read the site, tables and tuple files into plain records. Nothing here verifies or stores.

`files.py` and `site.py` get the bytes, and `documents.py` picks their reader. The readers are in
`forms/`, `tabular/` and `freetext/`. Each of those uses only the later ones, and `basics/`.
"""
