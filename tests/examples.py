"""Tiny literal logs, trees in a short notation, seeded random ones, and the real logs."""

import os
import re
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

from pim.log.event_log import EventLog
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf

DATA = Path(os.environ.get("PIM_DATA", Path(__file__).parents[2] / "shared"))
L0 = {"abce": 1, "acbf": 1, "abcdcbe": 2, "acbdbcf": 1, "acbdbcdbcf": 1, "ag": 9, "agcg": 1}
SIGNS = {"→": Operator.SEQUENCE, "×": Operator.CHOICE, "∧": Operator.PARALLEL, "↺": Operator.LOOP}


def data_file(name):
    """A file of the public data set, such as "logs/sepsis.xes.gz"; skips the test where it is absent."""
    if not (DATA / name).exists():
        pytest.skip(f"{name} is not in PIM_DATA ({DATA})")
    return DATA / name


def log_of(traces):
    """A log from `{"abc": 2}` or `["abc", "abc"]`, with one letter per activity, or from tuples of names."""
    return EventLog("test", Variants.from_traces({tuple(trace): n for trace, n in Counter(traces).items()}))


def tree_of(text):
    """The tree that `→(a,×(b,τ))` spells, in normal form."""
    stack = [(None, [])]
    for token in re.findall(r"\w+|[→×∧↺)]", text):
        if token in SIGNS:
            stack.append((SIGNS[token], []))
        elif token == ")":
            operator, children = stack.pop()
            stack[-1][1].append(combine(operator, *children))
        else:
            stack[-1][1].append(TAU if token == "τ" else leaf(token))
    return stack[0][1][0]


def random_tree(rng, activities, operators=tuple(Operator), silent=0.2):
    """A tree in normal form that holds each activity once; `silent` is the chance of a skip or a bare loop."""
    if len(activities) == 1:
        tree = leaf(activities[0])
    else:
        cut = rng.randrange(1, len(activities))
        halves = (random_tree(rng, part, operators, silent) for part in (activities[:cut], activities[cut:]))
        tree = combine(rng.choice(operators), *halves)
    if rng.random() < silent:
        wrapper = rng.choice([op for op in (Operator.CHOICE, Operator.LOOP) if op in operators])
        return combine(wrapper, *rng.choice([(tree, TAU), (tree, TAU), (TAU, tree)]))
    return tree


def random_run(rng, tree: ProcessTree):
    """One trace of the tree's language."""
    if tree.operator is None:
        return () if tree.is_silent else (tree.label,)
    if tree.operator is Operator.CHOICE:
        return random_run(rng, rng.choice(tree.children))
    if tree.operator is Operator.LOOP:
        body, redo = tree.children
        run = random_run(rng, body)
        while rng.random() < 0.35:
            run += random_run(rng, redo) + random_run(rng, body)
        return run
    runs = [random_run(rng, child) for child in tree.children]
    turns = [index for index, run in enumerate(runs) for _ in run]
    if tree.operator is Operator.PARALLEL:
        rng.shuffle(turns)
    pending = [iter(run) for run in runs]
    return tuple(next(pending[turn]) for turn in turns)


def noisy(rng, trace, activities, edits=2):
    """The trace with up to `edits` stretches of at most one event dropped, replaced or inserted."""
    cuts = sorted(rng.randint(0, len(trace)) for _ in range(rng.randint(0, edits)))
    first, *rest = (tuple(trace[start:stop]) for start, stop in pairwise([0, *cuts, len(trace)]))
    for piece in rest:
        first += tuple(rng.sample(activities, rng.randint(0, 1))) + piece[rng.randint(0, 1) :]
    return first


def noisy_log(rng, activities, cases=200):
    """A log of a random tree in which about one case in five has some noise."""
    names = [f"t{number}" for number in rng.sample(range(activities), activities)]
    tree = random_tree(rng, names)
    return log_of([noisy(rng, random_run(rng, tree), names, edits=2 * (rng.random() < 0.3)) for _ in range(cases)])
