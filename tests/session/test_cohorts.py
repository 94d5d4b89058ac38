from datetime import date

import pytest

from pim.base.errors import InputError
from pim.explanation.cohorts.splits import SPLITS, ByActivity, ByAmount, ByDate, ByDeviation, ByDuration, ByValue
from pim.log.filters import GroupedActivities, HasActivity
from pim.log.reading.options import ReadOptions
from pim.session.cohorts import comparing, current_groups
from pim.session.sources import SAMPLE_SOURCES, Source
from tests.session.visitors import change, follow, opened, with_log
from tests.ui.screen import csv_of

EXAMPLES = [
    ByValue("Site", ("Lyon",), ("Gdansk",)),
    ByAmount("Amount", 5000.5),
    ByDate(date(2024, 7, 1)),
    ByDuration(30),
    ByActivity("Request quotes"),
    ByDeviation(),
]


@pytest.fixture
def workspace():
    return opened({"log": "purchase-to-pay"})


def test_a_link_keeps_every_kind_of_split(workspace):
    assert {type(split) for split in EXAMPLES} == set(SPLITS)
    for split in (*EXAMPLES, SAMPLE_SOURCES["help-desk"], None):
        again, complaints = follow(change(workspace, split=split).link)
        assert (again.view.split, complaints) == (split, [])


@pytest.mark.parametrize("text", ["", "[]", '{"kind": []}', '{"kind": "date", "day": "soon"}', '{"kind": "value"}'])
def test_a_damaged_split_in_a_link_is_named_and_left_out(text):
    workspace, (complaint,) = follow({"split": text})
    assert workspace.view.split is None and "split" in complaint


def test_the_groups_follow_the_filters_and_end_with_their_log(workspace):
    change(workspace, split=ByActivity("Request quotes"))
    assert len(current_groups(workspace).of_case) == 3000
    workspace.set_filters((HasActivity(("Receive reminder",)),))
    assert len(current_groups(workspace).of_case) == workspace.log.variants.case_count < 100
    workspace.set_filters((HasActivity(("Request quotes",)),))
    assert current_groups(workspace) is None
    workspace.open("help-desk")
    workspace.finish_reading()
    assert workspace.view.split is None


def test_the_model_is_mined_from_the_two_groups_alone(workspace):
    assert comparing(workspace, ByValue("Site", ("Gdansk",))).result().result.tree == workspace.tree
    two_sites = comparing(workspace, ByValue("Site", ("Gdansk",), ("Lyon",))).result().result
    assert two_sites.variants.case_count == 369 + 633


def test_the_cases_of_neither_group_leave_no_mark_on_the_model():
    rows = [f"{site}{n},{step},{site}" for site in "xyz" for n in range(30) for step in ("order", f"ship {site}")]
    workspace = with_log("\n".join(["case,activity,Site", *rows]).encode())
    tree = comparing(workspace, ByValue("Site", ("x",), ("y",))).result().result.tree
    assert tree.activities == {"order", "ship x", "ship y"}


def test_a_second_log_gets_the_same_filters_and_its_faults_bear_its_name():
    workspace = with_log({"abc": 30}, filters=(GroupedActivities("x", ("b", "d")),))
    comparison = comparing(workspace, Source("june.csv", csv_of({"adc": 30}))).result()
    assert comparison.groups.counts.tolist() == [[30], [30]]
    with pytest.raises(InputError, match=r"^empty\.csv: "):
        comparing(workspace, Source("empty.csv", b"")).result()


def test_a_second_log_is_read_with_the_corrected_mapping_unless_its_columns_differ():
    may, june = (f"case,activity,Phase\n{case},x,Order\n{case},y,Pay\n".encode() for case in (1, 2))
    workspace = with_log(may, reading=ReadOptions(activity=("Phase",)))
    assert comparing(workspace, Source("june.csv", june)).result().groups.log.variants.activities == ("Order", "Pay")
    unlike = comparing(workspace, Source("july.csv", csv_of({"ab": 1}))).result()
    assert unlike.groups.log.variants.activities == ("Order", "Pay", "a", "b")
