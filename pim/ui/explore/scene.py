"""What the Explore page can show right now. Slow work runs in the background, so the next move never waits for it."""

from dataclasses import dataclass

from pim.conformance.result import Conformance
from pim.model.tree import ProcessTree
from pim.ui import results
from pim.ui.workspace import Workspace

OVERLAY_PATIENCE = 0.2  # seconds that a model waits for its overlay


@dataclass(frozen=True)
class Scene:
    tree: ProcessTree
    conformance: Conformance | None  # None while the log is being aligned
    refining: float | None = None  # the progress of a refinement that is under way
    refined: results.Refined | None = None


def current_scene(workspace: Workspace) -> Scene:
    refined = workspace.refined
    tree = refined.tree if refined else workspace.discovery.tree
    conformance = _conformance_if_quick(workspace, tree)
    if refined or not workspace.view.refine:
        return Scene(tree, conformance, refined=refined)
    return Scene(tree, conformance, workspace.refining().fraction if conformance else 0)


def _conformance_if_quick(workspace: Workspace, tree: ProcessTree) -> Conformance | None:
    variants, approximate = workspace.log.variants, workspace.view.approximate
    if known := results.known_conformance(variants, tree, approximate):
        return known
    key = variants.fingerprint, tree, approximate
    earlier = workspace.jobs.get("aligning")
    if earlier and earlier.key != key and not earlier.done:
        return None  # an alignment cannot be stopped, and a drag must not start one for every position
    job = workspace.jobs.run("aligning", key, lambda _: results.conformance(variants, tree, approximate))
    return job.result() if job.wait(OVERLAY_PATIENCE) else None
