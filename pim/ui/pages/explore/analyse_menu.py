"""The Analyse menu of the Explore page: what is shown on the model, and how."""

import streamlit as st

from pim.log.event_log import EventLog
from pim.log.summary import why_no_times
from pim.session.choices import Layer, NamedModel
from pim.session.view import MOST_PATHS
from pim.ui.widgets.visitor import bound_to_view, choices, choose, current

MENU = "analyse"
PATH_COUNTS = (1, 2, 3, 5, 10, 15, 20, 30, 50, 100, MOST_PATHS)


def show(log: EventLog) -> None:
    chosen, obstacle = choices(), why_no_times(log)
    layers = [layer for layer in Layer if not (layer.statistic and obstacle)]
    if not current().view.refines:
        layers.remove(Layer.REFINEMENT)
    chosen.layer = chosen.layer if chosen.layer in layers else Layer.COUNTS
    popover = st.popover("Analyse", icon=":material/troubleshoot:", key=MENU, on_change="rerun")
    if popover.open:
        with popover:
            _entries(layers, obstacle)


def _entries(layers: list[Layer], obstacle: str | None) -> None:
    st.radio("Show on the model", layers, layers.index(choices().layer), key="layer", on_change=_switch_layer)
    if obstacle:
        st.caption(f"There is no time view. {obstacle}")
    st.button("Pin this model to compare", icon=":material/keep:", width="stretch", on_click=_pin)
    counts = sorted({*PATH_COUNTS, current().view.paths})
    st.select_slider("Yellow paths to draw, in whole detours", counts, **bound_to_view("paths"))
    st.text_input("Title, for a slide", max_chars=120, **bound_to_view("title"))
    st.toggle("Shares of the cases in place of counts", **bound_to_view("shares"))


def _switch_layer() -> None:
    choose(layer=Layer(st.session_state.layer), selected=None)
    st.session_state[MENU] = False


def _pin() -> None:
    choose(pin=NamedModel(current().tree, current().view.model_name), layer=Layer.COUNTS, selected=None)
    st.session_state[MENU] = False
