"""Process trees and their normal form."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from operator import attrgetter
from typing import Any


class Operator(StrEnum):
    SEQUENCE = "sequence"
    CHOICE = "choice"
    PARALLEL = "parallel"
    LOOP = "loop"


PM4PY_SIGNS = {Operator.SEQUENCE: "->", Operator.CHOICE: "X", Operator.PARALLEL: "+", Operator.LOOP: "*"}
_DERIVED = attrgetter("activities", "shortest_run", "size", "cfc", "_hash")


def _derived() -> Any:
    return field(init=False, compare=False)


@dataclass(frozen=True, repr=False, slots=True)
class ProcessTree:
    """An operator over children, an activity (`label`), or the silent step (neither).

    A loop has two children, body and redo. Trees are immutable, and equal if their structure is.
    """

    operator: Operator | None = None
    children: tuple["ProcessTree", ...] = ()
    label: str | None = None
    # Worked out once from the children's: edited trees share most of their nodes.
    activities: frozenset[str] = _derived()
    shortest_run: int = _derived()  # the fewest activities in a run; 0 if the tree can be skipped
    size: int = _derived()  # BPMN nodes: tasks, gateways, start and end
    cfc: int = _derived()  # control-flow complexity: an XOR split adds its out-degree, an AND split adds 1
    _hash: int = _derived()

    def __post_init__(self) -> None:
        operator, children, store = self.operator, self.children, object.__setattr__
        activities = frozenset(() if self.label is None else (self.label,))
        shortest, size, cfc = len(activities), 2 + len(activities), 0
        hashes: tuple[int, ...] = ()
        if children:
            below, runs, sizes, cfcs, hashes = zip(*map(_DERIVED, children), strict=True)
            activities = activities.union(*below)
            shortest = min(runs) if operator is Operator.CHOICE else runs[0] if operator is Operator.LOOP else sum(runs)
            size, cfc = size + sum(sizes) - 2 * len(children), sum(cfcs)
            if operator is not Operator.SEQUENCE:  # it has a split and a join
                size, cfc = size + 2, cfc + (1 if operator is Operator.PARALLEL else len(children))
        store(self, "activities", activities)
        store(self, "shortest_run", shortest)
        store(self, "size", size)
        store(self, "cfc", cfc)
        store(self, "_hash", hash((operator, self.label, hashes)))

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return ProcessTree, (self.operator, self.children, self.label)  # another process hashes text differently

    @property
    def is_silent(self) -> bool:
        return self.operator is None and self.label is None

    def walk(self) -> Iterator["ProcessTree"]:
        """This tree and all its subtrees, parents first."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def to_dict(self) -> dict[str, Any]:
        """The tree as nested JSON objects: `{operator, children}` or `{activity}`, which is null if silent."""
        if self.operator is None:
            return {"activity": self.label}
        return {"operator": self.operator.value, "children": [child.to_dict() for child in self.children]}

    def _repr_svg_(self) -> str:
        """In a notebook, a tree shows as its picture."""
        return importlib.import_module("pim").draw(self)  # late, as drawing builds on this module

    def __repr__(self) -> str:
        """pm4py's notation, for reading only: it cannot escape names."""
        if self.operator is None:
            return "tau" if self.label is None else f"'{self.label}'"
        return f"{PM4PY_SIGNS[self.operator]}( {', '.join(map(repr, self.children))} )"


TAU = ProcessTree()


def leaf(activity: str) -> ProcessTree:
    return ProcessTree(label=activity)


def combine(operator: Operator, *children: ProcessTree) -> ProcessTree:
    """Join trees that are in normal form into one that is too.

    Nested sequences, choices and parallel blocks are merged, needless silent steps go, and branches are ordered by
    name, with a skip last. Loops are never merged.
    """
    if all(child.is_silent for child in children):
        return TAU
    if operator is Operator.LOOP:
        return ProcessTree(operator, children)
    merged: list[ProcessTree] = []
    for child in children:
        merged += child.children if child.operator is operator else (child,)
    parts = [part for part in merged if part.operator or part.label is not None]
    if operator is not Operator.SEQUENCE:
        parts.sort(key=lambda part: min(part.activities))
    if operator is Operator.CHOICE and len(parts) < len(merged) and all(part.shortest_run for part in parts):
        parts.append(TAU)
    return parts[0] if len(parts) == 1 else ProcessTree(operator, tuple(parts))


def normalise(tree: ProcessTree) -> ProcessTree:
    return tree if tree.operator is None else combine(tree.operator, *map(normalise, tree.children))
