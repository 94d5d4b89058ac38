"""The recursion of the Probabilistic Inductive Miner."""

import math
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from itertools import compress
from numbers import Integral, Real

import numpy as np

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.discovery.cuts import Cut, find_cuts, scored_cut
from pim.discovery.exact_loops import ways_back
from pim.discovery.exact_structure import exact_tree
from pim.discovery.filtering import connected, filter_relations, restrict
from pim.discovery.optional_runs import NEAR_TIE, keep_optional_runs
from pim.discovery.relations import Relations, count_relations
from pim.discovery.splitting import split_log
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf

DEFAULT_PERCENTILE = 99.5
RARE = 0.2  # events per trace


class Exact(Enum):
    """Why a cut was taken whatever its score."""

    STRUCTURE = auto()  # the whole sublog is clean
    LOOP = auto()  # the directly-follows graph is that of a loop
    FILTERED_LOOP = auto()  # it is after the filter


@dataclass(eq=False, slots=True)
class Step:
    """One call of the recursion. With no `cuts` it is a base case: one activity or none."""

    given: Sublog
    log: Sublog  # what was cut: `given` without the activities that the filter disconnected
    skip: tuple[int, int] | None = None  # empty and all traces, if most were empty: the tree is then optional
    cuts: list[Cut] = field(default_factory=list)  # the one taken, then the best of each other operator
    exact: Exact | None = None
    overruled: Cut | None = None  # a cut that scored best, but lost to an exact cut or had a branch that no trace takes
    children: list["Step"] = field(default_factory=list)
    tree: ProcessTree = TAU

    def filtered(self, percentile: float) -> Relations:
        """Return the relations that the cuts were scored on."""
        filtered = filter_relations(count_relations(self.given), percentile)
        return restrict(filtered, self.given.among(self.log.activities))


@dataclass(frozen=True, eq=False)
class Discovery:
    variants: Variants
    percentile: float
    top_k: int | None
    tree: ProcessTree

    @cached_property
    def root(self) -> Step:
        """Return the recursion that gave the tree. It is mined again, as its sublogs are too large to keep."""
        return mine(Sublog.of(self.variants, self.top_k), self.percentile, explain=True)


def discover(
    variants: Variants,
    percentile: float = DEFAULT_PERCENTILE,
    top_k: int | None = None,
    progress: Progress | None = None,
) -> Discovery:
    check_sliders(percentile, top_k)
    return Discovery(variants, percentile, top_k, mine(Sublog.of(variants, top_k), percentile, progress).tree)


def check_sliders(percentile: object, top_k: object) -> None:
    if not isinstance(percentile, Real) or not 0 <= float(percentile) <= 100:
        raise InputError(f"The percentile must be a number from 0 to 100, not {percentile!r}.")
    if top_k is not None and (not isinstance(top_k, Integral) or int(top_k) < 1):
        raise InputError(f"Top k must be a whole number of at least 1, not {top_k!r}.")


def mine(log: Sublog, percentile: float, progress: Progress | None = None, explain: bool = False) -> Step:
    """Run the recursion, and return its first step, whose `tree` is the model.

    Only with `explain` do the steps keep their sublogs, score every operator, and go on inside an exact tree.
    """
    steps, to_place = [Step(log, log)], len(log.activities)
    for step in steps:  # grows on the way: a log with many activities is deeper than Python's stack
        _decide(step, percentile, explain)
        steps += step.children
        if progress:
            to_place -= len(step.given.activities) - sum(len(child.given.activities) for child in step.children)
            progress(1 - to_place / max(len(log.activities), 1))
        if not explain:
            step.given = step.log = log  # frees the sublog
    for step in reversed(steps):
        if step.cuts:
            operator, trees = step.cuts[0].operator, [child.tree for child in step.children]
            if operator is Operator.CHOICE:
                trees = [tree for tree in trees if not tree.is_silent]  # no trace took that branch
            step.tree = combine(operator, *trees)
        if step.skip:
            step.tree = combine(Operator.CHOICE, step.tree, TAU)
    return steps[0]


def _decide(step: Step, percentile: float, explain: bool) -> None:
    """Do the paper's BaseCase, Filtering, FindCut and SplitLog for one step. An exact cut goes before FindCut."""
    if _is_base_case(step):
        return
    counts = count_relations(step.log)
    filtered = filter_relations(counts, percentile)
    if step.exact is None:
        kept = connected(filtered)
        if np.count_nonzero(kept) < len(kept):
            step.log, counts, filtered = step.log.project(kept), restrict(counts, kept), restrict(filtered, kept)
            if _is_base_case(step):
                return
        if tree := exact_tree(step.log, counts, percentile):
            step.exact, step.tree = Exact.STRUCTURE, tree
    if step.exact:
        if explain:
            _cut_exact_tree(step, filtered)
    elif not _cut_exact_loop(step, counts, filtered, explain):
        _cut_by_score(step, filtered, math.inf if explain else NEAR_TIE)


def _is_base_case(step: Step) -> bool:
    """Empty traces wait until they are the majority, and only then make a skip."""
    log = step.log
    if log.empty > log.cases:
        step.skip = step.skip or (log.empty, log.empty + log.cases)
        step.log = log.with_empty(0)
    if len(log.activities) == 1:
        step.tree = leaf(log.activities[0])
    return len(log.activities) <= 1


def _cut_by_score(step: Step, filtered: Relations, margin: float) -> None:
    _take_best(step, find_cuts(filtered, step.log.cases, margin), filtered)
    if _loses_frequent_branch(step, filtered):
        step.overruled = step.cuts[0]
        _take_best(step, find_cuts(filtered, step.log.cases, margin, with_choice=False), filtered)


def _take_best(step: Step, cuts: list[Cut], filtered: Relations) -> None:
    if cuts[0].operator is Operator.SEQUENCE:
        cuts[0] = keep_optional_runs(cuts, filtered, step.log.cases + step.log.empty)
    _take(step, cuts)


def _take(step: Step, cuts: list[Cut]) -> None:
    step.cuts = cuts
    step.children = [Step(part, part) for part in split_log(step.log, cuts[0].operator, cuts[0].left)]


def _loses_frequent_branch(step: Step, relations: Relations) -> bool:
    """An activity that comes with all the others can still score .5 as a choice, if it is much rarer than they are.

    No trace then takes its branch. If it is rare, that is how it leaves the model; if not, the cut is wrong.
    """
    cut, (first, second) = step.cuts[0], step.children
    if cut.operator is not Operator.CHOICE or (first.given.cases and second.given.cases):
        return False
    untaken = ~cut.left if first.given.cases else cut.left
    return bool(relations.frequencies[untaken].sum() >= RARE * step.log.cases)


def _cut_exact_loop(step: Step, counts: Relations, filtered: Relations, explain: bool) -> bool:
    for reason, graph in ((Exact.LOOP, counts), (Exact.FILTERED_LOOP, filtered)):
        if redos := ways_back(graph):
            step.exact, body = reason, ~np.any(redos, axis=0)
            by_score = find_cuts(filtered, step.log.cases) if explain else []
            _overrule(step, by_score, scored_cut(Operator.LOOP, body, filtered, step.log.cases))
            return True
    return False


def _cut_exact_tree(step: Step, filtered: Relations) -> None:
    """Explain an exact tree by a cut: the best by score if it runs between children, or else one after the first."""
    operator, children, by_score = step.tree.operator, step.tree.children, find_cuts(filtered, step.log.cases)
    assert operator
    cut = next(cut for cut in by_score if cut.operator is operator)
    on_left = set(compress(step.log.activities, cut.left))
    first = [child for child in children if child.activities <= on_left]
    is_ordered = operator in (Operator.SEQUENCE, Operator.LOOP)
    if sum(len(child.activities) for child in first) < len(on_left) or (
        is_ordered and tuple(first) != children[: len(first)]
    ):
        first = [children[0]]
        cut = scored_cut(operator, step.log.among(children[0].activities), filtered, step.log.cases)
    _overrule(step, by_score, cut)
    for side, part in zip(step.children, (first, [child for child in children if child not in first]), strict=True):
        side.exact, side.tree = Exact.STRUCTURE, part[0] if len(part) == 1 else combine(operator, *part)


def _overrule(step: Step, by_score: list[Cut], exact: Cut) -> None:
    for best in by_score[:1]:
        if best.operator is exact.operator and np.array_equal(best.left, exact.left):
            exact = best
        else:
            step.overruled = best
    _take(step, [exact, *(cut for cut in by_score if cut.operator is not exact.operator)])
