"""The state of the visitor whose page is running."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal, ParamSpec

import streamlit as st

from pim.session.choices import Choices
from pim.session.workspace import Workspace

Fields = ParamSpec("Fields")


def current() -> Workspace:
    """Return this visitor's workspace, for callbacks and fragments."""
    if "workspace" not in st.session_state:
        st.session_state.workspace = Workspace()
    return st.session_state.workspace


def choices() -> Choices:
    return current().choices


def select(part: str | None) -> None:
    """Open the panel on a node, flow or path, or close it."""
    choose(selected=part, case=None)


def _with_fields_of(_class: Callable[Fields, Choices]) -> Callable[[Callable[..., None]], Callable[Fields, None]]:
    """Have mypy check a function's keywords against the fields of a class."""
    return lambda function: function


@_with_fields_of(Choices)
def choose(**fields: Any) -> None:
    """Set some of the visitor's choices."""
    vars(choices()).update(fields)


def bound_to_view(field: Literal["overlay", "paths", "approximate", "title", "shares"]) -> dict[str, Any]:
    """Return the arguments that make a widget show and change one field of the view."""
    workspace = current()
    st.session_state[field] = getattr(workspace.view, field)
    return {
        "key": field,
        "on_change": lambda: workspace.show(replace(workspace.view, **{field: st.session_state[field]})),
    }
