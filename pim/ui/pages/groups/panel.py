"""The panel beside the picture shows each group's figures, the ranked differences, and the chosen one's cases."""

from html import escape

import numpy as np
import streamlit as st

from pim.base.wording import counted, short
from pim.drawing.cohorts import GROUP_COLOURS
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.differences import Difference
from pim.explanation.cohorts.groups import LETTERS, SECOND, Groups
from pim.explanation.cohorts.sentences import ASSOCIATION, BY_VALUE, METHOD, NONE_FOUND, figures_with_cases, lead
from pim.export.cohorts import GroupsSubject, case_list
from pim.log.summary import why_no_cases
from pim.log.writing import csv_bytes
from pim.session.picture_room import PANEL_WIDTH
from pim.session.sources import Source
from pim.ui.widgets import markup, row_list
from pim.ui.widgets.panel import case_set
from pim.ui.widgets.row_list import Cell
from pim.ui.widgets.visitor import choices, choose, current

IDS_SHOWN, ATTRIBUTES_SHOWN = 3, 10
ASPECTS = {"shares": "Shares of cases", "waits": "Waiting times", "attributes": "Attributes"}


def show(subject: GroupsSubject) -> None:
    comparison = subject.comparison
    markup.show(_names(comparison), markup.table(("", *LETTERS), comparison.profile_rows()))
    _group_panels(comparison.groups)
    _aspect_switch(subject)
    if choices().aspect == "attributes":
        found = comparison.attributes[:ATTRIBUTES_SHOWN]
        text = BY_VALUE if found else why_no_cases(comparison.groups.log) or NONE_FOUND
        markup.show(markup.text(text), *case_set.rates(found), markup.text(case_set.ASSOCIATION, "note"))
        return
    if subject.aspect.differences:
        _list(subject)
    else:
        markup.show(markup.text(NONE_FOUND))
    if subject.chosen:
        _cases(subject, subject.chosen)
    else:
        markup.show(markup.text(" ".join([*comparison.groups.notes, ASSOCIATION, METHOD]), "note"))


def _group_panels(groups: Groups) -> None:
    """Each group is a set of cases with the usual panel, unless it is a whole log."""
    if isinstance(current().view.split, Source):
        return
    with st.container(key="group_panels", horizontal=True, gap="xsmall"):
        for group, letter in enumerate(LETTERS):
            menu = st.popover(f"The cases of {letter}", type="tertiary", key=f"group_{letter}", on_change="rerun")
            if menu.open:
                with menu, st.container(width=PANEL_WIDTH - 40, gap="xsmall"):
                    case_set.show(groups.cases(group), f"group_{letter}")


def _names(comparison: Comparison) -> str:
    return "".join(
        f'<div class="group-name"><b style="background:{colour}">{letter}</b>{escape(short(name, 120))}</div>'
        for letter, name, colour in zip(LETTERS, comparison.groups.names, GROUP_COLOURS, strict=True)
    )


def _aspect_switch(subject: GroupsSubject) -> None:
    offered = [name for name in ASPECTS if name != "waits" or subject.comparison.times]
    st.session_state.aspect = choices().aspect if choices().aspect in offered else "shares"
    st.segmented_control(
        "Compare",
        offered,
        format_func=ASPECTS.__getitem__,
        key="aspect",
        required=True,
        on_change=lambda: choose(aspect=st.session_state.aspect, difference=None),
        label_visibility="collapsed",
        width="stretch",
    )


def _list(subject: GroupsSubject) -> None:
    aspect, differences = subject.aspect, subject.aspect.differences

    def cells(index: int) -> list[Cell]:
        contrast = differences[index].contrast
        note = " · ".join(map("{} {}".format, LETTERS, figures_with_cases(contrast, aspect.of_waits, brief=True)))
        note += " · restates the split" * differences[index].restates_split
        return [Cell(aspect.tell(differences[index]).subject, note), Cell(lead(contrast, aspect.of_waits))]

    title = (
        f"{counted(len(differences), 'difference')}, with their cases"
        if differences[1:]
        else "1 difference, with its cases"
    )
    row_list.show(
        "difference_rows",
        {
            title: None,
            "Gap" if aspect.of_waits else "Points": np.array([each.size - each.restates_split for each in differences]),
        },
        cells,
        range(len(differences)),
        differences.index(subject.chosen) if subject.chosen else None,
        lambda index: choose(difference=differences[index].id),
    )


def _cases(subject: GroupsSubject, difference: Difference) -> None:
    comparison, aspect = subject.comparison, subject.aspect
    log = comparison.groups.log
    markup.show(markup.text(aspect.tell(difference).sentence), markup.text(why_no_cases(log) or ASSOCIATION, "note"))
    if log.cases:
        for letter, cases in zip(LETTERS, comparison.cases_of(aspect, difference), strict=True):
            label = f"Longest in {letter}" if aspect.of_waits else letter
            is_elsewhere = letter == LETTERS[SECOND] and isinstance(current().view.split, Source)
            case_set.id_links(log.cases.ids[cases[:IDS_SHOWN]], len(cases), letter, label, is_elsewhere)
    with st.container(horizontal=True, gap="xsmall"):
        if log.cases:
            st.download_button(
                "Case list",
                lambda: csv_bytes(case_list(comparison, aspect, difference)),
                f"{current().view.log_stem}-groups-cases.csv",
                "text/csv",
                icon=":material/download:",
                on_click="ignore",
            )
        st.button("Show all differences", on_click=lambda: choose(difference=None))
