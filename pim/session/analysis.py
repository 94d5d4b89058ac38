"""Analyses that visitors share. Each is made on first use, so a page that shows none pays for none."""

from functools import cached_property

import numpy as np

from pim.conformance.result import Conformance
from pim.discovery.miner import Discovery, Step
from pim.explanation.attributes import CHANCE, Association, AttributeIndex
from pim.explanation.naming import NodeNames
from pim.explanation.ranking import Finding, Ranking
from pim.explanation.replay import LogReplay
from pim.explanation.statements import Misplaced, left_out, misplaced_tasks
from pim.explanation.times import Times
from pim.explanation.weak_blocks import weak_blocks
from pim.log.case_set import CaseSet
from pim.log.elapsed import case_seconds
from pim.log.event_log import EventLog
from pim.log.summary import why_no_times
from pim.session.store import STORE


class Analysis:
    def __init__(self, replay: LogReplay) -> None:
        self.replay = replay
        self._weak_blocks: dict[Step, dict[str, list[str]]] = {}

    def weak_blocks(self, root: Step) -> dict[str, list[str]]:
        if (known := self._weak_blocks.get(root)) is None:
            self._weak_blocks = {root: (known := weak_blocks(self.replay, root))}
        return known

    @cached_property
    def names(self) -> NodeNames:
        return NodeNames(self.replay.conformance.graph, self.replay.conformance.outside)

    @cached_property
    def times(self) -> Times | None:
        return None if why_no_times(self.replay.log) else Times(self.replay)

    @cached_property
    def ranking(self) -> Ranking:
        return Ranking(self.replay)

    @cached_property
    def findings(self) -> list[Finding]:
        return self.ranking.findings()

    @cached_property
    def misplaced(self) -> list[Misplaced]:
        return misplaced_tasks(self.replay.conformance.false_statements)

    @cached_property
    def left_out(self) -> dict[str, int]:
        return left_out(self.replay.conformance)

    def misplaced_nodes(self, activity: str | None) -> list[str]:
        """Return the nodes of the false statements that are put down to an activity."""
        names = next((task.activities for task in self.misplaced if task.activity == activity), [])
        return [node.id for name in names for node in self.replay.conformance.graph.nodes if node.label == name]


def analyse(log: EventLog, result: Conformance, variants: np.ndarray | None = None) -> Analysis:
    """Return the analysis of a log on its model, or that of only some of its variants."""
    if variants is None:
        return STORE.get(("analysis", log, result), lambda _: Analysis(LogReplay(log, result)))
    key = "analysis", log, result, variants.tobytes()
    return STORE.get(key, lambda _: Analysis(LogReplay(log, result).narrow(variants)))


def recursion(discovery: Discovery) -> Step:
    key = "recursion", discovery.variants.fingerprint, discovery.percentile, discovery.top_k
    return STORE.get(key, lambda _: discovery.root)


def associations(cases: CaseSet, chance: float = CHANCE) -> list[Association]:
    """Return the attributes that go with a set of cases. Its log must have case ids."""
    index = STORE.get(("attributes", cases.log), lambda _: AttributeIndex(cases.log))
    moment = cases.moment and (cases.moment.name, hash(cases.moment.rows.tobytes()))
    key = "associations", cases.log, moment, chance, np.packbits([cases.marked, cases.others]).tobytes()
    return STORE.get(key, lambda _: index.explain(cases, chance=chance))


def durations(log: EventLog) -> np.ndarray:
    return STORE.get(("durations", log), lambda _: case_seconds(log))
