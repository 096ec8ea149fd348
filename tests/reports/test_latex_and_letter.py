"""The table for a paper, and the letter of a submission."""

import json
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

import boundsdb
from boundsdb._core.locations import SITE
from boundsdb._reports.latex_text import as_latex_text
from tests.helpers import NASTY, ROOT, SHOWN, TEN, claim_wide_bounds, lines, primes_past, write
from tests.mirror import index_page

PAPER = r"""\documentclass[%dpt]{%s}\usepackage{booktabs}
\begin{document}See Table~\ref{%s}.\input{table}The end.\end{document}"""


def rows_of(latex):
    """The figures of each row, which may have another beside it."""
    width = 5 if "previous &" in latex else 4
    body = (line for line in latex.splitlines() if line[:1].isdigit())
    cells = [cell.split()[0] for line in body for cell in line.split("&")]
    figures = [None if cell == "--" else int(cell) for cell in cells]
    return sorted(tuple(figures[i : i + width]) for i in range(0, len(figures), width))


def entry_in(latex):
    return re.search(r"^@misc.*?^\}$", latex, re.M | re.S)[0]


def letter_of(store, **choice):
    store.export(output="records.zip", **choice)
    with zipfile.ZipFile("records.zip") as archive:
        return archive.read("README.txt").decode()


def test_the_table_has_each_new_bound_and_cites_its_source(bundled):
    latex = bundled.export("latex", k="4000..10000", new=True)
    bounds = bundled.bounds("4000..10000", new=True)
    assert rows_of(latex) == [(b.k, b.published, b.verified, b.improvement) for b in bounds]
    labels = re.findall(r"\\label\{(.*?)\}", latex)
    assert len(set(labels)) == latex.count(r"\toprule") > 1
    first, *_, last = re.findall(r"\\caption.*", latex)
    assert all(each in first for each in ("math.mit.edu", "2026-11-27", boundsdb.__version__))
    mark = re.search(r"5511 & 52116 (\(\w\))", latex)[1]
    assert f"{mark}~Polymath8b" in last


def test_a_record_with_no_published_figure(record):
    store, bound = record
    k, diameter, beat = bound.k, bound.diameter, bound.beat
    latex = store.export("latex", mine=True)
    assert rows_of(latex) == [(k, None, beat, diameter, beat - diameter)]
    assert "A. Finder" in latex and "math.mit.edu" not in latex
    readme = letter_of(store, mine=True)
    assert f"H({k}) <= {diameter}\n" in readme and "maintainer" not in readme


def test_each_named_k_has_a_row_whether_it_is_new_or_not(bundled):
    latex = bundled.export("latex", k="50,8000,35265")
    implied, new = bundled.answer(8000).diameter, bundled.answer(35265).diameter
    assert rows_of(latex) == [
        (50, 246, 246, None),
        (8000, implied, None, None),
        (35265, new, 396504, 396504 - new),
    ]
    assert "{tab:bounds}" in latex and "Stadlmann" in latex and "dag" not in latex
    latex = bundled.export("latex", k="7777,61234")
    assert all(f"\n{b.k} & {b.diameter} \\\\\n" in latex for b in bundled.bounds("7777,61234"))
    assert "published" not in latex.split(r"\begin{table")[1]


def test_a_bound_with_no_tuple_is_not_called_verified(published):
    latex = published.export("latex", k=1000)
    assert r"1000 & 7802\rlap{$^\dagger$} & 7802" in latex
    assert "rests on a published diameter" in latex and "verified" not in latex


def test_the_columns_can_be_chosen(filled):
    latex = filled.export("latex", k=10, columns="k,lower,diameter,tuple_by")
    assert "$k$ & lower bound & upper bound & tuple by" in latex
    assert f"10 & 26 & 32 & {{{as_latex_text(NASTY)}}}" in latex


def test_only_the_users_finders_sign_the_letter(bundled):
    letter = letter_of(bundled, k=4254)
    assert all(each in letter for each in ("39014", "39198", SITE, "2026-11-27"))
    assert "regards,\n\n" in letter


def test_there_is_a_letter_only_for_what_beats_the_table(bundled, filled):
    assert "maintainer" not in letter_of(filled)  # It beats a file.
    assert "maintainer" not in letter_of(bundled, k="50,8000,35265")  # The last beats a paper.
    letter, contents = letter_of(bundled, k="50,4254,35265").split("-" * 20)
    assert re.findall(r"k = (\d+)", letter) == ["4254"]
    assert re.findall(r"H\((\d+)\)", contents) == ["50", "4254", "35265"]


def test_a_row_of_the_table_is_cited_as_the_table_at_any_k(store, mirror):
    mirror.pages["/"] = index_page([(5001, 99000, "2027-01-01", "Ada", "")])
    store.import_from(mirror.url, tuples=False)
    store.add(primes_past(5001))
    letter = letter_of(store)
    assert "Against your table" in letter and "Ada" not in letter + store.export("latex")


def test_the_letter_compares_with_the_table_and_keeps_names_as_text(store, mirror):
    mirror.pages["/"] = index_page([(10, 36, "2013-06-27", "A", "")])
    store.import_from(mirror.url, tuples=False)
    store.import_from(write("t.csv", "k,diameter\n10,34"))
    store.add(TEN, by=NASTY)
    letter = letter_of(store)
    assert "k = 10: diameter 32 in place of 36" in letter and SHOWN in " ".join(letter.split())
    assert str(Path.cwd()) not in letter and "\x1b" not in letter


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("Erdős, Pen\u0303a", r"Erd\H{o}s, Pe\~{n}a"),
        ("Łoś", r"{\L}o\'{s}"),
        ("5%", r"5\texttt{\symbol{37}}"),
        ("张", r"\hspace{0pt}[U+5F20]"),
    ],
)
def test_text_is_escaped(text, latex):
    assert as_latex_text(text) == latex


def test_the_citation_is_of_this_release(filled):
    citation, entry = (ROOT / "CITATION.cff").read_text(), entry_in(filled.export("latex"))
    assert f"\nversion: {boundsdb.__version__}\n" in citation
    assert f"version {boundsdb.__version__}" in entry
    assert re.search(r"- name: (.*)", citation)[1] in entry


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("bibtex"), reason="bibtex is not on the PATH")
def test_bibtex_reads_the_entry(filled):
    write("paper.bib", entry_in(filled.export("latex")))
    write("paper.aux", "\\citation{boundsdb}\n\\bibstyle{plain}\n\\bibdata{paper}\n")
    assert "Warning" not in subprocess.check_output(["bibtex", "paper"], text=True)
    assert f"version {boundsdb.__version__}" in Path("paper.bbl").read_text()


def many_files(store):
    """They make long and awkward captions."""
    ks = range(20, 170)
    claim_wide_bounds(store, ks)
    for k in ks[:12]:
        store.import_from(write(f"{'W_' * 40}{k}#&é.csv", f"k,diameter\n{k},{19 * k}"))
    store.import_from(write("t.json", json.dumps(list(map(primes_past, ks[1:])))), by=NASTY)
    store.import_from(write("t.txt", lines(primes_past(ks[0]))), by="Çő ßąệ 张益唐 ~^{")


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")
@pytest.mark.parametrize(
    "case", ["4250..4254", None, "5001..4000000000", "named", "columns", "many files", "mine"]
)
def test_it_compiles_with_no_overfull_box(bundled, store, request, case):
    if case == "many files":
        many_files(store)
        store.export(output="table.tex")
    elif case == "mine":
        request.getfixturevalue("record")
        store.export(output="table.tex", mine=True)
    elif case == "named":
        published = request.getfixturevalue("published")
        published.export(output="table.tex", k="4900..5100,35265,3340375663")
    elif case == "columns":
        bundled.export(output="table.tex", k="390..500", columns="by,k,lower,diameter,optimal")
    else:
        bundled.export(output="table.tex", k=case, new=True)
    labels = {"mine": "tab:records", "named": "tab:bounds", "columns": "tab:bounds"}
    label, names = labels.get(case, "tab:new-bounds"), ["table.tex"]
    for kind in ("article", "amsart"):
        names += [write(f"{kind}{pt}.tex", PAPER % (pt, kind, label)) for pt in (10, 11, 12)]
    for name in names:
        line = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", name]
        log = subprocess.check_output(line, encoding="latin-1")
        assert re.findall(r"Overfull.*|Float too large.*", log) == [], name
        assert rf"\newlabel{{{label}}}" in Path(name).with_suffix(".aux").read_text()
