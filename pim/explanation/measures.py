"""Names, explains and prints the measures, in the same way for every page and report."""

from pim.base.wording import counted, score, share
from pim.conformance.measures import Accuracy
from pim.conformance.result import Conformance
from pim.model.tree import ProcessTree

MEANINGS = {
    "Fitness": "How much of what happened the model can replay: 1 means that no case deviates.",
    "Precision": "How much of what the model allows did happen: 1 means that it allows nothing more.",
    "F-score": "The harmonic mean of fitness and precision, which is high only if both are.",
    "Fitting cases": "The share of cases that follow the model from start to end without any deviation.",
    "Events covered": "The share of events whose activity is in the model.",
    "Size": "The number of tasks, gateways and events in the model.",
    "CFC": "Control-flow complexity: each choice adds its number of branches, and each parallel split adds 1.",
    "Yellow paths": "How many of the deviating paths are drawn, and the share of all deviations that lie on them.",
}


def measure_texts(tree: ProcessTree, accuracy: Accuracy) -> dict[str, str]:
    return {
        "Fitness": score(accuracy.fitness),
        "Precision": score(accuracy.precision),
        "F-score": score(accuracy.f_score),
        "Events covered": share(accuracy.event_coverage),
        "Size": f"{tree.size:,}",
        "CFC": f"{tree.cfc:,}",
    }


def alignment_note(result: Conformance, asked_for: bool) -> str:
    """Return a note on alignments that are not exact, if any. `asked_for` says that the user chose them."""
    if result.exact:
        return ""
    cases = f"{result.approximated_cases:,} of {counted(result.variants.case_count, 'case')}"
    reason = "" if asked_for else " that were too costly to align exactly"
    return f"Linear-time alignment for {cases}{reason}: true fitness may be higher."
