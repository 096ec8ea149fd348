"""Write `_data/index.jsonl` again. Run it after any other bundled file has changed."""

from boundsdb._bundled.build_index import write_index

if __name__ == "__main__":
    write_index()
