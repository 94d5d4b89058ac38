"""The cases that the analyst wants the model to fit."""

from dataclasses import dataclass

import numpy as np

from pim.base.wording import counted
from pim.log.variants import Variants
from pim.refinement.must_fit import Trace, most_frequent_traces


@dataclass(frozen=True)
class Requirement:
    percent: float = 0.0  # of the cases, from the most frequent variant down
    ticked: tuple[Trace, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.percent or self.ticked)

    def __str__(self) -> str:
        parts = [f"{self.percent:g}% of the cases"] if self.percent else []
        return " and ".join([*parts, counted(len(self.ticked), "ticked variant")] if self.ticked else parts)

    def variants_in(self, variants: Variants) -> np.ndarray:
        """Return the numbers of the required variants, in rising order."""
        return np.union1d(np.arange(len(most_frequent_traces(variants, self.percent))), self.ticked_in(variants))

    def traces_in(self, variants: Variants) -> list[Trace]:
        return [variants.trace(variant) for variant in self.variants_in(variants).tolist()]

    def ticked_in(self, variants: Variants) -> np.ndarray:
        ticked = set(self.ticked)
        alike = np.flatnonzero(np.isin(variants.lengths, [len(trace) for trace in ticked])).tolist()
        return np.array([variant for variant in alike if variants.trace(variant) in ticked], np.int64)
