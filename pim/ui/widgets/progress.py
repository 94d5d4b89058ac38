"""The progress bar of a background job, with its Cancel button. Its text is Markdown."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from pim.base.errors import InputError
from pim.base.kernel import is_compiling
from pim.model.diagram import Model
from pim.session import scene
from pim.session.jobs import UNNOTICED, Job
from pim.session.scene import Aligned
from pim.session.workspace import Workspace
from pim.ui.widgets.components import component
from pim.ui.widgets.markdown import literal

TICK, WATCHING_TICK = 0.2, 0.5  # seconds

_ticker = component(Path(__file__).with_name("ticker.js"), isolated=False)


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


def watch(job: Job[Any], text: Callable[[], str] | None = None, is_stale: Callable[[], bool] = lambda: False) -> None:
    """Leave the page usable, and run it again when the job ends, is cancelled or `is_stale()`.

    With no `text` the wait is not shown.
    """
    drawn, name = False, f"{id(job)}_{bool(text)}"

    @st.fragment
    def bar() -> None:
        nonlocal drawn
        has_clashed = tick(name, WATCHING_TICK)
        if drawn and (job.done or job.cancelled or has_clashed or is_stale()):  # The page's own run has to end.
            st.rerun()
        drawn = True
        if text:
            _bar(job, text(), name)

    bar()


def tick(key: str, seconds: float) -> bool:
    """Run the fragment around this call again at intervals. Streamlit's own `run_every` loses clicks.

    Returns whether the last tick met a click, which needs the whole page to run.
    """
    told = _ticker(key=f"ticker_{key}", data={"delay": 1000 * seconds}, on_tick_change=lambda: None)
    is_new = told.tick and st.session_state.get(f"ticked_{key}") != told.tick
    st.session_state[f"ticked_{key}"] = told.tick
    return bool(is_new and told.tick["clashed"])


def _bar(job: Job[Any], text: str, key: str) -> DeltaGenerator:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        bar = st.progress(job.fraction, text)
        st.button("Cancel", key=f"cancel_{key}", on_click=job.cancel)
    return bar


def wait_for_model(workspace: Workspace) -> None:
    """Hold back a page that shows the Explore page's model. Cancelling the search gives PIM as published."""
    before = workspace.view
    try:
        while job := scene.awaited_model(workspace, UNNOTICED):
            is_search = job is workspace.jobs.get("searching")
            if follow(job, search_text() if is_search else "Mining the model", key=f"model_{id(job)}"):
                continue
            if not is_search:
                _offer_to_start_again(workspace, job, "Mining the model")
            workspace.set_refine(False)
    except InputError as error:
        st.error(literal(error), icon=":material/error:")
        st.button("Undo", disabled=not workspace.history.past, key="undo_obstacle", on_click=workspace.undo)
        st.stop()
    if workspace.view != before:  # The address has to follow.
        st.rerun()


def search_text() -> str:
    return "Compiling the search, once after installing" if is_compiling() else "Searching for a true model"


def wait_for_alignment(workspace: Workspace, model: Model) -> Aligned:
    """Hold back a page that has nothing to show without the alignment."""
    job = scene.aligning(workspace, model)
    if not follow(job, "Aligning the log with the model", key="aligning"):
        _offer_to_start_again(workspace, job, "Aligning the log")
    return job.result()


def _offer_to_start_again(workspace: Workspace, job: Job[Any], step: str) -> None:
    st.info(f"{step} was cancelled.")
    st.button("Start again", on_click=workspace.jobs.forget, args=[job])
    st.stop()
