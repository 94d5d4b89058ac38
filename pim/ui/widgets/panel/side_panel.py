"""The panel beside the picture. It is there only while something is selected or switched on."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from pim.explanation.statements import tally
from pim.session.choices import Layer
from pim.session.inspection import Inspection
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.widgets import markup
from pim.ui.widgets.panel import case, selection, statements, whole_model
from pim.ui.widgets.visitor import choices, choose


def show(inspection: Inspection | None) -> None:
    """With no `inspection` the log is still being aligned. An open panel keeps its place, or the picture would jump."""
    chosen = choices()
    if not chosen.needs_panel:
        return
    with st.container(key="panel", width=PANEL_WIDTH, border=True):
        st.html(markup.STYLE)
        if inspection is None:
            markup.show(markup.text("Aligning the log with this model…", "note"))
            return
        if chosen.narrowing:
            with _section("narrowing", "Narrowed view", inspection.status, "Show all cases", narrowing=None):
                markup.show(markup.text(f"Cases that {' and '.join(chosen.narrowing.reasons)}.", "note"))
        if chosen.selected:
            with _section("selection", *selection.headline(inspection, chosen.selected), "Close", selected=None):
                selection.show(inspection, chosen.selected)
            return
        if chosen.case:
            with _section("case", "Replay", "The case that you clicked", "Close", case=None):
                case.show(inspection.whole_analysis, chosen.case)
        if statistic := chosen.layer.statistic:
            with _section("times", "Time view", chosen.layer, "Back to counts", layer=Layer.COUNTS):
                whole_model.times(inspection, statistic)
        if chosen.layer is Layer.WEAK:
            with _section("support", "Evidence", chosen.layer, "Back to counts", layer=Layer.COUNTS):
                whole_model.weak_blocks(inspection)
        if chosen.layer is Layer.FALSE:
            title = tally(inspection.whole.false_statements)
            with _section("statements", "Checked against all cases", title, "Close", layer=Layer.COUNTS, doubted=None):
                statements.show(inspection.whole_analysis, inspection.mined, can_narrow=True)
        if chosen.pin:
            with _section("pin", f"Pinned at {chosen.pin.name}", "Changes since the pin", "Unpin", pin=None):
                whole_model.pin(inspection, chosen.pin.tree)


@contextmanager
def _section(key: str, kind: str, title: str, closing: str, **closed: object) -> Iterator[None]:
    """A part of the panel with a button that sets the choices in `closed`."""
    with st.container(key=f"section_{key}"):
        with st.container(horizontal=True, wrap=False):
            markup.show(markup.title(kind, title))
            st.button(closing, key=f"close_{key}", type="tertiary", on_click=choose, kwargs=closed)
        yield
