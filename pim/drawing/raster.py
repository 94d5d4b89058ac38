"""The page as a raster of lanes, on which further lines, counts and nodes find room."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from pim.drawing.geometry import EVENT_RADIUS, GATEWAY_RADIUS, GRID, Layout, Point, Shape
from pim.drawing.search import CLAIMED, INK, WALL, cheapest_way, paint
from pim.model.graph import Kind

NODE, TEXT, FLOW_ACROSS, FLOW_DOWN, PATH_ACROSS, PATH_DOWN = range(6)
BRUSHES = np.array(
    [
        # tolls on it (across, down) and alongside it (one, two lanes off), how bad it is to cover, lanes claimed
        (WALL, WALL, 40, 3, 60, 4),
        (60, 60, 0, 0, 20, 1),
        (90, 12, 4, 1, 3, 2),
        (12, 90, 4, 1, 3, 2),
        (70, 20, 4, 0, 2, 1),
        (20, 70, 4, 0, 2, 1),
    ]
)
BADGE_TRIES = 40
BADGE_LEAD = 14  # on a long path the count stands this many cells from the source


class Raster:
    """A layout with `margin` pixels around it. Methods take and return pixels; inside, all is in cells."""

    def __init__(self, layout: Layout, margin: Point) -> None:
        self._left, self._top = margin[0] // GRID, margin[1] // GRID
        self._model = (layout.width // GRID, layout.height // GRID)
        self._width, self._height = self._model[0] + 2 * self._left + 1, self._model[1] + 2 * self._top + 1
        self._layers = np.zeros((4, self._height, self._width), np.uint8)
        self._tolls = self._layers[:2].reshape(-1)
        self._costs, self._parents = np.empty((2, len(self._tolls)), np.int32)
        self._heap = np.empty(4 * len(self._tolls), np.int64)
        self._pending: list[int] = []
        for shape in layout.shapes.values():
            self.add_node(shape)
        for line in layout.lines:
            self.add_line(line.points, FLOW_ACROSS)
            self.add_text(line.label, 2 * GRID, GRID // 2)

    def add_node(self, shape: Shape) -> None:
        x, y, rx, ry = self._cells(shape)
        self._pending += (x - rx, y - ry, x + rx, y + ry, NODE)

    def add_line(self, points: list[Point], brush: int = PATH_ACROSS) -> None:
        for (x0, y0), (x1, y1) in pairwise(points):
            self._add(x0, y0, x1, y1, brush + (x0 == x1))

    def add_text(self, centre: Point, rx: int, ry: int) -> None:
        x, y = centre
        self._add(x - rx + GRID // 2, y - ry + GRID // 2, x + rx + GRID // 2, y + ry, TEXT)

    def _add(self, x0: int, y0: int, x1: int, y1: int, brush: int) -> None:
        left, top = self._left, self._top
        self._pending += (x0 // GRID + left, y0 // GRID + top, x1 // GRID + left, y1 // GRID + top, brush)

    def _flush(self) -> None:
        paint(self._layers, np.array(self._pending, np.int64).reshape(-1, 5), BRUSHES)
        self._pending.clear()

    def _cells(self, shape: Shape) -> tuple[int, int, int, int]:
        return shape.x // GRID + self._left, shape.y // GRID + self._top, shape.rx // GRID, shape.ry // GRID

    def _pixel(self, cell: int) -> Point:
        return (cell % self._width - self._left) * GRID, (cell // self._width - self._top) * GRID

    def route(self, source: Shape, target: Shape, greed: int, badge_width: int) -> tuple[list[Point], Point]:
        """The corners of the best way around all nodes, and the clearest spot on it for a count."""
        self._flush()
        x, y, rx, ry = self._cells(source)
        ends = (
            (x + rx - 2, y, 2, ry, x - rx + 2, y, 2, ry) if source is target else (x, y, rx, ry, *self._cells(target))
        )
        self._costs.fill(0)
        length = cheapest_way(self._tolls, self._width, np.array(ends), greed, self._costs, self._parents, self._heap)
        way = self._heap[:length][::-1].tolist()
        turns = (cell for before, cell, after in zip(way, way[1:], way[2:], strict=False) if before + after != 2 * cell)
        points = [self._pixel(cell) for cell in (way[0], *turns, way[-1])]
        points[0], points[-1] = _on_outline(source, points[0]), _on_outline(target, points[-1])
        return points, self._pixel(self._clearest(way, (badge_width // 2 + 3) // GRID))

    def _clearest(self, way: list[int], rx: int) -> int:
        ink = self._layers[INK]
        best, least = way[len(way) // 2], np.inf
        for index in _outwards(min((len(way) - 2) // 2, BADGE_LEAD), len(way) - 2):
            y, x = divmod(way[index], self._width)
            covered = ink[max(y - 1, 0) : y + 2, max(x - rx, 0) : x + rx + 1]
            if not np.count_nonzero(covered):
                return way[index]
            if (total := covered.sum()) < least:
                best, least = way[index], total
        return best

    def free_spot(self, near: Point, rx: int, ry: int) -> Point | None:
        """The closest centre for a node that keeps clear of everything, rather within the model's bounds than not."""
        self._flush()
        x, y = near[0] // GRID + self._left, near[1] // GRID + self._top
        rx, ry, reach = rx // GRID, ry // GRID, 40
        while True:
            left, top = max(x - reach, 2), max(y - reach, 2)
            window = self._layers[
                CLAIMED, top : min(y + reach, self._height - 2), left : min(x + reach, self._width - 2)
            ]
            rows, columns = np.nonzero(_any_in_run(_any_in_run(window, 2 * ry + 1).T, 2 * rx + 1).T == 0)
            if len(rows):
                break
            if reach > max(self._width, self._height):
                return None
            reach *= 2
        xs, ys = columns + left + rx, rows + top + ry
        beyond_x = np.abs(2 * (xs - self._left) - self._model[0]) + 2 * rx - self._model[0]
        beyond_y = np.abs(2 * (ys - self._top) - self._model[1]) + 2 * ry - self._model[1]
        best = np.argmin(np.hypot(xs - x, ys - y) + np.maximum(beyond_x, 0) + np.maximum(beyond_y, 0) / 2)
        return self._pixel(int(ys[best] * self._width + xs[best]))


def _any_in_run(rows: np.ndarray, run: int) -> np.ndarray:
    """Row i of the result is the OR of rows i to i + run - 1."""
    covered = 1
    while covered < run:
        shift = min(covered, run - covered)
        rows, covered = rows[:-shift] | rows[shift:], covered + shift
    return rows


def _outwards(middle: int, stop: int) -> Iterable[int]:
    """Some indices from 2 up to `stop`, those near the middle first."""
    stride = 1 + stop // (2 * BADGE_TRIES)
    for offset in range(0, BADGE_TRIES * stride, stride):
        if middle + offset < stop:
            yield middle + offset
        if offset and middle - offset >= 2:
            yield middle - offset


def _on_outline(shape: Shape, point: Point) -> Point:
    """Move the end of a path from a node's square of cells to its round or pointed outline."""
    if shape.node.kind is Kind.TASK:
        return point
    dx, dy = point[0] - shape.x, point[1] - shape.y
    offset = min(abs(dx), abs(dy))
    is_event = shape.rx == EVENT_RADIUS
    depth = round((EVENT_RADIUS**2 - offset**2) ** 0.5) if is_event else GATEWAY_RADIUS - offset
    if abs(dx) > abs(dy):
        return shape.x + (depth if dx > 0 else -depth), point[1]
    return point[0], shape.y + (depth if dy > 0 else -depth)
