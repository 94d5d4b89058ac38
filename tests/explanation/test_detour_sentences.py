import random
import re

import pytest

from pim.conformance.result import align
from pim.explanation.detour_sentences import Narrator
from pim.explanation.kinds import DeviationKind
from pim.export.ptml import to_ptml
from pim.model.files import open_model
from tests.examples import log_of, noisy, random_run, random_tree, tree_of
from tests.explanation.logs import random_replay, replay_of


def descriptions(result):
    return list(map(Narrator(result).describe, result.detours))


@pytest.mark.parametrize(
    ("model", "trace", "kind", "sentence"),
    [
        ("→(a,b,c,d)", "ad", DeviationKind.SKIPPED, "b and c were skipped between a and d"),
        ("→(a,∧(b,c),d)", "abd", DeviationKind.SKIPPED, "c was skipped"),
        ("→(a,∧(b,c),d,e)", "abce", DeviationKind.SKIPPED, "d was skipped before e"),
        ("↺(∧(a,b),c)", "abab", DeviationKind.SKIPPED, "c was skipped between two rounds of (a + b)"),
        ("→(a,b,c)", "bc", DeviationKind.WRONG_START, "a was missing at the start"),
        ("→(a,b,c)", "a", DeviationKind.EARLY_END, "Stopped after a"),
        ("→(a,b,c)", "abbc", DeviationKind.REPEATED, "b was repeated"),
        ("→(a,b,c,d)", "abcbcd", DeviationKind.REPEATED, "b was done again after c"),
        ("→(a,b,c,d)", "acbd", DeviationKind.OUT_OF_ORDER, "c came before b"),
        ("→(a,b,c,d,e)", "adbce", DeviationKind.OUT_OF_ORDER, "d came before b"),
        ("→(a,∧(b,c),d,e)", "abdec", DeviationKind.OUT_OF_ORDER, "e came before c"),
        ("→(a,×(b,c),d,e,f)", "adecf", DeviationKind.OUT_OF_ORDER, "e came before c"),
        ("→(a,×(b,c),d)", "abcd", DeviationKind.OUT_OF_ORDER, "c followed b, though the model has only one of them"),
        ("→(a,b,c,×(d,τ))", "adbc", DeviationKind.OUT_OF_ORDER, "d came out of turn, between a and b"),
        ("→(a,b)", "axyb", DeviationKind.OUTSIDE, "x and y came between a and b"),
        ("→(a,b)", "xab", DeviationKind.OUTSIDE, "x came first, before a"),
        ("→(a,b)", "abxyz", DeviationKind.OUTSIDE, "3 or more outside activities came last, after b"),
        ("→(a,b,c)", "axc", DeviationKind.OUTSIDE, "x came between a and c; b was skipped between a and c"),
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


def on_own_model(tree, traces):
    """Align as with a model from a file, which may have an activity twice."""
    variants = log_of(traces).variants
    return align(variants, open_model(to_ptml(tree), "own.ptml").for_log(variants.activities).model)


@pytest.mark.parametrize(
    ("model", "trace", "sentence", "skipped"),
    [
        ("→(a,b,b)", "ab", "b was needed once more at the end", ""),
        ("→(a,b,b,b)", "ab", "b was needed more often at the end", ""),
        ("→(a,b,c,b)", "ab", "c was missing at the end; b was needed once more at the end", "c"),
        ("→(a,b,b,c)", "abc", "b was needed once more between b and c", ""),
        ("→(a,∧(b,c),b)", "acb", "b was needed once more at the end", ""),
        ("→(a,b,c,a)", "abc", "a was missing at the end", "a"),
        ("→(a,b,c,b,d)", "acbd", "b was skipped between a and c", "b"),
    ],
)
def test_a_task_that_the_model_wants_twice_is_missing_only_where_the_case_lacks_it(model, trace, sentence, skipped):
    [description] = descriptions(on_own_model(tree_of(model), [trace]))
    assert (description.sentence, description.skipped) == (sentence, set(skipped))


@pytest.mark.parametrize("activities", ["abcdef", "abcabd"])
def test_no_sentence_calls_missing_what_a_case_has_at_that_place(activities):
    checked = 0
    for seed in range(60):
        rng = random.Random(seed)
        tree = random_tree(rng, rng.sample(activities, 6))
        result = on_own_model(tree, [noisy(rng, random_run(rng, tree), list("abcx"), 3) for _ in range(15)])
        for detour, description in zip(result.detours, descriptions(result), strict=True):
            for subject, place in re.findall(
                r"(\w[\w, ]*) (?:was|were) (?:missing|skipped) ?([^;]*)", description.sentence
            ):
                for trace in map(result.variants.trace, detour.variants):
                    known = [name for name in trace if name in tree.activities]
                    there = {"at the end": known[-1:], "at the start": known[:1]}.get(
                        place, re.findall(r"\b\w\b", place)
                    )
                    assert "(" in place or set(re.findall(r"\b[a-f]\b", subject)).isdisjoint(there), (
                        tree,
                        trace,
                        description,
                    )
                    checked += 1
    assert checked > 100
