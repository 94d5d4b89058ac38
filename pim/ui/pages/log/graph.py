"""The Graph tab: the directly-follows graph that the miner starts from."""

from html import escape

import streamlit as st

from pim.base.wording import counted, share
from pim.discovery.filtering import filter_relations
from pim.discovery.relations import count_relations
from pim.discovery.sublog import Sublog
from pim.drawing.follows_graph import REMOVED, SHADES, FollowsGraph, draw_follows, follows_graph
from pim.drawing.marks import tint
from pim.session.workspace import Workspace
from pim.ui.pages.log.markup import swatch
from pim.ui.widgets import sliders, viewer

MOST_NODES = 40
EDGE_COUNTS = (20, 30, 40, 60, 80, 120, 160)
HEIGHT = "max(380px, 100dvh - 340px)"


def show(workspace: Workspace) -> None:
    variants = workspace.log.variants
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        slider_area = st.container()
        edges = st.selectbox(
            "Edges to draw", EDGE_COUNTS, 2, "About {} edges".format, width=170, label_visibility="collapsed"
        )
        vertical = st.toggle("Top down")
    mined = Sublog.of(variants, workspace.view.top_k)
    counts = count_relations(mined)
    graph = follows_graph(
        mined.activities, counts, filter_relations(counts, workspace.view.percentile), MOST_NODES, edges
    )
    subject = workspace.logs.full.variants.fingerprint
    viewer.show(draw_follows(graph, vertical=vertical), key="follows", height=HEIGHT, subject=f"{subject} {vertical}")
    _legend(graph, len(variants.activities))
    with slider_area:
        sliders.show(workspace)


def _legend(graph: FollowsGraph, activities: int) -> None:
    kept, removed = counted(graph.edge_count - graph.removed_count, "edge"), counted(graph.removed_count, "edge")
    skipped = f"Top k skips {counted(activities - graph.activity_count, 'activity', 'activities')}."
    remarks = f"{skipped} {graph.caption}" if graph.activity_count < activities else graph.caption
    cut_off = f"<span>{swatch(tint(REMOVED))}Activity that the filter cuts off</span>" if graph.cut_off else ""
    st.html(
        f'<div class="log-key"><span><hr style="border-top:3px solid {SHADES[1]}">{kept} kept</span>'
        f'<span><hr style="border-top:2px dashed {REMOVED}">{removed} removed by the percentile filter, with '
        f"{escape(share(graph.removed_share, 1))} of all steps</span>{cut_off}"
        f'<span class="remark">{remarks}</span></div>'
    )
