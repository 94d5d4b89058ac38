"""The best activities to hide or to split: all of them in the Suggest menu, and one in a line under a poor model."""

from functools import partial

import streamlit as st

from pim.conformance.result import Conformance
from pim.session import proposals, suggestions
from pim.session.workspace import Workspace
from pim.ui.widgets import markup
from pim.ui.widgets.editing import offers
from pim.ui.widgets.editing.clicks import while_current
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.progress import watch


def cards(workspace: Workspace) -> None:
    st.html(markup.STYLE)
    markup.show(markup.heading("Hide or split activities"))
    found = offers.awaited(proposals.best_reshapings(workspace), "Trying changes to the log")
    for number, proposal in enumerate(found or ()):
        offers.card(f"offer_reshaping_{number}", proposal, view=proposals.searched_view(workspace.view))
    if found == []:
        markup.show(markup.text("Nothing was found that clearly improves this model.", "note"))


def line(workspace: Workspace, result: Conformance | None) -> None:
    """Offer the best reshaping if few cases fit. `result` is of all cases, and None until the picture is complete."""
    slot, log = st.empty(), workspace.logs.whole
    if st.session_state.get("declined_for") == log.name or not (job := suggestions.unasked_search(workspace, result)):
        return
    if not job.done:
        with slot:
            watch(job)
    elif edit := suggestions.worth_offering(job.result()):
        accept = while_current(partial(offers.apply, edit, proposals.searched_view(workspace.view)))
        with slot.container(key="offer_line", horizontal=True, vertical_alignment="center", gap="small"):
            st.markdown(f":material/auto_awesome: {literal(edit.sentence)}.", width="content")
            st.button("Apply", "apply_line", on_click=accept, type="primary", size="small")
            st.button(
                "No, thanks",
                type="tertiary",
                size="small",
                on_click=st.session_state.update,
                args=[{"declined_for": log.name}],
            )
