"""The loop cut of the Inductive Miner, read off the directly-follows graph. The paper's scores miss most loops."""

import numpy as np

from pim.base.kernel import kernel
from pim.discovery.reachability import components
from pim.discovery.relations import Relations


def ways_back(relations: Relations) -> list[np.ndarray]:
    """Return the groups of activities that are each a loop's redo, with the starts and ends in the body.

    Such a group is entered from every end and from nothing else, and left to every start and to nothing else.
    """
    if not _some_activity_follows_every_end(relations.direct, relations.starts, relations.ends):
        return []
    edges, starts, ends = relations.direct > 0, relations.starts > 0, relations.ends > 0
    inside = ~(starts | ends)
    groups = [group for group in components(edges & np.outer(inside, inside)) if inside[group].all()]
    return [
        group for group in groups if _is_entered_from(ends, group, edges) and _is_entered_from(starts, group, edges.T)
    ]


def _is_entered_from(sources: np.ndarray, group: np.ndarray, edges: np.ndarray) -> bool:
    """Say whether the group has entries, each of which follows all `sources` and nothing else outside the group."""
    arriving = edges[~group][:, group]
    entries = arriving[:, arriving.any(axis=0)]
    return entries.size > 0 and bool(np.equal(entries.T, sources[~group]).all())


@kernel
def _some_activity_follows_every_end(direct: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> bool:
    """Make a quick test, which rules a loop out at most steps."""
    for entry in range(len(starts)):
        follows_all = not starts[entry] and not ends[entry]
        for end in range(len(ends)):
            if not follows_all:
                break
            follows_all = not ends[end] or direct[end, entry] > 0
        if follows_all:
            return True
    return False
