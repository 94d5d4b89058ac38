"""The Log page's Plotly figures."""

from collections.abc import Mapping
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from pim.base.wording import share, short
from pim.drawing.labels import shortened
from pim.log.summary import Histogram, Timeline
from pim.log.variants import Variants

BLUE, PALE, TEAL, GREY, INK = "#3f7ad1", "#aebfd9", "#1b998b", "#5d6b82", "#1b2638"
BAR_HEIGHT = 26
MOST_POINTS = 400
MARGIN = {"l": 0, "r": 4, "t": 4, "b": 0}
DIGIT_WIDTH = 7  # pixels; the longest bar's count stands in the margin
LONGEST_NAME = 40
_DATES = {
    "minute": "%-d %b %Y, %H:%M",
    "hour": "%-d %b %Y, %H:%M",
    "day": "%a %-d %b %Y",
    "week": "Week of %-d %b %Y",
    "month": "%B %Y",
    "quarter": "Q%q %Y",
    "year": "%Y",
}


def cases_over_time(timeline: Timeline) -> dict[str, Any]:
    """Draw two panels, as far more cases may be active than start."""
    starts = [time.isoformat() for time in timeline.table.index]
    common = {"x": starts, "hovertemplate": "%{y:,}"}
    started = {"type": "bar", "name": "Started", "y": timeline.table["started"].tolist(), "marker": {"color": BLUE}}
    active = {
        "type": "scatter",
        "name": "Active",
        "y": timeline.table["active"].tolist(),
        "yaxis": "y2",
        "mode": "lines" if len(starts) > 1 else "markers",
        "line": {"color": TEAL, "width": 2},
        "fill": "tozeroy",
        "fillcolor": "rgba(27, 153, 139, 0.12)",
    }
    return _figure(
        [common | started, common | active],
        xaxis={"hoverformat": _DATES[timeline.period], **({} if len(starts) > 1 else {"tickvals": starts})},
        yaxis=_counts(timeline.table["started"].max()) | {"domain": [0, 0.58], "title": "Started"},
        yaxis2=_counts(timeline.table["active"].max()) | {"domain": [0.68, 1], "title": "Active", "nticks": 3},
        hovermode="x unified",
        hoversubplots="axis",
    )


def case_durations(histogram: Histogram, clock: str) -> dict[str, Any]:
    unit, step, cases, longer = histogram
    edges = np.arange(len(cases) + 1) * step
    labels = [f"{low:,.6g} to {low + step:,.6g} {unit}" for low in edges[:-1]] + [f"{edges[-1]:,.6g} {unit} or more"]
    count = len(cases) + bool(longer)
    bars = {
        "type": "bar",
        "x": (edges + step / 2).tolist()[:count],
        "y": [*cases.tolist(), longer][:count],
        "width": step * 0.88,
        "customdata": labels[:count],
        "marker": {"color": [*[BLUE] * len(cases), PALE][:count]},
        "hovertemplate": "%{customdata}<br><b>%{y:,} cases</b><extra></extra>",
    }
    tail = {"x": edges[-1] + step, "y": longer, "text": "longer", "showarrow": False, "xanchor": "right", "yshift": 10}
    return _figure(
        [bars],
        xaxis={"title": f"{unit.capitalize()}, in {clock}", "range": [0, max(count, 12) * step]},
        yaxis=_counts(max(cases.max(), longer)) | {"title": "Cases"},
        annotations=[tail] if longer else [],
        hovermode="x",
    )


def coverage(variants: Variants) -> dict[str, Any]:
    """Draw the share of cases in the n most frequent variants."""
    tops = np.unique(np.geomspace(1, len(variants), MOST_POINTS).round().astype(int))
    covered = (variants.counts.cumsum()[tops - 1] / variants.case_count).tolist()
    line = {
        "type": "scatter",
        "x": tops.tolist(),
        "y": covered,
        "text": [share(part) for part in covered],
        "mode": "lines" if len(tops) > 12 else "lines+markers",
        "line": {"color": BLUE, "width": 2},
        "fill": "tozeroy",
        "fillcolor": "rgba(63, 122, 209, 0.12)",
        "hovertemplate": "Top %{x:,}: <b>%{text} of cases</b><extra></extra>",
    }
    factors = (1, 2, 5) if len(variants) < 200 else (1,)
    ticks = [factor * 10**power for power in range(9) for factor in factors]
    return _figure(
        [line],
        xaxis={"title": "Most frequent variants", "type": "log", "tickvals": ticks, "tickformat": ",d"},
        yaxis={"range": [0, 1.04], "tickformat": ".0%", "dtick": 0.25},
        hovermode="x",
    )


def activity_frequencies(counts: pd.Series, unit: str, colours: Mapping[str, str]) -> dict[str, Any]:
    """Draw a bar for each activity, top down. Plotly reads tags and entities in text, so names are escaped."""
    rows = list(range(len(counts)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": counts.tolist(),
        "y": rows,
        "customdata": [escape(short(name, 90), quote=False) for name in counts.index],
        "marker": {"color": [colours[name] for name in counts.index]},
        "texttemplate": "%{x:,}",
        "textposition": "outside",
        "textfont": {"color": GREY, "size": 12},
        "constraintext": "none",
        "cliponaxis": False,
        "hovertemplate": f"%{{customdata}}<br><b>%{{x:,}} {unit}</b><extra></extra>",
    }
    labels = shortened(colours, lambda label: len(label) <= LONGEST_NAME)
    names = [escape(labels[name], quote=False) for name in counts.index]
    return _figure(
        [bars],
        xaxis={"visible": False, "range": [0, int(counts.max())]},
        margin=MARGIN | {"r": DIGIT_WIDTH * (len(f"{counts.max():,}") + 1)},
        yaxis={
            "tickvals": rows,
            "ticktext": names,
            "range": [len(rows) - 0.5, -0.5],
            "showgrid": False,
            "zeroline": False,
            "tickfont": {"color": INK, "size": 13},
        },
        hovermode="y",
        bargap=0.28,
    )


def _counts(largest: int) -> dict[str, Any]:
    """Return an axis that shows no fractions of a case."""
    return {"rangemode": "tozero", **({"dtick": 1} if largest < 5 else {})}


def _figure(traces: list[dict[str, Any]], **layout: Any) -> dict[str, Any]:
    for name in layout:
        if "axis" in name:
            axis = layout[name] = layout[name] | {"fixedrange": True}
            if "title" in axis:
                axis["title"] = {"text": axis["title"], "font": {"size": 12, "color": GREY}, "standoff": 8}
    return {
        "data": traces,
        "layout": {"margin": MARGIN, "showlegend": False, "dragmode": False, "bargap": 0.12} | layout,
    }
