"""Read the site's index page. Its HTML table is empty: the rows are a JavaScript array."""

import html
import json
import re

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_ROWS
from boundsdb._core.records import Claim
from boundsdb._core.safe_text import storable
from boundsdb._sources.basics import cells

_START = re.compile(r"^[ \t]*(?:var )?data *= *\[[ \t]*$", re.MULTILINE)
_LINK = re.compile(r"""href=["']([^"']+)["']""")


def is_html(text: str) -> bool:
    return bool(re.search(r"<(?:!doctype|html|head|body|script)\b", text[:2000], re.IGNORECASE))


def read_index(text: str) -> dict[Claim, str]:
    """Each row's claim, and the link to its tuple."""
    start = _START.search(text)
    if not start:
        raise InputError("the page holds no table of tuples: an error page, or a new layout?")
    rows: dict[Claim, str] = {}
    first_line = text.count("\n", 0, start.end()) + 1
    for number, line in enumerate(text[start.end() :].split("\n"), first_line):
        line = line.strip()
        if line.startswith("]") and rows:
            return rows
        if line.startswith("]") or len(rows) == MAX_ROWS:
            raise InputError(f"the page's table must have 1 to {MAX_ROWS} rows: a new layout?")
        if line:
            claim, link = _row(f"line {number}", line.removesuffix(","))
            rows[claim] = link
    raise InputError("the page is cut short: its table never ends")


def _row(where: str, line: str) -> tuple[Claim, str]:
    try:
        row = json.loads(line)
    except (ValueError, RecursionError):
        row = None
    match row:
        case [int(k), int(diameter), str(preview), str(date), str(by), str(remark)] if (
            link := _LINK.search(preview)
        ):
            cells.check_bound(where, k, diameter)
            name, comment = (storable(html.unescape(text)) for text in (by, remark))
            day = cells.read_dates([(where, date)], future=True)[0]  # Our clock may be behind.
            claim = Claim(k, diameter, name, day, comment, cells.says_optimal(comment))
            return claim, html.unescape(link[1])
    raise InputError(f"{where}: not a row of the table: is the page cut short, or a new layout?")
