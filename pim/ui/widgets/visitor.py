"""The state of the visitor whose page is running."""

import streamlit as st

from pim.session.choices import Choices
from pim.session.workspace import Workspace


def current() -> Workspace:
    """This visitor's workspace, for callbacks and fragments."""
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace()
    return st.session_state.workspace


def choices() -> Choices:
    return current().choices


def select(part: str | None) -> None:
    """Open the panel on a node, flow or path, or close it."""
    choose(selected=part, case=None)


def choose(**fields: object) -> None:
    vars(choices()).update(fields)
