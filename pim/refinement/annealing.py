"""One run of simulated annealing. Its budget is in steps, so the result does not depend on the machine.

A step is the time that it takes to align one event. Most edits fail one of the cheap checks, which come first.
"""

from typing import NamedTuple

import numpy as np

from pim.base.kernel import heavy_kernel, inner, integer, subroutine
from pim.conformance.statements.claims import ALWAYS, BEGINS_FIRST, ONCE
from pim.conformance.tree.net import Net, net_of
from pim.model.tokens import CLOSE, LOOP, SEQUENCE, TASKS
from pim.refinement.gaps import any_gap, has_gap
from pim.refinement.objective import NODE_PRICE, ORDERS_WORTH, Assessment, all_fit, assess, complexity, costs_of
from pim.refinement.problem import Problem
from pim.refinement.proposals import close_gap, mend, reshape
from pim.refinement.random_choices import below, chance, coin, uniform
from pim.refinement.rules import (
    FLAGS,
    IMPRECISION_PRICE,
    LOST_CASES_PRICE,
    ONE,
    OTHER,
    Audit,
    audit,
    breach_price,
    unfit_price,
)
from pim.refinement.tree_edits import TokenTree, is_block, tidy

HOPED_GAIN = 0.008  # in accuracy; an edit that needs more to make up for its other losses is not aligned
SCREEN_MARGIN = 0.001  # an edit that falls shorter than this on the small sample is not tried on the large one
TRIED_SLOTS = 1 << 14


class Run(NamedTuple):
    steps: int
    seed: int
    heat: float  # the loss that is typically accepted
    strictness: float  # see `breach_price`
    newcomers: np.ndarray  # activities that get a good share of the edits


class _State(NamedTuple):
    tree: TokenTree
    audit: Audit
    common: Assessment
    small_accuracy: float
    large: Assessment
    value: float


@heavy_kernel
def anneal(problem: Problem, tokens: np.ndarray, run: Run) -> tuple[np.ndarray, float]:
    """Return the best tree of the run, and its value. The first needs a task, and must fit the required traces."""
    np.random.seed(run.seed)
    tried, steps = np.zeros(TRIED_SLOTS, np.int64), run.steps
    tree, activities = tidy(tokens), len(problem.follows)
    found, net = audit(tree.tokens, problem.rules), net_of(tree.tokens, activities)
    best = current = _judge(problem, tree, found, net, run.strictness)
    while steps > 0:
        tree = tidy(_propose(problem, current, run))
        steps -= 50 + len(tree.tokens) // 2
        if not _is_new(tree, tried):
            continue
        found, audits = audit(tree.tokens, problem.rules), 1
        # A task in a good new place often needs a skip as well, or its neighbour does.
        while found.false_statements > current.audit.false_statements and chance(0.75):
            tree = tidy(_mend_any(tree, found, problem.follows))
            found, audits = audit(tree.tokens, problem.rules), audits + 1
        steps -= audits * (20 + activities**2 // 24)
        if audits > 1 and not _is_new(tree, tried):
            continue
        least = current.value + run.heat * np.log(1 - uniform())
        lead = _value_of_shape(tree, found, run.strictness) + current.large.accuracy - least
        if lead + HOPED_GAIN < 0:
            continue
        net = net_of(tree.tokens, activities)
        promising, spent = _screen(problem, net, lead, current.small_accuracy)
        steps -= spent
        if promising:
            judged = _judge(problem, tree, found, net, run.strictness)
            steps -= spent + len(problem.large.events)
            if judged.value > least:
                current = judged
            if judged.value > best.value:
                best = judged
    return best.tree.tokens, best.value


@inner
def _value_of_shape(tree: TokenTree, found: Audit, strictness: float) -> float:
    """Return the part of a tree's value that takes no look at the traces."""
    return ORDERS_WORTH * found.orders_shown - NODE_PRICE * complexity(tree) - breach_price(found, strictness)


@subroutine
def _screen(problem: Problem, net: Net, lead: float, small_accuracy: float) -> tuple[bool, int]:
    """Say whether the tree may be good enough, and count the steps. `lead` is its margin at unchanged accuracy."""
    lead -= unfit_price(costs_of(net, problem.common)[0])
    spent = 50 + len(problem.common.events) + len(net.vertices) ** 2 // 12
    if lead + HOPED_GAIN < 0:
        return False, spent
    lead += assess(net, problem.small).accuracy - small_accuracy
    spent += len(problem.small.events) + len(net.vertices) ** 2 // 24
    if lead + SCREEN_MARGIN <= 0:
        return False, spent
    fits, aligned = all_fit(net, problem.required)
    return fits, spent + aligned


@subroutine
def _judge(problem: Problem, tree: TokenTree, found: Audit, net: Net, strictness: float) -> _State:
    common, large = assess(net, problem.common), assess(net, problem.large)
    price = unfit_price(common.costs)
    price += IMPRECISION_PRICE * max(0.0, problem.least_precision - large.precision)
    price += LOST_CASES_PRICE * max(0.0, problem.least_fitting_share - large.fitting_share)
    value = _value_of_shape(tree, found, strictness) + large.accuracy - price
    return _State(tree, found, common, assess(net, problem.small).accuracy, large, value)


@subroutine
def _propose(problem: Problem, current: _State, run: Run) -> np.ndarray:
    tree, follows = current.tree, problem.follows
    if has_gap(current.common) and chance(0.2):
        return close_gap(tree, any_gap(problem.common, current.common), follows)
    if len(run.newcomers) and chance(0.35):
        newcomer = integer(run.newcomers[below(len(run.newcomers))])
        return mend(tree, integer(0 if chance(0.8) else ONCE if coin() else ALWAYS), newcomer, newcomer, follows)
    if len(current.audit.faults) and chance(0.2):
        return _mend_any(tree, current.audit, follows)
    if has_gap(current.large) and coin():
        return close_gap(tree, any_gap(problem.large, current.large), follows)
    return reshape(tree, follows)


@subroutine
def _mend_any(tree: TokenTree, found: Audit, follows: np.ndarray) -> np.ndarray:
    fault = found.faults[below(len(found.faults))]
    for _ in range(6):  # broken rules come before orders that are not shown
        if fault[FLAGS] == BEGINS_FIRST:
            fault = found.faults[below(len(found.faults))]
    return mend(tree, integer(fault[FLAGS]), integer(fault[ONE]), integer(fault[OTHER]), follows)


@subroutine
def _is_new(tree: TokenTree, tried: np.ndarray) -> bool:
    """Say whether the tree has a task and has not been tried lately. The order of branches does not count."""
    keys, operators, depth = np.empty(len(tree.tokens) + 1, np.int64), np.empty(len(tree.tokens) + 1, np.int32), 0
    keys[0], operators[0] = 0, SEQUENCE
    for token in tree.tokens:
        if is_block(token):
            depth += 1
            keys[depth], operators[depth] = token, token
            continue
        key = _scramble(keys[depth] if token == CLOSE else token + len(tried))
        if token == CLOSE:
            depth -= 1
        ordered = operators[depth] == SEQUENCE or operators[depth] == LOOP
        keys[depth] = key + (_scramble(keys[depth]) if ordered else keys[depth])
    slot = keys[0] % len(tried)
    known, tried[slot] = tried[slot] == keys[0], keys[0]
    return not known and tree.outline[0, TASKS] > 0


@inner
def _scramble(key: int) -> int:
    key = (key + 1) * 0x2545F4914F6CDD1D
    return (key ^ (key >> 29)) * 0x2545F4914F6CDD1D
