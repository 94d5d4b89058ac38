"""Generalization as in the benchmark of Augusto et al.: the fitness of cases that the miner has not seen."""

from collections.abc import Callable, Iterator
from statistics import fmean

import numpy as np

from pim.log.variants import Variants, group_traces, offsets_of
from pim.progress import Progress
from pim.tuning.measures import Model, accuracy

FOLDS = 3


def generalization(
    variants: Variants, mine: Callable[[Variants], Model], progress: Progress = lambda _: None
) -> float | None:
    """The mean fitness of each third of the cases on the model of the other two. None if there are too few cases."""
    if variants.case_count < FOLDS:
        return None
    return fmean(accuracy(held_out, mine(rest), progress).fitness for rest, held_out in folds(variants))


def folds(variants: Variants) -> Iterator[tuple[Variants, Variants]]:
    """The cases to mine and the cases held out. The split is random, but the same on every run."""
    cases = np.random.default_rng(0).permutation(np.repeat(np.arange(len(variants), dtype=np.int32), variants.counts))
    for fold in range(FOLDS):
        held_out = np.bincount(cases[fold::FOLDS], minlength=len(variants))
        yield _with_counts(variants, variants.counts - held_out), _with_counts(variants, held_out)


def _with_counts(variants: Variants, counts: np.ndarray) -> Variants:
    kept = counts > 0
    events = variants.events[np.repeat(kept, variants.lengths)]
    return group_traces(variants.activities, events, offsets_of(variants.lengths[kept]), counts[kept])[0]
