"""The panel on a clicked task, outside activity, flow, detour, fold, gateway or event."""

from collections.abc import Iterator
from dataclasses import replace

import streamlit as st

from pim.base.wording import counted, quoted
from pim.conformance.result import Conformance
from pim.explanation import usage
from pim.explanation.naming import block_content, block_kind
from pim.explanation.origins import why_left_out
from pim.explanation.times import Spread, Times
from pim.log.case_set import CaseSet
from pim.model.graph import END, START
from pim.model.tree import Operator
from pim.session.inspection import Inspection, yellow_path
from pim.ui.widgets import markup
from pim.ui.widgets.editing import accepting, form, offers
from pim.ui.widgets.navigation import PAGES
from pim.ui.widgets.panel import blocks, case, case_set, detours, who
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
    if path := yellow_path(result, part):
        return "Yellow path", analysis.names.line(path.source_id, path.target_id)
    if part in result.flow_counts:
        _, source, target = next(flow for flow in result.graph.flows if flow.id == part)
        if (block := result.graph.blocks.get(source)) and block is result.graph.blocks.get(target):
            return "Skip" if source == block.entry else "Way back", block_content(block.tree)
        return "Flow", analysis.names.line(source, target)
    kind = "Event" if part in (START.id, END.id) else "Not in the model" if part in result.outside else "Task"
    return kind, analysis.names[part]


def show(inspection: Inspection, part: str) -> None:
    """Give the facts about the part's cases first, then what can be done, and last why the miner made it."""
    analysis, result = inspection.analysis, inspection.conformance
    replay, block, detour = analysis.replay, result.graph.blocks.get(part), result.detours.get(part)
    variants = usage.variants_in(replay, block) if block else replay.variants_at(part)
    cases = CaseSet.of_variants(replay.log, variants, f"pass {quoted(headline(inspection, part)[1])}")
    occurrences = {} if block else {"Occurrences": f"{replay.variants.counts @ replay.passes(part):,}"}
    markup.show(
        *_meaning(inspection, part),
        case_set.figures(cases, **occurrences),
        *(blocks.use(replay, block) if block else ()),
        *case_set.times(cases, _own_times(analysis.times, part)),
        *(who.did(replay.log, activity) if (activity := _activity(result, part)) else ()),
    )
    if path := yellow_path(result, part):
        detours.on_path(analysis, path)
    case_set.actions(cases, "part", result=result)
    if block and block.tree.operator is Operator.CHOICE:
        blocks.why_each_branch(replay, block)
    else:
        case_set.why(blocks.branch_cases(replay, part) or cases, "part", unfolded=False)
    _steering(inspection, part)
    if detour:
        markup.show(*detours.paths(analysis, detour))
        detours.others(analysis, detour)
    if fold := result.detours.folds.get(part):
        markup.show(*detours.fold_contents(analysis, fold))
    if len(variants):
        markup.show(*case.top_variants(replay, part, variants))
    case_set.links(cases, "part")
    markup.show(*(blocks.evidence(inspection, block) if block else blocks.order_evidence(inspection, part)))
    if detour and st.button("Open on the Deviations page", icon=":material/arrow_forward:"):
        choose(deviation=part, kind=None, search="")
        current().show(replace(inspection.view, own_model=None, pool=None))
        st.switch_page(PAGES["Deviations"])


def _activity(result: Conformance, part: str) -> str | None:
    return result.outside.get(part) or next((node.label for node in result.graph.nodes if node.id == part), None)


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
        is_path = yellow_path(times.replay.conformance, part)
        return {"Wait on this path" if is_path else "Wait on its first path": times.waiting(part)}
    return {"Wait for the next task": times.waiting(part), "Wait for the other branches": times.idling(part)}
