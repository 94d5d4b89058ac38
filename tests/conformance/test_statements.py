"""Statements of trees and of state spaces, against the referee."""

import random
from collections import Counter

import pytest

from pim.conformance.petri.states import SILENT, explore
from pim.conformance.result import align
from pim.conformance.statements import FalseStatement, false_statements, orders_shown, variants_against
from pim.model.files import read_model
from pim.model.graph import tree_graph
from pim.model.petri import graph_net
from tests import referee
from tests.examples import log_of, noisy, random_run, random_tree, tree_of
from tests.model.drawn import bpmn


def refereed(traces, space):
    """The false statements and the orders shown."""
    moves = [
        (state, None if space.labels[move] == SILENT else space.activities[space.labels[move]], space.targets[move])
        for state in range(len(space.offsets) - 1)
        for move in range(space.offsets[state], space.offsets[state + 1])
    ]
    edges, counts = referee.on_a_run(moves, space.final), referee.count_cases(Counter(map(tuple, traces)))
    found = referee.false_statements(edges, space.final, len(traces), *counts)
    return {FalseStatement(**each) for each in found}, referee.orders_shown(edges, len(traces), counts[2])


def test_random_models_on_other_models_logs():
    rng, kinds = random.Random(1), set()
    for _ in range(200):
        tree, source = (random_tree(rng, rng.sample("abcdefg", 6)) for _ in range(2))
        traces = [noisy(rng, random_run(rng, source), list("abcdefg"), 1) for _ in range(20)]
        variants, space = log_of(traces).variants, explore(graph_net(tree_graph(tree)))
        expected, shown = refereed(traces, space)
        for model in (tree, space):
            found = false_statements(variants, model)
            assert set(found) == expected, tree
            assert [each.against for each in found] == sorted((each.against for each in expected), reverse=True)
            assert orders_shown(variants, model) == pytest.approx(shown), tree
        for statement in found:
            assert variants.counts[variants_against(variants, statement)].sum() == statement.against
            kinds.add(statement.kind)
    assert len(kinds) == 5


def test_a_model_that_is_not_a_tree_and_has_a_run_that_gets_stuck():
    model = read_model(
        bpmn("start xor1 a xor2 c xor4 end; xor1 b xor3 d xor4; xor2 e xor3; xor1 f and1 g xor4; xor2 and1")
    )
    traces, space = ["ab", "ab", "ea", "ea", "ea", "f", "f"], explore(model.net)
    found = false_statements(log_of(traces).variants, space)
    assert FalseStatement("before", ("a", "e"), 3, 3) in found
    assert set(found) == refereed(traces, space)[0]


def test_half_of_the_cases_or_a_single_one_do_not_make_a_statement_false():
    tree = tree_of("→(a,b)")
    assert align(log_of({"ab": 5, "ba": 5}).variants, tree).false_statements == []
    assert align(log_of({"ba": 1}).variants, tree).false_statements == []
    assert align(log_of({"ab": 4, "ba": 5}).variants, tree).false_statements == [
        FalseStatement("before", ("a", "b"), 5, 9)
    ]
