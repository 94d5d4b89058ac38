"""The files made for this project, and the public ones as other tools write them."""

import csv
import gzip
import json
from collections import Counter
from datetime import datetime
from pathlib import Path

import pandas as pd
import pytest
from lxml import etree

from pim.discovery.miner import discover
from pim.log.reading.options import ROLES
from pim.log.writing import log_csv, log_xes
from tests.examples import data_file
from tests.log.reading.files import as_xlsx, load, notes, refusal, traces

INPUTS = Path(__file__).parent / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text("utf-8"))
XES = ("case:concept:name", "concept:name", "time:timestamp", None)
PUBLIC = {
    "apromore_small.parquet": ("case_id", "activity", "completion_time", "start_date"),
    "apromore_small.xlsx": ("case id", "activity", "completion time", "start date"),
    "bupar_patients.csv": ("patient", "handling", "time", None),
    "celonis_upload_small.csv": ("CASE_ID", "ACTIVITY", "EVENTTIME", None),
    "disco_callcenter.zip": ("Service ID", "Operation", "End Date", "Start Date"),
    "disco_purchasing.csv": ("Case ID", "Activity", "Complete Timestamp", "Start Timestamp"),
    "journal_review_extra.xes.gz": XES,
    "pm4py_interval.xes.gz": (*XES[:3], "start_timestamp"),
    "pm4py_running_example.csv": XES,
    "prom_repair_lifecycle.xes.gz": XES,
    "repair_example.mxml.gz": XES,
    "roadtraffic100.xes": XES,
    "running_example.xes": XES,
    "semicolon_running_example.csv": ("case_id", "activity", "timestamp", None),
}


def counted_variants(log):
    return Counter(traces(log).values())


def assert_published_counts(log, name):
    with data_file("SOURCES.tsv").open(encoding="utf-8") as file:
        [row] = [row for row in csv.DictReader(file, delimiter="\t") if row["file"] == f"formats/{name}"]
    found = (log.variants.case_count, log.variants.event_count)
    assert found == (int(row["cases"]), int(row["events"]))
    assert len(set(log.variants.activities) - {"null"}) == int(row["activities_name"])  # the source takes it as blank


@pytest.mark.parametrize("name", EXPECTED)
def test_each_input_gives_what_is_expected_with_no_options(name):
    expected = EXPECTED[name]
    if "refused" in expected:
        assert expected["refused"] in str(refusal(INPUTS / name))
        return
    log = load(INPUTS / name)
    assert counted_variants(log) == {tuple(item["activities"]): item["cases"] for item in expected["variants"]}
    for line in expected.get("notes_mention", ()):
        assert f"line {line}" in notes(log)


@pytest.mark.parametrize("name", PUBLIC)
def test_public_files_open_with_their_counts_and_columns(name):
    log = load(data_file(f"formats/{name}"), lifecycle="ignore")
    assert_published_counts(log, name)
    assert tuple(log.columns[role] for role in ROLES[:4]) == PUBLIC[name]


@pytest.mark.parametrize("name", PUBLIC)
def test_naming_the_guessed_columns_changes_nothing(name):
    guessed = load(data_file(f"formats/{name}"))
    named = load(data_file(f"formats/{name}"), **{role: guessed.columns[role] or () for role in ROLES})
    assert (traces(named), named.columns) == (traces(guessed), guessed.columns)


@pytest.mark.parametrize(
    ("name", "cause", "help"),
    [
        ("apromore_test.xlsx", "02/29/2017", {"timestamp": ""}),
        ("xes20_minimal.xes", "--activity", {"activity": "sdasaddas"}),
    ],
)
def test_two_public_files_ask_for_help_and_open_with_it(name, cause, help):
    assert cause in str(refusal(data_file(f"formats/{name}")))
    assert_published_counts(load(data_file(f"formats/{name}"), **help), name)


def test_a_public_file_in_a_code_page_opens_with_a_note():
    log = load(data_file("formats/apromore_cp1255.csv"))
    assert_published_counts(log, "apromore_cp1255.csv")
    assert "cp1255" in notes(log)


def test_mxml_and_xes_of_one_log_agree():
    mxml, xes = (
        load(data_file(f"formats/{name}")) for name in ("repair_example.mxml.gz", "prom_repair_lifecycle.xes.gz")
    )
    assert traces(mxml) == traces(xes)
    assert (mxml.cases.completed == xes.cases.completed).all()


@pytest.mark.parametrize("name", ["sepsis", "bpic13_cp", "bpic15_1f"])
def test_xes_equals_a_plain_reading_with_lxml(name):
    path, expected = data_file(f"logs/{name}.xes.gz"), Counter()
    for element in etree.fromstring(gzip.decompress(path.read_bytes())).iterfind("{*}trace"):
        events = [{item.get("key"): item.get("value") for item in event} for event in element.iterfind("{*}event")]
        events.sort(key=lambda event: datetime.fromisoformat(event["time:timestamp"]))
        expected[tuple(f"{event['concept:name']}+{event['lifecycle:transition']}" for event in events)] += 1
    assert counted_variants(load(path, lifecycle="split")) == expected


@pytest.mark.slow
def test_one_log_in_every_format_gives_the_same_tree(tmp_path):
    log = load(data_file("logs/sepsis.xes.gz"))
    (tmp_path / "log.csv").write_bytes(log_csv(log))
    frame = pd.read_csv(tmp_path / "log.csv", dtype=str, keep_default_na=False).iloc[:, :3]
    frame["time:timestamp"] = pd.to_datetime(frame["time:timestamp"], utc=True).dt.tz_localize(None)
    sheet = [tuple(frame), *frame.itertuples(index=False, name=None)]
    for source in (log_xes(log), tmp_path / "log.csv", frame, frame.to_parquet(), as_xlsx(Log=sheet)):
        again = load(source)
        assert traces(again) == traces(log)
        assert (again.cases.completed == log.cases.completed).all()
        assert discover(again.variants).tree == discover(log.variants).tree
