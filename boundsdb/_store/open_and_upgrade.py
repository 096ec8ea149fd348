"""Open a store: recognise the file, and create or upgrade it through the Alembic revisions."""

from collections.abc import Callable
from contextlib import closing, suppress
from itertools import count
from pathlib import Path

from sqlalchemy import Connection

from boundsdb import migrations
from boundsdb._core.errors import StoreError
from boundsdb._store.database import Database, Note, damaged, not_a_store
from boundsdb._store.schema import APPLICATION_ID
from boundsdb._store.unfinished_loads import Load, begin_if_empty, unfinished

MIGRATIONS = Path(migrations.__file__).parent


Finish = Callable[[Database], None]
"""Is given a store that has an unfinished load."""


def open_to_write(
    path: Path | None,
    note: Note | None = None,
    finish: Finish | None = None,
    first_load: Load | None = None,
) -> Database:
    """Open the store at `path`, or a new one. With no path it lives in memory.

    A new store is committed together with the note of its `first_load`.
    """
    _refuse_odd_files(path)
    if path and not path.exists():
        with suppress(OSError):  # SQLite then says what is wrong. It would ignore a umask of 002.
            path.touch()
    database = Database(path, "rwc", note)
    try:
        with database.reading() as connection:
            revision = _revision(connection, path)
            fault = connection.exec_driver_sql("PRAGMA quick_check(1)").scalar_one()
        if fault != "ok":
            raise StoreError(damaged(path, " ".join(fault.split())))
        if revision != _revisions()[-1]:
            backup = _back_up(database, f"{path}.{revision}.backup") if revision else None
            _upgrade(database, first_load, is_old=revision is not None)
            if backup and note:
                note(
                    f"Upgraded {path} to this release's format. The old store is kept as {backup}, "
                    "with any password that it held. Delete that once you no longer need it."
                )
        _erase_what_was_deleted(database)
        if finish and unfinished(database):
            finish(database)
    except BaseException:
        database.close()
        raise
    return database


def open_to_read(path: Path, note: Note | None = None, finish: Finish | None = None) -> Database:
    """Open a store that exists. An older one is upgraded in memory.

    It is never changed, but to `finish` a load. If it cannot be, that too is done in memory.
    """
    _refuse_odd_files(path)
    if not path.exists():
        raise StoreError(f"there is no store at {path}: `boundsdb import` makes one")
    # Not SQLite's read-only mode: that cannot roll back what a killed writer left half done.
    database = Database(path, "rw", note)
    try:
        with database.reading() as connection:
            revision = _revision(connection, path)
        is_ready = revision == _revisions()[-1]
        if is_ready and finish and unfinished(database):
            try:
                finish(database)
            except StoreError:
                is_ready = False
        if not is_ready:
            with closing(database) as old:
                database = old.in_memory()
            _upgrade(database)
            if finish and unfinished(database):
                finish(database)
        database.raw.execute("PRAGMA query_only = ON")
    except BaseException:
        database.close()
        raise
    return database


def is_blank(path: Path) -> bool:
    """Whether the file is only what a stop leaves before a store's first commit."""
    if path.is_file() and path.with_name(f"{path.name}-journal").exists():
        with suppress(StoreError), closing(Database(path)) as database, database.reading():
            pass  # That rolls back a half-done write.
    return path.is_file() and not path.stat().st_size


def _refuse_odd_files(path: Path | None) -> None:
    """SQLite would take a file of one byte for an empty database, and would wait on a pipe."""
    if path is not None and path.exists() and (not path.is_file() or path.stat().st_size == 1):
        raise StoreError(not_a_store(path))


def _revisions() -> list[str]:
    """Read from the file names, since importing Alembic would slow every command."""
    return sorted(file.name[:4] for file in (MIGRATIONS / "versions").glob("[0-9]*.py"))


def _revision(connection: Connection, path: Path | None) -> str | None:
    """The store's revision, or None if the file is still empty."""
    application = connection.exec_driver_sql("PRAGMA application_id").scalar_one()
    if not application and not connection.exec_driver_sql("SELECT 1 FROM sqlite_master").first():
        return None
    if application != APPLICATION_ID:
        raise StoreError(not_a_store(path))
    revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
    if revision is None:
        raise StoreError(f"{path} names no format, so it cannot be opened. It was left untouched")
    if revision not in _revisions():
        raise StoreError(
            f"{path} was written by a newer boundsdb (format {revision}). "
            "It was left untouched: upgrade boundsdb to open it"
        )
    return str(revision)


def _back_up(database: Database, name: str) -> Path:
    """Under that name, or with a number after it if a file has it."""
    for number in count(1):
        backup = Path(name if number == 1 else f"{name}.{number}")
        try:
            with suppress(FileExistsError):
                database.copy_to(backup)
                break
        except (OSError, StoreError) as error:
            raise StoreError(
                f"cannot write the backup {backup} ({error}), so the store was not upgraded. "
                "It was left untouched: make room for that file"
            ) from None
    return backup


def _upgrade(database: Database, first_load: Load | None = None, is_old: bool = False) -> None:
    """Alembic reads the revision under the lock, so a process that comes second does nothing."""
    from alembic import command
    from alembic.config import Config

    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    with database.writing() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "head")
        if first_load:
            begin_if_empty(connection, first_load)
        if is_old:
            connection.exec_driver_sql("PRAGMA user_version = 1")


def _erase_what_was_deleted(database: Database) -> None:
    """SQLite leaves old text, such as a password, in its file's free space.

    The mark that this is due is committed with the upgrade, so that no stop can lose it.
    """
    with database.reading() as connection:
        is_due = connection.exec_driver_sql("PRAGMA user_version").scalar_one()
    if is_due:
        database.vacuum()
        with database.writing() as connection:
            connection.exec_driver_sql("PRAGMA user_version = 0")
