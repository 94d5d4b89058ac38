"""The comparison as an HTML table."""

from collections.abc import Callable, Sequence
from html import escape
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from pim.base.wording import score, share
from pim.evaluation.comparison import Row
from pim.explanation.measures import MEANINGS
from pim.explanation.statements import RULE, sentence
from pim.log.writing import csv_bytes


class Column(NamedTuple):
    title: str
    text: Callable[[Any], str]
    best: Callable[..., Any] | None = None
    meaning: str = ""


def _yes(value: bool) -> str:
    return "yes" if value else "no"


COLUMNS = {
    "false_statements": Column("False statements", "{:,}".format, min, RULE),
    "fitness": Column("Fitness", score, max),
    "precision": Column("Precision", score, max),
    "f_score": Column("F-score", score, max),
    "generalization": Column(
        "Generalization", score, max, "The fitness of each third of the cases on a model mined from the other two."
    ),
    "event_coverage": Column("Events covered", share),
    "size": Column("Size", str, min),
    "cfc": Column("CFC", str, min),
    "structured": Column("Structured", _yes, None, "Whether each split has one join of its kind, in nested blocks."),
    "sound": Column("Sound", _yes, None, "Whether every run can reach the end cleanly, and every task can run."),
    "seconds": Column(
        "Time",
        lambda value: f"{value:.2f} s" if value >= 0.01 else "< 0.01 s",
        min,
        "For mining alone, on this machine.",
    ),
}


def table(rows: Sequence[Row], running: bool) -> str:
    values = [_values(row) for row in rows]
    best = {}
    for key, column in COLUMNS.items():
        rivals = [found[key] for found in values if found.get(key) is not None and "error" not in found]
        if column.best and len(rivals) > 1:
            best[key] = column.text(column.best(rivals))
    head = "".join(
        f'<th scope="col" title="{escape(column.meaning or MEANINGS[column.title])}">{column.title}</th>'
        for column in COLUMNS.values()
    )
    body = "".join(_row(row, found, best, running) for row, found in zip(rows, values, strict=True))
    return (
        f'<div class="comparison"><table aria-busy="{str(running).lower()}">'
        f'<thead><tr><th scope="col">Model</th>{head}</tr></thead>{body}</table></div>'
    )


def download(rows: Sequence[Row], file_name: str) -> None:
    """Offer the table as CSV, with the keys of `pim compare --json`."""
    records = [_values(row) | {"notes": " ".join(row.notes)} for row in rows]
    st.download_button(
        "Table",
        lambda: csv_bytes(pd.DataFrame(records).convert_dtypes()),
        file_name,
        "text/csv",
        icon=":material/download:",
        on_click="ignore",
    )


def _values(row: Row) -> dict[str, Any]:
    """A cell has room for the number of false statements only."""
    return row.to_dict() | ({"false_statements": len(row.false_statements)} if row.accuracy else {})


def _statements(row: Row) -> str:
    entries = "".join(f"<li>{escape(sentence(statement))}</li>" for statement in row.false_statements)
    return (
        f"<details><summary>{len(row.false_statements):,}</summary><div tabindex=0><ol>{entries}</ol></div></details>"
    )


def _row(row: Row, values: dict[str, Any], best: dict[str, str], running: bool) -> str:
    cells = []
    for key, column in COLUMNS.items():
        if values.get(key) is not None:
            text = column.text(values[key])
            style = "flaw" if key == "sound" and not values[key] else "best" if text == best.get(key) else ""
        else:
            awaited = row.is_pending or (key == "generalization" and row.awaits_generalization)
            text, style = "…" if running and awaited else "–", "absent"
        content = _statements(row) if key == "false_statements" and row.false_statements else escape(text)
        cells.append(f'<td class="{style}" data-measure="{key}">{content}</td>')
    name = f'<th scope="row">{escape(row.origin.title)} <small>{escape(row.origin.setting)}</small></th>'
    notes = "".join(
        f'<tr class="note"><td colspan="{len(COLUMNS) + 1}">{escape(note)}</td></tr>'
        for note in filter(None, (row.error, *row.notes))
    )
    return f'<tbody data-model="{escape(row.origin.title)}"><tr>{name}{"".join(cells)}</tr>{notes}</tbody>'
