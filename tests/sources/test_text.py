"""The grammar of text: what is read, and what is refused with its line."""

from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boundsdb import InputError
from boundsdb._core import limits
from tests.helpers import SIX, lines
from tests.sources.reading import FIVE, FOUR, INPUTS, THREE, lists, read, short, tuples


@pytest.mark.parametrize(
    "content",
    [
        "0\r\n4\r\n6\r\n\r\n10\r\n12\r\n16\r\n",
        "0 4\n6 10\n12 16\n",
        "10 12 16\n0 4 6",
        "H = 16\n12\n10\n6\n4\n0",
        "0;4;6;10;12;16;;;\n;;;;;",
        "0,\n4,\n6,\n10,\n12,\n16.",
        "0 4 6 # the first three\n10 12 16",
        "An admissible 6-tuple (k = 6, diameter 16), found 27 June 2013\n0\n4\n6\n10\n12\n16",
        "Tuple, by A. Name\n0, 4\n6, 10\n12, 16",
        "sep=;\nMy tuple;;\n0;4;6\n10;12;16",
        "k: 6\ndiameter: 16\noffsets: [0, 4, 6, 10, 12, 16]",
        "H(6) = 16\n0 4 6 10 12 16 (k = 6)",
        "gaps: 4 2 4 2 4",
        "Gaps\n4\n2\n4\n2\n4",
        "// differences\n4 2 4 2 4",
        "Bounded gaps between primes\n0 4 6 10 12 16",
        "#####\n# Mine\n#####\nH = 0 4 6 10 12 16",
        'tuple\n"0,4,6,"\n"10,12,16"',
        "\\\\ from gp, 2013\nH = [0, 4, 6, \\\n10, 12, 16]; \\\\ six of them",
        "%12 = Vecsmall([0, 4, 6, 10, 12, 16]) /* 1, 2 */",
        "(* 1, 2, 3 *)\nOut[3]= {0, 4, 6, 10,\n \n>    12, 16}",
        "$\\mathcal{H}_{6} = \\left\\{0,\\,4,\\;6, \\\\\n& 10,\\allowbreak 12,~16\\right\\}$ % 5",
        "\\begin{align*}\nH &= \\{0, 4, 6,\n\\\\ &10, 12, 16\\}.\n\\end{align*}",
        "\\[ (0, 4, 6, 10, 12, 16) \\]",
        "```python\n['0', '4', '6', '10', '12', '16']\n```",
        "array([ 0.,  4.,  6., 10.,\n       12., 16.])",
        "[ 0  4  6 10 12 16]",
        lines(f"{element:.2E}" for element in SIX),
        "".join(f"{element:.18e}\n" for element in SIX),
        " [1]  0  4  6 10\n [5] 12 16",
        "".join(f"{i}  {e:3}\n" for i, e in enumerate(SIX)) + "Name: offset, dtype: int64",
        "   offset\n" + "".join(f"{i}  {e:6}\n" for i, e in enumerate(SIX)),
        "    0\n" + "".join(f"{i}  {e:2}\n" for i, e in enumerate(SIX)),
        "Index([0, 4, 6, 10, 12, 16], dtype='int64')",
        *(lines(SIX).encode(name) for name in ("utf-8-sig", "utf-16", "utf-32")),
    ],
    ids=short,
)
def test_every_notation_gives_the_same_tuple(content):
    assert tuples(content) == [SIX]


@pytest.mark.parametrize(
    "content",
    [
        "0 4 6\n0 2 6 8\n",
        "0,4,6,\n0,2,6,8",
        "0\n4\n6\n\n0\n2\n6\n8\n",
        "k = 3\n0 4 6\nk = 4\n0 2\n6 8",
        "a = [0, 4, 6]\nb = [0, 2,\n6, 8]",
        "first: 6 0 4\nsecond: 8 2 6 0",
        "k=3  s=6  B={0  4  6}\nk=4  s=8  B={0  2  6  8}",
        "[1] 0 4 6\n[1] 0 2 6 8",
        "[0, 4, 6] [0, 2, 6, 8]",
        "Out[1]= {{0, 4, 6},\n {0, 2, 6, 8}}",
        "\\{0, 4, 6\\} \\\\ G = \\{0, 2, 6, 8\\}",
        "[(0, 4, 6), (0, 2, 6, 8)]",
        "((0, 4, 6), (0, 2, 6, 8))",
        "[[0, 4, 6], [0, 2, 6, 8],]",
        "[[0 4 6]\n [0 2 6 8]]",
        "%1 = [[0, 4, 6], [0, 2, 6, 8]];",
        "[array([0, 4, 6]), array([0, 2, 6, 8])]",
        "gaps = [[4, 2], [2, 4, 2]]",
    ],
    ids=short,
)
def test_several_tuples_in_a_file(content):
    assert tuples(content) == [THREE, FOUR]


@pytest.mark.parametrize(
    "name",
    ["column.md", "dated.txt", "maxima.txt", "labelled-row.txt", "one-cell.csv", "utf8-label.txt"],
)
def test_plain_files_that_were_refused(name):
    assert tuples(INPUTS / name) == [FIVE]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS / "column-remark.txt", "line 4: 'new'"),
        (INPUTS / "sentence.txt", "line 1: 'H consists of"),
        (INPUTS / "shifts.tex", r"line 1: '\$n\$"),
        (INPUTS / "plus-minus.txt", "line 1: 'H = \u00b1"),
        (INPUTS / "added.sage", r"line 2: 'H.add\(4\)'"),
        (INPUTS / "insert.lean", "line 1: 'def H"),
        (INPUTS / "union-by-letter.txt", "line 1: 'U "),
        (INPUTS / "joined.m", "line 3: 'A'"),
        (INPUTS / "interval-in-prose.txt", "line 1: 'Sieving"),
        (INPUTS / "citation.txt", "line 1: 'As in"),
        (INPUTS / "note.md", "line 1: 'Theorem"),
        (INPUTS / "union.txt", "line 1: '\u222a"),
        (INPUTS / "cup.tex", "line 1: .*cup"),
        (INPUTS / "concat.gp", "line 1: .*concat"),
        (INPUTS / "matlab-columns.txt", "line 1"),
        (INPUTS / "perl-qw.pl", "line 1: 'qw/0'"),
        (INPUTS / "sideways-table.txt", "line 1: 'k_0"),
        (INPUTS / "05-one-row.txt", "pairs of k and a diameter"),
        (INPUTS / "25-blank-cell.csv", "line 1: .* is empty"),
        (INPUTS / "count-line.txt", "line 1: 7 could be an element"),
        (INPUTS / "residues.txt", "no header.*--witness"),
        (INPUTS / "thousands.txt", "thousands"),
        ("997 1,103 1,109", "thousands"),
        ('996\n"1,002"', "line 2: .*thousands"),
        ("\\{996, 1\\,102\\}", "thousands"),
        ("998\n1.000", "line 2: .*thousands"),
        ("10 32\n50 246", "pairs of k and a diameter"),
        ("seed: 42\n0 2 6 8", "line 1: 42 could be an element"),
        ("1. 5, 7, 11", "line 1: '1.' could be an element"),
        ("d = 2, 4, 6", "line 1"),
        ('H: " e6" \\\n8 \\\n12', "line 1"),
        ("0 new\n2\n6", "line 1"),
        ("Add 4 to these\n0 2 6", "line 1"),
        ("H = \u00b1\n{1, 3, 7}", "line 1"),
        ("offset\ninf\n2\n6", "line 2"),
        ('offset\n""\n2\n6', "line 2"),
        ('offset\n"1,006"\n"1,008"', "line 2: .*thousands"),
        (lines(f"{e / 2:.18e}" for e in range(2, 99)), "line 2: 1.5 is not an integer"),
        ("NaN\n2\n6", "line 1"),
        ("0 2 6\nDone.", "line 2: 'Done.'"),
        ("0 2 more: 6 8", "line 1: 'more:'"),
        ("range(0, 2, 6)", "line 1"),
        ("[0, 2, ..., 30, 32]", "abridged"),
        ("0\n2\n\u2026\n32", "line 3: .* abridged"),
        ("\\{0, 2, \\ldots, 32\\}", "abridged"),
        ("{0, 2, <<6>>, 32}", "abridged"),
        ("0\n2\n6\n1O", "line 4"),
        ("0\n2\n-\n8", "line 3"),
        ("0\n2\n#N/A\n8", "line 3: .*spreadsheet"),
        ("0 2.5 6", "'2.5' is not an integer"),
        ("0\n2\n1.2E+15", "line 3"),
        (f"0\n{2.5:.18e}", "line 2: .* is not an integer"),
        ("[0, 2,\n6", "line 1: .*cut short"),
        ("6, 10, 12]", "line 1: ']'"),
        ("[0, 2, 6]\n8, 12", "line 2: '8' stands outside"),
        ("0 2\n[6, 8]", "line 2"),
        ("{{{0, 2, 6}}, {{0, 4, 6}}}", "one pair of brackets"),
        ("{{0, 2, 6}, 8}", "'8}' stands outside"),
        ("{{0, 2, 6},\n{0, 4, 6}", "line 1: .*cut short"),
        (INPUTS / "narrow-column.txt", "line 6: '###' could be a number"),
        ("###\n###\n-98\n-96", "line 1: '###' could be a number"),
        ("0;2;###;8", "'###;8' could be a number"),
        (INPUTS / "row-break.tex", "line 1: .* new row in LaTeX"),
        (INPUTS / "thin-space.tex", r"'2\\\\,200.* thousands$"),
        (INPUTS / "narrow-space.txt", r"'2\\u202f200'.* thousands$"),
        ("The gaps of my tuple\n2 6 8", "gaps or elements"),
        ("gaps\nH = 2 6 8", "gaps or elements"),
        ("gap_list = [2, 6, 8]", "gaps or elements"),
        ("[2, 6, 8] # gaps", "gaps or elements"),
        (" [1]  0  4  6\n [5] 12 16", "line 2"),
        ("a = [0, 2, 6]\nb = 10", "line 2: '10' stands alone"),
        ("0 " + "2" * 4001, "4000 digits"),
        ("# 0 2 6", "no list"),
        ("", "empty"),
        (b"\x89PNG\0\0\0\x01\x02\x03\x04\x05", "not a text file"),
        (lines(SIX).encode("utf-16-le"), "save it as UTF-8"),
    ],
    ids=short,
)
def test_a_refusal_names_the_line_and_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        (INPUTS / "07-wrong-span.txt", "file", "stated as 14"),
        ("k = 4\n0 2 6", "file", "stated as 4"),
        ("# k=3, diameter=8\n0 2 6", "file", "stated as 8"),
        (INPUTS / "k-in-comment.txt", "file", "stated as 7"),
        ("(* diameter 8 *)\n{0, 2, 6}", "file", "stated as 8"),
        ("k = 3\n{{0, 2, 6}, {0, 2, 6, 8}}", "file", "stated as 3"),
        ("A 4-tuple of mine\n0 2 6", "file", "stated as 4"),
        ("0 2 6\n\nwidth: 7", "file", "stated as 7"),
        ("k = 4\n0 2 6 (k = 3)", "file", "stated as 4 and as 3"),
        ("0 2 6", "admissible_4_6.txt", "stated as 4"),
        ("0 2 6", "admissible_3_8.txt", "stated as 8"),
        ("0 2 6", "k5.json", "stated as 5"),
    ],
    ids=short,
)
def test_a_stated_figure_is_checked(content, name, cause):
    with pytest.raises(InputError, match=cause):
        tuples(content, name=name)


def test_each_figure_goes_with_its_own_list():
    found = read(INPUTS / "log-from-k1.txt").tuples
    assert [(each.k, len(each.elements)) for each in found] == [(1, 1), (2, 2), (4, 3)]


def test_the_title_is_kept_to_be_named():
    assert read("My best\n=======\nso far\n# note\n0 4 6").title == "My best so far"
    assert read("k = 3\nH = 0 4 6").title is None


@pytest.mark.parametrize("name", ["gaps-header.txt", "gaps-comment.txt"])
def test_the_word_gaps_above_a_list_is_its_label(name):
    assert lists(INPUTS / name) == [[0, 2, 8, 16]] and read(INPUTS / name).title is None


def test_a_list_of_lists():
    assert lists(INPUTS / "list-of-lists.txt") == [[0, 2, 6], THREE]


def test_signs_and_order_are_kept():
    assert lists("The signs\n6, \u22124, +0, 8\n-10, 2") == [[6, -4, 0, 8, -10, 2]]


@pytest.mark.parametrize(
    ("content", "advice"),
    [("2 4 2 4", "--gaps"), ("0 2 6 0 0", "padding"), ("5 7 11\n11 13 17", "several tuples")],
)
def test_what_fails_the_verifier_may_have_advice(content, advice):
    (found,) = read(content).tuples
    assert advice in found.advice


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (INPUTS / "16-gaps-leading-zero.txt", [SIX]),
        ("4, 2, 4,\n2, 4", [SIX]),
        ("0, 2, 4\n0, 2, 4, 2", [[0, 2, 6], FOUR]),
        ("[[0, 4, 2], [2, 4, 2]]", [THREE, FOUR]),
    ],
    ids=short,
)
def test_gaps(content, expected):
    assert tuples(content, gaps=True) == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS / "gap-rows.txt", "line 2: .* one tuple or of several"),
        ("2\n4\n\n4\n2", "line 4: .* one tuple or of several"),
        ("0 4 6 10 12 16", "Leave out --gaps"),
    ],
    ids=short,
)
def test_gaps_in_doubt(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, gaps=True)


@given(
    st.lists(st.integers(1, 10**4), min_size=4, max_size=40),
    st.integers(-(10**40), 10**40),
    st.sampled_from(["k = {k}\n{list}", "tuple: [{list}]"]),
    st.sampled_from(["\n", " ", ", ", ";", ",\n", "\t"]),
)
def test_any_gaps_and_any_shift(gaps, first, style, separator):
    def text(numbers):
        return style.format(k=len(gaps) + 1, list=separator.join(map(str, numbers)))

    (elements,) = lists(text(gaps), gaps=True)
    assert [b - a for a, b in pairwise(elements)] == gaps
    shifted = [first + element for element in elements]
    assert lists(text(shifted)) == [shifted]


@pytest.mark.parametrize(
    ("limit", "content"),
    [("MAX_TUPLES", "[0, 2]"), ("MAX_TOKENS", "0 2 # a\n"), ("MAX_NUMBERS", "2 " * 20)],
)
def test_a_text_is_limited(monkeypatch, limit, content):
    monkeypatch.setattr(limits, limit, 99)
    with pytest.raises(InputError, match=r"limit of 99: split it$"):
        read(content * 100)
