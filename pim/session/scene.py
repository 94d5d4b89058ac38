"""What the Explore page can show right now. Slow work runs in the background, so the next move never waits for it."""

from dataclasses import dataclass
from typing import Any

from pim.conformance.result import Conformance
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.jobs import Job
from pim.session.sampling import sample_of
from pim.session.workspace import Workspace

MODEL_PATIENCE = 0.5  # seconds that the page waits for a model
OVERLAY_PATIENCE = 0.2  # seconds that a model waits for its overlay


@dataclass(frozen=True)
class Scene:
    tree: ProcessTree | None = None  # None while it is being mined
    conformance: Conformance | None = None  # None while the log is being aligned
    sample: Conformance | None = None  # stands in for it on a large log
    refined: results.Refined | None = None
    awaited: Job[Any] | None = None  # the step that will bring the next scene, unless it was cancelled
    out_of_memory: bool = False
    is_draft: bool = False  # an early model of the refinement that is awaited
    mined: ProcessTree | None = None  # the miner's own model under an aligned one, which may have been edited


def current_scene(workspace: Workspace) -> Scene:
    try:
        return _latest(workspace)
    except MemoryError:  # the sliders have to stay, as they are the way out
        return Scene(out_of_memory=True)


def _latest(workspace: Workspace) -> Scene:
    refined = workspace.refined
    draft = None if refined else workspace.draft
    if refined:
        tree = refined.tree
    elif draft:
        tree = draft
    elif (mining := workspace.mining()).cancelled or not mining.wait(MODEL_PATIENCE):
        return Scene(awaited=mining)
    else:
        tree = mining.result().tree
    variants, approximate = workspace.log.variants, workspace.view.approximate
    mined = results.Mined(tree, workspace.percentile, workspace.top_k, is_refined=bool(refined))
    if steered := results.known_steered(variants, mined, workspace.steering):
        tree = steered
    elif (placing := workspace.placing_locks(mined)).cancelled or not placing.wait(MODEL_PATIENCE):
        return Scene(awaited=placing)
    else:
        tree = placing.result()
    conformance = results.known_conformance(variants, tree, approximate)
    if conformance is None:
        aligning, cases = workspace.aligning(tree), sample_of(variants)
        if aligning.cancelled or not aligning.wait(0 if cases else OVERLAY_PATIENCE):
            sample = results.conformance(cases, tree, approximate) if cases else None
            return Scene(tree, None, sample, refined, aligning)
        conformance = aligning.result()
    refining = workspace.refining() if workspace.refines and not refined else None
    return Scene(tree, conformance, None, refined, refining, is_draft=bool(draft), mined=mined.tree)
