"""The line in the picture's corner: what is still being computed, and how to stop it."""

from functools import partial
from typing import Any

from pim.base.wording import counted
from pim.explanation.measures import alignment_note
from pim.session.jobs import Job
from pim.session.scene import Scene
from pim.session.view import Refine
from pim.session.workspace import Workspace
from pim.ui.widgets.progress import search_text
from pim.ui.widgets.viewer import Status


def of(workspace: Workspace, scene: Scene) -> Status:
    view = workspace.view
    if scene.obstacle:
        return Status(f"The picture is not up to date. {scene.obstacle}")
    if scene.awaited:
        return _of_job(workspace, scene, scene.awaited)
    # A presentation has no row of measures, so its picture says when an alignment is not exact.
    return Status(alignment_note(scene.aligned.shown, view.approximate) if scene.aligned and view.present else "")


def _of_job(workspace: Workspace, scene: Scene, job: Job[Any]) -> Status:
    if scene.is_searching:
        reason = "The log contradicts PIM's own model. " if workspace.view.refine is Refine.NEEDED else ""
        return Status(f"{reason}{search_text()}…", job.fraction, "Cancel", partial(workspace.set_refine, False))
    cases = counted(workspace.log.variants.case_count, "case")
    step = f"Aligning all {cases}" if scene.tree else "Mining the model for this position"
    text = f"{step} was cancelled." if job.cancelled else f"{step}…"
    if scene.sample:
        text = f"Counts and measures are from a random sample of {scene.sample.variants.case_count:,} cases. {text}"
    if job.cancelled:
        return Status(text, None, "Start again", partial(workspace.jobs.forget, job))
    return Status(text, job.fraction, "Cancel", job.cancel)
