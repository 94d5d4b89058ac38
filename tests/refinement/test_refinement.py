import os
import random
import subprocess
import sys

import pytest

from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.discovery.sublog import Sublog
from pim.model.tree import TAU, normalise
from pim.refinement import annealing, refine
from pim.refinement.changes import describe
from pim.refinement.dice import Dice
from pim.refinement.edits import Editor
from pim.refinement.gaps import Gap, Gaps
from pim.refinement.objective import Objective
from pim.refinement.sampling import sample
from pim.refinement.support import Support
from tests.conformance.oracle import Language
from tests.examples import L0, log_of, noisy_log, random_tree, tree_of


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    monkeypatch.setattr(annealing, "STEPS", 1_500_000)


def gaps_of(variants, tree, dice):
    return Gaps(Objective.of(variants, variants.activities, 99.5).measure(variants, tree, 0), dice)


@pytest.mark.parametrize(
    ("traces", "expected"),
    [
        ({"abc": 60, "ac": 40}, "→(a,×(b,τ),c)"),
        ({"abcde": 60, "ae": 40}, "→(a,×(→(b,c,d),τ),e)"),
        ({"abc": 40, "abbc": 30, "abbbc": 20, "abbbbc": 10}, "→(a,↺(b,τ),c)"),
        ({"abc": 999, "ac": 1}, "→(a,b,c)"),
        (L0, "→(a,×(→(↺(∧(b,c),d),×(e,f)),g))"),
    ],
)
def test_it_adds_what_the_log_supports_and_no_more(traces, expected):
    assert Language(refine(log_of(traces).variants).tree).equals(Language(tree_of(expected)))


@pytest.mark.parametrize("seed", range(8))
def test_it_obeys_the_sliders_and_never_lowers_the_f_score(seed):
    rng = random.Random(seed)
    variants = noisy_log(rng, activities=9).variants
    percentile, top_k = rng.choice([100, 99.5, 90, 60]), rng.choice([None, 6, 3])
    found, top = refine(variants, percentile, top_k), Sublog.of(variants, top_k)
    before, after = align(variants, found.plain), align(variants, found.tree)
    assert found.plain == discover(variants, percentile, top_k).tree
    assert found.tree.activities <= set(top.activities)
    assert after.f_score >= before.f_score
    assert bool(found.changes) == (found.tree != found.plain)
    floor = 0.94 * percentile / 100 * top.counts @ (top.offsets[1:] - top.offsets[:-1]) / variants.event_count
    assert after.event_coverage >= min(floor, before.event_coverage) - 1e-9


def test_the_result_does_not_depend_on_the_hash_seed():
    script = (
        "import random; from tests.examples import noisy_log; from pim.refinement import annealing, refine;"
        "annealing.STEPS = 10**6; print(refine(noisy_log(random.Random(3), activities=12).variants))"
    )
    printed = {
        subprocess.check_output([sys.executable, "-c", script], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "12"
    }
    assert len(printed) == 1


def test_progress_rises_and_can_cancel():
    shares = []

    def progress(share):
        shares.append(share)
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        refine(log_of(L0).variants, progress=progress)
    assert shares == sorted(shares)
    assert shares[-2] <= 0.5


@pytest.mark.parametrize(("traces", "expected"), [([""], TAU), (["a"], tree_of("a"))])
def test_the_smallest_logs(traces, expected):
    assert refine(log_of(traces).variants).tree == expected


def test_every_edit_gives_a_normal_tree_with_each_allowed_activity_at_most_once():
    for seed in range(20):
        dice = Dice(seed)
        variants = noisy_log(dice, activities=8, cases=40).variants
        allowed = variants.activities[1:]
        tree, editor = random_tree(dice, list(allowed)), Editor(variants, allowed, dice)
        for _ in range(100):
            tree = editor.edit(tree, gaps_of(variants, tree, dice))
            labels = [node.label for node in tree.walk() if node.label]
            assert tree == normalise(tree)
            assert len(labels) == len(set(labels) & set(allowed))


def test_a_gap_is_the_moves_between_two_matches():
    gaps = gaps_of(log_of(["axyc", "bc", "abc"]).variants, tree_of("→(a,b,c)"), Dice(0))
    assert {gaps.draw() for _ in range(50)} == {Gap("a", "c", ("x", "y"), ("b",)), Gap(None, "b", (), ("a",))}


def test_unneeded_skips_and_loops_are_pruned_unless_the_miner_had_them():
    support = Support(log_of({"abcd": 150, "acd": 49, "abccd": 1}).variants)
    tree = tree_of("→(×(a,τ),×(b,τ),↺(c,τ),×(d,τ))")
    assert support.prune(tree, plain=tree_of("×(d,τ)")) == tree_of("→(a,×(b,τ),c,×(d,τ))")


def test_a_parallel_block_needs_both_orders():
    support = Support(log_of({"abcd": 50, "abdc": 48, "bacd": 2}).variants)
    assert support.one_sided(tree_of("→(∧(a,b),∧(c,d))")) == (tree_of("∧(a,b)"),)


def test_a_parallel_branch_does_not_run_on_after_the_others():
    support = Support(log_of({"abc": 50, "bac": 50}).variants)
    assert support.one_sided(tree_of("∧(a,→(b,c))"))
    assert not support.one_sided(tree_of("→(∧(a,b),c)"))


def test_a_sample_keeps_frequent_variants_and_about_the_number_of_cases():
    variants = noisy_log(random.Random(1), activities=12, cases=3000).variants
    small = sample(variants, len(variants.events) // 5)
    assert len(small.events) == pytest.approx(len(variants.events) / 5, rel=0.25)
    assert small.case_count == pytest.approx(variants.case_count, rel=0.02)
    assert (small.trace(0), small.counts[0]) == (variants.trace(0), variants.counts[0])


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
