"""The tables, for building queries. Their keys and constraints are in `migrations/`."""

from typing import Any

from sqlalchemy import JSON, Boolean, Column, Float, Integer, LargeBinary, MetaData, Table, Text

APPLICATION_ID = 1651401842

metadata = MetaData()


def _table(name: str, /, **kinds: Any) -> Table:
    rest = (Column(column, kind) for column, kind in kinds.items())
    return Table(name, metadata, Column("id", Integer, primary_key=True), *rest)


def columns(table: Table, *names: str) -> list[Column[Any]]:
    return [table.c[name] for name in names]


sources = _table("sources", location=Text, sha256=Text, as_of=Text, imported=Text)

claims, repeats = (
    _table(
        name,
        source_id=Integer,
        k=Integer,
        diameter=Integer,
        finder=Text,
        date=Text,
        comment=Text,
        optimal=Boolean,
        login=Text,
        via=JSON(none_as_null=True),  # The numbers of the stores that it was merged through.
    )
    for name in ("claims", "repeats")
)

failed_claims = _table(
    "failed_claims", location=Text, k=Integer, diameter=Integer, recorded=Text, fault=Text
)
retractions = _table("retractions", key=Text, source_id=Integer, recorded=Text)

reinstatements = _table("reinstatements", recorded=Text)  # Its id is that of the retraction.

runs = _table(
    "runs",
    key=Text,
    status=Text,
    started=Text,
    last_seen=Text,
    host=Text,
    pid=Integer,
    finder=Text,
    method=Text,
    k=Text,
    seed=Integer,
    parameters=JSON,
    version=Text,
    login=Text,
)

tasks = _table(
    "tasks",
    key=Text,
    run_id=Integer,
    method=Text,
    seed=Integer,
    budget=Integer,
    version=Text,
    solver_version=Integer,
    parameters=JSON,
    targets=JSON,
    parents=JSON,
)

tuples = _table("tuples", digest=Text, k=Integer, diameter=Integer, gaps=LargeBinary)

# In these five, the id is that of the tuple.
certificates = _table("certificates", centres=JSON, classes=LargeBinary, up_to=Integer)
positions = _table("positions", steps=LargeBinary)
deferrals = _table("deferrals", version=Text, recorded=Text)
verifications = _table("verifications", recorded=Text)
rejections = _table("rejections", recorded=Text, fault=Text)

findings = _table(
    "findings",
    tuple_id=Integer,
    origin=Text,
    source_id=Integer,
    task_id=Integer,
    recorded=Text,
    finder=Text,
    date=Text,
    comment=Text,
    beat=Integer,
    first=Text,
    mirrored=Boolean,
    parents=JSON,
    method=Text,  # That of a tuple with no task.
    login=Text,
    key=Text,
    merge_id=Integer,
    signed=Boolean,
)

_QUESTION = dict.fromkeys(("k", "diameter", "up_to", "units", "search_version"), Integer)

shares = _table(
    "shares",
    **_QUESTION,
    ends=JSON,
    origin=Text,
    source_id=Integer,
    via=JSON,
    run=Text,
    finder=Text,
    version=Text,
    started=Text,
    ended=Text,
    seconds=Float,
    done=Text,
    nodes=Text,  # JSON, which `Counts` passes through unread.
    machine=Text,
    login=Text,
)

open_repeats = _table("open_repeats")  # Its id is that of the share.

checkpoints = _table(
    "checkpoints",
    **_QUESTION,
    ends=JSON,
    unit=Integer,
    cursor=Integer,
    nodes=Integer,
    seconds=Float,
    checksum=Text,
)

unfinished_loads = _table("unfinished_loads", kind=Text, k=Text, tuples=Boolean)
