"""The Overview tab: cases over time, durations, variant coverage and activities."""

from typing import Any

import numpy as np
import streamlit as st

from pim.base.wording import counted
from pim.log.summary import why_no_times
from pim.session.log_summary import LogSummary
from pim.ui.pages.log import charts
from pim.ui.pages.log.markup import heading, switched_off

CARD_HEIGHT, CHART_HEIGHT, GAP = 312, 240, 15
FIRST_ACTIVITIES = 20
MOST_ACTIVITIES = 500
COUNTED = {"Events": "events", "Cases": "cases", "Starts": "starts", "Ends": "ends"}


def show(summary: LogSummary) -> None:
    left, right = st.columns([7, 4])
    with left:
        with st.container(border=True, height=CARD_HEIGHT, key="card_time", gap="xsmall"):
            _over_time(summary)
        durations, coverage = st.columns([4, 3])
        with durations.container(border=True, height=CARD_HEIGHT, key="card_durations", gap="xsmall"):
            _durations(summary)
        with coverage.container(border=True, height=CARD_HEIGHT, key="card_coverage", gap="xsmall"):
            _coverage(summary)
    with right.container(border=True, height=2 * CARD_HEIGHT + GAP, key="card_activities", gap="xsmall"):
        _activities(summary)


def _over_time(summary: LogSummary) -> None:
    if reason := why_no_times(summary.log):
        switched_off("cases over time", reason)
        return
    heading("Cases over time", f"per {summary.timeline.period}")
    _plot(charts.cases_over_time(summary.timeline), "over_time")


def _durations(summary: LogSummary) -> None:
    if reason := why_no_times(summary.log):
        switched_off("case durations", reason)
        return
    mean, longest = (summary.words(measure(summary.days)) for measure in (np.nanmean, np.nanmax))
    heading("Case durations", f"mean {mean}, longest {longest}")
    _plot(charts.case_durations(summary.durations, summary.log.clock.name), "durations")


def _coverage(summary: LogSummary) -> None:
    variants = summary.log.variants
    needed = int(np.searchsorted(variants.counts.cumsum() * 5, variants.case_count * 4)) + 1
    heading("Coverage", f"80% of cases in {counted(needed, 'variant')}")
    _plot(charts.coverage(variants), "coverage")


def _activities(summary: LogSummary) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        heading("Activities")
        choice = st.segmented_control(
            "Count", COUNTED, default="Events", required=True, key="activity_count", label_visibility="collapsed"
        )
    column = COUNTED[choice]
    counts = summary.activities[column].loc[lambda counts: counts > 0].sort_values(ascending=False, kind="stable")
    chart = st.container()
    label = f"Show all {len(counts):,}" if len(counts) <= MOST_ACTIVITIES else f"Show the top {MOST_ACTIVITIES}"
    everything = len(counts) > FIRST_ACTIVITIES and st.toggle(label, key="all_activities")
    counts = counts.iloc[: MOST_ACTIVITIES if everything else FIRST_ACTIVITIES]
    figure = charts.activity_frequencies(counts, "events" if column == "events" else "cases", summary.colours)
    with chart:
        _plot(figure, "activities", len(counts) * (charts.BAR_HEIGHT + 7 * (len(counts) <= 15)) + 4)


def _plot(figure: dict[str, Any], key: str, height: int = CHART_HEIGHT) -> None:
    st.plotly_chart(figure, height=height, key=f"chart_{key}", config={"displayModeBar": False})
