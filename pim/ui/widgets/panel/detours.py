"""What the panels say about a detour, and about a fold."""

from collections.abc import Iterator

import numpy as np
import streamlit as st

from pim.base.wording import counted, share, short
from pim.conformance.detours import Detour, Fold
from pim.conformance.overlay import Deviation
from pim.drawing.svg import YELLOW
from pim.session.analysis import Analysis
from pim.ui.widgets import markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.visitor import select

OTHERS_SHOWN, ACTIVITIES_SHOWN, RUNS_SHOWN = 4, 12, 3


def paths(analysis: Analysis, detour: Detour) -> Iterator[str]:
    """List the detour's paths, and say why a number on the picture may be larger than the detour's."""
    detours, narrator = analysis.replay.conformance.detours, analysis.ranking.narrator
    cases = {step[:2]: detours.path_counts(step.source_id, step.target_id)[0] for step in detour.steps}
    yield markup.heading("Its yellow paths" if len(cases) > 1 else "Its yellow path")
    yield markup.table(("", "Cases"), ((narrator.line(*ends), f"{count:,}") for ends, count in cases.items()))
    if max(cases.values()) > detour.cases:
        yield markup.text("A path also counts the cases that take it on other detours.", "note")


def on_path(analysis: Analysis, path: Deviation) -> None:
    """Show the detours in which cases take a yellow path."""
    replay = analysis.replay
    ranks = np.unique(replay.conformance.detours.hop_detours[replay.hops_at(path.id)]).tolist()
    heading = f"Taken in {counted(len(ranks), 'detour')}" + ", most of all in these" * (len(ranks) > OTHERS_SHOWN)
    _links(analysis, heading, [replay.conformance.detours[rank] for rank in ranks[:OTHERS_SHOWN]])


def others(analysis: Analysis, detour: Detour) -> None:
    """Show the most frequent detours that share a path with this one."""
    if related := analysis.replay.conformance.detours.sharing_a_path(detour, OTHERS_SHOWN):
        _links(analysis, "Other detours on these paths", related)


def _links(analysis: Analysis, heading: str, detours: list[Detour]) -> None:
    markup.show(markup.heading(heading))
    narrator = analysis.ranking.narrator
    sentences = [narrator.describe(each).sentence for each in detours]
    with st.container(gap=None):
        for detour, sentence in zip(detours, sentences, strict=True):
            text = f"{sentence}, {counted(detour.cases, 'case')}"
            st.button(literal(text), key=f"link_{detour.id}", type="tertiary", on_click=select, args=(detour.id,))
            if sentences.count(sentence) > 1:
                st.caption(literal(narrator.route(detour)))


def fold_contents(analysis: Analysis, fold: Fold) -> Iterator[str]:
    result = analysis.replay.conformance
    activities, runs = result.detours.activities_in(fold), list(result.detours.runs_of(fold).items())
    total, most = sum(times for _, times in runs), max(activities.values())
    yield markup.heading("Most frequent runs" if len(runs) > RUNS_SHOWN else "Runs")
    for run, times in runs[:RUNS_SHOWN]:
        yield markup.text(f"{counted(times, 'time')} ({share(times, total)})", "note")
        more = f"{len(run) - ACTIVITIES_SHOWN:,} more" if len(run) > ACTIVITIES_SHOWN else ""
        yield markup.chips((result.outside[node] for node in run[:ACTIVITIES_SHOWN]), "log-move", after=more)
    yield markup.heading("Events by activity")
    shown = list(activities.items())[:ACTIVITIES_SHOWN]
    yield markup.bars(markup.Bar(short(name), events / most, f"{events:,}", YELLOW) for name, events in shown)
    if rest := len(activities) - len(shown):
        yield markup.text(f"And {counted(rest, 'rarer activity', 'rarer activities')}.", "note")
