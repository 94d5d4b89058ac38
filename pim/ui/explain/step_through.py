"""The recursion, one cut at a time."""

from collections.abc import Iterator

import streamlit as st

from pim.discovery.miner import Discovery
from pim.discovery.sublog import Sublog
from pim.drawing.picture import draw
from pim.explanation.evidence import cut_evidence
from pim.explanation.recursion import Chapter, chapters
from pim.log.wording import counted
from pim.ui import viewer
from pim.ui.explain import cuts, markup, shared
from pim.ui.explain.follows_graph import follows_graph

TRACES_SHOWN, EVENTS_SHOWN = 6, 12
POSITION = "mining_step"


def show(discovery: Discovery) -> None:
    st.session_state[POSITION] = 0
    _dialog(discovery)


@st.dialog("How the miner found this model", width="large")
def _dialog(discovery: Discovery) -> None:
    st.html(markup.STYLE)
    story = chapters(shared.recursion(discovery))
    if not story:
        st.write("At these settings one activity is left, so there is nothing to cut. Move the sliders up.")
        return
    chapter = story[_navigation(story)]
    found = cut_evidence(chapter.step, discovery.percentile)
    graph, choice = st.columns([2, 1], gap="medium")
    with graph:
        dot, caption = follows_graph(chapter.step, discovery.percentile)
        size = f"{counted(found.pairs.traces, 'trace')} over {counted(len(chapter.step.log.activities), 'activity', 'activities')}."
        markup.show(markup.heading("1. Count and filter"), markup.text(" ".join([size, *chapter.filtering])))
        with st.container(key="follows_graph"):
            st.graphviz_chart(dot, width="stretch", height=300)
        markup.show(markup.text(caption, "note"), markup.heading("3. Split the log"), markup.text(chapter.splitting))
        for column, side, outcome, tone in zip(
            st.columns(2), chapter.step.children, chapter.outcomes, ("left", "right"), strict=True
        ):
            with column:
                markup.show(markup.text(outcome), *_traces(side.given, tone))
    with choice:
        markup.show(
            markup.heading("2. Take the best cut"),
            cuts.candidates(found.candidates),
            *map(markup.text, found.remarks),
            markup.bullets(found.pairs.sentences),
            *cuts.heat_map(found.pairs),
        )
    markup.show(markup.heading("What this sublog becomes in the end"))
    viewer.show(draw(chapter.step.tree, legend=False), key="step_model", height=220, subject=chapter.title)


def _navigation(story: list[Chapter]) -> int:
    position = st.session_state[POSITION]

    def move(by: int) -> None:
        st.session_state[POSITION] += by

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Back", icon=":material/arrow_back:", disabled=position == 0, on_click=move, args=(-1,))
        last = position == len(story) - 1
        st.button("Next", icon=":material/arrow_forward:", type="primary", disabled=last, on_click=move, args=(1,))
        return st.selectbox(
            "Step",
            range(len(story)),
            format_func=lambda index: f"Step {index + 1} of {len(story)}. {story[index].title}",
            key=POSITION,
            label_visibility="collapsed",
        )


def _traces(log: Sublog, tone: str) -> Iterator[str]:
    traces = log.traces()
    for trace, count in traces[:TRACES_SHOWN]:
        more = f"{len(trace) - EVENTS_SHOWN:,} more" if len(trace) > EVENTS_SHOWN else ""
        yield markup.chips(trace[:EVENTS_SHOWN], tone, before=f"{count:,} ×", after=more)
    rest = [counted(len(traces) - TRACES_SHOWN, "rarer variant")] * (len(traces) > TRACES_SHOWN)
    rest += [counted(log.empty, "empty trace")] * bool(log.empty)
    if rest:
        yield markup.text(f"And {' and '.join(rest)}.", "note")
