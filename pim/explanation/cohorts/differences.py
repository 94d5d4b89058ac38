"""The contrasts that chance does not explain, each told once, largest first.

One cause shows in many parts: a skipped task also empties the flows around it. Such echoes go with the part that
tells it best.
"""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np

from pim.explanation.cohorts.contrasts import Contrast
from pim.explanation.cohorts.groups import Groups
from pim.explanation.cohorts.parts import Kind, order_id

LINES = (Kind.FLOW, Kind.PATH, Kind.FOLD)
ACCOUNTED = 0.5  # a line is the echo of a part that accounts for this much of its gap
MOST_CAUSES = 200  # the largest differences, which are tried for each line


@dataclass(eq=False)
class Difference:
    contrast: Contrast
    echoes: list[Contrast] = field(default_factory=list)

    @property
    def id(self) -> str:
        return self.contrast.part.id

    @property
    def size(self) -> float:
        """Rounded, so that opposite shares tie."""
        return round(abs(self.contrast.gap), 12)

    @property
    def parts(self) -> list[str]:
        return [self.id, *(echo.part.id for echo in self.echoes)]


def share_differences(contrasts: Mapping[str, Contrast], groups: Groups) -> list[Difference]:
    found = _merged(each for each in contrasts.values() if each.leader is not None and _is_news(each, contrasts))
    differences = [each for each in found if each.contrast.part.kind not in LINES]
    causes = _Causes(groups, differences)
    for line in found:
        if line.contrast.part.kind not in LINES:
            continue
        if cause := causes.of(line.contrast):
            cause.echoes += [line.contrast, *line.echoes]
        else:
            differences.append(line)
            causes.add(line)
    return _largest_first(differences)


def wait_differences(contrasts: Mapping[str, Contrast]) -> list[Difference]:
    differences: dict[str, Difference] = {}
    for found in _merged(each for each in contrasts.values() if each.leader is not None):
        task = contrasts.get(found.contrast.part.target_id)
        is_told = task and task.leader is not None and task.gap / found.contrast.gap >= ACCOUNTED
        if task and is_told and task is not found.contrast:
            differences.setdefault(task.part.id, Difference(task)).echoes += [found.contrast, *found.echoes]
        else:
            differences.setdefault(found.id, Difference(found.contrast)).echoes += found.echoes
    return _largest_first(differences.values())


def _is_news(contrast: Contrast, contrasts: Mapping[str, Contrast]) -> bool:
    """An order is, if the other group leans to the opposite order. Else one group just has both branches more often."""
    part = contrast.part
    if part.kind is not Kind.ORDER:
        return True
    opposite = contrasts[order_id(part.target_id, part.source_id)]
    if -opposite.gap / contrast.gap < ACCOUNTED:
        return False
    return opposite.leader is None or contrast.gap > 0  # of the two, the one that the first group has more


def _merged(contrasts: Iterable[Contrast]) -> list[Difference]:
    """Of parts that make the same test, the first tells it. But "b was done" does not say that the others did c."""
    alike: dict[Hashable, list[Difference]] = {}
    for contrast in contrasts:
        tellers = alike.setdefault(contrast.likeness, [])
        teller = next((each for each in tellers if each.contrast.leader == contrast.leader), None)
        if tellers and not teller and not (contrast.part.kind is tellers[0].contrast.part.kind is Kind.TASK):
            teller = tellers[0]
        if teller:
            teller.echoes.append(contrast)
        else:
            tellers.append(Difference(contrast))
    return _largest_first(difference for tellers in alike.values() for difference in tellers)


def _largest_first(differences: Iterable[Difference]) -> list[Difference]:
    return sorted(differences, key=lambda difference: -difference.size)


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
