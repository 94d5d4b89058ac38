"""The markings that a net can reach, and whether it is sound."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from pim.model.petri import PetriNet

MAX_STATES = 200_000
SILENT = -1


class Unscorable(Exception):
    """A model has no fitness, or none within the budget. The message says why."""


class Unsafe(Unscorable):
    """Two tokens can meet on one flow or place."""


@dataclass(frozen=True, eq=False)
class StateSpace:
    """State 0 is the initial marking. The moves out of state s are `offsets[s]:offsets[s + 1]`."""

    activities: tuple[str, ...]
    offsets: np.ndarray
    labels: np.ndarray  # per move: an index into `activities`, or SILENT
    targets: np.ndarray  # per move
    final: int | None  # None if no run gets there
    dead: tuple[str | None, ...]  # the labels of the transitions that never fire

    def flaw(self) -> str | None:
        """Why the model is not sound, or None if it is."""
        if self.final is None:
            return "No run of the model reaches its end."
        states = len(self.offsets) - 1
        moves = csr_array((np.ones(len(self.targets), np.float32), self.targets, self.offsets), (states, states))
        if len(breadth_first_order(moves.T, self.final, return_predecessors=False)) < states:
            return "Some runs of the model get stuck before its end."
        if named := [label for label in self.dead if label is not None]:
            return f"The task {named[0]!r} can never run."
        return "A part of the model can never run." if self.dead else None


def explore(net: PetriNet, keep_going: Callable[[], None] = lambda: None, max_states: int = MAX_STATES) -> StateSpace:
    """Visit every reachable marking, each a bit set of places. `keep_going` may raise to cancel."""
    activities = tuple(sorted({t.label for t in net.transitions if t.label is not None}))
    by_place = defaultdict(list)  # a transition is looked at only when its first input is marked
    for number, (_, inputs, outputs) in enumerate(net.transitions):
        by_place[1 << inputs[0]].append((number, _bits(inputs), _bits(outputs), len(set(outputs)) < len(outputs)))
    markings = [_bits(net.initial)]
    states, offsets, fired, targets = {markings[0]: 0}, [0], [], []
    for marking in markings:
        rest = marking
        while rest:
            place = rest & -rest
            rest ^= place
            for number, taken, given, doubles in by_place[place]:
                if marking & taken != taken:
                    continue
                if doubles or (marking ^ taken) & given:
                    raise Unsafe("Parallel branches merge without waiting for each other, so tokens can pile up.")
                after = marking ^ taken | given
                if after not in states:
                    states[after] = len(markings)
                    markings.append(after)
                fired.append(number)
                targets.append(states[after])
        offsets.append(len(fired))
        if len(markings) > max_states:
            raise Unscorable(f"The model has more than {max_states:,} states, too many to search.")
        if len(offsets) % 4096 == 0:
            keep_going()
    code = {name: index for index, name in enumerate(activities)}
    labels = np.array([SILENT if t.label is None else code[t.label] for t in net.transitions], np.int32)
    dead = tuple(net.transitions[number].label for number in sorted(set(range(len(labels))) - set(fired)))
    arrays = np.array(offsets, np.int32), labels[fired], np.array(targets, np.int32)
    return StateSpace(activities, *arrays, states.get(_bits(net.final)), dead)


def _bits(places: Iterable[int]) -> int:
    return sum(1 << place for place in set(places))
