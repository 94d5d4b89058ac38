import os
import random
import subprocess
import sys

import numba
import numpy as np
import pytest

from pim.conformance.result import align
from pim.conformance.statements import false_statements, orders_shown
from pim.conformance.statements.evidence import common_activities, common_variants
from pim.discovery.miner import discover
from pim.discovery.sublog import Sublog
from pim.model.tree import TAU
from pim.refinement import choose_model, search, search_family
from pim.refinement.annealing import anneal
from pim.refinement.changes import describe
from pim.refinement.problem import Goal, problem_of
from pim.refinement.repair import make_true
from pim.refinement.sampling import sample
from tests.conformance.oracle import Language
from tests.examples import L0, log_of, noisy_log, random_run, tree_of


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    monkeypatch.setattr(search, "STEPS", 1_000_000)


@pytest.mark.parametrize(
    ("traces", "expected"),
    [
        ({"abc": 60, "ac": 40}, "→(a,×(b,τ),c)"),
        ({"abcde": 60, "ae": 40}, "→(a,×(→(b,c,d),τ),e)"),
        ({"abc": 40, "abbc": 30, "abbbc": 20, "abbbbc": 10}, "→(a,↺(b,τ),c)"),
        ({"abc": 999, "ac": 1}, "→(a,b,c)"),
    ],
)
def test_it_adds_what_the_log_supports_and_no_more(traces, expected):
    assert Language(search_family(log_of(traces).variants).at()).equals(Language(tree_of(expected)))


@pytest.mark.parametrize("text", ["∧(↺(g,a),↺(∧(×(d,h),e,f),→(b,c)))", "↺(f,∧(↺(→(g,∧(a,b,→(h,e))),c),d))"])
@pytest.mark.parametrize("noise", [0, 5])
def test_it_does_not_buy_precision_with_cases_that_fitted(text, noise):
    rng = random.Random(0)
    variants = log_of([random_run(rng, tree_of(text)) for _ in range(1000)] + ["z"] * noise).variants
    plain, refined = discover(variants).tree, search_family(variants).at()
    assert align(variants, refined).fitting_cases >= align(variants, plain).fitting_cases == 1000


def test_the_common_variants_of_the_papers_log_fit():
    variants = log_of(L0).variants
    tree = search_family(variants).at()
    assert not align(variants, tree).variant_costs[common_variants(variants)].any()
    assert orders_shown(variants, tree) == 1


@pytest.mark.parametrize("seed", range(12))
def test_it_obeys_the_sliders_and_says_nothing_false(seed):
    rng = random.Random(seed)
    variants = noisy_log(rng, activities=9).variants
    percentile, top_k = rng.choice([100, 99.5, 99]), rng.choice([None, 6, 3])
    plain = discover(variants, percentile, top_k).tree
    found, top = choose_model(variants, plain, percentile, top_k, refine=True), Sublog.of(variants, top_k)
    assert set(top.activities).intersection(common_activities(variants)) <= found.tree.activities <= set(top.activities)
    assert false_statements(variants, found.tree) == []
    assert bool(found.changes) == (found.tree != found.plain)
    floor = 0.93 * percentile / 100 * top.counts @ np.diff(top.offsets) / variants.event_count
    assert align(variants, found.tree).event_coverage >= floor - 1e-9


def test_it_is_true_even_with_no_time_to_search(monkeypatch):
    monkeypatch.setattr(search, "STEPS", 1)
    variants = log_of({"abbcde": 60, "abcde": 38, "abcdxe": 2}).variants
    tree = search_family(variants).at()
    assert false_statements(variants, discover(variants).tree)
    assert false_statements(variants, tree) == []
    assert tree.activities >= set(common_activities(variants))


@pytest.mark.slow
def test_the_result_depends_on_neither_the_hash_seed_nor_earlier_searches():
    script = (
        "import random; from tests.examples import noisy_log; from pim.refinement import search, search_family;"
        "search.STEPS = 10**6; print(search_family(noisy_log(random.Random(3), activities=12).variants).at())"
    )
    printed = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-c", script], env=os.environ | {"PYTHONHASHSEED": "1"}
    )
    search_family(log_of(L0).variants)
    assert printed.decode().strip() == str(search_family(noisy_log(random.Random(3), activities=12).variants).at())


def test_progress_rises_and_can_cancel():
    shares = []

    def progress(share):
        shares.append(share)
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        search_family(log_of(L0).variants, progress=progress)
    assert shares == sorted(shares)
    assert shares[-2] <= 0.5


@pytest.mark.parametrize(
    ("traces", "expected"), [([""], TAU), (["a"], tree_of("a")), (["a", "a", "", "", ""], tree_of("×(a,τ)"))]
)
def test_the_smallest_logs(traces, expected):
    assert search_family(log_of(traces).variants).at() == expected


def test_a_sample_keeps_frequent_variants_and_about_the_number_of_cases():
    variants = noisy_log(random.Random(1), activities=12, cases=3000).variants
    small = sample(variants, len(variants.events) // 5)
    assert len(small.events) == pytest.approx(len(variants.events) / 5, rel=0.25)
    assert small.case_count == pytest.approx(variants.case_count, rel=0.02)
    assert (small.trace(0), small.counts[0]) == (variants.trace(0), variants.counts[0])


def test_each_kernel_is_compiled_for_one_signature_however_many_activities_there_are():
    few, many = (log_of([tuple(map(str, range(count)))] * 2).variants for count in (3, 600))
    assert numba.typeof(problem_of(few, Goal())) == numba.typeof(problem_of(many, Goal()))
    search_family(log_of(L0).variants, required=[tuple("agcg")])
    search_family(noisy_log(random.Random(0), activities=6).variants)
    assert [len(kernel.compiled.signatures) for kernel in (anneal, make_true)] == [1, 1]


def test_changes_in_words():
    assert describe(tree_of("→(a,b,c,×(d,τ),x,∧(e,f))"), tree_of("→(c,a,↺(b,τ),d,×(e,f),y)")) == (
        "Brought in “y”.",
        "Left out “x”.",
        "Moved “c”.",
        "Added a loop around “b”.",
        "Added a choice between “e” and “f”.",
        "Removed a skip around “d”.",
        "Removed parallel branches with “e” and “f”.",
    )
