import itertools
import random

import numpy as np
import pytest

from pim.discovery.cut_scores import choice_or_sequence_score, loop_score, parallel_score, repetition_factor
from pim.discovery.cuts import find_cuts, scored_cut
from pim.discovery.filtering import filter_relations
from pim.discovery.relations import count_relations
from pim.discovery.scores import pair_scores
from pim.discovery.sublog import Sublog
from pim.model.tree import Operator
from tests.examples import log_of, noisy_log


def relations_of(log):
    sublog = Sublog.of(log.variants)
    return filter_relations(count_relations(sublog), 99.5), sublog.cases


def subsets(allowed):
    """Every non-empty part of a mask, the whole one last."""
    masks = (np.array(bits) for bits in itertools.product((False, True), repeat=len(allowed)))
    return [mask for mask in masks if mask.any() and not (mask & ~allowed).any()]


def score_by_definition(operator, left, relations, cases):
    scores, repetition = pair_scores(relations), repetition_factor(relations, cases)
    if operator is Operator.PARALLEL:
        return parallel_score(scores.parallel, left, repetition)
    if operator is not Operator.LOOP:
        return choice_or_sequence_score(getattr(scores, operator), left)
    roles = itertools.product(subsets(~left), repeat=2)
    return max(loop_score(scores, relations, left, entries, exits, repetition) for entries, exits in roles)


def test_the_plain_formulas_on_a_worked_example():
    scores, left = np.array([[0, 0.9, 0.5], [0, 0, 0], [0, 0, 0]]), np.array([True, False, False])
    assert choice_or_sequence_score(scores, left) == pytest.approx(0.7 - 0.2)
    assert parallel_score(scores, left, 0.5) == pytest.approx(0.35)
    relations, cases = relations_of(log_of({"abca": 3}))  # r = 3 · 3 / 12
    assert repetition_factor(relations, cases) == 0.75
    # a→b 3 times against b⇒a 3 times, and c→a against a⇒c likewise: both pairs score 3/4.
    assert scored_cut(Operator.LOOP, left, relations, cases).score == pytest.approx(0.75 * 1.25)


def test_the_running_sums_find_the_best_score_by_the_plain_formulas():
    for seed in range(12):
        relations, cases = relations_of(noisy_log(random.Random(seed), activities=5))
        for cut in find_cuts(relations, cases):
            lefts = subsets(np.ones(len(cut.left), bool))[:-1]
            best = max(score_by_definition(cut.operator, left, relations, cases) for left in lefts)
            own = score_by_definition(cut.operator, cut.left, relations, cases)
            assert (cut.score, own) == pytest.approx((best, best), abs=1e-5)


def test_only_operators_beyond_the_margin_are_left_out():
    left_out = 0
    for seed in range(100):
        relations, cases = relations_of(noisy_log(random.Random(seed), activities=3 + seed % 12, cases=50))
        every, near = ({cut.operator: cut.score for cut in find_cuts(relations, cases, by)} for by in (np.inf, 0.1))
        assert near.items() <= every.items()
        assert all(every[operator] < max(every.values()) - 0.1 for operator in every.keys() - near.keys())
        left_out += len(every) - len(near)
    assert left_out > 50


@pytest.mark.slow
def test_the_fast_search_nearly_always_finds_the_best_cut_and_never_beats_it():
    found = []
    for seed in range(200):
        relations, cases = relations_of(noisy_log(random.Random(seed), activities=14))
        best, fast = (find_cuts(relations, cases, exhaustive_up_to=limit)[0].score for limit in (14, 0))
        assert fast <= best + 1e-9
        found.append(fast > best - 1e-9)
    assert np.mean(found) >= 0.97


def test_the_loop_of_the_running_example_beats_parallel():
    sublog = {"bc": 1, "cb": 1, "bcdcb": 2, "cbdbc": 1, "cbdbcdbc": 1}
    best, runner_up, *_ = find_cuts(*relations_of(log_of(sublog)))
    assert (best.operator, best.left.tolist(), runner_up.operator) == ("loop", [True, True, False], "parallel")
    assert best.score == pytest.approx(0.83, abs=0.005)
