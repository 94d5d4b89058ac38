import random
from collections import Counter

import pytest

from pim.model.graph import Kind, activity_id, tree_graph
from tests.examples import random_tree, tree_of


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
        assert tree.cfc == sum(fan_out[node.id] if node.kind is Kind.XOR else 1 for node in splits)
        assert len({part.id for part in graph.nodes + graph.flows}) == len(graph.nodes) + len(graph.flows)


def test_a_task_keeps_its_id_from_one_model_to_the_next():
    for model in ("→(a,b)", "×(c,∧(b,d))"):
        assert [node.id for node in tree_graph(tree_of(model)).nodes if node.label == "b"] == [activity_id("b")]
