"""Tree surgery. Every result is in normal form."""

from collections.abc import Iterable
from typing import NamedTuple

from pim.model.tree import TAU, Operator, ProcessTree, combine

Path = tuple[int, ...]  # child numbers, from the root down


class Span(NamedTuple):
    """The node at `path` or, with `run`, that stretch of its children."""

    path: Path
    run: range | None = None


def node_at(tree: ProcessTree, path: Path) -> ProcessTree:
    for index in path:
        tree = tree.children[index]
    return tree


def part_at(tree: ProcessTree, span: Span) -> ProcessTree:
    node = node_at(tree, span.path)
    if span.run is None or node.operator is None:
        return node
    return combine(node.operator, *node.children[span.run.start : span.run.stop])


def path_to(tree: ProcessTree, activity: str) -> Path:
    path: Path = ()
    while tree.children:
        index = next(index for index, child in enumerate(tree.children) if activity in child.activities)
        tree, path = tree.children[index], (*path, index)
    return path


def gateways(tree: ProcessTree) -> list[Path]:
    """The choices, parallel blocks and loops."""
    blocks: list[tuple[ProcessTree, Path]] = [(tree, ())] if tree.children else []
    for node, path in blocks:
        blocks += [(child, (*path, index)) for index, child in enumerate(node.children) if child.children]
    return [path for node, path in blocks if node.operator is not Operator.SEQUENCE]


def span_of(tree: ProcessTree, activities: Iterable[str]) -> Span:
    """The smallest subtree, or run of a sequence, that holds these activities of the tree."""
    wanted, path = frozenset(activities), Path()
    while tree.children:
        holders = [index for index, child in enumerate(tree.children) if not wanted.isdisjoint(child.activities)]
        if len(holders) > 1:
            return Span(path, range(holders[0], holders[-1] + 1) if tree.operator is Operator.SEQUENCE else None)
        tree, path = tree.children[holders[0]], (*path, holders[0])
    return Span(path)


def replace(tree: ProcessTree, span: Span, part: ProcessTree | None) -> ProcessTree:
    """Put `part` in the span's place. None takes the span out: unlike a silent step, it leaves no skip or redo."""
    return _replace(tree, span.path, span.run, part) or TAU


def _replace(tree: ProcessTree, path: Path, run: range | None, part: ProcessTree | None) -> ProcessTree | None:
    if path:
        run, part = range(path[0], path[0] + 1), _replace(tree.children[path[0]], path[1:], run, part)
    if run is None or tree.operator is None:
        return part
    children = [*tree.children[: run.start], *([part] if part else []), *tree.children[run.stop :]]
    if tree.operator is Operator.LOOP and not part:
        return children[0] if run.start else optional(children[0])
    return combine(tree.operator, *children) if children else None


def optional(tree: ProcessTree) -> ProcessTree:
    return combine(Operator.CHOICE, tree, TAU)


def required(tree: ProcessTree) -> ProcessTree:
    """Without its own skip or, for a sequence or parallel block, those of its children."""
    if tree.operator is Operator.CHOICE:
        return combine(tree.operator, *(child for child in tree.children if not child.is_silent))
    if tree.operator in (Operator.SEQUENCE, Operator.PARALLEL):
        return combine(tree.operator, *map(required, tree.children))
    return tree
