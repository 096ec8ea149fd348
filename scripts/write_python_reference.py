"""Write docs/reference/python.md from the docstrings of the public names."""

import inspect
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

import boundsdb

PAGE = Path(__file__).resolve().parents[1] / "docs" / "reference" / "python.md"

_OPENING = """\
# Python

<!-- Written by scripts/write_python_reference.py from the docstrings. Do not edit. -->

The names on this page are the public interface, and the command line is built on them. Every
submodule is private. `boundsdb.__version__` is the release number. The examples run as tests, in
the order of this page, after `import boundsdb`.

[Functions](#functions) · [Store](#store) · [Watcher](#watcher) · [Records](#records) ·
[Errors](#errors) · [Glossary](../glossary.md)
"""

_LEAST_COMMON = 3
"""A line that so many docstrings share is given once, at the top of the page."""


def sections(described: object) -> dict[str, str]:
    """The parts of a docstring, by their headings. The text before the first has none."""
    opening, *rest = re.split(r"^(\w+):\n", inspect.getdoc(described) or "", flags=re.MULTILINE)
    bodies = (inspect.cleandoc("\n" + body) for body in rest[1::2])
    return {"": opening.strip()} | dict(zip(rest[::2], bodies, strict=True))


def entries(section: str) -> dict[str, str]:
    """The lines `name: meaning` of a section, each of which may go on over indented lines."""
    pairs = (entry.split(": ", 1) for entry in re.split(r"\n(?! )", section) if entry)
    return {name: " ".join(meaning.split()) for name, meaning in pairs}


def public_methods(kind: type) -> dict[str, Callable[..., Any]]:
    members = vars(kind).items()
    return {name: each for name, each in members if name[0] != "_" and inspect.isfunction(each)}


def _items(meanings: Iterable[tuple[str, str]]) -> Iterator[str]:
    """Neighbours that have one meaning share a line."""
    for meaning, alike in groupby(meanings, key=itemgetter(1)):
        yield f"- {', '.join(f'`{name}`' for name, _ in alike)}: {meaning}".rstrip(": ")


@cache
def _common_lines() -> list[tuple[str, str]]:
    public = [getattr(boundsdb, name) for name in dir(boundsdb)]
    parts = map(sections, [*public, *public_methods(boundsdb.Store).values()])
    lists = (entries(each.get("Args") or each.get("Attributes", "")) for each in parts)
    counts = Counter(line for each in lists for line in each.items())
    return sorted(line for line, count in counts.items() if count >= _LEAST_COMMON)


def _paragraphs(described: object) -> Iterator[str]:
    for heading, body in sections(described).items():
        if heading == "Raises":
            yield from (f"**Raises** `{name}`: {when}" for name, when in entries(body).items())
        elif heading in ("Args", "Attributes"):
            told = entries(body)
            for name, _ in told.items() & _common_lines():
                told[name] = ""
            # A signature names the arguments, but only this list names the fields.
            lines = [each for each in told.items() if each[1] or heading == "Attributes"]
            yield from filter(None, ["\n".join(_items(lines))])
        elif heading == "Example":
            yield f"```pycon\n{body}\n\n```"
        else:
            yield f"**{heading}:** {body}" if heading else body


def _call(name: str, function: Callable[..., Any]) -> Iterator[str]:
    given = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in given if each.name != "self"]
    yield f"### {name}"
    yield f"`{name}{inspect.Signature(bare)}`"
    yield from _paragraphs(function)


def _parts() -> Iterator[str]:
    public = {name: getattr(boundsdb, name) for name in dir(boundsdb)}
    classes = {name: each for name, each in public.items() if inspect.isclass(each)}
    errors = {name: each for name, each in classes.items() if issubclass(each, Exception)}
    yield "An argument or a field that is not described means the same everywhere:"
    yield "\n".join(_items(_common_lines()))
    yield "## Functions"
    for name, function in public.items():
        if inspect.isfunction(function):
            yield from _call(name, function)
    for name in ("Store", "Watcher"):
        yield f"## {name}"
        yield from _paragraphs(kind := classes.pop(name))
        for method, function in public_methods(kind).items():
            yield from _call(f"{name}.{method}", function)
    yield "## Records"
    yield "A field with no value is None. `--json` prints the same fields."
    for name, record in classes.items():
        if name not in errors:
            yield f"### {name}"
            yield from _paragraphs(record)
    yield "## Errors"
    rows = (
        f"| `{n}` | `{e.__bases__[0].__name__}` | {sections(e)['']} |" for n, e in errors.items()
    )
    yield "\n".join(("| Error | Is a | Meaning |", "|---|---|---|", *rows))


def page() -> str:
    return _OPENING + "\n" + "\n\n".join(_parts()) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8", newline="\n")
