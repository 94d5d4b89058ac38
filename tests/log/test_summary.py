from collections import Counter
from datetime import datetime, timedelta
from statistics import median

import pytest

from pim.log.attributes import cases_per_value
from pim.log.listings import find_cases, find_variants, variant_table
from pim.log.summary import UNITS, Summary, why_no_times
from tests.examples import L0, log_of
from tests.log.logs import Case, Step, log_from, random_cases

CASES = random_cases(5, 120)


@pytest.fixture(scope="module")
def summary():
    return Summary(log_from(CASES))


def lasting(*spans):
    start = datetime(2024, 1, 1)
    steps = [(Step("a", start, None), Step("b", start + span, None)) for span in spans]
    return Summary(log_from([Case(str(number), "0", pair) for number, pair in enumerate(steps)]))


def test_activities_are_counted_by_events_cases_starts_and_ends(summary):
    traces = [case.trace for case in CASES]
    assert summary.activities.to_dict() == {
        "events": Counter(name for trace in traces for name in trace),
        "cases": Counter(name for trace in traces for name in set(trace)),
        "starts": Counter(trace[0] for trace in traces),
        "ends": Counter(trace[-1] for trace in traces),
    }
    assert summary.activities["events"].is_monotonic_decreasing


def test_the_timeline_counts_the_cases_started_and_active_on_each_day(summary):
    period, table = summary.timeline
    spans = [(case.steps[0].time.date(), case.steps[-1].time.date()) for case in CASES]
    assert period == "day" and table["started"].sum() == len(CASES)
    for day, started, active in table.itertuples():
        assert started == sum(first == day.date() for first, _ in spans)
        assert active == sum(first <= day.date() <= last for first, last in spans)


@pytest.mark.parametrize("days, period", [(0, "minute"), (3, "hour"), (700, "week"), (80_000, "year")])
def test_the_period_suits_the_length_of_the_log(days, period):
    assert lasting(timedelta(days=days)).timeline.period == period


def test_each_case_falls_in_the_bin_of_its_duration(summary):
    unit, step, cases, longer = summary.durations
    bins = Counter(int(round(case.days * UNITS[unit] / step, 9)) for case in CASES)
    assert cases.tolist() == [bins[number] for number in range(len(cases))] and cases.sum() + longer == len(CASES)


def test_one_very_long_case_does_not_squeeze_the_others_into_one_bin():
    histogram = lasting(*(timedelta(minutes=n) for n in range(200)), timedelta(days=900)).durations
    assert histogram.unit == "minutes" and histogram.longer == 1 and histogram.cases.max() <= 5


def test_variants_are_found_by_activity_and_ranked_by_median_duration(summary):
    traces = [summary.log.variants.trace(variant) for variant in find_variants(summary, ["a", "b"], "Slowest")]
    assert set(traces) == {case.trace for case in CASES if {"a", "b"} <= set(case.trace)}
    medians = [round(median(case.days for case in CASES if case.trace == trace), 9) for trace in traces]
    assert medians == sorted(medians, reverse=True)


def test_cases_are_found_by_part_of_their_id_and_the_exact_one_comes_first():
    ids = ["x(1", "A(10", "(1", "b"]
    summary = Summary(log_from([CASES[0]._replace(id=id) for id in ids]))
    assert [ids[case] for case in find_cases(summary, " (1 ", "Order in the log")] == ["(1", "x(1", "A(10"]
    assert find_cases(summary, "a(", "Slowest").tolist() == [1]


def test_a_value_counts_once_for_each_case(summary):
    expected = Counter(clerk for case in CASES for clerk in {step.clerk for step in case.steps} - {None})
    assert cases_per_value(summary.log, "org:resource").to_dict() == expected


def test_variants_alone_have_a_table_with_shares_and_no_times():
    table = variant_table(Summary(log_of(L0)))
    assert why_no_times(log_of(L0)) and "median_days" not in table
    assert table[["activities", "cases", "cumulative_share"]].values[:2].tolist() == [
        ["a → g", 9, 0.5625],
        ["a → b → c → d → c → b → e", 2, 0.6875],
    ]
