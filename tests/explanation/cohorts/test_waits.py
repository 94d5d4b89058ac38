"""Differences in waiting time, on simulated cases that do a and then b."""

import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

from pim.base.wording import DAY
from pim.conformance.result import align
from pim.explanation.cohorts.comparison import Comparison
from pim.explanation.cohorts.groups import FIRST, SECOND, of_cases
from pim.export.cohorts import GROUPS_FORMATS, GroupsSubject, as_dict
from tests.examples import tree_of
from tests.explanation.logs import NEW_YEAR, timed_log

CASES = 2000
LOG = timed_log(*["a@0 b@0"] * CASES)


@pytest.fixture(scope="module")
def compare():
    """`compare(first, second)` compares two groups that wait so many days."""
    result = align(LOG.variants, tree_of("→(a,b)"))

    def compare(first, second):
        completed = np.full(2 * CASES, NEW_YEAR)
        completed[1::2] += (np.concatenate([first, second]) * DAY).astype("timedelta64[s]")
        log = replace(LOG, cases=replace(LOG.cases, completed=completed))
        return Comparison(of_cases(log, ("one", "other"), np.arange(CASES) >= len(first)), result)

    return compare


def rendered(comparison, suffix):
    return GROUPS_FORMATS[suffix].render(GroupsSubject(comparison, comparison.waits)).decode("utf-8-sig")


def test_long_waits_behind_equal_medians_are_told_as_shares_in_every_output(compare):
    comparison = compare(np.repeat([30, 0], [450, 550]), np.zeros(1000))
    [entry] = as_dict(comparison)["waits"]
    assert entry["sentence"] == "The wait for b was 30 d or longer: 45.0% of these waits in group A, and 0% in group B."
    assert (entry["at_least_seconds"], entry["shares"], entry["median_seconds"]) == (30 * DAY, [0.45, 0], [0, 0])
    assert comparison.waits.differences[0].size == 0.45 * 30 * DAY
    [task] = ElementTree.fromstring(rendered(comparison, ".svg")).iterfind(".//{*}g[@data-label='b']")
    assert "more-in-a" in task.get("class") and "A +45 pts" in task.itertext()
    assert "Group A: 45.0% of 1,000 cases wait 30 d or longer" in "".join(task.itertext())
    report = rendered(comparison, ".html")
    assert "The wait for b was 30 d or longer" in report and "<td>45.0% of 1,000 cases</td>" in report
    [row] = pd.read_csv(io.StringIO(rendered(comparison, ".csv"))).itertuples()
    assert (row.measure, row.a, row.b, row.at_least_seconds) == ("share of waits", 0.45, 0, 30 * DAY)


@pytest.mark.parametrize(("tail", "size"), [(0.4, 1000), (0.05, 1000), (0.4, 40)])
@pytest.mark.parametrize("leader", [FIRST, SECOND])
def test_a_long_tail_is_found_with_its_true_shares(compare, tail, size, leader):
    rng = np.random.default_rng(0)
    slow, usual = rng.uniform(1, 2, size), rng.uniform(1, 2, CASES - size)
    slow[np.argsort(-slow)[: round(tail * size)]] += rng.uniform(20, 40, round(tail * size))  # the median stays
    groups = (slow, usual) if leader == FIRST else (usual, slow)
    [difference] = compare(*groups).waits.differences
    seconds, shares, _ = difference.contrast.long_waits
    assert difference.contrast.leader == leader and shares[leader] >= tail / 2
    assert shares == pytest.approx([np.mean(own * DAY >= seconds) for own in groups])


def test_cases_that_do_not_wait_at_all_are_found(compare):
    waits = compare(np.repeat([0, 5], [100, 900]), np.full(1000, 5)).waits
    sentence = "The wait for b was 5 d or longer: 90.0% of these waits in group A, and 100% in group B."
    assert [(waits.tell(each).sentence, each.contrast.leader) for each in waits.differences] == [(sentence, SECOND)]


def test_a_shift_is_told_by_its_medians_whatever_one_outlier_does(compare):
    usual = np.linspace(99, 101, 1000)
    waits = compare(usual + 1, [*usual[:-1], 9000]).waits
    sentence = "The wait for b: a median of 101 d in group A, and 100 d in group B."
    assert [waits.tell(each).sentence for each in waits.differences] == [sentence]


def test_where_nothing_is_found_the_report_says_just_that(compare):
    report = rendered(compare(np.ones(1000), np.ones(1000)), ".html")
    assert report.count("No difference was found") == 2 and "Chance explains" not in report


@pytest.mark.parametrize("size", [1000, 20])
@pytest.mark.parametrize(
    "draw",
    [lambda rng: rng.lognormal(0, 2, CASES), lambda rng: rng.poisson(0.3, CASES) * 30],
    ids=["heavy tail", "mostly equal"],
)
def test_groups_that_wait_alike_seldom_show_a_difference(compare, draw, size):
    rng = np.random.default_rng(0)
    alarms = sum(bool(compare(*np.split(draw(rng), [size])).waits.differences) for _ in range(200))
    assert alarms <= 200 * 0.025
