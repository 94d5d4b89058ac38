"""Draws two groups on one model: each part has the colour and the letter of the group that has more of it."""

from itertools import chain, islice

from pim.base.wording import short
from pim.conformance.detours import Detour
from pim.conformance.overlay import path_id
from pim.conformance.selection import DEFAULT_PATHS, LOOK_AHEAD, Selection, ends_of, selection_of
from pim.drawing.marks import NEUTRAL, LegendEntry, Mark, tint
from pim.drawing.picture import draw
from pim.explanation.cohorts.comparison import Aspect, Comparison
from pim.explanation.cohorts.contrasts import Contrast
from pim.explanation.cohorts.differences import Difference
from pim.explanation.cohorts.groups import LETTERS
from pim.explanation.cohorts.parts import ComparedPart, PartKind
from pim.explanation.cohorts.sentences import figures_with_cases, lead
from pim.explanation.usage import branch_flows, gated_blocks
from pim.log.clock import Clock
from pim.model.graph import Block, activity_id

GROUP_COLOURS = ("#6b3fb5", "#c2480a")  # purple and orange, which also those who are colour-blind tell apart
FIRST_SIGN = " 1st"
MOST_ORDERS = 20
SLIGHT = 0.1  # of the largest gap. In a large log even the least gap is beyond chance, and must not draw the eye


def draw_groups(
    comparison: Comparison, aspect: Aspect, chosen: Difference | None = None, row_width: float | None = None
) -> str:
    """Return the picture as SVG. The detour of `chosen` is drawn however rare it is."""
    result, selection = comparison.result, _selection(comparison, aspect, chosen)
    more, unit = ("Longer waits", "") if aspect.of_waits else ("More", ", in percentage points")
    legend = [
        LegendEntry(f"{more} in {letter} ({short(name)}){unit}", colour)
        for letter, name, colour in zip(LETTERS, comparison.groups.names, GROUP_COLOURS, strict=True)
    ]
    legend.append(LegendEntry("No difference found", NEUTRAL))
    marks = _marks(comparison, aspect, selection)
    if aspect.of_waits and aspect.differences:
        legend.append(LegendEntry("A time is the gap of the medians", NEUTRAL, "line"))
    if any(contrast.long_waits for contrast in aspect.contrasts.values()):
        legend.append(LegendEntry("pts: the gap in the share of long waits, in percentage points", NEUTRAL, "line"))
    if any(mark.text and mark.text.endswith(FIRST_SIGN) for mark in marks.values()):
        legend.append(LegendEntry("1st: that group more often begins with this branch", NEUTRAL, "line"))
    return draw(result.tree, result, paths=selection, row_width=row_width, marks=marks, legend_entries=legend)


def extent_of(comparison: Comparison, difference: Difference) -> list[str]:
    """Return the ids that show a difference in the picture, starting with those that show it best."""
    part, ids = difference.contrast.part, []
    if part.kind in (PartKind.DETOUR, PartKind.FOLD) and (detour := _detour_of(comparison, part)):
        ends = ends_of(comparison.result.detours, detour)
        ids = [each for source, target in ends for each in (path_id(source, target), source, target)]
    return list(dict.fromkeys(filter(None, [*ids, part.id, part.source_id, part.target_id, *difference.parts])))


def _selection(comparison: Comparison, aspect: Aspect, chosen: Difference | None) -> Selection:
    """Choose the detours to draw: those of the largest differences, and then the most frequent while there is room."""
    parts = (difference.contrast.part for difference in aspect.differences)
    telling = filter(None, (_detour_of(comparison, part) for part in parts))
    shown: list[Detour] = []
    paths: set[str] = set()
    for detour in chain(islice(telling, LOOK_AHEAD), islice(comparison.result.detours, LOOK_AHEAD)):
        if detour not in shown and len(needed := paths | {step.id for step in detour.steps}) <= DEFAULT_PATHS:
            shown.append(detour)
            paths = needed
    if chosen and (extra := _detour_of(comparison, chosen.contrast.part)) and extra not in shown:
        shown.append(extra)
    return selection_of(comparison.result, shown)


def _detour_of(comparison: Comparison, part: ComparedPart) -> Detour | None:
    """Return the detour to draw for a part, or None if the part lies on the model."""
    result = comparison.result
    if part.kind is PartKind.PATH:
        return result.detours.most_frequent_on(part.source_id, part.target_id)
    if part.kind is PartKind.FOLD:
        return result.detours.most_frequent_on(part.source_id, part.id)
    if part.id in result.outside:
        arrival = next(path for path in result.deviations if path.target_id == part.id)
        return result.detours.most_frequent_on(arrival.source_id, part.id)
    return result.detours.get(part.id)


def _marks(comparison: Comparison, aspect: Aspect, selection: Selection) -> dict[str, Mark]:
    result, contrasts, clock = comparison.result, aspect.contrasts, comparison.groups.log.clock
    marks = {
        node: _mark(contrasts.get(node), aspect, clock)
        for node in (*(node.id for node in result.graph.nodes), *selection.boxes)
    }
    marks |= {flow.id: _mark(contrasts.get(flow.id), aspect, clock, is_line=True) for flow in result.graph.flows}
    for path in selection.paths:
        fold = next((end for end in (path.source_id, path.target_id) if end in selection.folds), None)
        own = contrasts.get(fold or path.id)
        # Other detours along a path can hide the difference of the one that it is drawn for.
        candidates = filter(None, (own, *(contrasts.get(detour.id) for detour in path.detours)))
        marks[path.id] = _mark(next((each for each in candidates if each.leader is not None), own), aspect, clock, True)
    orders = (each for each in aspect.differences if each.contrast.part.kind is PartKind.ORDER)
    for order in islice(orders, MOST_ORDERS):
        flow, leader = _order_flow(comparison, order.contrast.part), order.contrast.leader
        if leader is not None and not marks[flow].text:
            marks[flow] = _mark(order.contrast, aspect, clock)._replace(
                text=LETTERS[leader] + FIRST_SIGN, note=aspect.tell(order).sentence
            )
    return marks


def _mark(contrast: Contrast | None, aspect: Aspect, clock: Clock, is_line: bool = False) -> Mark:
    if contrast is None:
        return Mark("", NEUTRAL)
    pattern = "Group {}: median wait {}" if aspect.of_waits else "Group {}: {}"
    if contrast.long_waits:
        pattern = f"Group {{}}: {{}} wait {clock.words(contrast.long_waits.seconds)} or longer"
    note = "\n".join(map(pattern.format, LETTERS, figures_with_cases(contrast, aspect.of_waits)))
    if contrast.leader is None:
        return Mark("", NEUTRAL, note=f"{note}\nNo difference was found beyond chance" if contrast.gap else note)
    letter = LETTERS[contrast.leader]
    text = letter if is_line and aspect.of_waits else lead(contrast, aspect.of_waits)  # a line has no room for a time
    colour = GROUP_COLOURS[contrast.leader]
    if aspect.differences and abs(contrast.gap) < SLIGHT * aspect.differences[0].size:
        colour = tint(colour, 0.5)
    return Mark(text, colour, f"more-in-{letter.lower()}", note)


def _order_flow(comparison: Comparison, order: ComparedPart) -> str:
    """Return the id of the flow into the branch that comes first."""
    return next(
        flow
        for block in gated_blocks(comparison.result.tree_graph)
        for child, flow in zip(block.children, branch_flows(block), strict=True)
        if _holds(child, order.source_id) and _holds(block, order.target_id) and not _holds(child, order.target_id)
    )


def _holds(block: Block, task: str) -> bool:
    return task in map(activity_id, block.tree.activities)
