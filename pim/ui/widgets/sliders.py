"""The percentile and top-k sliders, which report while they are dragged. Use them inside a fragment."""

from pathlib import Path

import streamlit as st

from pim.session.workspace import Workspace
from pim.ui.widgets.components import component

# The stops get finer towards 100, where a model changes most.
_TENTHS = (*range(0, 500, 50), *range(500, 800, 20), *range(800, 950, 10), *range(950, 980, 5), *range(980, 1001))
PERCENTILES = [tenths / 10 for tenths in _TENTHS]

_sliders = component(Path(__file__).with_suffix(".js"))


def show(workspace: Workspace, ask_again_in: int | None = None) -> None:
    """Call this after drawing what the sliders control: it tells the browser that the next move can be sent.

    `ask_again_in` runs the fragment again after so many milliseconds.
    """
    view, activities = workspace.view, len(workspace.logs.whole.variants.activities)

    def receive() -> None:
        request = st.session_state.sliders["request"]
        if position := request.get("position"):
            workspace.set_sliders(*position)
        if request.get("clashed"):  # with a click that needs the whole page to run
            st.rerun()

    request = st.session_state.get("sliders", {}).get("request") or {}
    data = {
        "percentiles": PERCENTILES,
        "percentile": view.percentile,
        "top_k": min(view.top_k or activities, activities),
        "activities": activities,
        "subject": f"{workspace.logs.full.variants.fingerprint} {activities}",  # A new one drops a move under way.
        "answers": request.get("id"),
        "ask_again_in": ask_again_in,
    }
    _sliders(key="sliders", data=data, on_request_change=receive)
