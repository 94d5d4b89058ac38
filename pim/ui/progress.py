"""A progress bar for a background job."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from pim.ui.jobs import Job

UNNOTICED = 0.3  # seconds
TICK = 0.2


def follow(job: Job[Any], text: str, *, key: str, on_tick: Callable[[], None] | None = None) -> bool:
    """Wait for a job behind a bar with a Cancel button. Returns False if it was cancelled.

    Any click on the page interrupts the wait, not the job. Call it outside fragments, which cannot be interrupted.
    `text` is Markdown; `on_tick` can show partial results.
    """
    slot = st.empty()
    if not job.cancelled and not job.wait(UNNOTICED):
        with slot.container(horizontal=True, vertical_alignment="center"):
            bar = st.progress(job.fraction, text)
            st.button("Cancel", key=f"cancel_{key}", on_click=job.cancel)
        while not job.wait(TICK):
            bar.progress(job.fraction, text)
            if on_tick:
                on_tick()
        slot.empty()
    return not job.cancelled
