import itertools
import random

import numpy as np
import pytest

from pim.discovery.cuts import find_cuts
from pim.discovery.filtering import filter_relations
from pim.discovery.relations import count_relations
from pim.discovery.scores import pair_scores
from pim.discovery.sublog import Sublog
from pim.model.tree import Operator
from tests.examples import log_of, noisy_log


def relations_of(log):
    sublog = Sublog.of(log.variants)
    return filter_relations(count_relations(sublog), 99.5), sublog.cases


def subsets(items):
    return [set(chosen) for size in range(1, len(items) + 1) for chosen in itertools.combinations(items, size)]


def score_by_definition(operator, left, relations, cases):
    scores, everything = pair_scores(relations), set(range(len(relations.starts)))
    right = everything - left
    repetition = min(1, cases * len(everything) / relations.frequencies.sum())
    if operator is not Operator.LOOP:
        values = [getattr(scores, operator)[a, b] for a in left for b in right]
        return np.mean(values) * repetition if operator is Operator.PARALLEL else np.mean(values) - np.std(values)

    def pair(a, b, entries, exits):
        direct = [scores.loop_direct[a, b]] if relations.ends[a] and b in entries else []
        direct += [scores.loop_direct[b, a]] if relations.starts[a] and b in exits else []
        return sum(direct) / len(direct) if direct else scores.loop_indirect[a, b]

    total = max(
        sum(pair(a, b, entries, exits) for a in left for b in right)
        for entries, exits in itertools.product(subsets(right), repeat=2)
    )
    shares = (counts[list(left)].sum() / counts.sum() for counts in (relations.starts, relations.ends))
    return total / (len(left) * len(right)) * (2 - repetition) * np.prod(list(shares))


def test_the_exhaustive_search_finds_the_best_score_by_the_definitions():
    for seed in range(25):
        relations, cases = relations_of(noisy_log(random.Random(seed), activities=5))
        for cut in find_cuts(relations, cases):
            lefts = subsets(range(len(cut.left)))[:-1]
            best = max(score_by_definition(cut.operator, left, relations, cases) for left in lefts)
            own = score_by_definition(cut.operator, set(np.flatnonzero(cut.left)), relations, cases)
            assert (cut.score, own) == pytest.approx((best, best), abs=1e-5)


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
