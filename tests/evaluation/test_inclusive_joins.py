import random

import pytest

from pim import read_log
from pim.conformance.petri.alignments import align_states
from pim.conformance.result import align
from pim.evaluation.comparison import Comparison, Miner, OwnModel
from pim.evaluation.inclusive_joins import explore_inclusively
from pim.evaluation.measures import accuracy
from pim.log.samples import SAMPLES
from pim.model.files import read_model
from pim.model.graph import FlowGraph, NodeKind, tree_graph
from tests.examples import log_of, noisy, random_run, random_tree
from tests.model.drawn import bpmn


def with_joins_of(kind, graph):
    targets = [flow.target for flow in graph.flows]
    sources = [flow.source for flow in graph.flows]
    joins = {node.id for node in graph.nodes if targets.count(node.id) > 1 and sources.count(node.id) == 1}
    return FlowGraph(tuple(node._replace(kind=kind) if node.id in joins else node for node in graph.nodes), graph.flows)


@pytest.mark.parametrize("kind", [NodeKind.XOR, NodeKind.AND])
def test_a_tree_keeps_its_costs_whatever_kind_its_joins_are_given(kind):
    for seed in range(60):
        rng = random.Random(seed)
        tree = random_tree(rng, list("abcdef"))
        variants = log_of(
            [noisy(rng, random_run(rng, tree), list("abcdef"), edits % 3) for edits in range(20)]
        ).variants
        space = explore_inclusively(with_joins_of(kind, tree_graph(tree)))
        assert space.flaw() is None
        assert align_states(variants, space).accuracy().cost == align(variants, tree).cost, tree


def test_a_join_waits_only_for_the_branches_that_were_taken():
    model = read_model(bpmn("start and a xor2 d end; and xor1 b xor2; xor1 c end2"))
    measured = accuracy(log_of(["abd", "bad", "acd", "cad", "adc"]).variants, model, repair=True)
    assert (measured.fitness, measured.precision) == (1, 1)
    assert accuracy(log_of(["adb", "adbd"]).variants, model, repair=True).fitting_cases == 0


def test_joins_that_wait_for_each_other_let_one_go_first():
    model = read_model(bpmn("start and xor1 a xor3 xor2 b xor4 xor1; and xor2; xor3 end1; xor4 end2"))
    assert accuracy(log_of(["ab", "ba"]).variants, model, repair=True).fitness == 1


@pytest.mark.slow
def test_split_miner_is_scored_on_the_opening_sample_but_an_own_model_is_taken_as_drawn():
    variants = read_log(next(iter(SAMPLES.values())).frame()).variants
    usual, unfiltered = Comparison(variants, [Miner("split_miner", 0.4), Miner("split_miner", 0)]).run()
    for row in (usual, unfiltered):
        assert row.shape.sound is False and "inclusive" in row.notes[0]
        assert row.accuracy.fitness > 0.9 and row.generalization > 0.9
    [own] = Comparison(variants, [OwnModel("mine", usual.model)]).run()
    assert own.error.startswith("Not scored")
