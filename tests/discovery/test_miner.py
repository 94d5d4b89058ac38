import random

import pytest

from pim.base.errors import InputError
from pim.discovery.miner import discover
from pim.log.variants import Variants
from pim.model.tree import TAU, Operator, normalise
from tests.examples import L0, log_of, noisy, random_run, random_tree, tree_of


def mined(traces, percentile=100, top_k=None):
    return discover(log_of(traces).variants, percentile, top_k).tree


def cuts_of(step):
    if step.cuts:
        sides = ("".join(child.given.activities) for child in step.children)
        yield (step.cuts[0].operator, *sides)
        for child in step.children:
            yield from cuts_of(child)


@pytest.mark.parametrize("percentile", [100, 99.5, 97])
def test_running_example_gives_the_tree_and_cuts_of_the_paper(percentile):
    discovery = discover(log_of(L0).variants, percentile)
    assert discovery.tree == tree_of("→(a,×(→(↺(∧(b,c),d),×(e,f)),g))")
    assert (discovery.tree.size, discovery.tree.cfc) == (17, 7)
    assert list(cuts_of(discovery.root)) == [
        ("sequence", "a", "bcdefg"),
        ("choice", "bcdef", "g"),
        ("sequence", "bcd", "ef"),
        ("loop", "bc", "d"),
        ("parallel", "b", "c"),
        ("choice", "e", "f"),
    ]


@pytest.mark.parametrize(
    ("traces", "expected"),
    [
        ({"aaa": 5}, "a"),
        ({"ab": 5, "a": 5}, "→(a,b)"),
        ({"ab": 5, "a": 6}, "→(a,×(b,τ))"),
        ({"abc": 40, "a": 60}, "→(a,×(→(b,c),τ))"),
        ({"abcde": 40, "ae": 60}, "→(a,×(→(b,c,d),τ),e)"),
        ({"ax": 50, "xa": 20, "a": 400}, "a"),
        ({"a": 30, "b": 30, "": 40}, "×(a,b)"),
        ({"": 3}, "τ"),
    ],
)
def test_base_cases_and_delayed_skips(traces, expected):
    assert mined(traces) == tree_of(expected)


def test_top_k_keeps_the_most_frequent_activities_and_breaks_ties_by_name():
    assert mined({"cba": 5, "cd": 1}, top_k=2) == tree_of("→(c,a)")


def test_the_filter_removes_an_activity_that_it_disconnects():
    traces = {"abc": 200, "axbc": 1}
    assert (mined(traces, 100), mined(traces, 99)) == (tree_of("→(a,×(x,τ),b,c)"), tree_of("→(a,b,c)"))


@pytest.mark.parametrize("percentile", [100, 99.5])
def test_a_branch_of_one_activity_stays_although_it_is_rarer_than_every_edge(percentile):
    assert mined({"ab": 600, "c": 400}, percentile) == tree_of("×(→(a,b),c)")


def test_noise_free_logs_of_loop_free_trees_give_the_tree_back():
    operators = (Operator.SEQUENCE, Operator.CHOICE, Operator.PARALLEL)
    for seed in range(60):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.sample("abcdef", 6), operators, silent=0)
        assert mined([random_run(rng, tree) for _ in range(1000)]) == tree


def test_any_log_gives_a_normal_tree_whatever_the_order_of_cases():
    for seed in range(60):
        rng = random.Random(seed)
        activities = list("abcdefghijklmnop"[: rng.randint(1, 16)])
        source = random_tree(rng, activities)
        traces = [noisy(rng, random_run(rng, source), activities) for _ in range(60)]
        percentile = rng.choice([0, 40, 90, 99.5, 100])
        tree = mined(traces, percentile)
        labels = [node.label for node in tree.walk() if node.label]
        assert tree == normalise(tree) != TAU
        assert len(labels) == len(set(labels))
        rng.shuffle(traces)
        assert mined(traces, percentile) == tree


def test_the_explained_recursion_gives_the_same_tree():
    for seed in range(150):
        rng = random.Random(seed)
        source = random_tree(rng, list("abcdefghijklmn"[: rng.randint(2, 14)]), silent=rng.choice([0, 0.1]))
        traces = [random_run(rng, source) for _ in range(rng.choice([5, 100]))]
        traces += [noisy(rng, trace, sorted(source.activities)) for trace in traces[: rng.choice([0, 3])]]
        discovery = discover(log_of(traces).variants, rng.choice([80, 99.5, 100]))
        assert discovery.root.tree == discovery.tree


def test_progress_rises_to_the_end():
    shares = []
    discover(log_of(L0).variants, progress=shares.append)
    assert shares == sorted(shares) and shares[0] < 0.5 and shares[-1] == 1


def test_a_sequence_longer_than_the_stack_allows_for_recursion():
    trace = tuple(f"step {number:03}" for number in range(340))
    for traces in ({trace: 9}, {trace: 9, (*trace, trace[-1]): 1}):  # clean, and not
        assert [child.label for child in discover(Variants.from_traces(traces), 100).tree.children] == list(trace)


@pytest.mark.parametrize(("percentile", "top_k"), [(101, None), (-1, None), (float("nan"), None), (99, 0), (99, 2.5)])
def test_impossible_sliders_are_refused(percentile, top_k):
    with pytest.raises(InputError, match="must be"):
        mined(L0, percentile, top_k)
