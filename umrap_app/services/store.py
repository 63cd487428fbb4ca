"""Studies in an SQLite file in the user's data folder."""

import os
import secrets
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from umrap_core.study.document import Study
from umrap_core.study.file import parse_study, study_json

VERSION = 1
_SCHEMA = """CREATE TABLE IF NOT EXISTS studies (
    id TEXT PRIMARY KEY, revision INTEGER NOT NULL, name TEXT NOT NULL, saved REAL NOT NULL, document TEXT NOT NULL
)"""
_KEPT_IN_MEMORY = 200


class StoreError(Exception):
    """The store cannot be read or written. The text says why."""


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

    def __init__(self, folder: Path | None) -> None:
        """With no folder, the latest studies are kept in memory."""
        self._lock = threading.Lock()
        self._in_memory = folder is None
        try:
            if folder:
                folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = sqlite3.connect(folder / "studies.db" if folder else ":memory:", check_same_thread=False)
        except (OSError, sqlite3.Error) as error:
            raise StoreError(getattr(error, "strerror", None) or str(error)) from None
        with self._transaction() as database:
            if database.execute("PRAGMA user_version").fetchone()[0] > VERSION:
                raise StoreError("it was written by a newer UMRAP")
            database.execute("PRAGMA secure_delete = ON")
            database.execute(_SCHEMA)
            database.execute(f"PRAGMA user_version = {VERSION}")

    def open(self, study_id: str) -> tuple[Study, int] | None:
        """A study and its revision. Raises InputError if it is damaged."""
        with self._transaction() as database:
            row = database.execute("SELECT document, revision FROM studies WHERE id = ?", (study_id,)).fetchone()
        return row and (parse_study(row[0]), row[1])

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
                yield self._connection
        except sqlite3.Error as error:
            raise StoreError(str(error)) from None
