import random
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pyarrow as pa
import pytest

from pim.log.reading.times.dates import Dates
from tests.log.reading.files import HEADER, ROWS, TRACES, as_csv, load, notes, refusal, traces

SPELLINGS = {
    "2024-05-13T14:30:05": [
        "2024-05-13 14:30:05",
        "2024/5/13 14:30:05",
        "2024.05.13. 14:30:05",
        "2024-05-13T16:30:05+02:00",
        "2024-05-13 09:00:05 -0530",
        "2024-05-13 16:30:05+02",
        "2024-05-13 14:30:05 UTC",
        "2024-05-13 16:30:05 CEST",
        "2024-05-13 14:30:05 +0000 UTC",
        "2024-05-13T16:30:05+02:00[Europe/Berlin]",
        "2024-05-13 16:30:05 UTC+2",
        "2024-05-13-14.30.05.000000",
        "2024-05-13_14-30-05",
        "20240513T143005Z",
        "20240513143005",
        "20240513 14:30:05",
        "20240513 143005",
        "13.05.2024 14:30:05",
        "13.05.2024 14.30.05",
        "13. 5. 2024 14:30:05",
        "13/05/2024, 14:30:05",
        "13-05-24 14:30:05",
        "5/13/2024 2:30:05 PM",
        "5/13/24 2:30:05\u202fpm",
        "13/05/2024 02:30:05 p. m.",
        "14:30:05 13/05/2024",
        "13-MAY-24 02.30.05.000000 PM",
        "13MAY2024:14:30:05",
        "13/May/2024:16:30:05 +0200",
        "Mon, 13 May 2024 14:30:05 GMT",
        "Mon May 13 16:30:05 CEST 2024",
        "Mon May 13 2024 16:30:05 GMT+0200 (Central European Summer Time)",
        "Monday, May 13th, 2024 at 2:30:05 PM",
        "13. Mai 2024 um 14:30:05 Uhr",
        "13 de mayo de 2024 14:30:05",
        "13 мая 2024 г. 14:30:05",
        "May 13, 2024 @ 14:30:05.000",
        "13/05/2024 02:30:05 μμ",
        "13 Μαΐου 2024, 2:30:05 μ.μ.",
        "13. toukokuuta 2024 klo 14:30:05",
        "2024. május 13. 14:30:05",
        "Tues, May 13 2024 2:30:05pm",
        "2024-05-13T14:30:05Z[UTC]",
        "13 maja 2024 14:30:05",
        "13.05.2024 2:30:05 ÖS",
        "2024年5月13日 14時30分05秒",
        "2024/5/13 下午2:30:05",
        "2024. 5. 13. 오후 2:30:05",
        "２０２４-05-13 14:30:05",
        "1715610605",
        "1715610605000",
        "1715610605000000000",
        "/Date(1715610605000)/",
        "45425.6042245370",
        "45425,6042245370",
    ],
    "2024-05-13T14:30:05.25": [
        "2024-05-13 14:30:05,25",
        "2024-05-13 14:30:05:250",
        "1715610605.25",
        "20240513143005250",
    ],
    "2024-02-13T14:30": ["13 févr. 2024 14h30", "13.02.2024 14.30", "Feb 13 2024 2:30PM", "202402131430"],
    "2024-05-13T00:00": ["2024-05-13", "20240513", "13052024", "5/13/2024 12:00 AM", "2024-05-12 24:00:00", "45425"],
    "2024-05-13T12:00": ["5/13/2024 12:00 PM", "May 13, 2024 12 PM"],
}


def moments(*texts):
    dates = Dates(pa.array(texts))
    return dates.under()


@pytest.mark.parametrize(("text", "meaning"), [(text, key) for key, texts in SPELLINGS.items() for text in texts])
def test_usual_spellings(text, meaning):
    assert moments(text)[0] == np.datetime64(meaning)


@pytest.mark.parametrize(
    "text",
    ["2023-02-29", "2024-13-01", "31/31/2024", "2024-05-13 25:00", "2024-05-13 10:61", "2024-05-13 1", "2024-05",
     "soon", "1.71561E+12",
     "2024-05-13 13:00 AM", "2024-05-13 10:00 XYZ", "2024-05-13 10:00:00 extra", "########", "1.2.3.4", "12"],
)  # fmt: skip
def test_what_is_no_date_is_not_read_as_one(text):
    assert np.isnat(moments("2024-05-13 10:00", text)).tolist() == [False, True]


@pytest.mark.parametrize(
    "pattern",
    ["%Y-%m-%dT%H:%M:%S.%f%z", "%d.%m.%Y %H:%M:%S,%f %z", "%m/%d/%Y %I:%M:%S.%f %p %z", "%a %d %B %Y %H:%M:%S.%f %z"],
)
def test_random_moments_come_back_from_strftime(pattern):
    rng = random.Random(pattern)
    times = [datetime(1900, 1, 1, tzinfo=UTC) + timedelta(microseconds=rng.randrange(6 * 10**15)) for _ in range(500)]
    zones = [timezone(timedelta(minutes=15 * rng.randrange(-48, 56))) for _ in times]
    texts = [time.astimezone(zone).strftime(pattern) for time, zone in zip(times, zones, strict=True)]
    assert moments(*texts).tolist() == [time.replace(tzinfo=None) for time in times]


def one_case(*times):
    return as_csv([("1", "abcdefgh"[step], time) for step, time in enumerate(times)], separator=";")


def order_of(text, **options):
    return "".join(traces(load(text, **options))["1"])


def test_one_value_settles_the_order_for_the_whole_column():
    assert order_of(one_case("01/08/2023", "02/03/2023", "25/12/2023")) == "bac"
    assert order_of(one_case("01/08/2023", "02/03/2023", "12/25/2023")) == "abc"


def test_orders_that_give_different_traces_are_a_question():
    text = one_case("01/08/2023", "02/03/2023")
    assert list(refusal(text).choices) == ["day-first", "month-first"]
    assert (order_of(text, date_order="day-first"), order_of(text, date_order="month-first")) == ("ba", "ab")


def test_orders_that_give_the_same_traces_but_other_waits_are_a_question():
    text = one_case("03/01/2023", "03/02/2023", "03/05/2023")
    assert "time between events" in str(refusal(text))
    log = load(text, accept_guesses=True)
    assert "same either way" in notes(log)
    assert log.cases.completed[-1] == np.datetime64("2023-03-05")


def test_accepting_guesses_never_picks_between_two_orders_of_events():
    assert refusal(one_case("01/08/2023", "02/03/2023"), accept_guesses=True).option == "date_order"


@pytest.mark.parametrize("times", [("01.03.2023", "02.03.2023"), ("01/03/2023 09:00", "01/03/2023 10:00")])
def test_no_question_where_dots_say_day_first_or_no_wait_depends_on_it(times):
    assert load(one_case(*times)).cases.completed[0].astype("M8[D]") == np.datetime64("2023-03-01")


def test_a_short_year_in_front_is_not_taken_for_a_day():
    text = one_case("24-05-30", "24-06-01", "24-06-14")
    assert "year-first" in refusal(text).choices
    assert order_of(text, date_order="year-first") == "abc"


def test_a_typing_error_does_not_turn_the_day_into_the_year():
    assert "32/05/24" in str(refusal(one_case("13/05/24", "14/05/24", "01/06/24", "32/05/24")))


@pytest.mark.parametrize("times", [("01062024", "13052024"), ("1062024", "13052024"), ("010624", "130524")])
def test_dates_without_separators_are_not_ordered_as_numbers(times):
    assert order_of(one_case(*times)) == "ba"


def test_a_column_that_mixes_both_orders_is_refused():
    assert "“05/14/2024” in line 4" in str(refusal(one_case("13/05/2024", "15/05/2024", "05/14/2024")))


def test_the_start_column_settles_the_order_of_the_end_column():
    rows = [("1", "a", "31/01/2024", "01/02/2024"), ("1", "b", "01/01/2024", "02/01/2024")]
    log = load(as_csv(rows, ("case", "activity", "start", "end")))
    assert traces(log) == {"1": ("b", "a")}
    assert log.cases.started[1] == np.datetime64("2024-01-31")


def test_an_event_with_no_end_is_placed_by_its_start():
    rows = [
        ("1", "b", "2024-01-03", ""),
        ("1", "a", "2024-01-01", "2024-01-02"),
        ("1", "c", "2024-01-04", "2024-01-05"),
    ]
    log = load(as_csv(rows, ("case", "activity", "start", "end")))
    assert traces(log) == {"1": ("a", "b", "c")}
    assert "line 2" in notes(log)


def test_nanoseconds_order_events():
    assert order_of(one_case("2024-05-13 10:00:00.0000002", "2024-05-13 10:00:00.0000001")) == "ba"


def test_a_clock_that_counts_from_zero_keeps_one_unit():
    assert order_of(one_case("200000000000", "90000000000", "0", "500000000")) == "cdba"


def test_plain_numbers_order_events_but_are_no_times():
    text = one_case("10", "9", "9.5")
    assert order_of(text) == "bca"
    assert load(text).cases.completed is None


@pytest.mark.parametrize(
    "value", ["", "NULL", "0000-00-00 00:00:00", "1900-01-01", "31.12.9999", "soon", "2024-02-30 10:00"]
)
def test_one_row_without_a_time_is_left_out_and_named(value):
    log = load(as_csv([*ROWS, ("2", "Lost", value)]))
    assert traces(log) == TRACES
    assert "1 row" in notes(log)
    assert "line 7" in notes(log)


def test_many_unreadable_times_are_a_question():
    text = as_csv([*ROWS, ("2", "Lost", "soon"), ("2", "Lost", "later")])
    assert refusal(text).option == "skip_bad_times"
    assert traces(load(text, skip_bad_times=True)) == TRACES


@pytest.mark.parametrize("title", ["timestamp", "Date", "time"])
def test_a_time_column_that_cannot_be_read_is_never_passed_over(title):
    rows = [("1", "a", "week 20 of 2024"), ("1", "b", "week 19 of 2024"), ("1", "c", "week 21 of 2024")]
    assert "week 20" in str(refusal(as_csv(rows, (*HEADER[:2], title))))


def test_times_that_a_spreadsheet_cut_to_minutes_and_seconds_are_refused():
    assert "32:10.5" in str(refusal(one_case("32:10.5", "05:11.0", "47:00.2", "12:00.0")))
