"""The line in the picture's corner: what is still being computed, and how to stop it."""

from functools import partial
from typing import Any

from pim.base.wording import counted
from pim.explanation.measures import alignment_note
from pim.session.inspection import Inspection
from pim.session.jobs import Job
from pim.session.scene import Scene
from pim.session.workspace import Workspace
from pim.ui.widgets.viewer import Status


def of(workspace: Workspace, scene: Scene, inspection: Inspection | None = None) -> Status:
    if scene.out_of_memory:
        return Status("There is not enough memory for this position, so the picture is not up to date. Lower Top k.")
    if scene.awaited:
        return _of_job(workspace, scene, scene.awaited)
    assert inspection
    # A presentation has no row of measures, so its picture says when an alignment is not exact.
    return Status(
        inspection.status
        or (alignment_note(inspection.conformance, workspace.view.approximate) if workspace.view.present else "")
    )


def _of_job(workspace: Workspace, scene: Scene, job: Job[Any]) -> Status:
    if scene.conformance:
        text = f"This is {'an early refined' if scene.is_draft else 'the plain'} model. Refining it… {job.fraction:.0%}"
        return Status(text, job.fraction, "Cancel", partial(workspace.set_refine, False))
    cases = counted(workspace.log.variants.case_count, "case")
    step = f"Aligning all {cases}" if scene.tree else "Mining the model for this position"
    text = f"{step} was cancelled." if job.cancelled else f"{step}…"
    if scene.sample:
        text = f"Counts and measures are from a random sample of {scene.sample.variants.case_count:,} cases. {text}"
    if job.cancelled:
        return Status(text, None, "Start again", partial(workspace.jobs.forget, job))
    return Status(text, job.fraction, "Cancel", job.cancel)
