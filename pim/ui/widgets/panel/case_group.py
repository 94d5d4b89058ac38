"""What the panels say about the cases behind a part of the picture."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
import streamlit as st

from pim.base.wording import counted, duration, listed, share
from pim.conformance.tree.hops import AFTER, EVENT
from pim.explanation.replay import LogReplay
from pim.explanation.times import Spread
from pim.export.tables import case_table
from pim.log.case_set import CaseSet
from pim.log.summary import why_no_times
from pim.log.writing import csv_bytes
from pim.session.analysis import Analysis
from pim.ui.widgets import markup
from pim.ui.widgets.visitor import current

VARIANTS_SHOWN, MOVES_SHOWN, IDS_SHOWN = 4, 9, 8


def figures(replay: LogReplay, part: str, variants: np.ndarray) -> str:
    cases = replay.case_count(variants)
    values = {"Cases": f"{cases:,}", "Share": share(cases, replay.variants.case_count)}
    if part not in replay.conformance.graph.blocks:
        values["Occurrences"] = f"{replay.variants.counts @ replay.passes(part):,}"
    return markup.figures(values | {"Variants": f"{len(variants):,}"})


def case_list(analysis: Analysis, variants: np.ndarray) -> pd.DataFrame:
    """Return the rows of the per-case export for some variants, with durations where there are times."""
    replay = analysis.replay
    table = case_table(replay.log, replay.conformance)
    if analysis.times:
        table["duration_seconds"] = analysis.times.durations
    return table.iloc[np.sort(replay.cases_of(variants))]


def narrowing_button(variants: np.ndarray, reason: str, disabled: bool = False) -> None:
    cases = CaseSet.of_variants(current().log, variants, reason)
    icon, narrow = ":material/filter_alt:", current().narrow
    st.button("Show only these cases", icon=icon, disabled=disabled, on_click=narrow, args=[cases])


def download(analysis: Analysis, variants: np.ndarray) -> None:
    if len(variants) and analysis.replay.log.cases is not None:
        st.download_button(
            "Case list",
            lambda: csv_bytes(case_list(analysis, variants)),
            f"{current().view.log_stem}-cases.csv",
            "text/csv",
            icon=":material/download:",
            on_click="ignore",
        )


def times(analysis: Analysis, variants: np.ndarray, own: Mapping[str, Spread | None]) -> Iterator[str]:
    """Yield the part's `own` times, then the durations of its cases and of all others."""
    yield markup.heading("Times")
    if analysis.times is None:
        yield markup.text(str(why_no_times(analysis.replay.log)), "note")
        return
    others = np.setdiff1d(np.arange(len(analysis.replay.variants)), variants)
    spreads = dict(own)
    spreads["Duration of these cases"] = analysis.times.duration(variants)
    spreads["Duration of the others"] = analysis.times.duration(others)
    rows = [(name, duration(spread.median), duration(spread.mean)) for name, spread in spreads.items() if spread]
    yield markup.table(("", "Median", "Mean"), rows)


def top_variants(replay: LogReplay, part: str, variants: np.ndarray) -> Iterator[str]:
    yield markup.heading("Most frequent variants" if len(variants) > VARIANTS_SHOWN else "Variants")
    cases, hops, shown = replay.case_count(variants), replay.hops_at(part), variants[:VARIANTS_SHOWN]
    for variant, number in zip(shown.tolist(), (replay.in_log(shown) + 1).tolist(), strict=True):
        count, moves = int(replay.variants.counts[variant]), replay.conformance.moves(variant)
        # Long variants are shown around the first place where they pass the part.
        events = replay.rows[hops[replay.hop_variants[hops] == variant]][:, [AFTER, EVENT]].max(axis=1)
        position = events.min() - replay.variants.offsets[variant] if len(events) else -1
        centre = next((index for index, move in enumerate(moves) if move.position == position), 0)
        first = max(0, min(centre - MOVES_SHOWN // 2, len(moves) - MOVES_SHOWN))
        yield markup.text(f"Variant {number:,}: {counted(count, 'case')} ({share(count, cases)})", "note")
        yield markup.strip(moves, first, first + MOVES_SHOWN)
    if replay.conformance.variant_costs[shown].any():
        yield markup.STRIP_KEY


def case_ids(replay: LogReplay, variants: np.ndarray) -> Iterator[str]:
    if replay.log.cases is not None:
        cases = np.sort(replay.cases_of(variants))
        ids = [str(case) for case in replay.log.cases.ids[cases[:IDS_SHOWN]]]
        yield markup.heading("Case ids")
        yield markup.text(listed(ids, most=IDS_SHOWN, total=len(cases)))
