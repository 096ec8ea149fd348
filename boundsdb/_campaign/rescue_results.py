"""Save results that did not reach the store, wherever there is room."""

import json
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path

from boundsdb._core.atomic_write import write_atomically
from boundsdb._core.errors import InputError, NotAdmissibleError, StoreError
from boundsdb._core.records import Certificate, Submission
from boundsdb._core.safe_text import shell_words
from boundsdb._reports.tuple_files import as_certificate
from boundsdb._store.database import Database
from boundsdb._verifier import verify
from boundsdb.solver.method_catalogue import LARGEST_BAND_K

_FOLDERS = Path, Path.home, tempfile.gettempdir


def rescue_store(database: Database, run: str) -> str:
    """A store that has gone can still be read while it is open. Say where its copy is."""
    for folder in _FOLDERS:
        with suppress(StoreError, OSError, RuntimeError):
            database.copy_to(path := Path(folder(), f"boundsdb-rescued-{run[:8]}.db"))
            named = shell_words(path)
            return f"All that it held is saved. Use `--db {named}`, or `boundsdb import {named}`"
    return "There was no room for a copy of it"


def rescue(unsaved: Sequence[Submission], run: str, note: Callable[[str], None]) -> str:
    """Say where they are. A large one is saved as its certificate, which `import` will verify."""
    listed, files = [], {}
    for each in unsaved:
        elements = each.elements
        if isinstance(elements, Certificate) and elements.k > LARGEST_BAND_K:
            text = b"".join(as_certificate(elements, by=each.by, date=each.date))
            files[f"-{elements.k}-{elements.diameter}"] = text
            continue
        try:
            offsets = verify(elements).offsets
        except NotAdmissibleError:
            continue
        assert offsets is not None
        said = {"by": each.by, "date": each.date} | ({"method": each.method} if each.method else {})
        listed.append({"k": len(offsets), **said, "tuple": offsets.tolist()})
    count = len(listed) + len(files)
    if not count:
        return "No result was lost"
    files |= {"": json.dumps(listed).encode()} if listed else {}
    in_hand = "The unstored tuple is" if count == 1 else f"The {count} unstored tuples are"
    for folder in _FOLDERS:
        try:
            paths = [Path(folder(), f"boundsdb-rescued-{run[:8]}{name}.json") for name in files]
            for path, text in zip(paths, files.values(), strict=True):
                write_atomically(path, text)
        except (InputError, OSError, RuntimeError):
            continue
        return f"{in_hand} saved. To verify and store: `boundsdb import {shell_words(*paths)}`"
    for text in files.values():
        note("".join(text.decode().splitlines()))
    return f"{in_hand} printed above: save each line of JSON to a file, and import it"
