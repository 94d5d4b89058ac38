"""Ordinary exports: each gives the right log, or a question whose advice leads to it."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from pim.cli import main
from pim.cli.inspect import command
from pim.log.reading.options import FIELDS, ReadOptions, with_field_names
from pim.log.reading.preview import preview
from pim.session.settings import with_mapping
from tests.log.reading.files import load, notes, refusal, traces
from tests.log.reading.test_misreadings import spelled, table

FILES = Path(__file__).parent / "ordinary"
EXPECTED = json.loads((FILES / "expected.json").read_text("utf-8"))
NO_FIELDS = {"path", "settings", "as_json", "accept_guesses", "hide", "split"}
ANSWERS = {
    "step_number_as_activity.csv": ["--activity", "Description"],
    "group_as_case.csv": ["--case", "Applicant"],
    "start_end_words.csv": ["--transition", "Move"],
    "duration_beside_date.csv": ["--timestamp", "Date"],
}


@pytest.mark.parametrize("name", sorted(EXPECTED.keys() - {"mixed_encoding.csv"}))
def test_each_file_gives_what_is_expected_at_once_or_with_the_flag_that_is_asked_for(name, monkeypatch):
    monkeypatch.chdir(FILES)

    def inspect(*flags):
        return CliRunner().invoke(main, ["inspect", name, "--json", *EXPECTED[name].get("args", ()), *flags])

    results = [inspect()]
    if name in ANSWERS:
        assert results[0].exit_code == 2
        assert ANSWERS[name][0] in results[0].stderr
        results = [inspect(*ANSWERS[name]), inspect("--accept-guesses")]
    for result in results:
        assert sorted(json.loads(result.stdout)["top_variants"], key=str) == sorted(EXPECTED[name]["variants"], key=str)


def test_two_encodings_in_one_file_are_refused_with_the_line():
    assert re.search("two encodings.*line 9", str(refusal(FILES / "mixed_encoding.csv")))


def events(header, *columns):
    """Three cases with the steps A, B and C. Each column is a function of the case and the step, which count from 0."""
    rows = [",".join(str(column(case, step)) for column in columns) for case in range(3) for step in range(3)]
    return "\n".join([header, *rows, ""])


def case(case, step):
    return 100 + case


def activity(case, step):
    return ("Add", "Buy", "Call")[step]


def day(case, step):
    return f"2025-03-{14 + case}"


def time(case, step):
    return f"{day(case, step)} {9 + step}:05"


def later(minutes):
    return lambda case, step: f"{day(case, step)} {9 + step}:{minutes}"


def cycle(*values):
    return lambda case, step: values[(case + step * step) % len(values)]


RIGHT = "AddBuyCall AddBuyCall AddBuyCall"
UNASKED = {
    "Serial,Test name,Result,Time": (case, activity, cycle("PASS", "PASS", "FAIL"), time),
    "Order,Operation,Operation text,Time": (case, lambda case, step: 10 + 10 * step, activity, time),
    "Ticket,Editor,New,Time": (case, cycle("kim", "lou", "max"), activity, time),
    "Customer,Order,Step,Time": (lambda case, step: f"K{case // 2}", case, activity, time),
    "Case,Activity,Timestamp,Warranty end": (case, activity, time, lambda case, step: f"2027-0{9 - step}-20"),
    "Case,Activity,Contract start,Timestamp": (case, activity, lambda case, step: f"2021-0{9 - step}-20", time),
    "Case,Activity,Date,Duration": (case, activity, day, lambda case, step: f"0{9 - step}:10"),
    "Case,Activity,Timestamp,etl_loaded_at": (case, activity, time, lambda case, step: f"2025-04-20 02:00:0{9 - step}"),
    "Case,Activity,Time": (lambda case, step: "" if step else case, activity, time),
    "Bestellung,Schritt,Zeit": (lambda case, step: "" if step else f"B{case}", activity, time),
    "Case,Activity,Date": (case, activity, lambda case, step: time(case, step) if step < 2 else day(case, step)),
    "Case,Activity,When": (case, activity, lambda case, step: time(case, step) if step < 2 else f"{day(case, 0)} 0:00"),
    "Case,Activity,Done": (case, activity, lambda case, step: "n/a" if step == 0 else time(case, step)),
}


@pytest.mark.parametrize("header", UNASKED)
def test_the_one_plausible_reading_needs_no_question(header):
    log = load(events(header, *UNASKED[header]))
    assert spelled(log) == RIGHT
    assert log.cases.started is None


ASKED = {
    "Order,Step,Remark,Time": ("activity", (case, lambda case, step: (case + step) % 3 + 1, activity, time)),
    "Order,Step,Detail,Time": ("activity", (case, lambda case, step: f"Step {step + (case > 1)}", activity, time)),
    "Candidate,Job ID,Stage,Time": ("case", (case, lambda case, step: case // 2, activity, time)),
    "Case,Activity,Date,Talk time": ("timestamp", (case, activity, day, lambda case, step: f"00:{50 - step}:00")),
    "Case,Activity,Date,Due date": ("timestamp", (case, activity, day, lambda case, step: f"2025-04-2{9 - step}")),
    "Case,Activity,Date,Contract end": ("timestamp", (case, activity, day, lambda case, step: f"2026-04-2{9 - step}")),
    "Case,Activity,Timestamp,End date": ("timestamp", (case, activity, time, lambda case, step: f"2027-04-2{step}")),
    "Part,Location,Status,Time": (
        "activity",
        (case, activity, lambda case, step: "rot" if step == case == 1 else "grün", time),
    ),
    "Ticket,Wat,Wie,Time": ("activity", (case, activity, lambda case, step: ("kim", "lou", "max")[step], time)),
    "Fall,Aktivität,Datum,Rüstzeit": ("timestamp", (case, activity, day, lambda case, step: f"0{5 - step}:00")),
}


@pytest.mark.parametrize("header", ASKED)
def test_several_plausible_columns_are_a_question_and_the_proposal_is_right(header):
    option, columns = ASKED[header]
    text = events(header, *columns)
    assert refusal(text).option == option
    assert spelled(load(text, **preview(text.encode()).roles)) == RIGHT


@pytest.mark.parametrize(
    "names", ["Data inicial,Data final", "Alkoi,Päättyi", "Opened,Closed", "Time,Left", "Start,Actual end"]
)
def test_a_start_and_an_end_show_by_their_names_or_by_taking_turns(names):
    cases = load(events(f"Case,Activity,{names}", case, activity, later(10), later(40))).cases
    assert (cases.completed - cases.started == np.timedelta64(30, "m")).all()


@pytest.mark.parametrize("word", ["NULL", "null", "None", "nan", "\\N", "#N/A", "#NV", "n.a.", "-", "--", "-1"])
def test_a_word_for_a_missing_id_is_no_case(word):
    log = load(events("Case,Activity,Time", case, activity, time) + f"{word},Add,2025-03-20 09:00\n")
    assert spelled(log) == RIGHT
    assert "no case id (line 11)" in notes(log)


@pytest.mark.parametrize("names", ["Operation,Event", "Station,Event", "Station,Type"])
def test_starts_and_ends_in_unknown_words_are_no_rival_for_the_activity(names):
    rows = [
        f"{n},{step},{word},2025-03-14 {hour}:{minute}"
        for n in (1, 2)
        for hour, step in enumerate(("Cut", "Weld", "Oil"))
        for word, minute in (("Entry", 10), ("Exit", 40))
    ]
    assert refusal(text := table(" / ".join([f"Lot,{names},Time", *rows]))).option == "transition"
    assert spelled(load(text, transition=names.split(",")[1])) == "CutWeldOil CutWeldOil"


def flown(title, east, west):
    """The first step is in Tokyo, and the others follow it in Honolulu at earlier times of day."""

    def local(case, step):
        return f"{day(case, step)} {(18, 6, 9)[step]}:05"

    return events(f"Case,Activity,Time,{title}", case, activity, local, lambda case, step: west if step else east)


@pytest.mark.parametrize(
    "zones", [("UTC offset", "+09:00", "-10:00"), ("GMT", "+9", "-10"), ("Strefa", "UTC+9", "UTC-10")]
)
def test_a_column_of_offsets_is_used(zones):
    assert spelled(load(flown(*zones))) == RIGHT


@pytest.mark.parametrize("title", ["tz_offset", "Offset"])
def test_offsets_in_minutes_are_not_read_as_hours_and_minutes(title):
    assert refusal(flown(title, "540", "-600")).option == "timezone"


def test_times_in_an_unknown_spelling_are_not_passed_over_whatever_their_column_is_called():
    text = events("Case,Activity,Seen", case, activity, lambda case, step: f"Wk 1{step} of 2025 ~ 9:05")
    assert refusal(text).option == "time_format"


NEWEST_FIRST = "case,activity,date / 1,C,2025-03-15 / 1,B,2025-03-14 / 1,A,2025-03-14"


def test_ties_in_a_file_that_lists_the_newest_first_are_a_question_with_both_answers():
    assert set(refusal(table(NEWEST_FIRST)).choices) == {"listed", "reversed"}
    assert [spelled(load(table(NEWEST_FIRST), ties=way)) for way in ("reversed", "listed")] == ["ABC", "BAC"]


@pytest.mark.parametrize("time", ["", "2025-03-14"])
def test_a_row_order_that_is_needed_and_not_plain_is_a_question(time):
    rows = [f"{n},C,2025-03-14 12:00 / {n},B,{time} / {n},A,2025-03-14 09:00" for n in (1, 2)]
    text = table(" / ".join(["case,activity,time", *rows]))
    assert refusal(text).option == "ties"
    assert spelled(load(text, ties="reversed")) == "ABC ABC"


def test_a_real_midnight_in_a_shuffled_file_comes_first():
    rows = "1,C,2025-03-14 12:00 / 1,B,2025-03-14 09:00 / 1,D,2025-03-14 13:00 / 1,A,2025-03-14 00:00"
    assert spelled(load(table(f"case,activity,time / {rows}"))) == "ABCD"


@pytest.mark.parametrize("title", ["updated_at", "stamp"])
def test_a_date_that_may_say_when_a_row_was_copied_is_a_question_whose_answer_is_saved(title):
    rows = [f"{n},2025-03-{13 + 2 * n},2025-03-{14 + 2 * n},2025-04-20 02:00:0{n}" for n in range(4)]
    text = table(" / ".join([f"ticket,A,B,{title}", *rows]))
    without, with_it = refusal(text).choices
    assert spelled(log := load(text, timestamp=without)) == "AB AB AB AB"
    assert traces(load(text, **vars(with_mapping(ReadOptions(timestamp=without), log)))) == traces(log)
    assert load(text, timestamp=with_it).variants.trace(0) == ("A", "B", title)


def test_on_a_page_a_message_names_fields_and_leaves_the_users_text():
    text = with_field_names("“--case” is odd; use --timestamp '', --rows events, --day-first or --time-format.")
    assert text == (
        "“--case” is odd; use no column in the field “Time”, “events” in the field “Each row is”, "
        "“day first” in the field “Dates such as 01/02/03” or the field “Time format”."
    )


def test_every_reading_flag_has_a_field():
    assert {each.name for each in command.params} - FIELDS.keys() == NO_FIELDS
