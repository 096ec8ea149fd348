"""Start a run of `improve`, for a store or for `search`."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from boundsdb._campaign.improve import improve_loop
from boundsdb._campaign.improve.improve_options import make_options
from boundsdb._campaign.improve_summary import Summary
from boundsdb._core.errors import NotAdmissibleError, UsageError
from boundsdb._core.k_specs import KSpec
from boundsdb._core.locations import user_path
from boundsdb._core.records import Submission
from boundsdb._core.watcher import Watcher
from boundsdb._importing import own_tuple
from boundsdb._store.caller import Caller
from boundsdb._store.database import Database
from boundsdb._store.intake import add_one
from boundsdb._verifier import verify


def improve(
    open_database: Callable[[], Database],
    watcher: Watcher,
    k: KSpec | None,
    start: own_tuple.Elements | str | os.PathLike[str] | None,
    **given: Any,
) -> Summary:
    """All is checked before anything is written. A start is stored, so that its tasks replay."""
    if start is None:
        if k is None:
            raise UsageError("give k, or a start")
        options = make_options(k, **given)
        return improve_loop.improve(open_database(), options, watcher)
    if isinstance(start, str | os.PathLike):
        submission = own_tuple.from_file(user_path(start))
    else:
        submission = own_tuple.from_python(start)
    size = _size_of(submission)
    options = make_options(size if k is None else k, start_k=size, **given)
    database = open_database()
    arrival = add_one(database, submission, Caller(database, watcher, options.by, announces=True))
    summary = improve_loop.improve(database, replace(options, start=arrival.digest), watcher)
    return replace(summary, start_verdict=arrival.verdict)


def _size_of(submission: Submission) -> int:
    """Raises if it fails the verifier, before any store is made."""
    try:
        return verify(submission.elements, submission.k, submission.diameter).k
    except NotAdmissibleError as error:
        raise NotAdmissibleError(f"{submission.label}: {error}", error.prime) from None
