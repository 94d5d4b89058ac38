"""What goes into a study, and that none of it gives a miner away."""

import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from pim.base.errors import InputError
from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.model.diagram import Diagram
from pim.model.graph import Flow, FlowGraph, Node, tree_graph
from pim.refinement import search_family
from pim.study.blinding import balanced_order
from pim.study.freezing import Given, Pim, Plan, freeze
from pim.study.texts import Question, Wording
from tests.examples import L0, log_of, noisy_log, tree_of

LOG = log_of(L0)


@pytest.mark.parametrize("models", range(2, 7))
def test_each_model_has_each_place_and_each_predecessor_equally_often(models):
    orders = [balanced_order(models, seat, "seed") for seat in range(2 * models)]
    for block in (orders[:models], orders[models:]):
        assert all(sorted(place) == list(range(models)) for place in zip(*block, strict=True))
    neighbours = Counter(pair for order in orders for pair in pairwise(order))
    assert len(neighbours) == models * (models - 1) and set(neighbours.values()) == {2}


@pytest.mark.parametrize("seed", range(3))
def test_one_model_looks_the_same_whichever_miner_wrote_it(seed):
    tree = tree_of("→(a,×(→(↺(∧(b,c),d),×(e,f)),g))")
    graph, rng = tree_graph(tree), random.Random(seed)
    nodes = [Node(f"split_miner_{id}", kind, label or "Split Miner's gateway") for id, kind, label in graph.nodes]
    flows = [Flow(*(f"split_miner_{id}" for id in flow)) for flow in graph.flows]
    foreign = FlowGraph(tuple(rng.sample(nodes, len(nodes))), tuple(rng.sample(flows, len(flows))))
    [frozen] = freeze([Plan(LOG, [Given("tree", tree), Given("graph", Diagram(foreign))], sliders=False)])
    assert frozen.models[0].picture == frozen.models[1].picture
    assert frozen.models[0].phone_picture == frozen.models[1].phone_picture


def test_a_tuned_model_is_the_miners_at_that_setting():
    log = noisy_log(random.Random(3), 7)
    trees = discover(log.variants, 80, 4).tree, search_family(log.variants).at(90, None)
    recipes = [Pim(80, 4), Pim(90, refine=True), Given("tuned", trees[0]), Given("refined", trees[1])]
    [frozen] = freeze([Plan(log, recipes, sliders=False)])
    assert [model.name for model in frozen.models[:2]] == ["PIM (80%, top 4)", "PIM (90%, refined)"]
    assert [model.picture for model in frozen.models[:2]] == [model.picture for model in frozen.models[2:]]


def test_a_given_model_is_held_against_the_whole_log_and_a_cut_is_named_once():
    given = Given("own.bpmn", tree_of("→(A,b,c,d,e,f,x)"))
    assert given.check_against(LOG) == ["x"]
    plan = Plan(LOG, [Pim(), given], sliders=False)
    assert plan.cut_to(7).log.name == "test"
    assert freeze([plan.cut_to(5).cut_to(2)])[0].name == "test (cut to the top 2 of 7 activities)"


def test_each_slider_stop_holds_the_model_and_measures_of_its_setting():
    shares = []
    [frozen] = freeze([Plan(LOG, [Pim(), Pim(80)])], shares.append)
    assert {stop.top_k for stop in frozen.sliders.stops} == set(range(2, 8))
    for stop in frozen.sliders.stops:
        tree = discover(LOG.variants, stop.percentile, stop.top_k).tree
        result = align(LOG.variants, tree)
        assert (stop.size, stop.fitness, stop.precision) == (tree.size, result.fitness, result.precision)
        assert frozen.sliders.pictures[stop.picture].count('class="node task') == len(tree.activities)
    assert shares == sorted(shares) and shares[-1] == 1


def test_the_variants_shown_are_the_most_frequent():
    log = log_of({("a", f"step {n}"): n for n in range(1, 31)})
    [frozen] = freeze([Plan(log, [Pim(top_k=2), Pim(top_k=3)], sliders=False)])
    assert (frozen.variants_shown, frozen.cases_shown, frozen.cases) == (25, sum(range(6, 31)), sum(range(31)))
    assert "step 6<" in frozen.variants_picture and "step 5<" not in frozen.variants_picture


@pytest.mark.parametrize(
    ("recipes", "words"),
    [
        ([Pim()], "2 to 6 models"),
        ([Pim(), Pim()], "PIM twice"),
        ([Pim(), Given("own.bpmn", tree_of("→(a,made_by_IMf)"))], "names a miner"),
        ([Pim(), Given("own.bpmn", tree_of("→(a,x,y)"))], "another process: test lacks 2 of its 3 tasks"),
    ],
)
def test_a_plan_that_cannot_work_is_refused(recipes, words):
    with pytest.raises(InputError, match=words):
        freeze([Plan(LOG, recipes)])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"title": "The PIM study"}, "PIM"),
        ({"questions": (Question("Which do you know?", ("split-miner", "None")),)}, "split-miner"),
        ({"introductions": ("Mined with the Inductive Miner",)}, "Inductive Miner"),
        ({"consent": " "}, "consent text is empty"),
        ({"backgrounds": ()}, "at least one"),
        ({"backgrounds": ("Student", "Student")}, "twice"),
    ],
)
def test_wording_that_has_a_gap_or_names_a_miner_is_refused(change, words):
    harmless = Wording(instructions="A pimento is no miner.")
    harmless.check()
    with pytest.raises(InputError, match=words):
        replace(harmless, **change).check()
