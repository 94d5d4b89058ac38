"""Ranks the detours by their cases, each with its kind and with how much longer its cases take."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from pim.conformance.detours import Detour
from pim.explanation.detour_sentences import Narrator
from pim.explanation.kinds import DeviationKind
from pim.explanation.replay import LogReplay
from pim.log.elapsed import case_seconds
from pim.log.summary import why_no_times


class Finding(NamedTuple):
    detour: Detour
    sentence: str
    kind: DeviationKind
    route: str
    extra_duration: float | None  # the median duration of its cases less that of all others, in seconds
    skipped: frozenset[str]  # the tasks that its cases leave out

    def matches(self, kind: DeviationKind | None, search: str) -> bool:
        text = "\n".join([self.sentence, self.route, *self.skipped])
        return kind in (None, self.kind) and search.strip().casefold() in text.casefold()


class Ranking:
    def __init__(self, replay: LogReplay) -> None:
        self.replay = replay
        self.narrator = Narrator(replay.conformance)

    def findings(self) -> list[Finding]:
        return [self.finding(detour) for detour in self.replay.conformance.detours]

    def finding(self, detour: Detour) -> Finding:
        kind, sentence, skipped = self.narrator.describe(detour)
        own = others = None
        if self._medians:
            own, others = self._medians.of(self.replay.cases_of(detour.variants))
        extra = None if own is None or others is None else own - others
        return Finding(detour, sentence, kind, self.narrator.route(detour), extra, skipped)

    @cached_property
    def _medians(self) -> "_Medians | None":
        return None if why_no_times(self.replay.log) else _Medians(self.replay)


def cases_by_kind(replay: LogReplay, findings: list[Finding]) -> dict[DeviationKind, int]:
    """Count the cases that have at least one deviation of each kind."""
    has = {kind: np.zeros(len(replay.variants), bool) for kind in DeviationKind}
    for finding in findings:
        has[finding.kind][finding.detour.variants] = True
    return {kind: replay.case_count(marked) for kind, marked in has.items()}


class _Medians:
    """Finds the median duration of some cases and of all others, in time that grows only with the chosen ones."""

    def __init__(self, replay: LogReplay) -> None:
        durations, cases = case_seconds(replay.log), replay.cases_of(np.arange(len(replay.variants)))
        cases = cases[~np.isnan(durations[cases])]
        cases = cases[np.argsort(durations[cases])]
        self._sorted, self._rank = durations[cases], np.full(len(durations), -1)
        self._rank[cases] = np.arange(len(cases))

    def of(self, cases: np.ndarray) -> tuple[float | None, float | None]:
        ranks = np.sort(self._rank[cases])
        ranks = ranks[ranks >= 0]
        middle = _middle(len(self._sorted) - len(ranks))
        # The k-th of the rest lies k places up, plus one for each chosen case below it.
        rest = middle + np.searchsorted(ranks - np.arange(len(ranks)), middle, "right")
        return self._mean(ranks[_middle(len(ranks))]), self._mean(rest)

    def _mean(self, ranks: np.ndarray) -> float | None:
        return float(self._sorted[ranks].mean()) if len(ranks) else None


def _middle(count: int) -> np.ndarray:
    return np.array([(count - 1) // 2, count // 2] if count else [], int)
