"""Refinement searches for a true, accurate and small tree, with PIM's as one start. This goes beyond the paper."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from pim.base.errors import InputError
from pim.base.progress import Progress, unwatched
from pim.conformance.statements import FalseStatement, false_statements
from pim.conformance.tree.alignments import align_variants
from pim.discovery.miner import discover
from pim.discovery.sublog import most_frequent
from pim.log.variants import Variants
from pim.model.tree import TAU, ProcessTree
from pim.refinement.changes import describe as describe
from pim.refinement.cycles import cycle_closers
from pim.refinement.family import MOST_SEARCHED, Family
from pim.refinement.inductive_miner import inductive_tree, is_true_to
from pim.refinement.must_fit import Trace, as_log
from pim.refinement.problem import Goal
from pim.refinement.pruning import Pruned, pruning_chain
from pim.refinement.sampling import sample
from pim.refinement.search import Search

START_EVENTS = 250_000  # of distinct traces; PIM's tree of a larger log is mined from a sample
COVERAGE = 0.935  # of the events, not counting those of activities that have no true place
LEAST_COVERAGE = 0.905  # of all events, so that nine tenths are left at the default percentile
MOST_REQUIRED = 400  # activities in the traces that must fit
INDUCTIVE_EVENTS = 20_000  # more can take the Inductive Miner minutes, and its tree then allows nearly anything
SEARCHING = 0.9  # of the progress; the rest is pruning


@dataclass(frozen=True)
class Chosen:
    """The model that a user gets at a position of the sliders."""

    tree: ProcessTree
    plain: ProcessTree  # PIM's own model there
    family: Family | None = None  # None if the model is the plain one
    reasons: tuple[FalseStatement, ...] = ()  # those of the plain model, if they decided for refinement

    @property
    def changes(self) -> tuple[str, ...]:
        return describe(self.plain, self.tree)


def choose_model(
    variants: Variants,
    plain: ProcessTree,
    percentile: float,
    top_k: int | None,
    refine: bool | None = None,
    search: Callable[[], Family] | None = None,
) -> Chosen:
    """Keep `plain`, PIM's model at these sliders, unless it makes a false statement. A given `refine` decides instead.

    `search` returns the log's family. It is called only if a refined model is needed.
    """
    reasons = tuple(false_statements(variants, plain)) if refine is None else ()
    if not refine and not reasons:
        return Chosen(plain, plain)
    family = search() if search else search_family(variants)
    return Chosen(family.at(percentile, top_k), plain, family, reasons)


def search_family(variants: Variants, progress: Progress = unwatched, required: Collection[Trace] = ()) -> Family:
    """Search once for the refined models at all positions of the sliders. The `required` traces fit each of them."""
    must_fit = as_log(required, variants)
    if len(must_fit.activities) > MOST_REQUIRED:
        raise InputError(
            f"The cases that must fit have {len(must_fit.activities):,} different activities, which is past the limit "
            f"of {MOST_REQUIRED}. Require fewer cases, or filter the log."
        )
    ranking = tuple(variants.activities[code] for code in np.argsort(-variants.frequencies, kind="stable").tolist())
    if not variants.event_count:
        return Family(variants, tuple(required), (Pruned(100.0, TAU),), ranking, frozenset(), {})
    is_required = np.array([name in must_fit.activities for name in variants.activities])
    log = variants.project(most_frequent(variants, MOST_SEARCHED) | is_required)
    least_events = min(LEAST_COVERAGE * variants.event_count, log.event_count)
    plain = discover(sample(log, START_EVENTS), progress=lambda _: progress(0)).tree
    # A true tree of PIM's own shows that its activities have a place, if only in a loop or a parallel block.
    cycles = cycle_closers(log, log.event_count - least_events) if false_statements(log, plain) else {}
    dispensable = np.array([name in cycles for name in log.activities])
    least_events = max(least_events, COVERAGE * log.frequencies[~dispensable].sum())
    goal = Goal(frozenset(cycles), least_events / log.event_count, as_fitting_as=plain)
    tree = _best(log, plain, goal, must_fit, lambda done: progress(SEARCHING * done))
    chain = pruning_chain(tree, log, must_fit, ranking, lambda done: progress(SEARCHING + (1 - SEARCHING) * done))
    left_out = {name: cycle for name, cycle in cycles.items() if name not in tree.activities}
    return Family(variants, tuple(required), chain, ranking, frozenset(must_fit.activities), left_out)


def _best(log: Variants, plain: ProcessTree, goal: Goal, required: Variants, progress: Progress) -> ProcessTree:
    """Return the usual result if it will do, or else that of a second search, which keeps the required traces fitting.

    The Inductive Miner's tree of those traces is the yardstick for precision, unless it is false of the whole log.
    """
    if not len(required):
        return Search(log, goal, progress).best([plain])
    usual = Search(log, goal, lambda done: progress(done / 2)).best([plain])
    is_small = len(required.events) <= INDUCTIVE_EVENTS and len(required.activities) <= MOST_SEARCHED
    inductive = inductive_tree(required) if is_small else None
    yardstick = inductive if inductive and is_true_to(log, inductive) else None

    def is_precise(tree: ProcessTree) -> bool:
        return yardstick is None or _precision(log, tree) >= _precision(log, yardstick)

    if not align_variants(required, usual).costs.any() and is_precise(usual):
        return usual
    goal = goal._replace(required=required, as_precise_as=yardstick)
    tree = Search(log, goal, lambda done: progress((1 + done) / 2)).best([plain, usual, inductive or TAU])
    return yardstick if yardstick and not is_precise(tree) else tree


def _precision(log: Variants, tree: ProcessTree) -> float:
    return align_variants(log, tree).accuracy().precision
