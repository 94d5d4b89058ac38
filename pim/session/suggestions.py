"""Setting the sliders from a sweep: to the knee of the front, or to the best model within a size."""

from pim.base.wording import score, share
from pim.evaluation.front import best_within, knee, why_no_suggestion
from pim.session.sweeping import sweep_of
from pim.session.workspace import SizeLimit, Workspace


def ask(workspace: Workspace, nodes: int | None) -> None:
    if (job := workspace.jobs.get("sweep")) and job.cancelled:
        workspace.jobs.drop("sweep")
    workspace.size_limit = SizeLimit(workspace.log.variants.fingerprint, nodes)


def answer(workspace: Workspace) -> str | None:
    """Move the sliders once the sweep has ended, and say where. A cancelled sweep or another log ends the request."""
    if not (limit := workspace.size_limit):
        return None
    state = sweep_of(workspace) if limit.fingerprint == workspace.log.variants.fingerprint else None
    if state and state.running:
        return None
    workspace.size_limit = None
    if not (state and state.complete):
        return None
    point = knee(state.points) if limit.nodes is None else best_within(state.points, limit.nodes)
    if point is None:
        return why_no_suggestion(state.points, limit.nodes)
    workspace.set_sliders(point.percentile, point.top_k)
    return (
        f"Percentile {point.percentile:g}, top {point.top_k}: {point.size} nodes, F-score "
        f"{score(point.accuracy.f_score)}, {share(point.accuracy.event_coverage)} of events covered."
    )
