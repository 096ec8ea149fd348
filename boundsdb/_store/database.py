"""A connection to one store: its transactions, its locks, and SQLite's errors in plain words.

The store uses SQLite's rollback journal. WAL needs memory that is shared between processes, which
NFS and Lustre cannot give. Readers and writers therefore take turns, so every transaction is short.
"""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from sqlalchemy import Connection, StaticPool, create_engine
from sqlalchemy.exc import DBAPIError

from boundsdb._ground.errors import StoreError

PATIENCE = 600.0
"""Seconds to wait for other processes to let go of the store."""


class Database:
    """The file at `path`, or with no path a store in memory. `mode` is SQLite's: rw or rwc."""

    def __init__(self, path: Path | None, mode: str = "rw") -> None:
        self.path = path
        self.patience = PATIENCE
        address = ":memory:" if path is None else f"{path.absolute().as_uri()}?mode={mode}"
        with self.explained():
            # SQLite waits only briefly for a lock, since Ctrl-C cannot reach it. We try again.
            self.raw = sqlite3.connect(
                address, uri=True, timeout=0.2, isolation_level=None, check_same_thread=False
            )
            self.raw.execute("PRAGMA foreign_keys = ON")
        self._engine = create_engine("sqlite://", creator=lambda: self.raw, poolclass=StaticPool)

    def close(self) -> None:
        self._engine.dispose()
        self.raw.close()

    def reading(self) -> AbstractContextManager[Connection]:
        return self._transaction("BEGIN", "SELECT 1 FROM sqlite_master LIMIT 1")

    def writing(self) -> AbstractContextManager[Connection]:
        return self._transaction("BEGIN EXCLUSIVE")

    @contextmanager
    def _transaction(self, *locking: str) -> Iterator[Connection]:
        """Take every lock at the start, so that nothing later can find the store busy."""
        with self.explained(), self._engine.begin() as connection:
            started = time.monotonic()
            while not self._try(locking):
                if time.monotonic() - started > self.patience:
                    raise StoreError(
                        f"another process has kept {self.path} to itself for {self.patience:.0f} s"
                    )
            yield connection

    def _try(self, statements: tuple[str, ...]) -> bool:
        try:
            for statement in statements:
                self.raw.execute(statement).fetchall()
        except sqlite3.OperationalError as error:
            self.raw.rollback()
            if _code(error) != sqlite3.SQLITE_BUSY:
                raise
            return False
        return True

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            raise StoreError(self._explain(error.orig or error)) from error
        except (sqlite3.Error, json.JSONDecodeError, UnicodeDecodeError) as error:
            raise StoreError(self._explain(error)) from error

    def _explain(self, error: BaseException) -> str:
        match _code(error):
            case sqlite3.SQLITE_NOTADB:
                return not_a_store(self.path)
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                return f"cannot use {self.path}: its disk is full, over quota or failing ({error})"
            case sqlite3.SQLITE_READONLY:
                return f"cannot write to {self.path}: it or its folder is read-only"
            case sqlite3.SQLITE_CANTOPEN:
                return (
                    f"cannot open {self.path}: check that its folder exists and that you may use it"
                )
            case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_ERROR | None:
                return damaged(self.path, str(error))
        return f"cannot use {self.path}: {error}"


def not_a_store(path: Path | None) -> str:
    return f"{path} is not a boundsdb store. It was left untouched: name another file with --db"


def damaged(path: Path | None, how: str) -> str:
    return f"{path} is damaged ({how}). It was left untouched: restore it from a copy"


def _code(error: BaseException) -> int | None:
    extended = getattr(error, "sqlite_errorcode", None)
    return None if extended is None else int(extended) & 0xFF
