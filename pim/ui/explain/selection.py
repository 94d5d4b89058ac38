"""The panel on a clicked task, outside activity, flow, yellow path, gateway or event."""

from collections.abc import Iterator

import numpy as np
import streamlit as st

from pim.explanation import usage
from pim.explanation.origins import why_left_out
from pim.explanation.times import Spread, Times
from pim.explanation.wording import block_content, block_kind
from pim.log.wording import counted, quoted
from pim.model.graph import END, START
from pim.ui.explain import blocks, case_group, markup
from pim.ui.explain.choices import Narrowing, choose
from pim.ui.explain.focus import Lens
from pim.ui.shell import PAGES


def headline(lens: Lens, part: str) -> tuple[str, str]:
    """What kind of thing the part is, and its name."""
    analysis, result = lens.analysis, lens.conformance
    if block := result.graph.blocks.get(part):
        return block_kind(block.tree), block_content(block.tree)
    if deviation := analysis.replay.deviations.get(part):
        finding = analysis.ranking.finding(deviation)
        return f"Deviation: {finding.kind.lower()}", finding.title
    if part in result.flow_counts:
        _, source, target = next(flow for flow in result.graph.flows if flow.id == part)
        if (block := result.graph.blocks.get(source)) and block is result.graph.blocks.get(target):
            return "Skip" if source == block.entry else "Way back", block_content(block.tree)
        return "Flow", analysis.names.line(source, target)
    kind = "Event" if part in (START.id, END.id) else "Not in the model" if part in result.outside else "Task"
    return kind, analysis.names[part]


def show(lens: Lens, part: str) -> None:
    analysis, block = lens.analysis, lens.conformance.graph.blocks.get(part)
    replay = analysis.replay
    variants = usage.variants_in(replay, block) if block else replay.variants_at(part)
    markup.show(*_meaning(lens, part), case_group.figures(replay, part, variants))
    _actions(lens, part, variants)
    pieces = list(blocks.evidence(lens, block)) if block else []
    if len(variants):
        pieces += case_group.times(analysis, variants, _own_times(analysis.times, part))
    if part in lens.conformance.flow_counts:
        pieces += blocks.order_evidence(lens, part)
    if len(variants):
        pieces += [*case_group.top_variants(replay, part, variants), *case_group.case_ids(replay, variants)]
    markup.show(*pieces)
    if part in replay.deviations and st.button("Open on the Deviations page", icon=":material/arrow_forward:"):
        choose(deviation=part, kind=None, search="", own_model=None)
        st.switch_page(PAGES["Deviations"])


def _meaning(lens: Lens, part: str) -> Iterator[str]:
    result = lens.conformance
    if deviation := lens.analysis.replay.deviations.get(part):
        yield markup.text(f"{lens.analysis.ranking.finding(deviation).meaning}.")
    elif part in result.outside:
        yield markup.text(why_left_out(lens.root, result.outside[part]))
    elif part in result.node_counts and part not in result.graph.blocks:
        if lens.analysis.names[part] in result.tree.activities - lens.discovery.tree.activities:
            yield markup.text("Added by refinement.", "refined")
        if arrivals := sum(path.occurrences for path in result.deviations if path.target_id == part):
            yield markup.text(f"Reached on a yellow path {arrivals:,} of {counted(result.node_counts[part], 'time')}.")


def _actions(lens: Lens, part: str, variants: np.ndarray) -> None:
    in_log, earlier = lens.analysis.replay.in_log(variants), lens.choices.narrowing
    reasons = (*(earlier.reasons if earlier else ()), quoted(headline(lens, part)[1]))
    with st.container(horizontal=True, gap="xsmall"):
        st.button(
            "Show only these cases",
            icon=":material/filter_alt:",
            disabled=len(variants) in (0, len(lens.conformance.variants)),
            on_click=choose,
            kwargs={"narrowing": Narrowing(lens.log, in_log, reasons)},
        )
        case_group.download(lens.whole_analysis, in_log)


def _own_times(times: Times | None, part: str) -> dict[str, Spread | None]:
    if times is None or part in (START.id, END.id, *times.replay.conformance.graph.blocks):
        return {}
    if part in times.replay.conformance.node_counts:
        waiting = "Waiting" if times.has_starts else "Since the step before"
        return {waiting: times.waiting(part), "Service": times.service(part)}
    return {"Wait for the next task": times.waiting(part), "Wait for the other branches": times.idling(part)}
