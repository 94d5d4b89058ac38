"""Refinement: searching for a true, accurate and small tree, with PIM's as one start. This goes beyond the paper."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pim.base.progress import Progress, unwatched
from pim.conformance.tree.alignments import align_variants
from pim.discovery.miner import DEFAULT_PERCENTILE, discover
from pim.discovery.sublog import most_frequent
from pim.log.variants import Variants
from pim.model.tokens import decode
from pim.model.tree import ProcessTree
from pim.refinement.changes import describe
from pim.refinement.inductive_miner import inductive_tree, is_true_to
from pim.refinement.must_fit import NO_TRACES, Trace, as_log
from pim.refinement.sampling import sample
from pim.refinement.search import Search
from pim.refinement.support import prune

OnDraft = Callable[[ProcessTree], None]
OTHER_PERCENTILES = (100, 98, 90)
INDUCTIVE_EVENTS = 20_000  # more can take the Inductive Miner minutes, and its tree then allows nearly anything
EVIDENCE_EVENTS = 250_000  # of distinct traces; the other starts and the support of a larger log come from a sample


@dataclass(frozen=True)
class Refinement:
    tree: ProcessTree
    plain: ProcessTree
    changes: tuple[str, ...]


class _Starts(NamedTuple):
    log: Variants  # with only the activities that the model may have
    evidence: Variants
    percentile: float
    plain: ProcessTree
    others: list[ProcessTree]


def refine(
    variants: Variants,
    percentile: float = DEFAULT_PERCENTILE,
    top_k: int | None = None,
    progress: Progress | None = None,
    on_draft: OnDraft = lambda tree: None,
    required: Collection[Trace] = (),
) -> Refinement:
    """The result has only top-k activities, all the common ones among them, and no false statement.

    The `required` traces fit it, and their activities are in it whatever top k is.
    `on_draft` is given an early model, if that is better than the plain one.
    """
    report, must_fit = progress or unwatched, as_log(required, variants)
    plain = discover(variants, percentile, top_k, lambda _: report(0)).tree
    if not plain.activities and not must_fit.activities:
        return Refinement(plain, plain, ())
    is_required = np.array([name in must_fit.activities for name in variants.activities])
    log = variants.project(most_frequent(variants, top_k) | is_required)
    evidence = sample(log, EVIDENCE_EVENTS)
    others = [discover(evidence, other, None, lambda _: report(0)).tree for other in OTHER_PERCENTILES]
    starts = _Starts(log, evidence, percentile, plain, others)
    tree = _fitting(starts, must_fit, report, on_draft) if required else _best(starts, report, on_draft)
    return Refinement(tree, plain, describe(plain, tree))


def _best(
    starts: _Starts,
    progress: Progress,
    on_draft: OnDraft,
    required: Variants = NO_TRACES,
    yardstick: ProcessTree | None = None,
) -> ProcessTree:
    names = starts.log.activities
    search = Search(starts.log, starts.percentile, starts.plain, progress, required, yardstick)
    trees = [tree for tree in dict.fromkeys([starts.plain, *starts.others]) if tree.activities]
    best = search.best(trees, lambda tokens: on_draft(decode(tokens, names)))
    if decode(best, names) == starts.plain:
        return starts.plain
    return decode(prune(best, starts.evidence, search.problem, search.required), names)


def _fitting(starts: _Starts, required: Variants, progress: Progress, on_draft: OnDraft) -> ProcessTree:
    """The usual result if it will do, or else that of a second search, which never leaves a required trace unfit.

    The Inductive Miner's tree of those traces is the yardstick for precision, unless it is false of the whole log.
    """
    log, usual = starts.log, _best(starts, lambda done: progress(done / 2), lambda tree: None)
    inductive = inductive_tree(required) if len(required.events) <= INDUCTIVE_EVENTS else None
    yardstick = inductive if inductive and is_true_to(log, inductive) else None

    def is_precise(tree: ProcessTree) -> bool:
        return yardstick is None or _precision(log, tree) >= _precision(log, yardstick)

    if not align_variants(required, usual).costs.any() and is_precise(usual):
        return usual
    starts = starts._replace(others=[*starts.others, usual, *filter(None, [inductive])])
    tree = _best(starts, lambda done: progress((1 + done) / 2), on_draft, required, yardstick)
    return yardstick if yardstick and not is_precise(tree) else tree


def _precision(log: Variants, tree: ProcessTree) -> float:
    return align_variants(log, tree).accuracy().precision
