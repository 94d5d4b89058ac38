"""Refinement: editing PIM's tree where that raises its measured accuracy. This goes beyond the paper."""

from dataclasses import dataclass

from pim.base.progress import Progress
from pim.conformance.tree.alignments import align_variants
from pim.discovery.miner import DEFAULT_PERCENTILE, discover, mine
from pim.discovery.sublog import Sublog
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.refinement.annealing import anneal
from pim.refinement.changes import describe
from pim.refinement.edits import PERCENTILES
from pim.refinement.objective import Objective
from pim.refinement.sampling import sample
from pim.refinement.support import Support

EVIDENCE_EVENTS = 250_000  # of distinct traces; the seeds and the support of a larger log come from a sample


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
) -> Refinement:
    """The result has only top-k activities, and an F-score on the whole log of at least the plain model's."""
    report = progress or (lambda share: None)
    plain = discover(variants, percentile, top_k, lambda share: report(0)).tree
    if not plain.activities:
        return Refinement(plain, plain, ())
    allowed, evidence = Sublog.of(variants, top_k).activities, sample(variants, EVIDENCE_EVENTS)
    objective, support = Objective.of(variants, allowed, percentile), Support(evidence)
    log = Sublog.of(evidence).only(allowed)
    seeds = [plain, *(mine(log, other, lambda share: report(0)).tree for other in PERCENTILES)]
    records = anneal(evidence, seeds, objective, support, lambda share: report(0.95 * share))

    least, known = align_variants(variants, plain).accuracy().f_score, set(plain.walk())
    # Counted from the best: the first, second, fourth and so on.
    for candidate in (records[-(2**step)] for step in range(len(records).bit_length())):
        report(0.95)
        tree = support.prune(candidate, plain)
        if objective.shortfall(tree) > objective.shortfall(candidate) or not known.issuperset(support.one_sided(tree)):
            continue
        if align_variants(variants, tree).accuracy().f_score >= least:
            return Refinement(tree, plain, describe(plain, tree))
    return Refinement(plain, plain, ())
