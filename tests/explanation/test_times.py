import numpy as np
import pytest

from pim.base.wording import duration, share
from pim.explanation.times import Times, event_times
from pim.model.graph import activity_id
from tests.explanation.logs import HOUR, block_of, line, random_replay, replay_of, timed_log


def hours(spread):
    return spread and (spread.measured, spread.median / HOUR, spread.mean / HOUR)


def waits(model, *cases):
    """The median wait for each activity, in hours."""
    times = Times(replay_of(model, timed_log(*cases)))
    spreads = {name: times.waiting(activity_id(name)) for name in times.replay.variants.activities}
    return {name: spread.median / HOUR for name, spread in spreads.items() if spread}


@pytest.mark.parametrize(
    ("model", "case", "expected"),
    [
        ("→(a,b,c)", "a@0 b@2 c@7", {"b": 2, "c": 5}),
        # c waits from a, not from b in the other branch; d waits from the branch that ends last.
        ("→(a,∧(b,c),d)", "a@0 b@1 c@5 d@7", {"b": 1, "c": 5, "d": 2}),
        ("→(a,∧(→(b,c),d),e)", "a@0 b@1 d@3 c@10 e@11", {"b": 1, "d": 3, "c": 9, "e": 1}),
        ("→(a,∧(→(∧(b,c),d),e),f)", "a@0 c@1 b@3 e@4 d@8 f@10", {"c": 1, "b": 3, "e": 4, "d": 5, "f": 2}),
        ("→(∧(a,b),∧(c,d))", "a@0 b@2 d@3 c@7", {"d": 1, "c": 5}),
        ("→(a,∧(×(b,τ),×(c,τ)),d)", "a@0 d@6", {"d": 6}),
        ("→(a,×(b,τ),c)", "a@1 c@4", {"c": 3}),
        # A deviating case waits from where it really was.
        ("→(a,b,c)", "a@0 c@4", {"c": 4}),
        ("→(a,b)", "a@0 x@1 b@4", {"x": 1, "b": 3}),
        ("→(a,∧(→(b,c),d),e)", "a@0 d@2 c@5 e@6", {"d": 2, "c": 5, "e": 1}),
        # With start times a wait ends at the start, and work that overlaps its enabler has not waited.
        ("→(a,∧(b,c),d)", "a@0-1 b@2-4 c@3-9 d@12-13", {"b": 1, "c": 2, "d": 3}),
        ("→(a,b,c)", "a@0-5 b@3-6 c@8", {"b": 0, "c": 2}),
    ],
)
def test_a_wait_runs_from_the_step_that_enabled_the_task(model, case, expected):
    assert waits(model, case) == expected


def test_each_round_of_a_loop_waits_from_its_own_way_back():
    replay = replay_of("→(a,↺(∧(b,c),d))", timed_log("a@0 b@1 c@2 d@10 c@14 b@17"))
    times = Times(replay)
    assert hours(times.waiting(activity_id("b"))) == (2, 4, 4)  # 1 and 7
    assert hours(times.waiting(activity_id("c"))) == (2, 3, 3)  # 2 and 4
    assert hours(times.waiting(activity_id("d"))) == (1, 8, 8)


def test_median_and_mean_weigh_every_case_and_lines_keep_their_own_waits():
    replay = replay_of("→(a,b,c)", timed_log("a@0 b@1 c@2", "a@5 c@25", "a@0 b@2 c@4", "a@3 b@12 c@15"))
    times = Times(replay)
    assert hours(times.waiting(line(replay, "a", "b"))) == (3, 2, 4)
    assert hours(times.waiting(line(replay, "b", "c"))) == (3, 2, 2)
    assert hours(times.waiting(line(replay, "a", "c"))) == (1, 20, 20)
    assert hours(times.waiting(activity_id("c"))) == (4, 2.5, 6.5)
    assert hours(times.duration(np.array([0]))) == (3, 4, 6)
    assert times.waiting(activity_id("a")) is None and times.service(activity_id("a")) is None


def test_service_counts_only_the_events_with_a_start():
    times = Times(replay_of("→(a,b)", timed_log("a@0-1 b@2-4", "a@0-3 b@9", "a@1-9 b@9-10")))
    assert hours(times.service(activity_id("a"))) == (3, 3, 4)
    assert hours(times.service(activity_id("b"))) == (2, 1.5, 1.5)


def test_a_finished_branch_waits_for_the_others_at_the_join():
    replay = replay_of("→(a,∧(b,c),d)", timed_log("a@0 b@1 c@5 d@7", "a@0 c@1 b@3 d@4"))
    times, join = Times(replay), block_of(replay, "∧(b,c)").exit
    assert hours(times.idling(line(replay, "b", join))) == (2, 2, 2)  # 4 and 0
    assert hours(times.idling(line(replay, "c", join))) == (2, 1, 1)  # 0 and 2
    assert times.idling(line(replay, join, "d")) is None


def test_a_narrowed_view_has_the_times_of_its_own_cases():
    replay = replay_of("→(a,×(b,τ),c)", timed_log("a@0 c@9", "a@0 b@1 c@2", "a@0 b@1 c@4"))
    assert hours(Times(replay.narrow(np.array([1]))).waiting(activity_id("c"))) == (1, 9, 9)


def test_an_event_with_no_time_is_left_out():
    log = timed_log("a@0 b@ c@5", "a@0 b@2 c@5")
    assert hours(Times(replay_of("→(a,b,c)", log)).waiting(activity_id("c"))) == (1, 3, 3)
    assert event_times(log.cases, 0) == ["2024-01-01 00:00", "no time", "2024-01-01 05:00"]


@pytest.mark.parametrize("seed", range(25))
def test_every_line_of_a_random_model_can_be_timed(seed):
    times = Times(replay := random_replay(seed))
    for part in replay.hop_groups_by_part:
        passes = replay.variants.counts @ replay.passes(part)
        for spread in filter(None, (times.waiting(part), times.idling(part))):
            assert spread.measured <= passes and 0 <= spread.median <= np.nanmax(times.durations)


def test_lengths_of_time_and_shares_are_short_and_never_round_to_none_or_all():
    seconds = [0, 0.02, 90, 470, 3.5 * HOUR, 41 * 86400, 1000 * 86400]
    assert [duration(each) for each in seconds] == ["0 s", "20 ms", "90 s", "8 min", "3.5 h", "41 d", "2.7 y"]
    assert [share(part, 10_000) for part in (0, 1, 625, 9999, 10_000)] == ["0%", "<0.1%", "6.2%", ">99.9%", "100%"]
