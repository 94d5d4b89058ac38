"""Finds which of many differences between two groups are too large to be chance.

Every test is exact, as most parts of a real model are rare, and there an approximation raises false alarms.
"""

import numpy as np
from scipy.special import gammaln

TAIL_DEVIATIONS = 12  # how far a tail is summed, in standard deviations; the rest is below the precision of a float


def p_value(hits: tuple[int, int], sizes: tuple[int, int]) -> float:
    """Return the p-value of Fisher's exact test of two shares, as twice the smaller tail."""
    if hits[0] * sizes[1] < hits[1] * sizes[0]:
        hits, sizes = hits[::-1], sizes[::-1]
    total = sum(hits)
    reach = round(TAIL_DEVIATIONS * (1 + min(total, sum(sizes) - total, *sizes) ** 0.5 / 2))
    as_many_or_more = np.arange(hits[0], min(total, sizes[0], hits[0] + reach) + 1)
    return min(1.0, 2 * float(_probability(as_many_or_more, np.array(total), *np.array(sizes)).sum()))


def beyond_chance(hits: np.ndarray, sizes: np.ndarray, level: float) -> dict[int, float]:
    """Return the tests that reject, with their corrected p-values. Both arrays are indexed by test and group.

    If no share differs, the chance that any test rejects is at most `level`. This is Holm's correction, over the
    tests that have enough cases to reject at all (Tarone, 1990), so that thousands of rare paths cost no power.
    """
    total, (first, second) = hits.sum(axis=1), sizes.T
    extremes = np.minimum(total, first), np.maximum(total - second, 0)
    least = 2 * np.minimum(*(_probability(extreme, total, first, second) for extreme in extremes))
    counts = np.arange(1, len(least) + 2)
    able = np.searchsorted(np.sort(least), level / counts, "right")
    tests = np.flatnonzero(least <= level / counts[able <= counts][0])
    p = np.array([p_value(hits[test].tolist(), sizes[test].tolist()) for test in tests])
    order = np.argsort(p, kind="stable")
    corrected = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1))
    return {
        test: value for test, value in zip(tests[order].tolist(), corrected.tolist(), strict=True) if value <= level
    }


def _probability(hits: np.ndarray, total: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Return the probability that this many of `total` hits fall in the first group, if the groups are random."""
    return np.exp(_log_ways(first, hits) + _log_ways(second, total - hits) - _log_ways(first + second, total))


def _log_ways(size: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    return gammaln(size + 1) - gammaln(chosen + 1) - gammaln(size - chosen + 1)
