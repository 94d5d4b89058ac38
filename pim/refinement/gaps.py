"""Gaps are the places where an alignment shows the model to be wrong."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import heavy_kernel, inner, integer
from pim.conformance.tree.runs import EVENT, MODEL_MOVE, TASK
from pim.refinement.objective import Assessment, Traces
from pim.refinement.random_choices import below, weighted
from pim.refinement.tree_edits import ABSENT


class Gap(NamedTuple):
    """The moves between two matched events of a case. `before` and `after` are ABSENT at its start and its end."""

    before: int
    after: int
    inserted: np.ndarray  # the activities of the log moves
    skipped: np.ndarray  # and of the model moves


@inner
def has_gap(found: Assessment) -> bool:
    total = 0
    for cost in found.costs:
        total += cost
    return total > 0


@heavy_kernel
def any_gap(log: Traces, found: Assessment) -> Gap:
    """Draw a gap of a trace that does not fit. There must be such a trace."""
    weights = np.empty(len(log.counts))
    for trace in range(len(weights)):  # the root keeps a frequent gap that no edit can close from taking every draw
        weights[trace] = np.sqrt(log.counts[trace] * found.costs[trace])
    trace, steps = weighted(weights), found.runs.steps
    start, stop = log.offsets[trace], log.offsets[trace + 1]
    first_step, steps_stop = found.runs.offsets[trace], found.runs.offsets[trace + 1]
    last_event, last_step, seen = start - 1, first_step - 1, 0
    chosen = (last_event, stop, last_step, steps_stop)
    for step in range(first_step, steps_stop + 1):
        event = integer(steps[step, EVENT] if step < steps_stop else stop)
        if event != MODEL_MOVE:
            if event > last_event + 1 or step > last_step + 1:
                seen += 1
                if below(seen) == 0:
                    chosen = (last_event, event, last_step, step)
            last_event, last_step = event, step
    before, after, step_before, step_after = chosen
    skipped = np.empty(step_after - step_before - 1, np.int32)
    for activity in range(len(found.net.task_of)):
        for index in range(len(skipped)):
            if steps[step_before + 1 + index, TASK] == found.net.task_of[activity]:
                skipped[index] = activity
    return Gap(
        integer(log.events[before] if before >= start else ABSENT),
        integer(log.events[after] if after < stop else ABSENT),
        log.events[before + 1 : after],
        skipped,
    )
