from collections import Counter
from dataclasses import replace
from datetime import date

import pytest

from pim.base.errors import InputError
from pim.conformance.result import align
from pim.explanation.cohorts.groups import FIRST, NEITHER, SECOND, of_logs
from pim.explanation.cohorts.splits import ByActivity, ByAmount, ByDate, ByDeviation, ByDuration, ByValue
from pim.log.listings import case_events
from tests.examples import log_of, tree_of
from tests.explanation.logs import timed_log
from tests.log.logs import cases_of, log_from, random_cases


def clerks(case):
    return {step.clerk for step in case.steps}


def ana_or_bo(case):
    return {(True, False): True, (False, True): False}.get(("Ana" in clerks(case), "Bo" in clerks(case)))


def traces(groups, group):
    counts = enumerate(groups.counts[group].tolist())
    return Counter({groups.log.variants.trace(variant): count for variant, count in counts if count})


@pytest.mark.parametrize(
    ("split", "is_first"),
    [
        (ByValue("org:resource", ("Ana", "007")), lambda case: bool(clerks(case) & {"Ana", "007"})),
        (ByValue("org:resource", ("Ana",), ("Bo",)), ana_or_bo),
        (ByAmount("amount", 40), lambda case: int(case.amount) > 40),
        (ByDate(date(2024, 1, 20)), lambda case: case.steps[0].time.date() < date(2024, 1, 20)),
        (ByDuration(1), lambda case: case.days > 1),
        (ByActivity("b"), lambda case: "b" in case.trace),
    ],
)
def test_a_split_agrees_with_plain_python(split, is_first):
    log = log_from(random_cases(1, 200))
    cases, groups = cases_of(log), split.groups(log, None)
    assert groups.of_case.tolist() == [{True: FIRST, False: SECOND, None: NEITHER}[is_first(case)] for case in cases]
    alone = groups.without_others()
    assert cases_of(alone.log) == [case for case in cases if is_first(case) is not None]
    for group, wanted in ((FIRST, True), (SECOND, False)):
        assert traces(alone, group) == Counter(case.trace for case in cases if is_first(case) is wanted)


def test_variants_alone_can_be_split_by_deviation():
    log = log_of({"abc": 5, "ac": 3, "abxc": 2})
    result = align(log.variants, tree_of("→(a,b,c)"))
    assert ByDeviation().groups(log, lambda: result).sizes.tolist() == [5, 5]
    groups = ByDeviation(result.detours[0].id).groups(log, lambda: result)
    assert traces(groups, FIRST) == {("a", "c"): 3}
    assert groups.names[FIRST] == "b was skipped between a and c"


@pytest.mark.parametrize(
    ("split", "cause"),
    [
        (ByValue("colour", ("red",)), "no attribute “colour”. It has “site”"),
        (ByValue("site", ("Oslo",)), r"Group A \[site is Oslo\] has no cases"),
        (ByValue("site", ("Lyon",), ("Lyon",)), "cannot be in both"),
        (ByActivity("a"), r"Group B \[Has no a\] has no cases"),
        (ByDate(date(9999, 1, 1)), "Group B"),
    ],
)
def test_a_split_that_cannot_apply_names_the_cause(split, cause):
    with pytest.raises(InputError, match=cause):
        split.groups(timed_log("a@0 b@1", "a@0", site=["Lyon", "Gent"]), None)


def test_two_logs_keep_their_cases_and_times():
    first, second = timed_log("b@0 c@1", "b@2 z@3", "b@4 c@9"), timed_log("a@0 b@5-6", "b@7 c@8")
    groups = of_logs(first, second)

    def events(log):
        return [[(e.activity, e.completed) for e in case_events(log, case)] for case in range(len(log.cases.ids))]

    assert events(groups.log) == events(first) + events(second)
    assert groups.of_case.tolist() == [FIRST] * 3 + [SECOND] * 2
    assert traces(groups, SECOND) == {("a", "b"): 1, ("b", "c"): 1}
    assert groups.log.cases.started is None and "start times" in groups.notes[0]
    assert of_logs(first, replace(second, cases=None)).counts.tolist() == groups.counts.tolist()
