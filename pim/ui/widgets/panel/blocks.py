"""The evidence for a block: how the cases use it and, where the miner made it, why."""

from collections.abc import Iterator

import streamlit as st

from pim.base.wording import counted, share
from pim.discovery.miner import Step
from pim.explanation import alternatives, changes, origins, usage
from pim.explanation.attributes import CHANCE
from pim.explanation.evidence import cut_evidence, pairs_in_log, skip_sentence
from pim.explanation.naming import branch_name, brief
from pim.explanation.replay import LogReplay
from pim.log.case_set import CaseSet
from pim.model.graph import Block
from pim.model.tree import Operator, ProcessTree
from pim.session.analysis import associations
from pim.session.inspection import Inspection
from pim.ui.widgets import markup
from pim.ui.widgets.markup import Bar
from pim.ui.widgets.panel import case_set, cuts, whole_model
from pim.ui.widgets.visitor import current

ORDERS_SHOWN, CUTS_SHOWN, BRANCHES_SHOWN = 5, 6, 5


def evidence(inspection: Inspection, block: Block) -> Iterator[str]:
    mined = changes.counterparts(inspection.whole.tree, inspection.discovery.tree).get(block.tree)
    if mined is None:
        is_refined = block.tree in changes.counterparts(inspection.whole.tree, inspection.model.mined)
        yield markup.text("Added by refinement." if is_refined else "It comes from your edits and locks.", "refined")
    if reasons := inspection.whole_analysis.weak_blocks(inspection.root).get(block.entry):
        yield markup.text(" ".join(["Weakly supported.", *reasons]), "doubt")
    yield from _of_refinement(inspection, block) if mined is None else _of_miner(inspection, mined)


def use(replay: LogReplay, block: Block) -> Iterator[str]:
    assert block.tree.operator
    return _USAGE[block.tree.operator](replay, block)


def branch_cases(replay: LogReplay, flow: str) -> CaseSet | None:
    """Return the cases that choose a flow, if it is a branch of a choice."""
    for block in usage.gated_blocks(replay.conformance.tree_graph) if replay.log.cases else ():
        if block.tree.operator is Operator.CHOICE and flow in usage.branch_flows(block):
            return usage.first_choices(replay, block, current().logs.full)[flow]
    return None


def why_each_branch(replay: LogReplay, block: Block) -> None:
    """Show the values, known before a choice, that go with each branch. Of two branches, one tells it all."""
    if not replay.log.cases or not (section := st.expander("Why each branch?", key="why_part", on_change="rerun")).open:
        return
    branches = list(
        zip(block.tree.children, usage.first_choices(replay, block, current().logs.full).values(), strict=True)
    )
    branches.sort(key=lambda branch: (len(branches) == 2 and branch[0].is_silent, -branch[1].size))
    shown, pieces = branches[:1] if len(branches) == 2 else branches[:BRANCHES_SHOWN], []
    for tree, cases in shown:
        if found := associations(cases, CHANCE / len(shown))[: max(BRANCHES_SHOWN // len(shown), 2)]:
            name = "the skip" if tree.is_silent else branch_name(tree)
            rate = share(cases.size, cases.size + int(cases.others.sum()))
            pieces += [markup.text(f"{rate} first take {name}. By value:", "accepted"), *case_set.rates(found)]
    note = case_set.ASSOCIATION if pieces else "Nothing stands out beyond chance."
    with section:
        markup.show(*pieces, markup.text(f"Only what was known before the choice counts. {note}", "note"))


def order_evidence(inspection: Inspection, flow: str) -> Iterator[str]:
    """Yield the evidence for a sequence. It has no gateway, so its cuts show on its flows."""
    for block in usage.blocks_in(inspection.whole.tree_graph.root):
        flows = [flow.id for flow in block.flows]
        if block.tree.operator is Operator.SEQUENCE and flow in flows:
            neighbours = block.tree.children[flows.index(flow) :][:2]
            if step := origins.cut_between(inspection.root, *neighbours):
                yield _heading(inspection, "Why the miner chose this order")
                yield from _cut(step, inspection.discovery.percentile)
            else:
                is_edited = inspection.whole.tree != inspection.model.mined
                title = "What the log says of this order" if is_edited else "Refinement chose this order"
                yield from _in_log(inspection, ProcessTree(Operator.SEQUENCE, neighbours), title)


def _heading(inspection: Inspection, text: str) -> str:
    return markup.heading(f"{text} (on all cases)" if inspection.view.narrowing else text)


def _of_miner(inspection: Inspection, block: ProcessTree) -> Iterator[str]:
    for step in origins.skips_behind(inspection.root, block):
        yield _heading(inspection, "Why the miner made a skip")
        yield markup.text(skip_sentence(step))
    steps = origins.cuts_behind(inspection.root, block)
    for number, step in enumerate(steps[:CUTS_SHOWN], 1):
        which = f", cut {number} of {len(steps)}" if len(steps) > 1 else ""
        yield _heading(inspection, f"Why the miner chose this{which}")
        yield from _cut(step, inspection.discovery.percentile)
    if len(steps) > CUTS_SHOWN:
        yield markup.text("The step-through in the Research menu has the other cuts.", "note")


def _cut(step: Step, percentile: float) -> Iterator[str]:
    found = cut_evidence(step, percentile)
    yield from map(markup.text, found.remarks)
    yield markup.bullets(found.pairs.sentences)
    yield markup.text(f"Counted in the {counted(found.pairs.traces, 'trace')} of this step's sublog.", "note")
    yield cuts.candidates(found.candidates[:2])
    yield from cuts.heat_map(found.pairs)


def _of_refinement(inspection: Inspection, block: Block) -> Iterator[str]:
    if simpler := alternatives.without(inspection.whole_analysis.replay, block):
        yield _heading(inspection, "What it is worth")
        yield whole_model.measure_table(inspection, simpler.tree, "Without", "With")
        yield markup.text(f"“Without” is {simpler.description}.", "note")
    yield from _in_log(inspection, block.tree, "What the log says")


def _in_log(inspection: Inspection, block: ProcessTree, title: str) -> Iterator[str]:
    if pairs := pairs_in_log(inspection.whole.variants, block):
        yield _heading(inspection, title)
        yield markup.bullets(pairs.sentences)
        yield markup.text(f"Counted in {counted(pairs.traces, 'case')}, with all other activities left out.", "note")
        yield from cuts.heat_map(pairs)


def _choice(replay: LogReplay, block: Block) -> Iterator[str]:
    cases = replay.case_count(usage.variants_in(replay, block))
    yield markup.heading("Cases by branch")
    yield markup.bars(_branch(branch, cases) for branch in usage.branches(replay, block))
    if sum(bool(child.activities) for child in block.tree.children) > 1:
        mixing = usage.mixing_cases(replay, block)
        yield markup.text(f"Cases with tasks of more than one branch: {mixing:,} ({share(mixing, cases)}).", "note")


def _branch(branch: usage.Branch, cases: int) -> Bar:
    notes = [f"Taken {branch.times:,} times."] if branch.times > branch.cases else []
    if branch.tree.is_silent:
        notes += [f"The picture shows {branch.off_model:,} of them on yellow paths."] if branch.off_model else []
        return _counted_bar("Skip", branch.cases + branch.off_model, cases)._replace(note=" ".join(notes))
    notes += [f"{branch.off_model:,} more get there on a yellow path."] if branch.off_model else []
    return _counted_bar(branch_name(branch.tree), branch.cases, cases)._replace(note=" ".join(notes))


def _loop(replay: LogReplay, block: Block) -> Iterator[str]:
    repeats, back = usage.repeats(replay, block), usage.branches(replay, block)[1]
    rounds = ["Never", "Once", "Twice", *(f"{n} times" for n in range(3, usage.MOST_REPEATS))]
    rounds.append(f"{usage.MOST_REPEATS} times or more")
    yield markup.heading("How often cases take the way back")
    yield markup.bars(_counted_bar(name, cases, sum(repeats)) for name, cases in zip(rounds, repeats, strict=False))
    strays = f" {back.off_model:,} more cases reach its tasks on a yellow path." if back.off_model else ""
    yield markup.text(f"Taken {counted(back.times, 'time')} in all.{strays}", "note")


def _parallel(replay: LogReplay, block: Block) -> Iterator[str]:
    orders = usage.orders(replay, block)
    runs = sum(order.times for order in orders)
    briefs = [brief(child) for child in block.tree.children]
    yield markup.heading("Order in which the branches begin")
    for branches, times in orders[:ORDERS_SHOWN]:
        name = ", then ".join(briefs[branch] for branch in branches)
        yield markup.bars([_counted_bar(name if len(branches) > 1 else f"Only {name}", times, runs)])
    rest = f", {len(orders) - ORDERS_SHOWN:,} rarer orders not shown" if len(orders) > ORDERS_SHOWN else ""
    strays = replay.case_count(usage.variants_in(replay, block)) - replay.case_count(replay.variants_at(block.entry))
    beside = f" Its tasks are reached on yellow paths alone in {counted(strays, 'case')}." if strays else ""
    yield markup.text(f"Of {counted(runs, 'run')} of the block{rest}.{beside}", "note")


def _counted_bar(label: str, count: int, total: int) -> Bar:
    return Bar(label, count / max(total, 1), f"{count:,} ({share(count, total)})")


_USAGE = {Operator.CHOICE: _choice, Operator.LOOP: _loop, Operator.PARALLEL: _parallel}
