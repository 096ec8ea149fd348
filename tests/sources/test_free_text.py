"""A tuple in any dress is read whole or refused, and is never read in part."""

from collections import Counter
from random import Random

import pytest

from boundsdb import InputError
from boundsdb._sources.choose_reader import read_document
from boundsdb._sources.freetext import find_tuples, tokens
from tests.helpers import SIX, lines
from tests.sources.random_texts import dressed, random_tuple
from tests.sources.test_ordinary_files import FOUR, INPUTS, THREE, read, tuples


def outcome(text, elements):
    try:
        found = read_document("file", text.encode()).tuples
    except InputError:
        return "refused"
    for each in found:
        span = max(each.elements) - min(each.elements)
        if each.k not in (None, len(each.elements)) or each.diameter not in (None, span):
            return "refused"  # By the verifier.
    assert [each.elements for each in found] == [elements], text
    return "whole"


@pytest.mark.parametrize(("harm", "least"), [(None, 670), ("slip", 0), ("interruption", 0)])
def test_the_whole_tuple_or_a_refusal(harm, least):
    outcomes = Counter()
    for random in map(Random, range(700)):
        elements = random_tuple(random)
        outcomes[outcome(dressed(random, elements, harm), elements)] += 1
    assert outcomes["whole"] >= least


@pytest.mark.parametrize(
    ("name", "figures"),
    [
        ("admissible_5_12.py.txt", [(5, 12)]),
        ("count-line.txt", [(7, 20)]),
        ("gp-records.gp", [(4, 8)]),
        ("gp-transcript.txt", [(5, 12)]),
        ("greedy-bfile.txt", [(8, 26)]),
        ("k-and-diameter-line.txt", [(7, 20)]),
        ("magma-indexed-set.txt", [(5, 12)]),
        ("magma-universe.txt", [(5, 12)]),
        ("mathematica-terminal.txt", [(7, 20)]),
        ("pairs-in-prose.md", [(6, 16)]),
        ("pattern-and-starts.txt", [(4, 8)]),
        ("primorial-record.txt", [(4, 8)]),
        ("zero-padded.c", [(3, 6), (4, 8)]),
    ],
)
def test_the_output_of_other_programs(name, figures):
    assert [(len(each), each[-1] - each[0]) for each in tuples(INPUTS / name)] == figures


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("> 0 4 6\n> 10 12 16", [SIX]),
        ("[| 0, 4, 6 |]", [THREE]),
        ("[0, 4, 6] + [10, 12, 16]", [SIX]),
        ("6\n" + lines(SIX), [SIX]),
        ("offsets = 6, 0, 4", [THREE]),
        ("k   s : b\n3   6 : 0  4  6\n4   8 : 0  2  6  8", [THREE, FOUR]),
        ("[(&[0, 4, 6], 1091257), (&[0, 2, 6, 8], 5)]", [THREE, FOUR]),
        ("A: 11 13 17\nB: 41 43 47", [[11, 13, 17], [41, 43, 47]]),
        ("The twins (0, 2) and the triple (0, 4, 6), in [0, 6].", [[0, 2], THREE]),
        ("{* 0, 4, 6 *}", [THREE]),
        ("best = 6, 0, 4", [THREE]),
        ("0,4,6,,\n0,2,6,8,", [THREE, FOUR]),
        ("Tuple 7\n0 4 6\nTuple 8\n0 2 6 8", [THREE, FOUR]),
        ("seed=1, steps=100,\n0 4 6", [THREE]),
        ("import x\nf(sizes=(1, 2, 3))\nH = [0, 4, 6]", [THREE]),
        ("theorem t : Ok {0, 4, 6} := by\n  obtain r := f p", [THREE]),
    ],
)
def test_more_that_is_read(content, expected):
    assert tuples(content) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS / "matlab-columns.txt", "line 7: 'Columns 4 through 6'.*could go on"),
        (INPUTS / "odd-widths.csv", r"H\(k\) \+ 1"),
        (INPUTS / "residues.txt", "looks like a witness"),
        (INPUTS / "sideways-table.txt", "needs k in a column"),
        ("8\n0 2 6 8 12 18 20", "k is stated as 8"),
        ("7 22\n0 2 6 8 12 18 20", "stated as 22"),
        ("(4, [0, 2, 6])", "k is stated as 4"),
        ("row 1: 0 2 6\nrow 2: 10 12 16", "line 2.*could go on"),
        ("0 2 6 (47 more)", "'47 more' is not an integer"),
        ("NaN\n2\n6", "line 1"),
        ("0 2 6\n\nColumn 4\n\n8", "line 3: 'Column 4'.*could go on"),
        ("0 2 6 and then 8 12", "'and then'.*could go on"),
        ("0, 1" + "{,}000" * 2000, "limit of 4000 digits"),
        ("d = 5\n7\n11", "line 1: 'd = 5'"),
        ("0\t2\t6\nsix\t12", "line 2: 'six'"),
        ("See [4,1].\n11,_,39,\n47", "not an integer"),
        ('import x\nH = [0, 2, "x", 8]', "line 2: 'x'"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_more_that_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        tuples(content)


@pytest.mark.parametrize("content", ["H = 2\n4\n2", "2\n4\nx\n2", "[2, 4, 2]\n4"])
def test_gaps_are_not_read_in_part(content):
    with pytest.raises(InputError, match="line"):
        read(content, gaps=True)


def test_what_is_passed_over_is_named():
    document = read(INPUTS / "pattern-and-starts.txt")
    assert document.unchecked == ["the list on line 2"]
    assert read("My best\n0 4 6 ok").ignored == ["'My best'", "'ok'"]
    assert "padding" in read("0 2 6 0 0").tuples[0].advice


def test_a_count_may_lead_a_long_list():
    (found,) = read(lines([40_001, *range(0, 240_001, 6)])).tuples
    assert (found.k, len(found.elements), found.elements[0]) == (40_001, 40_001, 0)


def test_tuples_and_pieces_of_text_are_limited(monkeypatch):
    monkeypatch.setattr(find_tuples, "MAX_TUPLES", 9)
    with pytest.raises(InputError, match="10 tuples, and the limit is 9"):
        read("0 2\n" * 10)
    monkeypatch.setattr(tokens, "MAX_TOKENS", 99)
    with pytest.raises(InputError, match="limit of 99 pieces"):
        read("0 2 6\n" + ")" * 100)


@pytest.mark.parametrize(
    "content",
    [
        INPUTS / "union.txt",
        INPUTS / "cup.tex",
        INPUTS / "concat.gp",
        "{0, 2, 6} \u222a {10}",
        "{0, 2, 6} \u222a {0, 4, 6}",
        "{0, 2, 6}\n  \u222a {1000, 1002}",
        "{0, 2, 6} | {10, 12, 16}",
        "{0, 2, 6} + {10, 12, 16}",
        "set([0, 2, 6]) | set([10, 12, 16])",
        "{0, 2, 6}.union({10, 12, 16})",
        "Union[{0, 2, 6}, {10, 12, 16}]",
        "Join[{0, 2, 6},\n  {10, 12, 16}]",
        "[0, 2, 6] cat [10, 12, 16];",
        "H <- c(c(0, 2, 6), c(10, 12, 16))",
        "A = {0, 2, 6}\nB = {10, 12, 16}\n\nH = A \u222a B",
        "A = [0, 2, 6]\nB = [10, 12, 16]\n\nH = A + B",
        "H = [0, 2, 6]\nH += [10, 12, 16]",
        "H = [0, 2, 6]\nH.append(10)",
        "import numpy as np\nH = np.concatenate([[0, 2, 6], [10, 12, 16]])",
        "import x\nA = [0, 6, 12]\nB = [2, 4]\nH = A + B",
        "def H : Finset Nat := {0, 2, 6} \u222a {10, 12, 16}",
    ],
    ids=lambda value: str(value)[-30:],
)
def test_the_parts_of_a_union_are_never_taken_for_tuples(content):
    with pytest.raises(InputError, match="joins lists"):
        read(content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (INPUTS / "magma-literal.txt", [[0, 2, 6, 8, 12]]),
        (INPUTS / "and.txt", [[0, 2, 6, 8, 12]]),
        ("0, 4, and 6.", [THREE]),
        (INPUTS / "numbered.md", [FOUR]),
        ("1) 0\n2) 4\n3) 6", [THREE]),
        (INPUTS / "log-with-counts.txt", [FOUR]),
        ("| [0, 4, 6] | [7, 11, 13] |", [THREE, [7, 11, 13]]),
        ("[0, 4, 6] | [0, 2, 6, 8]", [THREE, FOUR]),
        ("H <- c(0, 4, 6)", [THREE]),
        ("p + {0, 4, 6}", [THREE]),
        ("The union of two classes.\n\n(0, 4, 6) and (7, 11, 13)", [THREE, [7, 11, 13]]),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_what_only_looks_faulty(content, expected):
    assert tuples(content) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS / "perl-qw.pl", "'/0' is not an integer"),
        (INPUTS / "thousands.txt", "separators of thousands"),
        ("[997, 1,009, 1,013]", "separators of thousands"),
        (INPUTS / "rho-bfile.txt", "a table of another function"),
        ("Pattern: 0, 2, 6, 8\nH2 = (0, 2, 2, 8)", "repeated"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_refusal_names_the_true_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        tuples(content)


def test_gaps_are_suggested_only_for_even_numbers():
    assert "--gaps" in read("2 4 2 4").tuples[0].advice
    assert not read("1 6 301 1 6 303").tuples[0].advice
