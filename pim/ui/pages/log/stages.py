"""The Stages tab: name milestones, and see the lead time split among them."""

from dataclasses import replace

import numpy as np
import streamlit as st

from pim.base.wording import named, share
from pim.log.splitting import original_activity
from pim.log.stages import Stage
from pim.log.summary import why_no_times
from pim.session.log_summary import LogSummary
from pim.session.workspace import Workspace
from pim.ui.pages.log.markup import heading, side_card, switched_off
from pim.ui.widgets import row_list
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.panel import case_set
from pim.ui.widgets.row_list import Cell

METHOD = "A stage runs from the first event of one milestone to that of the next one that the case reaches."


def show(workspace: Workspace, summary: LogSummary) -> None:
    if reason := why_no_times(summary.log):
        switched_off("stages", reason)
        return
    milestones, activities = workspace.view.milestones, list(map(original_activity, summary.activities.index))
    st.session_state.milestones = list(milestones)
    st.multiselect(
        "Milestones",
        dict.fromkeys([*activities, *milestones]),
        key="milestones",
        on_change=lambda: workspace.show(replace(workspace.view, milestones=tuple(st.session_state.milestones))),
        placeholder="Choose the activities that are milestones",
        select_all=False,
        label_visibility="collapsed",
    )
    if absent := [name for name in milestones if name not in activities]:
        st.caption(literal(f"No case in view has {named(absent, 'or')}."))
    if not (milestones and (stages := summary.stages(milestones))):
        switched_off("stages yet", f"Choose milestones to see where the lead time goes. {METHOD}")
        return
    key = f"stage_{summary.key}_{milestones}"
    with st.container(horizontal=True, key="beside_stages"):
        with st.container(key="stages", gap="xsmall"):
            mean = summary.words(np.nanmean(summary.days))
            heading("Where the lead time goes", f"mean {mean} a case, in {summary.log.clock.name}")
            _table(summary, stages, key)
            st.caption(f"{METHOD} Click one for its cases.")
        if (chosen := st.session_state.get(key)) is not None:
            with side_card(stages[chosen].name, "", key):
                case_set.show(stages[chosen].case_set(summary.log), key="stage")


def _table(summary: LogSummary, stages: list[Stage], key: str) -> None:
    cases, totals, medians = np.array([(len(s.cases), s.seconds.sum(), np.median(s.seconds)) for s in stages]).T
    words, whole = summary.log.clock.words, totals.sum() or 1

    def cells(item: int) -> list[Cell]:
        return [
            Cell(stages[item].name),
            Cell(share(totals[item], whole), bar=totals[item] / whole),
            Cell(words(medians[item])),
            Cell(words(totals[item] / cases[item])),
            Cell(f"{cases[item]:,.0f}"),
        ]

    columns = {"Stage": None, "Share of lead time": totals, "Median": medians, "Mean": totals / cases, "Cases": cases}
    chosen = st.session_state.get(key)
    row_list.show("stage_rows", columns, cells, range(len(stages)), chosen, lambda n: st.session_state.update({key: n}))
