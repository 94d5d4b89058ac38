"""Each part of a picture in both groups: the share of cases that have it, or the wait there."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pim.explanation.cohorts.groups import FIRST, SECOND, Groups
from pim.explanation.cohorts.parts import Kind, Part
from pim.explanation.cohorts.significance import beyond_chance
from pim.explanation.times import Times

CHANCE = 0.05  # of finding any difference between groups that do not differ; shares and waits each get half
FEWEST_WAITS = 10  # with fewer, no split of them is beyond chance


@dataclass(frozen=True, eq=False)
class Contrast:
    part: Part
    cases: tuple[int, int]  # that have the part, or a wait at it
    values: tuple[float, float]  # their share of each group, or their median wait in seconds
    likeness: Hashable  # the same for parts that make one and the same test
    p_value: float | None = None  # corrected for the number of tests; None if chance explains the difference

    @property
    def gap(self) -> float:
        return self.values[FIRST] - self.values[SECOND]

    @property
    def leader(self) -> int | None:
        """The group that has more, if chance does not explain it."""
        return None if self.p_value is None else FIRST if self.gap > 0 else SECOND


def share_contrasts(parts: Sequence[Part], groups: Groups) -> dict[str, Contrast]:
    """Parts that have the same cases, or just the opposite ones, count as one test."""
    keys = np.random.default_rng(0).integers(0, 2**64, groups.counts.shape[1:], np.uint64)  # their sum is a set's hash
    everything, sizes, contrasts = int(keys.sum()), groups.sizes.tolist(), []
    for part in parts:
        first, second = groups.counts[:, part.variants].sum(axis=1).tolist()
        key = int(keys[part.variants].sum())
        likeness = min(key, (everything - key) % 2**64)
        contrasts.append(Contrast(part, (first, second), (first / sizes[FIRST], second / sizes[SECOND]), likeness))
    return _tested(contrasts, [contrast.cases for contrast in contrasts], [sizes] * len(contrasts))


def wait_contrasts(parts: Sequence[Part], groups: Groups, times: Times) -> dict[str, Contrast]:
    """For tasks and the lines into them, by Mood's test: the share of each group that waits longer than the median.

    A case counts with its first wait there, as its later ones are not independent of that.
    """
    assert groups.of_case is not None
    tasks, contrasts, longer = {part.id for part in parts if part.kind is Kind.TASK}, [], []
    for part in parts:
        if part.kind not in (Kind.TASK, Kind.FLOW, Kind.PATH) or part.target_id not in tasks:
            continue
        if times.replay.case_count(part.variants) < FEWEST_WAITS:
            continue
        cases, seconds = times.first_waits(part.id)
        first, second = (seconds[groups.of_case[cases] == group] for group in (FIRST, SECOND))
        if len(first) and len(second):
            medians = float(np.median(first)), float(np.median(second))
            likeness = hash((part.target_id, cases.tobytes(), seconds.tobytes()))
            contrasts.append(Contrast(part, (len(first), len(second)), medians, likeness))
            bound = _middle(seconds)
            longer.append((int((first > bound).sum()), int((second > bound).sum())))
    return _tested(contrasts, longer, [contrast.cases for contrast in contrasts])


def _middle(seconds: np.ndarray) -> float:
    """The bound that comes closest to halving them, also where many are equal."""
    values, counts = np.unique(seconds, return_counts=True)
    return float(values[np.argmin(np.abs(np.cumsum(counts) - len(seconds) / 2))])


def _tested(
    contrasts: list[Contrast], hits: Sequence[Sequence[int]], sizes: Sequence[Sequence[int]]
) -> dict[str, Contrast]:
    distinct = list({contrast.likeness: index for index, contrast in enumerate(contrasts)}.values())
    hit_table, size_table = (np.array(table, np.int64).reshape(-1, 2)[distinct] for table in (hits, sizes))
    found = {
        contrasts[distinct[test]].likeness: p for test, p in beyond_chance(hit_table, size_table, CHANCE / 2).items()
    }
    return {
        contrast.part.id: replace(contrast, p_value=found[contrast.likeness])
        if contrast.likeness in found and contrast.gap
        else contrast
        for contrast in contrasts
    }
