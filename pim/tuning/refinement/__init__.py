"""Refinement: editing PIM's tree where that raises its measured accuracy. This goes beyond the paper."""

from collections.abc import Callable
from dataclasses import dataclass

from pim.discovery.miner import DEFAULT_PERCENTILE, discover
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.discovery.sublog import Sublog
from pim.tuning.refinement.edits import PERCENTILES
from pim.tuning.refinement.objective import Objective
from pim.tuning.refinement.search import search


@dataclass(frozen=True)
class Refinement:
    tree: ProcessTree
    plain: ProcessTree
    changes: tuple[str, ...]


def refine(
    variants: Variants,
    percentile: float = DEFAULT_PERCENTILE,
    top_k: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Refinement:
    plain = discover(variants, percentile, top_k).tree
    allowed = Sublog.of(variants, top_k).activities
    objective = Objective.of(variants, allowed, percentile)
    seeds = [plain, *(discover(variants, other, top_k).tree for other in PERCENTILES)]
    return Refinement(search(variants, seeds, objective, progress or (lambda share: None))[-1], plain, ())
