"""Refinement: searching for a true, accurate and small tree, with PIM's as one start. This goes beyond the paper."""

from collections.abc import Callable
from dataclasses import dataclass

from pim.base.progress import Progress, unwatched
from pim.discovery.miner import DEFAULT_PERCENTILE, discover
from pim.discovery.sublog import most_frequent
from pim.log.variants import Variants
from pim.model.tokens import decode
from pim.model.tree import ProcessTree
from pim.refinement.changes import describe
from pim.refinement.sampling import sample
from pim.refinement.search import Search
from pim.refinement.support import prune

OTHER_PERCENTILES = (100, 98, 90)
EVIDENCE_EVENTS = 250_000  # of distinct traces; the other starts and the support of a larger log come from a sample


@dataclass(frozen=True)
class Refinement:
    tree: ProcessTree
    plain: ProcessTree
    changes: tuple[str, ...]


def refine(
    variants: Variants,
    percentile: float = DEFAULT_PERCENTILE,
    top_k: int | None = None,
    progress: Progress | None = None,
    on_draft: Callable[[ProcessTree], None] = lambda tree: None,
) -> Refinement:
    """The result has only top-k activities, all the common ones among them, and no false statement.

    `on_draft` is given an early model, if that is better than the plain one.
    """
    report = progress or unwatched
    plain = discover(variants, percentile, top_k, lambda _: report(0)).tree
    if not plain.activities:
        return Refinement(plain, plain, ())
    log = variants.project(most_frequent(variants, top_k))
    evidence, search = sample(log, EVIDENCE_EVENTS), Search(log, percentile, report)
    others = [discover(evidence, other, None, lambda _: report(0)).tree for other in OTHER_PERCENTILES]
    mined = [tree for tree in dict.fromkeys([plain, *others]) if tree.activities]
    best = search.best(mined, lambda tokens: on_draft(decode(tokens, log.activities)))
    tree = decode(best, log.activities)
    if tree != plain:
        tree = decode(prune(best, evidence, search.problem), log.activities)
    return Refinement(tree, plain, describe(plain, tree))
