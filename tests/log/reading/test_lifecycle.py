import random

import numpy as np
import pytest

from pim.log.reading.lifecycle import COMPLETE, OTHER, START, merge
from tests.log.reading.files import as_csv, load, notes, refusal, traces


def rows_of(text, title="lifecycle"):
    """From "a:start:1 a:complete:2", where the number is the hour; an instance may follow it."""
    parts = [item.split(":") for item in text.split()]
    rows = [("1", name, kind, f"2024-05-13 {hour}:00", "".join(rest)) for name, kind, hour, *rest in parts]
    return as_csv(rows, ("case", "activity", title, "time", "concept:instance"))


def hours(times):
    return [time and time.hour for time in times.tolist()]


def test_each_mode():
    text = rows_of("a:schedule:1 a:START:2 b:start:3 b:complete:4 a:COMPLETE:5")
    assert traces(load(text))["1"] == traces(load(text, lifecycle="merge"))["1"] == ("b", "a")
    assert traces(load(text, lifecycle="ignore"))["1"] == tuple("aabba")
    assert traces(load(text, lifecycle="split"))["1"] == (
        "a+schedule",
        "a+START",
        "b+start",
        "b+complete",
        "a+COMPLETE",
    )
    assert "merge" in notes(load(text))
    assert "“schedule”" in notes(load(text))


def test_auto_ignores_where_starts_are_not_recorded():
    log = load(rows_of("a:accepted:1 a:complete:2"))
    assert traces(log)["1"] == ("a", "a")
    assert "ignore" in notes(log)


def test_a_complete_takes_its_own_instance_or_else_the_earliest_start():
    assert hours(load(rows_of("a:start:1:x a:start:2:y a:complete:3:y a:complete:4:x")).cases.started) == [2, 1]
    assert hours(load(rows_of("a:start:1 a:start:2 a:complete:3 a:complete:4")).cases.started) == [1, 2]


def test_a_start_with_no_complete_stays_an_event():
    log = load(rows_of("a:complete:1 b:start:2 a:start:3 a:complete:4"))
    assert traces(log)["1"] == ("a", "b", "a")
    assert hours(log.cases.completed) == [1, 2, 4]


def test_a_complete_listed_before_its_start_at_the_same_time_is_one_event():
    assert traces(load(rows_of("a:complete:1 a:start:1")))["1"] == ("a",)


def test_a_status_is_a_lifecycle_only_if_its_values_pair_up():
    assert traces(load(rows_of("a:Started:1 a:Completed:2 b:Started:3 b:Completed:4", "status")))["1"] == ("a", "b")
    assert traces(load(rows_of("a:Started:1 b:Assigned:2 c:Completed:3", "status")))["1"] == ("a", "b", "c")


def test_splitting_needs_transitions():
    assert refusal(as_csv(), lifecycle="split").option == "transition"


@pytest.mark.parametrize("seed", range(30))
def test_merging_equals_a_plain_loop(seed):
    rng = random.Random(seed)
    size = rng.randrange(1, 80)
    case = np.sort([rng.randrange(4) for _ in range(size)])
    activity = np.array([rng.randrange(3) for _ in range(size)])
    kind = np.array(rng.choices([START, COMPLETE, OTHER], [4, 4, 1], k=size))
    waiting, starts = [], {}
    for row in range(size):
        if kind[row] == START:
            waiting.append(row)
        elif kind[row] == COMPLETE:
            starts[row] = next((s for s in waiting if (case[s], activity[s]) == (case[row], activity[row])), -1)
            waiting = [start for start in waiting if start != starts[row]]
    kept, start_row = merge(case, activity, kind)
    assert np.flatnonzero(kept).tolist() == sorted([*waiting, *starts])
    assert {row: start_row[row] for row in starts} == starts
