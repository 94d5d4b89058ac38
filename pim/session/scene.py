"""The steps from a view to its aligned model. They run in the background, so the next move never waits for them."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

from pim.base.errors import InputError
from pim.base.progress import Progress
from pim.conformance.result import Conformance
from pim.model.diagram import Model
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.default_top_k import AtMost, whole_on_screen
from pim.session.jobs import Job
from pim.session.sampling import sample_of
from pim.session.view import Refine
from pim.session.workspace import Workspace

MODEL_PATIENCE = 0.5  # seconds that the page waits for a model
OVERLAY_PATIENCE = 0.2  # seconds that a model waits for its overlay
SAMPLE_PATIENCE = 0.02  # the same where a sample can stand in


class Aligned(NamedTuple):
    whole: Conformance  # all cases that the filters keep
    shown: Conformance  # the cases in view, which narrowing makes fewer


@dataclass(frozen=True)
class Scene:
    """What the Explore page can show right now."""

    tree: ProcessTree | None = None  # None while it is being mined
    aligned: Aligned | None = None  # None while the log is being aligned
    sample: Conformance | None = None  # It stands in for the alignment of a large log.
    awaited: Job[Any] | None = None  # the step that will bring the next scene, unless it was cancelled
    is_searching: bool = False  # The refined models are being searched, and `tree` only stands in for them.
    obstacle: str = ""  # why there is no model at this position


def current_scene(workspace: Workspace) -> Scene:
    """The sliders have to stay on the page whatever goes wrong, as they are the way out."""
    try:
        return _latest(workspace)
    except MemoryError:
        return Scene(obstacle="There is not enough memory for this position. Lower Top k.")
    except InputError as error:
        return Scene(obstacle=str(error))


def _latest(workspace: Workspace) -> Scene:
    if job := awaited_model(workspace, MODEL_PATIENCE):
        if job is not workspace.jobs.get("searching"):
            return Scene(awaited=job)
        view, variants = workspace.view, workspace.logs.whole.variants
        plain = results.known_plain(variants, view.percentile, view.top_k)
        return Scene(plain, awaited=job, is_searching=True)
    tree, sample = workspace.tree, sample_of(workspace.log.variants)
    job = aligning(workspace, tree)
    if _is_ready(job, SAMPLE_PATIENCE if sample else OVERLAY_PATIENCE):
        return Scene(tree, job.result())
    return Scene(tree, None, results.conformance(sample, tree, workspace.view.approximate) if sample else None, job)


def awaited_model(workspace: Workspace, patience: float | None) -> Job[Any] | None:
    """Take the steps to the view's model, and return the first that has not ended within `patience` seconds.

    Two steps complete the view: Refine may switch itself on, and a top k that nobody chose may be lowered.
    """
    view, variants, jobs = workspace.view, workspace.logs.whole.variants, workspace.jobs
    position = variants.fingerprint, view.percentile, view.top_k
    job: Job[Any]
    if view.is_undecided:
        job = jobs.run("checking", position, partial(results.needs_refining, variants, view), queued=True)
        if not _is_ready(job, patience):
            return job
        if job.result():
            workspace.show(view := replace(view, refine=Refine.NEEDED))
    if view.refines:  # The search is a job of its own, so that a slider move does not cancel it.
        must_fit = view.steering.requirement
        aim = variants.fingerprint, must_fit
        job = jobs.run("searching", aim, lambda report: results.family(variants, must_fit.traces_in(variants), report))
        if not _is_ready(job, patience and patience / 2):
            return job
    if isinstance(view.top_k, AtMost):
        job = jobs.run("fitting", (position, view.refines), partial(whole_on_screen, variants, view))
        if not _is_ready(job, patience):
            return job
        workspace.show(replace(view, top_k=job.result()))
        return awaited_model(workspace, patience)
    key = position, view.refines, view.steering
    job = jobs.run("mining", key, partial(results.model, variants, view), queued=True)
    return None if _is_ready(job, patience) else job


def aligning(workspace: Workspace, model: Model) -> Job[Aligned]:
    logs = workspace.logs.whole.variants, workspace.log.variants
    approximate = workspace.view.approximate

    def work(progress: Progress) -> Aligned:
        return Aligned(*(results.conformance(variants, model, approximate, progress) for variants in logs))

    key = *(variants.fingerprint for variants in logs), model, approximate
    return workspace.jobs.run("aligning", key, work, queued=True)


def _is_ready(job: Job[Any], patience: float | None) -> bool:
    """Tell whether the job has its result in time. One that failed raises its error."""
    if job.cancelled or not job.wait(patience):
        return False
    job.result()
    return True
