"""JSON in its usual shapes, object-centric logs, and tables in HTML."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from tests.log.reading.files import HEADER, ROWS, TRACES, load, refusal, traces

FRAME = pd.DataFrame(ROWS, columns=HEADER)
RECORDS = FRAME.to_dict("records")
BY_CASE = {case: rows.drop(columns="case").to_dict("records") for case, rows in FRAME.groupby("case")}
LINES = FRAME.to_json(orient="records", lines=True)
FORMS = {
    **{orient: FRAME.to_json(orient=orient) for orient in ("records", "columns", "index", "split", "values", "table")},
    "lines": LINES,
    "blank lines": "\n" + LINES.replace("\n", "\r\n\r\n"),
    "lists of columns": json.dumps(FRAME.to_dict("list")),
    "wrapped": json.dumps({"total": 5, "links": [{"rel": "next"}], "result": {"items": RECORDS}}, indent=1),
    "nested": json.dumps({"hits": {"hits": [{"_id": n, "_source": row} for n, row in enumerate(RECORDS)]}}),
    "cases with events": json.dumps([{"id": case, "events": events} for case, events in BY_CASE.items()]),
    "events by case": json.dumps(BY_CASE),
    "mixed types": json.dumps(
        [row | {"case": int(row["case"])} if n % 2 else row | {"x": [n]} for n, row in enumerate(RECORDS)]
    ),
    "HTML": FRAME.to_html(index=False),
    "HTML in capitals": "<HTML><BODY><P>Report</P>" + FRAME.to_html().replace("<t", "<T").replace("</t", "</T"),
}


@pytest.mark.parametrize("form", FORMS)
def test_usual_forms_give_the_same_log(form):
    assert traces(load(FORMS[form])) == TRACES


def test_html_keeps_ids_as_text_and_fills_in_spanned_rows():
    rows = "<tr><th>Case</th><th>Activity</th><tr><td rowspan=2>007<td>A &amp; B<tr><td>NA<tr><td>7<td>C"
    assert traces(load(f"<table>{rows}</table>")) == {"007": ("A & B", "NA"), "7": ("C",)}


def test_objects_inside_a_record_make_columns_and_numbers_keep_their_spelling():
    log = load('{"case": 12345678901234567890, "activity": "a", "user": {"name": "Kim"}, "cost": 1.50, "ok": true}')
    assert log.cases.ids.tolist() == ["12345678901234567890"]
    assert log.cases.event_attributes.to_dict("records") == [{"user.name": "Kim", "cost": "1.50", "ok": "true"}]


def test_damaged_json_is_refused_with_its_line():
    for text in (FORMS["wrapped"], LINES):
        for end in range(20, len(text) - 3, 7):
            if not text[:end].rstrip().endswith("}") or text is not LINES:
                assert "cut short" in str(refusal(text[:end]))
    assert "line 2" in str(refusal(LINES.replace('"Order"', "Order", 1)))
    assert "nested" in str(refusal("[" * 100_000))


def test_two_lists_of_events_are_not_chosen_between():
    assert "“may” and “june”" in str(refusal(json.dumps({"may": RECORDS, "june": RECORDS[:2]})))


OCEL = Path(__file__).parent / "ordinary" / "ocel2.json"


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["json", "xml", "sqlite"])
def test_an_ocel_asks_for_the_object_type_and_keeps_the_attributes_of_events(suffix, tmp_path):
    import pm4py
    from pm4py.objects.ocel.importer.jsonocel.variants import ocel20_standard

    ocel = ocel20_standard.apply(str(OCEL))
    ocel.events["site"] = "Lyon"
    getattr(pm4py, f"write_ocel2_{suffix}")(ocel, str(path := tmp_path / f"log.{suffix}"))
    assert set(refusal(path).choices) == {"order", "item"}
    log = load(path, object_type="order")
    assert set(traces(log).values()) == {("Place", "Pay")}
    assert set(log.cases.event_attributes["site"]) == {"Lyon"}


def test_another_database_and_xml_entities_are_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "other")) as database:
        database.execute("CREATE TABLE prices (amount)")
    assert "OCEL" in str(refusal(tmp_path / "other"))
    assert "entit" in str(refusal('<!DOCTYPE log [<!ENTITY e "x">]><log><object-types/><events>&e;</events></log>'))
