"""The router's kernels: painting obstacles on a cost map, and weighted A* between two nodes on it."""

import numpy as np

from pim.base.kernel import inner, integer, kernel

# Layers of the cost map. The first two are also the axes, and hold the cost of entering a cell along that axis.
ACROSS, DOWN, INK, RESERVED = range(4)
EITHER = 2  # in place of an axis
# Columns of the table of obstacle kinds: the cost of moving on it, and along it one and two lanes away;
# the cost of covering it with a count; and the lanes around it in which no node may be put.
ACROSS_COST, DOWN_COST, FIRST_LANE_COST, SECOND_LANE_COST, COVER_COST, CLEARANCE = range(6)
# Columns of the table of obstacles: two opposite corners in pixels, and a row of the table of kinds.
X0, Y0, X1, Y1, KIND = range(5)
# Rows and columns of the table of a line's ends, in cells. The last is the cost of each lane off a side's middle.
SOURCE, TARGET = range(2)
X, Y, RX, RY, OFF_CENTRE_COST = range(5)

WALL = 255
STEP_COST = 4
BEND_COST = 44
LAST_BEND_COST = 200  # more, for a bend so near the target that it leaves no room for the arrowhead
USUAL_WEIGHT = STEP_COST + 2  # of the heuristic
SETTLED = NO_PARENT = -1
STATE_BITS = 32  # a heap entry is a priority, then a state


@kernel
def paint(layers: np.ndarray, obstacles: np.ndarray, kinds: np.ndarray, grid: int, margin: int) -> None:
    for row in range(len(obstacles)):
        obstacle, kind = obstacles[row], kinds[obstacles[row, KIND]]
        x0, x1 = min(obstacle[X0], obstacle[X1]) // grid + margin, max(obstacle[X0], obstacle[X1]) // grid + margin
        y0, y1 = min(obstacle[Y0], obstacle[Y1]) // grid + margin, max(obstacle[Y0], obstacle[Y1]) // grid + margin
        across, down, clearance = layers[ACROSS], layers[DOWN], kind[CLEARANCE]
        _raise(across, x0, y0, x1, y1, kind[ACROSS_COST])
        _raise(down, x0, y0, x1, y1, kind[DOWN_COST])
        _raise(layers[INK], x0, y0, x1, y1, kind[COVER_COST])
        _raise(layers[RESERVED], x0 - clearance, y0 - clearance, x1 + clearance, y1 + clearance, clearance)
        for lanes, cost in ((1, kind[FIRST_LANE_COST]), (2, kind[SECOND_LANE_COST])):
            if x0 < x1:
                _raise(across, x0, y0 - lanes, x1, y1 + lanes, cost)
            if y0 < y1:
                _raise(down, x0 - lanes, y0, x1 + lanes, y1, cost)


@inner
def _raise(layer: np.ndarray, x0: int, y0: int, x1: int, y1: int, value: int) -> None:
    for y in range(max(y0, 0), min(y1 + 1, layer.shape[0]) if value else 0):
        for x in range(max(x0, 0), min(x1 + 1, layer.shape[1])):
            if layer[y, x] < value:
                layer[y, x] = value


@inner
def _port(source: np.ndarray, port: int, width: int) -> tuple[int, int]:
    """Return the state and cost of a cell on the source's outline.

    Ports are numbered left and right, then top and bottom.
    """
    side_ports, side = 2 * (2 * source[RY] - 1), 1 - 2 * (port % 2)
    if port < side_ports:
        offset = port // 2 + 1 - source[RY]
        x, y, axis, depth = source[X] + side * source[RX], source[Y] + offset, ACROSS, source[RX]
    else:
        offset = (port - side_ports) // 2 + 1 - source[RX]
        x, y, axis, depth = source[X] + offset, source[Y] + side * source[RY], DOWN, source[RY]
    return 2 * (y * width + x) + axis, source[OFF_CENTRE_COST] * abs(offset) + STEP_COST * depth


@kernel
def cheapest_way(
    entry_costs: np.ndarray,
    width: int,
    ends: np.ndarray,
    end_axis: int,
    weight: int,
    budget: int,
    costs: np.ndarray,
    parents: np.ndarray,
    touched: np.ndarray,
    heap: np.ndarray,
) -> int:
    """Search by weighted A* between two rectangles, leaving and arriving at right angles along `end_axis`.

    A state is `2 * (y * width + x) + axis`. The heuristic prices the distance left at `weight` a cell: above
    STEP_COST the search is faster and may miss the best way. `costs` is 0 before and after.
    Writes the way's cells to `heap`, last first, and returns their number, or 0 once it has visited `budget` states.
    """
    cells, source, target = len(entry_costs) // 2, ends[SOURCE], ends[TARGET]
    to_x, to_y, to_rx, to_ry = target[X], target[Y], target[RX], target[RY]
    side_ports = 2 * (2 * source[RY] - 1)
    port = side_ports if end_axis == DOWN else 0
    ports = side_ports if end_axis == ACROSS else side_ports + 2 * (2 * source[RX] - 1)
    size = length = reached = integer(0)
    bend_cost = BEND_COST * weight // USUAL_WEIGHT  # or a heavy heuristic would make staircases
    while port < ports or (size and budget):
        if port < ports:
            state, cost = _port(source, port, width)
            costs[state], parents[state] = cost, NO_PARENT
            touched[reached], reached, port = state, reached + 1, port + 1
        else:
            state, size = _pop(heap, size) & ((1 << STATE_BITS) - 1), size - 1
            if costs[state] == SETTLED:
                continue
            budget -= 1
        axis, y = state & 1, (state >> 1) // width
        x = (state >> 1) - y * width
        if abs(x - to_x) <= to_rx and abs(y - to_y) <= to_ry:
            while state != NO_PARENT:
                heap[length], state, length = state >> 1, parents[state], length + 1
            break
        so_far, costs[state] = costs[state], SETTLED
        for move in range(4):
            heading, sign = move >> 1, 1 - 2 * (move & 1)
            next_x, next_y = (x, y + sign) if heading == DOWN else (x + sign, y)
            cell, turns = next_y * width + next_x, heading != axis
            if not (0 <= next_x < width and 0 <= cell < cells) or (turns and parents[state] == NO_PARENT):
                continue
            cost = so_far + STEP_COST + (bend_cost if turns else 0)
            away_x, away_y = abs(next_x - to_x), abs(next_y - to_y)
            misses_side = away_x >= to_rx if heading == DOWN else away_y >= to_ry
            if away_x <= to_rx and away_y <= to_ry:
                if misses_side or (end_axis != EITHER and heading != end_axis):
                    continue
                offset, depth = (away_x, to_ry) if heading == DOWN else (away_y, to_rx)
                cost += target[OFF_CENTRE_COST] * offset + STEP_COST * depth + (LAST_BEND_COST if turns else 0)
                estimate = (weight - STEP_COST) * (away_x + away_y)
            elif entry_costs[heading * cells + cell] == WALL:
                continue
            else:
                cost += entry_costs[heading * cells + cell]
                estimate = weight * (away_x + away_y) + (bend_cost if misses_side else 0)
            after = 2 * cell + heading
            if costs[after] == 0:
                touched[reached], reached = after, reached + 1
            if costs[after] == 0 or cost < costs[after]:
                costs[after], parents[after] = cost, state
                size = _push(heap, size, (cost + estimate) << STATE_BITS | after)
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
