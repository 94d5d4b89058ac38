"""Fitness and precision of a log on a state space, by the definitions that trees are measured with."""

from typing import NamedTuple

import numpy as np

from pim.conformance.general.escaping import PrefixTree
from pim.conformance.general.search import NOT_IN_MODEL, STEP_BUDGET, Aligner
from pim.conformance.general.states import StateSpace
from pim.log.variants import Variants
from pim.progress import Progress


class Replay(NamedTuple):
    costs: np.ndarray  # per variant
    fitness: float
    precision: float


def replay(
    variants: Variants,
    space: StateSpace,
    progress: Progress = lambda _: None,
    budget: int = STEP_BUDGET,
) -> Replay:
    """Align every variant optimally. Raises `Unscorable` if the model has no complete run or the budget is spent."""
    aligner, prefixes = Aligner(space, budget), PrefixTree(space)
    code = {name: index for index, name in enumerate(space.activities)}
    events = np.array([code.get(name, NOT_IN_MODEL) for name in variants.activities], np.int32)[variants.events]
    shortest_run, _ = aligner.align(events[:0])
    costs = np.empty(len(variants), np.int64)
    for variant, cases in enumerate(variants.counts.tolist()):
        progress(variant / len(variants))
        costs[variant], run = aligner.align(events[variants.offsets[variant] : variants.offsets[variant + 1]])
        prefixes.add(run, cases)
    misfit = float(variants.counts @ (costs / np.maximum(1, variants.lengths + shortest_run)))
    return Replay(costs, 1 - misfit / variants.case_count, prefixes.precision())
