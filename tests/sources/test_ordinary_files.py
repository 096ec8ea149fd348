"""Files as people have them: programs, logs, lists of patterns, JSON and tables."""

import json
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boundsdb import InputError
from boundsdb._sources.choose_reader import read_document
from boundsdb._verifier import verify
from tests.helpers import ROOT, SIX

INPUTS = ROOT / "tests/inputs"
THREE, FOUR, FIVE = [0, 4, 6], [0, 2, 6, 8], [0, 2, 6, 8, 12]


def read(content, gaps=False):
    if isinstance(content, dict | list):
        content = json.dumps(content)
    data = content.read_bytes() if isinstance(content, Path) else content.encode()
    return read_document("file", data, gaps)


def tuples(content, gaps=False):
    """Each is verified against what the file states of it, and nothing is claimed."""
    document = read(content, gaps)
    assert not document.claims
    for each in document.tuples:
        verify(each.elements, each.k, each.diameter)
    return [sorted(each.elements) for each in document.tuples]


def claims(content):
    document = read(content)
    assert not document.tuples
    return [(claim.k, claim.diameter, claim.optimal) for claim in document.claims]


@pytest.mark.parametrize(
    "content",
    [
        INPUTS / "01-offsets-become-claim.json",
        {"k": 5, "diameter": 12, "H": FIVE},
        {"k": 5, "width": 12, "anything": {"deep": [{"down": FIVE}]}},
        {"k": 5, "d": 12, "xs": "0 2 6 8 12"},
        {"k": "5", "diameter": "12", "xs": list(map(str, FIVE))},
        {"k": 5, "diameter": 12, "xs": [0.0, 2.0, 6.0, 8.0, 12.0], "seconds": [0.5, 0.25]},
        {"k": 5, "diameter": 12, "gaps": [2, 4, 2, 4]},
        {"k": 5, "diameter": 12, "diffs": [0, 2, 4, 2, 4]},
        {"k": 5, "diameter": 12, "a": [2, 3, 5], "b": FIVE, "gaps": [2, 4, 2, 4], "c": [[2, 1]]},
        {"k": 5, "diameter": 12, "comment": "the tuple is 0, 2, 6, 8, 12"},
        {"k": 5, "diameter": 12, "xs": dict(enumerate(FIVE))},
        {"k": 5, "diameter": 12, "xs": [[e] for e in FIVE]},
        {"k": 5, "diameter": 12, "xs": [{"i": i, "h": e} for i, e in enumerate(FIVE)]},
        {"k": 5, "diameter": 12, **{f"h{i}": e for i, e in enumerate(FIVE)}},
        {"k": 5, "diameter": 12, "best": {"k": 5, "xs": FIVE}, "was": {"k": 5, "diameter": 14}},
        {"k": 5, "diameter": 12, "verified": True, "tuple": FIVE, "parents": [{"tuple": FOUR}]},
        {"summary": {"k": 5, "diameter": 12}, "data": {"xs": FIVE}},
        {"parameters": {"k": 5, "seeds": [1, 2, 3]}, "result": {"width": 12, "xs": FIVE}},
        {"k_range": [2, 9], "results": [{"k": 5, "diameter": 12, "xs": FIVE}]},
        {"5": {"diameter": 12, "xs": FIVE}},
        {"offsets": FIVE, "primes": [2, 3, 5], "missing": [1, 1, 4]},
        {"k": [5], "diameter": [12], "xs": [FIVE]},
        {"columns": ["k", "diameter", "xs"], "data": [[5, 12, FIVE]]},
        [[5, 12, FIVE]],
        'k,diameter,xs\n5,12,"[0, 2, 6, 8, 12]"',
        "k,diameter,H\n5,12,0 2 6 8 12",
        "k,diameter,xs\n5,12,0;2;6;8;12",
        "k,diameter,xs\n5,12,0|2|6|8|12",
        "k,diameter,xs\n5,12,0-2-6-8-12",
        "k,diameter,xs\n5,12,0,2,6,8,12",
        'k;width;form\n5;12;"(p, p+2, p+6, p+8, p+12)"',
        ',k,diameter,xs\n0,5,12,"[' + ", ".join(f"np.int64({e})" for e in FIVE) + ']"',
        "k,diameter,gaps\n5,12,2 4 2 4",
        "k,diameter,h1,h2,h3,h4,h5,h6\n5,12,0,2,6,8,12,",
        "k,diameter,,,,,\n5,12,0,2,6,8,12",
        "k,diameter,i,x\n" + "".join(f"5,12,{i},{e}\n" for i, e in enumerate(FIVE)),
        'k,xs\n5,"0,2,6,8,12"',
        "k diameter tuple\n5 12 0 2 6 8 12",
        "k\tdiameter\txs\n5\t12\t0 2 6 8 12",
        "| k | H(k) | pattern |\n|--|--|--|\n| 5 | 12 | `{0, 2, 6, 8, 12}` |\n\nChecked.",
        "| k | H(k) |\n|--|--|\n| 5 | 12 |\n\nThe tuple:\n\n```\n0, 2, 6,\n8, 12\n```",
        "# tuple: 0 2 6 8 12\nk,diameter\n5,12",
        "k,diameter\n5,12\n\ntuple\n0\n2\n6\n8\n12\n",
        "k: 5\ndiameter: 12\noffsets: [0, 2, 6, 8, 12]",
        "k: 5\ndiameter: 12\noffsets:\n  - 0\n  - 2\n  - 6\n  - 8\n  - 12",
        "5,12,0,2,6,8,12",
        "{'k': 5, 'diameter': 12, 'xs': (0, 2, 6, 8, 12)}",
        '```json\n{"k": 5, "diameter": 12, "xs": [0, 2, 6, 8, 12], "ys": [1, 1, 4]}\n```',
    ],
    ids=str,
)
def test_a_list_beside_k_is_a_tuple_and_no_claim(content):
    assert tuples(content) == [FIVE]


@given(
    st.lists(st.text("abcdhxyz_ ", min_size=1, max_size=4), min_size=1, max_size=4), st.booleans()
)
def test_no_name_or_nesting_makes_a_claim_of_a_tuple(names, as_text):
    value = str(FIVE) if as_text else FIVE
    for name in names:
        value = {name: value}
    assert tuples([{"k": 5, "diameter": 12} | value]) == [FIVE]


def test_rows_with_no_tuple_beside_rows_with_one_claim_nothing():
    document = read("k,diameter,xs,seconds\n4,8,0 2 6 8,1\n5,10,,2")
    assert (len(document.tuples), document.claims, document.ignored) == (1, [], ["seconds"])
    assert "no claim is taken from the rows that have none (1, from line 3)" in document.warning


LEAN = """\
import Mathlib
/-! Notes /- nested, with [1, 2, 3] -/ and a table:
| k | diameter |
|---|----------|
| 6 | 16       |
-/
open Finset
def Admissible (H : Finset Nat) : Prop := \u2200 p, p.Prime \u2192 (H.image (\u00b7 % p)).card < p
def twice (l : List Nat) := l.foldl (*) 1 -- (* and 7, 8, 9
@[simp] private def six : Finset Int :=
  {(0 : Int), 4, 6,
   10, 12, 16}
def small : List Nat := [2, 3, 5]
def table : Array Nat := #[0, 0, 1, 2, 1, 3, 1]
def missed : List (Nat \u00d7 Nat) := [(2, 1), (3, 2), (5, 3)]
theorem card : #six = 6 := by decide
theorem fine (k : Nat) (hk : k = 3) : Admissible {0, 4, 6, 10, 12, 16} := by
  have h : six.image (\u00b7 % 3) = {0, 1} := by decide
  have : six.image (fun x => x % 5) \u2286 {0, 1, 2, 4} := by simp [six, h]
  rcases p with \u27e81, 2, _\u27e9 <;>
    exact \u27e83, by decide, (by norm_num : (2 : Nat) < 5)\u27e9
def four := [0, 2, 6, 8].toFinset
#eval s!"sizes (1, 2, 3 {six.card}"
"""

PYTHON = '''\
"""Checks (0, 1, 2) too."""
import sys
PRIMES = [2, 3, 5]
H = (0, 4, 6,  # three so far (of six
     10, 12, 16)
def fits(*args):
    k = 1
    return all(len({h % p for h in H}) < p for p in range(2, 7, 1)) and k // 2 in (0, 1)
print(fits([0, 2, 6, 8]), "[1, 2, 3]")
'''


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (INPUTS / "06-indexed-tuple.txt", [SIX]),
        (INPUTS / "10-modulo.lean", [[0, 4, 6, 10, 12]]),
        (INPUTS / "12-log-lines.txt", [THREE, FOUR]),
        (INPUTS / "13-lists-in-strings.json", [THREE, FOUR]),
        (INPUTS / "15-k-span-colon.txt", [FOUR, SIX]),
        (INPUTS / "18-p-plus.txt", [THREE]),
        (INPUTS / "22-index-column.csv", [[0, 4, 6, 10]]),
        (INPUTS / "23-numpy-scalars.txt", [THREE]),
        (LEAN, [SIX, FOUR]),
        (PYTHON, [SIX, FOUR]),
        ("theorem t : (\u00b7 % 2) 3 = 1 \u2227 Admissible {0, 4, 6} := by decide", [THREE]),
        ("ok(v)=forprime(p=2,#v,if(#Set(v%p)==p,return(0)));1\nH=[0,4,6];\nok(H)", [THREE]),
        (
            "#include <stdio.h>\nlong h[3] = {0L, 4L, 6L};\nint f(int *p) { return (*p) % 2; }",
            [THREE],
        ),
        ("k=3  s=6  B={0  4  6}\nk=4  s=8  B={0  2  6  8}", [THREE, FOUR]),
        ("k=3, s=6: 0 4 6\n         0 2 6\nk=4, s=8: 0 2 6 8", [THREE, [0, 2, 6], FOUR]),
        ("k=3 seed=77 0 4 6 ok\nk=4 seed=78 0 2 6 8 in 12 s", [THREE, FOUR]),
        ("k=3 [0, 4, 6] k=4 [0, 2, 6, 8]", [THREE, FOUR]),
        ("k=3 width=7: 0 4 6", [THREE]),
        (
            "2026-01-02 10:11:12,345 INFO starting (2 workers)\n"
            "2026-01-02 10:11:13,001 INFO found 0 4 6 (1,234 moves)\n"
            "2026-01-02 10:11:13,500 INFO moves: 1,234\n"
            "[10:11:14] best: 0, 2, 6, 8 | 0.5 s\nDone.",
            [THREE, FOUR],
        ),
        ("tuple: 0 2 6 8\ngaps: 2 4 2\nmissed residues: [1, 1, 4]\nadmissible", [FOUR]),
        ("4-tuple (type A)\t 8\t0 2 6 8\t4.15118\ntriplet\t 6\t0 4 6\t2.858", [FOUR, THREE]),
        ("1. 0, 4, 6\n2. 0, 2, 6, 8", [THREE, FOUR]),
        ("1) 0 4 6\n2) 0 2 6 8 (the only one)", [THREE, FOUR]),
        ("3: 0 4 6\n4: 0 2 6 8", [THREE, FOUR]),
        ("3 6 [0, 4, 6]\n4 8 [0, 2, 6, 8]", [THREE, FOUR]),
        ("(3, 6): 0 4 6\n(4, 8): [0, 2, 6, 8]", [THREE, FOUR]),
        ("[(3, 6, [0, 4, 6]), (4, 8, [0, 2, 6, 8])]", [THREE, FOUR]),
        ("- **triplet**: (0, 4, 6)\n- quadruplet: `0, 2, 6, 8`", [THREE, FOUR]),
        ("theorem 1: a triple\nH = 6 0 4", [THREE]),
        ("k=3: 0,\n4,\n6\nTuple (4, 8)\n0 2 6 8", [THREE, FOUR]),
        ("triplets: p, p+2, p+6 or p, p+4, p+6", [[0, 2, 6], THREE]),
        ("3 : 0 4 6 ; width 6\n0 2 6 8, 4 elements", [THREE, FOUR]),
        ("50% done\nk=3,0,4,6", [THREE]),
        (",offset,gap\n0,0,\n1,4,4\n2,6,2", [THREE]),
        (",0,1,2\n0,0,2,6\n1,0,4,6", [[0, 2, 6], THREE]),
        ('diameter,tuple\n6,"0,4,6"\n8,"0,2,6,8"', [THREE, FOUR]),
        ("Tuple, by A. Name\n0, 4\n6, 10\n12, 16", [SIX]),
        ("def a := [0, 4] ++\n [6]\n  def b := [10, 12, 16]\ndef H := a ++ b", [SIX]),
        ("lemma a : Ok {0, 4, 6} := rfl\nlemma b : \u00ac Ok {0, 2, 4} := rfl", [THREE]),
        ("* 0 4 6\n* 0 2 6 8", [THREE, FOUR]),
        ("first\n0 4 6\nand the second\n0 2 6 8\nBoth were checked.", [THREE, FOUR]),
        ("0 4 6 is admissible", [THREE]),
        ("Checked modulo 2, 3, 5 and 7.\n0 4 6", [THREE]),
        ("See pages 12, 14, 18 of (Smith, 2013).\nH = {0, 4, 6} (primes 2, 3, 5)", [THREE]),
        ("97 * 2^5 + d, d = 0, 4, 6 (4 digits, 2020, A. Name)", [THREE]),
        ("n, n + 2, n + 6, and n + 8", [FOUR]),
        ("p p+4 p+6", [THREE]),
        ("$\\{p - 4, p, p + 2\\}$", [[-4, 0, 2]]),
        ("(p + 0, p + 4, p + 6)", [THREE]),
        ("array([0, 4, 6], dtype=int32)\narray([0., 2., 6., 8.])", [THREE, FOUR]),
        ("(np.uint32(0), np.uint32(4), np.uint32(6))", [THREE]),
        ("np.int64(0)\nnp.int64(4)\nnp.int64(6)", [THREE]),
        ("['0', '4', '6']", [THREE]),
        (" [1]  0  4  6 10\n [5] 12 16", [SIX]),
        (",0\n0,0\n1,4\n2,6", [THREE]),
        ('"","x"\n"1",0\n"2",4\n"3",6', [THREE]),
        (",offset\n1,0\n2,2\n3,6\n4,8", [FOUR]),
        ("0    0\n1    4\n2    6\ndtype: int64", [THREE]),
        ("|    |   h |\n|---:|----:|\n|  0 |   0 |\n|  1 |   4 |\n|  2 |   6 |", [THREE]),
        ("1 11\n2 13\n3 17", [[11, 13, 17]]),
    ],
    ids=lambda value: str(value)[-60:],
)
def test_what_surrounds_a_tuple_is_passed_over(content, expected):
    assert tuples(content) == expected


def test_the_lists_that_a_program_only_works_with_are_named():
    assert read(LEAN).ignored[:3] == [f"the list on line {line}" for line in (13, 14, 15)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (INPUTS / "16-gaps-leading-zero.txt", [SIX]),
        ("ConstellationPattern = 0, 2, 4, 2", [FOUR]),
        ("0, 2, 4\n0, 2, 4, 2", [[0, 2, 6], FOUR]),
        ("[[0, 4, 2], [2, 4, 2]]", [THREE, FOUR]),
    ],
)
def test_gaps_may_start_with_zero(content, expected):
    assert tuples(content, gaps=True) == expected


def test_gaps_and_tuples_are_not_taken_for_each_other():
    assert "use --gaps" in read(INPUTS / "16-gaps-leading-zero.txt").tuples[0].advice
    for tuple_ in ("0 2 6", "0 4 6 10 12 16"):
        with pytest.raises(InputError, match="Leave out --gaps"):
            read(tuple_, gaps=True)


@pytest.mark.parametrize(
    ("content", "optimal", "ignored"),
    [
        (INPUTS / "08-wrapped-rows.json", True, ["about"]),
        (INPUTS / "09-proved-mark-dropped.json", True, []),
        (INPUTS / "19-text-after-table.md", False, []),
        (
            {"ks": [3, 4], "t": {"rows": [{"k": 3, "d": 6, "x": 1}, {"k": 4, "d": 8}]}},
            False,
            ["ks", "x"],
        ),
        ({"three": {"k": 3, "H": 6}, "four": {"k": 4, "H": 8}}, False, []),
        ({"k": {"0": 3, "1": 4}, "diameter": {"0": 6, "1": 8}}, False, []),
        (',k,diameter,count\n0,3,6,"1,234,567"\n1,4,8,2', False, ["column 1", "count"]),
        ('k,diameter,seen\n3,6,2013-06-27\n4,8,"pages 3, 5, 9"\n\nSource: A, B', False, ["seen"]),
        ("k,diameter,d2013,d2014\n3,6,6,6\n4,8,10,8", False, ["d2013", "d2014"]),
        ("k;diameter;a;b\n3;6;0:00:05;27 06 2013\n4;8;0,4;[1, 2]", False, ["a", "b"]),
        ("```\nk,diameter\n3,6\n4,8\n```", False, []),
        ({"3": 6, "4": 8}, False, []),
        ({"best": {"3": {"width": 6, "proved": True}, "4": {"width": 8, "proved": 1}}}, True, []),
        ("   k  diameter\n0  3         6\n1  4         8", False, ["column 1"]),
        ("3 6\n4 8\n\nFrom my notes.", False, []),
        (
            "| k | H(k) |\n|--|--|\n| 3 | 6 |\n\nModulo 2, 3, 5, and |H| = 3.\n\n"
            "| k | H(k) |\n|--|--|\n| **4** | 8 |\n\n| name | year |\n|--|--|\n| A | 2013 |\n",
            False,
            [],
        ),
    ],
    ids=lambda value: str(value)[-60:],
)
def test_a_table_is_still_a_table(content, optimal, ignored):
    assert claims(content) == [(3, 6, optimal), (4, 8, optimal)]
    assert read(content).ignored == ignored


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS / "03-tuple-column-unchecked.csv", "every class modulo 3"),
        (INPUTS / "04-pairs-as-tuples.json", "2-tuples, or k and a diameter"),
        (INPUTS / "05-one-row.txt", "2-tuples, or k and a diameter"),
        (INPUTS / "07-wrong-span.txt", "stated as 14, but it is 12"),
        (INPUTS / "20-unknown-columns.csv", "no column for the diameter.*width"),
        (INPUTS / "21-widths-plus-one.txt", r"H\(k\) \+ 1.*A020497"),
        ("10 32\n50 246", "2-tuples, or k and a diameter"),
        ({"k": 5, "diameter": 8, "xs": FOUR}, "k is stated as 5"),
        ({"k": 5, "diameter": 10, "xs": FIVE}, "stated as 10"),
        ({"k": 5, "diameter": 12, "xs": [0, 2, "...", 12]}, "abridged"),
        ({"k": 5, "diameter": 12, "xs": [0, 2, None, 8, 12]}, "not an integer"),
        ({"k": 5, "diameter": 12, "xs": [0, 2, 6.5, 8, 12]}, "not an integer"),
        ({"k": 5, "diameter": 12, "tuple": None}, "holds no list"),
        ({"k": 5, "diameter": 12, "width": 13}, "could each be the diameter"),
        ({"history": [{"k": 5, "diameter": 12, "digest": "ab"}]}, "history of a store"),
        ([{"k": 3, "diameter": 6}, {"k": 4}], "has no diameter"),
        ("k,H(k),pattern\n4,10,0 2 6 8", "stated as 10"),
        ({"summary": {"k": 5, "diameter": 8}, "xs": FOUR}, "k is stated as 5"),
        ({"k": 5, "ours": 12}, "no object with a k and a diameter"),
        ("k,diameter,xs\n5,12,[ 0  2 ...  8 12]", "abridged"),
        ("k,diameter,xs\n5,12,0 2 x 8 12", "'x' is not an integer"),
        ("k,diameter\n3,6\nn/a,n/a\n4,8", "line 3"),
        ("| k | H(k) |\n|--|--|\n| 3 | |", "line 3: the diameter is missing"),
        ("prime,missing_residue\n2,1\n3,1", "--witness"),
        ("def a := [0, 4, 6]\ndef b := [0, 1, 6, 10, 12, 16]", "modulo 2"),
        ("def a := [0, 4, 6]\ndef b := [0, 4, 6, 6, 12, 16]", "repeated"),
        ("def a := [0, 4, 6, ..., 16]", "abridged"),
        ("def a := [0, 4, 6,\n 10", "cut short"),
        ("[[0, 4, 6], [0, 2, 6, 8]", "cut short"),
        ("6, 10, 12, 16]", "closes no bracket"),
        ("k=3: 0 4 6\nk=4: 0 2 x 8", "line 2: 'x' is not an integer"),
        ("k=3: 0 4 6\nk=4: 0 2 6", "k is stated as 4"),
        ("k=5 found: 0,2,6,...,12", "abridged"),
        ("4 10 : 0 2 6 8", "stated as 10"),
        ("0 2 6 eight 12", "'eight' is not an integer"),
        ("0 2 6 eight\n12 18", "'eight' is not an integer"),
        ("0 2 six 8 12 18", "'six' is not an integer"),
        ("0 2 6 NaN", "not an integer"),
        ("0 2 6 (8) 12", "not an integer"),
        ("0, 2, 6 and so on", "not an integer"),
        ("O 2 6 8", "'O' is not an integer"),
        ("0 2 6\npage two\n8 12 18", "line 2"),
        ("0\n2\n6\nNA", "line 4"),
        ("0\n2\n6\n(47 more)", "line 4"),
        ("H = 0\n2\n6", "line 1: if its number is an element"),
        ("H = 16\n12\n10\n6\n4\n0", "line 1: if its number is an element"),
        ("tuple: 0\n-4\n-6\n-10", "line 1: if its number is an element"),
        ("p, p+2, q+6", "not an integer"),
        ("p, p+2, ..., p+32", "abridged"),
    ],
    ids=lambda value: str(value)[-60:],
)
def test_what_is_wrong_or_unclear_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        tuples(content)


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("06-indexed-tuple.txt", "taken for an index. If it is a table"),
        ("24-cp1251-name.json", "Windows-1252"),
        ("25-blank-cell.csv", "line 1 has an empty cell"),
    ],
)
def test_a_doubt_is_announced(name, warning):
    assert warning in read(INPUTS / name).warning


def test_an_unknown_second_column_is_announced():
    assert "'ours' was taken for the diameter" in read("k,ours\n3,6\n4,8").warning
