"""Compares two groups at each part of a picture: by the share of their cases that have it, or by the wait there."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeVar

import numpy as np

from pim.explanation.cohorts.groups import FIRST, SECOND, Groups
from pim.explanation.cohorts.parts import ComparedPart, PartKind
from pim.explanation.cohorts.significance import beyond_chance
from pim.explanation.times import Times
from pim.log.clock import CALENDAR, Clock

CHANCE = 0.05  # of finding any difference between groups that do not differ; shares and waits each get half
FEWEST_WAITS = 10  # with fewer, no split of them is beyond chance
QUANTILES = np.array([0.01, 0.1, 0.25, 0.5, 0.75, 0.9, 0.97, 0.99, 0.999])  # where the waits are cut in two

Key = TypeVar("Key")


class LongWaits(NamedTuple):
    """The waits of at least some length. They tell a difference that the medians hide."""

    seconds: float
    shares: tuple[float, float]  # of each group's waits
    gap: float  # about how many seconds they add to the first group's average wait, against the second's


@dataclass(frozen=True, eq=False)
class Contrast:
    """The figures of both groups at one part of the picture."""

    part: ComparedPart
    cases: tuple[int, int]  # that have the part, or a wait at it
    values: tuple[float, float]  # their share of each group, or their median wait in seconds
    test_key: Hashable  # the same for parts whose tests are identical
    p_value: float | None = None  # corrected for the number of tests; None if no difference was found
    long_waits: LongWaits | None = None
    clock: Clock = CALENDAR  # by which its waits are measured

    @property
    def gap(self) -> float:
        return self.long_waits.gap if self.long_waits else self.values[FIRST] - self.values[SECOND]

    @property
    def leader(self) -> int | None:
        """The group that has the larger share or the longer waits, or None if no difference was found."""
        return None if self.p_value is None else FIRST if self.gap > 0 else SECOND


def share_contrasts(parts: Sequence[ComparedPart], groups: Groups) -> dict[str, Contrast]:
    """Compare the share of cases that have each part. Parts with the same cases, or the opposite ones, share a test."""
    keys = np.random.default_rng(0).integers(0, 2**64, groups.counts.shape[1:], np.uint64)  # their sum is a set's hash
    everything, sizes, contrasts = int(keys.sum()), groups.sizes.tolist(), []
    for part in parts:
        first, second = groups.counts[:, part.variants].sum(axis=1).tolist()
        key = int(keys[part.variants].sum())
        test_key = min(key, (everything - key) % 2**64)
        contrasts.append(Contrast(part, (first, second), (first / sizes[FIRST], second / sizes[SECOND]), test_key))
    found = _p_values({contrast.test_key: (contrast.cases, sizes) for contrast in contrasts})
    return {contrast.part.id: replace(contrast, p_value=found.get(contrast.test_key)) for contrast in contrasts}


def wait_contrasts(parts: Sequence[ComparedPart], groups: Groups, times: Times) -> dict[str, Contrast]:
    """Compare the waits for each task, and along each line into a task.

    The waits of both groups are cut in two at several quantiles, and each cut is tested like a share. The middle
    ones see a shift, and the outer ones a tail. A case counts with its first wait at the part, as its later ones are
    not independent of that.
    """
    assert groups.of_case is not None
    tasks, contrasts = {part.id for part in parts if part.kind is PartKind.TASK}, []
    tests, long_waits = {}, {}
    for part in parts:
        if part.kind not in (PartKind.TASK, PartKind.FLOW, PartKind.PATH) or part.target_id not in tasks:
            continue
        if times.replay.case_count(part.variants) < FEWEST_WAITS:
            continue
        cases, seconds = times.first_waits(part.id)
        first, second = (np.sort(seconds[groups.of_case[cases] == group]) for group in (FIRST, SECOND))
        if len(first) and len(second):
            sizes, medians = (len(first), len(second)), (float(np.median(first)), float(np.median(second)))
            test_key = hash((part.target_id, cases.tobytes(), seconds.tobytes()))
            contrasts.append(Contrast(part, sizes, medians, test_key, clock=groups.log.clock))
            for bound in _bounds(seconds):
                hits, long_waits[test_key, bound] = _waits_from(bound, first, second)
                tests[test_key, bound] = hits, sizes
    found: dict[Hashable, dict[LongWaits, float]] = defaultdict(dict)
    for (test_key, bound), p_value in _p_values(tests).items():
        found[test_key][long_waits[test_key, bound]] = p_value
    return {contrast.part.id: _with_largest_effect(contrast, found[contrast.test_key]) for contrast in contrasts}


def _bounds(seconds: np.ndarray) -> list[float]:
    """Return the waits that cut all of them closest to each of QUANTILES, also where many are equal.

    The bounds do not depend on who is in which group, which keeps the tests exact.
    """
    values, counts = np.unique(seconds, return_counts=True)
    if len(values) < 2:
        return []
    shorter = np.cumsum(counts[:-1]) / len(seconds)
    closest = np.searchsorted((shorter[1:] + shorter[:-1]) / 2, QUANTILES)
    return np.unique(values[1:][closest]).tolist()


def _waits_from(bound: float, first: np.ndarray, second: np.ndarray) -> tuple[list[int], LongWaits]:
    """Count each group's sorted waits that reach `bound`, and estimate how much time the difference stands for.

    That time is the gap in shares, times the distance between the groups' waits at the quantile amid those shares.
    """
    hits = [len(own) - int(np.searchsorted(own, bound)) for own in (first, second)]
    shares = hits[FIRST] / len(first), hits[SECOND] / len(second)
    quantile = 1 - sum(shares) / 2
    one, other = (float(own[min(int(quantile * len(own)), len(own) - 1)]) for own in (first, second))
    return hits, LongWaits(bound, shares, (one - other) * abs(shares[FIRST] - shares[SECOND]))


def _with_largest_effect(contrast: Contrast, found: dict[LongWaits, float]) -> Contrast:
    """Of the tests that found a difference, keep the one that stands for the most time.

    A test whose bound lies between the two medians also shows that these differ.
    """
    low, high = sorted(contrast.values)
    effects = [replace(contrast, p_value=p) for waits, p in found.items() if low < waits.seconds <= high]
    effects += [replace(contrast, p_value=p, long_waits=waits) for waits, p in found.items()]
    return min(effects, key=lambda effect: (-abs(effect.gap), effect.p_value), default=contrast)


def _p_values(tests: Mapping[Key, tuple[Sequence[int], Sequence[int]]]) -> dict[Key, float]:
    """Return the corrected p-values of the tests that find a difference. A test is each group's hits and its size."""
    keys, table = list(tests), np.array(list(tests.values()), np.int64).reshape(-1, 2, 2)
    return {keys[test]: p_value for test, p_value in beyond_chance(table[:, 0], table[:, 1], CHANCE / 2).items()}
