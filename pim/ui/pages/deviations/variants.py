"""Any variant or case as an alignment strip, and on the model."""

from collections.abc import Iterator

import numpy as np
import streamlit as st

from pim.base.wording import counted, duration, listed, quoted, score, share
from pim.conformance.result import Conformance
from pim.conformance.selection import Selection, select_detours
from pim.explanation.times import event_times
from pim.log.event_log import Cases
from pim.session.analysis import Analysis, analyse
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.pages.deviations import picture
from pim.ui.widgets import markup, row_list
from pim.ui.widgets.panel import case_group
from pim.ui.widgets.row_list import Cell
from pim.ui.widgets.visitor import choices, choose

CASE_ID = "case_id"
MOVES_SHOWN, MOST_PATHS = 2000, 40


def show(analysis: Analysis) -> None:
    replay = analysis.replay
    with st.container(key="beside_panel", horizontal=True, wrap=False):
        with st.container(key="variant_list", width=PANEL_WIDTH):
            case = _case_search(replay.log.cases)
            if case is not None and replay.log.cases:
                choose(variant=int(replay.log.cases.variant[case]))
            _list(replay.conformance)
        with st.container(key="alignment"):
            variant = choices().variant
            markup.show(*_alignment(analysis, variant, case))
            result = analyse(replay.log, replay.conformance, np.array([variant])).replay.conformance
            skipped = {move.activity for move in result.moves(0)} - set(result.variants.trace(0))
            selection = select_detours(result, MOST_PATHS, unfolded=choices().unfolded)

            def unfold(part: str | None) -> None:
                choose(unfolded=part if part in selection.folds else None)

            lit = _passed(result, selection)
            picture.show(replay.conformance, result, selection, "variant_picture", lit, unfold, skipped)
            if case is None:
                case_group.download(analysis, np.array([variant]))


def _case_search(cases: Cases | None) -> int | None:
    wanted = st.text_input(
        "Case id",
        key=CASE_ID,
        placeholder="Find a case by its id" if cases else "This log has no case ids",
        disabled=cases is None,
        icon=":material/search:",
        label_visibility="collapsed",
    )
    if not wanted or cases is None:
        return None
    for text in (wanted, wanted.strip()):
        if len(found := np.flatnonzero(cases.ids == text)):
            return int(found[0])
    markup.show(markup.text(f"No case in view has the id {quoted(wanted)}.", "warning"))
    return None


def _list(result: Conformance) -> None:
    variants, costs = result.variants, result.variant_costs

    def cells(variant: int) -> list[Cell]:
        cases, trace = int(variants.counts[variant]), variants.trace(variant)
        ending = f", ends in {trace[-1]}" if trace else ""
        return [
            Cell(f"Variant {variant + 1:,}", counted(len(trace), "event") + ending),
            Cell(f"{cases:,} ({share(cases, variants.case_count)})", bar=cases / int(variants.counts[0])),
            Cell(f"{costs[variant]:,}" if costs[variant] else "fits"),
        ]

    def pick(variant: int) -> None:
        choose(variant=variant)
        st.session_state[CASE_ID] = ""

    columns = {"Variant": None, "Cases": variants.counts, "Cost": costs}
    row_list.show("variant_rows", columns, cells, range(len(variants)), choices().variant, pick)


def _alignment(analysis: Analysis, variant: int, case: int | None) -> Iterator[str]:
    replay, chosen = analysis.replay, np.array([variant])
    result, cases, times = replay.conformance, replay.log.cases, analysis.times
    count, moves = replay.case_count(chosen), result.moves(variant)
    figures = {
        "Cases": f"{count:,} ({share(count, replay.variants.case_count)})",
        "Cost": f"{result.variant_costs[variant]:,}",
        "Fitness": score(result.alignments.variant_fitness()[variant]),
    }
    notes: list[str] = []
    if cases is None or case is None:
        figures = {"Variant": f"{variant + 1:,}"} | figures
        if times and (spread := times.duration(chosen)):
            figures["Median duration"] = duration(spread.median)
    else:
        figures = {"Case": str(cases.ids[case]), "Variant": f"{variant + 1:,}"} | figures
        del figures["Cases"]
        if times and not np.isnan(times.durations[case]):
            figures["Duration"], notes = duration(times.durations[case]), event_times(cases, case)
    yield markup.figures(figures)
    yield markup.strip(moves, 0, MOVES_SHOWN, notes)
    yield markup.STRIP_KEY
    if variant in result.alignments.approximated:
        yield markup.text("This is a linear-time alignment, so a cheaper one may exist.", "warning")
    if cases is not None and case is None:
        ids = [str(each) for each in cases.ids[replay.cases_of(chosen)[: case_group.IDS_SHOWN]]]
        yield markup.text(f"Case ids: {listed(ids, total=count)}", "note")


def _passed(result: Conformance, selection: Selection) -> list[str]:
    """The nodes, flows and yellow paths that these cases pass, the first path first so that it comes into view."""
    counts = result.node_counts | result.flow_counts
    return [
        *(path.id for path in selection.paths),
        *selection.folds,
        *(part for part, count in counts.items() if count),
    ]
