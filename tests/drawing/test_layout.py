import math
import random
from itertools import combinations

import pytest

from pim.base.wording import share
from pim.conformance.result import align
from pim.drawing.block_layout import SMALLEST_SCALE, block_layout, fit_row_width
from pim.drawing.boxes import TALL
from pim.drawing.geometry import task_size
from pim.drawing.labels import short_count, short_share, text_width
from pim.drawing.links import links_of
from pim.drawing.picture import draw
from pim.model.graph import NodeKind, activity_id, tree_graph
from pim.model.tree import TAU, Operator, ProcessTree, combine, leaf
from tests.drawing.pictures import Picture, assert_tidy, lanes
from tests.examples import log_of, noisy, random_run, random_tree, tree_of


def wordy_names(rng, count):
    return [f"step {number} " + "and more " * rng.choice([0, 0, 1, 4, 12]) for number in range(count)]


def unkempt_tree(rng, depth):
    """Not in normal form, as other miners' trees are: repeated labels, nested operators, silent steps anywhere."""
    if not depth or rng.random() < 0.2:
        return rng.choice([TAU, leaf("a"), leaf("b")])
    operator = rng.choice(list(Operator))
    children = 2 if operator is Operator.LOOP else rng.randint(1, 4)
    return ProcessTree(operator, tuple(unkempt_tree(rng, depth - 1) for _ in range(children)))


def chain(steps):
    return combine(Operator.SEQUENCE, *(leaf(f"step {number}") for number in range(steps)))


@pytest.mark.parametrize("seed", range(60))
def test_random_trees_are_tidy_and_complete_at_any_row_width(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, wordy_names(rng, rng.randint(1, 25))) if seed % 2 else unkempt_tree(rng, 4)
    graph = tree_graph(tree)
    for row_width in (None, 300, 900, math.inf):
        picture = Picture(draw(tree, row_width=row_width))
        assert_tidy(picture)
        assert list(picture.of_class("node")) == [node.id for node in graph.nodes]
        drawn = {(id, g.get("data-source"), g.get("data-target")) for id, g in picture.of_class("flow").items()}
        assert drawn == set(graph.flows)


@pytest.mark.parametrize("seed", range(15))
def test_flows_share_a_stretch_only_at_a_common_gateway(seed):
    rng = random.Random(seed)
    layout = block_layout(random_tree(rng, wordy_names(rng, 14)), rng.choice([500, 1200]))
    for (a, first), (b, second) in combinations([(line.flow, lanes(line.points)) for line in layout.lines], 2):
        assert first.isdisjoint(second) or a.source == b.source or a.target == b.target


def with_log(seed, edits):
    rng = random.Random(seed)
    names = [f"step {number}" for number in range(rng.randint(4, 24))]
    tree = random_tree(rng, names)
    traces = [noisy(rng, random_run(rng, tree), names, edits) if edits else random_run(rng, tree) for _ in range(30)]
    return tree, align(log_of([trace for trace in traces if trace]).variants, tree)


@pytest.mark.parametrize("seed", range(60))
def test_a_model_starts_at_the_top_left(seed):
    tree, result = with_log(seed, edits=1)
    for row_width in (None, 500, 900):
        shapes = block_layout(tree, row_width, links_of(result)).shapes
        start, tasks = shapes["start"], [shape for shape in shapes.values() if shape.node.kind is NodeKind.TASK]
        assert start.x - start.rx <= min(shape.x for shape in shapes.values())
        assert start.y <= shapes["end"].y
        # Only part of a small, centred stack may lie above it.
        assert start.y - min(task.y for task in tasks) < TALL


@pytest.mark.parametrize("seed", range(30))
def test_the_busiest_flow_out_of_a_choice_runs_straight(seed):
    tree, result = with_log(seed, edits=0)
    layout = block_layout(tree, math.inf, links_of(result))
    for gateway in (node.id for node in result.graph.nodes if node.kind is NodeKind.XOR):
        lines = [line for line in layout.lines if line.flow.source == gateway]
        *others, (most, busiest) = sorted((result.flow_counts[line.flow.id], line) for line in lines)
        if others and most > others[-1][0] and result.graph.blocks[gateway].tree.operator is Operator.CHOICE:
            assert len(busiest.points) == 2


@pytest.mark.parametrize("model", ["→(a,×(b,τ),c)", "→(a,↺(τ,b),c)"])
@pytest.mark.parametrize("traces, is_on_line", [({"ac": 1, "abc": 2, "abbbc": 2}, True), ({"ac": 9, "abc": 1}, False)])
def test_an_optional_task_is_on_the_line_only_if_most_cases_go_there(model, traces, is_on_line):
    tree = tree_of(model)
    shapes = block_layout(tree, math.inf, links_of(align(log_of(traces).variants, tree))).shapes
    a, b, c = (shapes[activity_id(name)].y for name in "abc")
    assert a == c and (a == b if is_on_line else a < b)


def test_a_branch_that_most_cases_enter_on_a_yellow_path_is_on_the_line():
    tree = tree_of("→(a,×(→(b,c),τ),d)")
    shapes = block_layout(tree, math.inf, links_of(align(log_of({"ad": 1, "axbcd": 9}).variants, tree))).shapes
    assert len({shapes[activity_id(name)].y for name in "abcd"}) == 1


def test_steps_run_rightwards_branches_stack_and_a_redo_runs_back_underneath():
    shapes = block_layout(tree_of("→(a,×(b,c),↺(d,→(e,f)))"), math.inf).shapes
    a, b, c, d, e, f = (shapes[activity_id(name)] for name in "abcdef")
    assert a.x < b.x == c.x < d.x and b.y < a.y == d.y < c.y
    assert f.x < e.x and e.y == f.y > d.y


@pytest.mark.parametrize("row_width", [math.inf, 700])
def test_the_tasks_of_a_loop_with_a_silent_body_read_forwards_on_the_main_line(row_width):
    tree = tree_of("→(a,↺(τ,→(b,c)),d)")
    shapes = block_layout(tree, row_width).shapes
    b, c, join = (shapes[id] for id in (activity_id("b"), activity_id("c"), next(id for id in shapes if "join" in id)))
    assert join.x < b.x < c.x and join.y == b.y == c.y
    assert_tidy(Picture(draw(tree, row_width=row_width)))


def test_a_dominant_branch_runs_straight_and_even_ones_are_centred():
    shapes = block_layout(tree_of("→(a,×(b,→(c,d,e,f)),∧(g,h))"), math.inf).shapes
    a, b, c, g, h = (shapes[activity_id(name)].y for name in "abcgh")
    assert a == c < b and a - g == h - a > 0


def test_a_few_steps_around_a_wrapped_block_take_no_rows_of_their_own():
    tree = combine(Operator.SEQUENCE, leaf("first"), combine(Operator.CHOICE, chain(40), leaf("other")), leaf("last"))
    layout = block_layout(tree, 1700)
    first, last, *steps = (layout.shapes[activity_id(name)].y for name in ("first", "last", "step 0", "step 39"))
    assert [first, last] == steps and first < last and layout.width <= 1700


@pytest.mark.parametrize("steps", [60, 200, 600])
def test_by_default_a_large_model_has_the_shape_of_a_slide(steps):
    _, _, width, height = Picture(draw(chain(steps))).view
    assert 1.5 < width / height < 2.7


def test_the_empty_model_joins_start_and_end():
    picture = Picture(draw(TAU))
    assert_tidy(picture)
    assert list(picture.of_class("node")) == ["start", "end"]


@pytest.mark.parametrize("tree", [chain(30), combine(Operator.CHOICE, chain(30), leaf("other"))], ids=["top", "nested"])
def test_a_long_sequence_wraps_within_the_row_width(tree):
    assert block_layout(tree, 1000).width <= 1000 < 3000 < block_layout(tree, math.inf).width


@pytest.mark.parametrize("steps, rows", [(5, 1), (12, 2), (36, 4)])
def test_a_model_that_can_fit_a_viewport_does_so_with_text_of_ten_pixels(steps, rows):
    picture = Picture(draw(chain(steps), row_width=fit_row_width(chain(steps), 1100, 620)))
    assert min(1100 / picture.view[2], 620 / picture.view[3]) >= SMALLEST_SCALE
    assert len({y for _, y, *_ in picture.outlines().values()}) == rows


def test_a_model_too_large_for_the_viewport_fills_its_width():
    width = Picture(draw(chain(200), row_width=fit_row_width(chain(200), 1100, 620))).view[2]
    assert 900 < width * SMALLEST_SCALE <= 1100


@pytest.mark.parametrize(
    "label, lines",
    [
        ("Send for Credit Collection", ["Send for Credit ", "Collection"]),
        ("A_SUBMITTED+COMPLETE", ["A_SUBMITTED", "+COMPLETE"]),
        ("approve_purchase_order_for_payment", ["approve_purchase_", "order_for_payment"]),
        ("CheckCustomerCreditworthinessAgain", ["CheckCustomer", "CreditworthinessAgain"]),
        ("請求書を承認して支払う", ["請求書を承認", "して支払う"]),
        ("Accepted+In Progress", ["Accepted", "+In Progress"]),
        ("two\nlines", ["two lines"]),
    ],
)
def test_labels_break_where_a_reader_would(label, lines):
    assert list(task_size(label)[2]) == lines


@pytest.mark.parametrize("label", ["x" * 120, "W" * 40, "承" * 50, "word " * 500, "", " ", "+ + +", "é" * 70])
def test_any_label_stays_inside_its_box(label):
    rx, ry, lines, _ = task_size(label)
    assert max(text_width(line.rstrip()) for line in lines) < 2 * rx and 14 * (len(lines) + 1) < 2 * ry <= 112


def test_counts_are_short_and_shares_honest():
    counts = [0, 9_999, 10_000, 79_860, 999_499, 999_500, 5_600_000]
    assert [short_count(count) for count in counts] == ["0", "9,999", "10k", "79.9k", "999k", "1M", "5.6M"]
    shares = [share(part, 10_000) for part in (0, 1, 2_500, 9_999, 10_000)]
    assert shares == ["0%", "<0.1%", "25.0%", ">99.9%", "100%"]
    assert [short_share(part, 10_000) for part in (0, 1, 280, 2_549, 9_999, 10_000)] == [
        "0%",
        "<0.1%",
        "2.8%",
        "25%",
        ">99%",
        "100%",
    ]
