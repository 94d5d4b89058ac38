"""The markings that a net can reach, and whether it is sound."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from pim.model.petri import PetriNet

MAX_STATES = 200_000
MOST_TOKENS = 3  # on one place
SILENT = -1

_WIDTH = 4  # bits for the tokens on a place


class Unscorable(Exception):
    """A model has no fitness, or none within the budget. The message says why."""


class TooManyStates(Unscorable):
    """The model is past the limit on states."""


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
    transitions: np.ndarray = field(default_factory=lambda: np.empty(0, np.int32))  # per move
    markings: Sequence[int] = ()  # per state; see `marked_places`
    piling: int | None = None  # a place that can get a second token

    def can_end(self) -> np.ndarray:
        """Marks the states from which the end can be reached."""
        states = len(self.offsets) - 1
        marks = np.zeros(states, bool)
        if self.final is not None:
            moves = csr_array((np.ones(len(self.targets), np.float32), self.targets, self.offsets), (states, states))
            marks[breadth_first_order(moves.T, self.final, return_predecessors=False)] = True
        return marks

    def runs_that_end(self) -> "StateSpace":
        kept = self.can_end()[self.targets]
        offsets = np.append(0, np.cumsum(kept))[self.offsets].astype(np.int32)
        moves = {name: getattr(self, name)[kept] for name in ("labels", "targets", "transitions")}
        return replace(self, offsets=offsets, markings=(), **moves)

    def flaw(self) -> str | None:
        """Why the model is not sound, or None if it is."""
        if self.final is None:
            return "No run of the model reaches its end."
        if not self.can_end().all():
            return "Some runs of the model get stuck before its end."
        if named := [label for label in self.dead if label is not None]:
            return f"The task {named[0]!r} can never run."
        return "A part of the model can never run." if self.dead else None


def explore(
    net: PetriNet, keep_going: Callable[[], None] = lambda: None, max_states: int = MAX_STATES, most_tokens: int = 0
) -> StateSpace:
    """Visit every reachable marking. `keep_going` may raise to cancel.

    A second token on a place raises `Unsafe`, unless `most_tokens` is given: then moves past that many are left out.
    """
    activities = tuple(sorted({t.label for t in net.transitions if t.label is not None}))
    places = 1 + max(place for t in net.transitions for place in (*t.inputs, *t.outputs, *net.initial, *net.final))
    ones = _counts(range(places))
    high_bits, headroom = ones << _WIDTH - 1, ones * (2 ** (_WIDTH - 1) - 1 - max(most_tokens, 1))
    by_place = defaultdict(list)  # a transition is looked at only when its first input is marked
    for number, t in enumerate(net.transitions):
        kept = ~(_counts(t.resets) * (2**_WIDTH - 1))
        by_place[_counts(t.inputs[:1])].append(
            (number, _counts(t.inputs), _counts(t.inhibitors), kept, _counts(t.outputs))
        )
    markings, piling = [_counts(net.initial)], None
    states, offsets, fired, targets = {markings[0]: 0}, [0], [], []
    for marking in markings:
        rest = marked = (marking | marking >> 1) & ones
        while rest:
            place = rest & -rest
            rest ^= place
            for number, taken, barred, kept, given in by_place[place]:
                if marked & taken != taken or marked & barred:
                    continue
                after = (marking - taken & kept) + given
                if after & ~ones:
                    if not most_tokens:
                        raise Unsafe("Parallel branches merge without waiting for each other, so tokens can pile up.")
                    if piling is None:
                        piling = ((after & ~ones).bit_length() - 1) // _WIDTH
                    if after + headroom & high_bits:
                        continue
                if after not in states:
                    states[after] = len(markings)
                    markings.append(after)
                fired.append(number)
                targets.append(states[after])
        offsets.append(len(fired))
        if len(markings) > max_states:
            raise TooManyStates(f"The model has more than {max_states:,} states, too many to search.")
        if len(offsets) % 4096 == 0:
            keep_going()
    code = {name: index for index, name in enumerate(activities)}
    labels = np.array([SILENT if t.label is None else code[t.label] for t in net.transitions], np.int32)
    # An OR gateway has a transition for each set of branches, and is alive if any of them fires.
    alive = {net.transitions[number].nodes or number for number in set(fired)}
    dead = tuple(t.label for number, t in enumerate(net.transitions) if (t.nodes or number) not in alive)
    arrays = np.array(offsets, np.int32), labels[fired], np.array(targets, np.int32)
    return StateSpace(
        activities, *arrays, states.get(_counts(net.final)), dead, np.array(fired, np.int32), markings, piling
    )


def marked_places(marking: int) -> set[int]:
    return {bit // _WIDTH for bit in range(marking.bit_length()) if marking >> bit & 1}


def _counts(places: Iterable[int]) -> int:
    """A marking is one number, with a few bits for each place. More tokens than can ever be kept count as one more."""
    return sum(min(tokens, MOST_TOKENS + 1) << _WIDTH * place for place, tokens in Counter(places).items())
