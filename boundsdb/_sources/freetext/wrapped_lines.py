"""A run goes on over line breaks, until a line starts again lower down."""

from dataclasses import replace
from itertools import pairwise

from boundsdb._core.errors import InputError
from boundsdb._sources.basics.listings import ascends, is_monotone
from boundsdb._sources.freetext.integer_runs import Run
from boundsdb._sources.freetext.stated_figures import take_figures
from boundsdb._sources.freetext.tokens import DAMAGE


def join_lines(runs: list[Run], gaps: bool) -> list[Run]:
    blocks: list[list[Run]] = []
    for run in runs:
        if blocks and _wraps(blocks[-1], run):
            blocks[-1].append(run)
        else:
            blocks.append([run])
    return [run for block in blocks for run in _lists_in(block, gaps)]


def adjoin(a: Run, b: Run) -> bool:
    """Whether only a line break parts them. A bullet must be on both, or it could be a minus."""
    bullets = (a.left.kind == "bullet", b.left.kind == "bullet")
    return bullets[0] == bullets[1] and b.start == a.end + bullets[1]


def _wraps(block: list[Run], run: Run) -> bool:
    head, comma = block[0], run.first.commas
    if not adjoin(block[-1], run) or run.k:
        return False
    has_remark = (run.right.kind, run.tokens[run.end + 1].kind) == ("open", "word")
    if run.size == 1 and not (run.right.breaks or run.right.kind == "close" or has_remark or comma):
        return False  # 12 seconds
    if head.follows_word and head.numbers[0] != 0:
        return False  # Table 2
    is_value = len(block) == head.size == 1 and not head.starts_line
    is_value &= head.left.kind not in DAMAGE
    if is_value and (not comma or [token.text for token in head.label()].count("=") > 1):
        return False  # H = 16
    return run.numbers[0] != 0 or not head.has_other_name


def _lists_in(block: list[Run], gaps: bool) -> list[Run]:
    """Lines that ascend throughout are one list. So are lines that are each unsorted."""
    whole = _joined(block)
    sizes = [run.size for run in block[:2]]
    heading = sizes[0] if sizes[0] < sizes[-1] else 0
    if not (gaps or whole.is_enclosed) and take_figures(whole, heading):
        return [whole]
    if len(block) == 1 or (not gaps and is_monotone(whole.numbers)):
        return [whole]
    spaced = [run.right.breaks == 2 for run in block[:-1]]
    anew = [_starts_anew(a, b, gaps) for a, b in pairwise(block)]
    if gaps:
        return _cut(block, list(map(max, spaced, anew)))
    parts, paragraphs = _cut(block, anew), _cut(block, spaced)
    repeats = len(set(whole.numbers)) < len(whole.numbers)
    if len(parts) == 1 or not all(part.numbers[1:] and ascends(part.numbers) for part in parts):
        alike = repeats and len({min(each.numbers) for each in paragraphs}) == 1
        return paragraphs if alike else [whole]
    if not repeats and anew != spaced:
        cause = "the lines could be one unsorted tuple or several: put each tuple in brackets"
        raise InputError(f"line {parts[1].first.line}: {cause}")
    return parts


def _starts_anew(a: Run, b: Run, gaps: bool) -> bool:
    """Only a blank line ends a column, or a line that ends in a comma."""
    is_open = a.size == 1 or a.first.kind == "column" or a.right.commas == 1
    lower = b.numbers[0] == 0 if gaps else b.numbers[0] < a.numbers[-1]
    return lower and (a.right.breaks == 2 or not is_open)


def _cut(block: list[Run], apart: list[bool]) -> list[Run]:
    starts = [at for at, is_start in enumerate([True, *apart, True]) if is_start]
    return [_joined(block[start:end]) for start, end in pairwise(starts)]


def _joined(lines: list[Run]) -> Run:
    if len(lines) == 1:
        return lines[0]
    numbers = [number for run in lines for number in run.numbers]
    return replace(lines[0], end=lines[-1].end, numbers=numbers)
