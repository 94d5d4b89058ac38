"""Where a case stands in the model after its last matched event.

A marking has one vertex for each region: the last task or parallel block that was entered there, or else the region's
source. Silent steps are put off until the next task needs them, so even wide parallel blocks give few markings.

A task is taken at a *level*: that many of the parallel blocks around it go on with their present run, and the others
are entered anew. An alignment is therefore one number per event, its level or LOG_MOVE; the model moves follow.
"""

import numpy as np

from pim.base.kernel import inner
from pim.conformance.tree.net import BLOCK, DEPTH, OUTER, SINK, SOURCE, STOP, Net


@inner
def is_open(net: Net, marking: np.ndarray, region: int) -> bool:
    return region == 0 or marking[net.regions[region, OUTER]] == net.regions[region, BLOCK]


@inner
def closing_cost(net: Net, marking: np.ndarray, region: int) -> int:
    """Return the number of model moves that finish the parallel blocks which are open inside the region."""
    cost = 0
    for inside in range(region + 1, net.regions[region, STOP]):
        if is_open(net, marking, inside):
            cost += net.distance[marking[inside], net.regions[inside, SINK]]
    return cost


@inner
def deepest_level(net: Net, marking: np.ndarray, task: int) -> int:
    level = 0
    while level < net.vertices[task, DEPTH] and marking[net.region_at[task, level]] == net.vertex_at[task, level]:
        level += 1
    return level


@inner
def step_cost(net: Net, marking: np.ndarray, task: int, level: int) -> int:
    """Return how many model moves the task needs to be taken at that level, or at least FAR if it cannot be."""
    region = net.region_at[task, level]
    cost = closing_cost(net, marking, region) + net.distance[marking[region], net.vertex_at[task, level]]
    for below in range(level + 1, net.vertices[task, DEPTH] + 1):
        cost += net.distance[net.regions[net.region_at[task, below], SOURCE], net.vertex_at[task, below]]
    return cost


@inner
def take(net: Net, marking: np.ndarray, task: int, level: int) -> None:
    region = net.region_at[task, level]
    for inside in range(region + 1, net.regions[region, STOP]):
        marking[inside] = net.regions[inside, SOURCE]
    for below in range(level, net.vertices[task, DEPTH] + 1):
        marking[net.region_at[task, below]] = net.vertex_at[task, below]


@inner
def reset(net: Net, marking: np.ndarray) -> None:
    for region in range(len(marking)):
        marking[region] = net.regions[region, SOURCE]


@inner
def copy(marking: np.ndarray, into: np.ndarray) -> None:
    for region in range(len(marking)):
        into[region] = marking[region]


@inner
def index_of(markings: np.ndarray, last: int) -> int:
    """Return the first row that equals row `last`."""
    for row in range(last):
        region = 0
        while region < markings.shape[1] and markings[row, region] == markings[last, region]:
            region += 1
        if region == markings.shape[1]:
            return row
    return last
