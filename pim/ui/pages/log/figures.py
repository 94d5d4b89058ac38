"""The row of summary figures."""

from html import escape

import numpy as np
import streamlit as st

from pim.log.summary import why_no_times
from pim.log.variants import Variants
from pim.session.log_summary import LogSummary


def show(summary: LogSummary) -> None:
    now, before = _sizes(summary.log.variants), _sizes(summary.full_log.variants)
    cells = [
        _cell(name, f"{size:,}", "" if size == before[name] else f"of {before[name]:,}") for name, size in now.items()
    ]
    cells.append(_cell("Events a case", f"{now['Events'] / now['Cases']:,.1f}"))
    if not why_no_times(summary.log):
        first, last = (f"{time.day} {time:%b %Y}" for time in summary.period)
        clock = "" if summary.log.clock.shifts else summary.log.clock.name  # Working time says so in its unit.
        cells.append(_cell("Median duration", summary.words(np.nanmedian(summary.days)), clock))
        cells.append(_cell("Period", first if first == last else f"{first} – {last}"))
    st.html(f'<dl class="log-figures">{"".join(cells)}</dl>')


def _sizes(variants: Variants) -> dict[str, int]:
    return {
        "Cases": variants.case_count,
        "Events": variants.event_count,
        "Activities": len(variants.activities),
        "Variants": len(variants),
    }


def _cell(name: str, value: str, remark: str = "") -> str:
    small = f" <small>{remark}</small>" if remark else ""
    return f'<div data-figure="{name}"><dt>{name}</dt><dd>{escape(value)}{small}</dd></div>'
