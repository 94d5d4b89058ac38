"""Amounts, days and hours mean what the file shows."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from pim.explanation.attributes import grouped_values
from pim.explanation.cohorts.splits import ByAmount, ByDate
from pim.explanation.times import event_times
from pim.log.amounts import numbers
from pim.log.filters import AttributeRange, AttributeValues, HiddenActivities, HiddenEvents, TimeRange, apply_filters
from pim.log.listings import case_events
from pim.log.summary import Summary, case_days
from tests.log.reading.files import as_csv, load, notes, refusal, traces

NAN = float("nan")
COLUMNS = {
    "2300,5|1500|45,9": [2300.5, 1500, 45.9],
    "1.234,50|1.200|80": [1234.5, 1200, 80],
    "1,234.50|1,200|0.5": [1234.5, 1200, 0.5],
    "1.200|80|15.000": [1200, 80, 15000],
    "1.200|0.125": [1.2, 0.125],
    "$80.00|-$5|($1,000.00)|US$ 7|n/a": [80, -5, -1000, 7, NAN],
    "1 234,5 €|80,- €|12,5-|EUR 3|CHF 1'234'567.50": [1234.5, 80, -12.5, 3, 1234567.5],
    "12,34,567.5|1e3|15%": [1234567.5, 1000, 15],
    "13.05.2024|A12|1.2.3|inf|": [NAN] * 5,
}


@pytest.mark.parametrize("column", COLUMNS)
def test_amounts_in_any_usual_spelling(column):
    np.testing.assert_array_equal(numbers(pd.Index(column.split("|"))), COLUMNS[column])


def with_amounts(*amounts, separator=";"):
    rows = [(str(case), "a", amount) for case, amount in enumerate(amounts)]
    return load(as_csv(rows, ("case", "activity", "Amount"), separator))


def test_the_whole_file_decides_what_a_point_means_whatever_is_filtered():
    over = AttributeRange("Amount", 1000, 1e6)
    alone = AttributeValues("Amount", ("1.201",))
    assert apply_filters(with_amounts("1.201", "7,5", separator="\t"), [alone, over]).cases.ids.tolist() == ["0"]
    assert over.apply(with_amounts("1.201", "7")).cases.ids.tolist() == ["0"]
    assert not len(over.apply(with_amounts("1.201", "7", separator=",")).cases.ids)


def test_one_text_among_amounts_leaves_them_amounts():
    log = with_amounts("n/a", *(f"{n},5" for n in range(20)))
    assert ByAmount("Amount", 15).groups(log, None).counts.sum(axis=1).tolist() == [5, 15]
    codes, names = grouped_values(log.cases.event_attributes["Amount"])
    assert (codes[0], names[0], len(names)) == (-1, "0.5 to 4.5", 4)


def timed(*times, header=("time",), **options):
    rows = [("1", "abcd"[step], *cells.split("|")) for step, cells in enumerate(times)]
    return load(as_csv(rows, ("case", "activity", *header), ";"), **options)


def test_days_and_hours_are_those_of_the_file_and_durations_are_true():
    log = timed("2025-03-01T00:30:00+01:00", "2025-03-31T00:30:00+02:00")
    assert len(TimeRange(date(2025, 3, 1), date(2025, 3, 31)).apply(log).cases.ids) == 1
    assert Summary(log).period == (pd.Timestamp("2025-03-01 00:30"), pd.Timestamp("2025-03-31 00:30"))
    assert Summary(log).timeline.table.index[0] == pd.Timestamp("2025-03-01")
    assert event_times(HiddenActivities(("a",)).apply(log).cases, 0) == ["2025-03-31 00:30"]
    first, last = (event.completed for event in case_events(log, 0))
    assert (last.hour, last - first) == (0, pd.Timedelta(days=30, hours=-1))
    assert case_days(log)[0] == pytest.approx(30 - 1 / 24)


def test_groups_split_at_the_day_that_the_file_shows():
    rows = [("1", "a", "2025-01-31T23:30:00-05:00"), ("2", "a", "2025-02-01T00:30:00+01:00")]
    assert ByDate(date(2025, 2, 1)).groups(load(as_csv(rows)), None).of_case.tolist() == [0, 1]


def test_a_frame_shows_the_days_of_its_zone():
    frame = pd.DataFrame({"case": [1], "activity": "a", "time": pd.Timestamp("2025-02-01", tz="Asia/Tokyo")})
    assert Summary(load(frame)).period[0] == pd.Timestamp("2025-02-01")


def test_a_named_zone_makes_durations_true_across_a_change_of_the_clocks():
    log = timed("2025-03-30 01:00", "2025-03-30 04:00", timezone="europe/berlin")
    assert case_days(log)[0] * 24 == pytest.approx(2)
    assert event_times(log.cases, 0) == ["2025-03-30 01:00", "2025-03-30 04:00"]
    assert refusal(as_csv(), timezone="Mars/Olympus").option == "timezone"


def test_the_time_since_1970_is_only_shown_in_a_named_zone():
    cases = timed("1715610605", timezone="Asia/Tokyo").cases
    assert (cases.completed[0], event_times(cases, 0)) == (np.datetime64("2024-05-13T14:30:05"), ["2024-05-13 23:30"])


@pytest.mark.parametrize(
    ("title", "east", "west"),
    [
        ("Site", "Asia/Tokyo", "America/New_York"),
        ("tz", "JST", "EDT"),
        ("UTC offset", "9", "-4"),
        ("Offset", "+09:00", "-0400"),
        ("Zeitzone", "Tokyo Standard Time", "Eastern Standard Time"),
    ],
)
def test_a_column_of_zones_is_used(title, east, west):
    times = f"2025-05-13 18:00|{east}", f"2025-05-13 09:00|{west}"
    assert case_days(timed(*times, header=("time", title)))[0] * 24 == pytest.approx(4)
    assert traces(timed(*times, header=("time", title), timezone="UTC"))["1"] == ("b", "a")
    assert traces(timed(*times, header=("time_utc", title)))["1"] == ("b", "a")


@pytest.mark.parametrize(
    "cells", ["2025-05-13 09:00|2025-05-13 09:30+02:00", "2025-05-13 09:00-07:00|2025-05-13 09:30"]
)
def test_a_start_and_an_end_of_which_one_has_an_offset_are_not_hours_apart(cells):
    log = timed(cells, header=("start", "end"))
    assert log.cases.completed[0] - log.cases.started[0] == np.timedelta64(30, "m")
    assert "--timezone" in notes(log)


@pytest.mark.parametrize(
    ("pattern", "early", "late", "shown"),
    [
        ("%Y day %j %Hh", "2025 day 045 09h", "2025 day 100 08h", "2025-02-14 09:00"),
        ("%G-W%V-%u", "2025-W07-5", "2025-W15-1", "2025-02-14 00:00"),
        ("%H%M on %m%d%y %z", "0900 on 021425 +0900", "0800 on 021425 -0400", "2025-02-14 09:00"),
    ],
)
def test_a_time_format_takes_a_spelling_that_the_refusal_offers_it_for(pattern, early, late, shown):
    with pytest.raises(ValueError, match="--time-format"):
        timed(late, early)
    log = timed(late, early, time_format=pattern)
    assert (traces(log)["1"], event_times(log.cases, 0)[0]) == (("b", "a"), shown)


@pytest.mark.parametrize("pattern", ["dd.MM.yyyy", "%Q", "%Y %Y"])
def test_what_is_no_pattern_is_refused(pattern):
    assert refusal(as_csv(), time_format=pattern).option == "time_format"


def test_steps_that_failed_are_noted_and_can_be_hidden():
    steps = ["a|start", "a|ate_abort", "a|start", "a|complete"]
    rows = [("1", *step.split("|"), f"2025-05-13 1{hour}:00") for hour, step in enumerate(steps)]
    log = load(as_csv(rows, ("case", "activity", "lifecycle", "time")))
    assert "1 step that failed or did not finish, 1 “ate_abort” (line 3)" in notes(log)
    assert traces(log)["1"] == ("a", "a")
    assert traces(HiddenEvents("lifecycle", ("ate_abort",)).apply(log))["1"] == ("a",)
