"""What a layout has to know of the cases: which nodes their deviations join, and which flows are the less busy."""

from collections import Counter
from typing import NamedTuple

from pim.conformance.result import Conformance
from pim.conformance.selection import DEFAULT_PATHS, most_frequent
from pim.explanation.usage import branch_flows
from pim.model.tree import Operator


class Link(NamedTuple):
    """Two nodes of the model that a detour joins."""

    source: str
    target: str
    has_box: bool  # whether it leads through a yellow box


class Links(NamedTuple):
    yellow: tuple[Link, ...] = ()  # The layout keeps these short.
    side_flows: frozenset[str] = frozenset()  # Each leads to fewer cases than another flow out of the same node.


NO_LINKS = Links()


def links_of(result: Conformance | None) -> Links:
    return Links(_yellow_links(result), _side_flows(result)) if result else NO_LINKS


def _yellow_links(result: Conformance) -> tuple[Link, ...]:
    """Return the links of the detours that are shown by default, so that drawing more or fewer moves nothing."""
    in_model = {node.id for node in result.graph.nodes}
    links = []
    for detour in most_frequent(result.detours, DEFAULT_PATHS):
        left_at = detour.steps[0].source_id
        for source, target, _ in detour.steps:
            if source in in_model:
                left_at = source
            if target in in_model:
                links.append(Link(left_at, target, source != left_at))
    return tuple(dict.fromkeys(links))


def _side_flows(result: Conformance) -> frozenset[str]:
    """Cases may enter a branch on a yellow path, so the flow into it is as busy as the busiest of its steps."""
    flows, traffic = result.graph.flows, dict(result.flow_counts)
    for block in set(result.graph.blocks.values()):
        for branch, into in zip(block.children, branch_flows(block), strict=True):
            for step in branch.children if branch.tree.operator is Operator.SEQUENCE else [branch]:
                if step.entry and step.tree.operator is not Operator.LOOP:  # A loop's first node counts every round.
                    traffic[into] = max(traffic[into], result.node_counts[step.entry])
    busiest = Counter[str]()
    for flow in flows:
        busiest[flow.source] = max(busiest[flow.source], traffic[flow.id])
    return frozenset(flow.id for flow in flows if traffic[flow.id] < busiest[flow.source])
