"""The Analyse menu of the Explore page."""

import streamlit as st

from pim.log.event_log import EventLog
from pim.log.summary import why_no_times
from pim.session.choices import Layer, NamedModel
from pim.ui.widgets.visitor import choices, choose, current

MENU = "analyse"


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
    st.button("Step through the mining", icon=":material/school:", width="stretch", on_click=_open_step_through)
    st.caption("Click any task, gateway or line to see what is behind it.")


def _switch_layer() -> None:
    choose(layer=Layer(st.session_state.layer), selected=None)
    st.session_state[MENU] = False


def _pin() -> None:
    choose(pin=NamedModel(current().tree, current().view.model_name), layer=Layer.COUNTS, selected=None)
    st.session_state[MENU] = False


def _open_step_through() -> None:
    choose(stepping=True)
    st.session_state[MENU] = False
