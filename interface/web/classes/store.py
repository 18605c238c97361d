"""Every class's records, in one SQLite file. What ``save`` has returned from is on the disk."""

import json
import secrets
import sqlite3
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from bristolbay.web.guards import RefusalError
from bristolbay.world.errors import InputError
from bristolbay.world.io.settings import require_format

FORMAT = 1
FILE_NAME = "classes.sqlite"
GAMES = "games"  # The kind of record that is large, and is read only when it is needed.

Records = defaultdict[str, dict[str, Any]]
"""JSON values by kind and key, oldest first."""

_SCHEMA = f"""
BEGIN;
CREATE TABLE teacher (secret TEXT NOT NULL);
CREATE TABLE records (
    class TEXT NOT NULL, kind TEXT NOT NULL, key TEXT NOT NULL, value TEXT NOT NULL,
    UNIQUE (class, kind, key)
);
INSERT INTO teacher VALUES ('{{secret}}');
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Store:
    def __init__(self, folder: Path | None) -> None:
        """With no folder, nothing outlasts the server."""
        path = folder / FILE_NAME if folder else Path(":memory:")
        try:
            if folder:
                folder.mkdir(0o700, parents=True, exist_ok=True)
                path.touch(0o600)
            self.database = sqlite3.connect(path, timeout=1, check_same_thread=False)
            self._open(path)
        except OSError as error:
            raise InputError(f"{folder}: cannot keep classes here: {error.strerror}") from None
        except sqlite3.Error as error:
            busy = error.sqlite_errorcode == sqlite3.SQLITE_BUSY
            cause = "another server is using it" if busy else f"cannot be opened: {error}"
            raise InputError(f"{path}: {cause}") from None

    def _open(self, path: Path) -> None:
        run = self.database.execute
        run("PRAGMA locking_mode = EXCLUSIVE")  # The server keeps a copy in memory.
        if run("SELECT 1 FROM sqlite_master").fetchone():
            require_format(run("PRAGMA user_version").fetchone()[0], FORMAT, str(path))
        else:
            self.database.executescript(_SCHEMA.format(secret=secrets.token_urlsafe(18)))
        for pragma in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = ON"):
            run(f"PRAGMA {pragma}")
        self.secret: str = run("SELECT secret FROM teacher").fetchone()[0]

    def renew_secret(self) -> None:
        secret = secrets.token_urlsafe(18)
        with self._writing():
            self.database.execute("UPDATE teacher SET secret = ?", (secret,))
        self.secret = secret

    def plans(self) -> dict[str, Any]:
        """Each class's plan, by its code."""
        rows = self.database.execute(
            "SELECT class, value FROM records WHERE kind = 'class' AND key = 'plan' ORDER BY rowid"
        )
        return {code: json.loads(value) for code, value in rows}

    def records(self, code: str, games: bool = False) -> Records:
        found: Records = defaultdict(dict)
        query = "SELECT kind, key, value FROM records WHERE class = ? AND (? OR kind != ?)"
        for kind, key, value in self.database.execute(
            f"{query} ORDER BY rowid", (code, games, GAMES)
        ):
            found[kind][key] = json.loads(value)
        return found

    def game(self, code: str, key: str) -> str:
        query = "SELECT value FROM records WHERE class = ? AND kind = ? AND key = ?"
        if not (row := self.database.execute(query, (code, GAMES, key)).fetchone()):
            raise RefusalError(404, "there is no such game")
        return str(json.loads(row[0]))

    def save(self, code: str, changes: Mapping[str, Mapping[str, Any]]) -> None:
        """All of the changes, or none. A value of None deletes its record."""
        with self._writing():
            for kind, values in changes.items():
                for key, value in values.items():
                    if value is None:
                        query = "DELETE FROM records WHERE class = ? AND kind = ? AND key = ?"
                        self.database.execute(query, (code, kind, key))
                    else:
                        self.database.execute(
                            "INSERT INTO records VALUES (?, ?, ?, ?) ON CONFLICT (class, kind, key)"
                            " DO UPDATE SET value = excluded.value",
                            (code, kind, key, json.dumps(value)),
                        )

    def delete(self, code: str) -> None:
        """Its bytes are overwritten, in the file and in the write-ahead log."""
        with self._writing():
            self.database.execute("DELETE FROM records WHERE class = ?", (code,))
        with suppress(sqlite3.OperationalError):  # On a full disk, a later checkpoint does it.
            self.database.execute("PRAGMA wal_checkpoint(TRUNCATE)")

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            with self.database:
                yield
        except sqlite3.OperationalError as error:
            raise RefusalError(
                507,
                "that was not saved: the server's disk is full or cannot be written "
                f"({error}). Tell the teacher, and then try again",
            ) from None
