"""A connection to one store: its transactions, its locks, and SQLite's errors in plain words.

The store uses SQLite's rollback journal. WAL needs memory that is shared between processes, which
NFS and Lustre cannot give. Readers and writers therefore take turns, so every transaction is short.
"""

import json
import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path, PurePath
from typing import Any

from sqlalchemy import Connection, StaticPool, create_engine
from sqlalchemy.exc import DBAPIError

from boundsdb._core.errors import StoreError

PATIENCE = 600.0
"""Seconds to wait for other processes to let go of the store."""

QUIET = 3.0
"""Seconds after which a wait is announced."""

Note = Callable[[str], None]

# EXTRA also syncs the folder once the journal is deleted, and that deletion is the commit.
_DURABLE = "PRAGMA synchronous = EXTRA"


class _BorrowedConnection:
    """Our connection as SQLAlchemy sees it: one that it can neither commit, roll back nor close.

    It closes a connection on which Ctrl-C falls, and rolls one back whenever it collects what
    that left behind, which may be in the middle of a later transaction.
    """

    def __init__(self, raw: sqlite3.Connection) -> None:
        self._raw = raw
        self._cursors: list[sqlite3.Cursor] = []

    def cursor(self) -> sqlite3.Cursor:
        cursor = self._raw.cursor()
        self._cursors.append(cursor)
        return cursor

    def release(self) -> None:
        """Let go of every lock. A query that was left half read holds one too."""
        for cursor in self._cursors:
            cursor.close()
        self._cursors.clear()
        self._raw.rollback()

    def _ignore(self, *_: Any, **__: Any) -> None:
        pass

    commit = rollback = close = create_function = _ignore


class Database:
    """The file at `path`, or with no path a store in memory. `mode` is SQLite's: rw or rwc."""

    def __init__(self, path: Path | None, mode: str = "rw", note: Note | None = None) -> None:
        self.path = path
        self.patience = PATIENCE
        self._note = note
        self._file: os.stat_result | None = None
        self._is_copy = False
        address = ":memory:" if path is None else f"{as_uri(path.absolute())}?mode={mode}"
        with self.explained():
            # SQLite waits only briefly for a lock, since Ctrl-C cannot reach it. We try again.
            self.raw = sqlite3.connect(
                address, uri=True, timeout=0.2, isolation_level=None, check_same_thread=False
            )
            self.raw.execute("PRAGMA foreign_keys = ON")
            self.raw.execute("PRAGMA fullfsync = ON")  # On macOS a plain fsync stops at the drive.
        self._file = _status(path)
        self._borrowed = _BorrowedConnection(self.raw)
        self._engine = create_engine(
            "sqlite://", creator=lambda: self._borrowed, poolclass=StaticPool
        )
        self._turn: object = None

    def close(self) -> None:
        self._turn = None
        self._engine.dispose()
        self.raw.close()

    def has_gone(self) -> bool:
        """Whether the file that was opened has been moved, deleted or replaced."""
        now = _status(self.path)
        return self._file is not None and not (now and os.path.samestat(now, self._file))

    def is_out_of_date(self) -> bool:
        """Whether it has gone, or this is a copy in memory of a file that has changed since."""
        now, then = _status(self.path), self._file
        is_changed = (
            now and then and (now.st_mtime_ns, now.st_size) != (then.st_mtime_ns, then.st_size)
        )
        return self.has_gone() or bool(self._is_copy and is_changed)

    def in_memory(self) -> "Database":
        """A copy that may be changed, and that stands for this file."""
        copy = Database(None)
        with self.reading():
            self.raw.backup(copy.raw)
            copy.path, copy._file, copy._is_copy = self.path, _status(self.path), True
        return copy

    def copy_to(self, path: Path) -> None:
        """To a new file that only its owner may read. Raises `FileExistsError` if one is there."""
        path.touch(0o600, exist_ok=False)
        try:
            with self.reading(), closing(sqlite3.connect(path)) as copy:
                self.raw.backup(copy)
        except BaseException:
            path.unlink(missing_ok=True)
            raise

    def vacuum(self) -> None:
        """Write the file anew, with nothing of what was once deleted from it."""
        with self.explained():
            self._borrowed.release()
            self._lock(("VACUUM",))

    def reading(self) -> AbstractContextManager[Connection]:
        return self._transaction(_DURABLE, "BEGIN", "SELECT 1 FROM sqlite_master LIMIT 1")

    def writing(self) -> AbstractContextManager[Connection]:
        return self._transaction(_DURABLE, "BEGIN EXCLUSIVE")

    @contextmanager
    def _transaction(self, *locking: str) -> Iterator[Connection]:
        """Take every lock at the start, so that nothing later can find the store busy."""
        self._turn = turn = object()
        with self.explained():
            try:
                self._borrowed.release()  # Ctrl-C may have cut short the end of the last one.
                self._lock(locking)
                with self._engine.begin() as connection:
                    yield connection
                self.raw.commit()
            except AssertionError as error:  # SQLAlchemy trips over Ctrl-C in its own commit.
                if isinstance(error.__context__, KeyboardInterrupt):
                    raise error.__context__ from None
                raise
            finally:
                if self._turn is turn:  # Or else this was abandoned, and is only now collected.
                    self._borrowed.release()

    def _lock(self, statements: tuple[str, ...]) -> None:
        started, said = time.monotonic(), False
        while not self._try(statements):
            waited = time.monotonic() - started
            if waited > self.patience:
                raise StoreError(
                    f"another process has kept {self.path} to itself for {self.patience:.0f} s"
                )
            if waited > QUIET and self._note and not said:
                self._note(f"Waiting for another process, which has locked {self.path}.")
                said = True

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
        except sqlite3.Error as error:
            raise StoreError(self._explain(error)) from error
        except (json.JSONDecodeError, UnicodeDecodeError) as error:
            raise StoreError(f"{self.path} holds a value that cannot be read ({error})") from error

    def _explain(self, error: BaseException) -> str:
        if self.has_gone():
            return gone(self.path)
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
            case sqlite3.SQLITE_CORRUPT:
                return damaged(self.path, str(error))
        return f"cannot use {self.path}: {error}"


def as_uri(path: PurePath) -> str:
    """SQLite refuses a host in a URI, so a network path keeps its server among its folders."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _status(path: Path | None) -> os.stat_result | None:
    try:
        return path.stat() if path else None
    except OSError:
        return None


def gone(path: Path | None) -> str:
    return f"{path} has gone: it was moved or deleted while it was in use"


def not_a_store(path: Path | None) -> str:
    return f"{path} is not a boundsdb store. It was left untouched: name another file with --db"


def damaged(path: Path | None, how: str) -> str:
    """Only for what SQLite itself finds: restoring a copy loses results."""
    return f"{path} is damaged ({how}). It was left untouched: restore it from a copy"


def _code(error: BaseException) -> int | None:
    extended = getattr(error, "sqlite_errorcode", None)
    return None if extended is None else int(extended) & 0xFF
