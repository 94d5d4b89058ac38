"""Exports that could give a wrong order or wrong cases in silence: a file of each kind, and variations of it."""

import json
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner

import pim
from pim.cli import main
from pim.log.reading.options import ReadOptions
from pim.log.reading.preview import preview
from pim.log.writing import log_xes
from pim.session.settings import with_mapping
from tests.log.reading.files import HEADER, ROWS, TRACES, as_xlsx, load, notes, refusal, traces

FILES = Path(__file__).parent / "misread"
EXPECTED = json.loads((FILES / "expected.json").read_text("utf-8"))


def table(text):
    """Lines are parted by " / "."""
    return text.replace(" / ", "\n") + "\n"


def spelled(log):
    """Such as "AB AB C", for activities of one letter."""
    return " ".join(sorted("".join(trace) for trace in traces(log).values()))


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gives_what_is_expected(name):
    expected = EXPECTED[name]
    result = CliRunner().invoke(main, ["inspect", str(FILES / name), "--json", *expected.get("args", ())])
    if result.exit_code == 2 and "or_asks" in expected:
        assert expected["or_asks"] in result.stderr
        return
    found = json.loads(result.stdout)
    assert sorted(found["top_variants"], key=str) == sorted(expected["variants"], key=str)
    for line in expected.get("notes_mention", ()):
        assert f"line {line}" in " ".join(found["notes"])


TIMES_OF_DAY = [
    "case,activity,Datum,Beginn,Ende / 1,B,14.03.2024,11:00,12:00 / 1,A,14.03.2024,09:00,09:30",
    "case,activity,Day,From,To / 1,B,2024-03-14,23:00,00:30 / 1,A,2024-03-14,09:00,09:30",
    "case,activity,Start Time,End Time,Date / 1,B,1:00 PM,2:00 PM,2024-03-14 / 1,A,9:00 AM,9:30 AM,2024-03-14",
    "case,activity,Date,Clock In,Clock Out / 1,B,2024-03-14,11:00,12:00 / 1,A,2024-03-14,09:00,09:30",
    "case,activity,Date,Start,Duration / 1,B,2024-03-14,11:00,00:10 / 1,A,2024-03-14,09:00,01:00",
    "case,activity,Date,Duration,Time / 1,B,2024-03-14,00:10:00,11:00:00 / 1,A,2024-03-14,01:00:00,09:00:00",
    "case,activity,date,time / 1,B,2024-03-14,0 days 11:00:00 / 1,A,2024-03-14,0 days 09:00:00",
    "case,activity,date,time / 1,B,2024-03-14,PT11H00M00S / 1,A,2024-03-14,PT09H30M00S",
    "case,activity,Date,Time,Period / 1,B,2024-03-14,1:00,p.m. / 1,A,2024-03-14,12:10,a.m.",
    "case,activity,timestamp,ampm / 1,B,2024-03-14 01:00,PM / 1,A,2024-03-14 09:00,AM",
    "case,activity,Date,Hour,Minute / 1,B,2024-03-14,11,0 / 1,A,2024-03-14,9,30",
    "case,activity,Year,Month,Day,Time / 1,B,2024,3,14,11:00 / 1,A,2024,3,14,09:00",
    "case,activity,Date,Time / 1,B,2024-03-14 00:00:00,11:00 / 1,A,2024-03-14 00:00:00,09:00",
    "case,activity,Date,Hour / 1,B,2024-03-14,1 PM / 1,A,2024-03-14,9 AM",
    "case,activity,Datum,Uhrzeit / 1,B,14.03.2024,11.00 Uhr / 1,A,14.03.2024,9.30 Uhr",
    "case,activity,date,created / 1,B,2024-03-14,2024-03-14 11:00 / 1,A,2024-03-14,2024-03-14 09:00 / "
    "1,,2024-03-15,2024-03-15 09:00",
    "case,activity,Date,Time,AP / 1,B,2024-03-14,01:00,P / 1,A,2024-03-14,08:00,A",
    "case,activity,Date,Time,Flag / 1,B,2024-03-14,09:00,A / 1,A,2024-03-14,08:00,P",
    "case,activity,Date,Slot / 1,B,2024-03-14,1:00 PM - 2:00 PM / 1,A,2024-03-14,8:00 AM - 9:00 AM",
    "case,activity,AEDAT,AEZET / 1,B,20240314,140000 / 1,A,20240314,080000",
    "case,activity,t_start,t_end / 1,B,10.5,12 / 1,A,2,3",
    "case,activity,time / 1.00,B,2024-03-15 / 1,A,2024-03-14",
    "case,activity,start,end / 1,B,4.5,9 / 1,A,0,3",
    "case,activity,when / 1,B,14/Mar/2024:11:02:00 +0000 / 1,A,14/Mar/2024:09:02:00 +0000",
]
TIES = [
    "case,activity,date,seq / 1,B,2024-03-14,10 / 1,A,2024-03-14,9",
    "case,activity,date,Sort Order / 1,B,2024-03-14,2 / 1,A,2024-03-14,1",
    "case,activity,date,Step No / 1,B,2024-03-14,2 / 1,A,2024-03-14,1",
    "case,activity,date,order / 1,B,2024-03-14,2 / 1,A,2024-03-14,1",
    "case,activity,date,event_nr / 1,B,2024-03-14,2 / 1,A,2024-03-14,1",
    "case,activity,date,Sequence Number / 1,B,2024-03-14,2.0 / 1,A,2024-03-14,1.0",
    "case,activity,date,sorting / 1,B,2024-03-14,10 / 1,A,2024-03-14,9 / 1,,2024-03-14,n/a",
    "case,activity,date,SEQNR / 1,B,2024-03-14,2 / 1,A,2024-03-14,1",
    "case,activity,position / 1,B,2 / 1,A,1",
    "case,activity,date,sorting / 1,B,2024-03-15,1 / 1,A,2024-03-14,2",
    "case,activity,start,end,sorting / 1,B,2024-03-12,2024-03-14,2 / 1,A,2024-03-13,2024-03-14,1 / "
    "1,,2024-03-15,2024-03-16,3",
    "case,activity,lifecycle,time / 1,A,start,2024-03-13 / 1,B,start,2024-03-14 / 1,B,complete,2024-03-15 / "
    "1,A,complete,2024-03-15",
]
PLACEHOLDERS = [
    f"case,activity,start,end / 1,B,2024-03-14 09:00,{blank} / 1,A,2024-03-14 08:00,2024-03-14 08:10"
    for blank in ("[NULL]", "<null>", "<NA>", "(blank)", "1970-01-01 01:00", "1969-12-31 19:00", "1899-12-30", "open")
] + [
    f"case,activity,start,end / 1,B,3/14/2024 09:00,3/14/2024 09:10 / 1,A,3/14/2024 08:00,{blank}"
    for blank in ("1/0/1900 0:00", "1/19/2038 03:14")
]
ENDINGS = [
    f"job,task,state,time / 1,A,{begin},2024-03-14 07:00 / 1,A,{end},2024-03-14 07:10 / "
    f"1,B,{begin},2024-03-14 07:20 / 1,B,{fault},2024-03-14 07:30"
    for begin, end, fault in [
        ("RUNNING", "SUCCESS", "FAILED"),
        ("start", "complete", "cancelled"),
        ("begin", "end", "error"),
        ("In Progress", "Done", "Rejected"),
        ("Started", "Finished", "Aborted"),
        ("scheduled", "completed", "completed"),
        ("queued", "done", "failed"),
        ("TASK_STARTED", "TASK_COMPLETED", "TASK_FAILED"),
        ("ELEMENT_ACTIVATED", "ELEMENT_COMPLETED", "ELEMENT_TERMINATED"),
        ("Open.Running.InProgress", "Closed.Completed", "Closed.Cancelled.Aborted"),
    ]
]


@pytest.mark.parametrize("text", [*TIMES_OF_DAY, *TIES, *PLACEHOLDERS, *ENDINGS])
def test_a_comes_before_b(text):
    assert spelled(load(table(text))) == "AB"


@pytest.mark.parametrize(
    ("header", "rival"),
    [
        ("Case Title,Case Number,Activity", "x x x x"),
        ("Ticket Name,Ticket ID,Activity", "x x x x"),
        ("Activity Description,Case,Activity Name", "w x y z"),
        ("Description,Case,Task", "w x y z"),
        ("Activity ID,Case,Activity", "1 2 3 4"),
        ("Old Status,Case,New Status", "N A N A"),
        ("From,Case,To", "N A N A"),
        ("oldvalue,case,newvalue", "N A N A"),
        ("from_state,case,to_state", "N A N A"),
        ("client_ip,session,action", "10.0.0.1 10.0.0.1 10.0.0.1 10.0.0.1"),
        ("Planned Date,Case,Activity", "2024-04-14 2024-04-13 2024-04-16 2024-04-15"),
    ],
)
def test_a_rival_column_is_passed_over(header, rival):
    rows = [f"{value},{1 + row // 2},{'AB'[row % 2]},2024-03-{14 + row}" for row, value in enumerate(rival.split())]
    assert spelled(load("\n".join([f"{header},Actual Date", *rows, ""]))) == "AB AB"


def test_two_likely_times_that_give_other_orders_need_a_choice():
    text = table("case,activity,created,modified / 1,A,2024-03-14,2024-03-19 / 1,B,2024-03-15,2024-03-16")
    assert refusal(text).option == "timestamp"
    assert spelled(load(text, timestamp="modified")) == "BA"


def test_an_actual_time_that_contradicts_the_timestamp_needs_a_choice():
    text = table("case,activity,timestamp,actual time / 1,A,2024-03-15,2024-03-15 / 1,B,2024-03-14,2024-03-16")
    assert refusal(text).option == "timestamp"


def test_a_status_that_starts_no_other_column_is_the_activity():
    rows = "1,Pending,web / 1,Processing,depot / 1,Completed,post / 2,Pending,web / 2,Cancelled,web"
    text = table(f"order_id,status,origin / {rows}")
    assert list(refusal(text).choices)[:2] == ["status", "origin"]
    assert spelled(load(text, accept_guesses=True)) == "PendingCancelled PendingProcessingCompleted"


def test_starts_and_ends_in_unknown_words_are_a_question():
    text = table("case,activity,status / 1,A,Open / 1,A,Shut / 1,B,Open / 1,B,Shut")
    assert refusal(text).option == "transition"
    assert spelled(load(text, transition="status")) == "AB"
    assert spelled(load(text, transition="")) == "AABB"
    assert load(text, activity=["activity", "status"]).variants.event_count == 4


def test_notes_name_frequent_ties_unused_clocks_and_shared_zone_names():
    assert "Ties in time are frequent" in notes(load(table("case,activity,date / 1,A,2024-03-14 / 1,B,2024-03-14")))
    clocks = table("case,activity,timestamp,shift / 1,A,2024-03-14 08:00,06:00 / 1,B,2024-03-14 15:00,14:00")
    assert "“shift” are not used" in notes(load(clocks))
    assert "CST can mean several" in notes(load(table("case,activity,time / 1,A,2024-03-14 08:00 CST")))


def test_a_simulation_that_starts_in_1970_keeps_its_first_event():
    assert spelled(load(table("case,activity,time / 1,B,1970-01-03 00:00 / 1,A,1970-01-01 00:00"))) == "AB"


def test_an_abort_ends_its_instance():
    cases = load(FILES / "aborted.xes").cases
    assert (cases.completed - cases.started == np.timedelta64(1, "h")).all()


SHAPES = {
    "Order No,Product,A,B,Due / 1,x,2024-03-14,2024-03-15,2024-03-01 / 2,x,2024-03-16,2024-03-15,2024-03-01": "AB BA",
    "A,B,C / 01/03/2024,02/03/2024, / 14/03/2024,NULL,15/03/2024": "AB AC",
    "Claim,A,A time,B,B time / 1,14.03.2024,11:00,14.03.2024,09:00 / 2,15.03.2024,08:00,,": "A BA",
    "id,A,B / 1,2024-03-14,1900-01-01 / 2,2024-03-14,2024-03-15": "A AB",
    "A B C / A C B / A B": "AB ABC ACB",
    "1: A, B, C / 2: A, C, B": "ABC ACB",
    "# Exported today / A;B;C / A;C;B": "ABC ACB",
    "Ticket,Opened,Closed / T1,45365,45366 / T2,45365,": "Opened OpenedClosed",
    "2x A B C / 1x A C B": "ABC ABC ACB",
    "<A,B,C>^2 / <A,C,B>": "ABC ABC ACB",
    "activity,orders / A,{'o1'} / B,set() / C,{'o1'}": "AC",
    'ocel:activity,ocel:type:item / A,"i1,i2" / B,i1': "A AB",
    "A -> B -> C / A -> C": "ABC AC",
    "<A,B,C> / <A,C,B> / <B,C>": "ABC ACB BC",
    "c1;A;B;C / c2;A;C;B / c3;A;C;": "ABC AC ACB",
    "case,step1,step2,step3 / 1,A,B,C / 2,A,C,B / 3,A,C,": "ABC AC ACB",
    'case_id,trace / 7,"A,B" / 8,"B,A"': "AB BA",
    "variant,cases,activities / 1,2,A → B / 2,1,B": "AB AB B",
    "activity,time,orders / A,2024-03-14,\"['o1', 'o2']\" / B,2024-03-15,['o2']": "A AB",
    "ocel:eid,ocel:activity,ocel:oid,ocel:type,role / e1,A,o1,order,x / e1,A,o1,order,y / e2,B,o1,order,x": "AB",
    "case,activity,tags / 1,A,\"['x', 'y']\" / 1,B,['x']": "AB",
    "id,patient_id,type,created_at,updated_at / 1,7,A,2024-03-14,2024-03-14 / 2,7,B,2024-03-15,2024-03-16": "AB",
}


@pytest.mark.parametrize("text", SHAPES)
def test_a_table_of_another_shape_is_read_again_the_same_with_its_saved_mapping(text):
    log = load(table(text))
    assert spelled(log) == SHAPES[text]
    saved = with_mapping(ReadOptions(), log)
    assert traces(load(table(text), **vars(saved))) == traces(log)
    assert preview(table(text).encode(), saved).roles["activity"] == saved.activity


def test_the_other_columns_of_a_row_for_each_case_describe_the_case():
    cases = load(FILES / "one_row_per_case.csv").cases
    assert (cases.ids[1], cases.case_attributes["Status"][1]) == ("T2", "Open")


@pytest.mark.parametrize(
    ("text", "rows", "expected"),
    [
        ("A,B,C / A,B,C / A,B", "traces", "AB ABC ABC"),
        ("Ticket,Task,A,B / 1,X,2024-03-14,2024-03-15 / 2,X,2024-03-14,", "cases", "A AB"),
    ],
)
def test_a_doubtful_shape_needs_a_choice(text, rows, expected):
    assert refusal(table(text)).option == "rows"
    assert spelled(load(table(text), rows=rows)) == expected


def test_several_object_types_need_a_choice():
    relations = table("event_id,activity,object_id,object_type / 1,A,1,order / 1,A,1,item / 2,B,1,item")
    for source in (relations, FILES / "ocel_object_lists.csv"):
        assert list(refusal(source).choices) == ["order", "item"]
        assert "only “order” and “item”" in str(refusal(source, object_type="parcel"))
    assert spelled(load(relations, object_type="Item")) == "AB"
    assert traces(load(FILES / "ocel_object_lists.csv", object_type="item")) == {"i1": ("Order",)}


def test_a_workbook_with_a_row_for_each_case():
    day = pd.Timestamp("2024-03-14").to_pydatetime()
    rows = [("Order", "A", "B"), (1, day.replace(hour=9), day.replace(hour=8)), (2, day, None)]
    assert spelled(load(as_xlsx(Log=rows))) == "A BA"


def frame():
    events = pd.DataFrame(ROWS, columns=HEADER)
    return events.assign(timestamp=pd.to_datetime(events["timestamp"]))


def test_frames_with_a_time_index_or_a_timedelta():
    events = frame()
    day = events["timestamp"].dt.normalize()
    split = events.assign(date=day, time=events["timestamp"] - day).drop(columns="timestamp")[::-1]
    indexed = events.set_index("timestamp").rename_axis(None)
    for source in (indexed.to_period("s"), indexed, indexed.to_parquet(), split, split.to_parquet()):
        assert traces(load(source)) == TRACES


def test_arrow_and_polars(tmp_path):
    import polars

    views = pa.table([pa.array(cells, pa.string_view()) for cells in zip(*ROWS, strict=True)], HEADER)
    pq.write_table(views, tmp_path / "views.parquet")
    theirs = polars.from_pandas(frame()).with_columns(polars.col("activity").cast(polars.Categorical))
    theirs.write_parquet(tmp_path / "polars.parquet")
    for source in (views, views.to_batches()[0], theirs, theirs.lazy(), *tmp_path.iterdir()):
        assert traces(pim.read_log(source)) == TRACES
    lists = polars.DataFrame({"activity": ["A", "B"], "orders": [["o1", "o2"], ["o2"]]})
    assert spelled(pim.read_log(lists)) == "A AB"


def test_a_log_of_pm4py():
    from pm4py.objects.log.obj import Event, EventLog, Trace

    log = EventLog()
    for case, rows in frame().groupby("case"):
        events = [Event({"concept:name": row.activity, "time:timestamp": row.timestamp}) for row in rows.itertuples()]
        log.append(Trace(events, attributes={"concept:name": case}))
    assert traces(pim.read_log(log)) == TRACES


def test_xes_with_start_events_reads_back_the_same():
    log = load(
        table(
            "case,activity,start,end / 1,A,2024-03-13,2024-03-19 / 1,A,2024-03-14,2024-03-15 / 1,B,,2024-03-15 / "
            "2,B,2024-03-16,2024-03-16"
        )
    )
    written = log_xes(log, start_events=True)
    assert Counter(load(written, lifecycle="split").cases.event_attributes["lifecycle:transition"])["start"] == 3
    again = load(written)
    assert traces(again) == traces(log)
    np.testing.assert_array_equal(again.cases.started, log.cases.started)
    np.testing.assert_array_equal(again.cases.completed, log.cases.completed)
