import doctest
import re

import typer

import boundsdb
from boundsdb._cli.app import app
from tests.helpers import ROOT


def test_the_python_examples_run():
    result = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert result.attempted > 10 and not result.failed


def with_proving(page):
    """The commands and names for exhaustive searches have a page of their own."""
    pages = ROOT / "docs" / page, *(ROOT / "docs").glob("proving.md")
    return "\n".join(each.read_text() for each in pages)


def test_every_command_and_option_is_documented():
    manual = with_proving("commands.md")
    for name, command in typer.main.get_command(app).commands.items():
        assert f"## {name}" in manual and f"Example: boundsdb {name}" in command.help
        flags = [flag for option in command.params for flag in option.opts if flag[:2] == "--"]
        assert [flag for flag in flags if flag not in manual] == []


def test_every_public_name_is_documented():
    manual = with_proving("python.md")
    names = [*boundsdb.__all__, *(name for name in dir(boundsdb.Store) if name[0] != "_")]
    assert [name for name in names if f"`{name}" not in manual] == []
    assert all(hasattr(boundsdb, name) for name in boundsdb.__all__)


def test_links_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for link, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / link if link else page
            assert target.exists(), (page.name, link)
            assert not anchor or anchor in anchors(target), (page.name, link, anchor)


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
