"""What a layout has to know of the deviations to keep them short: which nodes of the model they join."""

from typing import NamedTuple

from pim.conformance.result import Conformance
from pim.conformance.selection import DEFAULT_PATHS, most_frequent


class Link(NamedTuple):
    source: str
    target: str
    has_box: bool  # whether it leads through a yellow box


Links = tuple[Link, ...]


def links_of(result: Conformance | None) -> Links:
    """Return the links of the detours that are shown by default, so that drawing more or fewer moves nothing."""
    if result is None:
        return ()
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
