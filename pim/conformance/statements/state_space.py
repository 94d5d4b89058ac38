"""What holds in every run of any model, found by searching its states."""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import kernel
from pim.conformance.petri.states import SILENT, StateSpace
from pim.conformance.statements.claims import ALWAYS, BEFORE, BEGINS_FIRST, EXCLUDES, ONCE, REQUIRES
from pim.log.variants import offsets_of

NONE = -2  # the label of no move


class _Moves(NamedTuple):
    offsets: np.ndarray
    labels: np.ndarray
    targets: np.ndarray

    def reach(self, starts: np.ndarray, without: int = NONE) -> np.ndarray:
        found = np.zeros(len(self.offsets) - 1, bool)
        found[starts] = True
        _spread(self.offsets, self.labels, self.targets, without, found)
        return found


def space_claims(space: StateSpace) -> np.ndarray:
    """Return the flags that `claims` defines, for the activities of the state space. Only runs that end count."""
    size, states = len(space.activities), len(space.offsets) - 1
    start, end = np.array([0]), np.array([] if space.final is None else [space.final], int)
    sources, labels, targets = np.repeat(np.arange(states), np.diff(space.offsets)), space.labels, space.targets
    kept = _moves(targets, labels, sources, states).reach(end)[targets]
    sources, labels, targets = sources[kept], labels[kept], targets[kept]
    forwards, backwards = _moves(sources, labels, targets, states), _moves(targets, labels, sources, states)

    def activities_on(moves: np.ndarray) -> np.ndarray:
        return np.bincount(labels[moves & (labels != SILENT)], minlength=size) > 0

    later, needs, leads = np.zeros((3, size, size), bool)  # b can follow a; a needs b; a can begin before b
    always = np.zeros(size, bool)
    for a in range(size):
        begun, ending = forwards.reach(start, without=a), backwards.reach(end, without=a)
        later[a] = activities_on(forwards.reach(targets[labels == a])[sources])
        needs[:, a] = ~activities_on(begun[sources] & ending[targets] & (labels != a))
        leads[:, a] = activities_on(begun[sources] & backwards.reach(sources[labels == a])[targets])
        always[a] = not ending[0]
    claims = REQUIRES * needs | BEFORE * (later & ~later.T) | EXCLUDES * np.triu(~later & ~later.T)
    claims |= BEGINS_FIRST * (leads & ~leads.T)
    np.fill_diagonal(claims, ALWAYS * always | ONCE * ~later.diagonal())
    live = activities_on(np.ones(len(labels), bool))
    return np.where(np.outer(live, live), claims, 0).astype(np.uint8)


def _moves(sources: np.ndarray, labels: np.ndarray, targets: np.ndarray, states: int) -> _Moves:
    order = np.argsort(sources, kind="stable")
    return _Moves(offsets_of(np.bincount(sources, minlength=states)), labels[order], targets[order].astype(np.int32))


@kernel
def _spread(offsets: np.ndarray, labels: np.ndarray, targets: np.ndarray, without: int, found: np.ndarray) -> None:
    pending = [state for state in range(len(found)) if found[state]]
    while pending:
        state = pending.pop()
        for move in range(offsets[state], offsets[state + 1]):
            if labels[move] != without and not found[targets[move]]:
                found[targets[move]] = True
                pending.append(targets[move])
