"""What the panel says about the whole model: its longest times, its weak blocks, and its changes since the pin."""

from collections.abc import Callable, Iterator

import streamlit as st

from pim.base.wording import counted, duration, share, short
from pim.explanation import changes
from pim.explanation.naming import block_name
from pim.explanation.times import Spread
from pim.explanation.weak_blocks import CLOSE_CALL, LOW_SCORE, ONE_SIDED, RARE_CASES, RARE_SHARE
from pim.model.graph import Kind
from pim.model.tree import ProcessTree
from pim.session import results
from pim.session.inspection import Inspection
from pim.ui.widgets import markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.visitor import current, select

LONGEST = 6


def times(inspection: Inspection, statistic: str) -> None:
    timing = inspection.analysis.times
    assert timing
    pieces = [*_longest(inspection, "Longest waits before a task", "waiting", timing.waiting, statistic)]
    pieces += _longest(inspection, "Longest service", "service", timing.service, statistic)
    method = "A wait runs from the end of the step that enabled a task, in its own parallel branch, to the task's "
    method += "start." if timing.has_starts else "end: this log has no start times, so waits include the work itself."
    markup.show(markup.text(method, "note"), *pieces)


def _longest(
    inspection: Inspection, title: str, noun: str, measure: Callable[[str], Spread | None], statistic: str
) -> Iterator[str]:
    """A long time matters little if it is rare, so each task also has its share of the total."""
    tasks = [node.id for node in inspection.conformance.graph.nodes if node.kind is Kind.TASK]
    spreads = {task: spread for task in (*tasks, *inspection.conformance.outside) if (spread := measure(task))}
    total = sum(spread.total for spread in spreads.values())
    timed = ((seconds, spread, task) for task, spread in spreads.items() if (seconds := getattr(spread, statistic)))
    ranked = sorted(timed, reverse=True)[:LONGEST]
    if ranked:
        yield markup.heading(title)
    for seconds, spread, task in ranked:
        note = f"{counted(spread.measured, 'time')}, {share(spread.total, total)} of all {noun} time"
        name = short(inspection.analysis.names[task]) + " (not in the model)" * (task in inspection.conformance.outside)
        yield markup.bars([markup.Bar(name, seconds / ranked[0][0], duration(seconds), note=note)])


def weak_blocks(inspection: Inspection) -> None:
    blocks = len(inspection.whole.graph.blocks) // 2
    tally = f"{len(inspection.weak_blocks) or 'None'} of this model's {counted(blocks, 'block')}."
    markup.show(markup.text(tally if blocks else "This model has no gateways."))
    for block, reasons in inspection.weak_blocks.items():
        with st.container(gap=None):
            name = literal(block_name(block.tree))
            st.button(name, key=f"weak_{block.entry}", type="tertiary", on_click=select, args=(block.entry,))
            markup.show(markup.text(" ".join(reasons), "note"))
    rule = (
        f"A block is marked if its cut scores under {LOW_SCORE} or wins by under {CLOSE_CALL}, if a "
        f"branch has under {RARE_SHARE:.0%} of its cases and under {RARE_CASES}, or if parallel "
        f"branches begin in one order {ONE_SIDED:.0%} of the time."
    )
    markup.show(markup.heading("The rule"), markup.text(rule, "note"))


def pin(inspection: Inspection, pinned: ProcessTree) -> None:
    pieces = [measure_table(inspection, pinned, "Pinned", "Now")]
    if inspection.choices.narrowing:
        pieces.append(markup.text("Both are measured on all cases.", "note"))
    if pinned == inspection.whole.tree:
        pieces.append(markup.text("This is the pinned model. Move a slider to see what changes."))
    markup.show(*pieces, *_differences(inspection.changes))


def measure_table(inspection: Inspection, other: ProcessTree, *titles: str) -> str:
    """Another model beside the present one."""
    before = results.conformance(inspection.log.variants, other, current().view.approximate)
    measures = changes.measures(before, inspection.whole)
    rows = [(m.name, m.wording(m.before), m.wording(m.after), m.change) for m in measures]
    return markup.table(("", *titles, "Change"), rows, ("better" if m.improved else "worse" for m in measures))


def _differences(found: changes.Changes) -> Iterator[str]:
    for tone, activities, blocks in (
        ("added", found.added, found.added_blocks),
        ("removed", found.removed, found.removed_blocks),
        ("reordered", found.reordered, []),
    ):
        if activities or blocks:
            yield markup.heading(tone.capitalize())
            yield markup.chips(activities, tone)
            yield markup.bullets(block_name(block.tree) for block in blocks)
