"""The first half of the block layout: how much room each block takes, and where its parts lie within it.

Steps stand side by side, branches are stacked with a skip on top, and a loop's redo runs back underneath.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from pim.drawing.geometry import GRID, snap_up, task_size
from pim.model.graph import Block
from pim.model.tree import Operator

STEP_GAP = 48  # between neighbours on a row: room for a count
BRANCH_GAP = 48  # between stacked branches: room for deviations
BYPASS_GAP = 32  # between a branch and a bare flow
ROW_GAP = 120  # between the rows of a wrapped sequence: room for activities outside the model
ROW_INDENT = 24  # left and right of wrapped rows, for that flow
SLOT = 32  # the width set aside for an event or a gateway; a gateway's tips reach into the gaps
SIDE = SLOT + STEP_GAP
FLANK = 0.25  # the share of a row that a block which must wrap anyway gives up to the steps before and after it
DOMINANT = 2.5  # a branch that takes this many times the area of any other is the main line
TALL = 320  # so is the largest branch in a stack higher than this


class Box(NamedTuple):
    """Flow enters on the left at height `entry` and leaves on the right at height `exit`."""

    block: Block
    width: int
    height: int
    entry: int
    exit: int
    parts: Sequence["Part"] = ()


class Part(NamedTuple):
    box: Box
    x: int
    y: int
    turn: int = 0  # for the first step of a later row, the height at which the flow comes back from the row above


def measure(block: Block) -> Box:
    """The box of a block with every sequence on one row."""
    if block.tree.label is not None:
        rx, ry, _ = task_size(block.tree.label)
        return Box(block, 2 * rx, 2 * ry, ry, ry)
    if not block.entry:
        return Box(block, 0, 0, 0, 0)
    children = [measure(child) for child in block.children]
    return _row_box(block, children) if block.tree.operator is Operator.SEQUENCE else _stack(block, children)


def _narrowed(box: Box, limit: float) -> Box:
    """The box with its sequences wrapped into rows, outermost first, until it is no wider than `limit` or cannot be."""
    if box.width <= limit or not box.parts:
        return box
    if box.block.tree.operator is Operator.SEQUENCE:
        return wrapped(box.block, [part.box for part in box.parts], limit)
    return _stack(box.block, [_narrowed(part.box, limit - 2 * SIDE) for part in box.parts])


def wrapped(block: Block, steps: list[Box], limit: float) -> Box:
    """A sequence in rows of at most `limit`. Steps that are wider than a row wrap within themselves."""
    ends = list(accumulate((step.width + STEP_GAP for step in steps), initial=0))
    fitted = []
    for index, step in enumerate(steps):
        flanks = sorted((ends[index], ends[-1] - ends[index + 1]))
        kept = sum(flank for flank in flanks if flank <= SIDE)  # the start and end events never stand alone
        room = limit - 2 * ROW_INDENT * (kept < sum(flanks)) - kept
        if step.width > room and sum(flanks) <= FLANK * limit:
            room = limit - sum(flanks)
        elif step.width > room and not kept and flanks[0] <= FLANK * limit:
            room -= flanks[0]
        fitted.append(_narrowed(step, room))
    return _row_box(block, fitted, limit)


def _row_box(block: Block, steps: list[Box], limit: float = math.inf) -> Box:
    rows = _rows([step for step in steps if step.width], limit)
    indent = ROW_INDENT if len(rows) > 1 else 0
    parts: list[Part] = []
    width = top = bottom = 0
    for row in rows:
        level, rise = 0, 0  # a wrapped step leaves lower than it is entered, so the row's level may drop
        for step in row:
            rise = max(rise, step.entry - level)
            level += step.exit - step.entry
        x, level, turn = indent, top + rise, max(0, top - BYPASS_GAP)
        for step in row:
            parts.append(Part(step, x, level - step.entry, turn))
            bottom = max(bottom, level - step.entry + step.height)
            x, level, turn = x + step.width + STEP_GAP, level + step.exit - step.entry, 0
        width, top = max(width, x - STEP_GAP + indent), bottom + ROW_GAP
    return Box(block, width, bottom, parts[0].y + parts[0].box.entry, level, parts)


def _rows(steps: list[Box], limit: float) -> list[list[Box]]:
    """Fill rows from the left. The start and end events never stand on a row of their own."""
    if sum(step.width + STEP_GAP for step in steps) - STEP_GAP <= limit:
        return [steps]
    rows: list[list[Box]] = [[]]
    used = 2 * ROW_INDENT - STEP_GAP
    for index, step in enumerate(steps):
        needed = step.width + STEP_GAP + (SIDE if index == len(steps) - 2 and steps[-1].width == SLOT else 0)
        if used + needed > limit and step.width > SLOT and any(earlier.width > SLOT for earlier in rows[-1]):
            rows.append([])
            used = 2 * ROW_INDENT - STEP_GAP
        rows[-1].append(step)
        used += step.width + STEP_GAP
    return rows


def _stack(block: Block, branches: list[Box]) -> Box:
    """Branches between two gateways. The parts keep the order of the children, whatever their order on the page."""
    is_loop = block.tree.operator is Operator.LOOP
    main = 0 if is_loop else _main_line(branches)
    order = sorted(range(len(branches)), key=lambda index: (is_loop or branches[index].width > 0, index != main))
    inner = max(branch.width for branch in branches)
    parts: dict[int, Part] = {}
    bottom, previous = 0, None
    for index in order:
        branch = branches[index]
        if previous is None:
            top = 0 if branch.width else 3 * GRID  # room for the bare flow's count
        elif previous.width and branch.width:
            top = bottom + BRANCH_GAP
        else:
            top = bottom + (BYPASS_GAP if previous.width or branch.width else 2 * BYPASS_GAP)
            top += 2 * GRID * (is_loop and not previous.width)
        parts[index] = Part(branch, SIDE + snap_up((inner - branch.width) / 2), top)
        bottom, previous = top + branch.height, branch
    solid = [parts[index] for index in order if branches[index].width] or [parts[order[-1]]]
    middle = [solid[(len(solid) - 1) // 2], solid[len(solid) // 2]] if main is None else [parts[main]] * 2
    entry = snap_up(sum(part.y + part.box.entry for part in middle) / 2)
    leave = snap_up(sum(part.y + part.box.exit for part in middle) / 2)
    in_order = [parts[index] for index in range(len(branches))]
    return Box(block, inner + 2 * SIDE, max(bottom, leave + 3 * GRID), entry, leave, in_order)


def _main_line(branches: list[Box]) -> int | None:
    """The branch that runs straight between the gateways, above the others. Small, even blocks are centred instead."""
    areas = [branch.width * branch.height for branch in branches]
    largest = max(areas)
    is_tall = sum(branch.height + BRANCH_GAP for branch in branches if branch.width) - BRANCH_GAP > TALL
    is_dominant = sum(area * DOMINANT > largest for area in areas) == 1
    return areas.index(largest) if is_tall or is_dominant else None
