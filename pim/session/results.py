"""Logs, models and alignments, computed once for all visitors and found again by their content."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

from pim.base.progress import Progress, unwatched
from pim.conformance.result import Conformance, align
from pim.discovery.miner import Discovery, discover
from pim.editing.locks import as_edited, steer
from pim.editing.requirement import NO_REQUIREMENT, Requirement
from pim.editing.steering import Steering
from pim.log.event_log import EventLog
from pim.log.reading.options import ReadOptions
from pim.log.reading.preview import Preview
from pim.log.reading.preview import preview as read_preview
from pim.log.reading.reader import read
from pim.log.variants import Variants
from pim.model.diagram import Model
from pim.model.tree import ProcessTree
from pim.refinement import refine
from pim.refinement.must_fit import Trace
from pim.session.sources import Source
from pim.session.store import STORE, Key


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


def refined(
    variants: Variants, percentile: float, top_k: int | None, progress: Progress, must_fit: Requirement = NO_REQUIREMENT
) -> Refined:
    aim = variants.fingerprint, percentile, top_k, must_fit

    def compute(report: Progress) -> Refined:
        keep_draft = partial(STORE.put, ("draft", *aim))
        found = refine(variants, percentile, top_k, report, keep_draft, must_fit.traces_in(variants))
        return Refined(conformance(variants, found.plain), conformance(variants, found.tree), found.changes)

    return STORE.get(("refinement", *aim), compute, progress)


def known_refined(variants: Variants, percentile: float, top_k: int | None, must_fit: Requirement) -> Refined | None:
    return STORE.peek(("refinement", variants.fingerprint, percentile, top_k, must_fit))


def known_draft(variants: Variants, percentile: float, top_k: int | None, must_fit: Requirement) -> ProcessTree | None:
    """The early model of a refinement that is under way, or was given up."""
    return STORE.peek(("draft", variants.fingerprint, percentile, top_k, must_fit))


@dataclass(frozen=True)
class Mined:
    """A model of the miner's own, and how it was found."""

    tree: ProcessTree
    percentile: float
    top_k: int | None
    is_refined: bool = False


def steered(variants: Variants, mined: Mined, steering: Steering, progress: Progress = unwatched) -> ProcessTree:
    """The mined model with the analyst's edits and locks."""

    def compute(report: Progress) -> ProcessTree:
        def mine(log: Variants, required: Collection[Trace]) -> ProcessTree:
            if mined.is_refined:
                return refine(log, mined.percentile, None, report, required=required).tree
            return discover(log, mined.percentile, None, report).tree

        required = steering.requirement.traces_in(variants) if mined.is_refined else ()
        return steer(mined.tree, steering, variants, mined.top_k, mine, required)

    return known_steered(variants, mined, steering) or STORE.get(
        steered_key(variants, mined, steering), compute, progress
    )


def known_steered(variants: Variants, mined: Mined, steering: Steering) -> ProcessTree | None:
    return as_edited(mined.tree, steering, variants.activities) or STORE.peek(steered_key(variants, mined, steering))


def steered_key(variants: Variants, mined: Mined, steering: Steering) -> Key:
    return "steered", variants.fingerprint, mined, replace(steering, accepted=(), changes=())


def conformance(
    variants: Variants, model: Model, approximate: bool = False, progress: Progress = unwatched
) -> Conformance:
    key = "alignment", variants.fingerprint, model, approximate
    return STORE.get(key, lambda report: align(variants, model, approximate, report), progress)


def known_conformance(variants: Variants, tree: ProcessTree, approximate: bool) -> Conformance | None:
    return STORE.peek(("alignment", variants.fingerprint, tree, approximate))


def preview(source: Source, options: ReadOptions) -> Preview:
    key = "preview", source.fingerprint, source.name, options
    return STORE.get(key, lambda _: read_preview(source.content, options, name=source.name))
