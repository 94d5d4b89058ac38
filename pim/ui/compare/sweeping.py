"""The sweep of the visitor's log, run in the background."""

import time
from dataclasses import dataclass, field

import streamlit as st

from pim.tuning.sweep import Point, Sweep
from pim.ui.cache import Cache
from pim.ui.jobs import Job
from pim.ui.workspace import Workspace

UNNOTICED = 0.3  # seconds
REDRAW = 1.4  # seconds; Streamlit builds a changed chart anew, which blinks and can lose a click

_finished: Cache[tuple[Point, ...]] = Cache(16)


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
        job = workspace.jobs.run(
            "sweep", sweep, lambda tick: _finished.get(variants.fingerprint, lambda: sweep.run(tick))
        )
        job.wait(UNNOTICED)
    if job.cancelled:
        return SweepState(sweep, job, sweep.points, running=False, complete=False)
    done = job.done
    return SweepState(sweep, job, job.result() if done else sweep.points, running=not done, complete=done)


def restart_button(workspace: Workspace) -> None:
    st.button("Sweep again", icon=":material/refresh:", on_click=workspace.jobs.drop, args=["sweep"])
