"""Logs, models and alignments, computed once for all visitors and found again by their content."""

from dataclasses import dataclass

from pim.conformance.result import Conformance, align
from pim.discovery.miner import Discovery, discover
from pim.log.event_log import EventLog
from pim.log.options import ReadOptions
from pim.log.reading import read
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.progress import Progress
from pim.tuning.refinement import refine
from pim.ui.cache import Cache
from pim.ui.sources import Source


@dataclass(frozen=True)
class Refined:
    """The log aligned with the plain model and with the refined one, and the changes between them in words."""

    before: Conformance
    after: Conformance
    changes: tuple[str, ...]

    @property
    def tree(self) -> ProcessTree:
        return self.after.tree


# Budgets count events: those of the cases for a log, those of the variants for an alignment.
_logs: Cache[EventLog] = Cache(24, 8_000_000, lambda log: log.variants.event_count if log.cases else 0)
_trees: Cache[ProcessTree] = Cache(256)
_refinements: Cache[Refined] = Cache(8, 2_000_000, lambda refined: len(refined.after.variants.events))
_alignments: Cache[Conformance] = Cache(48, 4_000_000, lambda result: len(result.variants.events))


def log(source: Source, options: ReadOptions, progress: Progress | None = None) -> EventLog:
    key = source.fingerprint, source.name, options
    return _logs.get(key, lambda: read(source.content, options, name=source.name, progress=progress))


def discovery(variants: Variants, percentile: float, top_k: int | None, progress: Progress | None = None) -> Discovery:
    key = variants.fingerprint, percentile, top_k
    tree = _trees.get(key, lambda: discover(variants, percentile, top_k, progress).tree)
    return Discovery(variants, percentile, top_k, tree)


def refined(variants: Variants, percentile: float, top_k: int | None, progress: Progress) -> Refined:
    def compute() -> Refined:
        found = refine(variants, percentile, top_k, progress)
        return Refined(conformance(variants, found.plain), conformance(variants, found.tree), found.changes)

    return _refinements.get((variants.fingerprint, percentile, top_k), compute)


def known_refined(variants: Variants, percentile: float, top_k: int | None) -> Refined | None:
    return _refinements.peek((variants.fingerprint, percentile, top_k))


def conformance(
    variants: Variants, tree: ProcessTree, approximate: bool = False, progress: Progress | None = None
) -> Conformance:
    key = variants.fingerprint, tree, approximate
    return _alignments.get(key, lambda: align(variants, tree, approximate, progress))


def known_conformance(variants: Variants, tree: ProcessTree, approximate: bool) -> Conformance | None:
    return _alignments.peek((variants.fingerprint, tree, approximate))
