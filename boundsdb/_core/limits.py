"""The sizes past which input is refused. docs/reference/input-formats.md lists them."""

MAX_K = 4_000_000_000
"""The largest k that can be named, claimed or certified."""

MAX_LISTED = 10_000_000
"""The most elements of a tuple that is listed."""

MAX_SHOWN = 1_000_000
"""The most that `show`, the page or a zip for a referee lists. Past it they give a certificate."""

LEAST_ESTIMATED = 1_000_000
"""Up to this k the bundled bounds are as near to a search's as an estimate of it would be."""

MAX_ROWS_NAMED = 100_000
"""Of a spec that names more k, only those with a tuple or a claim of their own are given."""

MAX_DIAMETER = 10**18
MAX_DIGITS = 4000

MAX_FILE_BYTES = 256 * 2**20
MAX_JSON_BRACKETS = 2_000_000
MAX_BUNDLE_NUMBERS = 40_000_000

MAX_NUMBERS = MAX_LISTED + 100_000
"""In one file: the longest tuple, and what is said of it. A certificate's classes do not count."""

MAX_TOKENS = 1_000_000
"""The pieces of a text. Thousands of plain integers in a row are one piece."""

MAX_LINES = 2_000_000
MAX_SEPARATORS = 10_000_000
MAX_TITLE_LINES = 50
MAX_HEADER_TEXT = 2 * 2**20
MAX_NESTING = 20
MAX_TUPLES = 100_000
MAX_ROWS = 500_000
MAX_TEXT = 2000

MAX_ARCHIVE_BYTES = 512 * 2**20
MAX_UNPACKED_BYTES = 2 * 2**30
MAX_FILES = 100_000

MAX_RESPONSE_BYTES = 32 * 2**20
