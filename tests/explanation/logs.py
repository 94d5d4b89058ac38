"""Small logs with times and attributes, and ways to name the parts of a picture."""

import random

import numpy as np
import pandas as pd

from pim.conformance.result import align
from pim.explanation.replay import LogReplay
from pim.log.event_log import Cases, EventLog
from pim.log.variants import group_traces, offsets_of
from pim.model.graph import activity_id
from tests.examples import log_of, noisy, random_run, random_tree, tree_of

HOUR = 3600
NEW_YEAR = np.datetime64("2024-01-01T00:00:00")


def timed_log(*cases, **attributes):
    """Each case is like "a@0 b@2-5": a ends at hour 0, and b runs from hour 2 to 5. Attributes have a value a case."""
    events = [event.split("@") for case in cases for event in case.split()]
    codes, names = pd.factorize(np.array([name for name, _ in events], object))
    offsets = offsets_of([len(case.split()) for case in cases])
    variants, variant = group_traces(list(names), codes, offsets)

    def moments(hours):
        return NEW_YEAR + np.array([int(hour) * HOUR if hour else "NaT" for hour in hours], "timedelta64[s]")

    starts, _, ends = zip(*(hours.rpartition("-") for _, hours in events), strict=True)
    ids = np.array([f"case {number}" for number in range(len(cases))], object)
    frames = pd.DataFrame(attributes, range(len(cases))), pd.DataFrame(index=range(len(events)))
    started = moments(starts) if any(starts) else None
    return EventLog("test", variants, Cases(ids, variant, offsets, moments(ends), started, *frames))


def replay_of(model, log):
    log = log if isinstance(log, EventLog) else log_of(log)
    return LogReplay(log, align(log.variants, tree_of(model)))


def random_replay(seed):
    """Noisy cases of a random tree, with a foreign activity, in random order and at random hours."""
    rng, activities = random.Random(seed), list("abcdefg")
    tree = random_tree(rng, activities)
    traces = [noisy(rng, random_run(rng, tree), [*activities, "x"]) or ("x",) for _ in range(25)]
    cases = [
        zip(trace, sorted(rng.choices(range(200), k=len(trace))), strict=True) for trace in rng.choices(traces, k=60)
    ]
    log = timed_log(*(" ".join(f"{name}@{hour}" for name, hour in case) for case in cases))
    return LogReplay(log, align(log.variants, tree))


def block_of(replay, text):
    return next(block for block in replay.conformance.graph.blocks.values() if block.tree == tree_of(text))


def line(replay, source, target):
    """The id of the flow or yellow path between two nodes; one letter stands for its task."""
    ends = tuple(activity_id(end) if len(end) == 1 else end for end in (source, target))
    result = replay.conformance
    lines = [*result.graph.flows, *((path.id, path.source_id, path.target_id) for path in result.deviations)]
    (found,) = (id for id, *others in lines if tuple(others) == ends)
    return found
