"""Logs, models and alignments, computed once for all visitors and found again by their content."""

from dataclasses import dataclass

from pim.base.progress import Progress, unwatched
from pim.compiling import Stage, wait_for
from pim.conformance.result import Conformance, align
from pim.discovery.miner import Discovery, discover
from pim.log.event_log import EventLog
from pim.log.reading.options import ReadOptions
from pim.log.reading.preview import Preview
from pim.log.reading.preview import preview as read_preview
from pim.log.reading.reader import read
from pim.log.variants import Variants
from pim.model.diagram import Model
from pim.model.tree import ProcessTree
from pim.refinement import refine
from pim.session.sources import Source
from pim.session.store import STORE


@dataclass(frozen=True)
class Refined:
    """The log aligned with the plain model and with the refined one, and the changes between them in words."""

    before: Conformance
    after: Conformance
    changes: tuple[str, ...]

    @property
    def tree(self) -> ProcessTree:
        return self.after.tree


def log(source: Source, options: ReadOptions, progress: Progress = unwatched) -> EventLog:
    key = "log", source.fingerprint, source.name, options
    return STORE.get(key, lambda report: read(source.content, options, name=source.name, progress=report), progress)


def discovery(variants: Variants, percentile: float, top_k: int | None, progress: Progress = unwatched) -> Discovery:
    key = "tree", variants.fingerprint, percentile, top_k
    tree = STORE.get(key, lambda report: discover(variants, percentile, top_k, report).tree, progress)
    return Discovery(variants, percentile, top_k, tree)


def refined(variants: Variants, percentile: float, top_k: int | None, progress: Progress) -> Refined:
    def compute(report: Progress) -> Refined:
        wait_for(Stage.REFINEMENT, report)
        draft_key = "draft", variants.fingerprint, percentile, top_k
        found = refine(variants, percentile, top_k, report, lambda tree: STORE.put(draft_key, tree))
        return Refined(conformance(variants, found.plain), conformance(variants, found.tree), found.changes)

    return STORE.get(("refinement", variants.fingerprint, percentile, top_k), compute, progress)


def known_refined(variants: Variants, percentile: float, top_k: int | None) -> Refined | None:
    return STORE.peek(("refinement", variants.fingerprint, percentile, top_k))


def known_draft(variants: Variants, percentile: float, top_k: int | None) -> ProcessTree | None:
    """The early model of a refinement that is under way, or was given up."""
    return STORE.peek(("draft", variants.fingerprint, percentile, top_k))


def conformance(
    variants: Variants, model: Model, approximate: bool = False, progress: Progress = unwatched
) -> Conformance:
    key = "alignment", variants.fingerprint, model, approximate
    wait_for(Stage.OVERLAY, progress)
    return STORE.get(key, lambda report: align(variants, model, approximate, report), progress)


def known_conformance(variants: Variants, tree: ProcessTree, approximate: bool) -> Conformance | None:
    return STORE.peek(("alignment", variants.fingerprint, tree, approximate))


def preview(source: Source, options: ReadOptions) -> Preview:
    key = "preview", source.fingerprint, source.name, options
    return STORE.get(key, lambda _: read_preview(source.content, options, name=source.name))
