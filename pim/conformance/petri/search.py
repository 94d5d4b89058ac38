"""The cheapest alignment of one trace with a state space, by uniform-cost search."""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.conformance.petri.states import SILENT, StateSpace, Unscorable

FIRST_NODES, MAX_NODES = 2**14, 2**22  # the search takes 36 bytes a node
STEP_BUDGET = 1_500_000_000  # moves looked at, over a whole log
NOT_IN_MODEL, FULL, NO_MOVE, UNMATCHED = -2, -1, -1, -1
# Columns of a node: a place in the trace with a state, the node it was reached from, and the model's move on the way.
POSITION, STATE, PARENT, MOVE, SLOT = range(5)


class Aligner:
    """Aligns trace after trace, with one memory and one budget. Log moves and visible model moves cost 1."""

    def __init__(self, space: StateSpace, budget: int = STEP_BUDGET) -> None:
        if space.final is None:
            raise Unscorable(str(space.flaw()))
        self._model = space.offsets, space.labels, space.targets, space.final
        self._budget = budget
        self._allocate(FIRST_NODES)

    def align(self, trace: np.ndarray) -> tuple[int, np.ndarray, np.ndarray]:
        """Return the cost, the moves through the state space, and the position in the trace that each move matches.

        `trace` holds the model's codes, or NOT_IN_MODEL. A move that matches no event has the position UNMATCHED.
        """
        positions = np.flatnonzero(trace != NOT_IN_MODEL)
        known = trace[positions]
        while True:
            cost, goal, steps = _search(known, *self._model, self._nodes, self._table)
            self._budget -= steps
            if self._budget < 0 or (cost == FULL and len(self._nodes) == MAX_NODES):
                raise Unscorable("Aligning the log with this model takes more steps than the budget allows.")
            if cost != FULL:
                moves, matched = _run(self._nodes, goal).T
                return cost + len(trace) - len(known), moves, np.append(positions, UNMATCHED)[matched]
            self._allocate(4 * len(self._nodes))

    def _allocate(self, nodes: int) -> None:
        self._nodes, self._table = np.empty((nodes, 5), np.int32), np.zeros(4 * nodes, np.int32)


@kernel
def _search(
    trace: np.ndarray,
    offsets: np.ndarray,
    labels: np.ndarray,
    targets: np.ndarray,
    final: int,
    nodes: np.ndarray,
    table: np.ndarray,
) -> tuple[int, int, int]:
    """Return the cost (or FULL if memory ran out), the node that ends the alignment, and the number of steps taken.

    Nodes are found in order of cost, so the list is its own queue: it is closed under free moves, and then the nodes
    of the last cost each make one paid move. `table` is an empty hash table before and after.
    """
    states = len(offsets) - 1
    found = _visit(nodes, table, 0, states, 0, 0, -1, NO_MOVE)
    first = at = cost = steps = 0
    goal = FULL
    while found < len(nodes):
        while at < found < len(nodes):
            position, state = nodes[at, POSITION], nodes[at, STATE]
            if position == len(trace) and state == final:
                goal = at
                break
            steps += 1 + offsets[state + 1] - offsets[state]
            for move in range(offsets[state], offsets[state + 1]):
                if labels[move] == SILENT:
                    found = _visit(nodes, table, found, states, position, targets[move], at, move)
                elif position < len(trace) and labels[move] == trace[position]:
                    found = _visit(nodes, table, found, states, position + 1, targets[move], at, move)
            at += 1
        if goal != FULL:
            break
        for node in range(first, at):
            position, state = nodes[node, POSITION], nodes[node, STATE]
            if position < len(trace):
                found = _visit(nodes, table, found, states, position + 1, state, node, NO_MOVE)
            for move in range(offsets[state], offsets[state + 1]):
                if labels[move] != SILENT:
                    found = _visit(nodes, table, found, states, position, targets[move], node, move)
        first, cost = at, cost + 1
    for node in range(found):
        table[nodes[node, SLOT]] = 0
    return FULL if goal == FULL else cost, goal, steps


@inner
def _visit(
    nodes: np.ndarray, table: np.ndarray, found: int, states: int, position: int, state: int, parent: int, move: int
) -> int:
    """Append a node unless it is known or there is no room, and return the number of nodes."""
    if found == len(nodes):
        return found
    key, mask = position * states + state, len(table) - 1
    slot = key & mask  # neighbours stay neighbours in memory
    while table[slot]:
        if nodes[table[slot] - 1, STATE] == state and nodes[table[slot] - 1, POSITION] == position:
            return found
        slot = (slot + (key * 0x9E3779B1 >> 11 | 1)) & mask
    table[slot] = found + 1
    nodes[found, POSITION], nodes[found, STATE], nodes[found, SLOT] = position, state, slot
    nodes[found, PARENT], nodes[found, MOVE] = parent, move
    return found + 1


@kernel
def _run(nodes: np.ndarray, goal: int) -> np.ndarray:
    """Return a row for each move of the model, with the position that it matches."""
    run, length, node = np.empty((goal + 1, 2), np.int32), 0, goal
    while node > 0:
        if nodes[node, MOVE] != NO_MOVE:
            position = nodes[nodes[node, PARENT], POSITION]
            run[goal - length, 0] = nodes[node, MOVE]
            run[goal - length, 1] = position if position < nodes[node, POSITION] else UNMATCHED
            length += 1
        node = nodes[node, PARENT]
    return run[goal + 1 - length :]
