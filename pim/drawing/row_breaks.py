"""Where a sequence breaks into rows: as few as fit, and of those the most even, with the shortest yellow paths.

This is minimum-raggedness line breaking by dynamic programming. Costs are in pixels of yellow path.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

ROW_COST = 100_000  # more than all else, so that there are no more rows than the limit needs
HEIGHT_COST = 3  # for each pixel of a row's height: tall steps should share a row
RAGGEDNESS_COST = 3  # times the square of a row's unused width, over the limit
CUT_COST = 350  # of a path that leaves its row, for the way down and the crossing of the flow back


class Item(NamedTuple):
    width: int  # with the gap after it
    height: int
    stands_alone: bool  # whether it may have a row to itself, as the start and end events may not


class Span(NamedTuple):
    """A yellow path between two items, the earlier one first, and its length if all stood in one row."""

    first: int
    last: int
    length: int


def row_starts(items: Sequence[Item], limit: float, spans: Sequence[Span] = ()) -> list[int]:
    """Return the first item of each row. A row is wider than `limit` only if no break can help it."""
    edges = list(accumulate((item.width for item in items), initial=0))
    if edges[-1] <= limit:
        return [0]
    limit = max(limit, 1)
    least, previous = [0.0] + [math.inf] * len(items), [0] * (len(items) + 1)
    for stop in range(1, len(items) + 1):
        cut = [span for span in spans if span.first < stop <= span.last]
        height = solids = 0
        for start in reversed(range(stop)):
            height, solids = max(height, items[start].height), solids + items[start].stands_alone
            width = edges[stop] - edges[start]
            if width > limit and solids > 1:
                break
            cost = least[start] + ROW_COST + HEIGHT_COST * height + RAGGEDNESS_COST * (limit - width) ** 2 / limit
            # In the next row a path's end lies nearer by the width of this one.
            cost += sum(CUT_COST + (abs(length - width) - length if first >= start else 0) for first, _, length in cut)
            if solids and cost < least[stop]:
                least[stop], previous[stop] = cost, start
    starts = [previous[-1]]
    while starts[-1]:
        starts.append(previous[starts[-1]])
    return starts[::-1]
