"""The charts of the Deviations page: shares by period, and the spread of a rule's times."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from pim.base.wording import share, short
from pim.drawing.svg import BLUE, YELLOW
from pim.explanation.rules import RuleCheck
from pim.explanation.trend import BINS_A_TICK, Trend, rule_histogram, rule_trend

GREEN, RED, GREY, PALE = "#1b998b", "#c62828", "#8793a6", "#c9d3e2"
OUTCOME_COLOURS = {"met": BLUE, "broken": RED, "before": YELLOW, "never": GREY, "unknown": PALE}
RULE_CHART_HEIGHT = 230


class Line(NamedTuple):
    column: str
    name: str
    colour: str
    wording: Callable[[float], str] = share


def by_period(found: Trend, lines: Sequence[Line], height: int, key: str) -> None:
    """Draw some columns of a trend as lines, with the number of cases below them."""
    table = found.table
    traces: list[dict[str, Any]] = [
        {
            "x": table.index,
            "y": table[line.column],
            "name": escape(short(line.name, 90), quote=False),
            "mode": "lines+markers",
            "line": {"color": line.colour, "width": 2.5},
            "text": [line.wording(value) for value in table[line.column]],
            "hovertemplate": "%{text}",
            "cliponaxis": False,
        }
        for line in lines
    ]
    cases = {"type": "bar", "x": table.index, "y": table["cases"], "name": "Cases", "yaxis": "y2"}
    layout = {
        "xaxis": {"anchor": "y2", "type": "date"},
        "yaxis": {"domain": [0.24, 1], "range": [0, 1], "tickformat": ".0%", "fixedrange": True},
        "yaxis2": {"domain": [0, 0.18], "title": "Cases", "fixedrange": True, "hoverformat": ",", "nticks": 3},
        "legend": {"orientation": "h", "x": 0, "y": 1.03, "yanchor": "bottom"},
        "hovermode": "x unified",
        "hoversubplots": "axis",
        "hoverlabel": {"namelength": -1},
    }
    _plot([*traces, cases | {"marker": {"color": PALE}, "showlegend": False}], layout, height, key)


def of_rule(check: RuleCheck) -> None:
    with st.container(key="rule_charts", horizontal=True):
        if not np.isnan(check.seconds).all():
            _spread(check)
        titles = {name: title for name, title in check.titles.items() if check.counts[name]}
        lines = [Line(name, title, OUTCOME_COLOURS[name]) for name, title in titles.items()]
        by_period(rule_trend(check), lines, RULE_CHART_HEIGHT, "rule_trend")


def _spread(check: RuleCheck) -> None:
    found, limit, words = rule_histogram(check), check.rule.within, check.log.clock.words
    ends = found.step * np.arange(1, len(found.cases) + 1)
    names = [*(f"Up to {words(end, precise=True)}" for end in ends[:-1]), "Longer"]
    bars = {
        "type": "bar",
        "x": ends - found.step / 2,
        "y": found.cases,
        "marker": {"color": [RED if limit is not None and end - found.step / 2 > limit else BLUE for end in ends]},
        "hovertext": names,
        "hovertemplate": "%{hovertext}: %{y:,} cases<extra></extra>",
    }
    ticks = [0, *ends[BINS_A_TICK - 1 : -2 : BINS_A_TICK]]
    labels = [*(words(tick, precise=True) for tick in ticks), "more"]
    title = f"Time between the two, in {check.log.clock.name}. Median: {words(float(np.nanmedian(check.seconds)))}"
    layout: dict[str, Any] = {
        "title": {"text": title, "font": {"size": 13, "weight": 400}},
        "xaxis": {"tickvals": [*ticks, ends[-1] - found.step / 2], "ticktext": labels, "fixedrange": True},
        "yaxis": {"title": "Cases", "fixedrange": True},
        "bargap": 0.08,
    }
    if limit is not None and limit <= ends[-1]:
        place = {"x0": limit, "x1": limit, "y0": 0, "y1": 1, "yref": "paper"}
        label = {"text": " Limit", "textangle": 0, "textposition": "end", "xanchor": "left", "yanchor": "top"}
        layout["shapes"] = [{"type": "line", **place, "line": {"dash": "dash", "width": 2}, "label": label}]
    _plot([bars], layout, RULE_CHART_HEIGHT, "rule_spread")


def _plot(traces: list[dict[str, Any]], layout: dict[str, Any], height: int, key: str) -> None:
    figure = {"data": traces, "layout": layout | {"margin": {"l": 0, "r": 12, "t": 40, "b": 0}, "height": height}}
    st.plotly_chart(figure, height=height, key=key, config={"displayModeBar": False})
