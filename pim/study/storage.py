"""A study on disk: one SQLite file in the study's folder, which several processes can use at once."""

import hashlib
import json
import secrets
import sqlite3
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from dataclasses import asdict
from functools import cached_property
from itertools import count
from pathlib import Path, PurePath
from typing import Any

from pim.base.errors import InputError
from pim.base.files import whole_file
from pim.study import passcode
from pim.study.blinding import balanced_order
from pim.study.definition import StudyLog, log_from_json
from pim.study.participant import Participant
from pim.study.texts import Wording

VERSION = 2  # of the tables, and of the JSON in them; 2 added the pictures for phones
FILE_NAME = "study.sqlite"
DEFAULT_PORT = 8700
WAIT_SECONDS = 10  # for another writer; less than a browser waits, so that no write outlives its request

_SCHEMA = f"""
PRAGMA user_version = {VERSION};
CREATE TABLE study (id TEXT NOT NULL, passcode TEXT NOT NULL, wording TEXT NOT NULL);
CREATE TABLE logs (number INTEGER PRIMARY KEY, definition TEXT NOT NULL);
CREATE TABLE guesses (at REAL NOT NULL);
CREATE TABLE participants (
    number INTEGER PRIMARY KEY AUTOINCREMENT, token TEXT NOT NULL UNIQUE, seat INTEGER NOT NULL UNIQUE,
    orders TEXT NOT NULL, joined REAL NOT NULL
);
CREATE TABLE answers (
    participant INTEGER NOT NULL REFERENCES participants ON DELETE CASCADE, key TEXT NOT NULL, value TEXT NOT NULL,
    at REAL NOT NULL, PRIMARY KEY (participant, key)
) WITHOUT ROWID;
"""


def check_vacant(folder: Path) -> None:
    if (folder / FILE_NAME).exists():
        raise InputError(f"{folder} already holds a study: choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: name a folder for the study first, and then its logs.")


def create_study(folder: Path, logs: Sequence[StudyLog], wording: Wording) -> str:
    """Write a new study, whole or not at all. Returns its passcode, which is not kept."""
    wording.check()
    check_vacant(folder)
    code = passcode.new()
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(_SCHEMA)
        about = secrets.token_hex(8), passcode.hashed(code), json.dumps(asdict(wording))
        database.execute("INSERT INTO study VALUES (?, ?, ?)", about)
        database.executemany("INSERT INTO logs VALUES (?, ?)", enumerate(json.dumps(asdict(log)) for log in logs))
        database.commit()
        content = database.serialize()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"The folder {folder} cannot be made ({error.strerror}): choose another.") from error
    with whole_file(folder / FILE_NAME) as file:
        file.write(content)
    return code


class Study:
    """Each method is one transaction, and what it wrote is on disk when it returns."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._file = folder.absolute() / FILE_NAME
        if not self._file.is_file():
            raise InputError(f"{folder} holds no study: make one with `pim study new`.")
        with self._transaction() as database:
            if (version := _value(database, "PRAGMA user_version")) > VERSION:
                raise InputError(
                    f"The study in {folder} has version {version}, and this PIM Explorer reads up to version "
                    f"{VERSION}: update PIM Explorer."
                )
            self.id: str = _value(database, "SELECT id FROM study")

    @cached_property
    def logs(self) -> tuple[StudyLog, ...]:
        with self._transaction() as database:
            rows = database.execute("SELECT definition FROM logs ORDER BY number").fetchall()
        try:
            return tuple(log_from_json(json.loads(definition)) for (definition,) in rows)
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"The study in {self.folder} is damaged: restore it from a copy.") from error

    @property
    def wording(self) -> Wording:
        with self._transaction() as database:
            return Wording.from_json(json.loads(_value(database, "SELECT wording FROM study")))

    def reword(self, wording: Wording) -> None:
        wording.check()
        with self._transaction(writes=True) as database:
            if _value(database, "SELECT count(*) FROM participants"):
                raise InputError("Someone has agreed to these texts, so they are fixed: make a new study instead.")
            database.execute("UPDATE study SET wording = ?", [json.dumps(asdict(wording))])

    @property
    def last_address(self) -> tuple[str | None, int]:
        """The host and port on which the study was served last. Pages that are still open keep asking for these."""
        with self._transaction() as database:
            if not _value(database, "SELECT count(*) FROM sqlite_master WHERE name = 'address'"):
                return None, DEFAULT_PORT
            return database.execute("SELECT host, port FROM address").fetchone()

    def remember_address(self, host: str | None, port: int) -> None:
        """Store where the study is served. The first call makes the table, so version 1 needs no migration."""
        with self._transaction(writes=True) as database:
            database.execute("CREATE TABLE IF NOT EXISTS address (id INTEGER PRIMARY KEY, host TEXT, port INTEGER)")
            database.execute("REPLACE INTO address VALUES (1, ?, ?)", (host, port))

    def unlock(self, guess: str) -> None:
        """Raise unless this is the passcode. The guess is counted first, so that parallel guesses gain nothing."""
        with self._transaction(writes=True) as database:
            database.execute("DELETE FROM guesses WHERE at <= ?", [time.time() - passcode.WINDOW_SECONDS])
            guesses, first = database.execute("SELECT count(*), min(at) FROM guesses").fetchone()
            if guesses >= passcode.MOST_GUESSES:
                minutes = (first + passcode.WINDOW_SECONDS - time.time()) // 60 + 1
                raise InputError(f"There were too many wrong passcodes: try again in {minutes:.0f} min.")
            database.execute("INSERT INTO guesses VALUES (?)", [time.time()])
            stored = _value(database, "SELECT passcode FROM study")
        if not passcode.matches(guess, stored):
            raise InputError("That is not the passcode. If it is lost, `pim study passcode FOLDER` sets a new one.")
        with self._transaction(writes=True) as database:
            database.execute("DELETE FROM guesses")

    def new_passcode(self) -> str:
        """Replace the passcode, and forget the wrong guesses."""
        code = passcode.new()
        with self._transaction(writes=True) as database:
            database.execute("UPDATE study SET passcode = ?", [passcode.hashed(code)])
            database.execute("DELETE FROM guesses")
        return code

    def join(self, token: str) -> None:
        """Admit the holder of a secret token, once.

        They get the first free seat, the number that picks their order of the models, so a withdrawal leaves no gap.
        """
        sizes = [len(log.models) for log in self.logs]
        with self._transaction(writes=True) as database:
            if not _value(database, "SELECT count(*) FROM participants WHERE token = ?", _digest(token)):
                taken = {seat for (seat,) in database.execute("SELECT seat FROM participants")}
                seat = next(seat for seat in count() if seat not in taken)
                orders = [balanced_order(size, seat, f"{self.id}/{log}") for log, size in enumerate(sizes)]
                row = _digest(token), seat, json.dumps(orders), time.time()
                database.execute("INSERT INTO participants VALUES (NULL, ?, ?, ?, ?)", row)

    def participant(self, token: str) -> Participant | None:
        return next(iter(self._select("WHERE token = ?", _digest(token))), None)

    def participants(self) -> list[Participant]:
        return self._select("")

    def save(self, number: int, answers: Mapping[str, Any]) -> None:
        """Store answers in place of earlier ones. None removes an answer."""
        with self._transaction(writes=True) as database:
            for key, value in answers.items():
                if value is None:
                    database.execute("DELETE FROM answers WHERE participant = ? AND key = ?", (number, key))
                else:
                    row = number, key, json.dumps(value), time.time()
                    database.execute("REPLACE INTO answers VALUES (?, ?, ?, ?)", row)

    def withdraw(self, number: int) -> None:
        """Delete a participant, and rebuild the file, so that no answer lingers in its unused parts."""
        with self._transaction(writes=True) as database:
            database.execute("DELETE FROM participants WHERE number = ?", [number])
            database.commit()
            database.execute("VACUUM")

    def _select(self, condition: str, *values: str) -> list[Participant]:
        chosen = f"FROM participants {condition}"
        with self._transaction() as database:
            people = database.execute(f"SELECT number, orders, joined {chosen} ORDER BY number", values).fetchall()
            rows = database.execute(f"SELECT * FROM answers WHERE participant IN (SELECT number {chosen})", values)
            answers: dict[int, dict[str, Any]] = defaultdict(dict)
            active = {number: joined for number, _, joined in people}
            for number, key, value, at in rows:
                answers[number][key] = json.loads(value)
                active[number] = max(active[number], at)
        return [Participant(n, json.loads(orders), joined, active[n], answers[n]) for n, orders, joined in people]

    @contextmanager
    def _transaction(self, writes: bool = False) -> Iterator[sqlite3.Connection]:
        """Open a transaction. It uses the rollback journal, as WAL would keep withdrawn answers in a second file."""
        try:
            connection = sqlite3.connect(f"{sqlite_uri(self._file)}?mode=rw", WAIT_SECONDS, uri=True)
            with closing(connection) as database, database:
                database.executescript(
                    "PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON; PRAGMA synchronous = EXTRA"
                )
                database.execute("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield database
        except sqlite3.Error as error:
            raise InputError(f"The study in {self.folder} cannot be used ({error}): check {FILE_NAME}.") from error


def sqlite_uri(file: PurePath) -> str:
    """Return a file's URI. SQLite refuses a server's name as the authority, so a network path gets an empty one."""
    uri = file.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def _value(database: sqlite3.Connection, query: str, *values: str) -> Any:
    return database.execute(query, values).fetchone()[0]


def _digest(token: str) -> str:
    """Tokens are stored hashed, so that a copy of the study lets nobody answer in a participant's place."""
    return hashlib.sha256(token.encode()).hexdigest()
