"""The Variants tab: chevrons with share and cumulative coverage, and the cases of a variant."""

from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st

from pim.base.wording import counted, share
from pim.drawing.chevrons import trace_picture
from pim.drawing.labels import shortened
from pim.log.filters import ChosenVariants
from pim.log.listings import TIMED_ORDERS, VARIANT_ORDERS, find_variants
from pim.log.summary import why_no_cases, why_no_times
from pim.session.log_summary import LogSummary
from pim.session.workspace import Workspace
from pim.ui.pages.log import case_view, filtering
from pim.ui.pages.log.markup import HEIGHT, HEIGHT_OVER_MODEL, model_switch, side_card, swatch, switched_off
from pim.ui.widgets.components import component
from pim.ui.widgets.editing import must_fit
from pim.ui.widgets.panel.case import on_model

PER_PAGE = 50
LISTED_CASES = 1000
LONGEST_NAME = 48
KEY_ENTRIES = 60

_list = component(Path(__file__).with_name("variant_list.js"))


def show(workspace: Workspace, summary: LogSummary) -> None:
    found, compact, shows_model = _controls(workspace, summary)
    if not len(found):
        switched_off("such variant", "No variant has all of these activities.")
        return
    list_key, open_key = f"variant_list_{summary.key}", f"open_variant_{summary.key}"
    opened = st.session_state.get(open_key)

    def open_variant() -> None:
        variant = st.session_state[list_key]["open"]["id"]
        st.session_state[open_key] = None if variant == opened else variant

    def add_filter() -> None:
        choice = st.session_state[list_key]["filter"]
        traces = tuple(summary.log.variants.trace(variant) for variant in sorted(choice["ids"]))
        filtering.add(workspace, ChosenVariants(traces, choice["keep"]))

    def require() -> None:
        ticked = sorted(st.session_state[list_key]["fit"]["ids"])
        workspace.steer(workspace.view.steering.require_variants(map(summary.log.variants.trace, ticked)))

    required = set(workspace.view.steering.requirement.traces_in(workspace.logs.whole.variants))
    with st.container(horizontal=True, key="beside_variants"):
        with st.container(key="variant_list"):
            height = HEIGHT_OVER_MODEL if shows_model else HEIGHT
            data = {"rows": _rows(summary, found, compact, required), "opened": opened, "height": height}
            _list(
                key=list_key, data=data, on_open_change=open_variant, on_filter_change=add_filter, on_fit_change=require
            )
            if shows_model:
                on_model(int(found[0]) if opened is None else opened)
        if opened is not None:
            with side_card(f"Variant {opened + 1:,}", counted(summary.log.variants.counts[opened], "case"), open_key):
                _cases(summary, opened)
    if compact:
        _key(summary, found)


def _controls(workspace: Workspace, summary: LogSummary) -> tuple[np.ndarray, bool, bool]:
    """Return the variants on this page of the list, whether to draw them small, and whether to show the model."""
    with st.container(horizontal=True, vertical_alignment="center"):
        activities = st.multiselect(
            "Variants with",
            summary.activities.index,
            placeholder="Find variants by activity",
            select_all=False,
            width=280,
            label_visibility="collapsed",
        )
        orders = VARIANT_ORDERS if why_no_times(summary.log) else VARIANT_ORDERS + TIMED_ORDERS
        order = st.selectbox("Order of variants", orders, width=170, label_visibility="collapsed")
        compact = st.toggle(
            "Compact", key="compact_variants", help="Short codes for names, to see long variants whole."
        )
        shows_model = model_switch("variants")
        with st.popover("Must fit", icon=":material/verified:"), st.container(width=380):
            must_fit.show(workspace, "must_fit")
        found = find_variants(summary, activities, order)
        st.space("stretch")
        cases = int(summary.log.variants.counts[found].sum())
        st.caption(f"{counted(len(found), 'variant')}, {counted(cases, 'case')}", width="content")
        page = 1
        if len(found) > PER_PAGE:
            page = st.pagination(-(-len(found) // PER_PAGE), key=f"variant_page_{summary.key}_{order}_{activities}")
    return found[(page - 1) * PER_PAGE : page * PER_PAGE], compact, shows_model


def _rows(
    summary: LogSummary, found: np.ndarray, compact: bool, required: set[tuple[str, ...]]
) -> list[dict[str, Any]]:
    variants, timed = summary.log.variants, not why_no_times(summary.log)
    total, covered = variants.case_count, variants.counts.cumsum()
    return [
        {
            "id": variant,
            "must_fit": variants.trace(variant) in required,
            "cases": int(variants.counts[variant]),
            "share": share(variants.counts[variant], total),
            "bar": float(variants.counts[variant] / variants.counts[0]),
            "cumulative": share(covered[variant], total),
            "duration": summary.words(summary.variant_days[variant]) if timed else None,
            "svg": trace_picture(variants.trace(variant), summary.colours, summary.codes if compact else None),
        }
        for variant in found.tolist()
    ]


def _key(summary: LogSummary, found: np.ndarray) -> None:
    present = {activity for variant in found for activity in summary.log.variants.trace(variant)}
    names = [name for name in summary.colours if name in present]
    labels = shortened(names, lambda label: len(label) <= LONGEST_NAME)
    entries = [
        f"<span>{swatch(summary.colours[name], summary.codes[name])}{escape(labels[name])}</span>"
        for name in names[:KEY_ENTRIES]
    ]
    rest = f"<span>and {len(names) - len(entries):,} more: point at a chevron for its name</span>"
    st.html(f'<div class="log-key">{"".join(entries)}{rest * (len(names) > len(entries))}</div>')


def _cases(summary: LogSummary, variant: int) -> None:
    count = int(summary.log.variants.counts[variant])
    if (cases := summary.log.cases) is None:
        switched_off("cases to show", why_no_cases(summary.log) or "")
        return
    label = "Case" if count <= LISTED_CASES else f"Case (the first {LISTED_CASES:,}; the Cases tab finds any)"
    members = np.flatnonzero(cases.variant == variant)[:LISTED_CASES].tolist()
    case_view.show(summary, st.selectbox(label, members, format_func=lambda case: cases.ids[case]))
