import random
from itertools import permutations, product

import pytest
from scipy import stats

from pim.study.rank_tests import EXACT_UP_TO, describe, friedman, sign_tests


def random_rankings(seed, people, models):
    """With a leaning towards the first models, so that p-values of all sizes occur."""
    rng = random.Random(seed)
    return [
        stats.rankdata([rng.gauss(model / 3) for model in range(models)], "ordinal").tolist() for _ in range(people)
    ]


@pytest.mark.parametrize("models", [3, 4, 5, 6])
def test_a_large_group_gets_scipys_friedman_test(models):
    rankings = random_rankings(models, EXACT_UP_TO[models] + 1, models)
    found, expected = friedman(rankings), stats.friedmanchisquare(*zip(*rankings, strict=True))
    assert (found.statistic, found.p_value) == pytest.approx(tuple(expected))
    assert (found.degrees_of_freedom, found.exact) == (models - 1, False)


@pytest.mark.parametrize(("people", "models"), [(2, 3), (4, 3), (2, 4), (7, 2)])
def test_a_small_group_gets_the_share_of_all_outcomes_that_are_as_extreme(people, models):
    def spread(rankings):
        return sum(sum(places) ** 2 for places in zip(*rankings, strict=True))

    outcomes = [spread(rankings) for rankings in product(permutations(range(1, models + 1)), repeat=people)]
    for seed in range(10):
        rankings = random_rankings(seed, people, models)
        assert friedman(rankings).p_value == pytest.approx(
            sum(one >= spread(rankings) for one in outcomes) / len(outcomes)
        )


def test_full_agreement_and_too_few_rankings():
    assert describe(friedman([[1, 2, 3]] * 3)) == "Friedman χ²(2) = 6.00, p = 0.028 (exact), Kendall's W = 1.00"
    assert friedman([[1, 2, 3]]) is None
    assert sign_tests([]) == []


@pytest.mark.parametrize("seed", range(10))
def test_sign_tests_are_scipys_binomial_tests_with_holms_correction(seed):
    rankings = random_rankings(seed, 17, 3)
    pairs = sign_tests(rankings)
    assert {(pair.first, pair.second) for pair in pairs} == {(0, 1), (0, 2), (1, 2)}
    assert all(pair.first_wins == sum(ranks[pair.first] < ranks[pair.second] for ranks in rankings) for pair in pairs)
    low, middle, high = sorted(stats.binomtest(pair.first_wins, 17).pvalue for pair in pairs)
    holm = [3 * low, max(3 * low, 2 * middle), max(3 * low, 2 * middle, high)]
    assert [pair.p_value for pair in pairs] == pytest.approx([min(p, 1) for p in holm])
