"""The Cases tab: find any case, and see its events."""

import numpy as np
import pandas as pd
import streamlit as st

from pim.base.wording import counted
from pim.log.listings import CASE_ORDERS, TIMED_ORDERS, find_cases
from pim.log.summary import why_no_cases, why_no_times
from pim.session.log_summary import LogSummary
from pim.ui.pages.log import case_view
from pim.ui.pages.log.markup import HEIGHT, HEIGHT_OVER_MODEL, heading, model_switch, switched_off
from pim.ui.widgets.panel.case import on_model
from pim.ui.widgets.visitor import choices, choose

LISTED = 1000


def turn_to_linked_case() -> None:
    """Open this tab on the case whose id was clicked on another page. Call it before the tabs are drawn."""
    if (id := choices().case_to_open) is not None:
        st.session_state.update(log_tabs="Cases", case_text=id, cases_on_model=True)
        choose(case_to_open=None)


def show(summary: LogSummary) -> None:
    if reason := why_no_cases(summary.log):
        switched_off("list of cases", reason)
        return
    assert summary.log.cases
    with st.container(horizontal=True, vertical_alignment="center"):
        text = st.text_input(
            "Case id",
            key="case_text",
            placeholder="Find a case by its id",
            icon=":material/search:",
            width=300,
            label_visibility="collapsed",
        )
        orders = CASE_ORDERS if why_no_times(summary.log) else CASE_ORDERS + TIMED_ORDERS
        order = st.selectbox("Order of cases", orders, width=180, label_visibility="collapsed")
        shows_model = model_switch("cases")
        found = find_cases(summary, text, order)
        cases = counted(len(found), "case")
        st.caption(f"The first {LISTED:,} of {cases}" if len(found) > LISTED else cases, width="content")
    if not len(found):
        switched_off("such case", "No case id holds this text, among the cases that the filters keep.")
        return
    left, right = st.columns([7, 3])
    choice = left.dataframe(
        _table(summary, found[:LISTED]),
        height=HEIGHT_OVER_MODEL if shows_model else HEIGHT,
        hide_index=True,
        placeholder="",
        on_select="rerun",
        selection_mode="single-row-required",
        key=f"cases_{summary.key}_{order}_{text}",
    ).selection
    case = int(found[choice.rows[0] if choice.rows else 0])
    with right.container(border=True, height=HEIGHT, key="card_case", gap="xsmall"):
        heading(f"Case {summary.log.cases.ids[case]}")
        case_view.show(summary, case)
    if shows_model:
        with left:
            on_model(int(summary.log.cases.variant[case]), case)


def _table(summary: LogSummary, rows: np.ndarray) -> pd.DataFrame:
    cases = summary.log.cases
    assert cases
    columns = {"Case": cases.ids[rows], "Variant": cases.variant[rows] + 1, "Events": np.diff(cases.offsets)[rows]}
    if not why_no_times(summary.log):
        columns["Start"] = summary.spans[0][rows]
        columns["Duration"] = list(map(summary.words, summary.days[rows]))
    for name, column in summary.case_attributes.items():
        columns[f"{name} (attribute)" if name in columns else name] = column.iloc[rows].to_numpy(object)
    return pd.DataFrame(columns)
