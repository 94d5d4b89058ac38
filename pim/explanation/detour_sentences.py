"""Describes a detour in one sentence, which holds for every case that has it."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pim.base.wording import short
from pim.conformance.detour_search import LONG_RUN
from pim.conformance.detours import Detour, Fold, Gap
from pim.conformance.result import Conformance
from pim.conformance.tree.hops import AFTER, EVENT, HEAD, TAIL
from pim.explanation.kinds import DeviationKind
from pim.explanation.naming import NodeNames, names
from pim.log.variants import positions
from pim.model.diagram import plain_tree
from pim.model.graph import is_end, is_start
from pim.model.tree import Operator, ProcessTree

MOST_CLAUSES = 3
STOPPED = "Stopped after "


class Description(NamedTuple):
    kind: DeviationKind  # that of the first clause
    sentence: str
    skipped: frozenset[str]  # the tasks that its cases leave out


class _Clause(NamedTuple):
    kind: DeviationKind
    text: str


class Narrator:
    """Describes the detours of one aligned log.

    Each clause but STOPPED begins with a name, so that clauses can be joined without changing a letter's case.
    """

    def __init__(self, result: Conformance) -> None:
        self._result, self._tree = result, plain_tree(result.model)
        self._names = NodeNames(result.graph, result.outside | dict.fromkeys(result.detours.folds, "a long run"))
        self._tasks = {node.id: node.label for node in result.graph.nodes if node.label is not None}

    def describe(self, detour: Detour) -> Description:
        gaps = [gap._replace(tasks=self._left_out(gap, detour)) for gap in detour.gaps]
        present = self._activities_at(detour) if gaps and self._tree is None else set()
        clauses = [
            *self._displacements(detour),
            *self._outside(detour),
            *(clause for gap in gaps for clause in self._stop(gap, detour, present) or self._shortfalls(gap, present)),
            *self._repeats(detour),
            *self._extras(detour),
        ] or [self._wrong_turn(detour)]
        texts = list(dict.fromkeys(clause.text for clause in clauses))
        texts[1:] = [text.replace(STOPPED, STOPPED.lower(), text.startswith(STOPPED)) for text in texts[1:]]
        if len(texts) > MOST_CLAUSES:
            texts[MOST_CLAUSES:] = ["and more"]
        skipped = frozenset(task for gap in gaps for task in gap.tasks) - present
        return Description(clauses[0].kind, "; ".join(texts), skipped)

    def route(self, detour: Detour) -> str:
        """Return the yellow paths of a detour as text, such as "a → x → b, c → e"."""
        pieces: list[str] = []
        reached = None
        for source, target, _ in detour.steps:
            line = self.line(source, target)
            if source == reached and source not in self._result.graph.blocks:
                pieces[-1] += line.removeprefix(self._names[source])
            else:
                pieces.append(line)
            reached = target
        return ", ".join(pieces)

    def line(self, source_id: str, target_id: str) -> str:
        return self._names.line(source_id, target_id)

    def place_of(self, fold: Fold) -> str:
        """Say where a long run of outside activities lies, such as "between a and b"."""
        return self._between(fold.source_id, fold.target_id)

    def _displacements(self, detour: Detour) -> list[_Clause]:
        early, late, within = defaultdict(list), defaultdict(list), []
        for task in detour.displaced:
            if task.shift < 0:
                early[self._before(task.before_id)].append(task.activity)
            elif task.shift > 0:
                late[self._after(task.after_id)].append(task.activity)
            else:
                within.append(task.activity)
        texts = [f"{names(tasks)} came before {place}" for place, tasks in early.items()]
        texts += [f"{place} came before {names(tasks)}" for place, tasks in late.items()]
        if within:
            texts.append(f"{names(within)} came out of turn")
        return [_Clause(DeviationKind.OUT_OF_ORDER, text) for text in texts]

    def _outside(self, detour: Detour) -> list[_Clause]:
        outside, folds = self._result.outside, self._result.detours.folds
        texts = [
            f"{LONG_RUN} or more outside activities came {self.place_of(folds[node])}"
            for node in detour.node_ids
            if node in folds
        ]
        if activities := [outside[node] for node in detour.node_ids if node in outside]:
            entries = {step.source_id for step in detour.steps if step.target_id in outside} - outside.keys()
            exits = {step.target_id for step in detour.steps if step.source_id in outside} - outside.keys()
            place = self._between(*entries, *exits) if len(entries) == len(exits) == 1 else "in between"
            texts.append(f"{names(activities)} came {place}")
        return [_Clause(DeviationKind.OUTSIDE, text) for text in texts]

    def _left_out(self, gap: Gap, detour: Detour) -> tuple[str, ...]:
        """Return the gap's tasks without those that the case does elsewhere, and without their alternatives."""
        displaced = [task.activity for task in detour.displaced]
        return tuple(
            task
            for task in gap.tasks
            if not any(task == done or _are_alternatives(self._tree, task, done) for done in displaced)
        )

    def _activities_at(self, detour: Detour) -> set[str]:
        """Return what the detour's cases do where they take it, with the events at both ends of each yellow path.

        A model that is not a tree with each activity once can want one of these a second time. A gateway has no
        event of its own, so a path that ends at one reaches to that end of the case.
        """
        overlay, variants = self._result.overlay, self._result.variants
        offsets = overlay.hops.offsets
        hops = positions(offsets[detour.variants], offsets[detour.variants + 1] - offsets[detour.variants])
        hops = hops[self._result.detours.hop_detours[hops] == detour.rank]
        rows, owners = overlay.hops.rows[hops], overlay.hop_variants[hops]
        has_event = np.array([label is not None for label in overlay.node_labels])
        first = np.where(has_event[overlay.node_out[rows[:, TAIL]]], rows[:, AFTER], variants.offsets[owners])
        stop = np.where(has_event[overlay.node_in[rows[:, HEAD]]], rows[:, EVENT] + 1, variants.offsets[owners + 1])
        events = variants.events[positions(first, np.maximum(stop - first, 0))]
        return {variants.activities[code] for code in np.unique(events).tolist()}

    def _stop(self, gap: Gap, detour: Detour, present: set[str]) -> list[_Clause]:
        """Say where a case stops that lacks several tasks at its end, which is plainer than a list of them."""
        last = next((source for source, target, _ in detour.steps if is_end(target)), None)
        if last is None or is_start(last) or not is_end(gap.before_id) or len(set(gap.tasks) - present) < 2:
            return []
        return [_Clause(DeviationKind.EARLY_END, STOPPED + self._after(last))]

    def _shortfalls(self, gap: Gap, present: set[str]) -> Iterator[_Clause]:
        """Say which of the gap's tasks are left out, and which are `present` but needed again."""
        kind, place = self._kind_and_place(gap)
        absent = "skipped" if kind is DeviationKind.SKIPPED else "missing"
        again = [task for task in gap.tasks if task in present]
        for tasks, predicate in (
            ([task for task in gap.tasks if task not in present], absent),
            (again, "needed once more" if len(set(again)) == len(again) else "needed more often"),
        ):
            if distinct := dict.fromkeys(tasks):
                yield _Clause(kind, f"{names(distinct)} {_was(len(distinct))} {predicate} {place}".rstrip())

    def _kind_and_place(self, gap: Gap) -> tuple[DeviationKind, str]:
        if is_end(gap.before_id):
            return DeviationKind.EARLY_END, "at the end"
        if is_start(gap.after_id):
            return DeviationKind.WRONG_START, "at the start"
        block = self._result.graph.blocks.get(gap.after_id)
        if block and (gap.after_id, gap.before_id) == (block.exit, block.entry):
            return DeviationKind.SKIPPED, f"between two rounds of {self._name(gap.after_id)}"
        after, before = gap.after_id in self._tasks, gap.before_id in self._tasks
        if after and before:
            return DeviationKind.SKIPPED, self._between(gap.after_id, gap.before_id)
        if after:
            return DeviationKind.SKIPPED, f"after {self._name(gap.after_id)}"
        return DeviationKind.SKIPPED, f"before {self._name(gap.before_id)}" if before else ""

    def _repeats(self, detour: Detour) -> list[_Clause]:
        first = detour.steps[0]
        if first.source_id == first.target_id:
            return [_Clause(DeviationKind.REPEATED, f"{self._name(first.target_id)} was repeated")]
        steps = [step for step in detour.steps if step.again]
        if not steps:
            return []
        tasks = dict.fromkeys(self._tasks[step.target_id] for step in steps)
        text = f"{names(tasks)} {_was(len(tasks))} done again"
        if len(steps) == 1 and steps[0].source_id in self._tasks:
            text += f" after {self._after(steps[0].source_id)}"
        return [_Clause(DeviationKind.REPEATED, text)]

    def _extras(self, detour: Detour) -> list[_Clause]:
        """Describe the tasks that the detour passes through, and that neither fill a gap nor repeat."""
        sources = {step.source_id for step in detour.steps}
        repeated = {step.target_id for step in detour.steps if step.again or step.source_id == step.target_id}
        passed = [step.target_id for step in detour.steps if step.target_id in sources - repeated]
        tasks = dict.fromkeys(self._tasks[node] for node in passed if node in self._tasks)
        if detour.displaced or not tasks:
            return []
        text = f"{names(tasks)} came out of turn"
        if len(detour.steps) == 2 and detour.steps[0].target_id == detour.steps[1].source_id:
            text += f", {self._between(detour.steps[0].source_id, detour.steps[1].target_id)}"
        return [_Clause(DeviationKind.OUT_OF_ORDER, text)]

    def _wrong_turn(self, detour: Detour) -> _Clause:
        """Describe a path of which no more is known than that the model lacks it."""
        source, target, _ = detour.steps[0]
        if is_start(source):
            return _Clause(DeviationKind.WRONG_START, f"{self._before(target)} came first")
        if is_end(target):
            return _Clause(DeviationKind.EARLY_END, f"{self._after(source)} came last")
        if _are_alternatives(self._tree, self._tasks.get(source), self._tasks.get(target)):
            text = f"{self._name(target)} followed {self._name(source)}, though the model has only one of them"
            return _Clause(DeviationKind.OUT_OF_ORDER, text)
        return _Clause(DeviationKind.OUT_OF_ORDER, f"{self._before(target)} came right after {self._after(source)}")

    def _between(self, after: str, before: str) -> str:
        blocks = self._result.graph.blocks
        if is_start(after):
            return "and nothing else" if is_end(before) else f"first, before {self._before(before)}"
        if is_end(before):
            return f"last, after {self._after(after)}"
        if after == before or (before in blocks and blocks[before].exit == before):
            return f"after {self._after(after)}"
        return f"between {self._after(after)} and {self._before(before)}"

    def _after(self, node: str) -> str:
        """Name what a case has done once it leaves this node."""
        block = self._result.graph.blocks.get(node)
        return f"{self._name(node)}'s start" if block and block.entry == node else self._name(node)

    def _before(self, node: str) -> str:
        """Name what a case has ahead when it reaches this node."""
        block = self._result.graph.blocks.get(node)
        return f"{self._name(node)}'s end" if block and block.exit == node else self._name(node)

    def _name(self, node: str) -> str:
        return short(self._names[node]) if node in self._tasks else self._names[node]


def _are_alternatives(tree: ProcessTree | None, one: str | None, other: str | None) -> bool:
    """Return whether the smallest block that holds both activities is a choice."""
    if tree is None or not {one, other} <= tree.activities:
        return False
    inner = next((child for child in tree.children if {one, other} <= child.activities), None)
    return _are_alternatives(inner, one, other) if inner else tree.operator is Operator.CHOICE


def _was(subjects: int) -> str:
    return "was" if subjects == 1 else "were"
