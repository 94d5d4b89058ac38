"""Process trees and their normal form."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any


class Operator(StrEnum):
    SEQUENCE = "sequence"
    CHOICE = "choice"
    PARALLEL = "parallel"
    LOOP = "loop"


PM4PY_SIGNS = {Operator.SEQUENCE: "->", Operator.CHOICE: "X", Operator.PARALLEL: "+", Operator.LOOP: "*"}


@dataclass(frozen=True, repr=False)
class ProcessTree:
    """An operator over children, an activity (`label`), or the silent step (neither).

    A loop has two children, body and redo. Trees are immutable, and equal if their structure is.
    """

    operator: Operator | None = None
    children: tuple["ProcessTree", ...] = ()
    label: str | None = None

    @property
    def is_silent(self) -> bool:
        return self.operator is None and self.label is None

    @cached_property
    def activities(self) -> frozenset[str]:
        if self.label is not None:
            return frozenset([self.label])
        return frozenset().union(*(child.activities for child in self.children))

    @cached_property
    def shortest_run(self) -> int:
        """The fewest activities in a run; 0 if the tree can be skipped."""
        runs = [child.shortest_run for child in self.children]
        if self.operator is Operator.CHOICE:
            return min(runs)
        if self.operator is Operator.LOOP:
            return runs[0]
        return sum(runs) + (self.label is not None)

    @property
    def size(self) -> int:
        """BPMN nodes: tasks, gateways, start and end."""
        gateways = sum(node.operator not in (None, Operator.SEQUENCE) for node in self.walk())
        return 2 + 2 * gateways + sum(node.label is not None for node in self.walk())

    @property
    def cfc(self) -> int:
        """Control-flow complexity: an XOR split adds its out-degree, an AND split adds 1."""
        splits = (node for node in self.walk() if node.operator is not Operator.SEQUENCE)
        return sum(1 if node.operator is Operator.PARALLEL else len(node.children) for node in splits)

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
    merged = [part for child in children for part in (child.children if child.operator is operator else [child])]
    parts = [part for part in merged if not part.is_silent]
    if operator is not Operator.SEQUENCE:
        parts.sort(key=lambda part: min(part.activities))
    if operator is Operator.CHOICE and len(parts) < len(merged) and all(part.shortest_run for part in parts):
        parts.append(TAU)
    return parts[0] if len(parts) == 1 else ProcessTree(operator, tuple(parts))


def normalise(tree: ProcessTree) -> ProcessTree:
    return tree if tree.operator is None else combine(tree.operator, *map(normalise, tree.children))
