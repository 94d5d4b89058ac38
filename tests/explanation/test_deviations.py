import re

import numpy as np
import pytest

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
        ("Stopped after c", "c → End"),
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


def test_conformance_over_time_goes_by_the_start_of_each_case():
    replay = replay_of("→(a,b)", timed_log("a@0 b@1", "a@20", "a@23 b@200", "a@50 b@51", "a@100", "a@101"))
    period, table = trend(replay, replay.conformance.deviations[0].variants)
    assert period == "day" and table.index.day.tolist() == [1, 3, 5]
    assert table["cases"].tolist() == [3, 1, 2]
    assert table["fitting"].tolist() == pytest.approx([2 / 3, 1, 0])
    assert table["chosen"].tolist() == pytest.approx([1 / 3, 0, 1])
    assert table["fitness"].tolist() == pytest.approx([8 / 9, 1, 2 / 3])
