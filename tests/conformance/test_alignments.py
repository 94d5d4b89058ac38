import random

import numpy as np
import pytest

from pim.base.errors import InputError
from pim.conformance.result import Conformance, MoveKind, align
from pim.conformance.tree.alignments import align_variants
from pim.model.tree import TAU, Operator, combine, leaf
from tests.conformance.oracle import Language, petri_net_cost
from tests.examples import L0, log_of, noisy, random_run, random_tree, tree_of


def random_case(seed, traces=12):
    rng = random.Random(seed)
    activities = list("abcdefg"[: rng.randint(1, 7)])
    tree = random_tree(rng, activities)
    runs = [random_run(rng, tree)[:12] for _ in range(traces)]
    return tree, log_of([noisy(rng, run, [*activities, "x"], edits=4) for run in runs]).variants


def assert_valid(result):
    language = Language(result.tree)
    for variant, cost in enumerate(result.variant_costs):
        moves = result.moves(variant)
        assert tuple(move.activity for move in moves if move.kind != MoveKind.MODEL) == result.variants.trace(variant)
        assert language.accepts([move.activity for move in moves if move.kind != MoveKind.LOG])
        assert sum(move.kind != MoveKind.IN_STEP for move in moves) == cost


def test_running_example():
    result = align(log_of(L0).variants, tree_of("→(a,×(→(↺(∧(b,c),d),×(e,f)),g))"))
    assert (result.cost, result.fitting_cases, result.exact, result.event_coverage) == (2, 15, True, 1)
    assert result.fitness == pytest.approx(0.9792, abs=5e-5)


@pytest.mark.parametrize("seed", range(40))
def test_costs_equal_the_petri_net_aligner(seed):
    tree, variants = random_case(seed, traces=5)
    expected = [petri_net_cost(tree, variants.trace(variant)) for variant in range(len(variants))]
    assert align(variants, tree).variant_costs.tolist() == expected


def test_exact_alignments_are_valid_and_as_cheap_as_a_search_of_all_states():
    for seed in range(300):
        tree, variants = random_case(seed)
        result, language = align(variants, tree), Language(tree)
        assert_valid(result)
        assert result.variant_costs.tolist() == [language.cost(variants.trace(v)) for v in range(len(variants))]


def test_visual_alignments_are_valid_never_cheaper_and_free_for_fitting_traces():
    for seed in range(300):
        tree, variants = random_case(seed)
        best, visual = align(variants, tree), align(variants, tree, approximate=True)
        assert_valid(visual)
        assert (visual.variant_costs >= best.variant_costs).all()
        assert ((visual.variant_costs == 0) == (best.variant_costs == 0)).all()
        assert not visual.exact


def test_precision_equals_its_definition_on_the_aligned_runs():
    for seed in range(200):
        tree, variants = random_case(seed)
        result = align(variants, tree)
        runs = [[move.activity for move in result.moves(v) if move.kind != MoveKind.LOG] for v in range(len(variants))]
        assert result.precision == pytest.approx(Language(tree).precision(runs, variants.counts.tolist()))


@pytest.mark.parametrize("approximate", [False, True])
@pytest.mark.parametrize(
    ("model", "trace", "cost"),
    [
        ("↺(a,τ)", "aaa", 0),
        ("↺(∧(↺(a,τ),b),τ)", "abab", 0),
        ("↺(→(a,b,c,d),e)", "abcdeacbd", 2),
        ("→(a,b)", "", 2),
    ],
)
def test_known_costs(model, trace, cost, approximate):
    assert align(log_of([trace]).variants, tree_of(model), approximate).cost == cost


def test_the_silent_model_leaves_every_event_a_log_move():
    result = align(log_of(["ab", ""]).variants, TAU)
    assert (result.cost, result.fitting_cases, result.event_coverage) == (2, 1, 0)


@pytest.mark.parametrize(
    ("model", "trace", "matched"),
    [("→(a,b)", "aabb", [0, 2]), ("→(∧(b,c),e)", "bcece", [0, 1, 2]), ("×(a,b)", "ba", [0])],
)
def test_ties_match_the_earliest_events(model, trace, matched):
    moves = align(log_of([trace]).variants, tree_of(model)).moves(0)
    assert [move.position for move in moves if move.kind == MoveKind.IN_STEP] == matched


def test_a_visual_alignment_takes_a_long_skip_that_pays_off_later():
    steps = [f"step {number:02}" for number in range(90)]
    tree = combine(Operator.SEQUENCE, *map(leaf, steps))
    assert align(log_of([(*steps[:20], *steps[60:])]).variants, tree, approximate=True).cost == 40


def test_a_trace_past_the_step_budget_gets_a_visual_alignment_and_says_so():
    variants = log_of({"ab": 3, "abba" * 100: 2}).variants
    result = Conformance(align_variants(variants, tree_of("↺(∧(a,b),τ)"), steps_per_event=20))
    assert (result.exact, result.approximated_cases, result.cost) == (False, 2, 0)
    assert_valid(result)


def test_ten_thousand_events_are_exact_without_parallel_blocks_and_still_aligned_with_them():
    variants = log_of(["abc" * 3333 + "x"]).variants
    assert (align(variants, tree_of("↺(→(a,b),c)")).exact, align(variants, tree_of("↺(→(a,b),c)")).cost) == (True, 2)
    assert align(variants, tree_of("↺(∧(↺(a,τ),b),c)")).cost == 2


def test_fifteen_parallel_branches_are_aligned_exactly():
    rng = random.Random(1)
    activities = list("abcdefghijklmno")
    variants = log_of([tuple(rng.sample(activities, 12)) for _ in range(200)]).variants
    result = align(variants, combine(Operator.PARALLEL, *map(leaf, activities)))
    assert result.exact
    assert np.all(result.variant_costs == 3)


@pytest.mark.parametrize("approximate", [False, True])
def test_batches_on_several_threads_change_nothing(monkeypatch, approximate):
    tree, variants = random_case(5, traces=300)
    whole, shares = align(variants, tree, approximate), []
    for name in ("tree.alignments.BATCH_EVENTS", "tree.alignments.THREADS_FROM", "result.THREADS_FROM"):
        monkeypatch.setattr(f"pim.conformance.{name}", 20)
    batched = align(variants, tree, approximate, progress=shares.append)
    assert (batched.accuracy, batched.flow_counts) == (whole.accuracy, whole.flow_counts)
    for name in ("costs", "levels", "approximated"):
        assert np.array_equal(getattr(batched.alignments, name), getattr(whole.alignments, name))
    assert shares == sorted(shares)  # the other threads may take all batches but the first
    assert shares[-1] == 1


def test_a_thread_reports_each_batch_that_it_takes(monkeypatch):
    monkeypatch.setattr("pim.conformance.tree.alignments.THREADS_FROM", 20)
    monkeypatch.setattr("pim.base.threads.THREADS", 1)
    tree, variants = random_case(5, traces=300)
    shares = []
    align(variants, tree, progress=shares.append)
    assert len(set(shares)) > 2


def test_a_repeated_activity_is_refused_by_the_tree_aligner_and_goes_to_the_other():
    variants, tree = log_of(["a"]).variants, tree_of("→(a,b,a)")
    with pytest.raises(InputError, match="'a' more than once"):
        align_variants(variants, tree)
    assert align(variants, tree).cost == 2
