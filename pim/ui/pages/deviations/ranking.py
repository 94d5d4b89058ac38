"""Detours ranked by cases, with the chosen one on the model and in a panel."""

from collections import Counter

import numpy as np
import streamlit as st

from pim.base.wording import quoted, share
from pim.conformance.selection import Selection, select_detours
from pim.explanation.ranking import Finding, cases_by_kind
from pim.log.case_set import CaseSet
from pim.session.analysis import Analysis, analyse
from pim.session.inspection import extent
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.widgets import markup, model_picture, row_list
from pim.ui.widgets.editing import accepting, offers
from pim.ui.widgets.panel import case, case_set, detours
from pim.ui.widgets.row_list import Cell
from pim.ui.widgets.visitor import choices, choose, current


def show(analysis: Analysis) -> None:
    if not _unaccepted(analysis):
        but = ", apart from the deviations that you have accepted" if analysis.findings else ""
        st.success(f"Every case follows this model from start to end{but}.", icon=":material/check_circle:")
        with st.container(key="ranking"):
            model_picture.show(analysis.replay.conformance, Selection(), "deviation_picture")
        return
    finding = chosen_finding(analysis)
    with st.container(key="beside_panel", horizontal=True, wrap=False):
        with st.container(key="ranking"):
            _controls(analysis)
            if finding is None:
                st.info("No deviation matches. Clear the search or the kind to see more.")
                return
            _list(analysis, finding)
            _picture(analysis, finding)
        with st.container(key="panel", width=PANEL_WIDTH, border=True):
            _panel(analysis, finding)


def _unaccepted(analysis: Analysis) -> list[Finding]:
    accepted = {each.detour for each in current().view.steering.accepted}
    return [finding for finding in analysis.findings if finding.detour.id not in accepted]


def chosen_finding(analysis: Analysis) -> Finding | None:
    """Return the finding that was clicked, or else the first in view."""
    chosen, findings = choices(), _unaccepted(analysis)
    if all(finding.kind is not chosen.kind for finding in findings):
        chosen.kind = None
    in_view = [finding for finding in findings if finding.matches(chosen.kind, chosen.search)]
    return next((each for each in in_view if each.detour.id == chosen.deviation), next(iter(in_view), None))


def _controls(analysis: Analysis) -> None:
    cases = {kind: count for kind, count in cases_by_kind(analysis.replay, _unaccepted(analysis)).items() if count}
    st.session_state.update(deviation_kind=choices().kind, deviation_search=choices().search)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.caption("Cases", width="content")
        st.pills(
            "Kind",
            sorted(cases, key=lambda kind: -cases[kind]),
            format_func=lambda kind: f"{kind} **{cases.get(kind, 0):,}**",
            key="deviation_kind",
            on_change=lambda: choose(kind=st.session_state.deviation_kind),
            label_visibility="collapsed",
        )
        st.text_input(
            "Find an activity",
            key="deviation_search",
            placeholder="Find an activity",
            icon=":material/search:",
            on_change=lambda: choose(search=st.session_state.deviation_search),
            label_visibility="collapsed",
        )


def _list(analysis: Analysis, chosen: Finding) -> None:
    findings, total = _unaccepted(analysis), analysis.replay.variants.case_count
    sentences, words = Counter(finding.sentence for finding in findings), analysis.replay.log.clock.words
    columns = {
        "Detour": None,
        "Kind": None,
        "Cases": np.array([finding.detour.cases for finding in findings]),
        "Occurrences": np.array([finding.detour.occurrences for finding in findings]),
    }
    if analysis.times:
        columns["Duration against others"] = np.array([finding.extra_duration for finding in findings], float)

    def cells(index: int) -> list[Cell]:
        detour, sentence, kind, route, extra, _ = findings[index]
        return [
            Cell(sentence, route if sentences[sentence] > 1 else ""),
            Cell(kind),
            Cell(f"{detour.cases:,} ({share(detour.cases, total)})", bar=detour.cases / findings[0].detour.cases),
            Cell(f"{detour.occurrences:,}"),
            Cell("" if extra is None else ("+" if extra > 0 else "−" if extra < 0 else "") + words(abs(extra))),
        ][: len(columns)]

    row_list.show(
        "deviation_rows",
        columns,
        cells,
        [index for index, finding in enumerate(findings) if finding.matches(choices().kind, choices().search)],
        findings.index(chosen),
        lambda index: choose(deviation=findings[index].detour.id),
    )


def _picture(analysis: Analysis, finding: Finding) -> None:
    """Draw the finding's detour with its own cases alone, so that its paths bear the count that the list has."""
    replay, detour, unfolded = analysis.replay, finding.detour, choices().unfolded
    result = analyse(replay.log, replay.conformance, detour.variants).replay.conformance

    def unfold(part: str | None) -> None:
        choose(unfolded=part if part in result.detours.folds else None)

    selection, lit = select_detours(result, 0, detour.id, unfolded), extent(result, detour.id, unfolded)
    model_picture.show(result, selection, "deviation_picture", lit, unfold, finding.skipped)


def _panel(analysis: Analysis, finding: Finding) -> None:
    replay, detour = analysis.replay, finding.detour
    cases = CaseSet.of_variants(replay.log, detour.variants, f"pass {quoted(finding.sentence)}")
    folds = filter(None, map(replay.conformance.detours.folds.get, detour.node_ids))
    markup.show(
        markup.title(finding.kind, finding.sentence),
        case_set.figures(cases, Occurrences=f"{detour.occurrences:,}"),
        markup.text("The picture shows these cases alone.", "note"),
        *case_set.times(cases),
    )
    case_set.actions(cases, "detour", result=replay.conformance)
    case_set.why(cases, "detour")
    if not current().view.own_model:
        offers.for_detour(detour.id)
    accepting.show(detour.id, finding.sentence)
    markup.show(
        *detours.paths(analysis, detour),
        *(piece for fold in folds for piece in detours.fold_contents(analysis, fold)),
        *case.top_variants(replay, detour.id, detour.variants),
    )
    case_set.links(cases, "detour")
