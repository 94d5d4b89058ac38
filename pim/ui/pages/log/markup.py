"""Small pieces of HTML for the Log page. Every function takes plain text and escapes it."""

from html import escape

import streamlit as st


def heading(title: str, remark: str = "") -> None:
    st.html(f'<div class="log-heading"><h4>{escape(title)}</h4><span>{escape(remark)}</span></div>')


def switched_off(view: str, reason: str) -> None:
    st.html(f'<div class="log-off"><b>No {escape(view)}</b>{escape(reason)}</div>')


def swatch(colour: str, text: str = "") -> str:
    return f'<i class="log-swatch" style="background:{escape(colour)}">{escape(text)}</i>'
