import random
from collections import Counter

import pytest

import pim
from pim.base import limits
from pim.model.graph import NodeKind, activity_id, tree_graph
from pim.model.tree import ProcessTree, leaf
from tests.examples import log_of, random_tree, tree_of


@pytest.mark.parametrize(
    ("given", "normal"),
    [
        ("→(a,→(τ,b),c)", "->( 'a', 'b', 'c' )"),
        ("×(τ,c,×(b,τ))", "X( 'b', 'c', tau )"),
        ("×(τ,↺(τ,a))", "*( tau, 'a' )"),
        ("∧(b,∧(τ,a))", "+( 'a', 'b' )"),
        ("↺(↺(a,b),c)", "*( *( 'a', 'b' ), 'c' )"),
        ("↺(τ,→(τ,τ))", "tau"),
    ],
)
def test_normal_form(given, normal):
    assert repr(tree_of(given)) == normal


def test_size_and_cfc_are_those_of_the_graph_and_ids_are_unique():
    for seed in range(100):
        tree = random_tree(random.Random(seed), list("abcdefgh"), silent=0.4)
        graph = tree_graph(tree)
        fan_out = Counter(flow.source for flow in graph.flows)
        splits = [node for node in graph.nodes if fan_out[node.id] > 1]
        assert tree.size == len(graph.nodes)
        assert tree.cfc == sum(fan_out[node.id] if node.kind is NodeKind.XOR else 1 for node in splits)
        assert len({part.id for part in graph.nodes + graph.flows}) == len(graph.nodes) + len(graph.flows)


def test_a_task_keeps_its_id_from_one_model_to_the_next():
    for model in ("→(a,b)", "×(c,∧(b,d))"):
        assert [node.id for node in tree_graph(tree_of(model)).nodes if node.label == "b"] == [activity_id("b")]


def test_an_operator_may_be_given_by_name():
    assert ProcessTree("sequence", [leaf("a"), leaf("b")]).shortest_run == 2
    assert ProcessTree("sequence", [leaf("a"), leaf("b")]) == tree_of("→(a,b)")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("choice", ()), "at least one child"),
        (("loop", (leaf("a"),)), "two children"),
        (("or", (leaf("a"),)), "must be one of"),
        (("choice", ("a", "b")), "must be trees"),
        ((None, (leaf("a"),)), "needs an operator"),
        (("choice", (leaf("a"),), "a"), "not both"),
        ((None, (), 7), "must be text"),
    ],
)
def test_a_malformed_tree_is_refused_where_it_is_made(arguments, words):
    with pytest.raises(pim.InputError, match=words):
        ProcessTree(*arguments)


@pytest.mark.slow
def test_the_deepest_tree_allowed_is_aligned_and_drawn_and_a_deeper_one_refused():
    tree, log = leaf("a0"), log_of([("a0",)])
    for depth in range(1, limits.MODEL_DEPTH + 1):
        tree = ProcessTree(["sequence", "choice", "parallel"][depth % 3], (leaf(f"a{depth}"), tree))
    assert "a200" in pim.draw(tree, pim.align(log, tree))
    assert repr(pim.from_pm4py(pim.to_pm4py(tree))).count("(") == limits.MODEL_DEPTH
    with pytest.raises(pim.InputError, match="limit of 200 blocks"):
        pim.align(log, ProcessTree("loop", (tree, leaf("b"))))
