"""Describes the miner's recursion step by step."""

from typing import NamedTuple

import numpy as np

from pim.base.wording import counted
from pim.discovery.miner import Step
from pim.discovery.sublog import Sublog
from pim.explanation.evidence import skip_sentence
from pim.explanation.naming import OPERATOR_NAMES, names
from pim.explanation.origins import steps_in
from pim.model.tree import Operator

SPLITS = {
    Operator.SEQUENCE: "Each trace is cut in two where the fewest events are lost.",
    Operator.CHOICE: "Each trace goes to the side that holds most of its events.",
    Operator.PARALLEL: "Each side keeps its own events of every trace.",
    Operator.LOOP: "Each trace is cut wherever it passes between the body and the way back.",
}


class Chapter(NamedTuple):
    """The description of a step that makes a cut. It includes the base cases that its split leads to."""

    step: Step
    title: str
    filtering: list[str]
    splitting: str
    outcomes: list[str]  # what becomes of each of the two sublogs


def chapters(root: Step) -> list[Chapter]:
    numbers = {step: number for number, step in enumerate((step for step in steps_in(root) if step.cuts), 1)}
    return [
        Chapter(
            step, _title(step), _before(step), _splitting(step), [_outcome(side, numbers) for side in step.children]
        )
        for step in numbers
    ]


def _title(step: Step) -> str:
    cut, activities = step.cuts[0], np.array(step.log.activities, object)
    return f"{OPERATOR_NAMES[cut.operator]}: {names(activities[cut.left], 2)} | {names(activities[~cut.left], 2)}"


def _before(step: Step) -> list[str]:
    """Describe what happens to a sublog before it is cut, or taken as a base case."""
    sentences = []
    if dropped := [name for name in step.given.activities if name not in step.log.activities]:
        sentences.append(f"The filter drops {names(dropped, 5)}, left with no way in or no way out.")
    if step.skip:
        sentences.append(skip_sentence(step))
    elif step.log.empty:
        sentences.append(
            f"{step.log.empty:,} of {step.log.empty + step.log.cases:,} traces are empty: too few for a skip."
        )
    return sentences


def _splitting(step: Step) -> str:
    lost = _event_count(step.log) - sum(_event_count(side.given) for side in step.children)
    losses = f"That drops {counted(lost, 'event')} at odds with the cut." if lost else "No event is lost."
    return f"{SPLITS[step.cuts[0].operator]} {losses}"


def _event_count(log: Sublog) -> int:
    return int(log.counts @ np.diff(log.offsets))


def _outcome(step: Step, numbers: dict[Step, int]) -> str:
    if step.cuts:
        return f"Goes on in step {numbers[step]}."
    if not step.given.cases and not step.given.empty:
        return "No trace goes to this side."
    if not step.log.activities:
        return "Base case: no activity is left, so this side is silent."
    return " ".join([*_before(step), f"Base case: the task {names(step.log.activities)}."])
