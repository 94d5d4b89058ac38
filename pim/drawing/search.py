"""The router's two kernels: painting obstacles on a raster, and finding the cheapest way between them."""

import numpy as np

from pim.kernel import kernel

ACROSS, DOWN, INK, CLAIMED = range(4)  # the raster's layers; the first two hold the toll for entering a cell that way
WALL = 255
STEP = 4
BEND = 20
OFF_CENTRE = 2  # per lane between the end of a path and the middle of the node's side


@kernel
def paint(raster: np.ndarray, strokes: np.ndarray, brushes: np.ndarray) -> None:
    """Paint rectangles of cells, each `(x0, y0, x1, y1, brush)`. See `raster.BRUSHES` for what a brush holds."""
    for stroke in range(len(strokes)):
        x0, x1 = min(strokes[stroke, 0], strokes[stroke, 2]), max(strokes[stroke, 0], strokes[stroke, 2])
        y0, y1 = min(strokes[stroke, 1], strokes[stroke, 3]), max(strokes[stroke, 1], strokes[stroke, 3])
        brush = strokes[stroke, 4]
        reach = brushes[brush, 5]
        for y in range(max(y0 - reach, 0), min(y1 + reach + 1, raster.shape[1])):
            for x in range(max(x0 - reach, 0), min(x1 + reach + 1, raster.shape[2])):
                aside, above = max(x0 - x, x - x1, 0), max(y0 - y, y - y1, 0)
                across = down = 0
                if aside == 0 and above == 0:
                    across, down = brushes[brush, 0], brushes[brush, 1]
                    raster[INK, y, x] = max(raster[INK, y, x], brushes[brush, 4])
                elif aside == 0 and above <= 2 and x0 < x1:
                    across = brushes[brush, 1 + above]
                elif above == 0 and aside <= 2 and y0 < y1:
                    down = brushes[brush, 1 + aside]
                raster[ACROSS, y, x] = max(raster[ACROSS, y, x], across)
                raster[DOWN, y, x] = max(raster[DOWN, y, x], down)
                raster[CLAIMED, y, x] = 1


@kernel
def cheapest_way(
    tolls: np.ndarray,
    width: int,
    ends: np.ndarray,
    greed: int,
    costs: np.ndarray,
    parents: np.ndarray,
    heap: np.ndarray,
) -> int:
    """A* between two rectangles, each `(x, y, rx, ry)`, leaving and arriving at right angles.

    A state is `axis * cells + y * width + x`, as `tolls` is indexed. The distance left is priced at `greed` a cell:
    above STEP the search is faster and may miss the best way. `costs` must be 0 throughout. Writes the way's cells
    to `heap`, last first, and returns their number; 0 if there is no way.
    """
    cells = len(tolls) // 2
    from_x, from_y, from_rx, from_ry = ends[0], ends[1], ends[2], ends[3]
    to_x, to_y, to_rx, to_ry = ends[4], ends[5], ends[6], ends[7]
    ports = 2 * (2 * from_ry - 1) + 2 * (2 * from_rx - 1)
    size = port = 0
    while port < ports or size:
        if port < ports:  # first visit each cell of the source's outline, but for the corners
            axis = 1 if port >= 2 * (2 * from_ry - 1) else 0
            side, offset = 1 - 2 * (port % 2), port // 2 + 1 - (2 * from_ry - 1 + from_rx if axis else from_ry)
            x, y = from_x + (offset if axis else side * from_rx), from_y + (side * from_ry if axis else offset)
            state = axis * cells + y * width + x
            costs[state], parents[state] = 1 + OFF_CENTRE * abs(offset), -1
            port += 1
        else:
            state = heap[0] & 0xFFFFFFFF
            size -= 1
            hole, last = 0, heap[size]
            while 2 * hole + 1 < size:
                child = 2 * hole + 1
                child += 1 if child + 1 < size and heap[child + 1] < heap[child] else 0
                if heap[child] >= last:
                    break
                heap[hole], hole = heap[child], child
            heap[hole] = last
            if costs[state] < 0:
                continue
            axis = state // cells
            y, x = (state - axis * cells) // width, (state - axis * cells) % width
            if abs(x - to_x) <= to_rx and abs(y - to_y) <= to_ry:
                length = 0
                while state >= 0:
                    heap[length], state = state % cells, parents[state]
                    length += 1
                return length
        so_far = costs[state]
        costs[state] = -1  # settled
        for move in range(4):
            heading, sign = move // 2, 1 - 2 * (move % 2)
            next_x, next_y = x + sign * (1 - heading), y + sign * heading
            if not (0 <= next_x < width and 0 <= next_y * width < cells) or (heading != axis and parents[state] < 0):
                continue
            after = heading * cells + next_y * width + next_x
            cost = so_far + STEP + BEND * (heading != axis)
            left_x, left_y = abs(next_x - to_x) - to_rx, abs(next_y - to_y) - to_ry
            if left_x <= 0 and left_y <= 0:
                if (left_x if heading else left_y) == 0:
                    continue
                cost += OFF_CENTRE * (left_x + to_rx if heading else left_y + to_ry)
            elif tolls[after] == WALL:
                continue
            else:
                cost += tolls[after]
            if (costs[after] != 0 and costs[after] <= cost) or size == len(heap):
                continue
            costs[after], parents[after] = cost, state
            must_turn = (left_x if heading else left_y) >= 0
            entry = (cost + greed * (max(left_x, 0) + max(left_y, 0)) + BEND * must_turn) << 32 | after
            hole = size
            size += 1
            while hole and heap[(hole - 1) // 2] > entry:
                heap[hole], hole = heap[(hole - 1) // 2], (hole - 1) // 2
            heap[hole] = entry
    return 0
