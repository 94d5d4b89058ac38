"""The tree from which all refined models of a log derive."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress
from pim.conformance.statements import false_statements
from pim.conformance.tree.alignments import align_variants
from pim.conformance.tree.net import compile_net
from pim.discovery.miner import discover
from pim.discovery.sublog import most_frequent
from pim.log.variants import Variants
from pim.model.tokens import decode, encode
from pim.model.tree import TAU, ProcessTree
from pim.refinement.cycles import Cycle, cycle_closers
from pim.refinement.inductive_miner import INDUCTIVE_EVENTS, inductive_tree, is_true_to
from pim.refinement.must_fit import coded_as, misfits
from pim.refinement.objective import assess
from pim.refinement.problem import Goal, problem_of
from pim.refinement.repair import make_true
from pim.refinement.sampling import sample
from pim.refinement.search import Search

MOST_SEARCHED = 100  # of the most frequent activities, besides those of the required traces
MOST_ACTIVITIES = 400  # that PIM's own tree or the required traces bring into the model
START_EVENTS = 250_000  # of distinct traces; PIM's tree of a larger log is mined from a sample
COVERAGE = 0.935  # of the searched events, not counting those of activities that have no true place
LEAST_COVERAGE = 0.905  # of all searched events, so that nine tenths are left at the default percentile


class FullTree(NamedTuple):
    tree: ProcessTree
    log: Variants  # with only the activities that were considered
    left_out: Mapping[str, Cycle]


def find_full_tree(variants: Variants, required: Variants, progress: Progress) -> FullTree:
    """Find a true tree that the required traces fit.

    The search places only the most frequent activities. For a log with more, PIM's own tree may be more accurate once
    it has been made true, as it is for a large but orderly process.
    """
    searched = _searched(_top(variants, MOST_SEARCHED, required), required, progress)
    if len(searched.log.activities) == len(variants.activities):
        return searched
    log = _top(variants, MOST_ACTIVITIES, required)
    problem, plain = problem_of(log, Goal(required=required)), _plain(log, lambda _: progress(1))
    tokens = make_true(encode(plain, log.activities), problem.rules.contradicted, problem.rules.common)
    repaired = FullTree(decode(tokens, log.activities), log, {})
    if len(misfits(tokens, coded_as(required, log.activities))):
        return searched
    return max(
        searched, repaired, key=lambda each: assess(compile_net(each.tree, log.activities), problem.large).accuracy
    )


def _top(variants: Variants, count: int, required: Variants) -> Variants:
    names = set(required.activities)
    return variants.project(most_frequent(variants, count) | np.array([name in names for name in variants.activities]))


def _plain(log: Variants, progress: Progress) -> ProcessTree:
    return discover(sample(log, START_EVENTS), progress=progress).tree


def _searched(log: Variants, required: Variants, progress: Progress) -> FullTree:
    plain = _plain(log, lambda _: progress(0))
    # A true tree of PIM's own shows that its activities have a place, if only in a loop or a parallel block.
    cycles = cycle_closers(log, (1 - LEAST_COVERAGE) * log.event_count) if false_statements(log, plain) else {}
    placeable = log.frequencies[[name not in cycles for name in log.activities]].sum() / log.event_count
    goal = Goal(frozenset(cycles), float(max(LEAST_COVERAGE, COVERAGE * placeable)), as_fitting_as=plain)
    if len(required):
        tree = _fitting(log, plain, goal, required, progress)
    else:
        tree = Search(log, goal, progress).best([plain])
    return FullTree(tree, log, {name: cycle for name, cycle in cycles.items() if name not in tree.activities})


def _fitting(log: Variants, plain: ProcessTree, goal: Goal, required: Variants, progress: Progress) -> ProcessTree:
    """Return the usual result if it will do, or else that of a second search, which keeps the required traces fitting.

    The Inductive Miner's tree of those traces is the yardstick for precision, unless it is false of the whole log.
    """
    usual = Search(log, goal, lambda done: progress(done / 2)).best([plain])
    is_small = len(required.events) <= INDUCTIVE_EVENTS and len(required.activities) <= MOST_SEARCHED
    inductive = inductive_tree(required) if is_small else None
    yardstick = inductive if inductive and is_true_to(log, inductive) else None

    def is_precise(tree: ProcessTree) -> bool:
        return yardstick is None or _precision(log, tree) >= _precision(log, yardstick)

    if not align_variants(required, usual).costs.any() and is_precise(usual):
        return usual
    search = Search(
        log, goal._replace(required=required, as_precise_as=yardstick), lambda done: progress((1 + done) / 2)
    )
    tree = search.best([plain, usual, inductive or TAU])
    return yardstick if yardstick and not is_precise(tree) else tree


def _precision(log: Variants, tree: ProcessTree) -> float:
    return align_variants(log, tree).accuracy().precision
