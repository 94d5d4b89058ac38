import csv
import io

import pandas as pd
import pytest

from pim.base.errors import InputError
from pim.log.filters import HasActivity, HiddenActivities, apply_filters
from pim.log.listings import case_events
from pim.log.reading.options import ReadOptions
from pim.log.reading.reader import read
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
    again = read(write(read(table, ReadOptions(timestamp=""))), ReadOptions(timestamp=""))
    assert again.variants.trace(0) == ("b", "a")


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
