import random

import pytest

import pim
from pim.discovery.exact_structure import _shows_extra_event, exact_tree
from pim.discovery.miner import Exact, discover
from pim.discovery.relations import count_relations
from pim.discovery.sublog import Sublog
from tests.conformance.oracle import Language
from tests.examples import data_file, log_of, noisy, random_run, random_tree, tree_of


def exact(traces, percentile=100):
    log = Sublog.of(log_of(traces).variants)
    return exact_tree(log, count_relations(log), percentile)


def simulated(rng, tree, cases=1000):
    return log_of([random_run(rng, tree) for _ in range(cases)]).variants


@pytest.mark.parametrize(
    "text",
    [
        "↺(a,b)",
        "↺(a,×(b,c))",
        "↺(a,↺(b,c))",
        "∧(a,↺(b,c))",
        "∧(↺(a,b),↺(c,d))",
        "↺(∧(a,↺(b,c)),d)",
        "↺(×(↺(a,b),c),d)",
        "∧(a,↺(∧(→(b,c),d),e))",
    ],
)
def test_loops_that_the_scores_misread(text):
    assert discover(simulated(random.Random(0), tree_of(text))).tree == tree_of(text)


def test_clean_logs_of_random_trees_give_their_language_back():
    for seed in range(100, 130):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.sample("abcdefgh", 8), silent=0)
        assert Language(discover(simulated(rng, tree)).tree).equals(Language(tree))


@pytest.mark.parametrize("second", [30, 10])
def test_parallel_branches_are_found_although_one_mostly_goes_first(second):
    tree = tree_of("∧(c,→(↺(a,b),d))")
    runs = {"ad": 8, "abad": 4, "ababad": 2}
    traces = {
        run[:at] + "c" + run[at:]: cases * (100, second, 2)[min(at, 2)]
        for run, cases in runs.items()
        for at in range(len(run) + 1)
    }
    assert exact(traces) == tree


def test_the_textbook_log_fits_its_model():
    log = pim.read_log(data_file("formats/running_example.xes"))
    tree = pim.discover(log)
    assert (pim.align(log, tree).cost, tree.size) == (0, 18)


def test_every_trace_fits_an_exact_tree():
    found = 0
    for seed in range(400):
        rng = random.Random(seed)
        source = random_tree(rng, list("abcde"), silent=0.05)
        traces = [noisy(rng, random_run(rng, source), list("abcde"), seed % 2) for _ in range(rng.randint(1, 12))]
        if any(traces) and (tree := exact(traces)):
            found += 1
            assert all(Language(tree).accepts(trace) for trace in traces if trace)
            assert not any(node.is_silent for node in tree.walk())
    assert found > 50


def test_the_quick_test_for_an_extra_event_never_rules_out_a_clean_log():
    for seed in range(200):
        rng = random.Random(seed)
        variants = simulated(rng, random_tree(rng, list("abcde"), silent=0), cases=12)
        assert not _shows_extra_event(Sublog.of(variants))
    assert _shows_extra_event(Sublog.of(log_of(["ab", "ba", "a"]).variants))


@pytest.mark.parametrize("traces", [["abc", "ac"], ["ab", "abb"], ["ab", "abab"], {"ab": 50, "ba": 2}])
def test_a_skip_a_repeat_or_a_rare_order_is_not_exact(traces):
    assert exact(traces) is None


def test_the_filter_still_simplifies_a_clean_log():
    for traces, whole in (({"abd": 80, "acd": 2}, "→(a,×(b,c),d)"), ({"abcd": 80, "acbd": 25}, "→(a,∧(b,c),d)")):
        variants = log_of(traces).variants
        assert discover(variants, 100).tree == tree_of(whole)
        assert discover(variants, 70).tree.size < tree_of(whole).size


@pytest.mark.parametrize(("noise", "reason"), [({"aaba": 3}, Exact.LOOP), ({"aaba": 30, "ab": 1}, Exact.FILTERED_LOOP)])
def test_an_exact_loop_overrides_the_scores_where_the_rest_is_not_clean(noise, reason):
    root = discover(log_of({"a": 300, "aba": 200, "ababa": 100} | noise).variants).root
    assert (root.tree, root.exact) == (tree_of("↺(a,b)"), reason)
