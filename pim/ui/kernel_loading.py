"""Kernels are compiled, or loaded from disk, while the server starts and the first log is read."""

import threading
from functools import cache

import streamlit as st

from pim.compiling import warm_up
from pim.session.jobs import Job
from pim.ui.widgets.progress import TICK

_compiling = threading.Event()


@cache
def start() -> Job[None]:
    return Job(lambda _: warm_up(_compiling.set))


def wait() -> None:
    """Hold the page back until models can be mined, with a message if that takes compiling."""
    slot = st.empty()
    while not start().wait(TICK):
        if _compiling.is_set():
            slot.info("Compiling the miner for this machine. This happens once after installing.", icon="spinner")
    slot.empty()
