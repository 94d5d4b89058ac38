"""Generalization as in the benchmark of Augusto et al.: the fitness of cases that the miner has not seen."""

from collections.abc import Callable, Iterator
from statistics import fmean

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.evaluation.measures import accuracy
from pim.log.variants import Variants
from pim.model.diagram import Model

FOLDS = 3


def generalization(
    variants: Variants, mine: Callable[[Variants], Model], progress: Progress = unwatched
) -> float | None:
    """Return the mean fitness of each third of the cases on the model of the rest, or None for too few cases."""
    if variants.case_count < FOLDS:
        return None
    return fmean(accuracy(held_out, mine(rest), progress, repair=True).fitness for rest, held_out in folds(variants))


def folds(variants: Variants) -> Iterator[tuple[Variants, Variants]]:
    """Yield the cases to mine and the cases held out. The split is random, but the same on every run."""
    cases = np.random.default_rng(0).permutation(np.repeat(np.arange(len(variants), dtype=np.int32), variants.counts))
    for fold in range(FOLDS):
        held_out = np.bincount(cases[fold::FOLDS], minlength=len(variants))
        yield variants.recount(variants.counts - held_out)[0], variants.recount(held_out)[0]
