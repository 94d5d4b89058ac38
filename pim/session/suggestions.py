"""What the app suggests: sliders at the knee of the front or within a size, and a reshaping where few cases fit."""

from pim.base.kernel import is_compiling
from pim.base.wording import score, share
from pim.conformance.result import Conformance
from pim.discovery.miner import DEFAULT_PERCENTILE
from pim.editing.edits import Edit
from pim.evaluation.front import best_within, knee, why_no_suggestion
from pim.log.filters import HiddenActivities, SplitActivities
from pim.session import proposals
from pim.session.choices import Proposal
from pim.session.default_top_k import LOWEST
from pim.session.sampling import LARGE
from pim.session.sweeping import sweep_of
from pim.session.workspace import SizeLimit, Workspace

FEW, CLEARLY_MORE = 0.5, 0.1  # shares of the cases that fit
QUIET = 1.0  # seconds for which the sliders must rest before a search that nobody asked for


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


def unasked_search(workspace: Workspace, result: Conformance | None) -> proposals.Proposing | None:
    """Search for reshapings if few cases fit a model that the visitor has not yet simplified or changed.

    A search for any other view is cancelled, so that it takes no time from the sliders.
    """
    view = workspace.view
    proposals.end_outdated_search(workspace)
    is_reshaped = any(isinstance(step, HiddenActivities | SplitActivities) for step in view.filters)
    is_simplified = view.percentile < DEFAULT_PERCENTILE or (view.top_k or LOWEST) < LOWEST
    if result is None or is_reshaped or is_simplified or view.steering.has_edits or view.present:
        return None
    if _fitting(result) >= FEW or len(result.variants.events) >= LARGE or is_compiling():
        return None
    job = proposals.best_reshapings(workspace, QUIET)
    return None if job.cancelled else job


def worth_offering(found: list[Proposal]) -> Edit | None:
    return next((edit for edit, now, then in found if _fitting(then) >= _fitting(now) + CLEARLY_MORE), None)


def _fitting(result: Conformance) -> float:
    return result.fitting_cases / result.variants.case_count
