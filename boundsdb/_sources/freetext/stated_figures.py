"""Find the k and diameter that a text states of a tuple."""

from collections import defaultdict
from itertools import pairwise

from boundsdb._sources.basics.listings import Listing, ascends
from boundsdb._sources.freetext.integer_runs import Run, kinds
from boundsdb._sources.freetext.tokens import Token


def take_line_figures(runs: list[Run], tokens: list[Token]) -> list[Run]:
    """Give each run the figures that stand with it. Returns the runs that are not figures."""
    stated = {(token.line, token.numbers[0]) for token in tokens if token.name == "k"}
    leaders = set()
    for a, b in pairwise(runs):
        if _leads(a, b):
            b.k, b.diameter = [*a.numbers, None][:2]
            leaders.add(a)
    for run in runs:
        numbers = run.numbers
        if len(numbers) > 1 and (run.first.line, len(numbers)) in stated:
            run.k = run.k or len(numbers)
        elif run.precedes_word and numbers[3:] and numbers[-2] > numbers[-1] == len(numbers) - 1:
            numbers.pop()  # 0 2 6 8, 4 elements
        elif run.starts_line and not run.k:
            take_figures(run, counts=(2,))
    return [run for run in runs if run not in leaders]


def _leads(a: Run, b: Run) -> bool:
    """Whether `a` states the figures of `b`, as in `3 6: 0 2 6` and `(3, [0, 2, 6])`."""
    if a.size > 2 or a.numbers[0] < 2 or b.size < 2 or a.right.breaks:
        return False
    between = kinds(a.tokens[a.end : b.start])
    if not between <= {"mark", "open", "close"} or between == {"open", "close"}:
        return False
    in_record = a.left.kind == "open" and between == {"open"}
    if a.size == 1:
        return in_record and b.tokens[b.end + 1].kind == "close"
    return in_record or (a.first.line == b.first.line and not a.name)


def take_figures(run: Listing, heading: int = 0, counts: tuple[int, ...] = (1, 2)) -> bool:
    """Take out the k, or k and diameter, that lead an ascending list.

    They must be right. If they are a `heading`, the verifier may be left to say that they are not.
    """
    numbers = run.numbers
    if len(numbers) < 4:
        return False
    count = 2 if numbers[1] >= numbers[2] else int(numbers[0] >= numbers[1])
    if count not in counts or not ascends(rest := numbers[count:]):
        return False
    right = [numbers[0] == len(rest), numbers[1] == rest[-1] - rest[0]]
    if count == 2:
        stated = any(right) if heading == 2 else all(right)
    elif rest[0] == 0:
        stated = right[0] or (heading == 1 and not run.could_be_tuple)
    else:
        stated = right[0] and not run.could_be_tuple
    if stated:
        run.numbers, run.k = rest, int(numbers[0])
        run.diameter = int(numbers[1]) if count == 2 else None
    return bool(stated)


def state_figures(tuples: list[Run], tokens: list[Token]) -> None:
    """A line's figures are those of its tuples. Those of titles are, if there are as many."""
    on_line, figures = defaultdict(list), defaultdict(list)
    first_lines = {run.right.line: run.first.line for run in tuples if not run.right.breaks}
    for run in tuples:
        on_line[run.first.line].append(run)
    for token in tokens:
        if token.name:
            line = first_lines.get(token.line, token.line)
            figures[line if line in on_line else 0].append(token)
    for line, found in figures.items():
        starts = [at for at, token in enumerate(found) if token.name == "k"]
        runs = on_line[line] if line else tuples
        if line and len(starts) == 1 < len(runs):
            runs = [run for run in runs if run.is_counted][:1]
        if len(starts) == len(runs):
            for run, (start, end) in zip(runs, pairwise([*starts, len(found)]), strict=True):
                if line or run.k is None:
                    _state(run, *found[start:end])


def _state(run: Run, k: Token, *diameters: Token) -> None:
    """A diameter counts if just one follows the k. Some count a width as the diameter plus 1."""
    run.k, run.diameter = k.numbers[0], None
    if len(diameters) == 1:
        (value,), name = diameters[0].numbers, diameters[0].name
        if name != "width" or value != run.span + 1:
            run.diameter = value
