"""Studies in an SQLite file in the user's data folder."""

import os
import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from umrap_core.study.document import Study
from umrap_core.study.file import parse_saved_study, study_json

VERSION = 1
_SCHEMA = """CREATE TABLE IF NOT EXISTS studies (
    id TEXT PRIMARY KEY, revision INTEGER NOT NULL, name TEXT NOT NULL, saved REAL NOT NULL, document TEXT NOT NULL
)"""
_KEPT_IN_MEMORY = 200
_PASSING_TROUBLES = {
    sqlite3.SQLITE_BUSY: "another program, such as a backup, is holding studies.db",
    sqlite3.SQLITE_FULL: "the disk is full",
    sqlite3.SQLITE_IOERR: "the disk reports an error",
}


class StoreError(Exception):
    """The store cannot be read or written. The text says why."""


class PassingStoreError(StoreError):
    """The same may work in a moment."""


@dataclass(frozen=True)
class Entry:
    id: str
    name: str
    saved: float


def data_folder() -> Path:
    return Path(os.environ.get("UMRAP_DATA_DIR") or platformdirs.user_data_dir("umrap", appauthor=False))


def new_id() -> str:
    return secrets.token_urlsafe(16)


class Store:
    """Safe to share between threads, and between servers."""

    def __init__(self, folder: Path | None, seconds_to_wait: float = 2.0) -> None:
        """With no folder, the latest studies are kept in memory.

        Raises StoreError only for lasting trouble. A store that is busy or full now works as soon as that is over.
        """
        self._lock = threading.Lock()
        self._in_memory = folder is None
        self._is_set_up = False
        file = folder / "studies.db" if folder else ":memory:"
        try:
            if folder:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = sqlite3.connect(file, timeout=seconds_to_wait, check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise StoreError(getattr(error, "strerror", None) or str(error)) from None
        with suppress(PassingStoreError), self._transaction() as database:
            # A write that is taken back shows whether there can be any, and waits for no reader.
            database.execute("BEGIN IMMEDIATE")
            database.execute(f"PRAGMA user_version = {VERSION}")
            database.rollback()

    def open(self, study_id: str) -> tuple[Study, int] | None:
        """A study and its revision. Raises InputError if it is damaged."""
        with self._transaction() as database:
            row = database.execute("SELECT document, revision FROM studies WHERE id = ?", (study_id,)).fetchone()
        return row and (parse_saved_study(row[0]), row[1])

    def save(self, study_id: str, revision: int, study: Study) -> bool:
        """Write revision + 1. False, with nothing written, if the stored study is no longer at `revision`.

        A new study is at revision 0.
        """
        values = (revision + 1, study.name, time.time(), study_json(study), study_id)
        with self._transaction() as database:
            if revision:
                update = (
                    "UPDATE studies SET revision = ?, name = ?, saved = ?, document = ? WHERE id = ? AND revision = ?"
                )
                return database.execute(update, (*values, revision)).rowcount == 1
            if self._in_memory:
                oldest = "SELECT id FROM studies ORDER BY saved DESC LIMIT -1 OFFSET ?"
                database.execute(f"DELETE FROM studies WHERE id IN ({oldest})", (_KEPT_IN_MEMORY,))
            insert = "INSERT OR IGNORE INTO studies (revision, name, saved, document, id) VALUES (?, ?, ?, ?, ?)"
            return database.execute(insert, values).rowcount == 1

    def entries(self) -> list[Entry]:
        """The latest first."""
        with self._transaction() as database:
            return [Entry(*row) for row in database.execute("SELECT id, name, saved FROM studies ORDER BY saved DESC")]

    def delete(self, study_id: str) -> None:
        with self._transaction() as database:
            database.execute("DELETE FROM studies WHERE id = ?", (study_id,))

    @contextmanager
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._lock, self._connection:
                if not self._is_set_up:
                    _set_up(self._connection)
                    self._is_set_up = True
                yield self._connection
        except sqlite3.Error as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF  # the higher bits give details
            if code in _PASSING_TROUBLES:
                raise PassingStoreError(_PASSING_TROUBLES[code]) from None
            raise StoreError(str(error)) from None


def _set_up(database: sqlite3.Connection) -> None:
    """Writes only to a store that is new."""
    version = database.execute("PRAGMA user_version").fetchone()[0]
    if version > VERSION:
        raise StoreError("it was written by a newer UMRAP")
    database.execute("PRAGMA secure_delete = ON")
    database.execute(_SCHEMA)
    if version < VERSION:
        database.execute(f"PRAGMA user_version = {VERSION}")
