"""The Cases tab: find any case, and see its events."""

import numpy as np
import pandas as pd
import streamlit as st

from pim.explanation.wording import span
from pim.log.listings import CASE_ORDERS, TIMED_ORDERS, find_cases
from pim.log.summary import why_no_cases, why_no_times
from pim.log.wording import counted
from pim.ui.log import case_view
from pim.ui.log.markup import heading, switched_off
from pim.ui.log.shown import Shown

LISTED = 1000
HEIGHT = 584


def show(shown: Shown) -> None:
    if reason := why_no_cases(shown.log):
        switched_off("list of cases", reason)
        return
    assert shown.log.cases
    with st.container(horizontal=True, vertical_alignment="center"):
        text = st.text_input(
            "Case id",
            placeholder="Find a case by its id",
            icon=":material/search:",
            width=300,
            label_visibility="collapsed",
        )
        orders = CASE_ORDERS + TIMED_ORDERS * (not why_no_times(shown.log))
        order = st.selectbox("Order of cases", orders, width=180, label_visibility="collapsed")
        found = find_cases(shown, text, order)
        st.caption(f"The first {LISTED:,} of " * (len(found) > LISTED) + counted(len(found), "case"), width="content")
    if not len(found):
        switched_off("such case", "No case id holds this text, among the cases that the filters keep.")
        return
    left, right = st.columns([7, 3])
    choice = left.dataframe(
        _table(shown, found[:LISTED]),
        height=HEIGHT,
        hide_index=True,
        placeholder="",
        on_select="rerun",
        selection_mode="single-row-required",
        key=f"cases_{shown.key}_{order}_{text}",
    ).selection
    case = int(found[choice.rows[0] if choice.rows else 0])
    with right.container(border=True, height=HEIGHT, key="card_case", gap="xsmall"):
        heading(f"Case {shown.log.cases.ids[case]}")
        case_view.show(shown, case)


def _table(shown: Shown, rows: np.ndarray) -> pd.DataFrame:
    cases = shown.log.cases
    assert cases
    columns = {"Case": cases.ids[rows], "Variant": cases.variant[rows] + 1, "Events": np.diff(cases.offsets)[rows]}
    if not why_no_times(shown.log):
        columns["Start (UTC)"] = shown.spans[0][rows]
        columns["Duration"] = ["" if np.isnan(days) else span(days * 86400) for days in shown.days[rows]]
    for name, column in cases.case_attributes.iloc[rows].items():
        columns[f"{name} (attribute)" if name in columns else name] = column.to_numpy(object)
    return pd.DataFrame(columns)
