"""In JSON and in tables, a list is a tuple by its name, or because it is the only one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boundsdb import InputError
from tests.sources.reading import FIVE, FOUR, INPUTS, THREE, lists, read, short, tuples
from tests.sources.table_forms import WRITERS


@pytest.mark.parametrize(
    "content",
    [
        {"k": 5, "diameter": 12, "H": FIVE},
        {"k": 5, "width": 12, "anything": {"deep": [{"down": FIVE}]}},
        {"k": 5, "d": 12, "xs": "0 2 6 8 12"},
        {"k": "5", "diameter": "12", "xs": list(map(str, FIVE))},
        {"k": 5, "diameter": 12, "xs": [0.0, 2.0, 6.0, 8.0, 12.0], "seconds": [0.5, 0.25]},
        {"k": 5, "diameter": 12, "a": [2, 3, 5], "gaps": [2, 4, 2, 4]},
        {"k": 5, "diameter": 12, "diffs": [0, 2, 4, 2, 4]},
        {"k": 5, "diameter": 12, "comment": "0, 2, 6, 8, 12"},
        {"k": 5, "diameter": 12, "xs": dict(enumerate(FIVE))},
        {"k": 5, "diameter": 12, **{f"h{i}": e for i, e in enumerate(FIVE)}},
        {"k": 5, "diameter": 12, "verified": True, "tuple": FIVE, "log": [{"k": 4, "d": 8}]},
        {"gaps": [2, 4, 2, 4], "tuple": FIVE},
        {"meta": {"k": 5, "diameter": 12}, "plot": {"width": 800}, "tuple": FIVE},
        INPUTS / "k-in-settings.json",
        {"k": 5, "diameter": 10, "verified": 12, "published": 10, "tuple": FIVE},
        {"k_range": [2, 9], "results": [{"k": 5, "diameter": 12, "offsets": FIVE}]},
        {"5": {"diameter": 12, "xs": FIVE}},
        {"5": FIVE},
        {"offsets": FIVE, "primes": [2, 3, 5], "missing": [1, 1, 4]},
        {"k": [5], "diameter": [12], "xs": [FIVE]},
        [{"offset": e} for e in FIVE],
        '// a note of 2026-01-02\n{"tuple": [0, 2, 6, 8, 12]}',
        'k,diameter,xs\n5,12,"[0, 2, 6, 8, 12]"',
        "k,diameter,H\n5,12,0 2 6 8 12",
        "k,diameter,xs\n5,12,0;2;6;8;12",
        "k,diameter,tuple\n5,12,0,2,6,8,12",
        ',k,diameter,xs\n0,5,12,"[' + ", ".join(f"np.int64({e})" for e in FIVE) + ']"',
        "k,diameter,gaps\n5,12,2 4 2 4",
        "k,diameter,h1,h2,h3,h4,h5,h6\n5,12,0,2,6,8,12,",
        "k,diameter,i,offset\n" + "".join(f"5,12,{i},{e}\n" for i, e in enumerate(FIVE)),
        "Mine, k = 5\n\n;Offset;gap\n" + "0;0;2\n1;2;4\n2;6;2\n3;8;4\n4;12;",
        "h2,h1,h3,h5,h4\n2,0,6,12,8",
        "run,tuple\n1,0,2,6,8,12",
        'k,tuple\n5,"0, 2, 6, 8, 12,"',
        "My best, offsets and all\n0, 2, 6, 8, 12",
        ",0\n" + "".join(f"{i},{e}\n" for i, e in enumerate(FIVE)),
        "k diameter tuple\n5 12 0 2 6 8 12",
        "| k | H(k) | pattern |\n|--|--|--|\n| 5 | 12 | `{0, 2, 6, 8, 12}` |\n\nChecked.",
    ],
    ids=short,
)
def test_the_tuple_is_found_and_nothing_is_claimed(content):
    assert tuples(content) == [FIVE]


@pytest.mark.parametrize(
    "content",
    [
        [THREE, FOUR],
        '{"tuple": [0, 4, 6]}\n{"tuple": [0, 2, 6, 8]}',
        'diameter,tuple\n6,"0,4,6"\n8,"0,2,6,8"',
        "name,tuple\n#1,0 4 6\n# A comment\n#2 try,0 2 6 8",
        "k,tuple,start_tuple\n3,0 4 6,0 2 6 8",
        "h1,h2,h3,h4\n0,4,6,\n0,2,6,8",
        {"k": 3, "tuple": THREE, "parents": [{"tuple": FOUR}]},
        {"k": 3, "tuple": THREE, "other_tuples": {"mine": FOUR}},
        {"tuples": ["0 4 6", "0 2 6 8"]},
        ",0,1,2,3\n0,0,4,6,\n1,0,2,6,8.0",
        "k,offset\n3,0\n3,4\n3,6\n4,0\n4,2\n4,6\n4,8",
    ],
    ids=short,
)
def test_several_tuples(content):
    assert tuples(content) == [THREE, FOUR]


@given(st.lists(st.text("abcxyz_ ", min_size=1, max_size=4), min_size=1, max_size=4), st.booleans())
def test_no_name_or_nesting_makes_a_claim_of_a_tuple(names, as_text):
    value = str(FIVE) if as_text else FIVE
    for name in names:
        value = {f"my {name}": value}
    assert tuples([{"k": 5, "diameter": 12} | value]) == [FIVE]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (INPUTS / "timings.json", "'set', 'timings_ms' could be the tuple"),
        (INPUTS / "residue-columns.csv", "'h', 'mod 3', 'mod 5' could be the tuple"),
        (INPUTS / "blank-index.csv", "line 2: .*missing"),
        (INPUTS / "wrapped-array.ipynb", "row 7 has no tuple"),
        (INPUTS / "03-tuple-column-unchecked.csv", "every class modulo 3"),
        (INPUTS / "04-pairs-as-tuples.json", "pairs of k and a diameter"),
        ("i,offset\n1,0\n2,2\n4,8", "line 4: .*index"),
        ('k,tuple\n3,"101,103,107"', "one number, or a list"),
        ("i,offset\n1,0\n2,\n3,6", "line 3"),
        ("Add 4\ni,offset\n1,0\n2,2\n3,6", "line 1"),
        ("k = 4\ni,offset\n1,0\n2,2\n3,6", "stated as 4"),
        ("k,diameter,xs\n4,8,0 2 6 8\n5,12,", "line 3 has no tuple"),
        ("k,diameter,i,x\n3,6,0,0\n3,6,1,2\n3,6,2,6", "line 3 .* `offset`"),
        ("k,diameter,xs\n5,12,0-2-6-8-12", "line 2"),
        ("k,diameter,xs\n5,12,0 2 x 8 12", "line 2: 'x'"),
        ("k,diameter,xs\n5,12,[ 0  2 ...  8 12]", "abridged"),
        ("# tuple: 0 2 6 8 12\nk,diameter\n5,12", "line 1"),
        ("k,H(k),pattern\n4,10,0 2 6 8", "stated as 10"),
        ("prime,missing_residue\n2,1\n3,1", "--witness"),
        ({"k": 5, "diameter": 8, "xs": FOUR}, "stated as 5"),
        ({"k": 5, "best": {"xs": FOUR}}, "stated as 5"),
        ({"k": 5, "best": {"k": 4, "tuple": FOUR}}, "5"),
        ({"k": 5, "diameter": 8, "rows": [{"offset": e} for e in FOUR]}, "stated as 5"),
        ({"diameter": 10, "verified": 8, "tuple": FOUR}, "stated as 10"),
        ("k,diameter,h1,h2,h3\n3,6,0,x,6", "line 2: 'x"),
        ({"5": FOUR}, "stated as 5"),
        ({"summary": {"k": 5, "diameter": 8}, "xs": FOUR}, "stated as 5"),
        ({"k": 5, "diameter": 12, "xs": [0, 2, "...", 12]}, "abridged"),
        ({"k": 5, "diameter": 12, "xs": [0, 2, None, 8, 12]}, "not an integer"),
        ({"k": 5, "diameter": 12, "xs": [0, 2, 6.5, 8, 12]}, "not an integer"),
        ({"k": 5, "diameter": 12, "tuple": None}, "holds no list"),
        ({"tuple": [0, True]}, "not an integer"),
        ([THREE, "and 10"], "row 2 has no tuple"),
        ([{"tuple": THREE}, {"tupel": FOUR}], "row 2 has no tuple"),
        ({"years": [2013, 2015], "rows": [{"k": 3, "diameter": 6}]}, "row 2 has no tuple"),
        ({"pattern_counts": [2, 4], "xs": FOUR}, "could be the tuple"),
        ({"tuple": THREE, "gap_list": [2, 2]}, "gaps or elements"),
        ({"tuple": THREE, "more": [{"offset": 0}, {"offset": 2}]}, "could each be the tuple"),
        ({"offsets": [0, 2, 6], "offsets (cont.)": [8, 12, 14]}, "the rest of the one before"),
        ({"columns": ["k", "diameter", "year"], "data": [[5, 12, 2013]]}, "orient='records'"),
        ('{"tuple": [0, 2, 6]}\n# {"tuple": [0, 2, 4]}', "line 2: .*not valid JSON"),
        (INPUTS / "k-in-meta.json", "stated as 7"),
        ({"meta": {"K": 7.0}, "tuple": FIVE}, "stated as 7"),
        ({"meta": {"k": 5}, "settings": {"k": 7}, "tuple": FIVE}, "stated as 5 and as 7"),
        (INPUTS / "continued-column.csv", "could each be the tuple"),
        (INPUTS / "continued-cell.csv", "line 3: .* the rest of the one before"),
        ('name,tuple\nmine,"0, 2, 6"\n,"8, 12, 14"', "line 3: .* the rest of the one before"),
        (INPUTS / "tuples-in-columns.csv", "each row could be a tuple, or each of the"),
        ("H1,H2\n5,11\n7,13\n11,15", "each row could be a tuple, or each of the"),
        ("run,tuple\n1,5,7,11", "could be a header, or"),
        ("offset,residues\n0,0 0 0\n2,0 2 2", "could each be the tuple"),
        ("k,tuple\n3,0 2 6 # 4", "line 2: '# 4' is not an integer"),
        ("i,offset\n1,0\n2,2\n3,###", "line 4: '###' is not an integer"),
        ('{"tuple": [0, 2], "tuple": [0, 4]}', "twice"),
        ('{"tuple":\n[0, 2', "line 2: .*not valid JSON"),
        pytest.param("[" * 50_000, "nested", id="deep"),
    ],
    ids=short,
)
def test_what_is_wrong_or_unclear_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        tuples(content)


@pytest.mark.parametrize("mark", ",. \u00a0")
def test_thousands_in_a_cell_are_one_element(mark):
    elements = list(range(0, 9000, 6))
    cells = [f"{element:,}".replace(",", mark) for element in elements]
    for rows in (
        [{"k": 1500, "offset": cell} for cell in cells],
        [dict(enumerate(cells)) | {"k": 1500}],
    ):
        assert lists(WRITERS["CSV"](rows)) == [elements]


def test_a_list_that_is_checked_for_its_name_is_called_by_it():
    assert "'best_tuple'" in read(INPUTS / "second-name.json").tuples[1].advice


def test_what_is_passed_over_is_named():
    document = read({"tuple": FIVE, "primes": [2, 3, 5], "seconds": 1})
    assert (document.unchecked, document.ignored) == (["primes"], ["primes", "seconds"])
    assert read(",offset,gap,mod 3\n0,0,,0\n1,4,4,1\n2,6,2,0").unchecked == ["mod 3"]
    assert read({"tuple": FIVE, "log": [{"k": 4, "d": 8}], "by": "0 2 4"}).unchecked == [
        "log",
        "by",
    ]


@pytest.mark.parametrize(
    "name", ["hash-row.csv", "nested-tuple.json", "second-name.json", "other-gaps.json"]
)
def test_a_second_tuple_is_not_passed_over(name):
    assert lists(INPUTS / name) == [[0, 2, 6], [0, 2, 4]]


@pytest.mark.parametrize(
    "content",
    [
        {"by": "A", "date": "27/6/2013", "rows": [{"tuple": THREE, "note": "B", "method": "C"}]},
        "tuple;Author;Date;Comment;Method\n0 4 6;A;27.6.2013;B;C",
    ],
    ids=short,
)
def test_what_is_said_of_a_tuple_is_kept(content):
    (found,) = read(content).tuples
    assert (found.by, found.date, found.comment, found.method) == ("A", "2013-06-27", "B", "C")
