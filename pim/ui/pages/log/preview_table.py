"""The first rows of a file, with the role of each column above it."""

from collections.abc import Mapping, Sequence
from html import escape

import pandas as pd
import streamlit as st

from pim.base.wording import short

MOST_COLUMNS = 100
LONGEST_CELL = 60


def show(rows: pd.DataFrame, roles: Mapping[str, Sequence[str]], height: int) -> None:
    """`roles` maps a role's title to its columns. Those come first, as a wide file would hide them."""
    titles: dict[str, list[str]] = {}
    for title, names in roles.items():
        for name in names:
            titles.setdefault(name, []).append(title)
    names = [name for name in dict.fromkeys([*titles, *rows]) if name in rows][:MOST_COLUMNS]
    classes = [' class="mapped"' * (name in titles) for name in names]
    header = "".join(
        f"<th{css}><small>{' + '.join(titles.get(name, []))}</small>{escape(short(name, LONGEST_CELL))}</th>"
        for name, css in zip(names, classes, strict=True)
    )
    body = "".join(
        f"<tr><th>{number}</th>{''.join(map(_cell, cells, classes))}</tr>"
        for number, *cells in rows[names].itertuples(name=None)
    )
    st.html(
        f'<div class="log-preview" style="max-height:{height}px" tabindex="0"><table>'
        f"<thead><tr><th></th>{header}</tr></thead><tbody>{body}</tbody></table></div>"
    )
    if len(names) < len(rows.columns):
        st.caption(f"The first {len(names)} of {len(rows.columns):,} columns.")


def _cell(value: object, css: str) -> str:
    return f"<td{css}>{'' if pd.isna(value) else escape(short(str(value), LONGEST_CELL))}</td>"
