"""Small pieces of HTML. Every function takes plain text and escapes it."""

from collections.abc import Iterable, Sequence
from html import escape
from pathlib import Path
from typing import NamedTuple

import numpy as np
import streamlit as st

from pim.base.wording import short
from pim.conformance.result import Move, MoveKind
from pim.drawing.marks import scale_colour
from pim.explanation.naming import cut_score
from pim.ui.widgets.components import style_sheet

STYLE = style_sheet(Path(__file__).with_suffix(".css"))
MOVE_CLASSES = {MoveKind.IN_STEP: "in-step", MoveKind.LOG: "log-move", MoveKind.MODEL: "model-move"}
STRIP_KEY = (
    '<div class="key"><span><i class="chip in-step"></i>In step</span>'
    '<span><i class="chip log-move"></i>Log move: done, but not allowed there</span>'
    '<span><i class="chip model-move"></i>Model move: expected, but not done</span></div>'
)
HEAT_MAP_ROWS, HEAT_MAP_COLUMNS = 12, 8
SCORE_COLOURS = ("#c62828", "#f3f5f9", "#1f5fbf")  # for -1, 0 and 1


class Bar(NamedTuple):
    label: str
    fraction: float
    value: str
    colour: str = ""
    note: str = ""


def show(*pieces: str) -> None:
    st.html(f'<div class="explained">{"".join(pieces)}</div>')


def title(kind: str, text: str) -> str:
    return f'<div class="kind">{escape(kind)}</div><div class="title">{escape(text)}</div>'


def heading(text: str) -> str:
    return f'<div class="heading">{escape(text)}</div>'


def text(sentence: str, tone: str = "") -> str:
    """`tone` is "", "note", "warning", "doubt" or "refined"."""
    return f'<p class="{tone}">{escape(sentence)}</p>'


def bullets(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def folded(summary: str, pieces: Iterable[str]) -> str:
    """Put pieces of HTML under a line that unfolds them."""
    return f"<details><summary>{escape(summary)}</summary>{''.join(pieces)}</details>"


def figures(values: dict[str, str]) -> str:
    cells = (
        f'<div data-figure="{escape(k)}"><dt>{escape(k)}</dt><dd>{escape(v)}</dd></div>' for k, v in values.items()
    )
    return f'<dl class="figures">{"".join(cells)}</dl>'


def table(header: Sequence[str], rows: Iterable[Sequence[str]], tones: Iterable[str] = ()) -> str:
    """Return a table with text in the first column and numbers in the others. `tones` are the classes of the rows."""
    classes = iter(tones)
    head = "".join(f"<th>{escape(cell)}</th>" for cell in header)
    body = (f'<tr class="{next(classes, "")}">{"".join(f"<td>{escape(c)}</td>" for c in row)}</tr>' for row in rows)
    return f'<table class="numbers"><tr>{head}</tr>{"".join(body)}</table>'


def bars(rows: Iterable[Bar]) -> str:
    return "".join(
        f'<div class="bar"><span>{escape(bar.label)}</span><b>{escape(bar.value)}</b>'
        f'<i><i style="width:{min(max(bar.fraction, 0), 1):.1%};background:{bar.colour or "#2f66b3"}"></i></i>'
        + (f"<small>{escape(bar.note)}</small>" if bar.note else "")
        + "</div>"
        for bar in rows
    )


def chips(labels: Iterable[str], tone: str, before: str = "", after: str = "") -> str:
    return _row((_chip(label, tone) for label in labels), before, after)


def strip(moves: Sequence[Move], first: int = 0, stop: int | None = None, notes: Sequence[str] = ()) -> str:
    """Return an alignment, or a part of it, as a row of chips. `notes` has a line for each event of the trace."""
    shown = moves[first:stop]
    later = len(moves) - first - len(shown)
    pieces = (
        _chip(
            move.activity, MOVE_CLASSES[move.kind], "" if move.position is None or not notes else notes[move.position]
        )
        for move in shown
    )
    return _row(pieces, f"{first:,} before" if first else "", f"{later:,} more" if later else "")


def _row(pieces: Iterable[str], before: str, after: str) -> str:
    before, after = (f"<small>{escape(end)}</small>" if end else "" for end in (before, after))
    return f'<div class="strip">{before}{"".join(pieces)}{after}</div>'


def _chip(label: str, tone: str, note: str = "") -> str:
    small = f"<small>{escape(note)}</small>" if note else ""
    return f'<span class="chip {tone}" title="{escape(label)}">{escape(short(label))}{small}</span>'


def heat_map(rows: Sequence[str], columns: Sequence[str], scores: np.ndarray) -> str:
    """Return a table of scores from -1 to 1. Columns are numbered and named below, as a panel is narrow."""
    if len(columns) > len(rows):
        return heat_map(columns, rows, scores.T)
    lines = [f"<tr><th></th>{''.join(f'<th>{n + 1}</th>' for n in range(len(columns[:HEAT_MAP_COLUMNS])))}</tr>"]
    if len(columns) == 1:
        lines = [f"<tr><th></th><th>{escape(short(columns[0]))}</th></tr>"]
    for row, values in zip(rows[:HEAT_MAP_ROWS], scores, strict=False):
        cells = (_cell(row, *pair) for pair in zip(columns[:HEAT_MAP_COLUMNS], values, strict=False))
        lines.append(f'<tr><th title="{escape(row)}">{escape(row)}</th>{"".join(cells)}</tr>')
    key = " · ".join(f"{n} {short(name)}" for n, name in enumerate(columns[:HEAT_MAP_COLUMNS], 1))
    notes = [key] if len(columns) > 1 else []
    if len(rows) > HEAT_MAP_ROWS or len(columns) > HEAT_MAP_COLUMNS:
        notes.append(f"The most frequent of {len(rows)} by {len(columns)} activities.")
    return f'<table class="heat-map">{"".join(lines)}</table>{"".join(text(note, "note") for note in notes)}'


def _cell(row: str, column: str, value: float) -> str:
    style = (
        f"background:{scale_colour((value + 1) / 2, SCORE_COLOURS)};color:{'#fff' if abs(value) > 0.6 else 'inherit'}"
    )
    return f'<td style="{style}" title="{escape(row)}, {escape(column)}">{cut_score(value).replace("0.", ".")}</td>'
