"""Read the b-file of OEIS A008407, whose two columns are k and H(k), and have no header."""

import re

from boundsdb._core.errors import InputError, UsageError
from boundsdb._core.k_specs import Selection
from boundsdb._core.records import UNPUBLISHED_MARK
from boundsdb._sources.basics.counts import check_counts
from boundsdb._sources.basics.listings import Contents
from boundsdb._sources.tabular.claims_in_rows import read_claims
from boundsdb._sources.tabular.table_reader import Header, rows_below

_NAME = re.compile(r"(?i)[ab]008407[^/\\]*$")
_COMMENT = re.compile(
    r"(?im)^#\W*(?:for )?(?:oeis )?[ab]008407"
    r"|^# (?:Not published|Proven by|Rests on|From a tuple).*: k = "  # Our older exports.
)
_FIRST_ROW = re.compile(r"(?:\s*+#.*+)*+\s*+[1-9][0-9]*[ \t,]+[0-9]+[ \t]*(?:\n|$)")


def is_bfile(name: str, text: str) -> bool:
    """Its name must say so, or a comment above its rows."""
    first = _FIRST_ROW.match(text)
    return bool(first and (_NAME.search(name) or _COMMENT.search(first[0])))


def read_bfile(text: str) -> Contents:
    """Our own exports list the rows that are not published, and those make no claim."""
    check_counts(text)
    lines = text.split("\n")
    marks = [line for line in lines if line.startswith(UNPUBLISHED_MARK)]
    spec = ",".join(line.removeprefix(UNPUBLISHED_MARK) for line in marks)
    try:
        unpublished = Selection(spec) if marks else ()
    except UsageError as error:
        raise InputError(f"the list of unpublished rows is damaged: {error}") from None
    body = [re.sub("[\t,]", " ", re.sub(r"^\s*#.*", "", line)) for line in lines]
    rows, _ = rows_below(body, Header(0, " ", ["k", "diameter"]))
    contents = read_claims("the b-file of A008407", rows, "")
    contents.claims = [claim for claim in contents.claims if claim.k not in unpublished]
    return contents
