import json
from xml.etree import ElementTree

import pandas as pd
import pytest
from click.testing import CliRunner

from pim.cli import main
from pim.drawing.cohorts import GROUP_COLOURS
from pim.drawing.marks import NEUTRAL
from pim.log.samples import SAMPLES

AWKWARD = "<b>R&D</b> = 1"


@pytest.fixture(scope="module")
def frame():
    return SAMPLES["purchase-to-pay"].frame()


@pytest.fixture(scope="module")
def orders(frame, tmp_path_factory):
    path = tmp_path_factory.mktemp("logs") / "orders.csv"
    frame.assign(**{"a=b": frame["Site"].map({"Lyon": AWKWARD}).astype(object).fillna("x")}).to_csv(path, index=False)
    return path


def cohorts(*arguments):
    return CliRunner().invoke(main, ["cohorts", *map(str, arguments)], catch_exceptions=False)


def found(*arguments):
    return json.loads(cohorts(*arguments, "--json").stdout)


@pytest.mark.slow
def test_json_has_the_cases_and_the_differences_largest_first(orders, frame):
    result = found(orders, "--by", "Vendor=Vendor C", "--against", "vendor a")
    cases = frame.groupby("Vendor")["Case ID"].nunique()
    disputed = frame[frame["Activity"] == "Resolve mismatch"].groupby("Vendor")["Case ID"].nunique()
    assert result["cases"] == cases[["Vendor C", "Vendor A"]].tolist()
    first = result["differences"][0]
    assert (first["kind"], first["source"], first["target"]) == ("task", "Resolve mismatch", "Resolve mismatch")
    assert first["shares"] == (disputed / cases)[["Vendor C", "Vendor A"]].tolist()
    gaps = [abs(each["shares"][0] - each["shares"][1]) for each in found(orders, "--by", "Site=Lyon")["differences"]]
    assert len(gaps) == 3 and gaps == sorted(gaps, reverse=True)


def test_the_picture_and_the_report_show_the_differences_and_keep_names_as_text(orders, tmp_path):
    picture, report, table = (tmp_path / name for name in ("a.svg", "a.html", "a.csv"))
    printed = cohorts(orders, "--by", f"a=b={AWKWARD}", "-o", picture, "-o", report, "-o", table).stdout
    groups = ElementTree.parse(picture).findall(".//{*}g")
    tasks = {group.get("data-label"): group for group in groups}
    assert (tasks["Approve requisition"].get("stroke"), tasks["Pay invoice"].get("stroke")) == (
        GROUP_COLOURS[1],
        NEUTRAL,
    )
    assert "B +8.8" in tasks["Approve requisition"].itertext()
    skips = [group for group in groups if group.get("class") == "deviation more-in-a"]
    assert {group.get("data-source") for group in skips} == {tasks["Create requisition"].get("id")}
    html = report.read_text("utf-8")
    assert "<b>" not in html and "R&amp;D" in html
    assert all("association" in text and "Approve requisition was skipped" in text for text in (html, printed))
    assert pd.read_csv(table)["cases_a"].tolist() == [576, 36, 21]


def test_a_slight_difference_is_paler_than_a_large_one(tmp_path):
    traces = {"A": {"ab": 900, "acx": 30, "ac": 70}, "B": {"ab": 100, "ac": 900}}
    cases = [(site, trace) for site, own in traces.items() for trace, count in own.items() for _ in range(count)]
    rows = [f"{case},{activity},{site}" for case, (site, trace) in enumerate(cases) for activity in trace]
    (tmp_path / "log.csv").write_text("\n".join(["case,activity,Site", *rows]))
    cohorts(tmp_path / "log.csv", "--by", "Site=A", "-o", tmp_path / "a.svg")
    drawn = {each.get("data-label"): each for each in ElementTree.parse(tmp_path / "a.svg").findall(".//{*}g")}
    assert drawn["b"].get("stroke") == GROUP_COLOURS[0]
    assert "more-in-a" in drawn["x"].get("class") and drawn["x"].get("stroke") not in (*GROUP_COLOURS, NEUTRAL)


def test_two_logs_give_what_a_split_of_one_gives(orders, frame, tmp_path):
    frame[frame["Site"] == "Lyon"].to_csv(tmp_path / "lyon.csv", index=False)
    frame[frame["Site"] != "Lyon"].to_csv(tmp_path / "rest.csv", index=False)
    two, one = found(tmp_path / "lyon.csv", "--against-log", tmp_path / "rest.csv"), found(orders, "--by", "Site=Lyon")
    assert {each["attribute"] for each in two.pop("attributes")} == {"Site"} and one.pop("attributes") == []
    assert two == one | {"groups": ["lyon.csv", "rest.csv"]}


@pytest.mark.parametrize(
    ("flags", "name"),
    [
        (["--by", "case:Amount>5000"], "Amount over 5,000"),
        (["--by", "Activity=Receive reminder"], "Has Receive reminder"),
        (["--having", "Request quotes"], "Has Request quotes"),
        (["--before", "2024-07-01"], "Started before 2024-07-01"),
        (["--longer-than", 30], "Takes over 30 d"),
        (["--deviating"], "Deviates from the model"),
    ],
)
def test_each_kind_of_split_has_a_flag(orders, flags, name):
    result = found(orders, *flags)
    assert (result["groups"][0], sum(result["cases"])) == (name, 3000)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ([], "Give one of"),
        (["--by", "Site=Lyon", "--deviating"], "Give one of"),
        (["--deviating", "--against", "Lyon"], "--against names"),
        (["--by", "Site"], "write COLUMN=VALUE"),
        (["--by", "Town=Lyon"], "no attribute “Town”. It has “Resource”, “Site”"),
        (["--by", "Site=Oslo"], "most frequent values are “Rotterdam”"),
        (["--by", "Amount>much"], "“much” is not a number"),
        (["--having", "Fly"], "no activity “Fly”"),
        (["--before", "1990-01-01"], "has no cases"),
        (["--deviating", "-o", "model.bpmn"], "end it in one of"),
    ],
)
def test_bad_input_names_the_cause(orders, flags, cause):
    result = cohorts(orders, *flags)
    assert result.exit_code == 2 and cause in result.stderr


def test_the_log_is_not_overwritten(orders):
    assert "would replace an input" in cohorts(orders, "--deviating", "-o", orders).stderr
