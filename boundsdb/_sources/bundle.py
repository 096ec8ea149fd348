"""The data that ships with the package, and the format of its tuples. See docs/store.md."""

import hashlib
import json
import lzma
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from boundsdb._ground.errors import InputError
from boundsdb._ground.limits import (
    MAX_BUNDLE_NUMBERS,
    MAX_DIGITS,
    MAX_JSON_BRACKETS,
    MAX_K,
    MAX_LISTED,
    MAX_ROWS,
)
from boundsdb._ground.records import Certificate, Classes, Origin, Source, Submission, Task
from boundsdb._ground.text import storable
from boundsdb._sources.basics.text import check_count, check_counts
from boundsdb._sources.documents import Document, read_document

DATA = Path(__file__).parents[1] / "_data"
TUPLES = DATA / "tuples.jsonl.xz"

SNAPSHOT_DATE = "2026-11-27"
"""The day on which the bundled published figures were current."""

_FORMAT, _FORMAT_WITH_SHORT = 2, 3
_HEADER = re.compile(rb'\{"format": (\d{1,9}), "tasks": (\d{1,9}), "tuples": (\d{1,9})\}\r?\n')
_ROW_START = re.compile(rb'\{"k":(\d{1,18}),"diameter":(\d{1,19}),')
_COPIED = ("k", "diameter", "by", "date")


_read_table = lru_cache(4)(read_document)
"""Every import compares with the published figures, and a notebook may make many imports."""


def published_tables(ks: Container[int] | None = None) -> Iterator[Document]:
    """With only the rows for these k, which is much quicker when they are few."""
    for name in ("published.csv", "published-beyond-5000.csv"):
        content = (DATA / name).read_bytes()
        source = Source(f"bundled {name}", hashlib.sha256(content).hexdigest(), SNAPSHOT_DATE)
        header, *rows = content.splitlines(keepends=True)
        rows = [row for row in rows if ks is None or int(row.partition(b",")[0]) in ks]
        if rows:
            yield replace(_read_table(source.location, b"".join([header, *rows])), source=source)
        else:
            yield Document(source, "a table")


def snapshot_date_of(source: Source) -> str | None:
    """A user's copy of the bundled table has its date."""
    digest = hashlib.sha256((DATA / "published.csv").read_bytes()).hexdigest()
    return SNAPSHOT_DATE if source.sha256 == digest else None


def pack(submissions: Iterable[Submission]) -> bytes:
    """Each is a certificate, or offsets with one for a witness. Give them in order of k."""
    tasks: dict[str, int] = {}
    lines, version, preset = [], _FORMAT, lzma.PRESET_DEFAULT
    for submission in submissions:
        row = {name: getattr(submission, name) for name in _COPIED}
        if task := submission.task:
            row["task"] = tasks.setdefault(_compact(dict(sorted(vars(task).items()))), len(tasks))
            row["parents"] = [task.parents.index(parent) for parent in submission.parents]
        sieve = submission.witness
        if isinstance(submission.elements, Certificate):
            sieve = submission.elements
        else:
            row["gaps"] = np.diff(submission.elements).tolist()
        assert isinstance(sieve, Certificate)
        # A shift of the tuple leaves 2r + b alone, so neighbouring k share most of their text.
        primes, residues = sieve.classes.T
        row["centres"] = sieve.centres
        if sieve.up_to is not None:
            row["up_to"], version = sieve.up_to, _FORMAT_WITH_SHORT
        row["steps"] = np.diff(primes, prepend=0).tolist()
        row["values"] = ((2 * residues + _centre_of(primes, sieve.centres)) % primes).tolist()
        lines.append(_compact(row))
        if sieve.k > MAX_LISTED:  # Its rows are many, and a long search finds no repeats in them.
            preset = 1
    header = json.dumps({"format": version, "tasks": len(tasks), "tuples": len(lines)})
    return lzma.compress("\n".join([header, *tasks, *lines, ""]).encode(), preset=preset)


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _centre_of(primes: Classes, centres: tuple[int, int]) -> Classes:
    """Each prime's b, modulo that prime."""
    kind = np.int64 if max(map(abs, centres)) < 2**62 else object
    return np.asarray(np.array(centres, dtype=kind)[primes % 4 // 2] % primes, np.int64)


class Bundle:
    """The lines of a bundle. Each is parsed only when it is wanted."""

    def __init__(self, content: bytes, source: Source, origin: Origin) -> None:
        header = _HEADER.match(content)
        if not header:
            raise InputError("it does not start as a bundle does")
        version, tasks, count = map(int, header.groups())
        if version > _FORMAT_WITH_SHORT:
            raise InputError(f"this bundle has the format {version}: upgrade boundsdb to read it")
        lines = content[header.end() :].splitlines()
        self._source, self._origin = source, origin
        self._task_lines, self._rows = lines[:tasks], lines[tasks:]
        self._tasks: dict[int, Task] = {}
        starts = [start for row in self._rows if (start := _ROW_START.match(row))]
        if not len(starts) == len(self._rows) == count:
            raise InputError(f"the bundle should hold {count} tuples, a line each, and does not")
        self.sizes = [(int(start[1]), int(start[2])) for start in starts]
        """Each row's k and diameter, as stated."""

    def submissions(self, ks: Container[int] | None = None) -> Iterator[Submission]:
        for (k, _), line in zip(self.sizes, self._rows, strict=True):
            if ks is None or k in ks:
                try:
                    submission = self._submission(json.loads(line))
                except (ValueError, TypeError, LookupError, OverflowError, RecursionError) as error:
                    raise InputError(f"the bundle's row for k = {k} is faulty: {error}") from None
                yield submission

    def _submission(self, row: dict[str, Any]) -> Submission:
        k, task = _typed(row["k"], int), self._task(row["task"]) if "task" in row else None
        diameter = _typed(row["diameter"], int)
        sieve = _sieve(k, diameter, row) if "centres" in row else None
        offsets = _integers([0, *row["gaps"]]).cumsum() if "gaps" in row or not sieve else None
        ours = self._origin == "bundled"
        return Submission(
            f"the bundled tuple for k = {k}" if ours else f"{self._source.location}, k = {k}",
            sieve if sieve and offsets is None else np.asarray(offsets),
            k,
            diameter,
            by=None if row["by"] is None else storable(_typed(row["by"], str)),
            date=None if row["date"] is None else date.fromisoformat(row["date"]).isoformat(),
            origin=self._origin,
            source=self._source,
            task=task,
            parents=tuple(task.parents[index] for index in row["parents"]) if task else (),
            witness=None if offsets is None else sieve,
        )

    def _task(self, number: int) -> Task:
        if number not in self._tasks:
            task = Task.from_json(json.loads(self._task_lines[number]))
            texts = (task.method, task.version, *task.parents, *_typed(task.parameters, dict))
            counts = (task.seed, task.budget, task.solver_version)
            targets = (n for target in task.targets for n in target if n is not None)
            if not (
                all(_typed(text, str).isprintable() for text in texts)
                and all(0 <= _typed(n, int) < 2**63 for n in (*counts, *targets))
            ):
                raise ValueError("its task is not one that a run records")
            self._tasks[number] = task
        return self._tasks[number]


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"a value is {type(value).__name__} where {kind.__name__} is due")
    return value


def _integers(values: Sequence[Any]) -> Classes:
    array = np.array(values)
    if array.ndim != 1 or (array.size and array.dtype.kind != "i"):
        raise TypeError("a list holds something other than integers")
    return array.astype(np.int64)


def _sieve(k: int, diameter: int, row: dict[str, Any]) -> Certificate:
    one, three = (_typed(centre, int) for centre in row["centres"])
    steps, values = _integers(row["steps"]), _integers(row["values"])
    if len(steps) != len(values) or not ((steps > 0) & (steps <= MAX_K)).all():
        raise ValueError("its steps do not lead to a prime for each value")
    primes = steps.cumsum()
    twice = (values - _centre_of(primes, (one, three))) % primes
    classes = np.column_stack([primes, (twice + primes * (twice & 1)) // 2])
    up_to = _typed(row["up_to"], int) if "up_to" in row else None
    return Certificate(k, diameter, (one, three), classes, up_to)


def is_bundle(content: bytes) -> bool:
    """Whether a file, once decompressed, starts as `pack` starts it."""
    return bool(_HEADER.match(content))


def read_bundle(content: bytes, source: Source) -> list[Submission]:
    """The tuples of a bundle that a user gives, decompressed. Each line is held as JSON is."""
    check_count("lines", max(map(content.count, b"\n\r")), MAX_ROWS)
    check_count("brackets", content.count(b"[") + content.count(b"{"), MAX_JSON_BRACKETS)
    check_count("numbers", content.count(b","), MAX_BUNDLE_NUMBERS)
    for line in content.splitlines():
        if len(line) > MAX_DIGITS:
            check_counts(line, json=True)
    return list(Bundle(content, source, "imported").submissions())


@lru_cache(1)
def shipped(packed: bytes) -> Bundle:
    source = Source(f"bundled {TUPLES.name}", hashlib.sha256(packed).hexdigest())
    try:
        return Bundle(lzma.decompress(packed), source, "bundled")
    except (lzma.LZMAError, InputError) as error:
        raise InputError(
            f"the bundled tuples are damaged ({error}): install boundsdb again"
        ) from None
