"""The line in the picture's corner: what is still being computed, and how to stop it."""

from functools import partial

from pim.log.wording import counted
from pim.ui.explore.scene import Scene
from pim.ui.viewer import Status
from pim.ui.workspace import Workspace


def of_awaited(workspace: Workspace, scene: Scene) -> Status:
    job = scene.awaited
    assert job
    if scene.conformance:
        text = f"This is the plain model. Refining it… {job.fraction:.0%}"
        return Status(text, job.fraction, "Cancel", partial(workspace.set_refine, False))
    cases = counted(workspace.log.variants.case_count, "case")
    step = f"Aligning all {cases}" if scene.tree else "Mining the model for this position"
    text = f"{step} was cancelled." if job.cancelled else f"{step}…"
    if scene.sample:
        text = f"Counts and measures are from a random sample of {scene.sample.variants.case_count:,} cases. {text}"
    if job.cancelled:
        return Status(text, None, "Start again", partial(workspace.jobs.drop, "aligning" if scene.tree else "mining"))
    return Status(text, job.fraction, "Cancel", job.cancel)
