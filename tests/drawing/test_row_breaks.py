import random
from itertools import combinations, pairwise

import pytest

from pim.drawing.row_breaks import Item, Span, row_starts

TASK, EVENT = Item(100, 50, True), Item(60, 50, False)


def widths(items, starts):
    return [sum(item.width for item in items[start:stop]) for start, stop in pairwise([*starts, len(items)])]


def test_rows_are_even_and_not_filled_from_the_left():
    assert row_starts([TASK] * 9, 400) == [0, 3, 6]


def test_an_event_never_stands_alone_even_if_its_row_overflows():
    assert row_starts([EVENT, Item(500, 50, True), TASK, EVENT], 400) == [0, 2]


@pytest.mark.parametrize(("span", "starts"), [(Span(2, 3, 100), [0, 4]), (Span(3, 4, 100), [0, 3])])
def test_a_break_avoids_a_short_yellow_path(span, starts):
    assert row_starts([TASK] * 7, 500, [span]) == starts


@pytest.mark.parametrize("seed", range(30))
def test_no_other_breaks_give_fewer_or_more_even_rows(seed):
    rng = random.Random(seed)
    items = [Item(rng.randint(80, 400), 50, True) for _ in range(rng.randint(2, 9))]

    def raggedness(starts):
        return len(starts), sum((600 - width) ** 2 for width in widths(items, starts))

    every = ([0, *breaks] for count in range(len(items)) for breaks in combinations(range(1, len(items)), count))
    assert raggedness(row_starts(items, 600)) == min(raggedness(s) for s in every if max(widths(items, s)) <= 600)
