"""Refuse a tuple if what is beside it could be part of it, since any part would be admissible."""

from collections.abc import Sequence
from itertools import islice, takewhile

from boundsdb._core.errors import InputError
from boundsdb._sources.basics.decode_text import quoted
from boundsdb._sources.basics.listings import ABRIDGED, Listing, is_monotone
from boundsdb._sources.freetext.integer_runs import IN_SIGHT, Run, kinds
from boundsdb._sources.freetext.tokens import DAMAGE, INTEGERS, Token
from boundsdb._sources.freetext.wrapped_lines import adjoin

_SPLIT = "a list holds both numbers and lists, or goes on outside its brackets"


def check_whole(tuples: list[Run], runs: list[Run], gaps: bool) -> None:
    """A tuple with as many elements as are stated is whole."""
    taken = set(tuples)
    places = [at for at, run in enumerate(runs) if run in taken]
    for last, at, following in zip([0, *places], places, [*places[1:], len(runs)], strict=False):
        if (run := runs[at]).is_counted:
            continue
        if not run.is_enclosed and (damage := _damage_before(run) or _damage_after(run)):
            raise not_an_integer(damage)
        for side in (reversed(runs[last:at]), runs[at + 1 : following + 1]):
            for other in islice((each for each in side if _is_in_reach(run, each, gaps)), 3):
                a, b = (run, other) if run.start < other.start else (other, run)
                if not (other in taken and _are_two(a, b)) and _carries_on(a, b, gaps):
                    raise _goes_on(run, other)


def _damage_before(run: Run) -> Token | None:
    """A bare list starts a line or follows a label. A number on the line above may have a label."""
    left = run.left
    if left.kind == "open":
        return run.right
    if run.right.kind == "close" and left.kind != "mark":
        return left
    if left.name == "diameter" and run.k is None and left.numbers[0] != run.span:
        return left if is_monotone([*left.numbers, *run.numbers]) else None  # d = 5, above 7, 11
    if not run.first.breaks:
        return left if left.kind in (*DAMAGE, "sign") else None
    labelled = not left.breaks and run.tokens[run.start - 2].kind in ("word", "mark", "figure")
    return left if left.kind in DAMAGE and (run.first.commas or not labelled) else None


def _damage_after(run: Run) -> Token | None:
    """A bare list ends a line or has a remark. Nothing may stand where its next element would."""
    last, right, beyond = run.tokens[run.end - 1 : run.end + 2]
    remark = takewhile(lambda token: not token.breaks, run.tokens[run.end : run.end + IN_SIGHT])
    nearest, *rest = list(remark) or [beyond if right.kind == "open" else right]
    for token in [nearest, *takewhile(lambda token: token.kind != "mark", rest)]:
        if token.kind in ("lost", "ellipsis"):
            return token
    if right.kind != "word":
        is_heading = right.breaks and beyond.kind == "word" and not beyond.breaks  # 2.1 Results
        is_stray = right.kind == "sign" and not right.breaks
        return right if is_stray or (right.kind == "blot" and not is_heading) else None
    if right.breaks:
        is_alone = beyond.breaks and right.text.isalnum() and beyond.kind not in INTEGERS
        return right if is_alone and right.breaks == 1 and (last.breaks or right.commas) else None
    is_remark = len(right.text) > 1 and right.text[:2].isalpha() and not right.commas
    return None if is_remark or beyond.kind == "mark" else right


def _is_in_reach(run: Run, other: Run, gaps: bool) -> bool:
    """Bare lists reach each other past any words, a number past one, and brackets past none."""
    if other.is_counted or other.is_enclosed:
        return False
    is_far = other.start - run.end > IN_SIGHT or run.start - other.end > IN_SIGHT
    words = 2 if is_far else sum(len(token.text.split()) for token in _between(run, other))
    if run.is_enclosed:
        later = max(run, other, key=lambda each: each.start)
        has_comma = run.first.line == other.first.line and (later.first.commas or later.left.commas)
        reaches = words == 0 and (has_comma or other.starts_line)
    else:
        is_label = other.right.kind in ("word", "mark") and not other.right.breaks
        reaches = words < 2 or other.size > 1 or (other.starts_line and not is_label)
    return bool(reaches) and not (other.size == 1 and _is_explained(other, run, gaps))


def _is_explained(number: Run, run: Run, gaps: bool) -> bool:
    """Whether it counts the tuple, or belongs to what is on its far side, as in `in 12 s`."""
    between = _between(run, number)
    set_off = len(between) < 2 and all(t.kind == "mark" and t.text != "-" for t in between)
    if set_off and not gaps and number.numbers[0] in (run.size, run.span):
        return True
    left, right, tokens = number.left, number.right, number.tokens
    if number.start < run.start:
        in_list = tokens[number.start - 2].kind in INTEGERS and not left.breaks
        apart = right.breaks == 2 or (right.breaks and run.left.kind in ("mark", "bullet"))
        return (number.follows_word and not in_list) or (left.kind == "mark" and bool(apart))
    in_list = tokens[number.end + 1].kind in INTEGERS and not tokens[number.end + 1].breaks
    is_title = right.kind == "mark" or (number.follows_word and right.kind in INTEGERS)
    return (number.precedes_word and not in_list) or (is_title and bool(run.right.breaks))


def _are_two(a: Run, b: Run) -> bool:
    """Tuples on two lines are no halves if they differ in parity, or are labelled shifts."""
    shift = b.numbers[0] - a.numbers[0]
    shifted = a.size > 2 and [each + shift for each in a.numbers] == b.numbers
    labelled = a.numbers[0] != 0 and a.left.kind == b.left.kind == "mark"
    on_two_lines = any(token.breaks for token in a.tokens[a.end : b.start + 1])
    return adjoin(a, b) or (on_two_lines and (shift % 2 == 1 or (shifted and labelled)))


def _carries_on(a: Run, b: Run, gaps: bool) -> bool:
    """Whether just a word parts them, or they are near and together could be one tuple."""
    first, second, whole = a.numbers, b.numbers, a.numbers + b.numbers
    between = [token.kind for token in _between(a, b)]
    if gaps:
        return second[0] != 0 and between in ([], ["word"])
    if second[0] != 0 and between == ["word"] and not (a.right.breaks or b.first.breaks):
        return True
    if max(whole) - min(whole) > 3 * (a.span + b.span) + 50:
        return False
    if is_monotone(whole):
        return True
    may_be_unsorted = min(a.size, b.size) > 1 or not (is_monotone(first) or b.follows_word)
    return may_be_unsorted and second[0] != 0 and Listing(whole).could_be_tuple


def _between(one: Run, other: Run) -> list[Token]:
    """The first tokens that part them, other than brackets."""
    start, end = min(one.end, other.end), max(one.start, other.start)
    return _without_brackets(one.tokens[start : min(end, start + IN_SIGHT)])


def _without_brackets(tokens: Sequence[Token]) -> list[Token]:
    return [token for token in tokens if token.kind not in ("open", "close")]


def _goes_on(run: Run, other: Run) -> InputError:
    between = _between(run, other)
    if run.is_enclosed:
        return InputError(f"line {other.first.line}: {_SPLIT}")
    if not any(token.text.strip() for token in between):
        cause = "if its number is an element, set it out as the others are"
        return InputError(f"line {other.first.line}: {cause}")
    advice = ", and the list could go on past it: put each tuple in brackets"
    return not_an_integer(*between, advice=advice)


def not_an_integer(*tokens: Token, advice: str = "") -> InputError:
    cause = _SPLIT if tokens[0].kind == "open" else f"{shown(tokens)} is not an integer{advice}"
    cause = ABRIDGED if "ellipsis" in kinds(tokens) else cause
    return InputError(f"line {tokens[0].line}: {cause}")


def shown(tokens: Sequence[Token]) -> str:
    return quoted(" ".join(token.text for token in _without_brackets(tokens)))
