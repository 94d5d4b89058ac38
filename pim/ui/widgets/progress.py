"""The progress bar of a background job, with its Cancel button. Its text is Markdown."""

from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.conformance.result import Conformance
from pim.model.diagram import Model
from pim.session.jobs import UNNOTICED, Job
from pim.session.workspace import Workspace

TICK, WATCHING_TICK = 0.2, 0.5  # seconds


def follow(job: Job[Any], text: str, *, key: str) -> bool:
    """Hold the page back until the job ends. Returns False if it was cancelled.

    Any click on the page interrupts the wait, not the job. Call it outside fragments, which cannot be interrupted.
    """
    slot = st.empty()
    if not job.cancelled and not job.wait(UNNOTICED):
        with slot:
            bar = _bar(job, text, key)
        while not job.wait(TICK):
            bar.progress(job.fraction, text)
        slot.empty()
    return not job.cancelled


def watch(job: Job[Any], text: Callable[[], str], is_stale: Callable[[], bool] = lambda: False) -> None:
    """Leave the page usable, and run it again when the job ends, is cancelled or `is_stale()`."""
    drawn = False

    @st.fragment(run_every=WATCHING_TICK)
    def bar() -> None:
        nonlocal drawn
        if drawn and (job.done or job.cancelled or is_stale()):  # the page's own run has to reach its end
            st.rerun()
        drawn = True
        _bar(job, text(), "watched")

    bar()


def _bar(job: Job[Any], text: str, key: str) -> DeltaGenerator:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        bar = st.progress(job.fraction, text)
        st.button("Cancel", key=f"cancel_{key}", on_click=job.cancel)
    return bar


def wait_for_refinement(workspace: Workspace) -> None:
    """For a page that shows the Explore page's model. Cancelling switches refinement off."""
    is_due = workspace.refines and not workspace.refined
    if is_due and not follow(workspace.refining(), "Refining the model", key="refining"):
        workspace.set_refine(False)
    if workspace.steering.has_edits and workspace.refined:
        placing = workspace.placing_locks(workspace.mined)
        if not follow(placing, "Refining the model around the locked blocks", key="placing_locks"):
            workspace.jobs.forget(placing)
            workspace.set_refine(False)


def wait_for_alignment(workspace: Workspace, model: Model) -> Conformance:
    """For a page that has nothing to show without it. Cancelling ends the page with an offer to start again."""
    job = workspace.aligning(model)
    if not follow(job, "Aligning the log with the model", key="aligning"):
        st.info("Aligning the log was cancelled.")
        st.button("Start again", on_click=workspace.jobs.drop, args=["aligning"])
        st.stop()
    return job.result()
