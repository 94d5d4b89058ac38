"""Aligning every variant of a log with any model, by a search of its states."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.conformance.measures import Accuracy, assemble, variant_fitness
from pim.conformance.petri.escaping import PrefixTree
from pim.conformance.petri.search import NOT_IN_MODEL, STEP_BUDGET, Aligner
from pim.conformance.petri.states import SILENT, StateSpace
from pim.log.variants import Variants


@dataclass(frozen=True, eq=False)
class StateAlignments:
    """An optimal alignment for each variant, as the moves that it makes through the state space."""

    variants: Variants
    behaviour: StateSpace
    shortest_run: int
    costs: np.ndarray  # per variant
    moves: list[tuple[np.ndarray, np.ndarray]]  # per variant, as `Aligner.align` returns them

    @property
    def approximated(self) -> np.ndarray:
        return np.empty(0, np.int64)

    def variant_fitness(self) -> np.ndarray:
        return variant_fitness(self.variants, self.shortest_run, self.costs)

    def accuracy(self) -> Accuracy:
        space, prefixes = self.behaviour, PrefixTree(self.behaviour)
        for (moves, _), cases in zip(self.moves, self.variants.counts.tolist(), strict=True):
            prefixes.add([label for label in space.labels[moves].tolist() if label != SILENT], cases)
        return assemble(self.variants, space.activities, self.shortest_run, self.costs, prefixes.precision(), True)

    def take(self, variants: np.ndarray) -> "StateAlignments":
        """Return the alignments of some variants, which are given in rising order."""
        moves = [self.moves[variant] for variant in variants]
        return replace(self, variants=self.variants.take(variants), costs=self.costs[variants], moves=moves)


def align_states(
    variants: Variants, space: StateSpace, progress: Progress = unwatched, budget: int = STEP_BUDGET
) -> StateAlignments:
    """Align every variant optimally. Raises `Unscorable` if the model has no complete run or the budget is spent."""
    aligner, events = Aligner(space, budget), codes_of(space, variants.activities)[variants.events]
    costs, moves = np.empty(len(variants), np.int64), []
    for variant in range(len(variants)):
        progress(variant / len(variants))
        costs[variant], run, positions = aligner.align(events[slice(*variants.offsets[variant : variant + 2])])
        moves.append((run, positions))
    return StateAlignments(variants, space, aligner.align(events[:0])[0], costs, moves)


def codes_of(space: StateSpace, names: Sequence[str | None]) -> np.ndarray:
    """Return the state space's code for each name, or NOT_IN_MODEL."""
    code: dict[str | None, int] = {name: index for index, name in enumerate(space.activities)}
    return np.array([code.get(name, NOT_IN_MODEL) for name in names], np.int32)
