"""The events of one case, as a timeline."""

from collections.abc import Mapping
from html import escape

import numpy as np
import pandas as pd
import streamlit as st

from pim.base.wording import counted, short
from pim.log.elapsed import elapsed, service_seconds
from pim.log.listings import Event, case_events, filled_cells
from pim.session.log_summary import LogSummary
from pim.ui.pages.log.markup import swatch

MOST_EVENTS = 300  # at a time
LONGEST_VALUE = 200


def show(summary: LogSummary, case: int) -> None:
    cases = summary.log.cases
    assert cases
    events = case_events(summary.log, case)
    first = 0
    if len(events) > MOST_EVENTS:
        first = MOST_EVENTS * (st.pagination(-(-len(events) // MOST_EVENTS), key=f"events_{summary.key}_{case}") - 1)
    facts = [f"Variant {cases.variant[case] + 1:,}", counted(len(events), "event")]
    if cases.completed is not None and not pd.isna(summary.days[case]):
        facts.append(summary.words(summary.days[case]))
    [attributes] = filled_cells(cases.case_attributes.iloc[[case]])
    items = "".join(
        _item(summary, event, cases.offsets[case] + place, is_first=not place)
        for place, event in enumerate(events[first : first + MOST_EVENTS], first)
    )
    st.html(
        f'<div class="log-case"><div class="facts">{escape(" · ".join(facts))}</div>'
        f"{_attributes(attributes)}<ol>{items}</ol></div>"
    )


def _item(summary: LogSummary, event: Event, row: int, is_first: bool) -> str:
    log, rows, when, gap = summary.log, np.array([row]), "", ""
    if event.completed is not None:
        when = f"{event.completed.day} {event.completed:%b %Y, %H:%M:%S %Z}".strip()
        if event.started is not None:
            when += f" · took {log.clock.words(service_seconds(log, rows)[0])}"
        if not is_first and (seconds := elapsed(log, rows - 1, rows)[0]) > 0:
            gap = f"+{log.clock.words(seconds)}"
    colours = summary.colours
    return (
        f'<li>{swatch(colours[event.activity])}<b>{escape(event.activity)}</b><span class="gap">{escape(gap)}</span>'
        f'<div class="when">{escape(when)}</div>{_attributes(event.attributes)}</li>'
    )


def _attributes(values: Mapping[str, str]) -> str:
    pairs = (
        f"<span><u>{escape(name)}</u> {escape(short(value, LONGEST_VALUE))}</span>" for name, value in values.items()
    )
    return f'<div class="attributes">{"".join(pairs)}</div>' if values else ""
