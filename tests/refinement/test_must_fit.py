import random

import pm4py
import pytest
from pm4py.objects.log.obj import EventLog, Trace

import pim
from pim.conformance.result import align
from pim.conformance.statements import false_statements
from pim.refinement import problem, search, search_family
from pim.refinement.inductive_miner import is_true_to
from pim.refinement.must_fit import most_frequent_traces
from tests.conformance.oracle import Language
from tests.examples import log_of, noisy_log


@pytest.fixture(autouse=True)
def small_budget(monkeypatch):
    monkeypatch.setattr(search, "STEPS", 500_000)


def unfit(traces, tree):
    language = Language(tree)
    return [trace for trace in traces if language.cost(trace)]


@pytest.mark.parametrize(
    ("percent", "expected"), [(0, []), (1, ["ab"]), (70, ["ab"]), (70.1, ["ab", "a"]), (100, ["ab", "a", "b"])]
)
def test_a_share_takes_the_fewest_variants_that_hold_it(percent, expected):
    traces = most_frequent_traces(log_of({"ab": 7, "a": 2, "b": 1}).variants, percent)
    assert ["".join(trace) for trace in traces] == expected


@pytest.mark.parametrize("seed", range(12))
def test_required_traces_fit_at_any_slider_position_and_the_model_stays_true(seed):
    rng = random.Random(seed)
    variants = noisy_log(rng, activities=8).variants
    required = [
        variants.trace(at) for at in rng.sample(range(len(variants)), min(len(variants), rng.choice([1, 4, 99])))
    ]
    percentile, top_k = rng.choice([100, 99.5, 50, 0]), rng.choice([None, 5, 1])
    tree = search_family(variants, required=required).at(percentile, top_k)
    assert unfit(required, tree) == []
    assert false_statements(variants, tree) == []


@pytest.mark.parametrize(("steps", "checked_events"), [(1, 12_000), (500_000, 1)])
def test_every_case_fits_even_with_no_time_or_few_checked_traces(monkeypatch, steps, checked_events):
    monkeypatch.setattr(search, "STEPS", steps)
    monkeypatch.setattr(search, "STAGE_EVENTS", 200)
    monkeypatch.setattr(problem, "CHECKED_EVENTS", checked_events)
    log = noisy_log(random.Random(5), activities=10)
    assert pim.align(log, pim.discover(log, refine=True)).cost > 0
    assert pim.align(log, pim.discover(log, top_k=3, must_fit=100)).cost == 0


def test_it_is_as_precise_as_the_inductive_miner_where_that_is_true():
    compared = 0
    for seed in range(8):
        log = noisy_log(random.Random(seed), activities=7)
        percent = (70, 90, 100)[seed % 3]
        traces = most_frequent_traces(log.variants, percent)
        theirs = EventLog([Trace([{"concept:name": name} for name in trace]) for trace in traces])
        inductive = pim.from_pm4py(pm4py.discover_process_tree_inductive(theirs))
        if is_true_to(log.variants, inductive):
            compared += 1
            assert pim.align(log, pim.discover(log, must_fit=percent)).precision >= pim.align(log, inductive).precision
    assert compared >= 4


def test_a_rare_trace_is_added_to_the_usual_model():
    variants = log_of({"abcd": 600, "acbd": 399, "axd": 1}).variants
    assert align(variants, search_family(variants).at()).fitting_cases == 999
    assert align(variants, search_family(variants, required=[tuple("axd")]).at()).fitting_cases == 1000


def test_empty_cases_can_be_required():
    log = log_of({"ab": 999, "": 1})
    assert pim.align(log, pim.discover(log, must_fit=100)).cost == 0


@pytest.mark.parametrize("percent", [-1, 101, "80", float("nan")])
def test_a_share_that_is_none_is_refused(percent):
    with pytest.raises(pim.InputError, match="must fit must be a number from 0 to 100"):
        pim.discover(log_of(["ab"]), must_fit=percent)


def test_an_activity_that_the_log_lacks_is_named():
    with pytest.raises(pim.InputError, match="'z', which the log lacks"):
        search_family(log_of(["ab"]).variants, required=[tuple("az")])


def test_required_cases_with_too_many_activities_are_refused_before_any_search(monkeypatch):
    monkeypatch.delattr(search.Search, "best")
    log = log_of([(f"a{number}", "end") for number in range(999)])
    with pytest.raises(pim.InputError, match="1,000 different activities, which is past the limit"):
        pim.discover(log, top_k=20, must_fit=100)
