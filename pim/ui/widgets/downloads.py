"""The download menu: the model on screen, in every export format."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from pim.export.formats import FORMATS
from pim.export.subject import Subject
from pim.session.workspace import Workspace
from pim.ui.widgets.markdown import literal

if TYPE_CHECKING:
    from streamlit.elements.lib.mutable_popover_container import PopoverContainer


def menu() -> "PopoverContainer":
    """The button. Call `fill` while the menu is open."""
    return st.popover("Download", icon=":material/download:", key="downloads", on_change="rerun")


def fill(
    popover: "PopoverContainer",
    workspace: Workspace,
    subject: Subject | None,
    stem: str | None = None,
    replay: Callable[[], bytes] | None = None,
) -> None:
    with popover, st.container(key="formats", width=240, gap=None):
        if subject is None:
            st.caption("Downloads are ready once the log is aligned.")
            return
        formats = [format for format in FORMATS.values() if not format.obstacle(subject.model)]
        for format in formats:
            st.download_button(
                format.title,
                partial(format.render, subject),
                (stem or file_stem(workspace)) + format.extension,
                format.media_type,
                on_click="ignore",
                type="tertiary",
            )
        if replay:
            name = f"{file_stem(workspace)}-replay.html"
            st.download_button("Replay (HTML)", replay, name, "text/html", on_click="ignore", type="tertiary")
        for warning in dict.fromkeys(text for format in formats for text in format.warnings(subject)):
            st.warning(literal(warning))


def file_stem(workspace: Workspace) -> str:
    """Such as sepsis-f99.5-k12, so that downloads at different settings keep apart."""
    top_k = f"-k{workspace.top_k}" if workspace.top_k else ""
    refined = "-refined" if workspace.refined else ""
    edited = "-edited" if workspace.steering.has_edits else ""
    return f"{workspace.source.stem}-f{workspace.percentile:g}{top_k}{refined}{edited}"


def settings(workspace: Workspace) -> dict[str, object]:
    """What a report says about how its model was found."""
    return {
        "Percentile": f"{workspace.percentile:g}",
        "Top k": workspace.top_k or "all activities",
        "Refined": "yes" if workspace.refined else "no",
        **workspace.steering.summary,
        "Filters": "; ".join(chosen.describe() for chosen in workspace.filters) or "none",
    }
