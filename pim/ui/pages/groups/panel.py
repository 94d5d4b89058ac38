"""The panel beside the picture shows each group's figures, the ranked differences, and the chosen one's cases."""

from html import escape

import numpy as np
import streamlit as st

from pim.base.wording import counted, listed, short
from pim.drawing.cohorts import GROUP_COLOURS
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.differences import Difference
from pim.explanation.cohorts.groups import LETTERS
from pim.explanation.cohorts.sentences import ASSOCIATION, METHOD, NONE_FOUND, figures_with_cases, lead
from pim.export.cohorts import GroupsSubject, case_list
from pim.log.summary import why_no_cases, why_no_times
from pim.log.writing import csv_bytes
from pim.ui.widgets import markup, row_list
from pim.ui.widgets.row_list import Cell
from pim.ui.widgets.visitor import choose, current

IDS_SHOWN = 3
SHARES, WAITS = "Shares of cases", "Waiting times"


def show(subject: GroupsSubject) -> None:
    comparison = subject.comparison
    markup.show(_names(comparison), markup.table(("", *LETTERS), comparison.profile_rows()))
    _aspect_switch(subject)
    if subject.aspect.differences:
        _list(subject)
    else:
        markup.show(markup.text(NONE_FOUND))
    if subject.chosen:
        _cases(subject, subject.chosen)
    else:
        markup.show(markup.text(" ".join([*comparison.groups.notes, ASSOCIATION, METHOD]), "note"))


def _names(comparison: Comparison) -> str:
    return "".join(
        f'<div class="group-name"><b style="background:{colour}">{letter}</b>{escape(short(name, 120))}</div>'
        for letter, name, colour in zip(LETTERS, comparison.groups.names, GROUP_COLOURS, strict=True)
    )


def _aspect_switch(subject: GroupsSubject) -> None:
    reason = why_no_times(subject.comparison.groups.log)
    st.session_state.aspect = WAITS if subject.aspect.of_waits else SHARES
    st.segmented_control(
        "Compare",
        (SHARES, WAITS),
        key="aspect",
        required=True,
        on_change=lambda: choose(compares_waits=st.session_state.aspect == WAITS, difference=None),
        disabled=bool(reason),
        label_visibility="collapsed",
        width="stretch",
    )


def _list(subject: GroupsSubject) -> None:
    aspect, differences = subject.aspect, subject.aspect.differences

    def cells(index: int) -> list[Cell]:
        contrast = differences[index].contrast
        note = " · ".join(map("{} {}".format, LETTERS, figures_with_cases(contrast, aspect.of_waits, brief=True)))
        return [Cell(aspect.tell(differences[index]).subject, note), Cell(lead(contrast, aspect.of_waits))]

    title = (
        f"{counted(len(differences), 'difference')}, with their cases"
        if differences[1:]
        else "1 difference, with its cases"
    )
    row_list.show(
        "difference_rows",
        {title: None, "Gap" if aspect.of_waits else "Points": np.array([each.size for each in differences])},
        cells,
        range(len(differences)),
        differences.index(subject.chosen) if subject.chosen else None,
        lambda index: choose(difference=differences[index].id),
    )


def _cases(subject: GroupsSubject, difference: Difference) -> None:
    comparison, aspect = subject.comparison, subject.aspect
    log = comparison.groups.log
    pieces = [markup.text(aspect.tell(difference).sentence)]
    if log.cases is None:
        pieces.append(markup.text(str(why_no_cases(log)), "note"))
    else:
        for letter, cases in zip(LETTERS, comparison.cases_of(aspect, difference), strict=True):
            ids = listed(
                [short(str(each)) for each in log.cases.ids[cases[:IDS_SHOWN]]], most=IDS_SHOWN, total=len(cases)
            )
            pieces.append(
                markup.text(f"{'Longest in ' if aspect.of_waits else ''}{letter}: {ids or 'no case'}", "note")
            )
    markup.show(*pieces, markup.text(ASSOCIATION, "note"))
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
