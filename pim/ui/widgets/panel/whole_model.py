"""What the panel says about the whole model: its longest times, its weak blocks, and its changes since the pin."""

from collections.abc import Callable, Iterator

import streamlit as st

from pim.base.wording import counted, share, short
from pim.conformance.statements import false_statements
from pim.explanation import changes
from pim.explanation.naming import block_name
from pim.explanation.times import Spread
from pim.explanation.weak_blocks import CLOSE_CALL, LOW_SCORE, ONE_SIDED, RARE_CASES, RARE_SHARE
from pim.model.tree import ProcessTree
from pim.refinement import describe
from pim.session import results
from pim.session.inspection import LONGEST, Inspection
from pim.ui.widgets import markup
from pim.ui.widgets.markdown import literal
from pim.ui.widgets.visitor import select


def times(inspection: Inspection, statistic: str) -> None:
    timing = inspection.analysis.times
    assert timing
    pieces = [
        *_longest(inspection, "Longest waits, by share of all waiting time", "waiting", timing.waiting, statistic)
    ]
    pieces += _longest(
        inspection, "Longest service, by share of all service time", "service", timing.service, statistic
    )
    method = "A wait runs from the end of the step that enabled a task, in its own parallel branch, to the task's "
    method += "start." if timing.has_starts else "end: this log has no start times, so waits include the work itself."
    markup.show(markup.text(method, "note"), *pieces)


def _longest(
    inspection: Inspection, title: str, noun: str, measure: Callable[[str], Spread | None], statistic: str
) -> Iterator[str]:
    assert inspection.analysis.times
    spreads = inspection.analysis.times.by_total(measure)
    total = sum(spread.total for spread in spreads.values())
    if spreads:
        yield markup.heading(title)
    for task, spread in list(spreads.items())[:LONGEST]:
        typical = f"{statistic.capitalize()} {noun} time {inspection.log.clock.words(getattr(spread, statistic))}"
        note = f"{typical}, {counted(spread.measured, 'time')}"
        name = short(inspection.analysis.names[task])
        name += " (not in the model)" if task in inspection.conformance.outside else ""
        yield markup.bars([markup.Bar(name, spread.total / total, share(spread.total, total), note=note)])


def weak_blocks(inspection: Inspection) -> None:
    blocks = len(inspection.whole.graph.blocks) // 2
    tally = f"{len(inspection.weak_blocks) or 'None'} of this model's {counted(blocks, 'block')}."
    markup.show(markup.text(tally if blocks else "This model has no gateways."))
    for block, reasons in inspection.weak_blocks.items():
        with st.container(gap=None):
            name = literal(block_name(block.tree))
            st.button(name, key=f"link_{block.entry}", type="tertiary", on_click=select, args=(block.entry,))
            markup.show(markup.text(" ".join(reasons), "note"))
    rule = (
        f"A block is marked if its cut scores under {LOW_SCORE} or wins by under {CLOSE_CALL}, if a "
        f"branch has under {RARE_SHARE:.0%} of its cases and under {RARE_CASES}, or if parallel "
        f"branches begin in one order {ONE_SIDED:.0%} of the time."
    )
    markup.show(markup.heading("The rule"), markup.text(rule, "note"))


def pin(inspection: Inspection, pinned: ProcessTree) -> None:
    pieces = [measure_table(inspection, pinned, "Pinned", "Now")]
    if inspection.view.narrowing:
        pieces.append(markup.text("Both are measured on all cases.", "note"))
    if pinned == inspection.whole.tree:
        pieces.append(markup.text("This is the pinned model. Move a slider to see what changes."))
    markup.show(*pieces, *_differences(inspection.changes))


def refinement(inspection: Inspection) -> None:
    plain, refined = inspection.discovery.tree, inspection.model.mined
    if plain == refined:
        markup.show(markup.text("At this position the refined model is PIM's own."))
        return
    false = false_statements(inspection.whole.variants, plain)
    markup.show(
        markup.text(f"At this position PIM's own model makes {counted(len(false), 'false statement')}."),
        measure_table(inspection, plain, "Published", "Now"),
        markup.heading("Changes"),
        markup.bullets(describe(plain, refined)),
    )


def measure_table(inspection: Inspection, other: ProcessTree, *titles: str) -> str:
    """Return a table of another model's measures beside those of the present one."""
    before = results.conformance(inspection.whole.variants, other, inspection.view.approximate)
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
