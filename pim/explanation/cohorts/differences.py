"""Ranks the differences that were found between two groups, so that each cause is listed once.

One cause shows in many parts: a skipped task also empties the flows around it. Such side effects are listed under
the part that shows the cause best.
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from pim.explanation.cohorts.contrasts import Contrast
from pim.explanation.cohorts.groups import SECOND, Groups
from pim.explanation.cohorts.parts import PartKind, order_id

LINES = (PartKind.FLOW, PartKind.PATH, PartKind.FOLD)
ACCOUNTED = 0.5  # a line is a side effect of a part that accounts for this much of its gap
MOST_CAUSES = 200  # the largest differences, which are tried for each line


@dataclass(eq=False)
class Difference:
    contrast: Contrast
    side_effects: list[Contrast] = field(default_factory=list)
    restates_split: bool = False

    @property
    def id(self) -> str:
        return self.contrast.part.id

    @property
    def size(self) -> float:
        """The gap without its sign. It is rounded, so that opposite shares tie."""
        return round(abs(self.contrast.gap), 12)

    @property
    def parts(self) -> list[str]:
        return [self.id, *(effect.part.id for effect in self.side_effects)]


def share_differences(contrasts: Mapping[str, Contrast], groups: Groups) -> list[Difference]:
    found = _merged(each for each in contrasts.values() if each.leader is not None and _is_news(each, contrasts))
    differences = [each for each in found if each.contrast.part.kind not in LINES]
    causes = _Causes(groups, differences)
    for line in found:
        if line.contrast.part.kind not in LINES:
            continue
        if cause := causes.of(line.contrast):
            cause.side_effects += [line.contrast, *line.side_effects]
        else:
            differences.append(line)
            causes.add(line)
    second_fits = not any(each.cases[SECOND] for each in contrasts.values() if each.part.kind is PartKind.PATH)
    for difference in differences if groups.by_trace else ():
        difference.restates_split = _restates_split(difference.contrast, second_fits)
    return _largest_first(differences)


def wait_differences(contrasts: Mapping[str, Contrast]) -> list[Difference]:
    differences: dict[str, Difference] = {}
    for found in _merged(each for each in contrasts.values() if each.leader is not None):
        task = contrasts.get(found.contrast.part.target_id)
        is_told = task and task.leader is not None and task.gap / found.contrast.gap >= ACCOUNTED
        if task and is_told and task is not found.contrast:
            differences.setdefault(task.part.id, Difference(task)).side_effects += [found.contrast, *found.side_effects]
        else:
            differences.setdefault(found.id, Difference(found.contrast)).side_effects += found.side_effects
    return _largest_first(differences.values())


def _restates_split(contrast: Contrast, second_fits: bool) -> bool:
    """Return whether a difference says little more than a split by what the cases did.

    That holds for a task that exactly one group has, and for a line or detour that most of one group takes and none of
    the other. If the second group is that of the fitting cases, it holds for every deviation.
    """
    low, high = sorted(contrast.values)
    if second_fits and contrast.part.kind in (PartKind.DETOUR, PartKind.PATH, PartKind.FOLD):
        return True
    return low == 0 and high >= (1 if contrast.part.kind is PartKind.TASK else ACCOUNTED)


def _is_news(contrast: Contrast, contrasts: Mapping[str, Contrast]) -> bool:
    """Return whether a contrast says something of its own.

    The order of two branches does so only if the other group leans to the opposite order. Otherwise one group just
    has both branches more often.
    """
    part = contrast.part
    if part.kind is not PartKind.ORDER:
        return True
    opposite = contrasts[order_id(part.target_id, part.source_id)]
    if -opposite.gap / contrast.gap < ACCOUNTED:
        return False
    return opposite.leader is None or contrast.gap > 0  # of the two, the one that the first group has more


def _merged(contrasts: Iterable[Contrast]) -> list[Difference]:
    """Make one difference of the parts that share a test, named after the first of them.

    Two tasks with opposite cases stay apart, as "b was done" does not say that the other cases did c.
    """
    alike: dict[Hashable, list[Difference]] = {}
    for contrast in contrasts:
        tellers = alike.setdefault(contrast.test_key, [])
        teller = next((each for each in tellers if each.contrast.leader == contrast.leader), None)
        if tellers and not teller and not (contrast.part.kind is tellers[0].contrast.part.kind is PartKind.TASK):
            teller = tellers[0]
        if teller:
            teller.side_effects.append(contrast)
        else:
            tellers.append(Difference(contrast))
    return _largest_first(difference for tellers in alike.values() for difference in tellers)


def _largest_first(differences: Iterable[Difference]) -> list[Difference]:
    return sorted(differences, key=lambda difference: (difference.restates_split, -difference.size))


class _Causes:
    """Finds the difference that brings a line's gap about.

    If a line is taken by 90% of the cases with a task and 10% of the others, then a gap of 20 points at the task
    accounts for 16 at the line. That slope is measured within the groups.
    """

    def __init__(self, groups: Groups, differences: list[Difference]) -> None:
        self._counts, self._sizes = groups.counts.sum(axis=0), groups.sizes
        self._has = np.zeros((MOST_CAUSES, len(self._counts)), bool)
        self._shares = np.zeros((MOST_CAUSES, 2))
        self._differences: list[Difference] = []
        for difference in differences:
            self.add(difference)

    def add(self, difference: Difference) -> None:
        if (row := len(self._differences)) < MOST_CAUSES:
            self._has[row, difference.contrast.part.variants] = True
            self._shares[row] = difference.contrast.values
            self._differences.append(difference)

    def of(self, line: Contrast) -> Difference | None:
        known, variants = len(self._differences), line.part.variants
        if not known:
            return None
        shares = self._shares[:known]
        covariance = self._has[:known, variants] @ self._counts[variants] - shares @ np.array(line.cases)
        variance = (shares * (1 - shares)) @ self._sizes
        slope = np.divide(covariance, variance, out=np.zeros(known), where=variance > 0)
        accounted = slope * (shares[:, 0] - shares[:, 1]) / line.gap
        best = int(np.argmin(np.abs(accounted - 1)))
        return self._differences[best] if abs(accounted[best] - 1) <= 1 - ACCOUNTED else None
