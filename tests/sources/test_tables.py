import csv
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boundsdb import InputError
from boundsdb._core.records import Claim
from boundsdb._sources.choose_reader import read_document
from tests.helpers import PUBLISHED, TEN, lines, primes_past, write
from tests.mirror import index_page
from tests.sources import reading
from tests.sources.reading import INPUTS, short

CLAIMS = [
    Claim(50, 246, "Engelsma", "2013-06-27", optimal=True),
    Claim(1000, 7802, "Sutherland", "2013-07-02"),
]


def read(content, name="t"):
    return list(reading.read(content, name).claims)


def table(separator=",", dates=("2013-06-27", "2013-07-02"), numbers=("1000", "7802")):
    rows = [
        ["k", "diameter", "submitter", "date", "optimal"],
        ["50", "246", "Engelsma", dates[0], "yes"],
        [*numbers, "Sutherland", dates[1], "no"],
    ]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *map(table, ",;\t| "),
        table("\t").encode("utf-16"),
        "\ufeffsep=;\n" + table(";"),
        "Narrow tuples, k to 5000,,,\n,,,\n" + table().replace("\r\n", ",,\n,,,\n\n"),
        "DATE , Optimal,H(k),Extra,By,K\n2013-06-27,TRUE,246,1,Engelsma,50\n"
        "2013-07-02,FALSE, 7802 ,2,Sutherland,1000",
        *(table(numbers=(f"1{mark}000", f"7{mark}802")) for mark in ",.' \u00a0"),
        table(numbers=("1000.0", "7,802.00")),
        table(numbers=("1.000E+03", "7.802E+03")) + "# Checked, on 2013-07-02\n",
        table().replace("\r\n", "\n# A comment\n"),
        table(dates=("6/27/2013", "7/2/2013")),
        table(dates=("27/06/13", "02/07/13")),
        table(dates=("27.6.2013", "2.7.2013")),
        table(dates=("June 27th, 2013", "2-Jul-13")),
        table(dates=("2013/06/27 00:00:00", "20130702")),
        table(dates=("41452", "2013-07-02T10:00:00Z")),
    ],
)
def test_an_ordinary_file_reads_like_a_clean_one(content):
    assert read(content) == CLAIMS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table(dates=("6/7/2013", "7/2/2013")), "line 2.*day or its month"),
        (table(dates=("2013-06-27", "2013-13-45")), "line 3.*cannot be read"),
        (table(numbers=("1.000", "7802")), "line 3.*could be 1 or 1000"),
        (table(numbers=("1000", "7.8E+03")), "not an integer"),
        (table(numbers=("#N/A", "7802")), "line 3.*not an integer"),
        (table(numbers=("7802", "1000")), "no admissible 7802-tuple"),
        (table(numbers=("1000", "7801")), "no admissible"),
        (table(numbers=("1000", "")), "line 3"),
        (table().replace("yes", "maybe"), "neither yes nor no"),
        (table().replace("yes", "x"), "neither yes nor no"),
        ("k,diameter,optimal,proven\n3,6,yes,no", "could each be the optimal"),
        (table() + "# 2,2,A\n", "line 4: '# 2' is not an integer"),
        (table() + "###,###\n", "line 4: '###' is not an integer"),
        (INPUTS / "narrow-dates.csv", "line 2: the date '########'"),
        (INPUTS / "short-year.csv", "line 2: .* year first or last"),
        (table(dates=("2013-06-27", "2099-01-01")), "line 3: .* in the future"),
        (table(dates=("13/06/67", "2013")), "line 2: .* is 2067-06-13, in the future"),
        (INPUTS / "published-year.csv", "line 2: 2014 could be a date"),
        ("k,published\n330,2014\n342,2013", "line 2: 2014 could be a date"),
        ("k,diameter,published\n330,2240,41452", "line 2: 41452 could be a date"),
        (INPUTS / "aligned-blank.txt", "line 2 has fewer cells"),
        ("k,h_k\n1,0\n2,4\n3,6", r"line 3: 4 could be H\(2\), or an element"),
        ("k,h_k\n" + lines(map("{},{}".format, range(1, 3001), primes_past(3000))), "an element"),
        ("k,diameter\n1000,7,802", "more cells than the header"),
        ("k,diameter,width\n2,2,4", "could each be the diameter"),
        ("k,H,k,H\n3,6,4,8", "could each be the k"),
        ("k,diameter\n", "no rows"),
        ('k,diameter,by\n2,2,"open\n3,6,B\n', "line 3"),
        ("k,diameter\n99999999999,2", "outside the limits"),
    ],
    ids=short,
)
def test_an_unclear_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_a_guessed_code_page_is_announced():
    document = read_document("t", "k,diameter,by\n2,2,Erd\u00f6s".encode("cp1252"))
    assert document.claims[0].by == "Erd\u00f6s"
    assert "Windows-1252" in document.warning


@given(st.integers(3, 4900), st.integers(2, 30), st.sampled_from([" ", "\t", ","]))
def test_round_trips(first, count, separator):
    claims = [Claim(k, PUBLISHED[k]) for k in range(first, first + count)]
    body = "".join(f"{claim.k}{separator}{claim.diameter}\n" for claim in claims)
    assert read("# A008407\n" + body) == read(f"k{separator}diameter\n" + body) == claims
    assert read(index_page([(c.k, c.diameter, "", "", "") for c in claims])) == claims


@given(st.data())
def test_a_damaged_index_gives_all_of_its_rows_or_a_refusal(data):
    page = index_page([(k, PUBLISHED[k], "2013-06-27", "A", "optimal") for k in range(2, 9)])
    try:
        claims = read(page[: data.draw(st.integers(20, len(page)))])
    except InputError as error:
        assert "table" in str(error)
    else:
        assert len(claims) == 7


def test_the_samples(shared):
    terms = read((shared / "samples/b008407.txt").read_bytes(), "b008407.txt")
    assert [claim.k for claim in terms] == list(range(2, 673))
    assert [claim.k for claim in terms if claim.diameter != PUBLISHED[claim.k]] == [663]
    rows = read((shared / "samples/primegaps-index.excerpt.html").read_bytes())
    assert len(rows) == 16
    assert all(c.diameter == PUBLISHED[c.k] and c.optimal == (c.k <= 342) for c in rows)


@pytest.mark.parametrize(
    ("content", "sign"),
    [
        (INPUTS / "partial-certificate.json", "'centres'"),
        (INPUTS / "search-log.csv", "line 2: the value 'UNSAT'"),
        ("k,diameter,minutes,command\n50,246,30,boundsdb improve --k 50", "'command'"),
        ('{"k": 50, "diameter": 246, "classes": []}', "'classes'"),
        ('[{"k": 50, "d": 246, "seed": 1}]', "'seed'"),
        ("k,d,status\n44,210,ok\n45,210,timeout", "line 3: the value 'timeout'"),
        ("k,lower,method,source\n343,2334,quoted,A", "the field 'lower'"),
        ("k,lower bound\n343,2334\n370,2530", "the field 'lower bound'"),
        ("k,lower,diameter\n343,2334,2340", "the field 'lower'"),
        (INPUTS / "lower-header.csv", "the field 'H.k. \u2265'"),
        ("k,published >=\n343,2334", "the field 'published >='"),
        ("Lower bounds\nk,published\n343,2334", "the title 'Lower bounds'"),
        ("k,d\n343,2334\n\nThese are lower bounds.", "the title 'lower bounds'"),
        ('{"k": 3, "diameter": 6, "tuple": {"a": 0, "b": 2, "c": 6}}', "the field 'tuple'"),
        ("k,bound,side\n343,2340,upper\n343,2334,lower", "line 3: the value 'lower'"),
        ("# Lower bounds on H(k)\nk d\n343 2334\n370 2530", "the title 'Lower bounds'"),
        ('{"lower": {"343": {"d": 2334}, "370": {"d": 2530}}}', "the field 'lower'"),
        ('{"history": [{"k": 5, "diameter": 12, "digest": "ab"}]}', "'digest'"),
        (INPUTS / "20-unknown-columns.csv", "no diameter"),
        (INPUTS / "odd-widths.csv", "A020497"),
        ('[{"k": 3, "diameter": 6}, {"k": 4}]', "row 2"),
        ('{"3": 6, "4": 8}', "any of the columns '3', '4'"),
    ],
    ids=short,
)
def test_rows_that_are_something_else_are_refused_with_the_sign(content, sign):
    with pytest.raises(InputError, match=sign):
        read(content)


def test_a_column_of_published_figures_may_stand_beside_anything():
    assert read("k,published,seed,result\n50,246,1,SAT") == [Claim(50, 246)]
    assert read("k,lower,published,status\n343,2334,2340,best known") == [Claim(343, 2340)]
    assert read("k,lower bound,upper bound\n343,2334,2340") == [Claim(343, 2340)]
    assert read("k,diameter,published,optimal\n10,32,36,yes") == [Claim(10, 36)]
    assert read("k,diameter,published\n300,2010,2010") == [Claim(300, 2010)]


def test_a_table_of_h_may_start_at_one():
    rows = "1,0\n" + lines(f"{k},{PUBLISHED[k]}" for k in range(2, 9))
    assert read("k,H(k)\n" + rows) == [Claim(k, PUBLISHED[k]) for k in range(2, 9)]


def test_a_comment_marks_a_row_as_optimal_only_in_the_words_of_the_site():
    assert [claim.optimal for claim in read(INPUTS / "hedged-optimal.csv")] == [False] * 3
    for comment in ("optimal", "Optimal (classical)", "optimal (previously found by Clark-Jarvis)"):
        assert read(f"k,diameter,comment\n3,6,{comment}")[0].optimal
        assert not read(f"k,diameter,comment,optimal\n3,6,{comment},no")[0].optimal


def test_valid_utf8_is_read_as_that():
    document = reading.read("k,diameter,by,comment\n5,12,M\u00fcller,H\u2085\u226412")
    assert (document.claims[0].by, document.warning) == ("M\u00fcller", None)
    assert reading.read(INPUTS / "utf8-name.csv").tuples[0].by == "M\u00fcller"


def test_only_a_source_makes_a_row_optimal_and_nothing_implied_is_claimed():
    header = "k,diameter,by,optimal,other,optimal_by,implied_from\n"
    rows = "3,6,A,yes,6,source,\n4,8,A,yes,8,search,\n5,12,A,yes,12,bounds,\n6,18,A,no,16,,7\n"
    expected = [Claim(3, 6, "A", optimal=True), Claim(4, 8, "A"), Claim(5, 12, "A")]
    assert read(header + rows) == expected


def test_our_exports_give_back_only_what_was_published(store):
    store.import_from(write("t.csv", "k,diameter,optimal\n7,20,no\n8,26,no\n400,2786,yes\n"))
    store.import_from(write("ten.txt", lines(TEN)))
    store.prove("2..10", workers=1)
    assert {bound.optimal_by for bound in store.bounds("7..10")} == {"search"}
    published = [(7, 20, False), (8, 26, False), (400, 2786, True)]
    for format in ("csv", "tsv", "json", "markdown", "bfile"):
        store.export(format, format, k="7..10,399,400")
        found = [(c.k, c.diameter, c.optimal) for c in read(Path(format).read_bytes())]
        assert found == published[: 2 if format == "bfile" else 3], format


def test_a_log_in_a_folder_is_skipped_with_its_sign(store, notes):
    write("in/log.csv", (INPUTS / "search-log.csv").read_text())
    done = store.import_from(write("in/ten.txt", lines(TEN)).parent)
    assert (done.claims, done.tuples, done.failures) == (0, 1, [])
    assert "log.csv: line 2: the value 'UNSAT'" in notes.text


@pytest.mark.parametrize(
    ("content", "optimal", "ignored"),
    [
        (INPUTS / "08-wrapped-rows.json", True, ["about"]),
        (INPUTS / "09-proved-mark-dropped.json", True, []),
        (INPUTS / "19-text-after-table.md", False, ["'Both were checked twice.'"]),
        ({"three": {"k": 3, "H": 6}, "four": {"k": 4, "H": 8}}, False, []),
        ({"k": 3, "d": 6, "after": {"k": 4, "d": 8}}, False, []),
        ({"k": {"0": 3, "1": 4}, "diameter": {"0": 6, "1": 8}}, False, []),
        ({"best": {"3": {"width": 6, "proved": True}, "4": {"width": 8, "proved": 1}}}, True, []),
        (',k,diameter,count\n0,3,6,"1,234,567"\n1,4,8,2', False, ["count"]),
        ("k,diameter,d2013,d2014\n3,6,6,6\n4,8,10,8", False, ["d2013", "d2014"]),
        ("```\nk,diameter\n3,6\n4,8\n```", False, []),
        ("# k diameter\n3 6\n4 8", False, []),
        ("   k  diameter\n0  3         6\n1  4         8", False, []),
    ],
    ids=short,
)
def test_other_shapes_of_a_table(content, optimal, ignored):
    assert read(content) == [Claim(3, 6, optimal=optimal), Claim(4, 8, optimal=optimal)]
    assert reading.read(content).ignored == ignored


def test_two_bare_columns_are_claims_only_by_a_name_or_a_comment():
    rows, claims = "1 0\n2 2\n3 6\n", [Claim(2, 2), Claim(3, 6)]
    assert read(rows, "in/b008407.txt") == read("# OEIS A008407\n" + rows) == claims
    assert read("# Not published, found with boundsdb: k = 3\n" + rows) == claims[:1]
    for name in ("t", "b008407/t"):
        with pytest.raises(InputError, match=r"no header.*`k diameter`"):
            read(rows, name)


@pytest.mark.parametrize(
    "name", ["sums-bfile.txt", "rho-bfile.txt", "greedy-bfile.txt", "21-widths-plus-one.txt"]
)
def test_there_is_no_advice_to_claim_another_function(name):
    with pytest.raises(InputError, match="no header") as refusal:
        read(INPUTS / name)
    assert "diameter" not in str(refusal.value)


def test_our_columns_are_known_in_any_order_and_among_others():
    content = (
        '"beat","k","diameter","published","by","tuple_by","source","lower_source"\n'
        '34,10,32,32,"\'\uff1d1+2;","0, 2, 6","t.csv","UNSAT"\n'
        '40,11,36,40,"A","A","",""\n'
        ',12,42,42,"","","t.csv",""\n'
    )
    assert read(content) == [Claim(10, 32, "\uff1d1+2;"), Claim(11, 40), Claim(12, 42)]
