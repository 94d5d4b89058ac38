"""Escaping-edges precision on a state space. A prefix of a run leads to a set of states."""

from collections.abc import Sequence

import numpy as np

from pim.base.kernel import kernel
from pim.conformance.petri.states import SILENT, StateSpace, Unscorable

MAX_KEPT_STATES = 40_000_000  # summed over the distinct sets, at 4 bytes each


class PrefixTree:
    """The prefixes of the runs added so far, with their cases and the states they lead to."""

    def __init__(self, space: StateSpace) -> None:
        self._space = space
        self._seen, self._found = np.zeros(len(space.offsets), np.bool_), np.empty(len(space.offsets), np.int32)
        self._sets: dict[bytes, int] = {}
        self._members: list[bytes] = []
        self._allowed: list[int] = []  # per set
        self._steps: dict[tuple[int, int], int] = {}  # a set and an activity to the next set
        self._kept = 0
        self._longer: dict[tuple[int, int], int] = {}  # a prefix and an activity to the next prefix
        self._set_of = [self._after(np.zeros(1, np.int32), SILENT)]
        self._cases, self._taken = [0], [0]

    def add(self, run: Sequence[int], cases: int) -> None:
        prefix = 0
        self._cases[0] += cases
        for activity in run:
            prefix = self._longer.get((prefix, activity)) or self._extend(prefix, activity)
            self._cases[prefix] += cases

    def precision(self) -> float:
        cases = np.array(self._cases)
        allowed = int(cases @ np.array(self._allowed)[self._set_of])
        return int(cases @ np.array(self._taken)) / allowed if allowed else 1.0

    def _extend(self, prefix: int, activity: int) -> int:
        step = self._set_of[prefix], activity
        if step not in self._steps:
            self._steps[step] = self._after(np.frombuffer(self._members[step[0]], np.int32).copy(), activity)
        self._taken[prefix] += 1
        self._longer[prefix, activity] = len(self._cases)
        self._set_of.append(self._steps[step])
        self._cases.append(0)
        self._taken.append(0)
        return len(self._cases) - 1

    def _after(self, states: np.ndarray, activity: int) -> int:
        space, enabled = self._space, np.zeros(len(self._space.activities), np.bool_)
        count = _step(states, activity, space.offsets, space.labels, space.targets, self._seen, self._found, enabled)
        members = np.sort(self._found[:count]).tobytes()
        if members not in self._sets:
            self._kept += count
            if self._kept > MAX_KEPT_STATES:
                raise Unscorable("Measuring the precision of this model takes more memory than the budget allows.")
            self._sets[members] = len(self._members)
            self._members.append(members)
            self._allowed.append(int(enabled.sum()))
        return self._sets[members]


@kernel
def _step(
    states: np.ndarray,
    activity: int,
    offsets: np.ndarray,
    labels: np.ndarray,
    targets: np.ndarray,
    seen: np.ndarray,
    found: np.ndarray,
    enabled: np.ndarray,
) -> int:
    """Write the states after `activity` and any silent moves, and the activities enabled there. Return their number.

    SILENT stands for doing nothing. `seen` is all false before and after.
    """
    count = 0
    for state in states:
        if activity == SILENT:
            seen[state], found[count] = True, state
            count += 1
            continue
        for move in range(offsets[state], offsets[state + 1]):
            if labels[move] == activity and not seen[targets[move]]:
                seen[targets[move]], found[count] = True, targets[move]
                count += 1
    at = 0
    while at < count:
        for move in range(offsets[found[at]], offsets[found[at] + 1]):
            if labels[move] != SILENT:
                enabled[labels[move]] = True
            elif not seen[targets[move]]:
                seen[targets[move]], found[count] = True, targets[move]
                count += 1
        at += 1
    for at in range(count):
        seen[found[at]] = False
    return count
