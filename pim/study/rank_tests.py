"""Tests of whether participants agree on a ranking. A ranking gives each model's place, with no ties."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations, permutations
from math import comb, factorial
from operator import add
from typing import NamedTuple

EXACT_UP_TO = {2: 200, 3: 40, 4: 10, 5: 5, 6: 3}  # participants, by models; beyond, counting would keep a page waiting


class Friedman(NamedTuple):
    statistic: float
    degrees_of_freedom: int
    p_value: float
    exact: bool  # else from the chi-squared approximation
    kendall_w: float  # from 0 for no agreement to 1 for equal rankings


class Pair(NamedTuple):
    first: int
    second: int
    first_wins: int
    second_wins: int
    p_value: float


def friedman(rankings: Sequence[Sequence[int]]) -> Friedman | None:
    """Test whether the models' ranks differ at all. Return None for fewer than two rankings."""
    if len(rankings) < 2:
        return None
    people, models = len(rankings), len(rankings[0])
    sums = [sum(places) for places in zip(*rankings, strict=True)]
    spread = sum((2 * total - people * (models + 1)) ** 2 for total in sums)
    statistic = 3 * spread / (people * models * (models + 1))
    if exact := people <= EXACT_UP_TO[models]:
        ways = sum(count for other, count in _rank_sums(people, models).items() if _squares(other) >= _squares(sums))
        p_value = ways / factorial(models) ** people
    else:
        from scipy.special import chdtrc

        p_value = float(chdtrc(models - 1, statistic))
    return Friedman(statistic, models - 1, p_value, exact, statistic / (people * (models - 1)))


def _squares(sums: Sequence[int]) -> int:
    return sum(total**2 for total in sums)


@lru_cache(maxsize=256)
def _rank_sums(people: int, models: int) -> dict[tuple[int, ...], int]:
    """Count the ways in which the participants can arrive at each sorted list of rank sums."""
    if not people:
        return {(0,) * models: 1}
    ways: dict[tuple[int, ...], int] = defaultdict(int)
    for sums, count in _rank_sums(people - 1, models).items():
        for ranking in permutations(range(1, models + 1)):
            ways[tuple(sorted(map(add, sums, ranking)))] += count
    return ways


def sign_tests(rankings: Sequence[Sequence[int]]) -> list[Pair]:
    """Run the exact two-sided sign test on each pair of models, with Holm's correction, lowest p-value first."""
    people, pairs = len(rankings), []
    for first, second in combinations(range(len(rankings[0]) if rankings else 0), 2):
        wins = sum(ranking[first] < ranking[second] for ranking in rankings)
        tail = sum(comb(people, fewer) for fewer in range(min(wins, people - wins) + 1))
        pairs.append(Pair(first, second, wins, people - wins, 2 * tail / 2**people))
    corrected, highest = [], 0.0
    for done, pair in enumerate(sorted(pairs, key=lambda pair: pair.p_value)):
        highest = max(highest, min((len(pairs) - done) * pair.p_value, 1.0))
        corrected.append(pair._replace(p_value=highest))
    return corrected


def describe(test: Friedman) -> str:
    p_value = "p < 0.001" if test.p_value < 0.001 else f"p = {test.p_value:.3f}"
    return (
        f"Friedman χ²({test.degrees_of_freedom}) = {test.statistic:.2f}, {p_value} "
        f"({'exact' if test.exact else 'asymptotic'}), Kendall's W = {test.kendall_w:.2f}"
    )
