"""A tuple in any form is read whole. With something added, no integer of it is passed over."""

import os
import re
from itertools import product
from random import Random

import pytest

from boundsdb import InputError
from boundsdb._sources import read_paths
from tests.helpers import write
from tests.sources.random_texts import SIGNS, WORDS, added, random_tuple, written
from tests.sources.reading import lists, read
from tests.sources.table_forms import JSON, LAYOUTS, PLACES, WRITERS, records

ROUNDS = int(os.environ.get("BOUNDSDB_TEST_ROUNDS", 1500))


def passing(text):
    """The lists of a file, unless it is refused or states a wrong figure."""
    try:
        found = read(text).tuples
    except InputError:
        return []
    for each in found:
        span = max(each.elements) - min(each.elements)
        if each.k not in (None, len(each.elements)) or each.diameter not in (None, span):
            return []
    return [each.elements.tolist() for each in found]


def test_each_form_is_read_whole():
    for random in map(Random, range(ROUNDS)):
        elements = random_tuple(random)
        text = "".join(written(random, elements))
        assert lists(text) == [elements], text


def test_an_added_integer_is_never_dropped():
    for random in map(Random, range(ROUNDS)):
        elements = random_tuple(random)
        head, rest = written(random, elements)
        integer = random.choice([4, 1, 2013, -6, elements[-1] + 2, len(elements) + 1])
        text = head + added(random, rest, str(integer))
        assert passing(text) != [elements], text


@pytest.mark.parametrize("pieces", [WORDS, SIGNS], ids=["a word", "a sign"])
def test_no_element_is_lost_to(pieces):
    """It may cut a number in two, or change its sign, but every digit must still be read."""
    for random in map(Random, range(ROUNDS)):
        elements = random_tuple(random)
        head, rest = written(random, elements)
        text = head + added(random, rest, random.choice(pieces))
        if found := passing(text):
            assert sum(map(len, found)) >= len(elements), text


OTHER = [7001, 7003, 7005]
SUGGESTIVE = ["tuple", "Offsets", "best_tuple", "bestPattern", "H", "solution", "tuple 2"]
PLAIN = ["primes", "extra", "comment", "by", "date", "method", "preview"]


def random_table(random):
    elements = random_tuple(random)
    elements = [element - elements[0] for element in elements]
    writer, layout = random.choice(list(WRITERS)), random.choice(list(LAYOUTS))
    stated = writer == "JSON by columns" or random.random() < 0.5
    return writer, layout, elements, records(layout, elements, random.choice(PLACES), stated)


def checked_and_named(text):
    """The lists that a file gives, and what is named as unchecked. None if it is refused."""
    try:
        document = read(text, dates=False)
    except InputError:
        return None
    return [each.elements.tolist() for each in document.tuples], " ".join(document.unchecked)


def test_an_added_row_is_checked():
    outcomes = []
    for random in map(Random, range(ROUNDS)):
        writer, layout, elements, rows = random_table(random)
        other = [0, 7002, 7004]
        row = records(layout, other, "first", "k" in rows[0])[-1]
        first = next(iter(rows[0]))
        row[first] = (
            f"{random.choice(['#', '# ', '#2 '])}{row[first]}"
            if random.random() < 0.5
            else row[first]
        )
        rows.insert(random.choice([0, len(rows)]), row)
        text = WRITERS[writer](rows)
        outcomes.append(outcome := checked_and_named(text))
        if outcome:
            assert {*elements, 7004} <= {each for found in outcome[0] for each in found}, text
    assert sum(map(bool, outcomes)) > ROUNDS / 3


def test_an_added_key_or_column_is_checked_or_named():
    outcomes = []
    for random in map(Random, range(ROUNDS)):
        writer, _, elements, rows = random_table(random)
        name = random.choice([each for each in SUGGESTIVE + PLAIN if each not in rows[0]])
        field = {
            name: random.choice(
                [OTHER, "7001 7003 7005", "7001,7003,7005", "H = [7001, 7003, 7005]"]
            )
        }
        for _ in range(random.randrange(3) if writer in JSON else 0):
            field = {"more": random.choice([field, [field], {"note": "x"} | field])}
        at = random.randrange(len(rows))
        rows[at] = random.choice([rows[at] | field, field | rows[at]])
        text = WRITERS[writer](rows)
        outcomes.append(outcome := checked_and_named(text))
        if outcome:
            checked, named = outcome
            assert elements in checked or re.search(r"\b(?:xs|offset)\b", named), text
            assert OTHER in checked or (name in PLAIN and re.search(f"{name}|more", named)), text
    assert sum(map(bool, outcomes)) > ROUNDS / 2


def test_an_added_column_of_integers_is_checked_or_named():
    for writer, name in product(WRITERS, ["extra", "offset 2", "gap", "best_element"]):
        rows = [
            row | {name: 7001 + 2 * at}
            for at, row in enumerate(records("a row each", [0, 2, 6], "last"))
        ]
        outcome = checked_and_named(WRITERS[writer](rows))
        if name == "extra":
            assert outcome == ([[0, 2, 6]], "extra"), writer
        else:
            assert outcome is None or len(outcome[0]) == 2, (writer, name)


def test_no_element_of_a_table_is_lost_to_a_hash():
    outcomes = []
    for random in map(Random, range(ROUNDS)):
        writer, _, elements, rows = random_table(random)
        text = WRITERS[writer](rows)
        starts = [match.start() for match in re.finditer("(?m)^", text)]
        at = random.choice(random.choice([starts, range(len(text))]))
        at += text[at : at + 1] == "|"  # Before the first bar, it would be one more column.
        text = text[:at] + random.choice(["#", "# ", " #", "###"]) + text[at:]
        outcomes.append(outcome := checked_and_named(text))
        if outcome:
            checked, named = outcome
            assert checked == [elements] or re.search("h|gap|offset", named.replace("#", "")), text
    assert sum(map(bool, outcomes)) > ROUNDS / 10


PIECES = [*'[]{}(),;:"#%\\\n\t |-.=', "0", "2", "16", "1,000", "k", "diameter", "date", "published"]
PIECES += ['"tuple"', '"k"', "null", "1e999", "NaN", "/*", "<html>", "\ndata = [\n", "\u0663\u00b2"]


@pytest.mark.parametrize(
    "start", [b"", b"k,diameter,date\n", b'{"tuple":', b"\xff\xfe", b"\x1f\x8b", b"PK\x03\x04"]
)
def test_any_bytes_give_a_result_or_a_refusal(start):
    for random in map(Random, range(ROUNDS // 10)):
        pieces = "".join(random.choices(PIECES, k=random.randrange(15))).encode()
        rest = random.choice([pieces, pieces, random.randbytes(random.randrange(61))])
        path, gaps, scan = str(write("any", start + rest)), *random.choices([False, True], k=2)
        (item,) = read_paths.read_path(path, gaps, scan)
        if isinstance(item, read_paths.Refused):
            assert item.reason
        elif not re.match(rb"\W*1,[01]", rest):  # The row for k = 1 makes no claim.
            assert bool(item.tuples) != bool(item.claims), start + rest
