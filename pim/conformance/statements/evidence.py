"""What the traces say about each statement that a model could make. It takes no alignment."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from pim.base.kernel import kernel
from pim.conformance.statements.claims import ALWAYS, BEFORE, EXCLUDES, ONCE, REQUIRES
from pim.log.variants import Variants

# Shares of all cases.
NOTABLE, COMMON_VARIANT, COMMON_ACTIVITY = 0.02, 0.05, 0.1
FIRM = 0.95  # of the cases that have both activities
FEWEST_CASES = 2  # one case contradicts nothing


class Evidence:
    """Counts the cases that have, repeat and order the given activities. The log need not have them all."""

    def __init__(self, variants: Variants, activities: Sequence[str]) -> None:
        code, size = {name: index for index, name in enumerate(activities)}, len(activities)
        codes = np.array([code.get(name, -1) for name in variants.activities], np.int32)
        self.cases = variants.case_count
        self.has, self.repeats = np.zeros((2, size), np.int64)
        self.first = np.zeros((size, size), np.int64)  # [a, b]: the first a comes before the first b
        last_variant, seen = np.full((2, size), -1, np.int64), np.empty(size, np.int64)
        _count(
            variants.events,
            variants.offsets,
            variants.counts,
            codes,
            self.has,
            self.repeats,
            self.first,
            last_variant,
            seen,
        )

    @cached_property
    def tallies(self) -> dict[int, tuple[np.ndarray, np.ndarray]]:
        """Return for each flag of `claims` the cases against it and the cases concerned, as matrices."""
        both, has = self.first + self.first.T, np.broadcast_to(self.has[:, None], self.first.shape)
        return {
            ALWAYS: (np.diag(self.cases - self.has), np.full_like(both, self.cases)),
            ONCE: (np.diag(self.repeats), has),
            REQUIRES: (has - both - np.diag(self.has), has),
            BEFORE: (self.first.T, both),
            EXCLUDES: (both, np.minimum(has, has.T)),
        }

    @cached_property
    def contradicted(self) -> np.ndarray:
        """Return the flags that are false if a model claims them: over half of the cases concerned are against them."""
        flags = np.zeros(self.first.shape, np.uint8)
        for flag, (against, concerned) in self.tallies.items():
            flags[(2 * against > concerned) & (against >= max(FEWEST_CASES, NOTABLE * self.cases))] |= flag
        return flags

    @cached_property
    def refuted(self) -> np.ndarray:
        """Return the flags that any case is against."""
        flags = np.zeros(self.first.shape, np.uint8)
        for flag, (against, _) in self.tallies.items():
            flags[against > 0] |= flag
        return flags

    @cached_property
    def firm_orders(self) -> np.ndarray:
        """Return a matrix in which [a, b] says that a begins before b in many cases, and hardly ever after it."""
        return (self.first >= COMMON_ACTIVITY * self.cases) & (self.first >= FIRM * (self.first + self.first.T))


def common_variants(variants: Variants, share: float = COMMON_VARIANT) -> np.ndarray:
    return np.flatnonzero(variants.counts >= max(FEWEST_CASES, share * variants.case_count))


def common_activities(variants: Variants, share: float = COMMON_ACTIVITY) -> list[str]:
    common = np.flatnonzero(variants.case_frequencies >= share * variants.case_count)
    return [variants.activities[code] for code in common.tolist()]


@kernel
def _count(
    events: np.ndarray,
    offsets: np.ndarray,
    counts: np.ndarray,
    codes: np.ndarray,
    has: np.ndarray,
    repeats: np.ndarray,
    first: np.ndarray,
    last_variant: np.ndarray,
    seen: np.ndarray,
) -> None:
    last_had, last_repeated = last_variant[0], last_variant[1]
    for variant in range(len(counts)):
        distinct = 0
        for position in range(offsets[variant], offsets[variant + 1]):
            activity = codes[events[position]]
            if activity >= 0 and last_had[activity] != variant:
                last_had[activity] = variant
                has[activity] += counts[variant]
                for earlier in range(distinct):
                    first[seen[earlier], activity] += counts[variant]
                seen[distinct] = activity
                distinct += 1
            elif activity >= 0 and last_repeated[activity] != variant:
                last_repeated[activity] = variant
                repeats[activity] += counts[variant]
