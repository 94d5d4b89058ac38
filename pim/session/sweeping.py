"""The sweep of the visitor's log, run in the background."""

import time
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from pim.evaluation.sweep import Point, Sweep
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.jobs import UNNOTICED, Job
from pim.session.store import STORE, Key
from pim.session.workspace import Workspace

REDRAW = 1.4  # seconds between two drawings of the page, which take time from the sweep


class _Started(NamedTuple):
    key: Key
    sweep: Sweep


@dataclass(frozen=True)
class SweepState:
    """What was known when the page began to draw."""

    sweep: Sweep
    job: Job[tuple[Point, ...]]
    points: tuple[Point, ...]
    running: bool
    complete: bool
    taken: float = field(default_factory=time.monotonic)

    def has_grown(self) -> bool:
        return len(self.sweep.points) > len(self.points) and time.monotonic() > self.taken + REDRAW

    def describe(self) -> str:
        return f"Trying {len(self.sweep.settings):,} settings"


def sweep_of(workspace: Workspace) -> SweepState:
    """Start the sweep unless it is under way. Its models are those that Explore would show, edits included."""
    view, family, whole, shown = (
        workspace.view,
        workspace.model.family,
        workspace.logs.whole.variants,
        workspace.log.variants,
    )

    def model_at(percentile: float, top_k: int) -> ProcessTree:
        position = replace(view, percentile=percentile, top_k=top_k if top_k < len(whole.activities) else None)
        return results.model_in(family, whole, position).tree

    key = "sweep", whole.fingerprint, shown.fingerprint, bool(family), replace(view.steering, accepted=(), changes=())
    job = workspace.jobs.get("sweep")
    if not (job and isinstance(job.key, _Started) and job.key.key == key):
        sweep = Sweep(whole, model_at=model_at, measured_on=shown)
        job = workspace.jobs.run("sweep", _Started(key, sweep), partial(STORE.get, key, sweep.run))
        job.wait(UNNOTICED)
    assert isinstance(job.key, _Started)
    sweep = job.key.sweep
    if job.cancelled:
        return SweepState(sweep, job, sweep.points, running=False, complete=False)
    done = job.done
    return SweepState(sweep, job, job.result() if done else sweep.points, running=not done, complete=done)


def current_point(workspace: Workspace) -> Point:
    """Return the Explore page's model with its measures. The sweep may not have tried that position."""
    view, result = workspace.view, workspace.conformance
    top_k, tree = view.top_k or len(workspace.logs.whole.variants.activities), result.tree
    return Point(view.percentile, top_k, tree, tree.size, tree.cfc, result.accuracy, len(result.false_statements))
