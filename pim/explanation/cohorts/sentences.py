"""Puts a difference between two groups into words."""

from collections import defaultdict
from typing import NamedTuple

from pim.base.wording import counted, share, short
from pim.conformance.result import Conformance
from pim.explanation.cohorts.contrasts import Contrast
from pim.explanation.cohorts.differences import Difference
from pim.explanation.cohorts.groups import LETTERS
from pim.explanation.cohorts.parts import ComparedPart, PartKind
from pim.explanation.detour_sentences import Narrator
from pim.explanation.naming import NodeNames, branch_name, names
from pim.explanation.usage import branch_flows, gated_blocks
from pim.model.tree import Operator

ASSOCIATION = "This is association, not cause: the groups may differ in other ways too."
METHOD = "Groups that differ by chance alone show any difference at most 1 time in 20, however many parts are compared."
BY_VALUE = "For each value, this is the share of its cases that are in group A."
NONE_FOUND = "No difference was found between these groups."


class Told(NamedTuple):
    subject: str  # such as "b was done"
    sentence: str  # the same with both figures
    source: str | None  # activities
    target: str | None


def figures(contrast: Contrast, of_waits: bool) -> list[str]:
    """Return each group's share or median wait as text."""
    if contrast.long_waits:
        return [share(value) for value in contrast.long_waits.shares]
    return [contrast.clock.words(value) if of_waits else share(value) for value in contrast.values]


def figures_with_cases(contrast: Contrast, of_waits: bool, brief: bool = False) -> list[str]:
    """Return texts such as "3 d (120 cases)", or "45.0% of 120 cases" for long waits. `brief` drops the noun."""
    counts = (f"{cases:,}" if brief else counted(cases, "case") for cases in contrast.cases)
    pattern = "{} of {}" if contrast.long_waits else "{} ({})"
    return list(map(pattern.format, figures(contrast, of_waits), counts))


def lead(contrast: Contrast, of_waits: bool) -> str:
    """Return who leads by how much: "A +7.5" of shares, "B +3 d" of medians, "A +45 pts" of long waits."""
    if waits := contrast.long_waits:
        amount = f"{_points(waits.shares[0] - waits.shares[1])} pts"
    else:
        amount = contrast.clock.words(abs(contrast.gap)) if of_waits else _points(contrast.gap)
    return f"{LETTERS[contrast.gap < 0]} +{amount}"


def _points(gap: float) -> str:
    return f"{100 * abs(gap):.0f}" if abs(gap) >= 0.0995 else f"{max(100 * abs(gap), 0.1):.1f}"


class Teller:
    """Describes differences by the names of one model's tasks and detours."""

    def __init__(self, result: Conformance) -> None:
        self._result, self._narrator = result, Narrator(result)
        self._activities = {node.id: node.label for node in result.graph.nodes if node.label} | result.outside
        self._names = NodeNames(result.graph, result.outside)
        self._before, self._after = defaultdict(list), defaultdict(list)
        for _, source, target in result.graph.flows:
            self._after[source].append(target)
            self._before[target].append(source)
        self._flow_subjects = {}
        for block in gated_blocks(result.tree_graph):
            for index, (child, flow) in enumerate(zip(block.children, branch_flows(block), strict=True)):
                if block.tree.operator is Operator.LOOP and index:
                    self._flow_subjects[flow] = f"The loop over {branch_name(block.tree)} was repeated"
                elif child.tree.is_silent and block.tree.operator is Operator.CHOICE:
                    self._flow_subjects[flow] = f"The way past {branch_name(block.tree)} was taken"

    def tell(self, difference: Difference, of_waits: bool) -> Told:
        part, (first, second) = difference.contrast.part, figures(difference.contrast, of_waits)
        if waits := difference.contrast.long_waits:
            comma = "" if part.kind is PartKind.TASK else ","
            subject = f"{self._wait(part)}{comma} was {difference.contrast.clock.words(waits.seconds)} or longer"
            sentence = f"{subject}: {first} of these waits in group A, and {second} in group B."
        elif of_waits:
            subject = self._wait(part)
            sentence = f"{subject}: a median of {first} in group A, and {second} in group B."
        else:
            subject = self._subject(difference)
            sentence = f"{subject}: {first} of group A, and {second} of group B."
        return Told(subject, sentence, *self._ends(difference))

    def _wait(self, part: ComparedPart) -> str:
        wait = f"The wait for {short(self._activities[part.target_id])}"
        if part.kind is PartKind.PATH:
            return f"{wait}, off the model after {short(self._names[part.source_id])}"
        return wait if part.kind is PartKind.TASK else f"{wait}, along the model"

    def _subject(self, difference: Difference) -> str:
        part, detours = difference.contrast.part, self._result.detours
        if detour := detours.get(part.id):
            return self._narrator.describe(detour).sentence
        if part.kind is PartKind.TASK:
            tasks = self._tasks(difference)
            return f"{names(tasks)} {'was' if len(tasks) == 1 else 'were'} done"
        if part.kind is PartKind.ORDER:
            first, then = self._branch(part.source_id, part.target_id), self._branch(part.target_id, part.source_id)
            return f"{first} came before {then}"
        if part.kind is PartKind.FOLD:
            return f"A long run of outside activities came {self._narrator.place_of(detours.folds[part.id])}"
        line = self._narrator.line(part.source_id, part.target_id)
        if part.kind is PartKind.PATH:
            return f"The deviating path {line} was taken"
        return self._flow_subjects.get(part.id, f"The flow {line} was taken")

    def _tasks(self, difference: Difference) -> list[str]:
        """Return the activities that exactly the cases of this difference have, in reading order."""
        parts = set(difference.parts)
        return [name for task, name in self._activities.items() if task in parts]

    def _branch(self, task: str, beside: str) -> str:
        """Name the parallel branch that holds `task` and runs beside the task `beside`."""
        own, other, tree = self._activities[task], self._activities[beside], self._result.tree
        while other in tree.activities:
            tree = next(child for child in tree.children if own in child.activities)
        return short(own) if len(tree.activities) == 1 else f"({branch_name(tree)})"

    def _ends(self, difference: Difference) -> tuple[str | None, str | None]:
        """Return the activities between which a difference lies. A detour takes its first path that has the most."""
        part = difference.contrast.part
        if part.kind is PartKind.TASK:
            tasks = self._tasks(difference)
            return tasks[0], tasks[-1]
        if detour := self._result.detours.get(part.id):
            ends = [(self._activities.get(source), self._activities.get(target)) for source, target, _ in detour.steps]
            return min(ends, key=lambda pair: pair.count(None))
        if part.kind is PartKind.FLOW:
            return self._nearest(part.source_id, self._before), self._nearest(part.target_id, self._after)
        return self._activities.get(part.source_id), self._activities.get(part.target_id)

    def _nearest(self, node: str, neighbours: dict[str, list[str]]) -> str | None:
        """Return the task at a flow's end, or the one behind its gateways if there is only one."""
        while node not in self._activities and len(neighbours[node]) == 1:
            node = neighbours[node][0]
        return self._activities.get(node)
