"""The models of a sweep as a Plotly figure."""

import math
from collections.abc import Sequence
from typing import Any

from pim.base.wording import score, share
from pim.evaluation.front import pareto_front
from pim.evaluation.sweep import Point

QUALITIES = {"f_score": "F-score", "fitness": "Fitness", "precision": "Precision"}
COMPLEXITIES = {"size": "Size", "cfc": "CFC"}
AXES = QUALITIES | {"size": "Size (nodes)", "cfc": "Control-flow complexity"}
BLUE, PALE, INK, GREEN = "#1f5fbf", "#aebfd9", "#1b2638", "#1b998b"
HEIGHT = 390
MARKER_SHARE = 0.015  # a marker's radius, of the plot's height
TOOLTIP = (
    "<b>Percentile %{customdata[0]}, top %{customdata[1]}</b><br>%{customdata[2]} nodes, CFC %{customdata[3]}<br>"
    "F-score %{customdata[4]}<br>Fitness %{customdata[5]}, precision %{customdata[6]}<br>"
    "%{customdata[7]} of events covered<extra></extra>"
)


def figure(points: Sequence[Point], current: Point, suggested: Point | None, quality: str, complexity: str) -> Any:
    """Each point's `customdata` starts with its percentile and top k."""
    import plotly.graph_objects as go

    def trace(name: str, shown: Sequence[Point], mode: str = "markers", **style: Any) -> Any:
        return go.Scatter(
            name=name,
            x=[point.measure(complexity) for point in shown],
            y=[point.measure(quality) for point in shown],
            customdata=[_facts(point) for point in shown],
            mode=mode,
            cliponaxis=False,
            unselected={"marker": {"opacity": 1}},
            **{"hovertemplate": TOOLTIP} | style,
        )

    front = pareto_front(points, quality, complexity)
    line = {"color": BLUE, "width": 2, "shape": "hv"}
    ring = {"symbol": "circle-open", "size": 22, "color": INK, "line_width": 2.5}
    traces = [
        trace("Other models", _in_sight(points, front, quality, complexity), marker={"color": PALE, "size": 8}),
        trace("Pareto front", front, "lines+markers", marker={"color": BLUE, "size": 10}, line=line),
        trace("Suggested", [suggested] if suggested else [], marker={"symbol": "star", "size": 17, "color": GREEN}),
        trace("Current position", [current], marker=ring, hovertemplate=None, hoverinfo="skip"),
    ]
    axis = {"fixedrange": True, "showgrid": True, "zeroline": False}
    whole_numbers = {"dtick": 1} if max(point.measure(complexity) for point in (*points, current)) < 10 else {}
    layout = {
        "xaxis": axis | whole_numbers | {"title": AXES[complexity], "rangemode": "tozero"},
        "yaxis": axis | {"title": AXES[quality], "tickformat": ".2f"},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "itemclick": False},
        "margin": {"l": 0, "r": 12, "t": 30, "b": 0},
        "hovermode": "closest",
        "dragmode": False,
        "height": HEIGHT,
    }
    return go.Figure(traces, layout)


def _in_sight(points: Sequence[Point], front: Sequence[Point], quality: str, complexity: str) -> list[Point]:
    """The models off the front, but for those under one of its markers: they would take its clicks."""
    values = [point.measure(quality) for point in points]
    radius = MARKER_SHARE * (max(values, default=0) - min(values, default=0))
    covered = {point.measure(complexity): point.measure(quality) - radius for point in front}
    return [point for point in points if point.measure(quality) < covered.get(point.measure(complexity), math.inf)]


def _facts(point: Point) -> list[float | str]:
    scores = [score(point.measure(name)) for name in QUALITIES]
    return [point.percentile, point.top_k, point.size, point.cfc, *scores, share(point.accuracy.event_coverage)]
