"""Finding room for a further node, near those that its lines will lead to."""

from collections.abc import Mapping, Sequence

import numpy as np

from pim.drawing.geometry import GRID, Point, Shape
from pim.drawing.routing.a_star import ACROSS, BEND_COST, DOWN, RESERVED, STEP_COST
from pim.drawing.routing.cost_map import CostMap

FIRST_REACH = 32  # cells around the neighbours that are searched first
MOST_CANDIDATES = 1000  # free spots whose lines are estimated
SIDE_ROOM = 3  # cells left and right of the node, as a count on a level line needs more room than on an upright one
OVERHANG_COSTS = (2 * STEP_COST, STEP_COST)  # for each cell by which the node makes the picture wider, and higher
OBSTACLE_WEIGHT = 3  # obstacles cost more than the estimate sees, as counts and other lines will need room too
WAY_ROUND_COST = 300  # of the further bends and length of a line for which one bend will not do
MOST_CELL_COST = 70  # a line goes around a node, so it does not pay for a wall


def free_spot(costs: CostMap, neighbours: Mapping[Shape, float], rx: int, ry: int) -> Point | None:
    """Return the free spot with the cheapest lines for the centre of a node of this half width and height.

    `neighbours` has the weight of the lines to each.
    """
    ends = [costs.in_cells(shape) for shape in neighbours]
    xs, ys, _, _ = zip(*ends, strict=True)
    rx, ry, reach = rx // GRID, ry // GRID, FIRST_REACH
    while True:
        left, top = max(min(xs) - reach, 2), max(min(ys) - reach, 2)
        window = costs.layers[:, :-2, :-2][:, top : max(ys) + reach, left : max(xs) + reach]
        taken = _any_in_run(_any_in_run(window[RESERVED], 2 * ry + 1).T, 2 * (rx + SIDE_ROOM) + 1).T
        rows, columns = np.nonzero(taken == 0)
        if len(rows):
            break
        if reach > max(costs.width, costs.height):
            return None
        reach *= 2
    rows, columns = rows + ry, columns + rx + SIDE_ROOM
    if len(rows) > MOST_CANDIDATES:
        distances = np.hypot(columns + left - np.mean(xs), rows + top - np.mean(ys))
        nearest = np.sort(np.argpartition(distances, MOST_CANDIDATES)[:MOST_CANDIDATES])
        rows, columns = rows[nearest], columns[nearest]
    estimator = _LineEstimator(window)
    total = sum(
        weight * estimator.to((x - left, y - top, *size), columns, rows, rx, ry)
        for (x, y, *size), weight in zip(ends, neighbours.values(), strict=True)
    )
    columns, rows = columns + left, rows + top
    for places, radius, length, cost in zip((columns, rows), (rx, ry), costs.model_size, OVERHANG_COSTS, strict=True):
        total = total + cost * np.maximum(np.abs(places - costs.margin - length / 2) + radius - length / 2, 0)
    best = np.argmin(total)
    return costs.pixel(int(rows[best] * costs.width + columns[best]))


class _LineEstimator:
    """Estimates the costs of lines with at most one bend, from running sums along the rows and columns."""

    def __init__(self, layers: np.ndarray) -> None:
        across, down = OBSTACLE_WEIGHT * np.minimum(layers[[ACROSS, DOWN]], MOST_CELL_COST).astype(np.int16) + STEP_COST
        self._across, self._down = across.cumsum(axis=1, dtype=np.int32), down.cumsum(axis=0, dtype=np.int32)

    def to(self, node: Sequence[int], xs: np.ndarray, ys: np.ndarray, rx: int, ry: int) -> np.ndarray:
        """Return the cost of a line from a node's outline to a box of half size `rx` by `ry` at each place."""
        x, y, node_rx, node_ry = node
        across, down = self._across, self._down
        side_x, side_y = np.clip(xs, x - node_rx - 1, x + node_rx), np.clip(ys, y - node_ry - 1, y + node_ry)
        lane_x, lane_y = np.clip(xs, x - node_rx + 1, x + node_rx - 1), np.clip(ys, y - node_ry + 1, y + node_ry - 1)
        upright_first = np.abs(down[ys, lane_x] - down[side_y, lane_x]) + np.abs(xs - x)
        is_straight = np.abs(xs - lane_x) < rx
        sideways = np.abs(across[ys, xs] - across[ys, lane_x]) + BEND_COST - STEP_COST * rx
        upright_first += np.where(is_straight, -STEP_COST * ry, sideways)
        level_first = np.abs(across[lane_y, xs] - across[lane_y, side_x]) + np.abs(ys - y)
        is_straight = np.abs(ys - lane_y) < ry
        onwards = np.abs(down[ys, xs] - down[lane_y, xs]) + BEND_COST - STEP_COST * ry
        level_first += np.where(is_straight, -STEP_COST * rx, onwards)
        way_round = STEP_COST * (np.abs(xs - x) + np.abs(ys - y)) + WAY_ROUND_COST
        return np.minimum(np.minimum(upright_first, level_first), way_round)


def _any_in_run(rows: np.ndarray, run: int) -> np.ndarray:
    """Return an array whose row i is the OR of the rows i to i + run - 1."""
    covered = 1
    while covered < run:
        shift = min(covered, run - covered)
        rows, covered = rows[:-shift] | rows[shift:], covered + shift
    return rows
