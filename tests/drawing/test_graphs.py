import random
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from pim.drawing.picture import draw_graph
from pim.drawing.reading_order import renumbered
from pim.model.graph import END, START, Flow, FlowGraph, Node, NodeKind, activity_id, tree_graph
from tests.drawing.pictures import Picture, assert_tidy
from tests.examples import random_tree, tree_of


def tangle(rng, size):
    """Any flows at all: repeats, twins, cycles, flows into the start and nodes that nothing reaches."""
    kinds = rng.choices([NodeKind.TASK, NodeKind.TASK, NodeKind.XOR, NodeKind.AND], k=size)
    inner = [
        Node(f'id "{index}" <{kind}>', kind, "some words " * rng.randint(1, 9) if kind is NodeKind.TASK else None)
        for index, kind in enumerate(kinds)
    ]
    nodes = (START, *inner, END)
    return FlowGraph(nodes, tuple(Flow(f"f{n}", rng.choice(nodes).id, rng.choice(nodes).id) for n in range(2 * size)))


@pytest.mark.parametrize("seed", range(40))
def test_any_graph_is_tidy_and_complete(seed):
    rng = random.Random(seed)
    size = rng.randint(1, 30)
    graph = tangle(rng, size) if seed % 2 else tree_graph(random_tree(rng, [f"step {n}" for n in range(size)]))
    picture = Picture(draw_graph(graph))
    assert_tidy(picture)
    assert set(picture.of_class("node")) == {node.id for node in graph.nodes}
    assert set(picture.of_class("flow")) == {flow.id for flow in graph.flows}


def test_a_graph_reads_from_left_to_right_and_a_long_one_wraps():
    outlines = Picture(draw_graph(tree_graph(tree_of("→(a,↺(b,c),d)")))).outlines()
    xs = [outlines[id][0] for id in ("start", *map(activity_id, "abd"), "end")]
    assert xs == sorted(set(xs))
    picture = Picture(draw_graph(tree_graph(tree_of(f"→({','.join(f't{n}' for n in range(60))})"))))
    assert_tidy(picture)
    assert picture.view[2] < 3 * picture.view[3]


def test_a_renumbered_graph_does_not_tell_who_made_it():
    graph = tree_graph(tree_of("→(a,×(→(↺(∧(b,c),d),×(e,f)),g))"))
    rng = random.Random(0)
    shuffled = FlowGraph(*(tuple(rng.sample(items, len(items))) for items in (graph.nodes, graph.flows)))
    picture = draw_graph(renumbered(graph))
    assert picture == draw_graph(renumbered(shuffled))
    assert not re.search("pim|miner|split|loop|graphviz", picture, re.IGNORECASE)
    assert len(Picture(picture).of_class("flow")) == len(graph.flows)


def test_threads_get_the_same_pictures():
    graphs = [tangle(random.Random(seed), 12) for seed in range(16)]
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(draw_graph, graphs)) == [draw_graph(graph) for graph in graphs]
