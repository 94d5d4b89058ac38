"""The share of cases, and the ticked variants, that the model has to fit."""

import streamlit as st

from pim.base.wording import counted, share
from pim.session.workspace import Workspace
from pim.ui.widgets import markup
from pim.ui.widgets.editing.clicks import while_current

PROMISE = "This is a guarantee: it switches Refine on, and wins over top k."


def show(workspace: Workspace, key: str) -> None:
    steering, variants = workspace.view.steering, workspace.logs.whole.variants
    st.session_state[key] = steering.must_fit
    st.number_input(
        "The most frequent variants must fit, up to this share of the cases (%)",
        0.0,
        100.0,
        step=5.0,
        format="%g",
        key=key,
        on_change=lambda: workspace.steer(workspace.view.steering.require_share(st.session_state[key])),
    )
    required = steering.requirement.variants_in(variants)
    cases = int(variants.counts[required].sum())
    tally = f"{counted(len(required), 'variant')} with {counted(cases, 'case')} ({share(cases, variants.case_count)})"
    markup.show(markup.text(f"{tally} must fit. {PROMISE}" if len(required) else PROMISE, "note"))
    if ticked := len(steering.must_fit_variants):
        label, released = f"Release the {counted(ticked, 'ticked variant')}", steering.release_variants()
        st.button(label, key=f"{key}_release", on_click=while_current(lambda: workspace.steer(released)))
