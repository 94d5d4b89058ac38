"""Edits that a visitor may apply, each with the log aligned to its model. They are worked out in the background."""

import time
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial

from pim.base.progress import Progress, unwatched
from pim.conformance.detours import Detour
from pim.conformance.result import Conformance
from pim.conformance.statements import FalseStatement
from pim.editing import suggestions
from pim.editing.edits import Edit
from pim.evaluation import reshaping
from pim.log.event_log import EventLog
from pim.log.filters import apply_filters
from pim.log.reshaping import Reshaping
from pim.log.splitting import original_activity
from pim.session import results
from pim.session.choices import LogEdit, Proposal
from pim.session.jobs import Job
from pim.session.store import STORE
from pim.session.view import Refine, View
from pim.session.workspace import Workspace

PURPOSE, SEARCH = "proposing", "reshaping"

Proposing = Job[list[Proposal]]


def for_detour(workspace: Workspace, result: Conformance, detour: Detour) -> Proposing:
    return _start(workspace, result, detour.id, partial(suggestions.for_detour, result, detour))


def for_statement(workspace: Workspace, result: Conformance, statement: FalseStatement) -> Proposing:
    return _start(workspace, result, statement, partial(suggestions.for_statement, result, statement))


def for_edit(workspace: Workspace, result: Conformance, edit: Edit) -> Proposing:
    return _start(workspace, result, edit, lambda _: [edit])


def for_reshaping(workspace: Workspace, result: Conformance, change: Reshaping, sentence: str) -> Proposing:
    """Propose to hide or split, unless that would leave the log as it is."""
    log, view = workspace.logs.whole, workspace.view

    def work(progress: Progress) -> list[Proposal]:
        proposal = _reshaped(log, view, result, change, sentence, progress)
        return [proposal] if proposal.after.variants.fingerprint != log.variants.fingerprint else []

    return workspace.jobs.run(PURPOSE, (_position(log, view), change), work, queued=True)


def best_reshapings(workspace: Workspace, delay: float = 0) -> Proposing:
    """Search for the best reshapings at the present sliders, after `delay` seconds."""
    log, view = workspace.logs.whole, workspace.view

    def work(progress: Progress) -> list[Proposal]:
        time.sleep(delay)
        progress(0)
        searched = searched_view(view)
        outcomes = reshaping.best_reshapings(
            log.variants, lambda variants, report: results.model(variants, searched, report).tree, progress
        )
        now = results.conformance(log.variants, results.model(log.variants, view).tree, view.approximate)
        return [_reshaped(log, searched, now, each.reshaping, each.describe()) for each in outcomes]

    return workspace.jobs.run(SEARCH, _position(log, view), work, queued=True)


def end_outdated_search(workspace: Workspace) -> None:
    if (job := workspace.jobs.get(SEARCH)) and job.key != _position(workspace.logs.whole, workspace.view):
        workspace.jobs.drop(SEARCH)


def searched_view(view: View) -> View:
    """Reshapings are compared on refined models, unless the visitor has switched Refine off."""
    return replace(view, refine=Refine.ON) if view.is_undecided else view


def _position(log: EventLog, view: View) -> Hashable:
    return log, view.percentile, view.top_k, view.refine, view.steering, view.approximate


def _reshaped(
    log: EventLog, view: View, before: Conformance, change: Reshaping, sentence: str, progress: Progress = unwatched
) -> Proposal:
    log = apply_filters(log, change.filters)
    tree = results.model(log.variants, view, progress).tree
    parts = tuple(frozenset([name]) for name in tree.activities if original_activity(name) in change.split)
    edit = LogEdit(sentence.removesuffix("."), tree, parts, added_filters=change.filters, log=log)
    return Proposal(edit, before, results.conformance(log.variants, tree, view.approximate, progress))


def _start(
    workspace: Workspace, result: Conformance, aim: Hashable, find: Callable[[Progress], list[Edit]]
) -> Proposing:
    variants, approximate = result.variants, workspace.view.approximate
    key = "edits", variants.fingerprint, result.tree, approximate, aim

    def work(progress: Progress) -> list[Proposal]:
        found = STORE.get(key, find, progress)
        return [
            Proposal(edit, result, results.conformance(variants, edit.tree, approximate, progress)) for edit in found
        ]

    return workspace.jobs.run(PURPOSE, key, work, queued=True)
