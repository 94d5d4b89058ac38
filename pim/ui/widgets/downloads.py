"""The download menu: the model on screen, in every export format."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from pim.export.formats import FORMATS
from pim.export.subject import Subject
from pim.ui.widgets.markdown import literal

if TYPE_CHECKING:
    from streamlit.elements.lib.mutable_popover_container import PopoverContainer


def menu() -> "PopoverContainer":
    """Draw the button. Call `fill` while the menu is open."""
    return st.popover("Download", icon=":material/download:", key="downloads", on_change="rerun")


def fill(
    popover: "PopoverContainer",
    subject: Subject | None,
    stem: str,
    replay: Callable[[], bytes] | None = None,
) -> None:
    with popover, st.container(key="formats", width=240, gap=None):
        if subject is None:
            st.caption("Downloads are ready once the model is.")
            return
        formats = [format for format in FORMATS.values() if format.suits(subject)]
        for format in formats:
            st.download_button(
                format.title,
                partial(format.render, subject),
                stem + format.extension,
                format.media_type,
                on_click="ignore",
                type="tertiary",
            )
        if replay:
            name = f"{stem}-replay.html"
            st.download_button("Replay (HTML)", replay, name, "text/html", on_click="ignore", type="tertiary")
        for warning in dict.fromkeys(text for format in formats for text in format.warnings(subject)):
            st.warning(literal(warning))
