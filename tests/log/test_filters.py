import random
import re
from collections import Counter
from datetime import date
from itertools import combinations, groupby, pairwise

import pandas as pd
import pytest

from pim.base.errors import InputError
from pim.log import filters
from pim.log.filters import FILTERS, apply_filters
from pim.log.reading.reader import read
from pim.log.summary import case_days
from pim.log.writing import log_csv
from tests.examples import log_of
from tests.explanation.logs import timed_log
from tests.log.logs import Step, cases_of, log_from, random_cases

FIRST, LAST = date(2024, 1, 8), date(2024, 1, 30)


def where(holds):
    return lambda cases: [case for case in cases if holds(case)]


def within(time):
    return FIRST <= time.date() <= LAST


def top_five(cases):
    counts = Counter(case.trace for case in cases)
    top = sorted(counts, key=lambda trace: (-counts[trace], trace))[:5]
    return [case for case in cases if case.trace in top]


def top_share(cases, percent):
    counts, top = Counter(case.trace for case in cases), set()
    for trace in sorted(counts, key=lambda trace: (-counts[trace], trace)):
        if 100 * sum(counts[each] for each in top) < percent * len(cases):
            top.add(trace)
    return [case for case in cases if case.trace in top]


def with_variant_of(holds):
    return lambda cases: [case for case in cases if holds(sum(other.trace == case.trace for other in cases))]


def only(activities):
    def keep(cases):
        shortened = (case._replace(steps=tuple(s for s in case.steps if s.activity in activities)) for case in cases)
        return [case for case in shortened if case.steps]

    return keep


def cut_to(pattern):
    def cut(cases):
        found = ((case, re.search(pattern, "".join(case.trace))) for case in cases)
        return [case._replace(steps=case.steps[slice(*match.span())]) for case, match in found if match]

    return cut


def without_ana(cases):
    shortened = (case._replace(steps=tuple(s for s in case.steps if s.clerk != "Ana")) for case in cases)
    return [case for case in shortened if case.steps]


def a_and_b_as_c(cases):
    def renamed(step):
        return step._replace(activity="c") if step.activity in "ab" else step

    return [case._replace(steps=tuple(map(renamed, case.steps))) for case in cases]


def runs_of_a_and_d_as_x(cases):
    def merged(steps):
        for is_member, members in groupby(steps, lambda step: step.activity in "adx"):
            run = list(members)
            clerk = next((step.clerk for step in reversed(run) if step.clerk), None)
            yield from [Step("x", run[-1].time, clerk)] if is_member else run

    return [case._replace(steps=tuple(merged(case.steps))) for case in cases]


ORACLES = {
    filters.TimeRange(FIRST, LAST): where(lambda case: all(within(step.time) for step in case.steps)),
    filters.TimeRange(FIRST, LAST, "started"): where(lambda case: within(case.steps[0].time)),
    filters.TimeRange(FIRST, LAST, "active"): where(
        lambda case: case.steps[0].time.date() <= LAST and case.steps[-1].time.date() >= FIRST
    ),
    filters.CaseDuration(1, 5): where(lambda case: 1 <= case.days <= 5),
    filters.TimeRange(FIRST): where(lambda case: case.steps[0].time.date() >= FIRST),
    filters.TimeRange(None, LAST, "started"): where(lambda case: case.steps[0].time.date() <= LAST),
    filters.CaseDuration(1): where(lambda case: case.days >= 1),
    filters.CaseDuration(None, 5): where(lambda case: case.days <= 5),
    filters.AttributeRange("amount", None, 70): where(lambda case: int(case.amount) <= 70),
    filters.AttributeValues("org:resource", ("007", "Bo")): where(
        lambda case: {"007", "Bo"} & {step.clerk for step in case.steps}
    ),
    filters.AttributeValues("org:resource", ("Ana",), keep=False): where(
        lambda case: "Ana" not in {step.clerk for step in case.steps}
    ),
    filters.AttributeRange("amount", 9, 80): where(lambda case: 9 <= int(case.amount) <= 80),
    filters.StartsWith(("a", "b")): where(lambda case: case.trace[0] in "ab"),
    filters.StartsWith(("c",), keep=False): where(lambda case: case.trace[0] != "c"),
    filters.EndsWith(("a", "d", "unknown")): where(lambda case: case.trace[-1] in "ad"),
    filters.HasActivity(("c",)): where(lambda case: "c" in case.trace),
    filters.HasActivity(("d",), keep=False): where(lambda case: "d" not in case.trace),
    filters.Follows("a", "c"): where(lambda case: ("a", "c") in combinations(case.trace, 2)),
    filters.Follows("b", "b", keep=False): where(lambda case: case.trace.count("b") < 2),
    filters.Follows("c", "d", directly=True): where(lambda case: ("c", "d") in pairwise(case.trace)),
    filters.ChosenVariants((("a",), ("c",), ("c", "d")), keep=False): where(
        lambda case: "".join(case.trace) not in ("a", "c", "cd")
    ),
    filters.TopVariants(5): top_five,
    filters.VariantShare(50): lambda cases: top_share(cases, 50),
    filters.VariantShare(20, keep=False): lambda cases: [case for case in cases if case not in top_share(cases, 20)],
    filters.VariantCases(2): with_variant_of(lambda cases: cases >= 2),
    filters.VariantCases(None, 1): with_variant_of(lambda cases: cases == 1),
    filters.CutCases("b"): cut_to("b.*"),
    filters.CutCases(None, "c"): cut_to(".*?c"),
    filters.CutCases("a", "d"): cut_to("a.*?d"),
    filters.CutCases("a", "a"): cut_to("a.*?a"),
    filters.CutCases("b", "c", longest=True): cut_to("b.*c"),
    filters.CutCases("a", "b", keep_others=True): cut_to("a[^b]*b?|^(?!.*a)[^b]*b?"),
    filters.KeptActivities(("a", "d")): only("ad"),
    filters.HiddenActivities(("a", "b")): only("cd"),
    filters.HiddenEvents("org:resource", ("Ana",)): without_ana,
    filters.GroupedActivities("c", ("a",), ("b",)): a_and_b_as_c,
}
# A merged run starts before its time, which the oracles of the filters on time do not know.
MERGING = {filters.GroupedActivities("x", ("a", "d"), merge_runs=True): runs_of_a_and_d_as_x}


def test_every_kind_of_filter_has_an_oracle_and_a_description_of_its_own():
    tested_elsewhere = {filters.SplitActivities, filters.WorkingHours, filters.WorkingDuration}
    assert {type(step) for step in ORACLES} == set(FILTERS) - tested_elsewhere
    assert len({step.describe() for step in ORACLES}) == len(ORACLES)


@pytest.mark.parametrize("step", ORACLES | MERGING, ids=lambda step: step.kind)
def test_a_filter_keeps_what_plain_python_keeps(step):
    cases = random_cases(1)
    expected = (ORACLES | MERGING)[step](cases)
    assert expected and expected != cases
    assert cases_of(step.apply(log_from(cases))) == expected


@pytest.mark.parametrize("seed", range(25))
def test_each_filter_works_on_what_the_ones_before_it_left(seed):
    cases = expected = random_cases(seed, 100)
    chain = random.Random(seed).sample(list(ORACLES), 3)
    for step in chain:
        expected = ORACLES[step](expected)
    if expected:
        assert cases_of(apply_filters(log_from(cases), chain)) == expected
    else:
        with pytest.raises(InputError, match="leaves no events"):
            apply_filters(log_from(cases), chain)


@pytest.mark.parametrize("step", ORACLES | MERGING, ids=lambda step: step.kind)
def test_a_log_of_variants_alone_is_filtered_alike_or_says_what_it_lacks(step):
    cases = random_cases(2)
    bare = log_of([case.trace for case in cases])
    if step.kind.startswith(("time", "case", "attribute", "hidden_events")):
        with pytest.raises(InputError, match=r"(has|have) no (times|attribute)"):
            step.apply(bare)
    else:
        assert step.apply(bare).variants.fingerprint == step.apply(log_from(cases)).variants.fingerprint


def test_a_case_without_events_neither_starts_nor_ends_with_its_neighbours_activity():
    log = log_of({"a": 3, "": 2, "b": 1})
    kept = [step(("a", "b")).apply(log).variants.case_count for step in (filters.StartsWith, filters.EndsWith)]
    assert kept == [4, 4]


def test_a_filter_that_leaves_nothing_is_named():
    with pytest.raises(InputError, match="Has “z”"):
        apply_filters(log_of(["ab"]), [filters.HasActivity(("a",)), filters.HasActivity(("z",))])


@pytest.mark.parametrize(
    "step",
    [
        filters.HiddenActivities(("Trige",)),
        filters.HasActivity(("Trige",), keep=False),
        filters.Follows("Triage", "Trige", keep=False),
        filters.ChosenVariants((("Trige",),), keep=False),
        filters.CutCases("Trige", keep_others=True),
        filters.KeptActivities(("Triage", "Trige")),
        filters.SplitActivities(("Trige",)),
        filters.GroupedActivities("x", ("Trige",)),
    ],
    ids=lambda step: step.kind,
)
def test_a_filter_that_names_an_unknown_activity_says_so(step):
    notes = apply_filters(log_of([("Triage", "Leave")]), [step]).notes
    assert notes == ("A filter names “Trige”, but the log has no such activity. Did you mean “Triage”?",)


def test_a_refusal_names_an_unknown_activity_and_a_note_one_that_an_earlier_filter_took():
    with pytest.raises(InputError, match="“z”, but the log has no such activity"):
        apply_filters(log_of(["ab"]), [filters.StartsWith(("z",))])
    [note] = apply_filters(log_of(["ab"]), [filters.HiddenActivities(("a",)), filters.HasActivity(("a",), False)]).notes
    assert "“a”, which the filters before it have removed" in note


def test_the_name_of_a_split_activity_stands_for_all_its_parts():
    steps = [filters.SplitActivities(("p",)), filters.HiddenActivities(("p",))]
    log = apply_filters(log_of(["ap", "abp"]), steps)
    assert (log.variants.activities, log.notes) == (("a", "b"), ())


@pytest.mark.parametrize(
    "step",
    [
        filters.HiddenActivities(("register",)),
        filters.KeptActivities(("treat",)),
        filters.CutCases("treat"),
        filters.HiddenEvents("ward", ("desk",)),
    ],
    ids=lambda step: step.kind,
)
def test_an_attribute_that_would_go_with_its_events_stays_with_the_case(step):
    rows = [
        ("1", "register", "desk", "70", "10", None),
        ("1", "treat", "A", None, "25", "yes"),
        ("2", "register", "desk", "35", "12", "no"),
        ("2", "treat", "B", None, None, None),
        ("3", "register", "desk", None, None, None),
        ("3", "treat", "B", None, None, None),
    ]
    log = step.apply(read(pd.DataFrame(rows, columns=["case_id", "activity", "ward", "age", "fee", "insured"])))
    assert log.cases.case_attributes.astype(object).fillna("").to_dict("list") == {
        "age": ["70", "35", ""],
        "fee (hidden)": ["10", "12", ""],
        "insured": ["yes", "no", ""],
    }
    assert list(log.cases.event_attributes) == ["ward", "fee", "insured"]
    assert filters.AttributeRange("age", 65).apply(log).cases.ids.tolist() == ["1"]
    assert list(read(log_csv(log)).cases.case_attributes) == list(log.cases.case_attributes)


def test_a_case_no_longer_begins_with_a_merged_run_that_was_hidden():
    steps = [filters.GroupedActivities("x", ("a", "b"), merge_runs=True), filters.HiddenActivities(("x",))]
    log = apply_filters(timed_log("a@0 b@5 c@24 d@48", "c@0 a@1 d@72"), steps)
    assert case_days(log).tolist() == case_days(read(log_csv(log))).tolist() == [1, 3]
