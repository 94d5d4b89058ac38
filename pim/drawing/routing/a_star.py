"""The router's kernels: painting obstacles on a raster, and finding the cheapest way between them."""

import numpy as np

from pim.base.kernel import inner, kernel

ACROSS, DOWN, INK, CLAIMED = range(4)  # the raster's layers; the first two hold the toll for entering a cell that way
WALL = 255
STEP = 4
BEND = 44
SETTLED = -1
EITHER = 2  # beside ACROSS and DOWN, as the axis along which a line may leave and arrive


@kernel
def paint(raster: np.ndarray, strokes: np.ndarray, brushes: np.ndarray, grid: int, margin: int) -> None:
    """Paint rectangles, five numbers each: two corners in pixels and a row of `brushes` (see `raster.BRUSHES`)."""
    for at in range(0, len(strokes), 5):
        x0, x1 = min(strokes[at], strokes[at + 2]) // grid + margin, max(strokes[at], strokes[at + 2]) // grid + margin
        y0 = min(strokes[at + 1], strokes[at + 3]) // grid + margin
        y1 = max(strokes[at + 1], strokes[at + 3]) // grid + margin
        brush = strokes[at + 4]
        _raise(raster, ACROSS, x0, y0, x1, y1, brushes[brush, 0])
        _raise(raster, DOWN, x0, y0, x1, y1, brushes[brush, 1])
        _raise(raster, INK, x0, y0, x1, y1, brushes[brush, 4])
        for lanes in range(1, 3):
            _raise(raster, ACROSS, x0, y0 - lanes, x1, y1 + lanes, brushes[brush, 1 + lanes] * (x0 < x1))
            _raise(raster, DOWN, x0 - lanes, y0, x1 + lanes, y1, brushes[brush, 1 + lanes] * (y0 < y1))
        lanes = brushes[brush, 5]
        _raise(raster, CLAIMED, x0 - lanes, y0 - lanes, x1 + lanes, y1 + lanes, lanes)


@inner
def _raise(raster: np.ndarray, layer: int, x0: int, y0: int, x1: int, y1: int, value: int) -> None:
    for y in range(max(y0, 0), min(y1 + 1, raster.shape[1]) if value else 0):
        for x in range(max(x0, 0), min(x1 + 1, raster.shape[2])):
            if raster[layer, y, x] < value:
                raster[layer, y, x] = value


@kernel
def cheapest_way(
    tolls: np.ndarray,
    width: int,
    ends: np.ndarray,
    greed: int,
    budget: int,
    costs: np.ndarray,
    parents: np.ndarray,
    touched: np.ndarray,
    heap: np.ndarray,
) -> int:
    """A* from centre to centre of two rectangles, leaving and arriving at right angles.

    `ends` holds x, y, rx and ry of the source and of the target; the axis at both ends, or EITHER; and for each
    the toll per lane off the middle of a side. A state is `2 * (y * width + x) + axis`. The distance left is priced at
    `greed` a cell: above STEP the search is faster and may miss the best way. `costs` is 0 before and after.
    Writes the way's cells to `heap`, last first, and returns their number, or 0 once it has visited `budget` states.
    """
    cells = len(tolls) // 2
    from_x, from_y, from_rx, from_ry = ends[0], ends[1], ends[2], ends[3]
    to_x, to_y, to_rx, to_ry = ends[4], ends[5], ends[6], ends[7]
    side_ports = 2 * (2 * from_ry - 1)
    port, ports = (ends[8] == DOWN) * side_ports, side_ports + (ends[8] != ACROSS) * 2 * (2 * from_rx - 1)
    size = length = reached = int(np.int64(0))  # not a literal, for which numba would compile the helpers again
    bend = BEND * greed // (STEP + 2)  # or a greedy search would make staircases
    while port < ports or (size and budget):
        if port < ports:  # first visit each cell of the source's outline, but for the corners
            axis = 1 if port >= side_ports else 0
            side, offset = 1 - 2 * (port % 2), port // 2 + 1 - (side_ports // 2 + from_rx if axis else from_ry)
            x, y = from_x + (offset if axis else side * from_rx), from_y + (side * from_ry if axis else offset)
            state = 2 * (y * width + x) + axis
            costs[state], parents[state] = ends[9] * abs(offset) + STEP * (from_ry if axis else from_rx), -1
            touched[reached], reached, port = state, reached + 1, port + 1
        else:
            state, size = _pop(heap, size) & 0xFFFFFFFF, size - 1
            if costs[state] == SETTLED:
                continue
            budget -= 1
            axis, y = state & 1, (state >> 1) // width
            x = (state >> 1) - y * width
            if abs(x - to_x) <= to_rx and abs(y - to_y) <= to_ry:
                while state >= 0:
                    heap[length], state, length = state >> 1, parents[state], length + 1
                break
        so_far, costs[state] = costs[state], SETTLED
        for move in range(4):
            heading, sign = move >> 1, 1 - 2 * (move & 1)
            next_x, next_y = x + sign * (1 - heading), y + sign * heading
            cell = next_y * width + next_x
            if not (0 <= next_x < width and 0 <= cell < cells) or (heading != axis and parents[state] < 0):
                continue
            cost, estimate = so_far + STEP + bend * (heading != axis), 0
            away_x, away_y = abs(next_x - to_x), abs(next_y - to_y)
            off_side = away_x >= to_rx if heading else away_y >= to_ry
            if away_x <= to_rx and away_y <= to_ry:
                if off_side or heading == 1 - ends[8]:
                    continue
                cost += ends[10] * (away_x if heading else away_y) + STEP * (to_ry if heading else to_rx)
                estimate = (greed - STEP) * (away_x + away_y)
            elif tolls[heading * cells + cell] == WALL:
                continue
            else:
                cost += tolls[heading * cells + cell]
                estimate = greed * (away_x + away_y) + bend * off_side
            after = 2 * cell + heading
            if costs[after] == 0 or cost < costs[after]:
                touched[reached], reached = after, reached + (costs[after] == 0)
                costs[after], parents[after] = cost, state
                size = _push(heap, size, (cost + estimate) << 32 | after)
    for index in range(reached):
        costs[touched[index]] = 0
    return length


@inner
def _push(heap: np.ndarray, size: int, entry: int) -> int:
    hole = size
    while hole and heap[(hole - 1) >> 1] > entry:
        heap[hole], hole = heap[(hole - 1) >> 1], (hole - 1) >> 1
    heap[hole] = entry
    return size + 1


@inner
def _pop(heap: np.ndarray, size: int) -> int:
    first, last = heap[0], heap[size - 1]
    hole, child = 0, 1
    while child < size - 1:
        child += heap[child + 1] < heap[child]
        if heap[child] >= last:
            break
        heap[hole], hole, child = heap[child], child, 2 * child + 1
    heap[hole] = last
    return first
