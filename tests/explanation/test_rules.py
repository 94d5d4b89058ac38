"""Rules, against pandas on simulated logs and against the published questions on a real one."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from pim.base.errors import InputError
from pim.cli import main
from pim.explanation.rules import Rule, check_activities, check_rule, limit_text, log_for_rules, parse_limit
from pim.explanation.trend import rule_histogram, rule_trend
from pim.log import filters
from pim.log.reading.reader import read
from pim.session.settings import Settings, write_settings
from tests.examples import data_file, log_of
from tests.explanation.logs import HOUR, timed_log
from tests.explanation.planted import log_of_frame


def random_frame(seed):
    """Cases of random activities and resources, with tied times and some events that nobody is named for."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame({"case": np.sort(rng.integers(80, size=400)).astype(str)})
    frame["activity"] = rng.choice(list("abcd"), 400)
    frame["timestamp"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(3, size=400).cumsum(), "h")
    frame["resource"] = rng.choice(["Ann", "Bob", None], 400, p=[0.5, 0.4, 0.1])
    return frame


def outcomes_by_pandas(frame, rule):
    first, then = (
        frame[frame["activity"] == name]
        .reset_index()
        .drop_duplicates("case", keep="last" if name in rule.last else "first")
        .set_index("case")
        for name in (rule.first, rule.then)
    )
    both = first.join(then.add_suffix("_then"))
    outcome = pd.Series("met", both.index)
    if rule.resource != "any":
        outcome[(both["resource"] == both["resource_then"]) != (rule.resource == "same")] = "broken"
        outcome[both["resource"].isna() | both["resource_then"].isna()] = "unknown"
    if rule.within is not None:
        outcome[(both["timestamp_then"] - both["timestamp"]).dt.total_seconds() > rule.within] = "broken"
    outcome[both["index_then"] < both["index"]] = "before"
    outcome[both["index_then"].isna()] = "never"
    return outcome


@pytest.mark.parametrize("seed", range(3))
def test_each_case_has_the_outcome_that_pandas_gives(seed):
    log = log_of_frame(frame := random_frame(seed))
    for within in (None, 0, 2 * HOUR):
        for resource, last in (("any", ()), ("same", ("a",)), ("other", ("b",)), ("other", ("a", "b"))):
            check = check_rule(log, rule := Rule("a", "b", within, resource, last))
            expected = outcomes_by_pandas(frame, rule)
            assert check.table().set_index("case_id")["outcome"].to_dict() == expected.to_dict()
            for outcome, count in check.counts.items():
                assert count == check.cases(outcome).size == (expected == outcome).sum()


def test_the_published_questions_on_sepsis():
    log = read(data_file("logs/sepsis.xes.gz"))
    antibiotics, lactic_acid = (
        Rule("ER Sepsis Triage", "IV Antibiotics", HOUR),
        Rule("ER Sepsis Triage", "LacticAcid", 3 * HOUR),
    )
    assert check_rule(log, antibiotics).counts == {"met": 342, "broken": 481, "before": 0, "never": 226}
    assert check_rule(log, lactic_acid).counts == {"met": 709, "broken": 11, "before": 139, "never": 190}


def test_a_log_of_variants_alone_has_the_order_but_no_limit():
    log = replace(log_of({"ab": 5, "ba": 3, "a": 2, "b": 9}), cases=None)
    assert check_rule(log, Rule("a", "b")).counts == {"met": 5, "broken": 0, "before": 3, "never": 2}
    for rule, reason in ((Rule("a", "b", 60), "Only the variants"), (Rule("a", "b", resource="same"), "no resources")):
        with pytest.raises(InputError, match=reason):
            check_rule(log, rule)


def test_working_hours_count_for_the_limit():
    log, rule = timed_log("a@16 b@34", "a@9 b@12"), Rule("a", "b", 2 * HOUR)  # The first waits over a night.
    check = check_rule(filters.WorkingHours().apply(log), rule)
    assert check.table()[["outcome", "seconds"]].values.tolist() == [["met", 2 * HOUR], ["broken", 3 * HOUR]]


@pytest.mark.parametrize("reshaping", [filters.HiddenActivities(("a", "b")), filters.SplitActivities(("b",))])
def test_hiding_and_splitting_change_nothing_but_a_filter_on_cases_does(reshaping):
    frame, rule, has_c = random_frame(0), Rule("a", "b", HOUR), filters.HasActivity(("c",))
    log, with_c = log_of_frame(frame), frame.groupby("case").filter(lambda case: "c" in set(case["activity"]))
    for steps, rows in (([reshaping], frame), ([reshaping, has_c], with_c), ([has_c, reshaping], with_c)):
        check = check_rule(log_for_rules(log, steps, filters.apply_filters(log, steps)), rule)
        assert check.table().set_index("case_id")["outcome"].to_dict() == outcomes_by_pandas(rows, rule).to_dict()


def test_a_rule_knows_a_group_of_activities_and_no_longer_its_members():
    log, steps = log_of(["abc"]), [filters.GroupedActivities("G", ("b", "c"))]
    check_activities(Rule("a", "G"), log, steps)
    with pytest.raises(InputError, match=r"no activity “b”\. It has “a” and “G”"):
        check_activities(Rule("a", "b"), log, steps)


def test_the_spread_has_the_limit_at_the_end_of_a_bin_and_the_trend_has_shares():
    check = check_rule(
        timed_log("a@0 b@0", "a@1 b@7", "a@24 b@31", "a@25 b@900", "a@26", "b@99"), Rule("a", "b", 6 * HOUR)
    )
    step, cases = rule_histogram(check)
    assert step == HOUR and np.repeat(np.arange(len(cases)), cases).tolist() == [0, 5, 6, len(cases) - 1]
    table = rule_trend(check).table
    assert table["cases"].tolist() == [2, 3] and table["broken"].tolist() == pytest.approx([0, 2 / 3])


def test_limits_are_read_and_written():
    assert [parse_limit(text) for text in ("90m", "1.5 H", "45s", "2d", "5 min", "0s")] == [
        5400,
        5400,
        45,
        172800,
        300,
        0,
    ]
    assert [limit_text(seconds) for seconds in (5400, 7200, 0.5, 0)] == ["90m", "2h", "0.5s", "0s"]
    for text in ("90", "-1h", "1w", "h", "1e400s", "", "2hin"):
        with pytest.raises(InputError, match="no time limit"):
            parse_limit(text)


def test_the_command_counts_writes_and_refuses(tmp_path):
    (frame := random_frame(1).dropna()).to_csv(path := tmp_path / "log.csv", index=False)

    def run(*arguments):
        return CliRunner().invoke(main, ["rule", str(path), "--first", "a", *map(str, arguments)])

    expected = outcomes_by_pandas(frame, Rule("a", "b", 5400, "other", ("b",)))
    flags = "--then", "b", "--within", "90m", "--other-resource", "--last", "b"
    found = json.loads(run(*flags, "--json", "-o", tmp_path / "cases.csv").stdout)
    assert found == {"cases": len(expected), **expected.value_counts().to_dict()}
    assert (
        pd.read_csv(tmp_path / "cases.csv", dtype=str).set_index("case_id")["outcome"].to_dict() == expected.to_dict()
    )
    assert run(*flags).stdout.startswith("b (last) within 90 min of a, by another resource\n")
    for arguments, message in (
        (["--then", "x"], "no activity “x”"),
        (["--then", "a"], "two different activities"),
        (["--then", "b", "--last", "c"], "not one of the two"),
        (["--then", "b", "--same-resource", "--other-resource"], "only one of"),
    ):
        assert (result := run(*arguments)).exit_code == 2 and message in result.stderr


def test_a_commands_report_has_the_rules_of_the_settings(tmp_path):
    (frame := random_frame(1)).to_csv(tmp_path / "log.csv", index=False)
    saved = Settings(filters=(filters.HiddenActivities(("b",)),), rules=(Rule("a", "b", HOUR), Rule("a", "x")))
    (tmp_path / "saved.json").write_text(write_settings(saved))
    arguments = "discover", tmp_path / "log.csv", "--settings", tmp_path / "saved.json", "-o", tmp_path / "report.html"
    result = CliRunner().invoke(main, [*map(str, arguments), "--no-refine"])
    outcomes = outcomes_by_pandas(frame, saved.rules[0])
    assert f"Of {len(outcomes)} cases with a: met in {(outcomes == 'met').sum()} " in arguments[-1].read_text("utf-8")
    assert "The rule [x after a] is left out" in result.stderr
