"""The Resources tab: who does what, and who hands work to whom."""

import numpy as np
import streamlit as st

from pim.base.wording import counted, quoted
from pim.log.resources import handover_cases, resource_attribute, why_no_resources, work_cases
from pim.log.tally import CASES, EVENTS, MEAN_WAIT, SERVICE, WAIT, Tally
from pim.log.writing import csv_bytes
from pim.session.log_summary import LogSummary
from pim.session.workspace import Workspace
from pim.ui.pages.log import heat_map
from pim.ui.pages.log.markup import side_card, switched_off
from pim.ui.widgets import markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.panel import case_set

WORK, HANDOVERS = "Who does what", "Handovers"
TITLES = {EVENTS: "Events", CASES: "Cases", SERVICE: "Median service", WAIT: "Median wait", MEAN_WAIT: "Mean wait"}
MOST_ROWS, MOST_COLUMNS = 100, 70


def show(workspace: Workspace, summary: LogSummary) -> None:
    if reason := why_no_resources(summary.log):
        switched_off("resources", reason)
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        kind = st.segmented_control(
            "Table", (WORK, HANDOVERS), default=WORK, required=True, label_visibility="collapsed"
        )
        tally = summary.work if kind == WORK else summary.handovers
        measure = st.selectbox("Figure", tally.measures, 0, TITLES.__getitem__, width=170, label_visibility="collapsed")
        column_key, cell_key = (f"{name}_{kind}_{summary.key}" for name in ("ranked_by", "cell"))
        ranked_by = st.selectbox(
            "Rank by",
            tally.busiest(1),
            None,
            key=column_key,
            placeholder="Who does most of…" if kind == WORK else "Who hands most to…",
            width=280,
            label_visibility="collapsed",
        )
        name = f"{workspace.view.log_stem}-{'resources' if kind == WORK else 'handovers'}.csv"
        st.download_button(
            "Table", lambda: csv_bytes(tally.table(tally.measures)), name, "text/csv", icon=":material/download:"
        )
    if tally.busiest(0).empty:
        switched_off("handovers", "No event follows one of another resource.")
        return

    def press(row: str | None, column: str) -> None:
        key, value = (column_key, column) if row is None else (cell_key, (row, column))
        st.session_state[key] = None if st.session_state.get(key) == value else value

    values, cell = tally.grid(measure, ranked_by, MOST_ROWS, MOST_COLUMNS), st.session_state.get(cell_key)
    with st.container(horizontal=True, key="beside_resources"):
        with st.container(gap="xsmall"):
            heat_map.show(values, lambda value: _words(tally, measure, value), ranked_by, cell, press)
            st.caption(_remark(tally, measure, values.shape))
        if cell:
            _cell(tally, kind, cell[0], cell[1], cell_key)


def _words(tally: Tally, measure: str, value: float) -> str:
    return f"{value:,.0f}" if measure in (EVENTS, CASES) else tally.log.clock.words(value)


def _remark(tally: Tally, measure: str, shown: tuple[int, int]) -> str:
    source = literal(quoted(str(resource_attribute(tally.log))))
    remarks = [f"Click a column to rank by it, or a cell for its cases. Who did an event is read from {source}."]
    if shown != (whole := (len(tally.busiest(0)), len(tally.busiest(1)))):
        remarks.append(f"These are {shown[0]} of {counted(whole[0], 'row')} and {shown[1]} of {whole[1]:,} columns.")
    if measure in (WAIT, MEAN_WAIT):
        until = "start" if SERVICE in tally.measures else "end, as this log has no start times"
        remarks.append(f"A wait runs from the case's previous event to this one's {until}.")
    return " ".join(remarks if measure in (EVENTS, CASES) else [*remarks, f"Times are in {tally.log.clock.name}."])


def _cell(tally: Tally, kind: str, row: str, column: str, key: str) -> None:
    values = {name: tally.measure(name)[row, column] for name in tally.measures if name not in (CASES, MEAN_WAIT)}
    figures = {TITLES[name]: _words(tally, name, value) for name, value in values.items() if not np.isnan(value)}
    with side_card(f"{column} by {row}" if kind == WORK else f"From {row} to {column}", "", key):
        markup.show(markup.figures(figures))
        case_set.show((work_cases if kind == WORK else handover_cases)(tally, row, column), key="cell")
