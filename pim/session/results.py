"""Logs, models and alignments, computed once for all visitors and found again by their content."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from pim.base.progress import Progress, unwatched
from pim.conformance.result import Conformance, align
from pim.conformance.statements import false_statements
from pim.discovery.miner import Discovery, discover
from pim.editing.locks import steer, steer_family
from pim.log.event_log import EventLog
from pim.log.reading.options import ReadOptions
from pim.log.reading.preview import Preview
from pim.log.reading.preview import preview as read_preview
from pim.log.reading.reader import read
from pim.log.variants import Variants
from pim.model.diagram import Model
from pim.model.files import ModelFile, Reading, open_model
from pim.model.tree import ProcessTree
from pim.refinement import search_family
from pim.refinement.family import Family
from pim.refinement.must_fit import Trace
from pim.session.sources import Source
from pim.session.store import STORE
from pim.session.view import View


class Found(NamedTuple):
    """The model of a view."""

    tree: ProcessTree
    mined: ProcessTree  # the same before any edit by hand
    family: Family | None  # None unless it is refined


def log(source: Source, options: ReadOptions, progress: Progress = unwatched) -> EventLog:
    key = "log", source.fingerprint, source.name, options
    return STORE.get(key, lambda report: read(source.content, options, name=source.name, progress=report), progress)


def preview(source: Source, options: ReadOptions) -> Preview:
    key = "preview", source.fingerprint, source.name, options
    return STORE.get(key, lambda _: read_preview(source.content, options, name=source.name))


def discovery(variants: Variants, percentile: float, top_k: int | None, progress: Progress = unwatched) -> Discovery:
    """Return the model of PIM as published."""
    key = "tree", variants.fingerprint, percentile, top_k
    tree = STORE.get(key, lambda report: discover(variants, percentile, top_k, report).tree, progress)
    return Discovery(variants, percentile, top_k, tree)


def known_plain(variants: Variants, percentile: float, top_k: int | None) -> ProcessTree | None:
    return STORE.peek(("tree", variants.fingerprint, percentile, top_k))


def needs_refining(variants: Variants, view: View, progress: Progress = unwatched) -> bool:
    """Unless the visitor has chosen, a model is refined if PIM's own makes a false statement."""
    if not view.is_undecided:
        return view.refines
    plain = discovery(variants, view.percentile, view.top_k, progress).tree
    return STORE.get(("is false", variants.fingerprint, plain), lambda _: bool(false_statements(variants, plain)))


def family(variants: Variants, required: Collection[Trace], progress: Progress = unwatched) -> Family:
    key = "family", variants.fingerprint, tuple(required)
    return STORE.get(key, lambda report: search_family(variants, report, required), progress)


def model(variants: Variants, view: View, progress: Progress = unwatched) -> Found:
    """Return the model of these variants at the view's sliders: plain or refined, and with the visitor's edits."""
    refines = needs_refining(variants, view, progress)

    def find(report: Progress) -> Found:
        required = view.steering.requirement.traces_in(variants)
        return model_in(family(variants, required, report) if refines else None, variants, view, report)

    steering = replace(view.steering, accepted=(), changes=())
    return STORE.get(("model", variants.fingerprint, view.percentile, view.top_k, refines, steering), find, progress)


def model_in(refined: Family | None, variants: Variants, view: View, progress: Progress = unwatched) -> Found:
    """Return the view's model in a family of refined ones, or with none that of PIM as published."""
    percentile, top_k, steering = view.percentile, view.top_k, view.steering
    if refined:
        tree = steer_family(refined, steering, percentile, top_k, partial(family, progress=progress))
        return Found(tree, refined.at(percentile, top_k), refined)
    mined = discovery(variants, percentile, top_k, progress).tree
    tree = steer(mined, steering, variants, top_k, lambda part, _: discover(part, percentile, None, progress).tree)
    return Found(tree, mined, None)


def conformance(
    variants: Variants, model: Model, approximate: bool = False, progress: Progress = unwatched
) -> Conformance:
    key = "alignment", variants.fingerprint, model, approximate
    return STORE.get(key, lambda report: align(variants, model, approximate, report), progress)


def model_file(source: Source) -> ModelFile:
    """Parse an uploaded model, or raise InputError."""
    content = source.origin
    assert isinstance(content, bytes)
    return STORE.get(("model file", source.fingerprint, source.name), lambda _: open_model(content, source.name))


def own_model(source: Source, variants: Variants, pool: str | None) -> Reading:
    """Return an uploaded model as it reads for a log. It is the same object each time, so its alignment is found."""
    key = "own model", source.fingerprint, variants.activities, pool
    return STORE.get(key, lambda _: model_file(source).for_log(variants.activities, pool))
