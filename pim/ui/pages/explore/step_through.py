"""The recursion, one cut at a time."""

from collections.abc import Iterator
from pathlib import Path

import streamlit as st

from pim.base.wording import counted
from pim.discovery.filtering import filter_relations
from pim.discovery.miner import Discovery
from pim.discovery.relations import count_relations
from pim.discovery.sublog import Sublog
from pim.drawing.follows_graph import draw_follows, follows_graph
from pim.explanation.evidence import cut_evidence
from pim.explanation.recursion import Chapter, chapters
from pim.session import results
from pim.session.analysis import recursion
from pim.session.picture_room import Size, column_width
from pim.session.workspace import Workspace
from pim.ui.widgets import markup, viewer
from pim.ui.widgets.components import component
from pim.ui.widgets.model_overview import model_overview
from pim.ui.widgets.panel import cuts
from pim.ui.widgets.visitor import choices, choose

TRACES_SHOWN, EVENTS_SHOWN = 6, 12
MOST_NODES, MOST_EDGES, GRAPH_HEIGHT = 20, 36, 340
HEAT_MAP_WIDTH, SMALLEST_LABEL = 380, 6.5
DIALOG_WIDTH, MODEL_HEIGHT = 1150, 260
SIDES = {"left": "#2f66b3", "right": "#1b8a4b"}

_stepper = component(Path(__file__).with_name("stepper.js"))


def show(workspace: Workspace) -> None:
    """Streamlit rebuilds a dialog in each run of the code around it, which loses clicks. So call it in no fragment."""
    if workspace.choices.stepping:
        view = workspace.view
        _dialog(results.discovery(workspace.logs.whole.variants, view.percentile, view.top_k))


@st.dialog("How PIM as published mines this log", width="large", on_dismiss=lambda: choose(stepping=False))
def _dialog(discovery: Discovery) -> None:
    st.html(markup.STYLE)
    story = chapters(recursion(discovery))
    if not story:
        st.write("At these settings one activity is left, so there is nothing to cut. Move the sliders up.")
        return
    chapter = story[_navigation(story)]
    found = cut_evidence(chapter.step, discovery.percentile)
    graph, choice = st.columns([2, 1], gap="medium")
    with graph:
        _graph(chapter, discovery.percentile)
    with choice:
        markup.show(
            markup.heading("2. Take the exact cut" if chapter.step.exact else "2. Take the best cut"),
            *map(markup.text, found.remarks),
            cuts.candidates(found.candidates),
            markup.bullets(found.pairs.sentences),
        )
        with st.popover("Scores of all pairs", type="tertiary"), st.container(width=HEAT_MAP_WIDTH):
            markup.show(*cuts.heat_map(found.pairs))
    markup.show(markup.heading("3. Split the log"), markup.text(chapter.splitting))
    sides = zip(st.columns(2, border=True), chapter.step.children, chapter.outcomes, SIDES, strict=True)
    for column, side, outcome, tone in sides:
        with column:
            markup.show(markup.text(outcome), *_traces(side.given, tone))
    markup.show(markup.heading("What this step's sublog becomes in the end"))
    room = Size(min(column_width(choices().window), DIALOG_WIDTH), MODEL_HEIGHT)
    model_overview(chapter.step.tree, key="step_model", room=room)


def _graph(chapter: Chapter, percentile: float) -> None:
    """Draw the graph of the sublog as it arrives, with the activities that the filter cuts off."""
    given, log, counts = chapter.step.given, chapter.step.log, count_relations(chapter.step.given)
    graph = follows_graph(given.activities, counts, filter_relations(counts, percentile), MOST_NODES, MOST_EDGES)
    on_left = zip(log.activities, chapter.step.cuts[0].left, strict=True)
    colours = {name: SIDES["left" if is_left else "right"] for name, is_left in on_left}
    size = f"{counted(given.cases, 'trace')} over {counted(len(given.activities), 'activity', 'activities')}."
    markup.show(markup.heading("1. Count and filter"), markup.text(" ".join([size, *chapter.filtering])))
    svg = draw_follows(graph, colours)
    viewer.show(svg, key="step_graph", height=GRAPH_HEIGHT, subject=chapter.title, smallest_label=SMALLEST_LABEL)
    key = "How often one activity directly follows another. Blue and green are the sides of the cut."
    if graph.removed_count:
        key += f" The filter removes {counted(graph.removed_count, 'edge')}, drawn dashed."
    markup.show(markup.text(f"{key} {graph.caption}", "note"))


def _navigation(story: list[Chapter]) -> int:
    titles = [f"Step {number} of {len(story)}. {chapter.title}" for number, chapter in enumerate(story, 1)]
    position = min(st.session_state.get("stepper", {}).get("position") or 0, len(story) - 1)
    _stepper(key="stepper", data={"titles": titles, "position": position}, on_position_change=lambda: None)
    return position


def _traces(log: Sublog, tone: str) -> Iterator[str]:
    traces = log.traces()
    for trace, count in traces[:TRACES_SHOWN]:
        more = f"{len(trace) - EVENTS_SHOWN:,} more" if len(trace) > EVENTS_SHOWN else ""
        yield markup.chips(trace[:EVENTS_SHOWN], tone, before=f"{count:,} ×", after=more)
    unshown = {"rarer variant": len(traces) - TRACES_SHOWN, "empty trace": log.empty}
    if rest := [counted(count, noun) for noun, count in unshown.items() if count > 0]:
        yield markup.text(f"And {' and '.join(rest)}.", "note")
