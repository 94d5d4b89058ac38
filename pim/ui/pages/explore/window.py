"""The room that the visitor's window leaves for the picture, so that a model wraps to suit a laptop or a projector."""

from pathlib import Path

import streamlit as st

from pim.ui.widgets.components import component

USUAL_WINDOW = (1440, 900)
SIDES = range(480, 4000)  # on a smaller window the viewer pans, and on a larger one it zooms in
AROUND_PICTURE = (50, 190)
AROUND_PRESENTED_PICTURE = (30, 90)

_watcher = component(Path(__file__).with_suffix(".js"))


def watch(paused: bool) -> None:
    """A new size runs the page again, unless `paused`."""

    def receive() -> None:
        width, height = st.session_state.window["size"]
        st.session_state.window_size = int(width), int(height)

    _watcher(key="window", data={"size": _window(), "paused": paused}, on_size_change=receive)


def room_for_picture(presenting: bool) -> tuple[int, int]:
    width, height = (min(max(side, SIDES.start), SIDES.stop) for side in _window())
    beside, above = AROUND_PRESENTED_PICTURE if presenting else AROUND_PICTURE
    return width - beside, height - above


def _window() -> tuple[int, int]:
    return st.session_state.get("window_size", USUAL_WINDOW)
