"""What a yellow path means, in one sentence."""

from collections.abc import Iterator

from pim.base.wording import listed, short
from pim.conformance.overlay import Deviation
from pim.conformance.result import Conformance
from pim.explanation.kinds import Diagnoser, Diagnosis, Kind
from pim.explanation.naming import NodeNames, names
from pim.explanation.replay import Replay
from pim.model.diagram import plain_tree
from pim.model.graph import is_end
from pim.model.tree import Operator, ProcessTree

VERBS = {Kind.SKIPPED: "Skips", Kind.WRONG_START: "Starts without", Kind.EARLY_END: "Ends without"}


def path_meanings(replay: Replay) -> Iterator[tuple[Deviation, Kind, str]]:
    """Each yellow path with its kind and its sentence, most cases first."""
    result, diagnoser = replay.conformance, Diagnoser(replay)
    node_names = NodeNames(result.graph, result.outside)
    for path in result.deviations:
        diagnosis = diagnoser.diagnose(path)
        yield path, diagnosis.kind, _meaning(result, node_names, path, diagnosis)


def _meaning(result: Conformance, node_names: NodeNames, path: Deviation, diagnosis: Diagnosis) -> str:
    source, target = (short(node_names[end]) for end in (path.source_id, path.target_id))
    missing = listed([names(tasks) for tasks in diagnosis.missing], "or", most=3)
    if diagnosis.kind is Kind.OUTSIDE:
        ends = dict.fromkeys(result.outside[end] for end in (path.source_id, path.target_id) if end in result.outside)
        return f"{names(ends)} {'is' if len(ends) == 1 else 'are'} not in the model"
    if diagnosis.kind is Kind.REPEATED:
        if path.source_id == path.target_id:
            return f"{target} twice in a row"
        return f"{target} is done again" if diagnosis.target_at_fault else f"Comes after a repeat of {source}"
    if diagnosis.kind is Kind.OUT_OF_ORDER:
        return _disorder(result, path, source, target, missing, diagnosis.target_at_fault)
    return f"{VERBS[diagnosis.kind]} {missing}" if missing else "The model does not allow this start"


def _disorder(
    result: Conformance, path: Deviation, source: str, target: str, missing: str, target_at_fault: bool
) -> str:
    blocks = result.graph.blocks
    if is_end(path.target_id):
        return f"Ends with {source}, which the model has before {missing}" if missing else "The model cannot end here"
    if path.source_id in blocks and blocks[path.source_id] is blocks.get(path.target_id) and missing:
        return f"Does {missing} outside this block"
    one, other = (
        blocks[node].tree.activities if node in blocks else frozenset([str(name)])
        for node, name in ((path.source_id, path.source), (path.target_id, path.target))
    )
    operator, is_backward = relation(plain_tree(result.model), one, other)
    if operator is Operator.SEQUENCE and is_backward:
        return f"The model has {target} before {source}"
    if operator is Operator.SEQUENCE and (target_at_fault or not missing):
        return f"{target} comes too early" if target_at_fault else f"{source} comes too late"
    if operator is Operator.CHOICE:
        return f"The model has either {source} or {target}"
    return f"The model has {missing} in between" if missing else "The model does not allow this order"


def relation(tree: ProcessTree | None, one: frozenset[str], other: frozenset[str]) -> tuple[Operator | None, bool]:
    """The operator that parts two subtrees, if neither holds the other, and whether `other` is in the earlier child."""
    while tree:
        places = [
            index for side in (one, other) for index, child in enumerate(tree.children) if side <= child.activities
        ]
        if len(places) < 2:
            return None, False
        if places[0] != places[1]:
            return tree.operator, places[1] < places[0]
        tree = tree.children[places[0]]
    return None, False
