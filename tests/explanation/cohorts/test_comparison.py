from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import hypergeom

import pim
from pim.conformance.result import align
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.groups import FIRST, NEITHER, SECOND, of_cases, of_logs
from pim.explanation.cohorts.parts import PartKind
from pim.explanation.cohorts.significance import beyond_chance, p_value
from pim.explanation.cohorts.splits import ByAmount, ByValue
from pim.export.cohorts import case_list
from pim.log.samples import SAMPLES
from pim.log.selection import keep_cases
from pim.model.graph import activity_id
from tests.examples import log_of, tree_of
from tests.explanation.cohorts.simulated import compared, simulated_groups
from tests.explanation.logs import HOUR, NEW_YEAR, random_replay, timed_log


def test_p_values_are_twice_the_smaller_hypergeometric_tail():
    rng = np.random.default_rng(0)
    for _ in range(200):
        sizes = rng.integers(1, rng.choice([10, 300, 20_000]), 2)
        hits = rng.binomial(sizes, np.clip(rng.random() + rng.normal(0, 0.02, 2), 0, 1))
        law = hypergeom(sizes.sum(), hits.sum(), sizes[0])
        expected = min(1, 2 * law.cdf(hits[0]), 2 * law.sf(hits[0] - 1))
        assert p_value(hits.tolist(), sizes.tolist()) == pytest.approx(expected, rel=1e-6)


def test_other_tests_cost_power_only_if_they_could_reject():
    def finds(others):
        hits = np.array([(30, 12), *others])
        return list(beyond_chance(hits, np.full(hits.shape, 200), 0.025))

    assert finds([]) == finds([(1, 0)] * 5000) == [0]
    assert finds([(50, 50)] * 20) == []


@pytest.mark.parametrize("percentile", [90, 99.5, 100])
@pytest.mark.parametrize(
    ("planted", "subjects"),
    [
        ("skip", ["b was "]),
        ("choice", ["c was done", "d was done"]),
        ("order", ["e came before f"]),
        ("rework", ["h was done", "h came", "g was repeated", "The loop over g"]),
        ("extra", ["x was done", "x came"]),
    ],
)
def test_a_planted_difference_comes_first(planted, subjects, percentile):
    for seed in range(3):
        shares = compared(simulated_groups(seed, planted), percentile).shares
        assert shares.tell(shares.differences[0]).subject.startswith(tuple(subjects))


def test_a_planted_wait_comes_first():
    for seed in range(3):
        waits = compared(simulated_groups(seed, "wait")).waits
        first = waits.differences[0]
        assert (waits.tell(first).subject, first.contrast.leader) == ("The wait for i", FIRST)


def test_more_rework_is_not_taken_for_a_longer_wait():
    assert compared(simulated_groups(0, "rework", (1500, 1500))).waits.differences == []


@pytest.mark.parametrize("share_of_first", [0.5, 0.05])
def test_at_most_one_in_twenty_random_splits_shows_anything(share_of_first):
    whole, rng, alarms = compared(simulated_groups(0)), np.random.default_rng(1), 0
    for _ in range(200):
        groups = of_cases(whole.groups.log, ("heads", "tails"), rng.random(800) > share_of_first)
        comparison = Comparison(groups, whole.result)
        contrasts = [*comparison.shares.contrasts.values(), *comparison.waits.contrasts.values()]
        alarms += any(contrast.leader is not None for contrast in contrasts)
    assert alarms <= 10


@pytest.fixture(scope="module")
def orders():
    return pim.read_log(SAMPLES["purchase-to-pay"].frame())


@pytest.mark.parametrize(
    ("split", "subject", "leader"),
    [
        (ByValue("Site", ("Lyon",)), "Approve requisition was done", SECOND),
        (ByValue("Site", ("Gdansk",)), "Receive reminder came between Match to order and Pay invoice", FIRST),
        (ByValue("Vendor", ("Vendor C",)), "Resolve mismatch was done", FIRST),
        (ByValue("Vendor", ("Vendor E",)), "Pay invoice came before Receive goods", FIRST),
        (ByValue("Category", ("Raw materials",)), "Approve requisition and Send purchase order were done again", FIRST),
        (ByAmount("Amount", 5000), "Call off contract was done", SECOND),
    ],
)
def test_it_finds_what_the_purchase_to_pay_generator_planted(orders, split, subject, leader):
    shares = compared(split.groups(orders, None)).shares
    assert (shares.tell(shares.differences[0]).subject, shares.differences[0].contrast.leader) == (subject, leader)


def test_two_sites_that_the_generator_treats_alike_do_not_differ(orders):
    comparison = compared(ByValue("Site", ("Hamburg",), ("Rotterdam",)).groups(orders, None).without_others())
    assert comparison.shares.differences == comparison.waits.differences == []


@pytest.mark.parametrize("seed", range(15))
def test_figures_are_those_of_each_group_aligned_alone(seed):
    replay = random_replay(seed)
    of_case = np.arange(60) % 3 == 0
    comparison = Comparison(of_cases(replay.log, ("one", "other"), of_case), replay.conformance)
    for group, profile in enumerate(comparison.profiles):
        own = align(keep_cases(replay.log, of_case == group).variants, replay.conformance.tree)
        assert profile[:3] == pytest.approx((own.variants.case_count, own.fitness, own.fitting_cases))
        expected = {each.id: each.cases for each in (*own.deviations, *own.detours)}
        expected |= dict(zip(map(activity_id, own.variants.activities), own.variants.case_frequencies, strict=True))
        for part, contrast in comparison.shares.contrasts.items():
            if contrast.part.kind is PartKind.FLOW:
                assert min(own.flow_counts[part], 1) <= contrast.cases[group] <= own.flow_counts[part]
            elif contrast.part.kind in (PartKind.DETOUR, PartKind.TASK, PartKind.PATH):
                assert contrast.cases[group] == expected.get(part, 0)


def test_a_difference_is_told_once_with_its_figures_and_cases():
    first = timed_log(*["a@0 c@9"] * 20, *["a@0 b@1 c@9"] * 20)
    groups = of_logs(first, timed_log("a@0 c@2", *["a@0 b@1 c@2"] * 49))
    comparison = Comparison(groups, align(groups.log.variants, tree_of("→(a,b,c)")))
    (skip,), (wait,) = comparison.shares.differences, comparison.waits.differences
    sentence = "b was skipped between a and c: 50.0% of group A, and 2.0% of group B."
    assert comparison.shares.tell(skip)[1:] == (sentence, "a", "c")
    assert [cases.tolist() for cases in comparison.cases_of(comparison.shares, skip)] == [list(range(20)), [40]]
    assert comparison.shares.about(activity_id("b")) is skip
    assert (wait.id, wait.contrast.values) == (activity_id("c"), (8.5 * HOUR, HOUR))


def test_a_case_list_numbers_variants_as_the_log_that_a_case_came_from_does():
    whole = timed_log(*["a@0 x@1"] * 50, *["a@0 b@1 c@2"] * 30, *["a@0 c@1"] * 20)
    of_case = np.repeat([NEITHER, FIRST, SECOND], [50, 30, 20])
    other = timed_log(*["a@0 c@1"] * 90, "a@0 b@1 c@2")
    for groups, numbers in (
        (of_cases(whole, ("one", "other"), of_case).without_others(), [3] * 20),
        (of_logs(whole, other), [3] * 20 + [1] * 90),
    ):
        comparison = Comparison(groups, align(groups.log.variants, tree_of("→(a,×(→(b,c),x))")))
        skip = comparison.shares.about(comparison.result.detours[0].id)
        assert case_list(comparison, comparison.shares, skip)["variant"].tolist() == numbers


def test_a_case_keeps_its_duration_beside_another_log_when_its_first_events_were_merged():
    merged, plain = timed_log("a@5 b@9"), timed_log("a@5 b@9")
    merged = replace(merged, cases=replace(merged.cases, began=np.array([NEW_YEAR])))
    assert [own.median_duration for own in compared(of_logs(merged, plain)).profiles] == [9 * HOUR, 4 * HOUR]


def test_logs_of_variants_alone_are_compared_by_shares():
    comparison = compared(of_logs(log_of({"abc": 40}), log_of({"acb": 40})))
    assert [comparison.shares.tell(each).subject for each in comparison.shares.differences] == ["b came before c"]
    assert comparison.waits.contrasts == {} and comparison.profiles[0].median_duration is None
