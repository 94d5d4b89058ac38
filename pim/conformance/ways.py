"""The model's cheapest way between two vertices, for code outside the kernels."""

from collections.abc import Iterator

from pim.conformance.overlay import FLOW_HEAD
from pim.conformance.tree.net import BRANCHES_STOP, DEPTH, FAR, FIRST_BRANCH, NODE_IN, SINK, SOURCE, STOP, Net


def way(net: Net, tail: int, head: int) -> Iterator[int]:
    """Yield the flows of the cheapest way between two vertices, through every branch of the blocks on it."""
    while True:
        flow = int(net.next_flow[tail, head])
        yield flow
        tail = int(net.flows[flow, FLOW_HEAD])
        if tail == head:
            return
        branch = net.vertices[tail, FIRST_BRANCH]
        while branch < net.vertices[tail, BRANCHES_STOP]:
            yield from way(net, net.regions[branch, SOURCE], net.regions[branch, SINK])
            branch = net.regions[branch, STOP]


def tasks_between(net: Net, tail: int, head: int) -> list[int]:
    """Return the tasks on the cheapest way between two vertices, as nodes of the graph, or none if there is no way."""
    if net.distance[tail, head] >= FAR:
        return []
    passed = net.vertices[net.flows[list(way(net, tail, head))[:-1], FLOW_HEAD]]
    return passed[passed[:, DEPTH] >= 0, NODE_IN].tolist()
