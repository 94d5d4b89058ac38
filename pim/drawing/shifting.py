"""Rows and branches that are narrower than their room shift sideways, towards the far ends of their yellow paths."""

from collections.abc import Sequence
from statistics import median_high, median_low

from pim.drawing.boxes import ROW_INDENT, SIDE, Box, PlacedBox, centres, place_of, rows_of
from pim.drawing.geometry import GRID, snap_up
from pim.drawing.links import Link
from pim.model.graph import START

LEAST_GAIN = 8 * GRID  # in the length of the paths; for less, a row stays on the left and a branch in the middle
MOST_STAGGER = 40 * GRID  # by which a row may make the model wider


def shifted(model: Box, links: Sequence[Link], limit: float) -> Box:
    """Shift rows and branches sideways. The model's own rows may also stick out, as long as it stays within `limit`."""
    if not links:
        return model
    shifter = _Shifter(model, links)
    spare = int(min(limit - model.width, MOST_STAGGER)) // GRID * GRID if model.parts[-1].row else 0
    if spare > 0:
        parts = []
        for row in rows_of(model):
            parts += shifter.moved(row, ROW_INDENT, model.width - ROW_INDENT + spare, 1)
        model = model._replace(parts=parts, width=max(part.x + part.box.width for part in parts) + ROW_INDENT)
    return shifter.shift_inside(model, 1)


class _Shifter:
    def __init__(self, model: Box, links: Sequence[Link]) -> None:
        self._xs = {node: x for node, (x, _) in centres(model)}
        self._ends = [ends for source, target, _ in links for ends in ((source, target), (target, source))]

    def shift_inside(self, box: Box, direction: int) -> Box:
        """Shift the parts of a box, outer ones first. `direction` is -1 where the box is mirrored."""
        if not box.parts:
            return box
        parts = list(box.parts)
        if box.order:
            parts = [moved for part in parts for moved in self.moved([part], SIDE, box.width - SIDE, direction)]
        elif parts[-1].row:
            parts = [
                part for row in rows_of(box) for part in self.moved(row, ROW_INDENT, box.width - ROW_INDENT, direction)
            ]
        directions = (place_of(box, index, 0, direction)[1] for index in range(len(parts)))
        return box._replace(parts=[part._replace(box=self.shift_inside(part.box, next(directions))) for part in parts])

    def moved(self, parts: list[PlacedBox], left: int, right: int, direction: int) -> list[PlacedBox]:
        """Shift the parts together by the median offset of their paths, which gives the least total length."""
        least, most = left - parts[0].x, right - parts[-1].x - parts[-1].box.width
        if least >= most or parts[0].box.block.entry == START.id:  # The model starts on the left.
            return parts
        nodes = {node for part in parts for node, _ in centres(part.box)}
        offsets = [
            direction * (self._xs[far] - self._xs[own]) for own, far in self._ends if own in nodes and far not in nodes
        ]
        if not offsets:
            return parts
        nearest_median = min(max(0, median_low(offsets)), median_high(offsets))
        shift = min(max(snap_up(nearest_median), least), most)
        if sum(abs(offset) - abs(offset - shift) for offset in offsets) < LEAST_GAIN:
            return parts
        for node in nodes & self._xs.keys():
            self._xs[node] += direction * shift
        return [part._replace(x=part.x + shift) for part in parts]
