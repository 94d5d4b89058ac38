"""Boxes in which to pick values, each listed with its count. One that is too rare to be listed can be typed."""

import pandas as pd
import streamlit as st

from pim.base.wording import counted

LISTED_VALUES = 1000


def pick_values(label: str, counts: pd.Series, noun: str = "case") -> tuple[str, ...]:
    labels, partly = _labels(counts, noun)
    hint = f"Choose from the top {LISTED_VALUES:,}, or type any value" if partly else "Choose one or more"
    chosen = st.multiselect(
        label, labels, format_func=lambda value: labels.get(value, value), placeholder=hint, accept_new_options=partly
    )
    return tuple(chosen)


def pick_value(label: str, cases: pd.Series, usual: str | None, key: str, for_none: str = "") -> str | None:
    """With `for_none`, the list begins with that entry, which stands for no value."""
    labels, partly = _labels(cases, "case", usual)
    offered = ({"": for_none} if for_none else {}) | labels
    index = list(offered).index(usual) if usual in offered else 0
    chosen = st.selectbox(
        label, offered, index, lambda value: offered.get(value, value), key, accept_new_options=partly, width=280
    )
    return chosen or None


def _labels(counts: pd.Series, noun: str, also: str | None = None) -> tuple[dict[str, str], bool]:
    """Return a label for each value, the most frequent first, and whether there are more values."""
    ranked = counts[counts > 0].sort_values(ascending=False, kind="stable")
    listed = [*ranked.iloc[:LISTED_VALUES].items(), *ranked[ranked.index == also].items()]
    return {str(value): f"{value}  ({counted(count, noun)})" for value, count in listed}, len(ranked) > LISTED_VALUES
