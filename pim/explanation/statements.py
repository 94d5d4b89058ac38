"""Puts false statements into plain words, and groups them so that one misplaced task is one entry."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pim.base.wording import counted, quoted
from pim.conformance.result import Conformance
from pim.conformance.statements import FalseStatement, variants_against
from pim.log.variants import Variants

RULE = (
    "A statement is something that holds in every run of the model. It is false if over half of the cases that it "
    "concerns contradict it, and those are at least 2% of all cases."
)
_WORDING = {
    "always": ("The model says that every case has {a}.", "{against} of {concerned} lack it."),
    "once": ("The model allows {a} only once.", "{against} of {concerned} that have it repeat it."),
    "requires": ("The model says that a case with {a} also has {b}.", "{against} of {concerned} with {a} do not."),
    "before": ("The model puts {a} before {b}.", "In {against} of {concerned} {b} comes first."),
    "excludes": (
        "The model never allows both {a} and {b}.",
        "{against} of {concerned} with the rarer one have both.",
    ),
}


@dataclass(frozen=True)
class Misplaced:
    """A task, and the false statements that are put down to it, the most contradicted first."""

    activity: str
    statements: tuple[FalseStatement, ...]

    @property
    def activities(self) -> list[str]:
        """The activities that its statements are about, starting with its own."""
        return list(dict.fromkeys([self.activity, *(name for each in self.statements for name in each.activities)]))

    @property
    def text(self) -> str:
        """The worst statement, and how many others there are."""
        return " ".join(filter(None, [sentence(self.statements[0]), self.others]))

    @property
    def others(self) -> str:
        more = len(self.statements) - 1
        return f"{counted(more, 'more false statement')} about {quoted(self.activity)}." if more else ""

    def variants(self, variants: Variants) -> np.ndarray:
        """Return the variants that contradict its worst statement."""
        return variants_against(variants, self.statements[0])


def claim_and_evidence(statement: FalseStatement) -> tuple[str, str]:
    words = {
        "a": quoted(statement.activities[0]),
        "b": quoted(statement.activities[-1]),
        "against": f"{statement.against:,}",
        "concerned": counted(statement.concerned, "case"),
    }
    claim, evidence = _WORDING[statement.kind]
    return claim.format(**words), evidence.format(**words)


def sentence(statement: FalseStatement) -> str:
    return " ".join(claim_and_evidence(statement))


def tally(statements: Sequence[FalseStatement]) -> str:
    return counted(len(statements), "false statement") if statements else "No false statements"


def misplaced_tasks(statements: Sequence[FalseStatement]) -> list[Misplaced]:
    """Group the statements by task, the worst group first.

    The task that is in most statements takes them all, then the next one does, until none is left.
    """
    about: dict[str, dict[FalseStatement, None]] = {}
    for statement in statements:
        for name in reversed(statement.activities):  # of a tie, the required or the later task is blamed
            about.setdefault(name, {})[statement] = None
    remaining, found = Counter({name: len(own) for name, own in about.items()}), []
    while remaining:
        [(name, _)] = remaining.most_common(1)
        found.append(Misplaced(name, tuple(about[name])))
        for statement in found[-1].statements:
            for other in statement.activities:
                del about[other][statement]
            remaining.subtract(statement.activities)
        remaining = +remaining
    return sorted(found, key=lambda task: -task.statements[0].against)


def left_out(result: Conformance) -> dict[str, int]:
    """Count the cases of each activity that the model lacks, the most frequent first."""
    variants, in_model = result.variants, {node.label for node in result.graph.nodes}
    cases = Counter(dict(zip(variants.activities, variants.case_frequencies.tolist(), strict=True)))
    return {name: count for name, count in cases.most_common() if count and name not in in_model}
