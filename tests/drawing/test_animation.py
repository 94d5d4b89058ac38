import base64
from collections import Counter
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pim
from pim.conformance.result import align
from pim.conformance.selection import select_detours
from pim.drawing.animation import animate
from pim.drawing.animation.colouring import by_attributes
from pim.drawing.animation.moves import moves_of
from pim.drawing.animation.routes import routes_of
from pim.drawing.animation.schedule import in_seconds, in_steps
from pim.explanation.cohorts.groups import of_cases, of_variants
from pim.explanation.replay import LogReplay
from pim.log.samples import SAMPLES
from pim.model.graph import NodeKind, activity_id
from tests.explanation.logs import HOUR, NEW_YEAR, random_replay, replay_of, timed_log

SINCE_1970 = NEW_YEAR.astype(float)


def replays():
    """Random ones, parts of them, and a simulated log with start times whose small model leaves folds."""
    for seed in range(25):
        yield (replay := random_replay(seed))
        yield replay.narrow(np.arange(1, len(replay.variants), 2))
    log = pim.read_log(SAMPLES["help-desk"].frame())
    for top_k in (2, 5, None):
        yield LogReplay(log, align(log.variants, pim.discover(log, top_k=top_k, refine=False)))


@pytest.fixture(scope="module")
def examples():
    return [(replay, moves_of(replay)) for replay in replays()]


def recorded_spans(log):
    """Each case's first and last time, in seconds since 1970."""
    cases = log.cases
    owners = np.repeat(np.arange(len(cases.ids)), np.diff(cases.offsets))
    times = pd.DataFrame({"from": cases.completed if cases.started is None else cases.started, "to": cases.completed})
    seconds = times.apply(lambda column: (column - pd.Timestamp(0)).dt.total_seconds())
    return seconds.min(axis=1).groupby(owners).min().to_numpy(), seconds["to"].groupby(owners).max().to_numpy()


def moves_at(schedule, moves, time):
    now = time - schedule.begins[moves.owners]
    return np.flatnonzero((schedule.departures <= now) & (now < schedule.finishes))


def in_hours(model, *cases):
    """For the first case, where each move leads, and when it departs, arrives and finishes."""
    replay = replay_of(model, timed_log(*cases))
    moves = moves_of(replay)
    routes, numbers = routes_of(replay, moves, select_detours(replay.conformance))
    schedule, own = in_seconds(replay, moves), np.flatnonzero(moves.cases[moves.owners] == 0)
    hours = np.column_stack(schedule[1:4])[own] / HOUR
    return [(routes[number].activity, *times) for number, times in zip(numbers[own], hours.tolist(), strict=True)]


def unpacked(text, dtype):
    return np.frombuffer(base64.b64decode(text), dtype).tolist()


def test_at_any_moment_the_cases_with_a_token_are_those_that_are_active(examples):
    rng, seen = np.random.default_rng(0), 0
    for replay, moves in examples:
        schedule, (begins, ends) = in_seconds(replay, moves), recorded_spans(replay.log)
        in_view = np.isin(replay.log.cases.variant, replay.in_log(np.arange(len(replay.variants))))
        for time in [*rng.uniform(begins.min(), ends.max(), 20), *rng.choice(begins, 5), *rng.choice(ends, 5)]:
            active = np.flatnonzero(in_view & (begins <= time) & (time < ends))
            assert set(moves.cases[moves.owners[moves_at(schedule, moves, time)]]) == set(active)
            seen += len(active)
    assert seen > 10_000


def test_a_token_is_never_lost_or_doubled_between_stations(examples):
    for replay, moves in examples:
        for schedule in (in_seconds(replay, moves), in_steps(replay, moves)):
            assert (schedule.departures <= schedule.arrivals).all() and (schedule.arrivals <= schedule.finishes).all()
            finished = dict.fromkeys(moves.starts.tolist(), 0) | dict(zip(moves.goals, schedule.finishes, strict=True))
            assert schedule.departures.tolist() == [finished[origin] for origin in moves.origins]
        assert set(moves.goals) - set(moves.origins) == set(moves.ends)


@pytest.mark.parametrize("paths", [0, 4, 10, None])
def test_the_passes_of_a_whole_run_are_the_counts_on_the_picture(examples, paths):
    folds = 0
    for replay, moves in examples:
        result = replay.conformance
        selection = select_detours(result, paths)
        routes, numbers = routes_of(replay, moves, selection)
        taken = [routes[number] for number in numbers.tolist()]
        passes = Counter(line for route in taken for line in route.lines)
        assert {flow: passes.pop(flow, 0) for flow in result.flow_counts} == result.flow_counts

        # A path's count also has the cases that take it within a fold, and there their tokens go through the fold.
        folded = result.detours.occurrences_within(selection.folds.values())
        for path in selection.paths:
            ends = path.source_id, path.target_id
            in_folds = folded[result.overlay.path_between(*ends)] if selection.folds.keys().isdisjoint(ends) else 0
            assert passes.pop(path.id, 0) + in_folds == path.occurrences
            takers = {owner for owner, route in zip(moves.owners, taken, strict=True) if path.id in route.lines}
            assert in_folds or len(takers) == path.cases
        assert not passes

        events = Counter(activity_id(route.activity) for route in taken if route.activity)
        undrawn = [route for route in taken if not route.lines]
        for task in (node.id for node in result.graph.nodes if node.kind is NodeKind.TASK):
            assert events[task] == result.node_counts[task]
            assert sum(r.target == task and not r.to_aside for r in undrawn) == selection.undrawn_in[task]
            assert sum(r.source == task and not r.from_aside for r in undrawn) == selection.undrawn_out[task]
        assert {end for route in routes for end in route[:2]} <= {*(n.id for n in result.graph.nodes), *selection.boxes}
        folds += len(selection.folds)
    assert folds or not paths


def test_each_branch_has_a_token_that_waits_for_its_task_and_then_for_the_others():
    case = "a@0-10 b@20-30 c@40-70 d@80-96"
    *branches, last, end = in_hours("→(a,∧(b,c),d)", case)
    travel = 96 / 6 / 4  # a quarter of the case, over its six steps
    assert branches[:2] == [("a", 0, travel, 10), (None, 10, 10 + travel, 10 + travel)]
    at_join = 70 + travel
    expected = {("b", 14, 20, 30), (None, 30, at_join, at_join), ("c", 14, 40, 70), (None, 70, at_join, at_join)}
    assert set(branches[2:]) == expected
    assert (last, end) == (("d", at_join, 80, 96 - travel), (None, 96 - travel, 96, 96))


def test_events_at_one_time_or_none_are_spread_within_their_case():
    assert in_hours("→(a,b,c,d)", "a@0 b@0 c@ d@20") == [
        ("a", 0, 1, 1),
        ("b", 1, 2, 2),
        ("c", 2, 3, 3),
        ("d", 3, 19, 19),
        (None, 19, 20, 20),
    ]


def test_a_case_with_no_times_is_never_active_and_a_log_with_no_durations_plays_in_steps():
    replay = replay_of("→(a,b)", timed_log("a@3 b@5", "a@ b@"))
    moves = moves_of(replay)
    assert moves.cases[moves.owners[moves_at(in_seconds(replay, moves), moves, SINCE_1970 + 3 * HOUR)]].tolist() == [0]
    for log in (timed_log("a@1 b@1", "a@2 b@2"), timed_log("a@ b@"), {"ab": 2, "": 1}):
        replay = replay_of("→(a,b)", log)
        run = animate(replay, select_detours(replay.conformance))
        assert run["seconds"] is None and max(unpacked(run["steps"]["finishes"], "<f4")) == 3


def test_a_large_log_plays_a_labelled_sample_in_which_each_case_is_as_likely():
    replay = replay_of("→(a,b)", {"ab": 3_000_000, "a": 1_000_000})
    run = animate(replay, select_detours(replay.conformance))
    assert run["sample"] == "A random sample: 10,000 of 4,000,000 cases"
    assert np.mean(unpacked(run["variants"], "<u4")) == pytest.approx(0.25, abs=0.02)
    assert 98 <= len(moves_of(replay, most_moves=100).hops) <= 100
    assert len(moves_of(replay, most_moves=1).variants) == 1
    small = replay_of("→(a,b)", {"ab": 3})
    assert animate(small, select_detours(small.conformance))["sample"] == ""


def test_attributes_that_tell_cases_apart_colour_them():
    sites = ["Lyon"] * 150 + [f"Site {number % 6}" for number in range(48)] + ["Oslo", None]
    log = timed_log(*["a@0 b@1"] * 200, site=sites, same="x", serial=[f"n{number}" for number in range(200)])
    desks = pd.DataFrame({"desk": [None, "first", "second", "first"] + [None] * 396})
    log = replace(log, cases=replace(log.cases, event_attributes=desks))
    found = {each.name: [each.classes[code][0] for code in each.codes] for each in by_attributes(log, np.arange(200))}
    assert list(found) == ["site", "desk"]
    assert found["site"] == [site if site not in ("Site 5", "Oslo", None) else "Other or none" for site in sites]
    assert found["desk"] == ["first", "second"] + ["None"] * 198


def test_groups_colour_the_cases_of_a_narrowed_view_and_of_a_log_of_variants():
    def classes(replay, groups):
        run = animate(replay, select_detours(replay.conformance), groups)
        colouring, owners = run["colourings"][0], run["ids"] or unpacked(run["variants"], "<u4")
        names = [colouring["classes"][code][0] for code in unpacked(colouring["codes"], "u1")]
        return dict(zip(owners, names, strict=True))

    log = timed_log(*["a@0 b@1"] * 4, *["a@0"] * 3)
    groups = of_cases(log, ("Early", "Late"), np.array([0, 0, 0, 0, 1, -1, 0]))
    narrowed = replay_of("→(a,b)", log).narrow(np.array([1]))
    assert classes(narrowed, groups) == {"case 4": "Late", "case 5": "Neither", "case 6": "Early"}
    replay = replay_of("→(a,b)", replace(log, cases=None))
    assert classes(replay, of_variants(replay.log, ("Short", "Long"), np.array([False, True]))) == {
        0: "Long",
        1: "Short",
    }
