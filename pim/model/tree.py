"""Process trees and their normal form."""

import importlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from operator import attrgetter
from typing import Any

from pim.base import limits
from pim.base.errors import InputError


class Operator(StrEnum):
    SEQUENCE = "sequence"
    CHOICE = "choice"
    PARALLEL = "parallel"
    LOOP = "loop"


PM4PY_SIGNS = {Operator.SEQUENCE: "->", Operator.CHOICE: "X", Operator.PARALLEL: "+", Operator.LOOP: "*"}
_DERIVED = attrgetter("activities", "shortest_run", "size", "cfc", "depth", "_hash")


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
    depth: int = _derived()  # operators inside each other
    _hash: int = _derived()

    def __post_init__(self) -> None:
        self._check()
        operator, children, store = self.operator, self.children, object.__setattr__
        activities = frozenset(() if self.label is None else (self.label,))
        shortest, size, cfc = len(activities), 2 + len(activities), 0
        hashes: tuple[int, ...] = ()
        depths: tuple[int, ...] = (-1,)
        if children:
            below, runs, sizes, cfcs, depths, hashes = zip(*map(_DERIVED, children), strict=True)
            activities = activities.union(*below)
            shortest = min(runs) if operator is Operator.CHOICE else runs[0] if operator is Operator.LOOP else sum(runs)
            size, cfc = size + sum(sizes) - 2 * len(children), sum(cfcs)
            if operator is not Operator.SEQUENCE:  # it has a split and a join
                size, cfc = size + 2, cfc + (1 if operator is Operator.PARALLEL else len(children))
        store(self, "activities", activities)
        store(self, "shortest_run", shortest)
        store(self, "depth", 1 + max(depths))
        store(self, "size", size)
        store(self, "cfc", cfc)
        store(self, "_hash", hash((operator, self.label, hashes)))

    def _check(self) -> None:
        """Check the shape, which the kernels rely on.

        An operator may be given by its name, and children in any sequence.
        """
        if self.operator is not None and type(self.operator) is not Operator:
            if self.operator not in list(Operator):
                raise InputError(f"A tree's operator must be one of {', '.join(Operator)}, not {self.operator!r}.")
            object.__setattr__(self, "operator", Operator(self.operator))
        if type(self.children) is not tuple:
            object.__setattr__(self, "children", tuple(self.children))
        for child in self.children:
            if not isinstance(child, ProcessTree):
                raise InputError("The children of a tree must be trees, such as ProcessTree(label='Pay').")
        if self.operator is None:
            if self.children:
                raise InputError("A tree with children needs an operator.")
            if not isinstance(self.label, str | None):
                raise InputError(f"A tree's label must be text, not {self.label!r}.")
        elif self.label is not None:
            raise InputError("A tree has an operator or a label, not both.")
        elif self.operator is Operator.LOOP and len(self.children) != 2:
            raise InputError(f"A loop needs two children, body and redo, not {len(self.children)}.")
        elif not self.children and self.operator is Operator.SEQUENCE:
            object.__setattr__(self, "children", (ProcessTree(),))  # a sequence of nothing is a silent step
        elif not self.children:
            raise InputError(f"A {self.operator} needs at least one child.")

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return ProcessTree, (self.operator, self.children, self.label)  # another process hashes text differently

    @property
    def is_silent(self) -> bool:
        return self.operator is None and self.label is None

    def walk(self) -> Iterator["ProcessTree"]:
        """Yield this tree and all its subtrees, parents first."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending.extend(reversed(node.children))

    def to_dict(self) -> dict[str, Any]:
        """Return the tree as nested JSON objects: `{operator, children}` or `{activity}`, which is null if silent."""
        if self.operator is None:
            return {"activity": self.label}
        return {"operator": self.operator.value, "children": [child.to_dict() for child in self.children]}

    def _repr_svg_(self) -> str:
        """In a notebook, a tree shows as its picture."""
        return importlib.import_module("pim").draw(self)  # late, as drawing builds on this module

    def __repr__(self) -> str:
        """Write the tree in pm4py's notation. That is for reading only, as it cannot escape names."""
        if self.operator is None:
            return "tau" if self.label is None else f"'{self.label}'"
        return f"{PM4PY_SIGNS[self.operator]}( {', '.join(map(repr, self.children))} )"


TAU = ProcessTree()


def check_depth(depth: int, name: str = "The model") -> None:
    """Refuse a tree from outside that is so deep that walking it by recursion would overflow the stack."""
    limits.check(depth, limits.MODEL_DEPTH, name, "blocks inside each other")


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
