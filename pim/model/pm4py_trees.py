"""Process trees to and from pm4py's."""

from typing import Any

from pim.base.errors import InputError
from pim.model.tree import PM4PY_SIGNS, TAU, Operator, ProcessTree, check_depth, combine, leaf

_OPERATORS = {sign: operator for operator, sign in PM4PY_SIGNS.items()}


def to_pm4py(tree: ProcessTree) -> Any:
    """Return the same tree as a `pm4py.ProcessTree`."""
    from pm4py.objects.process_tree import obj

    operator = None if tree.operator is None else obj.Operator(PM4PY_SIGNS[tree.operator])
    converted = obj.ProcessTree(operator, children=[to_pm4py(child) for child in tree.children], label=tree.label)
    for child in converted.children:
        child.parent = converted
    return converted


def from_pm4py(tree: Any, depth: int = 0) -> ProcessTree:
    """Convert a `pm4py.ProcessTree` to normal form. The redo parts of a loop that has several become a choice."""
    if not all(hasattr(tree, name) for name in ("operator", "children", "label")):
        raise InputError(f"Expected a process tree of pm4py, not a {type(tree).__name__}.")
    if tree.operator is None:
        return TAU if tree.label is None else leaf(str(tree.label))
    operator = _OPERATORS.get(tree.operator.value)
    if operator is None:
        raise InputError(
            f"The tree has the operator {tree.operator.name}; only sequence, XOR, parallel and loop are supported."
        )
    check_depth(depth + 1)
    children = [from_pm4py(child, depth + 1) for child in tree.children]
    if operator is Operator.LOOP and children:
        children = [children[0], combine(Operator.CHOICE, *children[1:])]
    return combine(operator, *children)
