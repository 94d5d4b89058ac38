"""The models at all slider positions: each is true, and each step changes little."""

import random
from itertools import combinations, pairwise, permutations

import pytest

import pim
from pim import refinement
from pim.base.progress import unwatched
from pim.conformance.result import align
from pim.conformance.statements import false_statements
from pim.discovery.miner import discover
from pim.discovery.sublog import Sublog
from pim.model.tree import normalise
from pim.refinement import choose_model, full_tree, search_family
from pim.refinement.cycles import cycle_closers
from pim.refinement.must_fit import NO_TRACES
from pim.refinement.projection import projected
from pim.refinement.pruning import pruning_chain
from tests.conformance.oracle import Language
from tests.examples import L0, log_of, noisy_log, random_run, random_tree, tree_of

PERCENTILES = (100, 99.5, 98, 95, 90, 80, 60, 30, 0)
# x comes before b, b before d, and d before x. The many other steps make x a small part of the events.
CIRCLE = {"axbcefghijklmn": 35, "acdefghijklxmn": 35, "abcdefghijklmn": 30}


def meeting_operator(tree, one, other):
    """The operator of the smallest block with both activities, and for a sequence whether `one` comes first."""
    block = [node for node in tree.walk() if {one, other} <= node.activities][-1]
    first = next(child for child in block.children if child.activities & {one, other})
    return block.operator, block.operator in ("sequence", "loop") and one in first.activities


def assert_steady(trees):
    """`trees` has a row for each percentile, from the highest down, with the model at each top k, from 1 up."""
    for row in trees:
        for smaller, larger in pairwise(row):
            assert smaller.activities <= larger.activities and len(larger.activities - smaller.activities) <= 1
            assert smaller.size <= larger.size
            for pair in combinations(sorted(smaller.activities), 2):
                assert meeting_operator(smaller, *pair) == meeting_operator(larger, *pair)
    for higher, lower in pairwise(trees):
        for before, after in zip(higher, lower, strict=True):
            assert after.size <= before.size and after.activities <= before.activities


@pytest.mark.parametrize("seed", range(8))
def test_every_position_is_true_and_no_step_rearranges_or_grows_the_model(seed):
    variants = noisy_log(random.Random(seed), activities=9).variants
    family = search_family(variants)
    trees = [[family.at(percentile, top_k) for top_k in range(1, 10)] for percentile in PERCENTILES]
    assert_steady(trees)
    assert not any(false_statements(variants, tree) for tree in {tree for row in trees for tree in row})
    for top_k, tree in enumerate(trees[0], 1):
        assert tree.activities and tree.activities <= set(Sublog.of(variants, top_k).activities)


def test_the_pruning_chain_of_any_tree_is_steady_at_every_top_k():
    pruned = 0
    for seed in range(150):
        rng = random.Random(seed)
        tree = random_tree(rng, list("abcdefg"), silent=0.5)
        variants = log_of([random_run(rng, tree) for _ in range(40)]).variants
        if len(variants.activities) == 7:
            ranking = rng.sample(variants.activities, 7)
            chain = pruning_chain(tree, variants, NO_TRACES, ranking, unwatched)
            assert_steady([[projected(each.tree, set(ranking[:k])) for k in range(1, 8)] for each in chain])
            assert all(align(log_of([random_run(rng, each.tree)]).variants, tree).cost == 0 for each in chain)
            pruned += len(chain) - 1
    assert pruned > 300


def test_a_projection_has_exactly_the_projected_runs():
    for seed in range(150):
        rng = random.Random(seed)
        tree, shown = random_tree(rng, list("abcde"), silent=0.4), set(rng.sample("abcde", rng.randint(1, 4)))
        found = projected(tree, shown)
        assert found == normalise(found) and found.size <= tree.size
        assert Language(found).equals(Language(hidden(tree, shown)))


def hidden(tree, shown):
    if tree.operator:
        return pim.ProcessTree(tree.operator, [hidden(child, shown) for child in tree.children])
    return tree if tree.label in shown else pim.ProcessTree()


def test_a_projection_leaves_no_loop_directly_around_a_loop():
    assert projected(tree_of("↺(→(↺(a,τ),b),c)"), {"a"}) == tree_of("↺(a,τ)")
    assert projected(tree_of("↺(×(↺(a,τ),b),c)"), {"a"}) == tree_of("↺(τ,a)")


def test_a_part_goes_once_the_percentile_allows_the_deviations_that_this_adds():
    variants = log_of({"abcd": 790, "acd": 105, "abccd": 5, "abcdd": 100}).variants
    tree = tree_of("→(×(a,τ),×(b,τ),↺(c,τ),↺(τ,d))")
    assert pruning_chain(tree, variants, NO_TRACES, "cdab", unwatched) == (
        (100, tree_of("→(a,×(b,τ),↺(c,τ),↺(d,τ))")),
        (99.5, tree_of("→(a,×(b,τ),c,↺(d,τ))")),
        (97.375, tree_of("→(a,×(b,τ),c,d)")),
        (94.75, tree_of("→(a,b,c,d)")),
    )


def test_the_default_percentile_keeps_what_one_case_in_a_hundred_needs_however_long_the_cases_are():
    variants, tree = log_of({"abcdefgh": 99, "acdefgh": 1}).variants, tree_of("→(a,×(b,τ),c,d,e,f,g,h)")
    assert [each.percentile for each in pruning_chain(tree, variants, NO_TRACES, "acdefghb", unwatched)] == [100, 99.4]


def test_a_skip_that_most_cases_take_stays_as_long_as_its_task():
    variants = log_of({"abc": 20, "ac": 70}).variants
    family = search_family(variants)
    assert [family.at(percentile) for percentile in (91, 90)] == [tree_of("→(a,×(b,τ),c)"), tree_of("→(a,c)")]
    assert family.why_left_out("b", None) == "It is too rare for this percentile. The model has it above 90."
    assert family.why_left_out("b", 2) == "It is not among the top 2 activities."


def test_an_activity_that_closes_a_cycle_is_named_with_the_counts():
    [(name, cycle)] = cycle_closers(log_of(CIRCLE).variants, spare_events=70).items()
    assert name in "bdx" and cycle.orders[0].earlier == cycle.orders[-1].later == name
    assert set(cycle.orders) == {("x", "b", 35, 35), ("b", "d", 30, 30), ("d", "x", 35, 35)}
    assert "“b” comes before “d” in 30 of 30" in cycle.explanation
    assert cycle_closers(log_of(CIRCLE).variants, spare_events=64) == {}


def test_no_cycle_is_left_and_no_activity_goes_needlessly():
    left_out = 0
    for seed in range(30):
        rng = random.Random(seed)
        pairs = [rng.sample(pair, 2) for pair in combinations("abcdef", 2) if rng.random() < 0.7]
        variants = log_of({"".join(pair): 10 for pair in pairs} | {"z" * 9: 10}).variants
        rest = set("abcdef") - set(closers := cycle_closers(variants, variants.event_count))

        def has_order(names, pairs=pairs):
            among = [pair for pair in pairs if set(pair) <= names]
            return any(all(order.index(a) < order.index(b) for a, b in among) for order in permutations(names))

        assert has_order(rest) and not any(has_order(rest | {name}) for name in closers)
        left_out += len(closers)
    assert left_out > 15


def test_parallel_activities_stay_although_their_orders_form_cycles_by_chance():
    rng, tree = random.Random(0), tree_of("→(a,b,c,d,e,∧(f,g,h,i,j,k),×(l,τ),m,n)")
    variants = log_of([random_run(rng, tree) for _ in range(301)]).variants
    assert cycle_closers(variants, 0.09 * variants.event_count)
    family = search_family(variants)
    assert family.at().activities == tree.activities and not family.left_out


def test_the_search_places_only_the_most_frequent_of_very_many_activities(monkeypatch):
    monkeypatch.setattr(full_tree, "MOST_SEARCHED", 3)
    monkeypatch.setattr(full_tree, "MOST_ACTIVITIES", 3)
    variants = log_of({"abcd": 6, "abc": 3, "abce": 1}).variants
    assert search_family(variants).at() == tree_of("→(a,b,c)")
    assert search_family(variants, required=[tuple("abce")]).at(50, 1) == tree_of("→(a,b,c,×(e,τ))")


def test_a_large_but_orderly_process_keeps_all_its_activities(monkeypatch):
    monkeypatch.setattr(full_tree, "MOST_SEARCHED", 3)
    variants = log_of({"abbcdefg": 60, "abcdefg": 40}).variants
    assert search_family(variants).at() == tree_of("→(a,↺(b,τ),c,d,e,f,g)")


def test_the_default_is_pims_own_model_unless_that_makes_a_false_statement():
    def chosen(traces, refine):
        variants = log_of(traces).variants
        return choose_model(variants, discover(variants).tree, 99.5, None, refine)

    assert chosen(L0, None).family is None and chosen(L0, True).family
    repeating = {"abbc": 60, "abc": 40}
    assert chosen(repeating, False).tree == tree_of("→(a,b,c)")
    default = chosen(repeating, None)
    assert default.tree == tree_of("→(a,↺(b,τ),c)") and [each.kind for each in default.reasons] == ["once"]


def test_python_searches_once_for_each_log(monkeypatch):
    searched, log = [], log_of({"abbc": 60, "abc": 40})
    monkeypatch.setattr(refinement, "search_family", lambda *a, **k: searched.append(1) or search_family(*a, **k))
    assert [pim.discover(log, top_k=top_k).size for top_k in (3, 2, 1)] == [7, 6, 5]
    assert pim.discover(log, refine=False).size == 5
    assert len(searched) == 1
