"""A process tree as one array of integers, which kernels can read and edit.

The tokens come in reading order. An activity is its code, from 0 up; a block is its operator, its children and CLOSE.
So →(a, ×(b, τ)) is `SEQUENCE 0 CHOICE 1 SILENT CLOSE CLOSE`. A subtree is known by the position of its first token.
"""

from collections.abc import Sequence

import numpy as np

from pim.base.kernel import kernel
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf

SEQUENCE, CHOICE, PARALLEL, LOOP, SILENT, CLOSE = range(-1, -7, -1)
_TOKENS = {Operator.SEQUENCE: SEQUENCE, Operator.CHOICE: CHOICE, Operator.PARALLEL: PARALLEL, Operator.LOOP: LOOP}
_OPERATORS = {token: operator for operator, token in _TOKENS.items()}

# Columns of an outline, which has a row for each token. A subtree ends before its END, where its next sibling starts.
# The PARENT of a CLOSE is the block that it closes.
END, PARENT, CHILDREN, TASKS, SHORTEST_RUN = range(5)
NO_PARENT = -1


def subtrees(tree: ProcessTree) -> list[ProcessTree | None]:
    """Return for each token the subtree that starts there, or None for a CLOSE."""
    found: list[ProcessTree | None] = []
    pending: list[ProcessTree | None] = [tree]
    while pending:
        found.append(node := pending.pop())
        if node and node.operator:
            pending += (None, *reversed(node.children))
    return found


def encode(tree: ProcessTree, activities: Sequence[str] = ()) -> np.ndarray:
    """Return the tree's tokens.

    An activity's code is its place in `activities`, and others get the codes after those.
    """
    code = {name: index for index, name in enumerate(activities)}

    def token(node: ProcessTree) -> int:
        if node.operator:
            return _TOKENS[node.operator]
        return SILENT if node.label is None else code.setdefault(node.label, len(code))

    return np.array([token(node) if node else CLOSE for node in subtrees(tree)], np.int32)


def decode(tokens: np.ndarray, activities: Sequence[str]) -> ProcessTree:
    """Return the tree that the tokens stand for, in normal form."""
    operators: list[Operator] = []
    children: list[list[ProcessTree]] = [[]]
    for token in tokens.tolist():
        if token in _OPERATORS:
            operators.append(_OPERATORS[token])
            children.append([])
        elif token == CLOSE:
            block = combine(operators.pop(), *children.pop())
            children[-1].append(block)
        else:
            children[-1].append(TAU if token == SILENT else leaf(activities[token]))
    return children[0][0]


@kernel
def outline_of(tokens: np.ndarray) -> np.ndarray:
    outline = np.empty((len(tokens), 5), np.int32)
    block = NO_PARENT
    for at in range(len(tokens)):
        outline[at, PARENT], outline[at, CHILDREN] = block, 0
        outline[at, TASKS] = outline[at, SHORTEST_RUN] = 1 if tokens[at] >= 0 else 0
        if LOOP <= tokens[at] <= SEQUENCE:
            block = at
            continue
        done = block if tokens[at] == CLOSE else at
        outline[at, END] = outline[done, END] = at + 1
        block = outline[done, PARENT]
        if block == NO_PARENT:
            continue
        if outline[block, CHILDREN] == 0 or tokens[block] == SEQUENCE or tokens[block] == PARALLEL:
            outline[block, SHORTEST_RUN] += outline[done, SHORTEST_RUN]
        elif tokens[block] == CHOICE:
            outline[block, SHORTEST_RUN] = min(outline[block, SHORTEST_RUN], outline[done, SHORTEST_RUN])
        outline[block, CHILDREN] += 1
        outline[block, TASKS] += outline[done, TASKS]
    return outline
