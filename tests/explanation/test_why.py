"""Why these cases? The planted causes are found, with the rates that pandas gives, and nothing else is."""

import random

import numpy as np
import pandas as pd
import pytest

from pim.conformance.result import align
from pim.explanation.attributes import AttributeIndex, why_table
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.splits import ByActivity, ByAmount
from pim.explanation.rules import Rule, check_rule
from pim.explanation.usage import first_choices
from pim.export.report import to_html
from pim.export.subject import Subject
from pim.log.case_set import CaseSet
from pim.log.filters import HiddenActivities
from tests.examples import tree_of
from tests.explanation.logs import block_of, replay_of, timed_log
from tests.explanation.planted import loans, log_of_frame

MODEL = "→(Request,↺(Check,τ),×(Approve,Reject),Close)"


@pytest.fixture(scope="module")
def frame():
    return loans()


@pytest.fixture(scope="module")
def log(frame):
    return log_of_frame(frame)


def explained(cases):
    return {each.attribute: each.rates for each in AttributeIndex(cases.log).explain(cases)}


def rates_by_pandas(is_in_set, values):
    return {(value, own.sum(), len(own)) for value, own in is_in_set.groupby(values)}


def step(frame, activity, keep="first"):
    return frame[frame["activity"] == activity].drop_duplicates("case", keep=keep).set_index("case")


def test_a_slow_resource_and_a_slow_weekday_are_found(frame, log):
    approval = step(frame, "Approve")
    is_late = (approval["timestamp"] - step(frame, "Check", "last")["timestamp"]).dropna() > pd.Timedelta(hours=1)
    found = explained(check_rule(log, Rule("Check", "Approve", 3600, last=("Check",))).cases("broken"))
    assert list(found) == ["Resource of Approve"]
    assert set(found["Resource of Approve"]) == rates_by_pandas(is_late, approval["resource"])

    request = step(frame, "Request")["timestamp"]
    is_late = step(frame, "Check")["timestamp"] - request > pd.Timedelta(hours=1)
    found = explained(check_rule(log, Rule("Request", "Check", 3600)).cases("broken"))
    assert list(found) == ["Weekday of Request"]
    assert found["Weekday of Request"][0] == ("Sunday", *[is_late[request.dt.day_of_week == 6].sum()] * 2)


def test_a_choice_is_explained_only_by_what_was_known_before_it(frame, log):
    replay = replay_of(MODEL, log)
    approving, rejecting = first_choices(replay, block_of(replay, "×(Approve,Reject)"), log).values()
    amounts = step(frame, "Request")["case:amount"]
    is_approved = pd.Series(amounts.index.isin(step(frame, "Approve").index), amounts.index)
    quarters = np.searchsorted(amounts.quantile([0.25, 0.5, 0.75], interpolation="lower"), amounts)
    assert list(found := explained(approving)) == list(explained(rejecting)) == ["amount"]
    assert [rate[1:] for rate in found["amount"]] == [
        rate[1:] for rate in sorted(rates_by_pandas(is_approved, quarters))
    ]
    assert why_table(CaseSet(log, approving.marked, ""))["attribute"].unique().tolist() == ["mood", "amount"]


def test_the_value_of_a_later_event_does_not_explain_a_choice_once_that_event_is_hidden(log):
    replay = replay_of("→(Request,↺(Check,τ),×(Approve,Reject))", HiddenActivities(("Close",)).apply(log))
    approving, _ = first_choices(replay, block_of(replay, "×(Approve,Reject)"), log).values()
    assert "mood" in replay.log.cases.case_attributes and list(explained(approving)) == ["amount"]


def test_groups_compare_attributes_but_do_not_lead_with_their_split(log):
    result = align(log.variants, tree_of(MODEL))
    by_amount = Comparison(ByAmount("amount", 15_000).groups(log, None), result)
    assert [each.attribute for each in by_amount.attributes] == ["mood"]
    assert not any(each.restates_split for each in by_amount.shares.differences)

    replay = replay_of("→(a,×(b,τ),×(c,τ))", {"abc": 80, "ab": 20, "ac": 30, "a": 70})
    shares = Comparison(ByActivity("b").groups(replay.log, None), replay.conformance).shares
    told = [(shares.tell(each).subject, each.restates_split) for each in shares.differences]
    assert told == [("c was done", False), ("b was done", True)]


def test_the_report_has_bottlenecks_rework_and_rules():
    replay = replay_of("→(a,↺(b,τ),c)", timed_log("a@0 b@1 b@2 b@3 c@13", "a@0 b@3 c@7"))
    checks = [check_rule(replay.log, Rule("a", "c", 8 * 3600))]
    report = to_html(Subject(replay.conformance.model, replay.conformance, replay.log, rules=checks)).decode()
    assert "c within 8 h of a. Of 2 cases with a: met in 1 (50.0%) and broken in 1 (50.0%)." in report
    assert "The wait for c is 70.0% of all waiting: a median of 7 h and a mean of 7 h, over 2 waits." in report
    assert "b is done more than once in 1 case (50.0%), with 2 repeats in all." in report


def of_first(chosen, **attributes):
    size = len(next(iter(attributes.values())))
    return CaseSet.of_cases(timed_log(*["a@0"] * size, **attributes), np.arange(chosen), "")


def test_each_value_has_its_rate():
    sites = ["north"] * 30 + ["south"] * 10 + ["north"] * 10 + ["south"] * 150
    assert explained(of_first(40, site=sites, same=["x"] * 200)) == {"site": [("north", 30, 40), ("south", 10, 160)]}


def test_small_groups_are_left_out():
    assert explained(of_first(9, site=["north"] * 9 + ["south"] * 191)) == {}
    assert explained(of_first(40, owner=[f"person {number // 5}" for number in range(200)])) == {}


def test_amounts_fall_into_quarters_and_of_many_people_the_strongest_are_named():
    found = explained(of_first(50, amount=[str(n) for n in range(1, 201)], user=[n // 10 for n in range(200)]))
    assert found["amount"] == [("1 to 50", 50, 50), ("51 to 100", 0, 50), ("101 to 150", 0, 50), ("151 to 200", 0, 50)]
    assert found["user"] == [("0", 10, 10), ("1", 10, 10), ("2", 10, 10), ("Other cases", 20, 170)]


@pytest.mark.parametrize(
    ("first", "gap", "name"),
    [(0.0123456, 4.1234567, "0.0123 to 202"), (1e6, 1234.5, "1,000,000 to 1,060,490"), (7, 1e-4, "7 to 7.005")],
)
def test_the_bounds_of_a_quarter_are_rounded(first, gap, name):
    assert explained(of_first(50, amount=[first + gap * n for n in range(200)]))["amount"][0].value == name


def test_attributes_that_pick_the_same_cases_are_one_finding():
    site, other = ["north"] * 30 + ["south"] * 170, ["a"] * 10 + ["b"] * 30 + ["a"] * 160
    cases = of_first(40, site=site, region=[name[0] for name in site], other=other)
    found = AttributeIndex(cases.log).explain(cases)
    assert [(each.attribute, each.aliases) for each in found] == [("other", ()), ("site", ("region",))]


def test_a_case_counts_once_for_a_value_of_its_events():
    log = timed_log(*["a@0 b@1"] * 100)
    log.cases.event_attributes["team"] = pd.Categorical(["red", "red"] * 20 + [None, "blue"] * 80)
    assert explained(CaseSet.of_cases(log, np.arange(20), "")) == {"team": [("red", 20, 20), ("blue", 0, 80)]}


def test_a_value_that_only_restates_the_activity_is_left_out():
    log = timed_log(*["a@0 b@1"] * 20, *["a@0"] * 80)
    log.cases.event_attributes["code"] = ["A1", "B1"] * 20 + ["A1"] * 80
    log.cases.event_attributes["desk"] = ["left", "back", "right", "back"] * 10 + ["left", "right"] * 40
    log.cases.event_attributes["urgent"] = ["yes", None] * 20 + [None] * 80
    assert explained(CaseSet.of_cases(log, np.arange(20), "")) == {"urgent": [("yes", 20, 20), ("Other cases", 0, 80)]}


def test_attributes_that_do_not_matter_are_seldom_reported():
    rng = random.Random(0)
    columns = {f"attribute {number}": rng.choices("abcdef", k=1000) for number in range(10)}
    index = AttributeIndex(log := timed_log(*["a@0"] * 1000, **columns))
    assert sum(bool(index.explain(CaseSet.of_cases(log, rng.sample(range(1000), 150), ""))) for _ in range(100)) <= 5
