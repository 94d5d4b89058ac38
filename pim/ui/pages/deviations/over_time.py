"""Conformance by the period in which cases begin."""

from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
import streamlit as st

from pim.base.wording import score, share, short
from pim.drawing.svg import BLUE, YELLOW
from pim.explanation.trend import Trend, trend
from pim.log.summary import why_no_times
from pim.session.analysis import Analysis
from pim.ui.pages.deviations.ranking import chosen_finding

HEIGHT = 620
GREEN, PALE = "#1b998b", "#c9d3e2"


def show(analysis: Analysis) -> None:
    if obstacle := why_no_times(analysis.replay.log):
        st.info(f"There is no view over time. {obstacle}")
        return
    finding = chosen_finding(analysis)
    found = trend(analysis.replay, finding.detour.variants if finding else np.empty(0, int))
    chart = _chart(found, finding.sentence if finding else None)
    st.plotly_chart(chart, height=HEIGHT, key="trend", config={"displayModeBar": False})
    st.caption(
        f"Cases by the {found.period} in which they begin. Shares swing where there are few cases, and the last "
        "cases may be unfinished."
        + (" The yellow line is the share with the deviation chosen in the ranking." if finding else "")
    )


def _chart(found: Trend, deviation: str | None) -> Any:
    import plotly.graph_objects as go

    table = found.table
    lines: list[tuple[str, str, str, Callable[[float], str]]] = [
        ("fitness", "Mean fitness", GREEN, score),
        ("fitting", "Cases that fit", BLUE, share),
    ]
    if deviation:
        lines.append(("chosen", escape(short(deviation, 90), quote=False), YELLOW, share))
    traces = [
        go.Scatter(
            x=table.index,
            y=table[column],
            name=name,
            mode="lines+markers",
            line={"color": colour, "width": 2.5},
            text=[wording(value) for value in table[column]],
            hovertemplate="%{text}",
            cliponaxis=False,
        )
        for column, name, colour, wording in lines
    ]
    traces.append(
        go.Bar(x=table.index, y=table["cases"], name="Cases", yaxis="y2", marker_color=PALE, showlegend=False)
    )
    layout = {
        "xaxis": {"anchor": "y2", "type": "date"},
        "yaxis": {"domain": [0.24, 1], "range": [0, 1], "tickformat": ".0%", "fixedrange": True},
        "yaxis2": {"domain": [0, 0.18], "title": "Cases", "fixedrange": True, "hoverformat": ","},
        "legend": {"orientation": "h", "x": 0, "y": 1.03, "yanchor": "bottom"},
        "margin": {"l": 0, "r": 12, "t": 40, "b": 0},
        "height": HEIGHT,
        "hovermode": "x unified",
        "hoversubplots": "axis",
        "hoverlabel": {"namelength": -1},
    }
    return go.Figure(traces, layout)
