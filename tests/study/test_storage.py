"""The study's file, its passcode, and the answers that it accepts."""

import os
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import PureWindowsPath

import pytest

from pim.base.errors import InputError
from pim.study.passcode import MOST_GUESSES, WINDOW_SECONDS
from pim.study.questionnaire import LONGEST_TEXT, checked
from pim.study.results import log_results
from pim.study.storage import FILE_NAME, VERSION, Study, create_study, sqlite_uri
from pim.study.texts import Wording


def outcome(study, guess):
    try:
        study.unlock(guess)
    except InputError as error:
        return "locked" if "too many" in str(error) else "wrong"
    return "open"


def test_neither_passcode_nor_token_is_stored(study, passcode):
    study.join("a secret token")
    content = (study.folder / FILE_NAME).read_bytes()
    assert not any(secret.encode() in content for secret in (passcode, passcode.replace("-", ""), "a secret token"))
    assert outcome(study, f" {passcode.upper().replace('-', ' ')}") == "open"


def test_guesses_are_limited_also_in_parallel_and_after_a_restart(study, passcode, monkeypatch):
    with ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(lambda guess: outcome(study, str(guess)), range(12)))
    assert outcomes.count("wrong") == MOST_GUESSES
    assert outcome(Study(study.folder), passcode) == "locked"
    later = time.time() + WINDOW_SECONDS + 1
    monkeypatch.setattr(time, "time", lambda: later)
    assert outcome(study, passcode) == "open"


def test_a_newcomer_takes_the_order_but_not_the_number_of_one_who_withdrew(study):
    for token in "abcb":
        study.join(token)
    first, second, third = study.participants()
    study.withdraw(second.number)
    study.join("d")
    assert [(one.number, one.orders) for one in study.participants()] == [
        (1, first.orders),
        (3, third.orders),
        (4, second.orders),
    ]


def test_texts_cannot_change_under_a_participant(study):
    study.join("a")
    with pytest.raises(InputError, match="fixed"):
        study.reword(Wording(consent="Something else"))


def test_an_unfinished_ranking_and_an_unseen_model_do_not_count(study):
    study.join("a")
    study.save(1, {"seen/0/A": True, "ranking/0": {"A": 1}})
    [person] = study.participants()
    results = log_results(study, [person])[0]
    assert (results.rankings, results.winners, results.mean_ranks) == ([], [], [None] * 3)
    assert [results.viewers(model) for model in person.orders[0]] == [1, 0, 0]


def test_a_study_is_never_overwritten(study):
    with pytest.raises(InputError, match="already holds a study"):
        create_study(study.folder, study.logs, Wording())


def test_a_newer_or_damaged_study_is_refused(study):
    file = study.folder / FILE_NAME
    with closing(sqlite3.connect(file)) as database:
        database.executescript("UPDATE logs SET definition = '{}'")
        with pytest.raises(InputError, match="damaged"):
            _ = Study(study.folder).logs
        database.execute(f"PRAGMA user_version = {VERSION + 1}")
    with pytest.raises(InputError, match="update PIM Explorer"):
        Study(study.folder)
    file.write_bytes(b"not a database" * 100)
    with pytest.raises(InputError, match="cannot be used"):
        Study(study.folder)


@pytest.mark.parametrize(
    "answers",
    [
        None,
        ["background"],
        {"name": "Someone"},
        {"background": "Pilot"},
        {"step": "results"},
        {"mark/0/A/n1": "blue"},
        {"mark/0/D/n1": "good"},
        {"mark/0/A/n999": "good"},
        {"ranking/0": {"A": 1, "B": 1, "C": 2}},
        {"ranking/0": {"A": 1, "B": 2, "C": 4}},
        {"ranking/0": {"A": 1, "B": 2, "D": 3}},
        {"reason/-1": "Text"},
        {"reason/00": "Text"},
        {"reason/2": "Text"},
        {"reason/0": 7},
        {"reason/0": "x" * (LONGEST_TEXT + 1)},
        {"choice/0": [51, 2]},
        {"choice/1": [50, 2]},
        {"move/0/0": [50, 2, float("nan")]},
        {"reply/0": "Perhaps"},
    ],
    ids=lambda answers: str(answers)[:40],
)
def test_an_answer_that_the_study_did_not_ask_for_is_refused(study, answers):
    study.join("a")
    assert checked(answers, study.logs, study.wording, study.participant("a")) is None


def test_blank_text_is_no_answer_and_half_an_emoji_can_be_stored(study):
    study.join("a")
    given = {"reason/0": " \n", "reason/1": "Nice \ud83d", "choice/0": [50, 2]}
    stored = checked(given, study.logs, study.wording, study.participant("a"))
    assert stored == {"reason/0": None, "reason/1": "Nice ?", "choice/0": [50, 2]}


def test_sqlite_takes_the_uri_of_a_windows_network_path(study):
    assert (
        sqlite_uri(PureWindowsPath(r"\\server\share\my study\a.sqlite")) == "file:////server/share/my%20study/a.sqlite"
    )
    assert sqlite_uri(PureWindowsPath(r"C:\a.sqlite")) == "file:///C:/a.sqlite"
    if os.name == "posix":  # there, //tmp/a is /tmp/a, so the first folder can play the server
        uri = sqlite_uri(PureWindowsPath(f"/{study.folder / FILE_NAME}"))
        with closing(sqlite3.connect(f"{uri}?mode=rw", uri=True)) as database:
            assert database.execute("SELECT id FROM study").fetchone() == (study.id,)
