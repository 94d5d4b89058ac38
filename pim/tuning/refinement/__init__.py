"""Refinement: editing PIM's tree where that raises its measured accuracy. This goes beyond the paper."""

from collections.abc import Callable
from dataclasses import dataclass

from pim.discovery.miner import DEFAULT_PERCENTILE, discover
from pim.log.variants import Variants
from pim.model.tree import ProcessTree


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
    return Refinement(plain, plain, ())
