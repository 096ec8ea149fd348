"""Write docs/reference/python.md from the docstrings of the public names."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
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
Where an argument `k` is not described, it is the size of the tuple.

[Functions](#functions) · [Store](#store) · [Watcher](#watcher) · [Records](#records) ·
[Errors](#errors) · [Glossary](../glossary.md)
"""

_SAID_ONCE = ("Args", "k", "The size of the tuple.")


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
        yield f"- {', '.join(f'`{name}`' for name, _ in alike)}: {meaning}"


def _paragraphs(described: object) -> Iterator[str]:
    for heading, body in sections(described).items():
        if heading == "Raises":
            yield from (f"**Raises** `{name}`: {when}" for name, when in entries(body).items())
        elif heading in ("Args", "Attributes"):
            told = (each for each in entries(body).items() if (heading, *each) != _SAID_ONCE)
            yield from filter(None, ["\n".join(_items(told))])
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
