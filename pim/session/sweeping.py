"""The sweep of the visitor's log, run in the background."""

import time
from dataclasses import dataclass, field
from functools import partial

from pim.evaluation.measures import tree_accuracy
from pim.evaluation.sweep import Point, Sweep
from pim.session.jobs import UNNOTICED, Job
from pim.session.store import STORE
from pim.session.workspace import Workspace

REDRAW = 1.4  # seconds between two drawings of the page, which take time from the sweep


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
    """Start the sweep unless it has been started for this log. A finished one is shared with other visitors."""
    variants, job = workspace.log.variants, workspace.jobs.get("sweep")
    if job and isinstance(job.key, Sweep) and job.key.variants.fingerprint == variants.fingerprint:
        sweep = job.key
    else:
        sweep = Sweep(variants)
        job = workspace.jobs.run("sweep", sweep, partial(STORE.get, ("sweep", variants.fingerprint), sweep.run))
        job.wait(UNNOTICED)
    if job.cancelled:
        return SweepState(sweep, job, sweep.points, running=False, complete=False)
    done = job.done
    return SweepState(sweep, job, job.result() if done else sweep.points, running=not done, complete=done)


def current_point(workspace: Workspace) -> Point:
    """The plain model at the sliders, which the sweep may not have tried."""
    variants, tree = workspace.log.variants, workspace.discovery.tree
    setting = workspace.percentile, workspace.top_k or len(variants.activities)
    return STORE.get(
        ("point", variants.fingerprint, setting),
        lambda _: Point(*setting, tree, tree.size, tree.cfc, tree_accuracy(variants, tree)),
    )
