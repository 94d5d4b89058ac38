"""Detours ranked by cases, with the chosen one on the model and in a panel."""

from collections.abc import Iterator

import numpy as np
import streamlit as st

from pim.base.wording import listed, share, short, signed_duration
from pim.conformance.selection import Selection, select_detours
from pim.explanation import attributes
from pim.explanation.ranking import Finding, cases_by_kind
from pim.log.summary import why_no_cases
from pim.session.analysis import Analysis, analyse, attribute_index
from pim.session.inspection import extent
from pim.session.picture_room import PANEL_WIDTH
from pim.ui.pages.deviations import picture
from pim.ui.widgets import markup, row_list
from pim.ui.widgets.editing import accepting, offers
from pim.ui.widgets.panel import case_group, detours
from pim.ui.widgets.row_list import Cell
from pim.ui.widgets.visitor import choices, choose, current

ASSOCIATIONS_SHOWN, PATHS_SHOWN = 6, 3


def show(analysis: Analysis) -> None:
    if not _unaccepted(analysis):
        but = ", apart from the deviations that you have accepted" if analysis.findings else ""
        st.success(f"Every case follows this model from start to end{but}.", icon=":material/check_circle:")
        with st.container(key="ranking"):
            picture.show(analysis.replay.conformance, Selection(), "deviation_picture")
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
    columns = {
        "Deviation": None,
        "Kind": None,
        "Cases": np.array([finding.detour.cases for finding in findings]),
        "Occurrences": np.array([finding.detour.occurrences for finding in findings]),
    }
    if analysis.times:
        columns["Duration against others"] = np.array([finding.extra_duration for finding in findings], float)

    def cells(index: int) -> list[Cell]:
        detour, sentence, kind, route, extra, _ = findings[index]
        return [
            Cell(sentence, route),
            Cell(kind),
            Cell(f"{detour.cases:,} ({share(detour.cases, total)})", bar=detour.cases / findings[0].detour.cases),
            Cell(f"{detour.occurrences:,}"),
            Cell("" if extra is None else signed_duration(extra)),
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
    """Draw the finding's own cases alone, with the few other detours that they take most."""
    replay, detour = analysis.replay, finding.detour
    result = analyse(replay.log, replay.conformance, detour.variants).replay.conformance
    unfolded = choices().unfolded

    def follow(part: str | None) -> None:
        if replay.conformance.detours.get(part):
            choose(deviation=part, kind=None, search="")
        else:
            choose(unfolded=part if part in result.detours.folds else None)

    selection, lit = select_detours(result, PATHS_SHOWN, detour.id, unfolded), extent(result, detour.id, unfolded)
    picture.show(result, selection, "deviation_picture", lit, follow, finding.skipped)


def _panel(analysis: Analysis, finding: Finding) -> None:
    replay, part, variants = analysis.replay, finding.detour.id, finding.detour.variants
    folds = filter(None, map(replay.conformance.detours.folds.get, finding.detour.node_ids))
    markup.show(
        markup.title(finding.kind, finding.sentence),
        case_group.figures(replay, part, variants),
        markup.text("The picture shows these cases alone.", "note"),
    )
    if not current().view.own_model:
        offers.for_detour(part)
    accepting.show(part, finding.sentence)
    markup.show(
        *case_group.times(analysis, variants, {}),
        *_attributes(analysis, variants),
        *detours.paths(analysis, finding.detour),
        *(piece for fold in folds for piece in detours.fold_contents(analysis, fold)),
        *case_group.top_variants(replay, part, variants),
        *case_group.case_ids(replay, variants),
    )
    case_group.download(analysis, variants)


def _attributes(analysis: Analysis, variants: np.ndarray) -> Iterator[str]:
    yield markup.heading("More common among these cases")
    log = analysis.replay.log
    if log.cases is None:
        yield markup.text(str(why_no_cases(log)), "note")
        return
    index, cases = attribute_index(log), analysis.replay.cases_of(variants)
    if found := attributes.varied(index.over_represented(cases))[:ASSOCIATIONS_SHOWN]:
        yield markup.bars(_association(each, len(cases), len(log.cases.ids)) for each in found)
        note = (
            "This is association, not cause. Lift is a value's share of these cases over its share of all cases. "
            f"Groups under {attributes.SMALLEST_GROUP} cases, and differences that chance explains, are left out."
        )
    elif len(cases) < attributes.SMALLEST_GROUP:
        note = f"Under {attributes.SMALLEST_GROUP} cases are too few to tell."
    elif index.attributes:
        note = f"No value of {listed([short(name) for name in index.attributes], 'or', 6)} stands out."
    else:
        note = f"This log has no attribute with a value that {attributes.SMALLEST_GROUP} cases share."
    yield markup.text(note, "note")


def _association(found: attributes.Association, chosen: int, total: int) -> markup.Bar:
    counts = (
        f"{found.chosen:,} of these {chosen:,} cases ({share(found.chosen, chosen)}), "
        f"{found.overall:,} of all ({share(found.overall, total)})"
    )
    if found.aliases:
        others = [
            short(name) if value == found.value else f"{short(name)}: {short(value)}" for name, value in found.aliases
        ]
        counts += f". The same cases by {listed(others, most=4)}"
    label = f"{short(found.attribute)}: {short(found.value)}"
    return markup.Bar(label, found.chosen / chosen, f"lift {found.lift:.1f}", "#d99400", counts)
