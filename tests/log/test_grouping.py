import json

import numpy as np
import pytest
from click.testing import CliRunner

from pim.base.errors import InputError
from pim.cli import main
from pim.log.filters import GroupedActivities
from pim.log.prefixes import depths
from pim.log.reading.reader import read
from pim.log.summary import case_days
from pim.log.writing import log_csv, log_xes
from pim.session.log_summary import LogSummary
from pim.session.settings import Settings, write_settings
from tests.examples import log_of
from tests.explanation.logs import NEW_YEAR, timed_log
from tests.log.logs import cases_of, log_from, random_cases
from tests.ui.screen import csv_of

AB = GroupedActivities("x", ("a", "b"), merge_runs=True)
CODES = ["01_MAIN_010", "01_MAIN_020", "01_MAIN_110", "01_MAIN_120", "01_SIDE_5", "02_END_1", "02_END_2", "Archive"]


def traces(log):
    return {log.variants.trace(variant): int(count) for variant, count in enumerate(log.variants.counts)}


def test_a_run_lasts_from_its_earliest_start_to_its_latest_completion():
    cases = AB.apply(timed_log("a@2-9 b@1-4 c@10-11 a@12", "b@13 a@15")).cases
    hours = [((times - NEW_YEAR) / np.timedelta64(1, "h")).tolist() for times in (cases.started, cases.completed)]
    np.testing.assert_array_equal(hours, [[1, 10, np.nan, np.nan], [9, 11, 12, 15]])


def test_merging_changes_no_duration_and_the_downloads_read_back_alike():
    log = log_from(random_cases(3))
    grouped = AB.apply(log)
    np.testing.assert_array_equal(case_days(grouped), case_days(log))
    for name, write in (("log.csv", log_csv), ("log.xes", log_xes)):
        again = read(write(grouped), name=name)
        assert cases_of(again) == cases_of(grouped)
        np.testing.assert_array_equal(case_days(again), case_days(log))


def test_merging_invents_no_start_times():
    assert AB.apply(timed_log("a@1 b@400 c@401", "a@2 c@3")).cases.started is None


def test_a_run_ends_with_its_case_and_other_repeats_stay():
    assert traces(AB.apply(log_of({"ab": 3, "": 2, "bcca": 1}))) == {("x",): 3, (): 2, ("x", "c", "c", "x"): 1}


def test_each_prefix_is_a_group_and_the_longest_counts():
    step = GroupedActivities(prefixes=("01_", "01_MAIN_1", "02_END_"), merge_runs=True)
    assert traces(step.apply(log_of([tuple(CODES)]))) == {("01", "01_MAIN_1", "01", "02_END", "Archive"): 1}


def test_each_depth_leaves_as_many_activities_as_it_says():
    log = log_of([tuple(CODES)])
    found = depths(log.variants)
    assert [(depth.name, depth.prefixes) for depth in found] == [
        ("Balanced", ("01_MAIN_0", "01_MAIN_1", "02_END_")),
        ("First word", ("01_", "02_END_")),
        ("First 2 words", ("01_MAIN_", "02_END_")),
        ("First 2 words and a digit", ("01_MAIN_0", "01_MAIN_1")),
    ]
    for depth in found:
        assert len(GroupedActivities(prefixes=depth.prefixes).apply(log).variants.activities) == depth.activities
    assert depths(log_of([("Pay", "Order", "A_1", "Approve")]).variants) == []


@pytest.mark.parametrize("fields", [{}, {"activities": ("a",)}, {"prefixes": ("",)}, {"name": " ", "prefixes": ("a",)}])
def test_a_group_needs_members_and_a_name(fields):
    with pytest.raises(InputError, match="needs"):
        GroupedActivities(**fields)


def test_a_group_gets_a_colour_and_the_others_keep_theirs():
    log = log_of({"abcd": 2, "cd": 1})
    before, after = LogSummary(log, log).colours, LogSummary(AB.apply(log), log).colours
    assert after == {"c": before["c"], "d": before["d"], "x": before["a"]}


def test_settings_group_next_months_log_and_name_what_no_longer_applies(tmp_path):
    steps = (
        GroupedActivities(prefixes=("Check ", "Ship "), merge_runs=True),
        GroupedActivities("Close", ("Pay", "Void")),
    )
    (tmp_path / "may.json").write_text(write_settings(Settings(filters=steps)))
    (tmp_path / "june.csv").write_bytes(csv_of({("Order", "Check stock", "Check anew", "Pay"): 2}))
    result = CliRunner().invoke(
        main, ["inspect", str(tmp_path / "june.csv"), "--settings", str(tmp_path / "may.json"), "--json"]
    )
    assert json.loads(result.stdout)["top_variants"] == [{"activities": ["Order", "Check", "Close"], "cases": 2}]
    notes = " ".join(json.loads(result.stdout)["notes"])
    assert "no activity begins so: “Ship ”." in notes and "“Void”, but the log has no such activity." in notes
