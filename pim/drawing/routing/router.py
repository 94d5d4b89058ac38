"""Routes lines one after another on a cost map, and finds a clear spot for each one's count."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from math import dist, inf
from typing import NamedTuple

import numpy as np

from pim.drawing.geometry import EVENT_RADIUS, GATEWAY_RADIUS, GRID, Point, Shape
from pim.drawing.routing.a_star import ACROSS, DOWN, EITHER, STEP_COST, USUAL_WEIGHT, cheapest_way
from pim.drawing.routing.cost_map import CostMap, Obstacle
from pim.model.graph import NodeKind

OFF_CENTRE_COST = STEP_COST // 2  # for each lane between the end of a path and the middle of the node's side
FLOW_OFF_CENTRE_COST, FLOW_OFF_TIP_COST = 21, 100  # the same for a flow, at a task and at any other node
CAREFUL_PATHS = 30  # later paths get ever heavier heuristics, as no care makes hundreds of them readable
HEAVIEST_WEIGHT = USUAL_WEIGHT + 40 * STEP_COST
PATH_BUDGET, FLOW_BUDGET = 4000, 20_000  # states that a search visits before it starts again with a heavier heuristic
BADGE_TRIES = 24
BESIDE_COST = 40  # of a count that stands beside its path, in the units of COVER_COST
OFF_MIDDLE_COST = 4
CRAMPED_COST = 40  # a path whose count costs this much tries a way round
RIVAL_COST = 30  # likewise, for each path that needs the side of a node on which its self-loop stands
BADGE_LEAD = 14  # on a long path the count stands this many cells from the source


class _Way(NamedTuple):
    cells: list[int]
    badge_cell: int
    badge_cost: float


class Router:
    """Its methods take and return pixels, while it works in cells inside."""

    def __init__(self, costs: CostMap) -> None:
        self._costs = costs
        states = 2 * costs.width * costs.height
        self._heap = np.empty(4 * states, np.int64)
        self._workspace = (np.zeros(states, np.int32), *np.empty((2, states), np.int32), self._heap)

    def add_flow(self, source: Shape, target: Shape, rank: int) -> list[Point]:
        """Route a flow of the model, and return its corners."""
        off_centre = [
            FLOW_OFF_CENTRE_COST if end.node.kind is NodeKind.TASK else FLOW_OFF_TIP_COST for end in (source, target)
        ]
        weight = USUAL_WEIGHT - 1 if rank < 10 * CAREFUL_PATHS else 2 * USUAL_WEIGHT
        cells = self._search(source, target, _axis(source, target, 0), weight, FLOW_BUDGET, off_centre)
        points = self._corners(cells, source, target)
        self._costs.add_line(points, Obstacle.FLOW_AMONG_FLOWS)
        return points

    def add_path(self, source: Shape, target: Shape, rank: int, badge_width: int) -> tuple[list[Point], Point]:
        """Route a deviation, and return its corners and the clearest spot on it for its count."""
        weight = min(USUAL_WEIGHT + max(rank - CAREFUL_PATHS, 0) // 4, HEAVIEST_WEIGHT)
        rx, tries = _badge_reach(badge_width), BADGE_TRIES if rank < 10 * CAREFUL_PATHS else 3

        def attempt(axis: int) -> _Way:
            cells = self._search(source, target, axis, weight, PATH_BUDGET, [OFF_CENTRE_COST] * 2)
            return self._with_badge(cells, rx, tries)

        best = attempt(_axis(source, target, badge_width))
        if best.badge_cost >= CRAMPED_COST and rank < CAREFUL_PATHS:
            best = min(best, attempt(ACROSS), attempt(DOWN), key=lambda way: way.badge_cost + len(way.cells) / 2)
        return self._commit(best, source, target, rx)

    def add_self_loop(self, shape: Shape, neighbours: Sequence[Shape], badge_width: int) -> tuple[list[Point], Point]:
        """Route a deviation from a node to itself.

        It keeps off the side from which paths to `neighbours` will leave.
        """
        cells = self._self_loop(shape, max(_badge_reach(badge_width), 2), neighbours)
        return self._commit(_Way(cells, cells[len(cells) // 2], 0), shape, shape, _badge_reach(badge_width))

    def add_arc(self, source: Shape, target: Shape) -> list[Point]:
        """Route the arc of a rule, and return its corners. Between tasks on one level it is an arch."""
        axis = DOWN if source.y == target.y else EITHER
        cells = self._search(source, target, axis, USUAL_WEIGHT, FLOW_BUDGET, [FLOW_OFF_CENTRE_COST] * 2)
        points = self._corners(cells, source, target)
        self._costs.add_line(points, Obstacle.FLOW)
        return points

    def add_label(self, points: list[Point], width: int) -> Point:
        """Place an arc's label on it or next to it, where it covers least, and else near its middle."""
        costs, rx = self._costs, _badge_reach(width)
        along = [
            (x // GRID + costs.margin, y // GRID + costs.margin)
            for (x0, y0), (x1, y1) in pairwise(points)
            for x, y in np.linspace((x0, y0), (x1, y1), abs(x1 - x0 + y1 - y0) // GRID, False, dtype=int).tolist()
        ]
        spots = (
            (
                costs.ink(x + dx - rx, y + dy - 1, x + dx + rx, y + dy + 1) + penalty,
                abs(2 * at - len(along)),
                x + dx,
                y + dy,
            )
            for at, (x, y) in enumerate(along)
            for dx, dy, penalty in ((0, 0, 0), (0, -2, 30), (0, 2, 30), (-rx - 1, 0, 50), (rx + 1, 0, 50))
        )
        _, _, x, y = min(spots)
        centre = (x - costs.margin) * GRID, (y - costs.margin) * GRID
        costs.add_badge(centre, rx * GRID)
        return centre

    def _commit(self, way: _Way, source: Shape, target: Shape, badge_reach: int) -> tuple[list[Point], Point]:
        points, badge = self._corners(way.cells, source, target), self._costs.pixel(way.badge_cell)
        self._costs.add_line(points, Obstacle.PATH)
        self._costs.add_badge(badge, badge_reach * GRID)
        return points, badge

    def add_count(self, points: list[Point]) -> Point:
        """Place a flow's count on the clearest spot above a level section or beside an upright one, long ones first."""
        spots = []
        for (x0, y0), (x1, y1) in sorted(pairwise(points), key=lambda ends: -dist(*ends)):
            x, y = (x0 + x1) // 2, (y0 + y1) // 2
            spots += [(x, y - 12), (x, y + 12)] if y0 == y1 else [(x + 20, y), (x - 20, y)]

        def crowding(spot: Point) -> int:
            x, y = (spot[0] + 4) // GRID + self._costs.margin, spot[1] // GRID + self._costs.margin
            return self._costs.ink(x - 1, y, x + 1, y + 1)

        best = min(spots, key=crowding)
        self._costs.add_count(best)
        return best

    def _search(
        self, source: Shape, target: Shape, axis: int, weight: int, budget: int, off_centre_costs: list[int]
    ) -> list[int]:
        """Return the cells of the best way that leaves and arrives along `axis`."""
        if source is target:
            return self._self_loop(source)
        costs = self._costs
        ends = np.array(
            [(*costs.in_cells(end), cost) for end, cost in zip((source, target), off_centre_costs, strict=True)]
        )
        entry_costs = costs.layers[ACROSS : DOWN + 1].reshape(-1)
        budget += abs(source.x - target.x) + abs(source.y - target.y)
        while not (length := cheapest_way(entry_costs, costs.width, ends, axis, weight, budget, *self._workspace)):
            weight, budget = min(weight * 3 // 2, HEAVIEST_WEIGHT), budget * 2
        return self._heap[:length][::-1].tolist()

    def _self_loop(self, shape: Shape, reach: int = 3, neighbours: Sequence[Shape] = ()) -> list[int]:
        """Return the cells of a small arch on the top or bottom of a node, where there is most room.

        `reach` is half its width.
        """
        (x, y, rx, ry), width = self._costs.in_cells(shape), self._costs.width
        half = min(rx - 1, reach)
        spare = rx - 1 - half

        def crowding(spot: tuple[int, int]) -> int:
            centre, side = spot
            top = y + ry + 1 if side > 0 else y - ry - 4
            rivals = sum(side * (other.y - shape.y) > shape.ry for other in neighbours)
            return self._costs.ink(centre - half - 1, top, centre + half + 1, top + 3) + RIVAL_COST * rivals

        centre, side = min(product((x, x + spare, x - spare), (-1, 1)), key=crowding)
        upright = [(y + side * (ry + rise)) * width + centre for rise in range(3)]
        crown = upright[-1] + side * width
        return [
            *(cell + half for cell in upright),
            *range(crown + half, crown - half - 1, -1),
            *(cell - half for cell in upright[::-1]),
        ]

    def _corners(self, cells: list[int], source: Shape, target: Shape) -> list[Point]:
        pixel, triples = self._costs.pixel, zip(cells, cells[1:], cells[2:], strict=False)
        turns = [pixel(cell) for before, cell, after in triples if before + after != 2 * cell]
        return [on_outline(source, pixel(cells[0])), *turns, on_outline(target, pixel(cells[-1]))]

    def _with_badge(self, cells: list[int], rx: int, tries: int) -> _Way:
        """Put the count where it covers least: preferably on a straight section of its path, and else touching it."""
        best, least = cells[len(cells) // 2], inf
        for cell, penalty in self._badge_spots(cells, rx, tries):
            if penalty < least:
                y, x = divmod(cell, self._costs.width)
                cost = penalty + self._costs.ink(x - rx, y - 1, x + rx, y + 1)
                if cost < least:
                    best, least = cell, cost
                if not cost:
                    break
        return _Way(cells, best, least)

    def _badge_spots(self, cells: list[int], rx: int, tries: int) -> Iterator[tuple[int, int]]:
        last, beside = len(cells) - 1, []
        for index in _outwards(min(last // 2, BADGE_LEAD), last - 1, tries):
            cell = cells[index]
            is_level = abs(cells[index + 1] - cell) == 1
            reach = rx + 1 if is_level else 2
            is_bent = cells[max(index - reach, 0)] + cells[min(index + reach, last)] != 2 * cell
            yield cell, 1 if is_bent else 0
            beside.append((cell, self._costs.width if is_level else rx))
        for cell, step in beside:
            if step == rx > 1:  # an upright line may run through its count off the middle
                yield cell - 1, OFF_MIDDLE_COST
                yield cell + 1, OFF_MIDDLE_COST
            yield cell - step, BESIDE_COST
            yield cell + step, BESIDE_COST


def _badge_reach(badge_width: int) -> int:
    """Return the cells that a count covers on either side of its centre."""
    return (badge_width // 2 + 3) // GRID


def _axis(source: Shape, target: Shape, badge_width: int) -> int:
    """Return the axis along which a path leaves.

    Between neighbours too close for a count, it arches over or under them.
    """
    is_level = abs(source.y - target.y) < source.ry + target.ry
    return DOWN if is_level and abs(source.x - target.x) < source.rx + target.rx + badge_width + 2 * GRID else EITHER


def _outwards(middle: int, stop: int, tries: int) -> Iterator[int]:
    """Yield some indices from 2 up to `stop`, those near `middle` first."""
    stride = 1 + stop // (2 * tries)
    for offset in range(0, tries * stride, stride):
        if middle + offset < stop:
            yield middle + offset
        if offset and middle - offset >= 2:
            yield middle - offset


def on_outline(shape: Shape, point: Point) -> Point:
    """Move the end of a line from a node's square of cells to its round or pointed outline."""
    if shape.node.kind is NodeKind.TASK:
        return point
    dx, dy = point[0] - shape.x, point[1] - shape.y
    offset = min(abs(dx), abs(dy))
    is_event = shape.rx == EVENT_RADIUS
    depth = round((EVENT_RADIUS**2 - offset**2) ** 0.5) if is_event else GATEWAY_RADIUS - offset
    if abs(dx) > abs(dy):
        return shape.x + (depth if dx > 0 else -depth), point[1]
    return point[0], shape.y + (depth if dy > 0 else -depth)
