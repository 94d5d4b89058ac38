import random

import numpy as np
import pytest

from pim.discovery.filtering import connected, filter_relations
from pim.discovery.relations import count_relations
from pim.discovery.scores import pair_scores
from pim.discovery.splitting import split_log
from pim.discovery.sublog import Sublog
from pim.model.tree import Operator
from tests.examples import L0, log_of, noisy_log

A, B, C, D, E, F, G = range(7)


def test_follows_relations_count_occurrences():
    relations = count_relations(log_of(["aabcbbab"]).variants)
    assert (relations.direct[A, B], relations.indirect[A, B]) == (2, 4)


def test_the_counts_are_those_of_the_definitions():
    for seed in range(20):
        variants = noisy_log(random.Random(seed), activities=6).variants
        direct, indirect = np.zeros((2, len(variants.activities), len(variants.activities)), int)
        for variant, cases in enumerate(variants.counts):
            trace = [variants.activities.index(name) for name in variants.trace(variant)]
            for at in range(1, len(trace)):
                direct[trace[at - 1], trace[at]] += cases
                indirect[sorted(set(trace[: at - 1])), trace[at]] += cases
        counts = count_relations(variants)
        assert (counts.direct.tolist(), counts.indirect.tolist()) == (direct.tolist(), indirect.tolist())
        assert counts.frequencies.tolist() == variants.frequencies.tolist()


def test_a_variant_with_no_cases_counts_for_nothing():
    variants = log_of({"ab": 2, "ba" * 50: 1}).variants
    counts = count_relations(variants.take(np.arange(2), np.array([2, 0])))
    assert (counts.direct.tolist(), counts.frequencies.tolist()) == ([[0, 2], [0, 0]], [2, 2])


def test_pair_scores_of_the_running_example():
    scores = pair_scores(filter_relations(count_relations(log_of(L0).variants), 100))
    found = scores.choice[B, G], scores.choice[A, G], scores.sequence[A, G], scores.parallel[B, C]
    assert found == pytest.approx((1, 0.16, 0.92, 0.71), abs=0.005)
    assert scores.sequence[G, A] == -scores.sequence[A, G]


@pytest.mark.parametrize(("percentile", "kept"), [(100, 100), (99, 100), (98, 96), (91, 96), (90, 90), (1, 90)])
def test_edges_of_one_frequency_stay_or_go_together(percentile, kept):
    relations = count_relations(log_of({"ab": 90, "ac": 6, "ad": 2, "ae": 2}).variants)
    filtered = filter_relations(relations, percentile)
    assert filtered.direct.sum() == filtered.ends.sum() == kept


def test_the_largest_start_and_end_survive_any_filter():
    filtered = filter_relations(count_relations(log_of({"a" + "bc" * 9 + "d": 2, "ebc": 1}).variants), 10)
    assert (filtered.starts.tolist(), filtered.ends.tolist()) == ([2, 0, 0, 0, 0], [0, 0, 0, 2, 0])


def test_an_activity_needs_a_way_in_and_a_way_out():
    traces = {"abc": 90, "axb": 1, "axc": 1, "ax": 1, "axxxx": 1}
    filtered = filter_relations(count_relations(log_of(traces).variants), 98)
    assert filtered.direct[A, 3] > 0
    assert connected(filtered).tolist() == [True, True, True, False]


@pytest.mark.parametrize(
    ("operator", "traces", "first", "second"),
    [
        ("choice", ["aab", "abb", "ab", "ba", ""], {"aa": 1, "a": 1}, {"bb": 1, "b": 1}),
        ("sequence", ["aabab", "ba", "b", ""], {"aa": 1, "a": 1, "": 2}, {"bb": 1, "b": 1, "": 2}),
        ("parallel", ["aba", "b", ""], {"aa": 1, "": 2}, {"b": 2, "": 1}),
        ("loop", ["aabba", "bab", ""], {"aa": 1, "a": 2, "": 3}, {"bb": 1, "b": 2}),
    ],
)
def test_splitting(operator, traces, first, second):
    parts = split_log(Sublog.of(log_of(traces).variants), Operator(operator), np.array([True, False]))
    found = [{"".join(trace): n for trace, n in [*part.traces(), ((), part.empty)] if n} for part in parts]
    assert found == [first, second]
