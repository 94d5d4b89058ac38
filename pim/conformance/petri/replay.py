"""Fitness and precision of a log on a state space, by the definitions that trees are measured with."""

from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.conformance.measures import Accuracy, assemble
from pim.conformance.petri.escaping import PrefixTree
from pim.conformance.petri.search import NOT_IN_MODEL, STEP_BUDGET, Aligner
from pim.conformance.petri.states import StateSpace
from pim.log.variants import Variants


class Replay(NamedTuple):
    costs: np.ndarray  # per variant
    accuracy: Accuracy


def replay(
    variants: Variants,
    space: StateSpace,
    progress: Progress = unwatched,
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
    return Replay(costs, assemble(variants, code, shortest_run, costs, prefixes.precision(), exact=True))
