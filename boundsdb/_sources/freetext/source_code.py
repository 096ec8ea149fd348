"""Find the tuples among the lists in brackets of a Lean, Python or C program."""

from itertools import pairwise, takewhile

from boundsdb._sources.basics.listings import Contents, ascends
from boundsdb._sources.freetext.find_tuples import contents_of, without
from boundsdb._sources.freetext.integer_runs import IN_SIGHT, Run, read_runs
from boundsdb._sources.freetext.tokens import Token, language_of, tokenise
from boundsdb._sources.freetext.truncation import not_an_integer
from boundsdb._sources.freetext.unions import check_unjoined

_DECLARES = ("def", "abbrev", "let", "have")


def read_program(text: str, gaps: bool) -> Contents | None:
    """None if it is no program, or has no list. Each counts once, however often it is used."""
    if (language := language_of(text)) == "text":
        return None
    tokens = tokenise(text, language)
    runs = [run for run in read_runs(tokens, is_program=True) if run.left.kind == "open"]
    runs = [_unpadded(run) for run in runs if run.size > (1 if run.is_enclosed else 2)]
    for run in runs:
        run.name = _defined_as(run, language == "lean")
    parts = _join_parts(tokens, {run.name: run for run in runs if run.name and run.is_enclosed})
    distinct: dict[tuple[int, ...], Run] = {}
    for run in sorted(runs, key=lambda run: not run.name):
        if run not in parts:
            distinct.setdefault(tuple(run.numbers) if run.is_enclosed else (), run)
    lists = sorted(distinct.values(), key=lambda run: run.start)
    tuples = without({run for run in lists if _is_tool(run, gaps)}, lists)
    for run in tuples:
        if not run.is_enclosed:
            raise not_an_integer(run.right)
    check_unjoined([] if parts and len(tuples) == 1 else tuples, lists, tokens)
    return contents_of("a program", tuples, lists) if lists else None


def _unpadded(run: Run) -> Run:
    """C pads a row of an array with zeros."""
    is_row = run.left.text == "{" and (run.left.commas or run.tokens[run.start - 2].text == "{")
    while is_row and run.size > 2 and run.numbers[0] == 0 == run.numbers[-1]:
        run.numbers.pop()
    return run


def _before(run: Run) -> list[Token]:
    """The nearest tokens first."""
    return run.tokens[max(run.start - IN_SIGHT, 0) : run.start][::-1]


def _defined_as(run: Run, is_lean: bool) -> str:
    """The name in `def H : Finset Nat := {0, 2, 6}` or `H = np.array([0, 2, 6])`, if any."""
    value = list(takewhile(lambda t: t.kind in ("open", "word") or t.text == "!", _before(run)))
    head = _before(run)[len(value) :]
    calls = [token.text for token in value if token.kind == "word"]
    if len(calls) > 2 or "by" in calls or not head or head[0].text != (":=" if is_lean else "="):
        return ""
    words = [token.text for token in head if token.kind == "word"]
    if is_lean:
        words = [name for name, word in pairwise(words) if word in _DECLARES] + words
    elif any(token.text == "(" and token.line == head[0].line for token in head):
        return ""  # An argument.
    return words[0] if words else ""


def _join_parts(tokens: list[Token], unused: dict[str, Run]) -> set[Run]:
    """A long list is often defined as `first ++ second`. Returns the parts added to a first one."""
    texts = [token.text for token in tokens if token.text != "("]
    added: set[Run] = set()
    for start in (at + 1 for at, text in enumerate(texts) if text in ("=", ":=")):
        end = start + 1
        while texts[end] in ("+", "++", "\u222a"):
            end += 2
        names = texts[start:end:2]
        if len(names) > 1 and len(unused.keys() & names) == len(names):
            first, *rest = parts = [unused.pop(name) for name in names]
            if ascends(numbers := [number for part in parts for number in part.numbers]):
                first.numbers = numbers
                added.update(rest)
    return added


def _is_tool(run: Run, gaps: bool) -> bool:
    """A list that a proof only works with. A defined tuple with a slip must reach the verifier."""
    numbers, before = run.numbers, [token for token in _before(run) if token.kind != "open"]
    walked = numbers[0] != 0 and any(token.text in ("in", "\u2208") for token in before[:1])
    negated = next((t.text for t in before if t.kind != "word"), "") == "\u00ac"
    if walked or negated or not run.is_enclosed or (run.is_named_otherwise and not gaps):
        return True
    if len(numbers) == 2:
        return not (run.name and numbers[0] == 0 and run.could_be_tuple)
    if gaps or run.could_be_tuple:
        return gaps and any(number % 2 for number in numbers)
    wrong_steps = sum(b <= a or (b - a) % 2 for a, b in pairwise(numbers))
    far = not ascends(numbers) and (wrong_steps > max(2, len(numbers) / 3) or numbers[0] == 1)
    return far or not run.name or numbers[:3] == [2, 3, 5]
