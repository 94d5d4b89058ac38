"""How easy the pictures are to read, measured on the SVG that the Explore page shows in a window of 1440 by 900."""

import statistics
from collections.abc import Sequence
from itertools import combinations, pairwise, product
from typing import NamedTuple

import pim
from benchmarks.measuring import header, row
from benchmarks.public_logs import NAMES, read_public
from pim.conformance.result import align
from pim.drawing.block_layout import VIEWPORT, fit_row_width
from pim.drawing.links import links_of
from pim.drawing.picture import draw
from tests.drawing.pictures import Picture, dead_ends

TOP_KS = (8, 15, 20)


class Legibility(NamedTuple):
    paths: int
    crossings: int  # of a yellow path with a flow or with another path
    length: float  # of all yellow paths, in pixels at full size
    outside: int
    dead_ends: int  # yellow boxes that lie on no drawn way from the model and back
    label: float  # pixels, with the whole picture on screen; under 10 the viewer opens on its start instead


def legibility(svg: str) -> Legibility:
    picture = Picture(svg)
    yellow, blue = (list(picture.courses(name).values()) for name in ("deviation", "flow"))
    crossings = sum(len(_crossings(one, other)) for one, other in combinations(yellow, 2))
    # Flows share a stretch at a gateway, where the eye sees one line.
    crossings += sum(len(set().union(*(_crossings(path, flow) for flow in blue))) for path in yellow)
    length = sum(abs(x1 - x0) + abs(y1 - y0) for path in yellow for (x0, y0), (x1, y1) in pairwise(path))
    scale = min(VIEWPORT[0] / picture.view[2], VIEWPORT[1] / picture.view[3], 1.5)
    label = scale * float(picture.root.get("font-size"))
    return Legibility(len(yellow), crossings, length, len(picture.of_class("outside")), len(dead_ends(picture)), label)


def _crossings(one: list, other: list) -> set:
    found = set()
    for first, second in product(_segments(one), _segments(other)):
        for ((left, y), (right, level)), ((x, top), (upright, bottom)) in ((first, second), (second, first)):
            if y == level and x == upright and left < x < right and top < y < bottom:
                found.add((x, y))
    return found


def _segments(course: list) -> list:
    """From corner to corner: the SVG has further points where it rounds them."""
    corners = course[:1]
    for point, following in pairwise(dict.fromkeys(course[1:])):
        if corners[-1][0] != following[0] and corners[-1][1] != following[1]:
            corners.append(point)
    return [sorted(ends) for ends in pairwise([*corners, course[-1]])]


def main(names: Sequence[str] = NAMES) -> None:
    header("Log", "Top k", "Paths", "Crossings", "Length, px", "Yellow boxes", "Dead ends", "Label when whole, px")
    found = []
    for name in names:
        log = read_public(name)
        for top_k in TOP_KS:
            tree = pim.discover(log, top_k=top_k, refine=False)
            result = align(log.variants, tree)
            found.append(legibility(draw(tree, result, row_width=fit_row_width(tree, links=links_of(result)))))
            row(name, top_k, *(f"{figure:,.0f}" for figure in found[-1][:-1]), f"{found[-1].label:.1f}")
    *counts, labels = zip(*found, strict=True)
    row("Sum; median label", "", *(f"{sum(column):,.0f}" for column in counts), f"{statistics.median(labels):.1f}")
