"""The tuples are the runs that are set out as lists. The rest is passed over and named."""

from collections.abc import Iterator
from itertools import groupby
from math import inf

from boundsdb._core.errors import InputError
from boundsdb._core.limits import MAX_TUPLES
from boundsdb._sources.basics.decode_text import check_count
from boundsdb._sources.basics.listings import Contents, ascends
from boundsdb._sources.freetext.integer_runs import Run, kinds, read_runs
from boundsdb._sources.freetext.stated_figures import state_figures, take_line_figures
from boundsdb._sources.freetext.tokens import DAMAGE, INTEGERS, Token, tokenise
from boundsdb._sources.freetext.truncation import check_whole, not_an_integer, shown
from boundsdb._sources.freetext.unions import check_unjoined
from boundsdb._sources.freetext.wrapped_lines import join_lines


def read_lists(text: str, gaps: bool) -> Contents:
    tokens = tokenise(text)
    runs = join_lines(take_line_figures(read_runs(tokens), tokens), gaps)
    lists = [run for run in runs if run.size > 1]
    others = {run for run in lists if run.is_named_otherwise and not gaps}
    others |= set() if gaps else _beside_a_named_tuple(lists)
    rivals = [run for run in runs if run not in others]
    asides = {*_beside_brackets(rivals), *_pairs_in_sentences(rivals), *_repeats_in_records(lists)}
    found = [run for run in lists if run.is_counted or (_is_set_out(run) and run not in asides)]
    tuples = without(others, found) or _only_number(runs)
    others -= set(tuples)
    state_figures(tuples, tokens)
    check_whole(tuples, [run for run in runs if run not in others], gaps)
    check_unjoined(tuples, lists, tokens)
    contents = contents_of("text", tuples, lists)
    contents.ignored = _passed_over(tokens, tuples + lists)
    contents.warnings = _warnings(tokens, tuples)
    return contents


def _is_set_out(run: Run) -> bool:
    """Whether it stands as a list does, and is not just mentioned in a sentence."""
    if run.is_enclosed or run.numbers[0] == 0 or (run.starts_line and run.right.breaks):
        return True
    if run.follows_word or (run.first.kind == "amount" and run.end == run.start + 1):
        return False
    labelled = run.starts_line or run.left.kind in ("mark", "figure")
    return run.size > 2 or (labelled and not run.precedes_word)


def _beside_a_named_tuple(lists: list[Run]) -> set[Run]:
    """Counters, say: a list that is labelled otherwise, and has nothing of a tuple about it."""
    named = [run for run in lists if run.name and run.numbers[0] and not run.has_tuple_name]
    unlike = {r for r in named if r.size > 2 and not (r.could_be_tuple or ascends(r.numbers))}
    return unlike if any(run.has_tuple_name for run in lists) else set()


def _beside_brackets(runs: list[Run]) -> Iterator[Run]:
    """Beside a tuple in brackets, a bare list needs a line of its own, and a label or a first 0."""
    lines = {run.first.line for run in runs if run.size > 2 and run.is_enclosed}
    for run in runs if lines else ():
        is_remark = run.first.line in lines and run.left.kind != "open"
        if not run.is_enclosed and (is_remark or (run.first.breaks and run.numbers[0] != 0)):
            yield run


def _pairs_in_sentences(runs: list[Run]) -> Iterator[Run]:
    """Beside other lists, a pair in brackets may be an interval, or their k and diameter."""
    lists = [run for run in runs if run.size > 1 + run.is_enclosed]
    if not lists and not any(run.starts_line for run in runs):
        return
    figures = {(run.size, run.span) for run in lists}
    narrowest = min((diameter for _, diameter in figures), default=inf)
    is_title = any(r.starts_line for r in lists) and not any(r.is_enclosed for r in lists)
    for run in (run for run in runs if run.size == 2 and run.is_enclosed):
        first, last = run.numbers
        label = [token for token in run.label() if token.kind != "open"]
        labelled = "word" not in kinds(label) or "mark" in kinds(label[-2:])
        is_narrower = first == 0 == last % 2 and last < narrowest
        if is_title or (first, last) in figures or not (labelled or is_narrower):
            yield run


def _repeats_in_records(lists: list[Run]) -> Iterator[Run]:
    """Records such as `[101, [0, 2, 6]]` may each give the same pattern."""
    seen: dict[tuple[int, ...], Run] = {}
    for run in lists:
        in_record = run.left.commas and run.tokens[run.start - 2].kind in INTEGERS
        if in_record and run.is_enclosed and seen.setdefault(tuple(run.numbers), run) is not run:
            yield run


def without(others: set[Run], found: list[Run]) -> list[Run]:
    """Lists that are plainly something else are passed over, if that leaves any."""
    check_count("tuples", len(found), MAX_TUPLES)
    likely = [run for run in found if run not in others]
    return likely or [run for run in found if run.could_be_tuple] or found


def _only_number(runs: list[Run]) -> list[Run]:
    """With no list set out, the text must be a single gap or element."""
    for run in runs:
        is_listed = run.size > 1 or run.tokens[run.end + 1].kind in INTEGERS
        if is_listed and run.right.kind != "close":
            raise not_an_integer(run.left if run.follows_word else run.right)
    if len(runs) != 1 or not (runs[0].starts_line and runs[0].right.breaks):
        raise InputError("no tuple or table of bounds was found")
    return runs


def contents_of(form: str, tuples: list[Run], lists: list[Run]) -> Contents:
    others = sorted(set(lists) - set(tuples), key=lambda run: run.start)
    names = [f"the list on line {run.first.line}" for run in others]
    return Contents(form, list(tuples), unchecked=names)


def _passed_over(tokens: list[Token], lists: list[Run]) -> list[str]:
    """The words and numbers near the top that are in no list, line by line."""
    top = tokens[:999]
    listed = {at for run in lists for at in range(run.start, min(run.end, len(top)))}
    pieces = groupby(range(len(top)), lambda at: None if at in listed else top[at].line)
    phrases = ([top[at] for at in piece] for line, piece in pieces if line)
    return [shown(each) for each in phrases if kinds(each) & {"word", "figure", *INTEGERS, *DAMAGE}]


def _warnings(tokens: list[Token], tuples: list[Run]) -> list[str]:
    inside = (token for run in tuples for token in tokens[run.start + 1 : run.end])
    empty = [token.line for token in inside if token.commas > 1 and not token.breaks]
    doubt = "has an empty cell between two numbers, so an element may be missing"
    warnings = [f"line {line} {doubt}" for line in empty[:1]]
    if any(run.k == run.first.numbers[0] != run.numbers[0] and not run.diameter for run in tuples):
        warnings.append("the number before the tuple was taken for its k")
    return warnings
