"""The first half of the block layout: how much room each block takes, and where its parts lie within it.

Steps stand side by side and branches are stacked. The busiest branch of a choice runs straight. As a rule any other
skip is on top, the other branches hang below, and a loop's redo runs back underneath.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

from pim.drawing.geometry import GRID, Point, snap_up, task_size
from pim.drawing.links import Link
from pim.drawing.row_breaks import Item, Span, row_starts
from pim.explanation.usage import branch_flows
from pim.model.graph import START, Block
from pim.model.tree import Operator

STEP_GAP = 48  # between neighbours on a row: room for a count
BRANCH_GAP = 40  # between stacked branches: room for deviations
WIDE_BRANCH_GAP = 48  # where the gateways are level with the gap
BYPASS_GAP = 40  # between a branch and a bare flow: room for a task's repeat
COUNT_ROOM = 2 * GRID  # above a bare flow
ROW_GAP = 80  # between the rows of a wrapped sequence: room for the flow back, and for deviations
BOX_ROOM = 80  # more room there, for yellow boxes
ROW_INDENT = 32  # left and right of wrapped rows, for that flow
RETURN_GAP = 24  # after the redo of a while loop, to the way back, and from there to the way out
EVENT_WIDTH = 32
GATEWAY_WIDTH = 16  # what is set aside for one: its tips reach into the gaps, under the counts
SIDE = GATEWAY_WIDTH + STEP_GAP
FLANK = 0.25  # the share of a row that a block which must wrap anyway gives up to the steps before and after it
DOMINANT = 2.5  # a branch that takes this many times the area of any other is the main line
TALL = 320  # so is the largest branch in a stack higher than this

Order = tuple[int, ...]  # of a block's children, from the top down


class Box(NamedTuple):
    """The room that a block takes. Flow enters on the left at height `entry` and leaves on the right at `exit`."""

    block: Block
    width: int
    height: int
    entry: int
    exit: int
    parts: Sequence["PlacedBox"] = ()
    order: Order = ()  # if the parts are stacked
    main: int | None = None  # the branch that runs straight between the gateways, unless they are centred

    @property
    def is_while_loop(self) -> bool:
        """Return whether this is a loop whose redo runs straight, as it does the work and the body is silent."""
        return self.block.tree.operator is Operator.LOOP and self.main == 1


class PlacedBox(NamedTuple):
    """A box at its position within the box around it."""

    box: Box
    x: int
    y: int
    row: int = 0
    turn: int = 0  # for the first step of a later row, the height at which the flow comes back from the row above


def measure(block: Block, side_flows: frozenset[str]) -> Box:
    """Return the box of a block with every sequence on one row."""
    if block.tree.label is not None:
        rx, ry, *_ = task_size(block.tree.label)
        return Box(block, 2 * rx, 2 * ry, ry, ry)
    if not block.entry:
        return Box(block, 0, 0, 0, 0)
    children = [measure(child, side_flows) for child in block.children]
    if block.tree.operator is Operator.SEQUENCE:
        return _row_box(block, [[child for child in children if child.width]], ())
    return _stack(block, children, _main_branch(block, children, side_flows))


def rows_of(sequence: Box) -> list[list[PlacedBox]]:
    return [list(row) for _, row in groupby(sequence.parts, key=lambda part: part.row)]


def place_of(box: Box, index: int, x: int, direction: int) -> tuple[int, int]:
    """Return where a part is entered and its direction (1 to the right, -1 to the left), in a box entered at `x`."""
    part = box.parts[index]
    if index and box.block.tree.operator is Operator.LOOP and not box.is_while_loop:
        return x + direction * (part.x + part.box.width), -direction
    return x + direction * part.x, direction


def centres(box: Box, x: int = 0, y: int = 0, direction: int = 1) -> Iterator[tuple[str, Point]]:
    """Yield roughly where each node lies, for weighing one layout against another."""
    if not box.parts:
        yield box.block.entry, (x + direction * box.width // 2, y + box.entry)
    elif box.block.tree.operator is not Operator.SEQUENCE:
        yield from ((box.block.entry, (x, y + box.entry)), (box.block.exit, (x + direction * box.width, y + box.exit)))
    for index, part in enumerate(box.parts):
        part_x, part_direction = place_of(box, index, x, direction)
        yield from centres(part.box, part_x, y + part.y, part_direction)


def restacked(box: Box, orders: Mapping[Block, Order], links: Sequence[Link]) -> Box:
    """Return the box with the same rows, and with some blocks' branches in another order or around a lane."""
    if not box.parts or not links:
        return box
    if box.block.tree.operator is not Operator.SEQUENCE:
        branches, gateways = (
            [restacked(part.box, orders, links) for part in box.parts],
            {box.block.entry, box.block.exit},
        )
        wants_lane = any({link.source, link.target} == gateways and not link.has_box for link in links)
        stack = _stack(box.block, branches, box.main, orders.get(box.block))
        can_have_lane = stack.height <= TALL and len(branches) > 1 and all(branch.width for branch in branches)
        return _around_lane(stack) if wants_lane and can_have_lane else stack
    return _row_box(box.block, [[restacked(part.box, orders, links) for part in row] for row in rows_of(box)], links)


def _narrowed(box: Box, limit: float, links: Sequence[Link]) -> Box:
    """Wrap the sequences in a box into rows, outermost first, until it is no wider than `limit` or cannot be."""
    if box.width <= limit or not box.parts:
        return box
    if box.block.tree.operator is Operator.SEQUENCE:
        return wrapped(box.block, [part.box for part in box.parts], limit, links)
    frame = box.width - max(part.box.width for part in box.parts)
    branches = [_narrowed(part.box, limit - frame, links) for part in box.parts]
    return _stack(box.block, branches, _main_branch(box.block, branches) if box.main is None else box.main)


def wrapped(block: Block, steps: list[Box], limit: float, links: Sequence[Link]) -> Box:
    """Wrap a sequence into rows of at most `limit`. Steps that are wider than a row wrap within themselves."""
    ends = list(accumulate((step.width + STEP_GAP for step in steps), initial=0))
    fitted = []
    for index, step in enumerate(steps):
        flanks = sorted((ends[index], ends[-1] - ends[index + 1]))
        # The start and end events never stand alone.
        kept = sum(flank for flank in flanks if flank <= EVENT_WIDTH + STEP_GAP)
        room = limit - kept - (2 * ROW_INDENT if kept < sum(flanks) else 0)
        if step.width > room and sum(flanks) <= FLANK * limit:
            room = limit - sum(flanks)
        elif step.width > room and not kept and flanks[0] <= FLANK * limit:
            room -= flanks[0]
        fitted.append(_narrowed(step, room, links))
    return _row_box(block, _rows(fitted, limit, links), links)


def _rows(steps: list[Box], limit: float, links: Sequence[Link]) -> list[list[Box]]:
    items = [Item(step.width + STEP_GAP, step.height, step.width > EVENT_WIDTH) for step in steps]
    if sum(item.width for item in items) - STEP_GAP <= limit:
        return [steps]
    lefts = accumulate((item.width for item in items), initial=0)
    places = {
        node: (index, x)
        for index, (step, left) in enumerate(zip(steps if links else (), lefts, strict=False))
        for node, (x, _) in centres(step, left)
    }
    ends = [sorted((places[one], places[other])) for one, other, _ in links if one in places and other in places]
    spans = [Span(first, last, right - left) for (first, left), (last, right) in ends]
    starts = row_starts(items, limit + STEP_GAP - 2 * ROW_INDENT, spans)
    return [steps[start:stop] for start, stop in pairwise([*starts, len(steps)])]


def _row_box(block: Block, rows: list[list[Box]], links: Sequence[Link]) -> Box:
    indent = ROW_INDENT if len(rows) > 1 else 0
    parts: list[PlacedBox] = []
    width = top = bottom = 0
    for number, (row, gap) in enumerate(zip(rows, _row_gaps(rows, links), strict=True)):
        level, rise = 0, 0  # a wrapped step leaves lower than it is entered, so the row's level may drop
        for step in row:
            rise = max(rise, step.entry - level)
            level += step.exit - step.entry
        x, level, turn = indent, top + rise, max(0, top - BYPASS_GAP)
        for step in row:
            parts.append(PlacedBox(step, x, level - step.entry, number, turn))
            bottom = max(bottom, level - step.entry + step.height)
            x, level, turn = x + step.width + STEP_GAP, level + step.exit - step.entry, 0
        width, top = max(width, x - STEP_GAP + indent), bottom + gap
    return Box(block, width, bottom, parts[0].y + parts[0].box.entry, level, parts)


def _row_gaps(rows: list[list[Box]], links: Sequence[Link]) -> list[int]:
    """Return the gap under each row.

    It has room for the row's yellow boxes, unless they can stand on top of the picture.
    """
    gaps = [ROW_GAP] * len(rows)
    if len(rows) > 1 and (boxed := [{link.source, link.target} for link in links if link.has_box]):
        row_of = {node: number for number, row in enumerate(rows) for step in row for node, _ in centres(step)}
        open_above = {step.block.entry for step in rows[0] if not step.parts and START.id in row_of}
        for ends in boxed:
            if ends <= row_of.keys() and not ends <= open_above:
                gaps[min(map(row_of.__getitem__, ends))] = ROW_GAP + BOX_ROOM
    return gaps


def _stack(block: Block, branches: list[Box], main: int | None, order: Order | None = None) -> Box:
    """Stack branches between two gateways.

    The parts keep the order of the children, whatever their order on the page.
    """
    is_loop = block.tree.operator is Operator.LOOP
    if is_loop and main == 1:
        return _while_loop(block, *branches)
    order = order or tuple(sorted(range(len(branches)), key=lambda at: (is_loop or branches[at].width > 0, at != main)))
    inner = max(branch.width for branch in branches)
    parts: dict[int, PlacedBox] = {}
    bottom, previous = 0, None
    for index in order:
        branch = branches[index]
        top = bottom + _branch_gap(previous, branch, WIDE_BRANCH_GAP if main is None else BRANCH_GAP)
        parts[index] = PlacedBox(branch, SIDE + snap_up((inner - branch.width) / 2), top)
        bottom, previous = top + branch.height, branch
    solid = [parts[index] for index in order if branches[index].width] or [parts[order[-1]]]
    middle = [solid[(len(solid) - 1) // 2], solid[len(solid) // 2]] if main is None else [parts[main]] * 2
    entry = snap_up(sum(part.y + part.box.entry for part in middle) / 2)
    leave = snap_up(sum(part.y + part.box.exit for part in middle) / 2)
    in_order = [parts[index] for index in range(len(branches))]
    return Box(block, inner + 2 * SIDE, max(bottom, leave + 3 * GRID), entry, leave, in_order, order, main)


def _around_lane(stack: Box) -> Box:
    """Move a stack's gateways level with the gap nearest to them, so that a path can join them directly."""
    stacked = [stack.parts[index] for index in stack.order]
    gaps = [(above.y + above.box.height, below.y) for above, below in pairwise(stacked)]
    top, bottom = min(gaps, key=lambda gap: abs(sum(gap) - 2 * stack.entry))
    widening, level = WIDE_BRANCH_GAP - (bottom - top), top + WIDE_BRANCH_GAP // 2
    parts = [part._replace(y=part.y + widening) if part.y >= bottom else part for part in stack.parts]
    return stack._replace(height=stack.height + widening, entry=level, exit=level, parts=parts)


def _branch_gap(above: Box | None, below: Box, usual: int) -> int:
    if above is None:
        return 0 if below.width else COUNT_ROOM
    if above.width:
        return usual if below.width else BYPASS_GAP
    return BYPASS_GAP if below.width else BYPASS_GAP + COUNT_ROOM


def _while_loop(block: Block, body: Box, redo: Box) -> Box:
    """Return the box of a loop with a silent body.

    Both gateways stand before the redo, which so reads forwards. The way out passes over it, the way back under.
    """
    top = COUNT_ROOM + BYPASS_GAP
    parts = [PlacedBox(body, SIDE, top + redo.entry), PlacedBox(redo, 2 * SIDE, top)]
    width, height = 2 * SIDE + redo.width + 2 * RETURN_GAP, top + redo.height + BYPASS_GAP
    return Box(block, width, height, top + redo.entry, top + redo.entry, parts, main=1)


def _main_branch(block: Block, branches: list[Box], side_flows: frozenset[str] = frozenset()) -> int | None:
    """Return the branch that runs straight between the gateways: the busiest, or else the largest.

    Return None for a small stack of branches that are alike in both, which is centred instead.
    """
    busiest = [index for index, flow in enumerate(branch_flows(block)) if flow not in side_flows]
    if block.tree.operator is Operator.LOOP:
        return int(not branches[0].width and branches[1].width > 0 and 1 in busiest)
    if block.tree.operator is Operator.PARALLEL:
        busiest = list(range(len(branches)))
    areas = {index: branches[index].width * branches[index].height for index in busiest}
    largest = max(areas, key=areas.__getitem__)
    is_tall = sum(branch.height + BRANCH_GAP for branch in branches if branch.width) - BRANCH_GAP > TALL
    is_dominant = sum(area * DOMINANT >= areas[largest] for area in areas.values()) == 1
    return largest if is_tall or is_dominant or len(busiest) < len(branches) else None
