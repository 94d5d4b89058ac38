import csv
import io
import random

import numpy as np
import pandas as pd
import pytest

from pim.base.errors import InputError
from pim.log.attributes import attribute_numbers
from pim.log.filters import AttributeValues, GroupedActivities, HasActivity, HiddenActivities, apply_filters
from pim.log.listings import case_events
from pim.log.reading.options import ReadOptions
from pim.log.reading.reader import read
from pim.log.summary import case_days
from pim.log.writing import csv_bytes, guarded, log_csv, log_xes, unguarded
from tests.examples import log_of
from tests.log.logs import cases_of, known_file, log_from, random_cases

WRITERS = pytest.mark.parametrize("write", [log_csv, log_xes])


def events(log):
    return {id: [event[:3] for event in case_events(log, case)] for case, id in enumerate(log.cases.ids[:300])}


@WRITERS
def test_a_filtered_log_reads_back_with_its_ids_times_and_attributes(write):
    log = apply_filters(log_from(random_cases(3)), [HasActivity(("a",)), HiddenActivities(("b",))])
    assert cases_of(read(write(log))) == cases_of(log)


@WRITERS
@pytest.mark.parametrize(
    "name, lifecycle",
    [
        ("awkward_names.csv", "auto"),
        ("ids_are_text.csv", "auto"),
        ("milliseconds.csv", "auto"),
        ("mixed_offsets.csv", "auto"),
        ("tied_times.csv", "auto"),
        ("start_complete_rows.csv", "merge"),
        ("start_complete_rows.csv", "ignore"),
        ("start_complete_rows.csv", "split"),
        ("formats/disco_purchasing.csv", "auto"),
        ("formats/bupar_patients.csv", "ignore"),
        ("formats/prom_repair_lifecycle.xes.gz", "merge"),
        ("formats/prom_repair_lifecycle.xes.gz", "ignore"),
    ],
)
def test_a_written_log_reads_back_the_same_with_no_options(write, name, lifecycle):
    log = read(known_file(name), ReadOptions(lifecycle=lifecycle))
    again = read(write(log))
    assert again.variants.fingerprint == log.variants.fingerprint
    assert events(again) == events(log)


@WRITERS
def test_a_log_without_times_keeps_its_order_though_an_attribute_holds_dates(write):
    table = b"case,activity,timestamp\n1,b,2024-01-02\n1,a,2024-01-01\n"
    assert read(write(read(table, ReadOptions(timestamp="")))).variants.trace(0) == ("b", "a")


def misleading_log(rng):
    """Each role has several columns that a reader could take for it, and the options choose among them at random."""

    def time():
        clock = rng.choice(["", " 00:00", " 09:00", " 09:00:00.25", " 23:30+02:00", " 01:00-05:00"])
        return f"2024-05-{rng.randint(13, 15)}{clock}" if rng.random() < 0.95 else ""

    pools = {
        ("Case ID", "case:concept:name", "Order"): lambda: rng.choice(["1", "2", "007", "3.0", "x y", "=1"]),
        ("Activity", "concept:name", "Step"): lambda: rng.choice(["a", "b", 'c, "d"', "<e>\nf", "-"]),
        ("Timestamp", "time:timestamp", "Start", "start_timestamp", "time:start"): time,
        ("Lifecycle", "lifecycle:transition"): lambda: rng.choice(["start", "complete", "complete", "failed"]),
        ("User", "org:resource", "Team"): lambda: rng.choice(["Kim", "Lou", ""]),
        ("Sorting", "Seq"): lambda: str(rng.randrange(5)),
        ("Amount",): lambda: rng.choice(["1.201", "7,5", "3,125"]),
        ("Time zone",): lambda: rng.choice(["Asia/Tokyo", "Europe/Paris"]),
    }
    frame = pd.DataFrame({name: [cell() for _ in range(40)] for names, cell in pools.items() for name in names})
    cases, activities, times, transitions, resources, orders, *_ = pools
    options = ReadOptions(
        case=rng.sample(cases, rng.randint(1, 2)),
        activity=rng.sample(activities, rng.randint(1, 2)),
        timestamp=rng.choice([*times[:3], ""]),
        start_timestamp=rng.choice([*times[3:], "", ""]),
        transition=rng.choice([*transitions, ""]),
        resource=rng.choice(resources),
        order=rng.choice([*orders, ""]),
        lifecycle=rng.choice(["auto", "ignore"]),
        ties=rng.choice(["listed", "reversed"]),
        timezone=rng.choice([None, "UTC", "America/Lima"]),
    )
    steps = [AttributeValues("Amount", ("1.201",)), HiddenActivities(("b",)), GroupedActivities("a", ("-",), (), True)]
    log = read(frame.to_csv(sep=";", index=False).encode(), options)
    return apply_filters(log, rng.sample(steps, rng.randint(0, 2)))


def all_of(log):
    def of_event(event):
        times = (time and (time.value, time.tz_localize(None)) for time in (event.completed, event.started))
        amount = attribute_numbers(log, "Amount", pd.Index([event.attributes["Amount"]]))[0]
        return event.activity, *times, amount, event.attributes.get(log.columns["resource"])

    return [(id, list(map(of_event, case_events(log, case)))) for case, id in enumerate(log.cases.ids)]


@pytest.mark.parametrize("seed", range(25))
def test_a_download_reads_back_the_same_whatever_was_corrected(seed):
    log = misleading_log(random.Random(seed))
    for write in (log_csv, log_xes):
        again = read(write(log))
        assert all_of(again) == all_of(log)
        assert all_of(read(write(again))) == all_of(log)
        if log.cases.completed is not None:
            np.testing.assert_array_equal(case_days(again), case_days(log))


@WRITERS
def test_it_does_not_matter_where_batches_end(write, monkeypatch):
    whole = write(log := log_from(random_cases(5)))
    monkeypatch.setattr("pim.log.writing.BATCH_CELLS", 20)
    assert write(log) == whole


def test_pm4py_reads_the_xes_with_typed_values(tmp_path):
    import pm4py

    cases = random_cases(4, 10)
    (tmp_path / "log.xes").write_bytes(log_xes(log_from(cases)))
    traces = pm4py.read_xes(str(tmp_path / "log.xes"), return_legacy_log_object=True, variant="iterparse")
    assert [(t.attributes["concept:name"], t.attributes["amount"]) for t in traces] == [
        (case.id, int(case.amount)) for case in cases
    ]
    found = [(e["concept:name"], e["time:timestamp"].replace(tzinfo=None), e.get("org:resource")) for e in traces[0]]
    assert found == list(cases[0].steps)


@pytest.mark.parametrize("text", ["=1+1", "+a", "-a", "@a", " =1", "\t1", "\r1", "-1+2", "'=1", "''@a"])
def test_what_starts_like_a_formula_is_guarded_and_comes_back(text):
    assert guarded(text) == f"'{text}" and unguarded(guarded(text)) == text


@pytest.mark.parametrize("text", ["", "a=b", "-5", "+1.5e3", "-0,5", "'quoted'", "'-5"])
def test_numbers_and_plain_text_are_left_alone(text):
    assert guarded(text) == unguarded(text) == text


def test_headers_are_guarded_too_and_missing_values_stay_empty():
    table = pd.DataFrame({"=a": pd.Categorical(["@x", None]), "n": [-1, 2]})
    assert list(csv.reader(io.StringIO(csv_bytes(table).decode("utf-8-sig")))) == [
        ["'=a", "n"],
        ["'@x", "-1"],
        ["", "2"],
    ]


@WRITERS
def test_variants_alone_cannot_be_written_as_a_log(write):
    with pytest.raises(InputError, match="only variants"):
        write(log_of(["ab"]))
