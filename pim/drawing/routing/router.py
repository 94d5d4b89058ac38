"""The page as a raster of lanes, on which further lines, counts and nodes find room."""

from collections.abc import Iterator
from itertools import pairwise, product
from math import dist

import numpy as np

from pim.drawing.geometry import EVENT_RADIUS, GATEWAY_RADIUS, GRID, Layout, Point, Shape
from pim.drawing.routing.a_star import ACROSS, CLAIMED, DOWN, EITHER, INK, STEP, WALL, cheapest_way, paint
from pim.model.graph import Kind

NODE, COUNT, BADGE, FLOW, FLOW_DOWN, PATH, PATH_DOWN, FENCE, FENCE_DOWN = range(9)
BRUSHES = np.array(
    [
        # tolls on it (across, down) and alongside it (one, two lanes off), how bad it is to cover, lanes claimed
        (WALL, WALL, 40, 3, 60, 4),
        (60, 40, 0, 0, 20, 1),
        (110, 110, 6, 3, 40, 0),
        (90, 8, 3, 0, 3, 1),
        (8, 90, 3, 0, 3, 1),
        (70, 16, 2, 0, 6, 0),
        (16, 70, 2, 0, 6, 0),
        (250, 200, 3, 0, 3, 1),  # a flow, while other flows are routed: these go a long way round rather than cross
        (200, 250, 3, 0, 3, 1),
    ]
)
MARGIN = 8 * GRID
OFF_CENTRE = STEP + 3  # the toll for each lane between the end of a line and the middle of the node's side
OFF_TIP = 100  # the same for a flow of the model at a gateway or an event
CAREFUL_PATHS = 30  # later lines are routed with growing haste, as no care makes hundreds of them readable
GREED, HASTE = STEP + 2, 40 * STEP
PATIENCE = 1000  # states that a short search may visit before it starts again, more greedily
BADGE_TRIES = 24
BESIDE = 24  # how bad it is for a count to stand beside its path, in the units of BRUSHES
CRAMPED = 24  # a path whose count is this badly off tries a way round
BADGE_LEAD = 14  # on a long path the count stands this many cells from the source


class Raster:
    """A layout with a margin around it. Methods take and return pixels; inside, all is in cells."""

    def __init__(self, layout: Layout, margin: int = MARGIN, brush: int = FLOW) -> None:
        self._margin = margin // GRID
        self._model = (layout.width // GRID, layout.height // GRID)
        self._width, self._height = (length + 2 * self._margin + 1 for length in self._model)
        self._layers = np.zeros((4, self._height, self._width), np.uint8)
        self._tolls = self._layers[:2].reshape(-1)
        states = len(self._tolls)
        self._workspace = (np.zeros(states, np.int32), *np.empty((2, states), np.int32), np.empty(4 * states, np.int64))
        self._strokes: list[int] = []
        for shape in layout.shapes.values():
            self.add_node(shape)
        for _, points, label in layout.lines:
            self._add_line(points, brush)
            self._add_count(label)

    def add_node(self, shape: Shape) -> None:
        _, x, y, rx, ry, _ = shape
        rx, ry = rx - rx % GRID, ry - ry % GRID
        self._strokes += (x - rx, y - ry, x + rx, y + ry, NODE)

    def add_flow(self, source: Shape, target: Shape, rank: int) -> list[Point]:
        """Route a flow of the model. Returns its corners."""
        tolls = [3 * OFF_CENTRE if shape.node.kind is Kind.TASK else OFF_TIP for shape in (source, target)]
        greed = GREED - 1 if rank < 10 * CAREFUL_PATHS else 2 * GREED
        way = self._search(source, target, _axis(source, target, 0), greed, 20 * PATIENCE, tolls)
        points = self._corners(way, source, target)
        self._add_line(points, FENCE)
        return points

    def add_path(self, source: Shape, target: Shape, rank: int, badge_width: int) -> tuple[list[Point], Point]:
        """Route a deviation. Returns its corners, and the clearest spot on it for its count."""
        greed = GREED + min(max(rank - CAREFUL_PATHS, 0) // 4, HASTE)
        rx, tries = (badge_width // 2 + 3) // GRID, BADGE_TRIES if rank < 10 * CAREFUL_PATHS else 3

        def attempt(axis: int) -> tuple[float, int, list[int]]:
            way = self._search(source, target, axis, greed, PATIENCE, [OFF_CENTRE, OFF_CENTRE])
            return (0, way[len(way) // 2], way) if source is target else (*self._clearest(way, rx, tries), way)

        best = attempt(_axis(source, target, badge_width))
        if best[0] >= CRAMPED and rank < CAREFUL_PATHS:
            best = min(best, attempt(ACROSS), attempt(DOWN), key=lambda found: found[0] + len(found[2]) / 2)
        points, (x, y) = self._corners(best[2], source, target), self._pixel(best[1])
        self._add_line(points, PATH)
        self._strokes += (x - rx * GRID, y - GRID, x + rx * GRID, y + GRID, BADGE)
        return points, (x, y)

    def add_count(self, points: list[Point]) -> Point:
        """The clearest spot for a flow's count: above a level stretch or beside an upright one, long ones first."""
        self._flush()
        spots = []
        for (x0, y0), (x1, y1) in sorted(pairwise(points), key=lambda ends: -dist(*ends)):
            x, y = (x0 + x1) // 2, (y0 + y1) // 2
            spots += [(x, y - 12), (x, y + 12)] if y0 == y1 else [(x + 20, y), (x - 20, y)]

        def crowding(spot: Point) -> int:
            x, y = (spot[0] + 4) // GRID + self._margin, spot[1] // GRID + self._margin
            return sum(self._layers[INK, y : y + 2, x - 1 : x + 2].tobytes())

        best = min(spots, key=crowding)
        self._add_count(best)
        return best

    def _add_count(self, centre: Point) -> None:
        x, y = centre
        self._strokes += (x - 12, y, x + 20, y + 4, COUNT)

    def free_spot(self, near: Point, rx: int, ry: int) -> Point | None:
        """The closest centre for a node that keeps clear of everything, rather within the model's bounds than not."""
        self._flush()
        x, y = near[0] // GRID + self._margin, near[1] // GRID + self._margin
        rx, ry, reach = rx // GRID + 2, ry // GRID, 40  # sideways, a count needs more room
        while True:
            left, top = max(x - reach, 2), max(y - reach, 2)
            window = self._layers[CLAIMED, :-2, :-2][top : y + reach, left : x + reach]
            rows, columns = np.nonzero(_any_in_run(_any_in_run(window, 2 * ry + 1).T, 2 * rx + 1).T == 0)
            if len(rows):
                break
            if reach > max(self._width, self._height):
                return None
            reach *= 2
        xs, ys = columns + left + rx, rows + top + ry
        beyond_x = np.abs(2 * (xs - self._margin) - self._model[0]) + 2 * rx - self._model[0]
        beyond_y = np.abs(2 * (ys - self._margin) - self._model[1]) + 2 * ry - self._model[1]
        distance = np.sqrt((xs - x) ** 2 + (ys - y) ** 2)
        best = np.argmin(distance + np.maximum(beyond_x, 0) + np.maximum(beyond_y, 0) / 2)
        return self._pixel(int(ys[best] * self._width + xs[best]))

    def _add_line(self, points: list[Point], brush: int) -> None:
        for (x0, y0), (x1, y1) in pairwise(points):
            self._strokes += (x0, y0, x1, y1, brush + (x0 == x1))

    def _flush(self) -> None:
        paint(self._layers, np.array(self._strokes, np.int64), BRUSHES, GRID, self._margin)
        self._strokes.clear()

    def _cells(self, shape: Shape) -> tuple[int, int, int, int]:
        return shape.x // GRID + self._margin, shape.y // GRID + self._margin, shape.rx // GRID, shape.ry // GRID

    def _pixel(self, cell: int) -> Point:
        return (cell % self._width - self._margin) * GRID, (cell // self._width - self._margin) * GRID

    def _search(
        self, source: Shape, target: Shape, axis: int, greed: int, patience: int, tolls: list[int]
    ) -> list[int]:
        """The cells of the best way that leaves and arrives along `axis`."""
        self._flush()
        if source is target:
            return self._repeat(source)
        across, down = abs(source.x - target.x), abs(source.y - target.y)
        ends = np.array([*self._cells(source), *self._cells(target), axis, *tolls])
        budget = patience + across + down
        while not (length := cheapest_way(self._tolls, self._width, ends, greed, budget, *self._workspace)):
            greed, budget = min(greed * 3 // 2, GREED + HASTE), budget * 2
        return self._workspace[-1][:length][::-1].tolist()

    def _repeat(self, shape: Shape) -> list[int]:
        """A small arch on the top or bottom of a node, wherever there is most room."""
        x, y, rx, ry = self._cells(shape)
        half = min(rx - 1, 3)
        spare = rx - 1 - half

        def crowding(spot: tuple[int, int]) -> int:
            centre, side = spot
            top = y + ry + 1 if side > 0 else y - ry - 4
            return sum(self._layers[INK, top : top + 4, centre - half - 1 : centre + half + 2].tobytes())

        centre, side = min(product((x, x + spare, x - spare), (-1, 1)), key=crowding)
        leg = [(y + side * (ry + rise)) * self._width + centre for rise in range(3)]
        crown = leg[-1] + side * self._width
        return [
            *(cell + half for cell in leg),
            *range(crown + half, crown - half - 1, -1),
            *(c - half for c in leg[::-1]),
        ]

    def _corners(self, way: list[int], source: Shape, target: Shape) -> list[Point]:
        turns = [cell for before, cell, after in zip(way, way[1:], way[2:], strict=False) if before + after != 2 * cell]
        first, last = _on_outline(source, self._pixel(way[0])), _on_outline(target, self._pixel(way[-1]))
        return [first, *map(self._pixel, turns), last]

    def _clearest(self, way: list[int], rx: int, tries: int) -> tuple[float, int]:
        """How little a count can cover, and at which cell: best on a straight stretch of its path, else touching it."""
        ink = self._layers[INK]
        best, least = way[len(way) // 2], np.inf
        for cell, blemish in self._badge_spots(way, rx, tries):
            if blemish < least:
                y, x = divmod(cell, self._width)
                covered = blemish + sum(ink[max(y - 1, 0) : y + 2, max(x - rx, 0) : x + rx + 1].tobytes())
                if covered < least:
                    best, least = cell, covered
                if not covered:
                    break
        return least, best

    def _badge_spots(self, way: list[int], rx: int, tries: int) -> Iterator[tuple[int, int]]:
        last, beside = len(way) - 1, []
        for index in _outwards(min(last // 2, BADGE_LEAD), last - 1, tries):
            cell = way[index]
            is_level = abs(way[index + 1] - cell) == 1
            reach = rx + 1 if is_level else 2
            is_bent = way[max(index - reach, 0)] + way[min(index + reach, last)] != 2 * cell
            yield cell, is_bent
            beside.append((cell, self._width if is_level else rx))
        for cell, step in beside:
            yield cell - step, BESIDE
            yield cell + step, BESIDE


def _axis(source: Shape, target: Shape, badge_width: int) -> int:
    """Between neighbours on a row that are too close for a count, a line arches over or under the gap."""
    is_level = abs(source.y - target.y) < source.ry + target.ry
    return DOWN if is_level and abs(source.x - target.x) < source.rx + target.rx + badge_width + 2 * GRID else EITHER


def _any_in_run(rows: np.ndarray, run: int) -> np.ndarray:
    """Row i of the result is the OR of rows i to i + run - 1."""
    covered = 1
    while covered < run:
        shift = min(covered, run - covered)
        rows, covered = rows[:-shift] | rows[shift:], covered + shift
    return rows


def _outwards(middle: int, stop: int, tries: int) -> Iterator[int]:
    """Some indices from 2 up to `stop`, those near `middle` first."""
    stride = 1 + stop // (2 * tries)
    for offset in range(0, tries * stride, stride):
        if middle + offset < stop:
            yield middle + offset
        if offset and middle - offset >= 2:
            yield middle - offset


def _on_outline(shape: Shape, point: Point) -> Point:
    """Move the end of a line from a node's square of cells to its round or pointed outline."""
    if shape.node.kind is Kind.TASK:
        return point
    dx, dy = point[0] - shape.x, point[1] - shape.y
    offset = min(abs(dx), abs(dy))
    is_event = shape.rx == EVENT_RADIUS
    depth = round((EVENT_RADIUS**2 - offset**2) ** 0.5) if is_event else GATEWAY_RADIUS - offset
    if abs(dx) > abs(dy):
        return shape.x + (depth if dx > 0 else -depth), point[1]
    return point[0], shape.y + (depth if dy > 0 else -depth)
