import csv
import doctest
import re
import shlex
from pathlib import Path

import pytest

import boundsdb
from boundsdb._cli.app import COMMANDS, command_named
from tests.helpers import ROOT, run, slow
from tests.mirror import index_page

PAGES = [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
QUICKER = {
    "import\n": "import --k 2..100,2500..2510,3427,10090\n",
    "--k 2500..5000": "--k 2500..2510 --iterations 20",
    "--time 20s": "--iterations 100 --seed 1",
}


@pytest.mark.parametrize("changes", [QUICKER, slow({})], ids=["quicker", "as written"])
def test_the_tutorial(changes, mirror):
    mirror.pages["/"] = index_page([(50, 246, "2013-06-27", "Engelsma", "optimal")])
    tutorial = (ROOT / "docs/tutorial.md").read_text("utf-8")
    session = "".join(re.findall(r"```console\n(.*?)```", tutorial, re.S))
    first_screen = (ROOT / "README.md").read_text("utf-8").split("\n## ")[0]
    for line in re.findall(r"^    (boundsdb .*?) *(?:#.*)?$", first_screen, re.M):
        assert f"$ {line}" in session
    for old, new in changes.items():
        assert old in session
        session = session.replace(old, new)
    for step in session.split("$ boundsdb ")[1:]:
        line, shown = step.split("\n", 1)
        printed = run(*shlex.split(line)).stdout
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), printed
    assert "\n3427,30810," in Path("new-bounds.csv").read_text()
    rows = [*csv.DictReader(Path("mine.csv").read_text().splitlines())]
    assert {row["by"] for row in rows if row["k"] == "10000"} == {"Your Name"}


def test_the_page_on_your_own_heuristic():
    page, names = (ROOT / "docs/tasks/your-own-heuristic.md").read_text("utf-8"), {}
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.S)), names)
    rows = names["rows"]
    assert [(row.method, row.runs, row.failures) for row in rows] == 2 * [
        ("greedy", 5, 0),
        ("shifted-greedy", 1, 0),
        ("rals", 5, 0),
    ]
    assert rows[5].mean < rows[3].best < rows[3].mean and len(names["runs"]) == 22
    k, diameter = boundsdb.check(names["polished"])
    assert k == names["k"] and diameter < names["verdict"].diameter
    assert Path("best.txt").read_text().split() == [*map(str, names["polished"])]


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_and_option_is_documented(name):
    manual, command = (ROOT / "docs/reference/commands.md").read_text("utf-8"), command_named(name)
    assert f"## {name}" in manual and f"Example: boundsdb {name}" in command.help
    flags = [flag for option in command.params for flag in option.opts if flag[:2] == "--"]
    assert [flag for flag in flags if flag not in manual] == []


@pytest.mark.parametrize("name", ["", *COMMANDS])
def test_help_fits_80_columns_and_cuts_nothing_short(name):
    lines = run(*name.split(), "--help", env={"COLUMNS": "80"}).stdout.splitlines()
    assert max(map(len, lines)) <= 80
    assert [line for line in lines[1:] if re.search(r"(\w-|\w\.\.\.)$", line)] == []


def test_links_lead_somewhere():
    for page in PAGES:
        for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / link if link else page
            assert target.exists(), (page.name, link)
            assert not anchor or anchor in anchors(target), (page.name, link, anchor)


def test_the_files_that_the_manual_and_the_code_name_exist():
    folders = ("boundsdb", "solver", "migrations", "scripts", "benchmarks", "tests")
    sources = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    for page in PAGES:
        for name in re.findall(r"`([\w/]+\.py)`", page.read_text("utf-8")):
            assert "NNNN" in name or any(path.match(name) for path in sources), (page.name, name)
    for source in sources:
        for name in re.findall(r"docs/[\w/-]+\.md", source.read_text("utf-8")):
            assert (ROOT / name).exists(), (source, name)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
