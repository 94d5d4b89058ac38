"""The models of a sweep as a scatter chart.

It is a component of our own because Streamlit rebuilds a Plotly chart whenever its data changes. That loses the
clicks made while the sweep adds points.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path

import streamlit as st

from pim.base.wording import counted, score, share
from pim.evaluation.front import pareto_front
from pim.evaluation.sweep import Point
from pim.ui.widgets.components import component

QUALITIES = {"f_score": "F-score", "fitness": "Fitness", "precision": "Precision"}
COMPLEXITIES = {"size": "Size", "cfc": "CFC"}
AXES = QUALITIES | {"size": "Size (nodes)", "cfc": "Control-flow complexity"}
MARKERS = {
    "false": "With a false statement",
    "other": "Other models",
    "front": "Pareto front",
    "suggested": "Suggested",
    "current": "Current position",
}
MOST_STEPS = 7  # between the ticks of an axis

_scatter = component(Path(__file__).with_name("scatter.js"))


class Axis:
    """From one round number to another, around these values."""

    def __init__(self, values: Sequence[float], finest_step: float) -> None:
        low, high = min(values), max(values)
        steps = (finest_step * factor * 10**power for power in range(9) for factor in (1, 2, 5))
        step = next(step for step in steps if (high - low) / step <= MOST_STEPS)
        last = math.ceil(round(high / step, 6))
        first = min(math.floor(round(low / step, 6)), max(last - 1, 0))
        self.ticks = [count * step for count in range(first, max(last, first + 1) + 1)]

    def percent(self, value: float) -> float:
        return 100 * (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


def show(
    points: Sequence[Point],
    current: Point,
    suggested: Point | None,
    measures: tuple[str, str],
    on_click: Callable[[float, int], None],
) -> None:
    """`measures` are one of quality and one of complexity. `on_click` gets a point's percentile and top k."""

    def receive() -> None:
        clicked = st.session_state.trade_off["clicked"]
        on_click(clicked["percentile"], clicked["top_k"])

    _scatter(key="trade_off", data=_markup(points, current, suggested, *measures), on_clicked_change=receive)


def _markup(points: Sequence[Point], current: Point, suggested: Point | None, quality: str, complexity: str) -> str:
    across = Axis([0, *(point.measure(complexity) for point in (*points, current))], 1)
    up = Axis([point.measure(quality) for point in (*points, current)], 0.01)

    def place(point: Point) -> tuple[str, str]:
        return f"{across.percent(point.measure(complexity)):.2f}%", f"{100 - up.percent(point.measure(quality)):.2f}%"

    front = pareto_front([point for point in points if not point.false_statements], quality, complexity)
    stairs = (
        f'<line x1="{x}" y1="{y}" x2="{next_x}" y2="{y}"/><line x1="{next_x}" y1="{y}" x2="{next_x}" y2="{next_y}"/>'
        for (x, y), (next_x, next_y) in pairwise(map(place, front))
    )
    groups = {
        "false": [point for point in points if point.false_statements],
        "other": [point for point in points if not point.false_statements and point not in front],
        "front": front,
        "suggested": [suggested] if suggested else [],
        "current": [current],
    }
    legend = "".join(f'<span><i class="{kind}"></i>{name}</span>' for kind, name in MARKERS.items() if groups[kind])
    markers = "".join(_marker(point, kind, *place(point)) for kind, group in groups.items() for point in group)
    return (
        f'<div class="legend">{legend}</div><div class="y-title">{AXES[quality]}</div>'
        f'<div class="plot"><svg>{"".join(_grid(across, up))}<g class="stairs">{"".join(stairs)}</g></svg>{markers}'
        f'</div><div class="x-title">{AXES[complexity]}</div>'
    )


def _grid(across: Axis, up: Axis) -> Iterator[str]:
    for tick in across.ticks:
        x = f"{across.percent(tick):.2f}%"
        yield f'<line x1="{x}" x2="{x}" y2="100%"/><text x="{x}" y="100%" dy="20" text-anchor="middle">{tick}</text>'
    for tick in up.ticks:
        y = f"{100 - up.percent(tick):.2f}%"
        yield f'<line y1="{y}" y2="{y}" x2="100%"/><text x="-12" y="{y}" dy="4" text-anchor="end">{tick:.2f}</text>'


def _marker(point: Point, kind: str, x: str, y: str) -> str:
    f_score, fitness, precision = (score(point.measure(name)) for name in QUALITIES)
    facts = (
        f"Percentile {point.percentile:g}, top {point.top_k}\n{point.size} nodes, CFC {point.cfc}\nF-score {f_score}\n"
        f"Fitness {fitness}, precision {precision}\n{share(point.accuracy.event_coverage)} of events covered"
    ) + (f"\n{counted(point.false_statements, 'false statement')}" if point.false_statements else "")
    return (
        f'<i class="{kind}" style="left:{x};top:{y}" role="img" aria-label="{escape(facts)}" '
        f'data-percentile="{point.percentile}" data-top-k="{point.top_k}"></i>'
    )
