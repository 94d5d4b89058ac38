"""Small pieces of HTML for the Log page. Every function takes plain text and escapes it."""

from html import escape

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

HEIGHT = 584  # of a list or a card that fills its tab
HEIGHT_OVER_MODEL = 215


def heading(title: str, remark: str = "") -> None:
    st.html(f'<div class="log-heading"><h4>{escape(title)}</h4><span>{escape(remark)}</span></div>')


def side_card(title: str, remark: str, key: str) -> DeltaGenerator:
    """Begin the card beside a list. Closing it drops `key` from the session's state."""
    card = st.container(border=True, height=HEIGHT, width=390, key="card_case", gap="xsmall")
    with card, st.container(horizontal=True, vertical_alignment="center", wrap=False):
        heading(title, remark)
        st.button("Close", icon=":material/close:", type="tertiary", on_click=st.session_state.pop, args=[key, None])
    return card


def model_switch(tab: str) -> bool:
    return st.toggle("On the model", key=f"{tab}_on_model", help="Show the alignment, and the way through the model.")


def switched_off(view: str, reason: str) -> None:
    st.html(f'<div class="log-off"><b>No {escape(view)}</b>{escape(reason)}</div>')


def swatch(colour: str, text: str = "") -> str:
    return f'<i class="log-swatch" style="background:{escape(colour)}">{escape(text)}</i>'
