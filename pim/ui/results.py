"""Logs, models and alignments, computed once for all visitors and found again by their content."""

from pim.conformance.result import Conformance, align
from pim.discovery.miner import Discovery, discover
from pim.log.event_log import EventLog
from pim.log.options import ReadOptions
from pim.log.reading import read
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.ui.cache import Cache
from pim.ui.jobs import Progress
from pim.ui.sources import Source

# Budgets count events: those of the cases for a log, those of the variants for an alignment.
_logs: Cache[EventLog] = Cache(24, 8_000_000, lambda log: log.variants.event_count if log.cases else 0)
_trees: Cache[ProcessTree] = Cache(256)
_alignments: Cache[Conformance] = Cache(48, 4_000_000, lambda result: len(result.variants.events))


def log(source: Source, options: ReadOptions, progress: Progress | None = None) -> EventLog:
    key = source.fingerprint, source.name, options
    return _logs.get(key, lambda: read(source.content, options, name=source.name, progress=progress))


def discovery(variants: Variants, percentile: float, top_k: int | None) -> Discovery:
    tree = _trees.get((variants.fingerprint, percentile, top_k), lambda: discover(variants, percentile, top_k).tree)
    return Discovery(variants, percentile, top_k, tree)


def conformance(variants: Variants, tree: ProcessTree, approximate: bool = False) -> Conformance:
    return _alignments.get((variants.fingerprint, tree, approximate), lambda: align(variants, tree, approximate))


def known_conformance(variants: Variants, tree: ProcessTree, approximate: bool) -> Conformance | None:
    return _alignments.peek((variants.fingerprint, tree, approximate))
