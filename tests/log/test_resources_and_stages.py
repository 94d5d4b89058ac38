from collections import defaultdict
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from pim.log import resources
from pim.log.filters import SplitActivities, WorkingHours
from pim.log.listings import case_list
from pim.log.reading.reader import read
from pim.log.stages import stages
from pim.log.tally import CASES, EVENTS, MEAN_WAIT, SERVICE, WAIT
from tests.examples import log_of
from tests.explanation.logs import HOUR, timed_log


@pytest.fixture(scope="module")
def events():
    """Simulated events in the order of the log. Some overlap, some lack a start or a resource, and Cy is slow."""
    rng, size = np.random.default_rng(0), 1500
    frame = pd.DataFrame({"case": np.sort(rng.integers(100, 400, size)).astype(str)})
    frame["activity"], frame["resource"] = rng.choice(list("abcde"), size), rng.choice(["Al", "Bo", "Cy", None], size)
    frame["end"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(1, 300, size).cumsum(), "min")
    work = rng.integers(0, 60, size) * np.where(frame["resource"] == "Cy", 5, 1)
    frame["start"] = (frame["end"] - pd.to_timedelta(work, "min")).where(rng.random(size) < 0.9)
    frame["region"] = frame["case"].str[0].where(~frame["case"].duplicated())
    return frame


@pytest.fixture(scope="module")
def log(events):
    names = {"case": "case:concept:name", "activity": "concept:name", "resource": "org:resource"}
    return read(events.rename(columns=names | {"end": "time:timestamp", "start": "start_timestamp"}))


def tallied(events, by):
    before = events.groupby("case")[["end", "resource"]].shift()
    timed = events.assign(
        giver=before["resource"].where(before["resource"] != events["resource"]),
        service=(events["end"] - events["start"]).dt.total_seconds(),
        wait=(events["start"].fillna(events["end"]) - before["end"]).dt.total_seconds().clip(lower=0),
    )
    figures = {EVENTS: ("case", "size"), CASES: ("case", "nunique"), SERVICE: ("service", "median")}
    return timed.groupby(by), figures | {WAIT: ("wait", "median"), MEAN_WAIT: ("wait", "mean")}


@pytest.mark.parametrize("split", [(), ("a", "c")], ids=["whole", "split"])
@pytest.mark.parametrize(
    ("tally_of", "by"), [(resources.work, ["resource", "activity"]), (resources.handovers, ["giver", "resource"])]
)
def test_each_cell_has_the_figures_and_cases_that_pandas_finds(events, log, tally_of, by, split):
    tally, (groups, figures) = tally_of(SplitActivities(split).apply(log)), tallied(events, by)
    assert (len(tally.log.variants.activities) > 5) == bool(split)
    table = tally.table(tally.measures).set_index(list(tally.headings)).sort_index()
    expected = groups.agg(**figures)
    assert table.index.tolist() == expected.index.tolist()
    np.testing.assert_allclose(table[list(figures)], expected)
    for cell, own in groups:
        assert set(log.cases.ids[tally.cases_in(*cell)]) == set(own["case"])


def test_a_grid_that_is_ranked_by_a_column_has_that_column_and_its_leaders(events, log):
    counts = pd.crosstab(events["resource"], events["activity"])
    busiest, rarest = counts.sum().idxmax(), counts.sum().idxmin()
    assert resources.work(log).grid(EVENTS, None, 2, 1).columns.tolist() == [busiest]
    grid = resources.work(log).grid(EVENTS, rarest, 2, 2)
    assert list(grid) == [rarest, busiest]
    assert list(grid[rarest].items()) == list(counts[rarest].nlargest(2).items())


def test_the_cases_of_a_cell_or_stage_are_explained_among_those_that_got_as_far_by_what_came_before():
    log = read(b"case,activity,resource\n1,a,Al\n1,b,Bo\n2,a,Al\n2,b,Cy\n2,b,Al\n3,a,Bo\n")
    work = resources.work_cases(resources.work(log), "Bo", "b")
    handed = resources.handover_cases(resources.handovers(log), "Al", "Bo")
    for cases in (work, handed):
        assert (cases.marked.tolist(), cases.others.tolist()) == ([True, False, False], [False, True, False])
        assert cases.moment.rows[cases.among].tolist() == [0, 2]
    log = timed_log("a@0 b@1 c@2", "a@0 b@3 d@4", "a@0 d@1")
    [cases] = (stage.case_set(log) for stage in stages(log, "bc") if stage.name == "b → c")
    assert (cases.marked.tolist(), cases.others.tolist()) == ([True, False, False], [False, True, False])
    assert cases.moment.rows[cases.among].tolist() == [1, 4]


def test_a_part_of_a_split_task_was_done_by_all_who_did_the_activity(events, log):
    split = SplitActivities(("a",)).apply(log)
    counts = resources.who_did(split, split.variants.activities[0])
    expected = events.query("activity == 'a'")["resource"]
    assert counts[counts.index.notna()].to_dict() == expected.value_counts().to_dict()
    assert counts.sum() == len(expected) and counts.is_monotonic_decreasing


def test_a_log_says_why_it_has_no_resources(log):
    assert resources.why_no_resources(log) is None
    assert "File tab" in resources.why_no_resources(timed_log("a@0"))
    assert "Only the variants" in resources.why_no_resources(log_of(["a"]))


def test_a_group_stands_in_for_a_missing_resource_but_is_not_taken_for_one():
    event = '<event><string key="concept:name" value="a"/><string key="org:group" value="Lab"/></event>'
    log = read(f"<log><trace>{event}</trace></log>".encode())
    assert resources.who_did(log, "a").to_dict() == {"Lab": 1}
    assert resources.event_resources(log) is None


def test_one_person_alone_hands_nothing_over():
    tally = resources.handovers(read(b"case,activity,resource,time\n1,a,Al,2024-01-01\n1,b,Al,2024-01-02\n"))
    assert tally.table(tally.measures).empty


@pytest.mark.parametrize("split", [(), ("b",)], ids=["whole", "split"])
def test_stages_run_between_the_first_events_of_milestones_and_add_up_to_the_lead_time(events, log, split):
    expected = defaultdict(dict)
    for case, own in events.groupby("case"):
        firsts = own[own["activity"].isin(["b", "d"])].drop_duplicates("activity")[["activity", "end"]]
        marks = [(None, own[["start", "end"]].min().min()), *firsts.to_numpy(), (None, own["end"].max())]
        for (source, since), (target, until) in pairwise(marks):
            expected[source, target][case] = (until - since).total_seconds()
    found = stages(SplitActivities(split).apply(log), ["d", "b", "unknown"])
    assert {stage[:2]: dict(zip(log.cases.ids[stage.cases], stage.seconds, strict=True)) for stage in found} == expected
    assert [stage.name for stage in found[:4]] == ["Start → d", "Start → b", "Start → End", "d → b"]


def test_stages_follow_the_clock_and_leave_out_ends_that_take_no_time():
    log = WorkingHours().apply(timed_log("a@16 b@34 c@35", "a@ b@"))
    assert [(stage.name, *stage.seconds / HOUR) for stage in stages(log, "abc")] == [("a → b", 2), ("b → c", 1)]


def test_the_case_list_has_dates_duration_and_the_attributes_with_one_value_a_case(events, log):
    table, cases = case_list(log).set_index("case_id"), events.groupby("case")
    start, end = cases[["start", "end"]].min().min(axis=1), cases["end"].max()
    assert list(table) == ["variant", "events", "start", "end", "duration_seconds", "clock", "region"]
    assert (table["start"].to_dict(), table["end"].to_dict()) == (start.to_dict(), end.to_dict())
    assert table["duration_seconds"].to_dict() == (end - start).dt.total_seconds().to_dict()
    assert table["region"].to_dict() == cases["region"].first().to_dict()
