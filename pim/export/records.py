"""An alignment as plain values, for JSON and for DataFrames."""

from dataclasses import asdict

from pim.conformance.result import Conformance
from pim.conformance.selection import ends_of
from pim.explanation.detour_sentences import Narrator
from pim.explanation.statements import left_out
from pim.model.diagram import tree_in


def as_dict(result: Conformance) -> dict[str, object]:
    measures = ("cost", "fitness", "precision", "f_score", "fitting_cases", "event_coverage", "exact")
    fields = ("source", "target", "source_id", "target_id", "cases")
    tree = tree_in(result.model)
    return {
        "tree": tree and repr(tree),
        "structure": tree and tree.to_dict(),
        "size": result.model.size,
        "cfc": result.model.cfc,
        **{name: getattr(result, name) for name in measures},
        "deviations": [{name: getattr(path, name) for name in fields} for path in result.deviations],
        "detours": detour_records(result),
        "false_statements": [asdict(statement) for statement in result.false_statements],
        "left_out": [{"activity": name, "cases": cases} for name, cases in left_out(result).items()],
    }


def detour_records(result: Conformance) -> list[dict[str, object]]:
    narrator = Narrator(result)
    return [
        {
            "sentence": description.sentence,
            "kind": description.kind.value,
            "cases": detour.cases,
            "occurrences": detour.occurrences,
            "paths": [{"source_id": source, "target_id": target} for source, target in ends_of(result.detours, detour)],
        }
        for detour, description in zip(result.detours, map(narrator.describe, result.detours), strict=True)
    ]
