"""Deviations ranked by cases, with the chosen one on the model and in a panel."""

from collections.abc import Iterator

import numpy as np
import streamlit as st

from pim.base.wording import listed, share, short, signed_duration
from pim.explanation import attributes
from pim.explanation.ranking import Finding, cases_by_kind
from pim.log.summary import why_no_cases
from pim.session.analysis import Analysis, analyse, attribute_index
from pim.session.inspection import extent
from pim.ui.pages.deviations import picture
from pim.ui.widgets import markup, row_list
from pim.ui.widgets.panel import case_group
from pim.ui.widgets.panel.side_panel import WIDTH
from pim.ui.widgets.row_list import Cell
from pim.ui.widgets.visitor import choices, choose

ASSOCIATIONS_SHOWN, PATHS_SHOWN = 6, 4


def show(analysis: Analysis) -> None:
    if not analysis.findings:
        st.success("Every case follows this model from start to end.", icon=":material/check_circle:")
        with st.container(key="ranking"):
            picture.show(analysis.replay.conformance, "deviation_picture", 0)
        return
    finding = chosen_finding(analysis)
    with st.container(horizontal=True, wrap=False):
        with st.container(key="ranking"):
            _controls(analysis)
            if finding is None:
                st.info("No deviation matches. Clear the search or the kind to see more.")
                return
            _list(analysis, finding)
            _picture(analysis, finding)
        with st.container(key="panel", width=WIDTH, border=True):
            _panel(analysis, finding)


def chosen_finding(analysis: Analysis) -> Finding | None:
    """The one that was clicked, else the first in view."""
    chosen = choices()
    if all(finding.kind is not chosen.kind for finding in analysis.findings):
        chosen.kind = None
    in_view = [finding for finding in analysis.findings if finding.matches(chosen.kind, chosen.search)]
    return next((each for each in in_view if each.deviation.id == chosen.deviation), next(iter(in_view), None))


def _controls(analysis: Analysis) -> None:
    cases = {kind: count for kind, count in cases_by_kind(analysis.replay, analysis.findings).items() if count}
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
    findings, total = analysis.findings, analysis.replay.variants.case_count
    columns = {
        "Deviation": None,
        "Kind": None,
        "Cases": np.array([finding.deviation.cases for finding in findings]),
        "Occurrences": np.array([finding.deviation.occurrences for finding in findings]),
    }
    if analysis.times:
        columns["Duration against others"] = np.array([finding.extra_duration for finding in findings], float)

    def cells(index: int) -> list[Cell]:
        path, title, kind, meaning, extra, _ = findings[index]
        return [
            Cell(title, meaning),
            Cell(kind),
            Cell(f"{path.cases:,} ({share(path.cases, total)})", bar=path.cases / findings[0].deviation.cases),
            Cell(f"{path.occurrences:,}"),
            Cell("" if extra is None else signed_duration(extra)),
        ][: len(columns)]

    row_list.show(
        "deviation_rows",
        columns,
        cells,
        [index for index, finding in enumerate(findings) if finding.matches(choices().kind, choices().search)],
        findings.index(chosen),
        lambda index: choose(deviation=findings[index].deviation.id),
    )


def _picture(analysis: Analysis, finding: Finding) -> None:
    """Among its own cases even a rare path is one of the most frequent, so it is drawn without a tangle of others."""
    replay, path = analysis.replay, finding.deviation
    result = analyse(replay.log, replay.conformance, path.variants).replay.conformance
    rank = [other.id for other in result.deviations].index(path.id)

    def follow(part: str | None) -> None:
        if part in replay.deviations:
            choose(deviation=part, kind=None, search="")

    # The viewer brings the first part into view, and the middle of a long path would show neither of its ends.
    paths, lit = max(rank + 1, PATHS_SHOWN), [path.source_id, *extent(result, path.id)]
    picture.show(result, "deviation_picture", paths, lit, follow, finding.skipped)


def _panel(analysis: Analysis, finding: Finding) -> None:
    replay, part, variants = analysis.replay, finding.deviation.id, finding.deviation.variants
    markup.show(
        markup.title(finding.kind, finding.title),
        markup.text(f"{finding.meaning}."),
        case_group.figures(replay, part, variants),
        markup.text("The picture shows these cases alone.", "note"),
        *case_group.times(analysis, variants, {}),
        *_attributes(analysis, variants),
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
    label = f"{short(found.attribute)}: {short(found.value)}"
    return markup.Bar(label, found.chosen / chosen, f"lift {found.lift:.1f}", "#d99400", counts)
