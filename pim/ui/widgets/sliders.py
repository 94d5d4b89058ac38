"""The percentile and top-k sliders, which report while they are dragged. Use them inside a fragment."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from pim.session.slider_stops import PERCENTILES
from pim.session.working_ahead import Neighbours
from pim.ui.widgets import pictures_ahead
from pim.ui.widgets.components import component

_sliders = component(Path(__file__).with_suffix(".js"))


def show(
    percentile: float,
    top_k: int | None,
    activities: int,
    on_move: Callable[[float, int], None],
    *,
    subject: str = "",
    ask_again_in: int | None = None,
    neighbours: Neighbours | None = None,
) -> None:
    """Call this after drawing what the sliders control: it tells the browser that the next move can be sent.

    A move under way is dropped when `subject` changes. `ask_again_in` reruns the fragment after so many milliseconds.
    The viewer of the same `subject` shows a picture of the `neighbours` as soon as the sliders are at its position.
    """

    def receive() -> None:
        request = st.session_state.sliders["request"]
        if position := request.get("position"):
            on_move(*position)
        if request.get("clashed"):  # with a click that needs the whole page to run
            st.rerun()

    request = st.session_state.get("sliders", {}).get("request") or {}
    data = {
        "percentiles": PERCENTILES,
        "percentile": percentile,
        "top_k": min(top_k or activities, activities),
        "activities": activities,
        "subject": f"{subject} {activities}",
        "pictured": subject,
        "answers": request.get("id"),
        "ask_again_in": ask_again_in,
        "ahead": pictures_ahead.offer(neighbours),
    }
    _sliders(key="sliders", data=data, on_request_change=receive)
