"""The room that a visitor's window leaves for a picture, so that a model wraps to suit a phone or a projector."""

from typing import NamedTuple

from pim.drawing.block_layout import SMALLEST_SCALE, VIEWPORT, fit_row_width, whole_row_width, whole_scale
from pim.drawing.labels import FONT_SIZE
from pim.drawing.links import Links
from pim.drawing.svg import size_of
from pim.model.tree import ProcessTree


class Size(NamedTuple):
    width: int
    height: int


USUAL_WINDOW = Size(1440, 900)
SMALLEST_SIDE, LARGEST_SIDE = 390, 4000  # on a smaller window the viewer pans, and on a larger one it zooms in
AROUND_PICTURE, AROUND_PRESENTED_PICTURE = Size(50, 230), Size(30, 130)
PANEL_WIDTH, PANEL_GAP = 400, 16
NARROW_WINDOW = 900  # up to this width the style sheets put a panel under the picture
VIEWER_TOOLS = 48  # the height of the buttons over a picture
TALLEST_FRAME = 0.85  # of the window, as a finger scrolls the page only from outside a picture
PRESENTED_SCALE = 1.4  # an audience needs larger text than a reader at the screen
OVERVIEW_SCALE = 6 / FONT_SIZE  # Beside a panel the viewer shrinks text this far, to keep the whole model in view.
WORTH_WRAPPING = 1.15  # A panel moves the tasks to other rows only if that makes them this much larger.


def explore_row_width(tree: ProcessTree, links: Links, window: Size, presenting: bool, has_panel: bool) -> int:
    """Return the row width on the Explore page. The model stays whole beside a panel, and if it can, as it is."""
    width, height = _room(window, AROUND_PRESENTED_PICTURE if presenting else AROUND_PICTURE)
    ample = max(width / VIEWPORT[0], 1) * (PRESENTED_SCALE if presenting else 1)
    row_width = fit_row_width(tree, width, height, links, ample)
    room = width - _panel_room(window), height
    if not has_panel or room[0] == width or (kept := whole_scale(tree, row_width, *room, links)) >= SMALLEST_SCALE:
        return row_width
    anew = whole_row_width(tree, *room, links)
    least = OVERVIEW_SCALE if kept < OVERVIEW_SCALE else min(kept * WORTH_WRAPPING, SMALLEST_SCALE)
    return anew if whole_scale(tree, anew, *room, links) >= least else row_width


def row_width_beside_panel(tree: ProcessTree, links: Links, window: Size, height_share: float) -> int:
    """Return the row width for a picture with a panel beside it, and only a share of the usual height.

    One of the full height shows the whole model, if that leaves text of `OVERVIEW_SCALE`.
    """
    width, height = _room(window, AROUND_PICTURE)
    room = width - _panel_room(window), height * height_share
    whole = whole_row_width(tree, *room, links)
    is_overview = height_share == 1 and room[0] < width and whole_scale(tree, whole, *room, links) >= OVERVIEW_SCALE
    return whole if is_overview else fit_row_width(tree, *room, links)


def column_width(window: Size, columns: int = 1) -> int:
    return (_room(window, AROUND_PICTURE).width + PANEL_GAP) // columns - PANEL_GAP


def frame_height(picture: str, least: int, window: Size) -> int:
    """Return a height that holds all of the picture at the smallest readable scale, if the window allows."""
    needed = round(size_of(picture)[1] * SMALLEST_SCALE) + VIEWER_TOOLS
    return max(least, min(needed, round(window.height * TALLEST_FRAME)))


def _room(window: Size, around: Size) -> Size:
    return Size(
        *(min(max(side, SMALLEST_SIDE), LARGEST_SIDE) - less for side, less in zip(window, around, strict=True))
    )


def _panel_room(window: Size) -> int:
    return PANEL_WIDTH + PANEL_GAP if window.width > NARROW_WINDOW else 0
