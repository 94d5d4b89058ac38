"""The model's side of each alignment: the tasks it passes, matched or not."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import inner, kernel
from pim.conformance.tree.marking import is_open, reset, take
from pim.conformance.tree.net import DEPTH, HEAD, LOG_MOVE, SINK, SOURCE, STOP, Net, walk

TASK, EVENT = range(2)  # columns of Runs.steps
MODEL_MOVE = -1


class Runs(NamedTuple):
    """Run v is `steps[offsets[v]:offsets[v + 1]]`; a step is a task and the event that it matches, or MODEL_MOVE."""

    steps: np.ndarray
    offsets: np.ndarray


@kernel
def model_runs(net: Net, events: np.ndarray, offsets: np.ndarray, levels: np.ndarray, costs: np.ndarray) -> Runs:
    room = offsets[-1] - offsets[0]
    for cost in costs:
        room += cost
    steps, run_offsets = np.empty((room, 2), np.int32), np.empty(len(offsets), np.int64)
    marking = np.empty(len(net.regions), np.int32)
    flows, pending = np.empty(len(net.flows), np.int32), np.empty((len(net.flows), 2), np.int32)
    count = run_offsets[0] = 0
    for trace in range(len(offsets) - 1):
        reset(net, marking)
        stop = offsets[trace + 1]
        for position in range(offsets[trace], stop + 1):  # once more, for the way to the end
            level = levels[position] if position < stop else 0
            if level == LOG_MOVE:
                continue
            task = net.task_of[events[position]] if position < stop else -1
            region = net.region_at[task, level] if task >= 0 else 0
            for inside in range(net.regions[region, STOP] - 1, region, -1):
                if is_open(net, marking, inside):
                    count = _skip(net, marking[inside], net.regions[inside, SINK], steps, count, flows, pending)
            if task < 0:
                count = _skip(net, marking[0], net.regions[0, SINK], steps, count, flows, pending)
                break
            for below in range(level, net.vertices[task, DEPTH] + 1):
                source = marking[region] if below == level else net.regions[net.region_at[task, below], SOURCE]
                count = _skip(net, source, net.vertex_at[task, below], steps, count, flows, pending)
            take(net, marking, task, level)
            steps[count, TASK], steps[count, EVENT] = task, position
            count += 1
        run_offsets[trace + 1] = count
    return Runs(steps, run_offsets)


@inner
def _skip(
    net: Net, source: int, target: int, steps: np.ndarray, count: int, flows: np.ndarray, pending: np.ndarray
) -> int:
    """Append the model moves between two vertices."""
    if net.distance[source, target]:
        for index in range(walk(net, source, target, flows, pending) - 1):
            head = net.flows[flows[index], HEAD]
            if net.vertices[head, DEPTH] >= 0:
                steps[count, TASK], steps[count, EVENT] = head, MODEL_MOVE
                count += 1
    return count
