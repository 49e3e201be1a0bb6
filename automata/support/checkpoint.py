"""A file of finished results, from which an interrupted job goes on.

It is an SQLite database, so a result is either wholly in it or not at all, however the job ends. Each result is
filed under a digest of its job, and so one file can serve several jobs without mixing them up.
"""

import hashlib
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager

from automata.support.errors import InputError

# SQLite keeps this number in the file's header, to say which program the file belongs to.
_APPLICATION = int.from_bytes(b"Tile")
_TABLE = "CREATE TABLE IF NOT EXISTS results (job TEXT, name TEXT, value BLOB, seal BLOB, PRIMARY KEY (job, name))"


class Checkpoint:
    """The file is made at once, so that a bad path is found before the work begins."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        if not isinstance(path, str | os.PathLike) or not os.fspath(path):
            raise InputError("The checkpoint must be the path of a file.")
        self.name = os.fspath(path)
        self._path = os.path.abspath(path)
        if self.name.endswith(os.sep) or (os.path.exists(self._path) and not os.path.isfile(self._path)):
            raise InputError(f"The checkpoint {self.name} is not a plain file. Give the name of one.")
        used = os.path.exists(self._path) and os.path.getsize(self._path) > 0
        with self._opened() as database:
            if used and database.execute("PRAGMA application_id").fetchone() != (_APPLICATION,):
                raise sqlite3.DatabaseError("it is another program's file")
            database.execute(f"PRAGMA application_id = {_APPLICATION}")
            database.execute(_TABLE)

    def load(self, job: str) -> dict[str, bytes]:
        """The results of this job, by name. One that has been damaged is left out, to be found again."""
        with self._opened() as database:
            rows = database.execute("SELECT name, value, seal FROM results WHERE job = ?", (job,)).fetchall()
        return {name: value for name, value, seal in rows if isinstance(value, bytes) and seal == _seal(name, value)}

    def save(self, job: str, results: Mapping[str, bytes]) -> None:
        rows = [(job, name, value, _seal(name, value)) for name, value in results.items()]
        with self._opened() as database:
            database.executemany("INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?)", rows)

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self._path)) as database, database:
                yield database
        except (sqlite3.Error, ValueError) as error:
            raise InputError(
                f"Cannot use {self.name} as a checkpoint ({error}). "
                "Give a checkpoint from an earlier run, or a new name in a folder where you can write."
            ) from None


def _seal(name: str, value: bytes) -> bytes:
    return hashlib.sha256(f"{name}:".encode() + value).digest()
