"""The data that ships with the package, and the format of its tuples. See docs/formats.md."""

import hashlib
import json
import lzma
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from boundsdb._ground.errors import InputError
from boundsdb._ground.records import Source, Submission, Task
from boundsdb._sources.documents import Document, read_document

DATA = Path(__file__).parents[1] / "_data"
TUPLES = DATA / "tuples.jsonl.xz"

SNAPSHOT_DATE = "2026-11-27"
"""The day on which the bundled published figures were current."""

_COPIED = ("k", "diameter", "by", "date")


def published_tables() -> Iterator[Document]:
    for name in ("published.csv", "published-beyond-5000.csv"):
        document = read_document(f"bundled {name}", (DATA / name).read_bytes())
        yield replace(document, source=replace(document.source, as_of=SNAPSHOT_DATE))


def snapshot_date_of(source: Source) -> str | None:
    """A user's copy of the bundled table has its date."""
    digest = hashlib.sha256((DATA / "published.csv").read_bytes()).hexdigest()
    return SNAPSHOT_DATE if source.sha256 == digest else None


def pack(submissions: Iterable[Submission]) -> bytes:
    """Neighbouring k share most of their gaps, so in order of k the text shrinks a hundredfold."""
    tasks: dict[str, int] = {}
    lines = []
    for submission in submissions:
        assert submission.task is not None
        task = json.dumps(vars(submission.task), sort_keys=True, separators=(",", ":"))
        row = {name: getattr(submission, name) for name in _COPIED}
        row["task"] = tasks.setdefault(task, len(tasks))
        row["parents"] = [submission.task.parents.index(parent) for parent in submission.parents]
        row["gaps"] = np.diff(submission.elements).tolist()
        lines.append(json.dumps(row, separators=(",", ":")))
    header = json.dumps({"format": 1, "tasks": len(tasks), "tuples": len(lines)})
    return lzma.compress("\n".join([header, *tasks, *lines, ""]).encode())


def unpack(packed: bytes) -> tuple[int, Iterator[Submission]]:
    """How many tuples there are, and each of them."""
    source = Source(f"bundled {TUPLES.name}", hashlib.sha256(packed).hexdigest())
    try:
        first, *lines = lzma.decompress(packed).splitlines()
    except lzma.LZMAError as error:
        raise InputError(
            f"the bundled tuples are damaged ({error}): install boundsdb again"
        ) from None
    header = json.loads(first)
    tasks = [Task.from_json(json.loads(line)) for line in lines[: header["tasks"]]]

    def submission(line: bytes) -> Submission:
        row = json.loads(line)
        task = tasks[row["task"]]
        return Submission(
            f"the bundled tuple for k = {row['k']}",
            np.cumsum([0, *row["gaps"]], dtype=np.int64),
            **{name: row[name] for name in _COPIED},
            origin="bundled",
            source=source,
            task=task,
            parents=tuple(task.parents[index] for index in row["parents"]),
        )

    return header["tuples"], map(submission, lines[header["tasks"] :])
