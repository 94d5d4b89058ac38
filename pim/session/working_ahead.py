"""While a visitor looks at a picture, the next one along each slider is worked out and kept in the store."""

import time
from collections.abc import Callable, Iterator
from queue import SimpleQueue
from typing import NamedTuple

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


class Neighbour(NamedTuple):
    """The nearest other picture along one of the ways that a slider can move."""

    way: int
    percentile: float
    top_k: int
    svg: str


Neighbours = SimpleQueue[Neighbour | None]  # None follows the last


def picture_of(subject: Subject) -> str:
    """From the store, unless it has marks of this visitor's own."""
    result = subject.conformance
    if result is None or subject.marks or subject.legend_entries:
        return subject.picture
    aligned = result.variants.fingerprint, subject.model, result.approximated_cases
    shown = subject.paths, subject.row_width, subject.links, subject.chosen, subject.unfolded, subject.steering
    return STORE.get(("picture", *aligned, *shown), lambda _: subject.picture)


def start(workspace: Workspace, subject_of: SubjectOf) -> Neighbours | None:
    """The pictures as they get ready. None where the cores are needed to serve a room, refine or align a large log."""
    variants, position = workspace.log.variants, (workspace.percentile, workspace.top_k)
    is_large = len(variants.events) >= LARGE or (workspace.top_k or len(variants.activities)) > MOST_ACTIVITIES
    if HOSTING.shared or workspace.refines or is_large:
        return None
    neighbours, steering, approximate = Neighbours(), workspace.steering, workspace.view.approximate

    def work(progress: Progress) -> None:
        try:
            for neighbour in _neighbours(variants, position, steering, approximate, subject_of, progress):
                neighbours.put(neighbour)
        finally:
            neighbours.put(None)

    workspace.jobs.run(PURPOSE, neighbours, work)
    return neighbours


def stop(workspace: Workspace) -> None:
    workspace.jobs.drop(PURPOSE)


def _neighbours(
    variants: Variants,
    position: Position,
    steering: Steering,
    approximate: bool,
    subject_of: SubjectOf,
    progress: Progress,
) -> Iterator[Neighbour]:
    def model_at(stop: Position) -> ProcessTree:
        mined = results.Mined(results.discovery(variants, *stop, progress).tree, *stop)
        return results.steered(variants, mined, steering, progress)

    time.sleep(PAINTING)
    progress(0)
    shown, activities = model_at(position), len(variants.activities)
    for way, stops in enumerate(ways_from(*position, activities)):
        if stop := next((stop for stop in stops[:MOST_STOPS] if model_at(stop) != shown), None):
            result = results.conformance(variants, model_at(stop), approximate, progress)
            progress(0)
            percentile, top_k = stop
            yield Neighbour(way, percentile, min(top_k or activities, activities), picture_of(subject_of(result)))
            _ = result.false_statements
