"""Deviations ranked by cases, each with its kind and what it goes with in case duration."""

from typing import NamedTuple

import numpy as np

from pim.conformance.overlay import Deviation
from pim.explanation.kinds import Diagnoser, Kind
from pim.explanation.meanings import meaning
from pim.explanation.naming import NodeNames
from pim.explanation.replay import Replay
from pim.explanation.times import case_durations
from pim.log.summary import why_no_times


class Finding(NamedTuple):
    deviation: Deviation
    title: str
    kind: Kind
    meaning: str
    extra_duration: float | None  # the median duration of its cases less that of all others, in seconds
    skipped: frozenset[str]  # the tasks that its cases leave out

    def matches(self, kind: Kind | None, search: str) -> bool:
        return kind in (None, self.kind) and search.strip().casefold() in f"{self.title}\n{self.meaning}".casefold()


class Ranking:
    def __init__(self, replay: Replay) -> None:
        self.replay = replay
        self._diagnoser = Diagnoser(replay)
        self._names = NodeNames(replay.conformance.graph, replay.conformance.outside)
        self._medians = None if why_no_times(replay.log) else _Medians(replay)

    def findings(self) -> list[Finding]:
        return [self.finding(deviation) for deviation in self.replay.conformance.deviations]

    def finding(self, deviation: Deviation) -> Finding:
        diagnosis = self._diagnoser.diagnose(deviation)
        own = others = None
        if self._medians:
            own, others = self._medians.of(self.replay.cases_of(deviation.variants))
        extra = None if own is None or others is None else own - others
        title = self._names.line(deviation.source_id, deviation.target_id)
        skipped = () if diagnosis.kind in (Kind.REPEATED, Kind.OUT_OF_ORDER) else diagnosis.missing
        sentence = meaning(self.replay.conformance, self._names, deviation, diagnosis)
        return Finding(deviation, title, diagnosis.kind, sentence, extra, frozenset().union(*skipped))


def cases_by_kind(replay: Replay, findings: list[Finding]) -> dict[Kind, int]:
    """How many cases have at least one deviation of each kind."""
    has = {kind: np.zeros(len(replay.variants), bool) for kind in Kind}
    for finding in findings:
        has[finding.kind][finding.deviation.variants] = True
    return {kind: replay.case_count(marked) for kind, marked in has.items()}


class _Medians:
    """The median duration of some cases and of the rest, at a cost that grows with the former alone."""

    def __init__(self, replay: Replay) -> None:
        durations, cases = case_durations(replay.log), replay.cases_of(np.arange(len(replay.variants)))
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
