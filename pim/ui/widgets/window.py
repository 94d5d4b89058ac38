"""Has the browser report the size of its window."""

from pathlib import Path

import streamlit as st

from pim.session.picture_room import Size
from pim.ui.widgets.components import component
from pim.ui.widgets.visitor import choices, choose

_watcher = component(Path(__file__).with_suffix(".js"))


def watch(paused: bool) -> None:
    """A new size runs the page again, unless `paused`."""

    def receive() -> None:
        width, height = st.session_state.window["size"]
        choose(window=Size(int(width), int(height)))

    _watcher(key="window", data={"size": list(choices().window), "paused": paused}, on_size_change=receive)
