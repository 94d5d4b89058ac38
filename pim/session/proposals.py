"""Edits that a visitor may apply, each with the log aligned to its model. They are worked out in the background."""

from collections.abc import Callable, Hashable
from functools import partial

from pim.base.progress import Progress
from pim.conformance.detours import Detour
from pim.conformance.result import Conformance
from pim.conformance.statements import FalseStatement
from pim.editing import suggestions
from pim.editing.edits import Edit
from pim.session import results
from pim.session.choices import Proposal
from pim.session.jobs import Job
from pim.session.store import STORE
from pim.session.workspace import Workspace

PURPOSE = "proposing"

Proposing = Job[list[Proposal]]


def for_detour(workspace: Workspace, result: Conformance, detour: Detour) -> Proposing:
    return _start(workspace, result, detour.id, partial(suggestions.for_detour, result, detour))


def for_statement(workspace: Workspace, result: Conformance, statement: FalseStatement) -> Proposing:
    return _start(workspace, result, statement, partial(suggestions.for_statement, result, statement))


def for_edit(workspace: Workspace, result: Conformance, edit: Edit) -> Proposing:
    return _start(workspace, result, edit, lambda _: [edit])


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
