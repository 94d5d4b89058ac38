"""Kernels are compiled, or loaded from disk, while the server starts and the first log is read."""

import threading
from functools import cache

import streamlit as st

from pim.compiling import Stage, is_being_compiled, warm_up
from pim.session.jobs import Job

TICK = 0.05  # seconds

_ready = {stage: threading.Event() for stage in Stage}


@cache
def start() -> Job[None]:
    return Job(lambda _: warm_up(until=Stage.REFINEMENT, on_ready=lambda stage: _ready[stage].set()))


def wait(stage: Stage) -> None:
    """Hold the page back until the kernels of this stage are ready, with a message if that takes compiling."""
    slot, is_shown = st.empty(), False
    while not _ready[stage].wait(TICK) and not start().done:
        if is_being_compiled(stage) and not is_shown:
            slot.info("Compiling the miner for this machine. This happens once after installing.", icon="spinner")
            is_shown = True
    slot.empty()
