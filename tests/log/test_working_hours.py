from datetime import date

import numpy as np
import pandas as pd
import pytest

from pim.base.errors import InputError
from pim.explanation.times import Times
from pim.log.clock import CALENDAR, WEEKDAYS, Clock, Moments, Shift, parse_days
from pim.log.elapsed import case_seconds, elapsed
from pim.log.filters import CaseDuration, WorkingDuration, WorkingHours, apply_filters
from pim.log.reading.reader import read
from pim.log.summary import Summary
from pim.model.graph import activity_id
from tests.explanation.logs import HOUR, replay_of, timed_log

HOLIDAYS = (date(2024, 1, 1), date(2024, 1, 10), date(2024, 1, 13))
SCHEDULES = {
    "office": (Shift(),),
    "lunch and Saturday": (Shift(end="12:30"), Shift(start="13:15", end="18:00"), Shift(("Sat",), "8:00", "12:00")),
    "nights": (Shift(("Sun", "Tue", "Wed"), "22:00", "06:00"),),
    "whole days": (Shift(WEEKDAYS[:6], "00:00", "24:00"),),
}


@pytest.mark.parametrize("shifts", SCHEDULES.values(), ids=SCHEDULES)
def test_working_time_is_the_number_of_minutes_within_a_shift(shifts):
    minutes = pd.Series(0, pd.date_range("2023-12-25", "2024-01-25", freq="min"))
    for day in pd.date_range("2023-12-24", "2024-01-25"):
        for shift in shifts:
            start, end = (day + pd.Timedelta(f"{time}:00") for time in (shift.start, shift.end))
            if f"{day:%a}" in shift.days and day.date() not in HOLIDAYS:
                minutes[start : end + pd.Timedelta(days=int(end <= start), seconds=-1)] = 1
    worked = (minutes.cumsum() - minutes).to_numpy() * 60
    since, until = np.random.default_rng(0).integers(len(minutes), size=(2, 2000))
    moments = (Moments(minutes.index.to_numpy()[chosen], None) for chosen in (since, until))
    np.testing.assert_array_equal(Clock(shifts, HOLIDAYS).elapsed(*moments), worked[until] - worked[since])


def test_working_hours_are_those_of_the_logs_own_zone_also_when_summer_time_begins():
    log = read(b"case,activity,time\n1,a,2024-03-29T16:00:00+01:00\n1,b,2024-04-01T10:30:00+02:00\n")
    assert case_seconds(log) / HOUR == [65.5]
    assert case_seconds(WorkingHours().apply(log)) / HOUR == [2.5]


def test_no_working_time_is_negative_where_a_case_travels_west_or_is_made_up_where_a_time_is_missing():
    log = read(b"case,activity,time\n1,a,2024-03-27T16:00:00+01:00\n1,b,2024-03-27T11:00:00-05:00\n")
    assert case_seconds(WorkingHours().apply(log)) == [0]
    assert np.isnan(elapsed(WorkingHours().apply(timed_log("a@0 b@")), [0], [1])).all()


def test_waits_service_times_and_durations_all_follow_the_clock():
    log = WorkingHours().apply(timed_log("a@15-34 b@177-178"))  # from Monday at 15:00 to the next Monday
    times = Times(replay_of("→(a,b)", log))
    assert times.service(activity_id("a")).median == 3 * HOUR
    assert times.waiting(activity_id("b")).median == 31 * HOUR
    assert times.durations == [35 * HOUR]
    assert Summary(log).words(Summary(log).days[0]) == "35 work h"
    assert Summary(WorkingHours().apply(timed_log("a@0 b@9000"))).durations.unit == "hours"


def test_each_filter_on_duration_keeps_to_the_time_that_it_names():
    log = timed_log("a@112 b@178", "a@9 b@16")  # over a weekend, and within a Monday
    assert apply_filters(log, [WorkingHours(), WorkingDuration(5)]).cases.ids.tolist() == ["case 1"]
    assert apply_filters(log, [WorkingHours(), CaseDuration(2)]).cases.ids.tolist() == ["case 0"]
    assert "without working hours" in apply_filters(log, [WorkingDuration(5)]).notes[0]


def test_a_figure_says_which_time_it_is():
    worded = [clock.words(seconds) for clock in (CALENDAR, Clock((Shift(),))) for seconds in (1800, 84 * HOUR)]
    assert worded == ["30 min", "3.5 d", "30 work min", "84 work h"]
    step = WorkingHours((Shift(), Shift(("Sun", "Sat"), "10:00", "12:00")), HOLIDAYS)
    assert step.describe() == "Working hours Mon–Fri 09:00–17:00, Sat Sun 10:00–12:00, 3 holidays"


@pytest.mark.parametrize(
    ("shifts", "words"),
    [
        ([], "at least one shift"),
        ([[("Monday",)]], "days Mon, Tue"),
        ([[("Mon",), "9am"]], "no time of day"),
        ([[], [("Fri",), "16:00", "20:00"]], "overlap on Fri"),
        ([[], [("Sun",), "22:00", "09:30"]], "overlap on Mon"),
    ],
)
def test_an_impossible_schedule_is_refused(shifts, words):
    with pytest.raises(InputError, match=words):
        WorkingHours(tuple(Shift(*fields) for fields in shifts))


def test_holidays_are_typed_as_days_and_ranges():
    days = parse_days("2024-12-31 to 2025-01-02;2024-05-01,\n2025-01-01 ")
    assert list(map(str, days)) == ["2024-05-01", "2024-12-31", "2025-01-01", "2025-01-02"]
    for text, words in [("1 May", "“1” is no day"), ("2024-05-02 to 2024-05-01", "must run forwards")]:
        with pytest.raises(InputError, match=words):
            parse_days(text)
