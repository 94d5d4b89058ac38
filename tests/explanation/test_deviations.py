import random
import re

import numpy as np
import pandas as pd
import pytest

from pim.explanation.attributes import AttributeIndex, varied
from pim.explanation.kinds import DeviationKind
from pim.explanation.naming import NodeNames
from pim.explanation.ranking import Ranking, cases_by_kind
from pim.explanation.trend import trend
from pim.export.tables import deviation_table
from pim.log.elapsed import case_seconds
from tests.explanation.logs import HOUR, random_replay, replay_of, timed_log


def told_paths(replay):
    names = NodeNames(replay.conformance.graph, replay.conformance.outside)
    rows = deviation_table(replay.conformance).itertuples()
    return [(names.line(row.source_id, row.target_id), row.kind, row.meaning) for row in rows]


@pytest.mark.parametrize(
    ("model", "trace", "expected"),
    [
        ("→(a,b,c)", "ac", {"a → c": DeviationKind.SKIPPED}),
        ("→(a,b,c)", "bc", {"Start → b": DeviationKind.WRONG_START}),
        ("→(a,b,c)", "ab", {"b → End": DeviationKind.EARLY_END}),
        ("→(a,b,c)", "abbc", {"b → b": DeviationKind.REPEATED}),
        ("→(a,b,c)", "abcbc", {"c → b": DeviationKind.REPEATED}),
        ("→(a,b,c)", "axbc", {"a → x": DeviationKind.OUTSIDE, "x → b": DeviationKind.OUTSIDE}),
        ("→(a,b,c,d)", "acbd", dict.fromkeys(["a → c", "c → b", "b → d"], DeviationKind.OUT_OF_ORDER)),
        ("→(a,×(b,c),d)", "abcd", {"b → c": DeviationKind.OUT_OF_ORDER}),
        ("→(a,∧(→(b,c),d),e)", "adce", {"Start of (b… + d) → c": DeviationKind.SKIPPED}),
        ("→(a,∧(→(b,c),d),e)", "abdce", {}),
        ("↺(a,b)", "ab", {"b → End": DeviationKind.EARLY_END}),
    ],
)
def test_kinds(model, trace, expected):
    assert {line: kind for line, kind, _ in told_paths(replay_of(model, [trace]))} == expected


@pytest.mark.parametrize(
    ("model", "traces", "title", "meaning"),
    [
        ("→(a,b,c,d)", ["acbd"], "c → b", "c came before b"),
        ("→(a,b,c,d)", ["acdb"], "a → c", "d came before b"),
        ("→(a,b,c,d)", ["adbc"], "a → d", "d came before b"),
        ("→(a,b)", ["", "ab"], "Start → End", "a and b were missing at the end"),
        ("→(a,b,c)", ["acb"], "b → End", "c came before b"),
        ("→(a,×(b,c),d)", ["abcd"], "b → c", "c followed b, though the model has only one of them"),
        ("→(a,b,c,d)", ["abcbcd"], "c → b", "b was done again after c"),
        ("→(a,b,c,d)", ["abcad"], "a → d", "a was done again after c"),
        ("→(a,∧(b,c),d)", {"abd": 2, "acd": 1}, "Past a branch of (b + c)", "c was skipped"),
        ("→(a,∧(b,c),d,e)", ["abdec"], "Past a branch of (b + c)", "e came before c"),
        ("→(a,∧(b,c),d,e)", ["abce"], "(b + c) → e", "d was skipped before e"),
        ("→(a,d,∧(b,c))", ["abc"], "a → (b + c)", "d was skipped after a"),
        ("→(a,∧(b,c),d)", ["abxcd"], "x → end of (b + c)", "x came after b"),
    ],
)
def test_a_path_is_told_in_the_words_of_its_tasks(model, traces, title, meaning):
    assert {line: text for line, _, text in told_paths(replay_of(model, traces))}[title] == meaning


def test_a_finding_names_what_is_missing_and_kinds_count_each_case_once():
    replay = replay_of("→(a,b,c,d,e)", {"ade": 5, "cde": 4, "abc": 3, "axbxcde": 2, "abcde": 9})
    findings = Ranking(replay).findings()
    assert [(finding.sentence, finding.route) for finding in findings[:4]] == [
        ("b and c were skipped between a and d", "a → d"),
        ("a and b were missing at the start", "Start → c"),
        ("d and e were missing at the end", "c → End"),
        ("x came between a and b", "a → x → b"),
    ]
    counts = {kind: cases for kind, cases in cases_by_kind(replay, findings).items() if cases}
    assert counts == {
        DeviationKind.SKIPPED: 5,
        DeviationKind.WRONG_START: 4,
        DeviationKind.EARLY_END: 3,
        DeviationKind.OUTSIDE: 2,
    }
    assert {finding.extra_duration for finding in findings} == {None}


@pytest.mark.parametrize("seed", range(40))
def test_findings_agree_with_their_cases(seed):
    replay = random_replay(seed)
    durations = case_seconds(replay.log)
    for detour, _, _, _, extra, _ in Ranking(replay).findings():
        own = np.isin(replay.log.cases.variant, detour.variants)
        assert extra == (None if own.all() else np.median(durations[own]) - np.median(durations[~own]))


@pytest.mark.parametrize("seed", range(40))
def test_no_row_of_the_table_of_deviations_contradicts_its_detour(seed):
    replay = random_replay(seed)
    findings = {(each.sentence, each.detour.cases, each.kind) for each in Ranking(replay).findings()}
    for row in deviation_table(replay.conformance).itertuples():
        assert row.meaning == row.detour == row.detour.strip()
        assert (row.meaning, row.detour_cases, row.kind) in findings
        assert row.kind != DeviationKind.OUTSIDE or "x" in re.findall(r"\w+", row.meaning)


def test_the_difference_in_duration_is_between_medians():
    replay = replay_of("→(a,b,c)", timed_log("a@0 c@10", "a@0 c@14", "a@0 b@1 c@2", "a@0 b@1 c@3", "a@0 b@1 c@90"))
    assert Ranking(replay).findings()[0].extra_duration == (12 - 3) * HOUR


def associations(chosen, **attributes):
    size = len(next(iter(attributes.values())))
    return AttributeIndex(timed_log(*["a@0"] * size, **attributes)).over_represented(np.array(chosen))


def test_an_association_has_its_counts_and_lift():
    sites = ["north"] * 30 + ["south"] * 10 + ["north"] * 10 + ["south"] * 150
    assert associations(range(40), site=sites, same=["x"] * 200) == [("site", "north", 30, 40, 3.75, ())]


def test_small_groups_are_left_out():
    assert associations(range(9), site=["north"] * 9 + ["south"] * 191) == []
    assert associations(range(40), owner=[f"person {number // 5}" for number in range(200)]) == []


def test_amounts_fall_into_quarters_but_numbered_people_do_not():
    found = associations(range(150, 200), amount=[str(n) for n in range(1, 201)], user=[n // 10 for n in range(200)])
    assert found[0] == ("amount", "151 to 200", 50, 50, 4, ())
    assert [each.value for each in found[1:]] == ["15", "16", "17", "18", "19"]


@pytest.mark.parametrize(
    ("first", "step", "name"),
    [(0.0123456, 4.1234567, "0.0123 to 202"), (1e6, 1234.5, "1,000,000 to 1,060,490"), (7, 1e-4, "7 to 7.005")],
)
def test_the_bounds_of_a_quarter_are_rounded(first, step, name):
    assert associations(range(50), amount=[first + step * n for n in range(200)])[0].value == name


def test_attributes_that_pick_the_same_cases_are_one_finding():
    site, other = ["north"] * 30 + ["south"] * 170, ["a"] * 10 + ["b"] * 30 + ["a"] * 160
    found = associations(range(40), site=site, region=[name[0] for name in site], other=other)
    assert [(each.attribute, each.aliases) for each in found] == [("other", ()), ("site", (("region", "n"),))]


def test_a_case_counts_once_for_a_value_of_its_events():
    log = timed_log(*["a@0 b@1"] * 100)
    log.cases.event_attributes["team"] = pd.Categorical(["red", "red"] * 20 + [None, "blue"] * 80)
    assert AttributeIndex(log).over_represented(np.arange(20)) == [("team", "red", 20, 20, 5, ())]


def test_an_attribute_that_only_restates_the_activity_is_left_out():
    log = timed_log(*["a@0 b@1"] * 20, *["a@0"] * 80)
    log.cases.event_attributes["code"] = ["A1", "B1"] * 20 + ["A1"] * 80
    log.cases.event_attributes["urgent"] = ["yes", None] * 20 + [None] * 80
    assert AttributeIndex(log).over_represented(np.arange(20)) == [("urgent", "yes", 20, 20, 5, ())]


def test_one_attribute_does_not_crowd_out_the_others():
    found = associations(range(80), user=[n // 20 for n in range(400)], site=["north"] * 15 + ["south"] * 385)
    assert [each.attribute for each in found] == ["user"] * 4 + ["site"]
    assert varied(found) == [*found[:2], found[4]]


def test_attributes_that_do_not_matter_are_seldom_reported():
    rng = random.Random(0)
    columns = {f"attribute {number}": rng.choices("abcdef", k=1000) for number in range(10)}
    index = AttributeIndex(timed_log(*["a@0"] * 1000, **columns))
    assert sum(bool(index.over_represented(np.array(rng.sample(range(1000), 150)))) for _ in range(100)) <= 5


def test_conformance_over_time_goes_by_the_start_of_each_case():
    replay = replay_of("→(a,b)", timed_log("a@0 b@1", "a@20", "a@23 b@200", "a@50 b@51", "a@100", "a@101"))
    period, table = trend(replay, replay.conformance.deviations[0].variants)
    assert period == "day" and table.index.day.tolist() == [1, 3, 5]
    assert table["cases"].tolist() == [3, 1, 2]
    assert table["fitting"].tolist() == pytest.approx([2 / 3, 1, 0])
    assert table["chosen"].tolist() == pytest.approx([1 / 3, 0, 1])
    assert table["fitness"].tolist() == pytest.approx([8 / 9, 1, 2 / 3])
