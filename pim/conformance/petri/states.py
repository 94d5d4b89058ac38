"""The markings that a net can reach, and whether it is sound."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from pim.base.errors import InputError
from pim.base.progress import Progress, unwatched
from pim.model.petri import PetriNet

MAX_STATES = 200_000
MOST_TOKENS = 3  # that are counted on one place
SILENT = -1

_WIDTH = 4  # bits for the tokens on a place
_ALL_BITS = 2**_WIDTH - 1


class Unscorable(InputError):
    """A model has no fitness, or none within the budget. The message says why."""


class TooManyStates(Unscorable):
    """The model is past the limit on states."""


class Unsafe(Unscorable):
    """Two tokens can meet on one flow or place."""

    def __init__(self, place: int) -> None:
        super().__init__("Parallel branches merge without waiting for each other, so tokens can pile up.")
        self.place = place


@dataclass(frozen=True, eq=False)
class StateSpace:
    """The reachable markings, from the initial state 0. The moves out of state s are `offsets[s]:offsets[s + 1]`."""

    activities: tuple[str, ...]
    offsets: np.ndarray
    labels: np.ndarray  # per move: an index into `activities`, or SILENT
    targets: np.ndarray  # per move
    final: int | None  # None if no run gets there
    dead: tuple[str | None, ...]  # the labels of the transitions that never fire
    transitions: np.ndarray = field(default_factory=lambda: np.empty(0, np.int32))  # per move
    markings: Sequence[int] = ()  # per state; see `marked_places`
    overflows: bool = False  # whether a place can get more tokens than are counted
    notes: tuple[str, ...] = ()  # sentences for the user on faults of the model

    def can_end(self) -> np.ndarray:
        """Return for each state whether the end can be reached from it."""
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
        """Return why the model is not sound, or None if it is."""
        if self.final is None:
            return "No run of the model reaches its end."
        if not self.can_end().all():
            return "Some runs of the model get stuck before its end."
        if named := [label for label in self.dead if label is not None]:
            return f"The task {named[0]!r} can never run."
        return "A part of the model can never run." if self.dead else None


class _Firing(NamedTuple):
    """A transition with its sets of places as markings. `kept` masks the places that it does not reset."""

    number: int
    taken: int
    barred: int
    kept: int
    given: int


def explore(
    net: PetriNet, progress: Progress = unwatched, max_states: int = MAX_STATES, most_tokens: int = 0
) -> StateSpace:
    """Visit every reachable marking. `progress` may raise to cancel.

    A second token on a place raises `Unsafe`, unless `most_tokens` is given. Then that many are counted, and more
    become "many", from which any number can be taken. This allows every run of the net, and a few more.
    """
    activities = tuple(sorted({t.label for t in net.transitions if t.label is not None}))
    places = 1 + max(place for t in net.transitions for place in (*t.inputs, *t.outputs, *net.initial, *net.final))
    ones, many = _counts(range(places)), max(most_tokens, 1) + 1

    def holding(marking: int, tokens: int) -> int:
        """Return a marking with one token on each place that holds at least this many."""
        return (marking + ones * (2 ** (_WIDTH - 1) - tokens)) >> _WIDTH - 1 & ones

    by_place = defaultdict(list)  # a transition is looked at only when its first input is marked
    for number, t in enumerate(net.transitions):
        kept = ~(_counts(t.resets) * _ALL_BITS)
        rule = _Firing(number, _counts(t.inputs), _counts(t.inhibitors), kept, _counts(t.outputs))
        by_place[_counts(t.inputs[:1])].append(rule)
    urgent = {number for number, t in enumerate(net.transitions) if t.urgent}
    markings, overflows = [_counts(net.initial)], False
    states, offsets, fired, targets = {markings[0]: 0}, [0], [], []
    for marking in markings:
        marked, crowded = holding(marking, 1), holding(marking, many)
        candidates = (t for place in _bits(marked) for t in by_place[place])
        enabled = [t for t in candidates if marked & t.taken == t.taken and not marked & t.barred]
        if urgent and any(t.number in urgent for t in enabled):
            enabled = [t for t in enabled if net.transitions[t.number].label is None]
        for number, taken, _, kept, given in enabled:
            afters = [(marking - taken & kept) + given]
            for place in _bits(crowded & taken & kept):  # one token less than many may still be many
                afters += [after + place for after in afters]
            for after in afters:
                if after & ~ones and not most_tokens:
                    raise Unsafe(max(marked_places(after & ~ones)))
                if after & ~ones and (full := holding(after, many)):
                    after, overflows = after & ~(full * _ALL_BITS) | full * many, True
                if after not in states:
                    states[after] = len(markings)
                    markings.append(after)
                fired.append(number)
                targets.append(states[after])
        offsets.append(len(fired))
        if len(markings) > max_states:
            raise TooManyStates(f"The model has more than {max_states:,} states, too many to search.")
        if len(offsets) % 4096 == 0:
            progress(0)
    code = {name: index for index, name in enumerate(activities)}
    labels = np.array([SILENT if t.label is None else code[t.label] for t in net.transitions], np.int32)
    # An OR gateway has a transition for each set of branches, and is alive if any of them fires.
    alive = {net.transitions[number].nodes or number for number in set(fired)}
    dead = tuple(t.label for number, t in enumerate(net.transitions) if (t.nodes or number) not in alive)
    arrays = np.array(offsets, np.int32), labels[fired], np.array(targets, np.int32)
    final = states.get(_counts(net.final))
    return StateSpace(activities, *arrays, final, dead, np.array(fired, np.int32), markings, overflows)


def marked_places(marking: int) -> set[int]:
    return {(bit.bit_length() - 1) // _WIDTH for bit in _bits(marking)}


def _bits(number: int) -> Iterator[int]:
    """Yield the powers of two that sum to the number."""
    while number:
        yield (lowest := number & -number)
        number ^= lowest


def _counts(places: Iterable[int]) -> int:
    """Return the marking with a token on each of these places, as one number with a few bits for each place."""
    return sum(min(tokens, MOST_TOKENS + 1) << _WIDTH * place for place, tokens in Counter(places).items())
