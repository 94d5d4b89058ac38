"""Any variant or case as an alignment strip, and on the model."""

import numpy as np
import streamlit as st

from pim.base.wording import counted, quoted, share
from pim.conformance.result import Conformance
from pim.conformance.selection import Selection, select_detours
from pim.log.event_log import Cases
from pim.session.analysis import Analysis, analyse
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.pages.deviations import picture
from pim.ui.widgets import markup, row_list
from pim.ui.widgets.panel import case_group
from pim.ui.widgets.panel.case import alignment
from pim.ui.widgets.row_list import Cell
from pim.ui.widgets.visitor import choices, choose

CASE_ID = "case_id"
MOST_PATHS = 40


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
            markup.show(*alignment(analysis, variant, case))
            result = analyse(replay.log, replay.conformance, np.array([variant])).replay.conformance
            skipped = {move.activity for move in result.moves(0)} - set(result.variants.trace(0))
            selection = select_detours(result, MOST_PATHS, unfolded=choices().unfolded)

            def unfold(part: str | None) -> None:
                choose(unfolded=part if part in selection.folds else None)

            lit = _passed(result, selection)
            picture.show(result, selection, "variant_picture", lit, unfold, skipped)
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


def _passed(result: Conformance, selection: Selection) -> list[str]:
    """Return the nodes, flows and yellow paths that these cases pass. The first path leads, so it comes into view."""
    counts = result.node_counts | result.flow_counts
    return [
        *(path.id for path in selection.paths),
        *selection.folds,
        *(part for part, count in counts.items() if count),
    ]
