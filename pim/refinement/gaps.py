"""Where the alignments say that the model is wrong."""

import random
from typing import NamedTuple

import numpy as np

from pim.conformance.tree.runs import MODEL_MOVE
from pim.refinement.objective import Measured


class Gap(NamedTuple):
    """The moves between two matched events of a case. `before` and `after` are None at its start and its end."""

    before: str | None
    after: str | None
    inserted: tuple[str, ...]  # log moves
    skipped: tuple[str, ...]  # model moves


class Gaps:
    def __init__(self, measured: Measured, rng: random.Random) -> None:
        self._rng = rng
        self._variants, self._runs = measured.alignments.variants, measured.runs
        self._names = dict(zip(measured.alignments.net.task_of.tolist(), self._variants.activities, strict=True))
        # The root keeps one frequent gap that no edit can close from taking every draw.
        self._weights = np.cumsum(np.sqrt(self._variants.counts * measured.alignments.costs))

    def draw(self) -> Gap | None:
        """None if every case fits."""
        if not self._weights[-1]:
            return None
        variant = int(self._weights.searchsorted(self._rng.random() * self._weights[-1], "right"))
        trace, first = (None, *self._variants.trace(variant), None), int(self._variants.offsets[variant]) - 1
        steps = self._runs.steps[self._runs.offsets[variant] : self._runs.offsets[variant + 1]].tolist()
        gaps, skipped, last = [], [], 0
        for task, event in [*steps, (None, first + len(trace) - 1)]:
            if task is not None and event == MODEL_MOVE:
                skipped.append(self._names[task])
                continue
            at = event - first
            if skipped or at > last + 1:
                gaps.append(Gap(trace[last], trace[at], tuple(filter(None, trace[last + 1 : at])), tuple(skipped)))
            skipped, last = [], at
        return self._rng.choice(gaps) if gaps else None
