"""A progress bar that leaves the page usable while its job delivers results."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pim.ui.jobs import Job

TICK = 0.5  # seconds


def watch(job: Job[Any], text: Callable[[], str], is_stale: Callable[[], bool], on_stop: Callable[[], None]) -> None:
    """Run the page again when the job ends or `is_stale()`. `text()` is Markdown."""
    drawn = False

    @st.fragment(run_every=TICK)
    def bar() -> None:
        nonlocal drawn
        if drawn and (job.done or is_stale()):  # never on the page's own run, which has to reach its end
            st.rerun()
        drawn = True
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(job.fraction, text())
            if st.button("Cancel", key="cancel_watched"):
                on_stop()
                st.rerun()

    bar()
