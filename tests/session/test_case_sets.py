"""Any set of cases can be kept, removed and compared, and a link brings the same cases back."""

from dataclasses import replace

import numpy as np
import pytest

from pim.explanation.rules import Rule
from pim.log.case_set import CaseSet
from pim.log.filters import HasActivity, HiddenActivities
from pim.session import cohorts, rules
from pim.session.inspection import inspect
from pim.session.narrowing import RuleOutcome
from pim.session.settings import read_settings, write_settings
from tests.session.visitors import change, finished_scene, opened, reload, with_log


def ids(log, marked=slice(None)):
    return set(log.cases.ids[marked])


@pytest.fixture
def workspace():
    workspace = opened({"log": "purchase-to-pay", "refine": "0"})
    first = workspace.log.variants.trace(0)
    rule = Rule(first[0], first[-1])
    return change(workspace, rules=(replace(rule, within=np.nanmedian(rules.check(workspace, rule).seconds).item()),))


@pytest.mark.parametrize("seed", range(4))
def test_keeping_and_removing_in_turn_survives_a_link(workspace, seed):
    rng, [rule] = np.random.default_rng(seed), workspace.view.rules
    workspace.set_filters((HiddenActivities((rule.then,)),) if seed % 2 else ())
    for kind in rng.permutation(["cases", "variants", "rule"]):
        log, keep, outcome = workspace.log, bool(rng.integers(2)), None
        if kind == "rule":
            cases, outcome = rules.check(workspace, rule).cases("broken"), RuleOutcome(rule, "broken")
        elif kind == "cases":
            cases = CaseSet.of_cases(log, rng.random(log.variants.case_count) < 0.5, "were drawn")
        else:
            cases = CaseSet.of_variants(log, np.arange(1, len(log.variants), 2), "were drawn")
        workspace.narrow(cases, keep, outcome)
        own = ids(cases.log, cases.marked)
        assert ids(opened(workspace.link).log) == ids(workspace.log) == (own if keep else ids(log) - own)


def test_a_rules_outcome_needs_no_bits_and_is_compared_with_its_opposite(workspace):
    [check] = rules.checks(workspace)
    workspace.compare(check.cases("broken"), RuleOutcome(check.rule, "broken"))
    assert workspace.view.split.bits == ""
    assert cohorts.current_groups(opened(workspace.link)).sizes.tolist() == [
        check.counts["broken"],
        check.counts["met"],
    ]


def test_the_cases_of_a_filter_are_compared_with_those_that_it_removed():
    workspace = with_log({"abc": 3, "ac": 2, "ad": 4}, filters=(HasActivity(("c",)), HiddenActivities(("b",))))
    cases = workspace.kept_cases
    workspace.show_all_cases()
    workspace.compare(cases)
    assert cohorts.current_groups(reload(workspace)[0]).sizes.tolist() == [5, 4]


def test_settings_and_links_hold_rules_and_milestones(workspace):
    view = change(workspace, milestones=("a", "b"), title="<Q1> & Q2", shares=True).view
    assert opened(workspace.link).view == view
    saved = read_settings(write_settings(view.settings))
    assert (saved.rules, saved.milestones) == (view.rules, ("a", "b"))


def test_a_click_on_a_yellow_path_selects_exactly_the_cases_on_it():
    workspace = with_log({"abcde": 900, "acbde": 3, "acde": 2})
    workspace.set_refine(False)
    workspace.set_sliders(90, None)
    aligned, selected = finished_scene(workspace).aligned, set()
    for path in aligned.shown.deviations:
        workspace.choices.selected = path.id
        replay = inspect(workspace, aligned).analysis.replay
        selected.add(workspace.choices.selected.split("_")[0])
        assert replay.case_count(replay.variants_at(workspace.choices.selected)) == path.cases
    assert selected == {"deviation", "detour"}
