"""Note a load of bundled data before it starts, so that the next command can finish it."""

from typing import Literal, NamedTuple

from sqlalchemy import Connection, delete, exists, insert, select

from boundsdb._store.database import Database
from boundsdb._store.schema import claims, columns, runs, shares, tuples, unfinished_loads


class Load(NamedTuple):
    """A store's first, with the options of `import --bundled`, or what its upgrade adds."""

    kind: Literal["first", "upgrade"] = "first"
    k: str | None = None
    tuples: bool = True


def begin_if_empty(connection: Connection, load: Load) -> None:
    tables = claims, tuples, runs, shares, unfinished_loads
    if not any(connection.scalar(select(exists().select_from(table))) for table in tables):
        connection.execute(insert(unfinished_loads), load._asdict())


def unfinished(database: Database) -> list[Load]:
    query = select(*columns(unfinished_loads, *Load._fields))
    with database.reading() as connection:
        return list(map(Load._make, connection.execute(query)))


def end(database: Database, load: Load) -> None:
    if load in unfinished(database):
        with database.writing() as connection:
            connection.execute(delete(unfinished_loads).filter_by(**load._asdict()))
