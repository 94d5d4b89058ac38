"""The sweep of the visitor's log, run in the background."""

import time
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import partial

from pim.evaluation.sweep import Point, Sweep
from pim.log.variants import Variants
from pim.refinement.family import Family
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


def sweep_of(workspace: Workspace, family: Family | None = None) -> SweepState:
    """Start the sweep of this family, or of PIM as published, unless it is under way. A finished one is shared."""
    variants, job = workspace.log.variants, workspace.jobs.get("sweep")
    key = _key(variants, family)
    if job and isinstance(job.key, Sweep) and _key(job.key.variants, job.key.family) == key:
        sweep = job.key
    else:
        sweep = Sweep(variants, family=family)
        job = workspace.jobs.run("sweep", sweep, partial(STORE.get, ("sweep", *key), sweep.run))
        job.wait(UNNOTICED)
    if job.cancelled:
        return SweepState(sweep, job, sweep.points, running=False, complete=False)
    done = job.done
    return SweepState(sweep, job, job.result() if done else sweep.points, running=not done, complete=done)


def current_point(workspace: Workspace, family: Family | None = None) -> Point:
    """Return the model at the sliders, without edits by hand. The sweep may not have tried that position."""
    variants = workspace.log.variants
    tree = family.at(workspace.percentile, workspace.top_k) if family else workspace.discovery.tree
    setting = workspace.percentile, workspace.top_k or len(variants.activities)
    return STORE.get(("point", variants.fingerprint, setting, tree), lambda _: Point.of(variants, *setting, tree))


def _key(variants: Variants, family: Family | None) -> tuple[Hashable, ...]:
    return variants.fingerprint, family and (family.chain, family.always_shown)
