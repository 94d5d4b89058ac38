"""A table in which one row is chosen, by a click or the arrow keys, and whose figures can be ranked."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import streamlit as st

from pim.ui.widgets.components import component

PAGE = 100  # rows

_row_list = component(Path(__file__).with_suffix(".js"))


class Cell(NamedTuple):
    text: str
    note: str = ""
    bar: float | None = None  # from 0 to 1


def show(
    key: str,
    columns: Mapping[str, np.ndarray | None],
    cells: Callable[[int], Sequence[Cell]],
    items: Sequence[int],
    chosen: int | None,
    on_choice: Callable[[int], None],
) -> None:
    """`columns` has, for a column of figures, every item's value. Only the rows in reach are asked for their cells."""
    state = st.session_state.setdefault(f"{key}_state", {"column": None, "falling": True, "rows": PAGE})
    figures = {name: values for name, values in columns.items() if values is not None}
    column = state["column"] if state["column"] in figures else next(iter(figures))
    values = figures[column][items].astype(float)
    ranked = np.asarray(items)[np.argsort(-values if state["falling"] else values, kind="stable")].tolist()
    shown = ranked[: state["rows"]]
    if chosen in ranked and chosen not in shown:
        shown.append(chosen)

    def act() -> None:
        action = st.session_state[key]["action"]
        if "item" in action:
            on_choice(int(action["item"]))
        elif "column" in action:
            state.update(falling=action["column"] != column or not state["falling"], column=action["column"])
        else:
            state["rows"] += 5 * PAGE

    order = "descending" if state["falling"] else "ascending"
    table = {
        "columns": [{"name": n, "figures": n in figures, "order": order if n == column else None} for n in columns],
        "rows": [{"item": item, "cells": [cell._asdict() for cell in cells(item)]} for item in shown],
        "more": f"Show more ({len(ranked) - len(shown):,} left)" if len(ranked) > len(shown) else "",
    }
    _row_list(key=key, data={"table": table, "chosen": chosen}, on_action_change=act)
