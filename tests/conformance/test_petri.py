"""The aligner for any model, against the tree aligner and the referee."""

import random
from collections import Counter

import pytest

from pim.conformance.petri.alignments import align_states
from pim.conformance.petri.states import Unsafe, Unscorable, explore
from pim.conformance.result import align
from pim.evaluation.measures import accuracy, shape
from pim.model.diagram import Diagram
from pim.model.files import read_model
from pim.model.graph import Flow, FlowGraph, NodeKind, tree_graph
from pim.model.petri import graph_net
from pim.model.structure import graph_tree
from tests import referee
from tests.examples import log_of, noisy, random_run, random_tree, tree_of
from tests.model.drawn import bpmn, pnml

CROSSED = "start xor1 a xor2 c xor4 end; xor1 b xor3 d xor4; xor2 e xor3"


def space_of(model):
    return explore(graph_net(model if isinstance(model, FlowGraph) else tree_graph(model)))


def test_costs_and_fitness_equal_the_tree_aligners():
    rng = random.Random(3)
    for _ in range(150):
        tree = random_tree(rng, list("abcdefg"))
        variants = log_of([noisy(rng, random_run(rng, tree), list("abcdefgx"), 4) for _ in range(12)]).variants
        found, expected = align_states(variants, space_of(tree)), align(variants, tree)
        assert found.costs.tolist() == expected.variant_costs.tolist()
        assert found.accuracy().fitness == pytest.approx(expected.fitness)


def test_precision_equals_the_tree_aligners_where_alignments_are_unique():
    rng = random.Random(4)
    for _ in range(150):
        tree = random_tree(rng, list("abcdefg"))
        variants = log_of([random_run(rng, tree) for _ in range(8)]).variants
        assert align_states(variants, space_of(tree)).accuracy().precision == pytest.approx(
            align(variants, tree).precision
        )


def test_a_search_that_outgrows_its_first_memory():
    tree = tree_of("↺(∧(a,b,c,d,e,f,g,h,i),τ)")
    variants = log_of(["".join(random.Random(5).choices("abcdefghi", k=120)), "abc"]).variants
    assert align_states(variants, space_of(tree)).costs.tolist() == align(variants, tree).variant_costs.tolist()


def test_a_small_unstructured_model_worked_out_on_paper():
    # The runs are ac, aed and bd. The trace b costs 1 of at most 3, and no case takes e after a.
    found = accuracy(log_of({"ac": 2, "bd": 1, "b": 1}).variants, read_model(bpmn(CROSSED)))
    assert (found.cost, found.fitting_cases) == (1, 3)
    assert found.fitness == pytest.approx(1 - 1 / 3 / 4)
    assert found.precision == pytest.approx((4 * 2 + 2 + 2) / (4 * 2 + 2 * 2 + 2))


def test_repeated_labels():
    found = accuracy(log_of({"aba": 1, "ab": 1, "abax": 2}).variants, tree_of("→(a,b,a)"))
    assert (found.cost, found.precision, found.event_coverage) == (3, 1, 11 / 13)


def rewired(rng, graph):
    """The graph with a flow added between two XOR gateways, or one gateway of the other kind."""
    gateways = [node for node in graph.nodes if node.kind in (NodeKind.XOR, NodeKind.AND)]
    choices = [node.id for node in gateways if node.kind is NodeKind.XOR]
    if choices and rng.random() < 0.8:
        return FlowGraph(graph.nodes, (*graph.flows, Flow("extra", rng.choice(choices), rng.choice(choices))))
    flipped = {
        node: node._replace(kind=NodeKind.XOR if node.kind is NodeKind.AND else NodeKind.AND) for node in gateways[:1]
    }
    return FlowGraph(tuple(flipped.get(node, node) for node in graph.nodes), graph.flows)


def test_a_tree_found_in_a_graph_is_sound_and_has_its_language():
    rng, outcomes = random.Random(6), Counter()
    for _ in range(400):
        source = random_tree(rng, list("abcde"), silent=0.3)
        graph = rewired(rng, tree_graph(source))
        if not (tree := graph_tree(graph)):
            outcomes["unstructured"] += 1
            continue
        outcomes["structured"] += 1
        runs = [noisy(rng, random_run(rng, rng.choice([tree, source])), list("abcde"), 3) for _ in range(25)]
        variants = log_of(runs).variants
        assert space_of(graph).flaw() is None
        assert align_states(variants, space_of(graph)).costs.tolist() == align(variants, tree).variant_costs.tolist()
    assert min(outcomes["structured"], outcomes["unstructured"]) > 80


@pytest.mark.parametrize(
    ("document", "sound", "words"),
    [
        (bpmn(CROSSED), True, None),
        (bpmn("start and1 a and2 c and4 end; and1 b and3 d and4; and2 and3"), True, None),
        (bpmn("start xor a and end; xor b and"), False, "No run"),
        (bpmn("start and1 a xor b and2 end1; and1 c and2; xor end2"), False, "get stuck"),
        (bpmn("start and a xor end; and b xor"), False, "without waiting"),
        (pnml("p0 a p1 c p9; p0 b p9; p1 d p9; p0 d"), False, "'d' can never run"),
        # Which of c and d runs was settled by a or b. As BPMN this could deadlock, but the net cannot.
        (pnml("p0 a p1 c p9; p0 b p1 d p9; a p2 c; b p3 d"), True, None),
        (pnml("p0 a p1 b p3 d p4; a p2 c p3", final="p4"), None, None),
    ],
)
def test_soundness(document, sound, words):
    found = shape(read_model(document))
    assert (found.structured, found.sound) == (False, sound)
    assert words in found.flaw if words else found.flaw is None


def test_size_and_cfc_of_a_graph_equal_its_trees():
    rng = random.Random(7)
    for _ in range(50):
        tree = random_tree(rng, list("abcdefg"))
        assert shape(Diagram(tree_graph(tree), tree)) == shape(tree)


def test_budgets_and_models_without_runs():
    variants, wide = log_of(["abcdef"]).variants, graph_net(tree_graph(tree_of("∧(a,b,c,d,e,f)")))
    with pytest.raises(Unscorable, match="more than 50 states"):
        explore(wide, max_states=50)
    with pytest.raises(Unscorable, match="more steps"):
        align_states(variants, explore(wide), budget=50)
    with pytest.raises(Unscorable, match="No run"):
        accuracy(variants, read_model(bpmn("start xor a and end; xor b and")))
    with pytest.raises(Unsafe):
        accuracy(variants, read_model(bpmn("start and a xor end; and b xor")))


@pytest.mark.parametrize("name", ["crossed.bpmn", "stuck.bpmn", "remembered.pnml"])
def test_the_referee_agrees(name, tmp_path):
    documents = {
        "crossed.bpmn": bpmn(CROSSED),
        "stuck.bpmn": bpmn("start and1 a xor b and2 xor2 end; and1 c and2; xor d xor2"),
        "remembered.pnml": pnml("p0 a p1 e p4 c p9; p0 b p1; p4 d p9; a p2 c; b p3 d"),
    }
    (tmp_path / name).write_bytes(documents[name])
    rng = random.Random(8)
    traces = Counter(tuple(rng.choices("abcde", k=rng.randint(1, 5))) for _ in range(200))
    expected, found = (
        referee.score_file(traces, tmp_path / name),
        accuracy(log_of(traces).variants, read_model(tmp_path / name)),
    )
    assert (found.cost, found.fitting_cases) == (expected["cost"], expected["fitting_cases"])
    assert (found.fitness, found.precision) == pytest.approx((expected["fitness"], expected["precision"]))
