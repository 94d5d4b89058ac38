"""The one numbering of a tree's BPMN nodes and flows, which the picture's graph and the aligner's net share.

Nodes are numbered in reading order, from the start event, 0, to the end event. Each choice, parallel block and loop
has two gateways.
"""

import numpy as np

from pim.base.kernel import inner, integer, kernel
from pim.model.tokens import CLOSE, END, LOOP, NO_PARENT, PARENT, SEQUENCE, SILENT

ENTRY, EXIT = range(2)  # columns for each token: the nodes at which flow enters and leaves its subtree
NO_NODE = -1  # a silent step is a bare flow
# Columns for each flow: its nodes, the token of the block that adds it, and that of the child which it serves.
FROM_NODE, TO_NODE, OWNER, CHILD = range(4)


@kernel
def number(tokens: np.ndarray, outline: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the entry and exit node of each subtree, and the flows. The last flow leads to the end event."""
    ends, flows = np.empty((len(tokens), 2), np.int32), np.empty((2 * len(tokens), 4), np.int32)
    nodes, count = integer(1), integer(0)
    for at in range(len(tokens)):
        ends[at, ENTRY] = ends[at, EXIT] = NO_NODE
        if tokens[at] == CLOSE:
            block = outline[at, PARENT]
            if tokens[block] != SEQUENCE:
                ends[block, EXIT] = nodes
                nodes += 1
            count = _connect_children(tokens, outline, block, ends, flows, count)
        elif tokens[at] != SILENT and tokens[at] != SEQUENCE:
            ends[at, ENTRY] = ends[at, EXIT] = nodes
            nodes += 1
    return ends, flows[: _route(integer(0), integer(0), nodes, integer(NO_PARENT), ends, flows, count)]


@inner
def _connect_children(
    tokens: np.ndarray, outline: np.ndarray, block: int, ends: np.ndarray, flows: np.ndarray, count: int
) -> int:
    child = block + 1
    while tokens[child] != CLOSE:
        first, last = ends[block, ENTRY], ends[block, EXIT]
        if tokens[block] == LOOP and child > block + 1:
            count = _route(last, child, first, block, ends, flows, count)
        elif tokens[block] != SEQUENCE:
            count = _route(first, child, last, block, ends, flows, count)
        elif ends[child, ENTRY] != NO_NODE:
            if first == NO_NODE:
                ends[block, ENTRY] = ends[child, ENTRY]
            else:
                count = _add(last, ends[child, ENTRY], block, child, flows, count)
            ends[block, EXIT] = ends[child, EXIT]
        child = outline[child, END]
    return count


@inner
def _route(source: int, child: int, target: int, owner: int, ends: np.ndarray, flows: np.ndarray, count: int) -> int:
    if ends[child, ENTRY] != NO_NODE:
        count = _add(source, ends[child, ENTRY], owner, child, flows, count)
        source = ends[child, EXIT]
    return _add(source, target, owner, child, flows, count)


@inner
def _add(source: int, target: int, owner: int, child: int, flows: np.ndarray, count: int) -> int:
    flows[count, FROM_NODE], flows[count, TO_NODE] = source, target
    flows[count, OWNER], flows[count, CHILD] = owner, child
    return count + 1
