"""Programs that were written for release 0.3.0 keep working."""

import dataclasses
import inspect
import json
from operator import attrgetter

import typer

import boundsdb
from boundsdb._cli.app import app
from tests.helpers import ROOT

RELEASED = json.loads((ROOT / "tests/data/released-interface.json").read_text())


def parameters(function):
    """As the file has them: a star for one that is only a keyword, and any default."""
    return [
        "*" * (each.kind is each.KEYWORD_ONLY)
        + each.name
        + ("" if each.default is each.empty else f"={each.default!r}")
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def test_the_names_are_still_public():
    assert set(RELEASED["names"]) <= set(boundsdb.__all__)


def test_a_call_has_gained_only_optional_keywords():
    for name, released in RELEASED["calls"].items():
        now = parameters(attrgetter(name)(boundsdb))
        assert [each for each in now if each in released] == released, name
        assert all(each[0] == "*" and "=" in each for each in now if each not in released), name


def test_a_record_has_gained_fields_only_at_its_end():
    for name, released in RELEASED["records"].items():
        now = [field.name for field in dataclasses.fields(getattr(boundsdb, name))]
        assert now[: len(released)] == released, name


def test_the_commands_keep_their_flags():
    commands = typer.main.get_command(app).commands
    for name, released in RELEASED["flags"].items():
        assert set(released) <= {flag for each in commands[name].params for flag in each.opts}, name
