"""While a visitor looks at a picture, the next one along each slider is worked out and kept in the store."""

import time
from collections.abc import Callable
from functools import partial

from pim.base.progress import Progress
from pim.conformance.result import Conformance
from pim.editing.steering import Steering
from pim.export.subject import Subject
from pim.log.variants import Variants
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.hosting import HOSTING
from pim.session.sampling import LARGE
from pim.session.slider_stops import Position, ways_from
from pim.session.store import STORE
from pim.session.workspace import Workspace

PURPOSE = "working ahead"
PAINTING = 0.1  # seconds that the browser has to itself; a drag sends its next position sooner
MOST_STOPS = 15  # tried along each way for another model; the store has room for the models of all four ways
MOST_ACTIVITIES = 150  # a larger model takes too long to draw, which cannot be interrupted

SubjectOf = Callable[[Conformance], Subject]


def picture_of(subject: Subject) -> str:
    """From the store, unless it has marks of this visitor's own."""
    result = subject.conformance
    if result is None or subject.marks or subject.legend_entries:
        return subject.picture
    aligned = result.variants.fingerprint, subject.model, result.approximated_cases
    shown = subject.paths, subject.row_width, subject.links, subject.chosen, subject.unfolded, subject.steering
    return STORE.get(("picture", *aligned, *shown), lambda _: subject.picture)


def start(workspace: Workspace, subject_of: SubjectOf) -> None:
    """Not where the cores have better things to do: serving a room, refining, or aligning a large log."""
    variants, position = workspace.log.variants, (workspace.percentile, workspace.top_k)
    is_large = len(variants.events) >= LARGE or (workspace.top_k or len(variants.activities)) > MOST_ACTIVITIES
    if not (HOSTING.shared or workspace.refines or is_large):
        work = partial(_work, variants, position, workspace.steering, workspace.view.approximate, subject_of)
        workspace.jobs.run(PURPOSE, (variants.fingerprint, position), work)


def stop(workspace: Workspace) -> None:
    workspace.jobs.drop(PURPOSE)


def _work(
    variants: Variants,
    position: Position,
    steering: Steering,
    approximate: bool,
    subject_of: SubjectOf,
    progress: Progress,
) -> None:
    def model_at(stop: Position) -> ProcessTree:
        mined = results.Mined(results.discovery(variants, *stop, progress).tree, *stop)
        return results.steered(variants, mined, steering, progress)

    time.sleep(PAINTING)
    progress(0)
    shown = model_at(position)
    for way in ways_from(*position, len(variants.activities)):
        trees = map(model_at, way[:MOST_STOPS])
        if tree := next((tree for tree in trees if tree != shown), None):
            result = results.conformance(variants, tree, approximate, progress)
            progress(0)
            picture_of(subject_of(result))
            _ = result.false_statements
