"""When tokens move: in steps, and in the log's own time.

A token needs a moment to travel, or nobody would see it. So events that follow each other more closely than that are
spread apart, though never beyond the first and the last time of their case.
"""

from typing import NamedTuple

import numpy as np

from pim.conformance.tree.hops import EVENT, NO_EVENT
from pim.drawing.animation.moves import Moves
from pim.explanation.replay import LogReplay
from pim.log.clock import SECOND
from pim.log.elapsed import case_spans
from pim.log.summary import why_no_times

TRAVELLING = 0.25  # the share of a usual case's duration that its token gets for travel, at the least
RESTING = 0.25  # the share of a step that a token spends in its task


class Schedule(NamedTuple):
    """A move's token sets out, travels and waits until its task starts, and is in the task until that is done."""

    begins: np.ndarray  # per case; the others are per move, and count from there
    departures: np.ndarray
    arrivals: np.ndarray
    finishes: np.ndarray
    travel: float = 1 - RESTING  # the least time for a move, in a case that is long enough


def in_steps(replay: LogReplay, moves: Moves) -> Schedule:
    """Return the schedule in which all cases begin at 0 and each move takes one step.

    A join waits for its longest branch.
    """
    steps = _steps(moves)
    finishes = steps[moves.goals]
    arrivals = np.where(replay.rows[moves.hops, EVENT] == NO_EVENT, finishes, finishes - RESTING)
    return Schedule(np.zeros(len(moves.variants)), steps[moves.origins], arrivals, finishes)


def in_seconds(replay: LogReplay, moves: Moves) -> Schedule | None:
    """Return the schedule in the log's own time, in seconds since 1970, or None if no case takes any time."""
    cases = replay.log.cases
    if cases is None or moves.cases is None or why_no_times(replay.log):
        return None
    begins, ends = (times[moves.cases] for times in case_spans(cases))
    durations = np.nan_to_num((ends - begins) / SECOND)
    if not durations.any():
        return None
    begins[np.isnat(begins)] = np.nanmin(begins)
    steps = _steps(moves)[moves.ends]
    travel = TRAVELLING * float(np.median((durations / steps)[durations > 0]))
    entered, left = _recorded(replay, moves, begins)
    _spread(moves, entered, left, durations, np.minimum(travel, durations / steps)[moves.owners])
    since_1970 = (begins - np.datetime64(0, "s")) / SECOND
    return Schedule(since_1970, left[moves.origins], entered[moves.goals], left[moves.goals], travel)


def _steps(moves: Moves) -> np.ndarray:
    """Return for each visit the most moves on a way to it."""
    steps = np.zeros(moves.visit_count)
    for each in moves.rounds:
        goals = moves.goals[each]
        steps[goals] = np.maximum(steps[goals], steps[moves.origins[each]] + 1)
    return steps


def _recorded(replay: LogReplay, moves: Moves, begins: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return when the event of each visit starts and ends.

    A visit with no time gets 0, which means as soon as it can.
    """
    cases = replay.log.cases
    assert cases is not None and cases.completed is not None and moves.cases is not None
    events = replay.rows[moves.hops, EVENT]
    to_events = np.flatnonzero(events != NO_EVENT)
    owners = moves.owners[to_events]
    rows = cases.offsets[moves.cases[owners]] + events[to_events] - replay.variants.offsets[moves.variants[owners]]
    completed = cases.completed[rows]
    started = completed if cases.started is None else np.fmin(cases.started[rows], completed)
    entered, left = np.zeros((2, moves.visit_count))
    entered[moves.goals[to_events]] = np.nan_to_num((started - begins[owners]) / SECOND)
    left[moves.goals[to_events]] = np.nan_to_num((completed - begins[owners]) / SECOND)
    return entered, left


def _spread(moves: Moves, entered: np.ndarray, left: np.ndarray, durations: np.ndarray, travel: np.ndarray) -> None:
    """Put off each visit until its tokens can be there. Then bring forward those that would outlast their case."""
    for each in moves.rounds:
        origins, goals = moves.origins[each], moves.goals[each]
        entered[goals] = np.maximum(entered[goals], left[origins] + travel[each])
        left[goals] = np.maximum(left[goals], entered[goals])
    entered[moves.ends] = left[moves.ends] = durations
    for each in reversed(moves.rounds):
        origins, goals = moves.origins[each], moves.goals[each]
        left[origins] = np.clip(entered[goals] - travel[each], 0, left[origins])
        entered[origins] = np.minimum(entered[origins], left[origins])
