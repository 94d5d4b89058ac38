"""The panel beside the picture. It is there only while something is selected or switched on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from pim.explanation.statements import tally
from pim.session import rules
from pim.session.choices import Layer
from pim.session.inspection import Inspection
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.widgets import markup
from pim.ui.widgets.navigation import PAGES
from pim.ui.widgets.panel import case, rule, selection, statements, whole_model
from pim.ui.widgets.visitor import choices, choose, current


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
        if check := rules.check_of_arc(current(), chosen.selected):
            with _section("selection", "Rule", check.rule.describe(), "Close", lambda: choose(selected=None)):
                rule.show(check)
                if st.button("Change it on the Deviations page", icon=":material/arrow_forward:"):
                    choose(rule=check.rule, rule_ends=None)
                    st.session_state.views = "Rules"
                    st.switch_page(PAGES["Deviations"])
            return
        if chosen.selected:
            with _section(
                "selection", *selection.headline(inspection, chosen.selected), "Close", lambda: choose(selected=None)
            ):
                selection.show(inspection, chosen.selected)
            return
        if chosen.case:
            with _section("case", "Replay", "The case that you clicked", "Close", lambda: choose(case=None)):
                case.show(inspection.analysis, chosen.case)
        if statistic := chosen.layer.statistic:
            with _section("times", "Time view", chosen.layer, "Back to counts", _back_to_counts):
                whole_model.times(inspection, statistic)
        if chosen.layer is Layer.WEAK:
            with _section("support", "Evidence", chosen.layer, "Back to counts", _back_to_counts):
                whole_model.weak_blocks(inspection)
        if chosen.layer is Layer.FALSE:
            title = tally(inspection.conformance.false_statements)
            with _section("statements", statements.checked_against(), title, "Close", _back_to_counts):
                statements.show(inspection.analysis, can_edit=True)
        if chosen.layer is Layer.REFINEMENT:
            with _section("refinement", "Against PIM as published", chosen.layer, "Close", _back_to_counts):
                whole_model.refinement(inspection)
        if chosen.pin:
            with _section(
                "pin", f"Pinned at {chosen.pin.name}", "Changes since the pin", "Unpin", lambda: choose(pin=None)
            ):
                whole_model.pin(inspection, chosen.pin.tree)


def _back_to_counts() -> None:
    choose(layer=Layer.COUNTS, open_statement=None)


@contextmanager
def _section(key: str, kind: str, title: str, closing: str, close: Callable[[], None]) -> Iterator[None]:
    """Draw a part of the panel, with a button that closes it."""
    with st.container(key=f"section_{key}"):
        with st.container(horizontal=True, wrap=False):
            markup.show(markup.title(kind, title))
            st.button(closing, key=f"close_{key}", type="tertiary", on_click=close)
        yield
