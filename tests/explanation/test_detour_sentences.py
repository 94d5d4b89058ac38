import pytest

from pim.explanation.detour_sentences import Narrator
from pim.explanation.kinds import Kind
from tests.explanation.logs import random_replay, replay_of


def descriptions(result):
    return list(map(Narrator(result).describe, result.detours))


@pytest.mark.parametrize(
    ("model", "trace", "kind", "sentence"),
    [
        ("→(a,b,c,d)", "ad", Kind.SKIPPED, "b and c were skipped between a and d"),
        ("→(a,∧(b,c),d)", "abd", Kind.SKIPPED, "c was skipped"),
        ("→(a,∧(b,c),d,e)", "abce", Kind.SKIPPED, "d was skipped before e"),
        ("↺(∧(a,b),c)", "abab", Kind.SKIPPED, "c was skipped between two rounds of (a + b)"),
        ("→(a,b,c)", "bc", Kind.WRONG_START, "a was missing at the start"),
        ("→(a,b,c)", "a", Kind.EARLY_END, "b and c were missing at the end"),
        ("→(a,b,c)", "abbc", Kind.REPEATED, "b was repeated"),
        ("→(a,b,c,d)", "abcbcd", Kind.REPEATED, "b was done again after c"),
        ("→(a,b,c,d)", "acbd", Kind.OUT_OF_ORDER, "c came before b"),
        ("→(a,b,c,d,e)", "adbce", Kind.OUT_OF_ORDER, "d came before b"),
        ("→(a,∧(b,c),d,e)", "abdec", Kind.OUT_OF_ORDER, "e came before c"),
        ("→(a,×(b,c),d,e,f)", "adecf", Kind.OUT_OF_ORDER, "e came before c"),
        ("→(a,×(b,c),d)", "abcd", Kind.OUT_OF_ORDER, "c followed b, though the model has only one of them"),
        ("→(a,b,c,×(d,τ))", "adbc", Kind.OUT_OF_ORDER, "d came out of turn, between a and b"),
        ("→(a,b)", "axyb", Kind.OUTSIDE, "x and y came between a and b"),
        ("→(a,b)", "xab", Kind.OUTSIDE, "x came first, before a"),
        ("→(a,b)", "abxyz", Kind.OUTSIDE, "3 or more outside activities came last, after b"),
        ("→(a,b,c)", "axc", Kind.OUTSIDE, "x came between a and c; b was skipped between a and c"),
    ],
)
def test_a_detour_is_told_in_one_sentence(model, trace, kind, sentence):
    assert [each[:2] for each in descriptions(replay_of(model, [trace]).conformance)] == [(kind, sentence)]


@pytest.mark.parametrize("seed", range(40))
def test_what_a_sentence_rests_on_holds_in_each_of_its_cases(seed):
    result = random_replay(seed).conformance
    labels = dict(zip(result.overlay.node_ids, result.overlay.node_labels, strict=True))
    for detour, description in zip(result.detours, descriptions(result), strict=True):
        assert description.sentence and description.skipped <= result.tree.activities
        for trace in map(result.variants.trace, detour.variants):
            assert all(trace.count(labels[step.target_id]) > 1 for step in detour.steps if step.again)
            for activity, after, before, shift in detour.displaced:
                first, second = (activity, labels[before]) if shift < 0 else (labels[after], activity)
                if shift and first and second:
                    assert second in trace[trace.index(first) + 1 :]
