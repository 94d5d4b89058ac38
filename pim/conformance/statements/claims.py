"""What holds in every run of a tree, as a matrix of flags for each pair of activities.

With each activity in one place, what a tree says about a pair follows from the pair's lowest common block, from
whether a loop holds that block, and from whether each of the two runs whenever its branch of the block does.
"""

import numpy as np

from pim.base.kernel import inner, kernel
from pim.model.tokens import CHOICE, CLOSE, END, LOOP, NO_PARENT, PARALLEL, PARENT, SEQUENCE, outline_of

# Flags of [a, a]: every case has a; a is never repeated.
ALWAYS, ONCE = 1, 2
# Flags of [a, b]: a case with a has b; both can occur, and b never comes before a; no case has both (for a < b).
REQUIRES, BEFORE, EXCLUDES = 4, 8, 16
BEGINS_FIRST = 32  # a can begin before b, and b never before a


@kernel
def tree_claims(tokens: np.ndarray, may_repeat: np.ndarray) -> np.ndarray:
    """Return the flags of a tree in which each activity occurs once. `may_repeat` has an entry for each activity.

    A loop takes back the orders and choices inside it, as the next round can go another way. For two activities of
    which neither `may_repeat` they stand, as a reader would take them. What the tree itself says has them all true.
    """
    outline, activities = outline_of(tokens), len(may_repeat)
    claims = np.empty((activities, activities), np.uint8)
    for a in range(activities):
        for b in range(activities):
            claims[a, b] = 0
    repeats = np.empty(len(tokens), np.bool_)  # whether a subtree is a loop or inside one
    sure_in = np.empty(len(tokens), np.int32)  # the largest subtree whose every run includes this one
    for at in range(len(tokens)):
        parent = outline[at, PARENT]
        repeats[at], sure_in[at] = tokens[at] == LOOP, at
        if parent != NO_PARENT:
            repeats[at] |= repeats[parent]
            if (
                tokens[parent] == SEQUENCE
                or tokens[parent] == PARALLEL
                or (tokens[parent] == LOOP and at == parent + 1)
            ):
                sure_in[at] = sure_in[parent]
        if tokens[at] >= 0:
            claims[tokens[at], tokens[at]] = (ALWAYS if sure_in[at] == 0 else 0) | (0 if repeats[at] else ONCE)
        elif tokens[at] == CLOSE:
            left = parent + 1
            while left < at:
                right = outline[left, END]
                while right < at:
                    _relate(tokens, outline, left, right, repeats[parent], may_repeat, sure_in, claims)
                    right = outline[right, END]
                left = outline[left, END]
    return claims


@inner
def _relate(
    tokens: np.ndarray,
    outline: np.ndarray,
    left: int,
    right: int,
    repeats: bool,
    may_repeat: np.ndarray,
    sure_in: np.ndarray,
    claims: np.ndarray,
) -> None:
    """Fill in the pairs with a in one child of a block and b in a later one."""
    operator = tokens[outline[left, PARENT]]
    for one in range(left, outline[left, END]):
        if tokens[one] < 0:
            continue
        for other in range(right, outline[right, END]):
            a, b = tokens[one], tokens[other]
            if b < 0:
                continue
            taken_back = repeats and (may_repeat[a] or may_repeat[b])
            if operator == CHOICE:
                claims[min(a, b), max(a, b)] = 0 if taken_back else EXCLUDES
                continue
            a_is_sure, b_is_sure = sure_in[one] <= left, sure_in[other] <= right
            claims[b, a] = REQUIRES if a_is_sure else 0
            claims[a, b] = REQUIRES if b_is_sure and operator != LOOP else 0
            if operator != PARALLEL:
                claims[a, b] |= (0 if taken_back else BEFORE) | (BEGINS_FIRST if a_is_sure or not repeats else 0)
