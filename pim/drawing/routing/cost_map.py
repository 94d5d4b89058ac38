"""The page as a grid of cells, each with the cost of running a line through it or putting something on it."""

from enum import IntEnum
from itertools import pairwise

import numpy as np

from pim.drawing.geometry import GRID, Layout, Point, Shape
from pim.drawing.routing.a_star import INK, KIND, WALL, paint

MARGIN = 8 * GRID


class Obstacle(IntEnum):
    """Each kind of line is followed by its upright twin."""

    NODE = 0
    COUNT = 1
    BADGE = 2
    FLOW = 3
    PATH = 5
    FLOW_AMONG_FLOWS = 7  # while the model's own flows are routed, which go a long way round rather than cross


_COSTS = np.array(
    [  # in the order of Obstacle, with the columns that a_star names
        (WALL, WALL, 40, 3, 60, 4),
        (100, 100, 0, 0, 20, 1),
        (140, 140, 6, 3, 40, 1),
        (200, 36, 8, 1, 8, 1),
        (36, 200, 8, 1, 8, 1),
        (190, 30, 3, 0, 6, 0),
        (30, 190, 3, 0, 6, 0),
        (250, 200, 3, 0, 3, 1),
        (200, 250, 3, 0, 3, 1),
    ]
)


class CostMap:
    """A layout with a margin around it. Obstacles are given in pixels; a cell is `y * width + x`."""

    def __init__(self, layout: Layout, margin: int = MARGIN, flows: Obstacle = Obstacle.FLOW) -> None:
        self.margin = margin // GRID
        self.model_size = (layout.width // GRID, layout.height // GRID)
        self.width, self.height = (length + 2 * self.margin + 1 for length in self.model_size)
        self._layers = np.zeros((4, self.height, self.width), np.uint8)
        self._unpainted: list[int] = []
        for shape in layout.shapes.values():
            self.add_node(shape)
        for _, points, label in layout.lines:
            self.add_line(points, flows)
            self.add_count(label)
        for centre in layout.captions:
            self.add_count(centre)

    @property
    def layers(self) -> np.ndarray:
        """Return the costs by layer, row and column.

        Obstacles are painted in batches, as each call of the kernel is slow.
        """
        if self._unpainted:
            paint(self._layers, np.array(self._unpainted, np.int64).reshape(-1, KIND + 1), _COSTS, GRID, self.margin)
            self._unpainted.clear()
        return self._layers

    def add_node(self, shape: Shape) -> None:
        rx, ry = shape.rx - shape.rx % GRID, shape.ry - shape.ry % GRID
        self._unpainted += (shape.x - rx, shape.y - ry, shape.x + rx, shape.y + ry, Obstacle.NODE)

    def add_line(self, points: list[Point], kind: Obstacle) -> None:
        for (x0, y0), (x1, y1) in pairwise(points):
            self._unpainted += (x0, y0, x1, y1, kind + 1 if x0 == x1 else kind)

    def add_count(self, centre: Point) -> None:
        x, y = centre
        self._unpainted += (x - 12, y, x + 20, y + 6, Obstacle.COUNT)

    def add_badge(self, centre: Point, rx: int) -> None:
        x, y = centre
        self._unpainted += (x - rx, y - GRID, x + rx, y + GRID, Obstacle.BADGE)

    def ink(self, left: int, top: int, right: int, bottom: int) -> int:
        """Return the cost of covering these cells, edges included."""
        return sum(self.layers[INK, max(top, 0) : bottom + 1, max(left, 0) : right + 1].tobytes())

    def in_cells(self, shape: Shape) -> tuple[int, int, int, int]:
        """Return a shape's centre, and half its width and height, in cells."""
        return shape.x // GRID + self.margin, shape.y // GRID + self.margin, shape.rx // GRID, shape.ry // GRID

    def pixel(self, cell: int) -> Point:
        return (cell % self.width - self.margin) * GRID, (cell // self.width - self.margin) * GRID
