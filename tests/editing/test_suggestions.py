import random

import pytest

from pim.conformance.result import align
from pim.discovery.miner import discover
from pim.editing.acceptance import fitting_or_accepted
from pim.editing.steering import UNSTEERED, Acceptance
from pim.editing.suggestions import MOST_NODES, for_detour, for_statement
from pim.log.reading.reader import read
from tests.examples import data_file, log_of, noisy_log, random_tree, tree_of


@pytest.mark.parametrize(
    "trace, expected",
    [
        ("ade", "→(a,×(→(b,c),τ),d,e)"),
        ("abbcde", "→(a,↺(b,τ),c,d,e)"),
        ("abcbcde", "→(a,↺(→(b,c),τ),d,e)"),
        ("acbde", "→(a,∧(b,c),d,e)"),
        ("abxcde", "→(a,b,×(x,τ),c,d,e)"),
        ("abxycde", "→(a,b,×(→(x,y),τ),c,d,e)"),
        ("axcde", "→(a,×(b,x),c,d,e)"),
        ("abcxbcde", "→(a,↺(→(b,c),x),d,e)"),
    ],
)
def test_the_first_suggestion_is_the_natural_edit(trace, expected):
    result = align(log_of({"abcde": 6, trace: 4}).variants, tree_of("→(a,b,c,d,e)"))
    assert for_detour(result, result.detours[0])[0].tree == tree_of(expected)


def test_other_deviations_of_the_same_cases_are_left_alone():
    result = align(log_of({"abcde": 6, "acdxe": 4, "acdye": 3}).variants, tree_of("→(a,b,c,d,e)"))
    assert [edit.tree for edit in for_detour(result, result.detours[0])] == [tree_of("→(a,×(b,τ),c,d,e)")]


def test_an_edit_that_loosens_much_for_a_few_more_cases_is_not_offered():
    result = align(log_of({"abcdef": 60, "abccdef": 30, "cabdef": 1}).variants, tree_of("→(a,b,c,d,e,f)"))
    assert [edit.tree for edit in for_detour(result, result.detours[0])] == [tree_of("→(a,b,↺(c,τ),d,e,f)")]


def test_a_long_run_of_outside_activities_has_no_small_edit():
    result = align(log_of({"ab": 6, "astuvwxyzb": 4}).variants, tree_of("→(a,b)"))
    assert for_detour(result, result.detours[0]) == []


def assert_small_and_safe(result, offered):
    assert len(offered) <= 3
    afters = [align(result.variants, edit.tree) for edit in offered]
    for after in afters:
        assert not after.variant_costs[result.variant_costs == 0].any()
        assert after.tree.size <= result.tree.size + MOST_NODES
    return afters


@pytest.mark.parametrize("seed", range(15))
def test_a_suggestion_turns_its_detour_blue_and_cases_that_fitted_still_fit(seed):
    variants = noisy_log(random.Random(seed), 8).variants
    result = align(variants, discover(variants, 90, 7).tree)
    offers = {detour: for_detour(result, detour) for detour in list(result.detours)[:4]}
    assert any(offers.values())
    for detour, offered in offers.items():
        for after in assert_small_and_safe(result, offered):
            left = after.detours.get(detour.id)
            assert left is None or left.cases < detour.cases / 2


@pytest.mark.parametrize("seed", range(15))
def test_a_suggestion_ends_its_false_statement_and_cases_that_fitted_still_fit(seed):
    rng = random.Random(seed)
    variants = noisy_log(rng, 6).variants
    result = align(variants, random_tree(rng, list(variants.activities), silent=0))
    offers = {statement: for_statement(result, statement) for statement in result.false_statements[:3]}
    assert any(offers.values())
    for statement, offered in offers.items():
        for after in assert_small_and_safe(result, offered):
            assert statement not in after.false_statements


def test_a_case_counts_as_accepted_only_if_all_its_deviations_are():
    result = align(log_of({"abc": 8, "ac": 4, "acx": 2, "abcx": 1}).variants, tree_of("→(a,b,c)"))
    steering, counts = UNSTEERED, []
    for detour in result.detours:
        steering = steering.accept(Acceptance(detour.id, "Something"))
        counts.append(fitting_or_accepted(result, steering))
    assert counts == [12, 15]


@pytest.mark.slow
def test_three_suggestions_lift_the_road_traffic_fines_from_under_half_to_over_85_percent():
    variants = read(data_file("logs/rtfmp.xes.gz")).variants
    result = align(variants, discover(variants).tree)
    assert result.fitting_cases < 0.5 * variants.case_count
    for _ in range(3):
        result = align(variants, for_detour(result, result.detours[0])[0].tree)
    assert result.fitting_cases > 0.85 * variants.case_count
