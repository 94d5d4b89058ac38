"""A table of shaded figures, in which a cell or the name of a column can be pressed."""

from collections.abc import Callable
from html import escape
from pathlib import Path

import numpy as np
import pandas as pd
import streamlit as st

from pim.drawing.marks import scale_colour
from pim.ui.widgets.components import component

COLOURS = ("#f1f6fd", "#74a3e6")  # Dark text can be read on both.

_heat_map = component(Path(__file__).with_suffix(".js"))


def show(
    values: pd.DataFrame,
    words: Callable[[float], str],
    ranked_by: str | None,
    chosen: tuple[str, str] | None,
    on_press: Callable[[str | None, str], None],
) -> None:
    """A cell with NaN is empty. `on_press` gets the row and the column, or None and a column whose name was pressed."""
    rows, columns, largest = list(values.index), list(values.columns), values.max(axis=None) or 1

    def cell(row: int, column: int, value: float) -> str:
        if np.isnan(value):
            return "<td></td>"
        colour, title = scale_colour((value / largest) ** 0.5, COLOURS), escape(f"{rows[row]}, {columns[column]}")
        button = f'<button id="{row}:{column}" title="{title}" tabindex="-1">{words(value)}</button>'
        return f'<td style="background:{colour}">{button}</td>'

    def press() -> None:
        row, column = st.session_state.heat_map["press"].split(":")
        on_press(rows[int(row)] if row else None, columns[int(column)])

    head = "".join(
        f"<th{' aria-sort=descending' * (name == ranked_by)}>"
        f'<button id=":{column}" title="{escape(name)}" tabindex="{-bool(column)}">'
        f"<span>{escape(name)}</span></button></th>"
        for column, name in enumerate(columns)
    )
    body = "".join(
        f'<tr><th title="{escape(rows[row])}">{escape(rows[row])}</th>'
        f"{''.join(cell(row, *each) for each in enumerate(figures))}</tr>"
        for row, figures in enumerate(values.to_numpy())
    )
    corner = f"{values.index.name} ↓ {values.columns.name} →".capitalize()
    is_shown = chosen and chosen[0] in rows and chosen[1] in columns
    data = {
        "html": f"<thead><tr><th>{corner}</th>{head}</tr></thead><tbody>{body}</tbody>",
        "chosen": f"{rows.index(chosen[0])}:{columns.index(chosen[1])}" if chosen and is_shown else "",
    }
    _heat_map(key="heat_map", data=data, on_press_change=press)
