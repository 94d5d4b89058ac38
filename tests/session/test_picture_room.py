from pim.drawing.block_layout import block_layout, fits, whole_scale
from pim.drawing.links import NO_LINKS
from pim.session.picture_room import OVERVIEW_SCALE, Size, explore_row_width, row_width_beside_panel
from tests.drawing.test_layout import chain

LAPTOP, PROJECTOR = Size(1440, 900), Size(1920, 1080)


def rows(steps, window, presenting=False, has_panel=False):
    tree = chain(steps)
    layout = block_layout(tree, explore_row_width(tree, NO_LINKS, window, presenting, has_panel))
    return len({shape.y for shape in layout.shapes.values()})


def test_a_presentation_wraps_a_row_that_would_leave_the_screen_empty():
    assert (rows(9, PROJECTOR), rows(9, PROJECTOR, presenting=True)) == (1, 2)


def test_a_panel_wraps_a_model_anew_only_to_keep_it_whole():
    assert (rows(9, LAPTOP), rows(9, LAPTOP, has_panel=True)) == (1, 2)
    assert fits(chain(9), explore_row_width(chain(9), NO_LINKS, LAPTOP, False, True), 970, 670)
    for steps in (5, 400):
        assert rows(steps, LAPTOP) == rows(steps, LAPTOP, has_panel=True)


def test_a_model_too_large_to_read_beside_a_panel_is_still_whole_there():
    tree = chain(80)
    for row_width in (
        explore_row_width(tree, NO_LINKS, LAPTOP, False, True),
        row_width_beside_panel(tree, NO_LINKS, LAPTOP, 1),
    ):
        assert not fits(tree, row_width, 974, 670) and whole_scale(tree, row_width, 974, 670) >= OVERVIEW_SCALE
