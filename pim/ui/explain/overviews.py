"""What the panel says about the whole model: its longest times, its weak blocks, and its changes since the pin."""

from collections.abc import Callable, Iterator

import streamlit as st

from pim.explanation import changes, support
from pim.explanation.times import Spread
from pim.explanation.wording import block_name, share, short, span
from pim.log.wording import counted
from pim.model.graph import Kind
from pim.model.tree import ProcessTree
from pim.ui import results
from pim.ui.explain import markup
from pim.ui.explain.choices import select
from pim.ui.explain.focus import Lens
from pim.ui.text import literal
from pim.ui.workspace import current

LONGEST = 6


def times(lens: Lens, statistic: str) -> None:
    timing = lens.analysis.times
    assert timing
    pieces = [*_longest(lens, "Longest waits before a task", "waiting", timing.waiting, statistic)]
    pieces += _longest(lens, "Longest service", "service", timing.service, statistic)
    method = "A wait runs from the end of the step that enabled a task, in its own parallel branch, to the task's "
    method += "start." if timing.has_starts else "end: this log has no start times, so waits include the work itself."
    markup.show(markup.text(method, "note"), *pieces)


def _longest(
    lens: Lens, title: str, noun: str, measure: Callable[[str], Spread | None], statistic: str
) -> Iterator[str]:
    """A long time matters little if it is rare, so each task also has its share of the total."""
    tasks = [node.id for node in lens.conformance.graph.nodes if node.kind is Kind.TASK]
    spreads = {task: spread for task in (*tasks, *lens.conformance.outside) if (spread := measure(task))}
    total = sum(spread.total for spread in spreads.values())
    timed = ((seconds, spread, task) for task, spread in spreads.items() if (seconds := getattr(spread, statistic)))
    ranked = sorted(timed, reverse=True)[:LONGEST]
    if ranked:
        yield markup.heading(title)
    for seconds, spread, task in ranked:
        note = f"{counted(spread.measured, 'time')}, {share(spread.total, total)} of all {noun} time"
        name = short(lens.analysis.names[task]) + " (not in the model)" * (task in lens.conformance.outside)
        yield markup.bars([markup.Bar(name, seconds / ranked[0][0], span(seconds), note=note)])


def weak_blocks(lens: Lens) -> None:
    blocks = len(lens.whole.graph.blocks) // 2
    tally = f"{len(lens.weak_blocks) or 'None'} of this model's {counted(blocks, 'block')}."
    markup.show(markup.text(tally if blocks else "This model has no gateways."))
    for block, reasons in lens.weak_blocks.items():
        with st.container(gap=None):
            name = literal(block_name(block.tree))
            st.button(name, key=f"weak_{block.entry}", type="tertiary", on_click=select, args=(block.entry,))
            markup.show(markup.text(" ".join(reasons), "note"))
    rule = (
        f"A block is marked if its cut scores under {support.LOW_SCORE} or wins by under {support.CLOSE_CALL}, if a "
        f"branch has under {support.RARE_SHARE:.0%} of its cases and under {support.RARE_CASES}, or if parallel "
        f"branches begin in one order {support.ONE_SIDED:.0%} of the time."
    )
    markup.show(markup.heading("The rule"), markup.text(rule, "note"))


def pin(lens: Lens, pinned: ProcessTree) -> None:
    pieces = [measure_table(lens, pinned, "Pinned", "Now")]
    if lens.choices.narrowing:
        pieces.append(markup.text("Both are measured on all cases.", "note"))
    if pinned == lens.whole.tree:
        pieces.append(markup.text("This is the pinned model. Move a slider to see what changes."))
    markup.show(*pieces, *_differences(lens.changes))


def measure_table(lens: Lens, other: ProcessTree, *titles: str) -> str:
    """Another model beside the present one."""
    before = results.conformance(lens.log.variants, other, current().view.approximate)
    measures = changes.measures(before, lens.whole)
    rows = [(m.name, f"{m.before:{m.style}}", f"{m.after:{m.style}}", m.change) for m in measures]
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
