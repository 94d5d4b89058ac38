"""The panel on a clicked task, outside activity, flow, detour, fold, gateway or event."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import streamlit as st

from pim.base.wording import counted, quoted
from pim.explanation import usage
from pim.explanation.naming import block_content, block_kind
from pim.explanation.origins import why_left_out
from pim.explanation.times import Spread, Times
from pim.model.graph import END, START
from pim.session.inspection import Inspection
from pim.ui.widgets import markup
from pim.ui.widgets.editing import accepting, form, offers
from pim.ui.widgets.navigation import PAGES
from pim.ui.widgets.panel import blocks, case_group, detours
from pim.ui.widgets.visitor import choose, current


def headline(inspection: Inspection, part: str) -> tuple[str, str]:
    """Return what kind of thing the part is, and its name."""
    analysis, result = inspection.analysis, inspection.conformance
    if block := result.graph.blocks.get(part):
        return block_kind(block.tree), block_content(block.tree)
    if detour := result.detours.get(part):
        description = analysis.ranking.narrator.describe(detour)
        return f"Deviation: {description.kind.lower()}", description.sentence
    if fold := result.detours.folds.get(part):
        return "Not in the model", f"Long runs {analysis.ranking.narrator.place_of(fold)}"
    if part in result.flow_counts:
        _, source, target = next(flow for flow in result.graph.flows if flow.id == part)
        if (block := result.graph.blocks.get(source)) and block is result.graph.blocks.get(target):
            return "Skip" if source == block.entry else "Way back", block_content(block.tree)
        return "Flow", analysis.names.line(source, target)
    kind = "Event" if part in (START.id, END.id) else "Not in the model" if part in result.outside else "Task"
    return kind, analysis.names[part]


def show(inspection: Inspection, part: str) -> None:
    analysis, block = inspection.analysis, inspection.conformance.graph.blocks.get(part)
    replay = analysis.replay
    variants = usage.variants_in(replay, block) if block else replay.variants_at(part)
    markup.show(*_meaning(inspection, part), case_group.figures(replay, part, variants))
    _actions(inspection, part, variants)
    _steering(inspection, part)
    pieces = list(blocks.evidence(inspection, block)) if block else []
    if detour := inspection.conformance.detours.get(part):
        markup.show(*detours.paths(analysis, detour))
        detours.others(analysis, detour)
    if fold := inspection.conformance.detours.folds.get(part):
        pieces += detours.fold_contents(analysis, fold)
    if len(variants):
        pieces += case_group.times(analysis, variants, _own_times(analysis.times, part))
    if part in inspection.conformance.flow_counts:
        pieces += blocks.order_evidence(inspection, part)
    if len(variants):
        pieces += [*case_group.top_variants(replay, part, variants), *case_group.case_ids(replay, variants)]
    markup.show(*pieces)
    if detour and st.button("Open on the Deviations page", icon=":material/arrow_forward:"):
        choose(deviation=part, kind=None, search="")
        current().show(replace(inspection.view, own_model=None, pool=None))
        st.switch_page(PAGES["Deviations"])


def _meaning(inspection: Inspection, part: str) -> Iterator[str]:
    result = inspection.conformance
    if part in result.outside:
        name = result.outside[part]
        if name in inspection.view.steering.taken_out:
            yield markup.text("You took it out of the model.")
        elif name in inspection.model.mined.activities:
            yield markup.text("The miner left it out when it placed your locked blocks.")
        elif family := inspection.model.family:
            yield markup.text(family.why_left_out(name, inspection.view.top_k))
        else:
            yield markup.text(why_left_out(inspection.root, name))
    elif part in result.node_counts and part not in result.graph.blocks:
        name = inspection.analysis.names[part]
        if name in inspection.model.mined.activities - inspection.discovery.tree.activities:
            yield markup.text("Added by refinement.", "refined")
        for task in inspection.analysis.misplaced:
            if task.activity == name:
                yield markup.text(task.text, "doubt")
        if arrivals := sum(path.occurrences for path in result.deviations if path.target_id == part):
            yield markup.text(f"Reached on a yellow path {arrivals:,} of {counted(result.node_counts[part], 'time')}.")


def _actions(inspection: Inspection, part: str, variants: np.ndarray) -> None:
    with st.container(horizontal=True, gap="xsmall"):
        changes_nothing = len(variants) in (0, len(inspection.conformance.variants))
        case_group.narrowing_button(variants, f"pass {quoted(headline(inspection, part)[1])}", changes_nothing)
        case_group.download(inspection.analysis, variants)


def _steering(inspection: Inspection, part: str) -> None:
    """Edits are judged on all cases, also in a narrowed view."""
    whole = inspection.whole
    if whole.detours.get(part):
        offers.for_detour(part)
        accepting.show(part, headline(inspection, part)[1])
    elif part in whole.outside:
        form.for_outside(whole, part)
    elif block := whole.graph.blocks.get(part):
        form.for_part(whole, part, block.tree.activities)
    elif task := next((node.label for node in whole.graph.nodes if node.id == part), None):
        form.for_part(whole, part, frozenset([task]))


def _own_times(times: Times | None, part: str) -> dict[str, Spread | None]:
    if times is None or part in (START.id, END.id, *times.replay.conformance.graph.blocks):
        return {}
    if part in times.replay.conformance.node_counts:
        waiting = "Waiting" if times.has_starts else "Since the step before"
        return {waiting: times.waiting(part), "Service": times.service(part)}
    if part not in times.replay.conformance.flow_counts:
        return {"Wait on its first path": times.waiting(part)}
    return {"Wait for the next task": times.waiting(part), "Wait for the other branches": times.idling(part)}
