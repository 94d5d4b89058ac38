"""Workbooks, Parquet and DataFrames."""

from datetime import date, datetime, time

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.log.reading.files import HEADER, ROWS, TRACES, as_ods, as_xlsx, load, notes, refusal, saved, traces, workbook

TYPED = [(int(case), name, datetime.fromisoformat(moment)) for case, name, moment in ROWS]
FRAME = pd.DataFrame(TYPED, columns=HEADER)
TIMES = FRAME["timestamp"]


def test_a_workbook_with_typed_cells_a_title_and_empty_rows():
    rows = [["Orders"], [], [None, *HEADER], *([None, *row] for row in TYPED), [], [None, 3]]
    log = load(as_xlsx(Log=rows))
    assert traces(log) == TRACES
    assert "row 10" in notes(log)


def test_a_workbook_with_the_date_and_the_time_apart():
    rows = [(case, name, moment.date(), moment.time()) for case, name, moment in TYPED]
    log = load(as_xlsx(Log=[("Case", "Activity", "Date", "Time"), *rows]))
    assert sorted(log.cases.completed.tolist()) == sorted(TIMES)


def test_the_sheet_that_holds_a_log_is_chosen():
    log = load(as_xlsx(About=[["Read me"]], Empty=[], Prices=[("a", "b"), (1, 2)], Events=[HEADER, *TYPED]))
    assert traces(log) == TRACES
    assert "“Events” is read" in notes(log)


def test_two_logs_in_a_workbook_are_a_question():
    data = as_xlsx(May=[HEADER, *TYPED], June=[HEADER, *TYPED[:2]])
    assert list(refusal(data).choices) == list(refusal(data, sheet="July").choices) == ["May", "June"]
    assert load(data, sheet="june").variants.event_count == 2


def test_a_merged_cell_counts_for_each_of_its_rows():
    book = workbook(Log=[HEADER, *sorted(TYPED)])
    book["Log"].merge_cells("A2:A4")
    assert traces(load(saved(book))) == TRACES


def test_dates_that_excel_swapped_are_swapped_back():
    # 6, 12 and 13 May and 1 June, written month first and opened by an Excel that puts the day first.
    cells = [datetime(2024, 6, 5, 9), datetime(2024, 12, 5, 9), "05/13/2024 09:00", datetime(2024, 1, 6, 9)]
    log = load(as_xlsx(Log=[HEADER, *((1, name, cell) for name, cell in zip("abcd", cells, strict=True))]))
    assert traces(log) == {"1": tuple("abcd")}
    assert "swapped" in notes(log)


def test_one_date_typed_as_text_swaps_nothing():
    cells = [datetime(2024, 5, 6, 9), datetime(2024, 5, 12, 9), "13/05/2024 09:00"]
    log = load(as_xlsx(Log=[HEADER, *((1, name, cell) for name, cell in zip("abc", cells, strict=True))]))
    assert [moment.day for moment in log.cases.completed.tolist()] == [6, 12, 13]


def test_csv_lines_in_the_first_column_of_a_sheet():
    assert traces(load(as_xlsx(Log=[[";".join(row)] for row in (HEADER, *ROWS)]))) == TRACES


FRAMES = {
    "plain": FRAME,
    "float ids": FRAME.astype({"case": float}),
    "nullable": FRAME.convert_dtypes(),
    "categories": FRAME.astype("category"),
    "unused categories": FRAME.assign(activity=pd.Categorical(FRAME["activity"], ["Gone", *set(FRAME["activity"])])),
    "objects": FRAME.astype(object),
    "zone": FRAME.assign(timestamp=TIMES.dt.tz_localize("UTC").dt.tz_convert("Asia/Tokyo")),
    "seconds": FRAME.astype({"timestamp": "M8[s]"}),
    "nanoseconds": FRAME.astype({"timestamp": "M8[ns]"}),
    "text": FRAME.astype(str),
    "bytes": FRAME.assign(activity=FRAME["activity"].str.encode("utf-8")),
    "ids in the index": FRAME.set_index("case"),
    "odd index": FRAME.set_axis([9, 9, 3, 1, 0]),
    "odd attributes": FRAME.assign(a=[[1], [], None, [2], [3]], b=[{"x": 1}] * 5, c=TIMES - TIMES, d=np.nan, e=True),
    "periods": FRAME.assign(month=TIMES.dt.to_period("M"), day=date(2024, 1, 1), at=time(9)),
}


@pytest.mark.parametrize("kind", FRAMES)
def test_frames_and_parquet_of_any_types(kind):
    for source in (FRAMES[kind], FRAMES[kind].to_parquet()):
        log = load(source)
        assert traces(log) == TRACES
        assert sorted(log.cases.completed.tolist()) == sorted(TIMES)


def test_a_frame_with_mixed_and_missing_cells_is_read_and_left_as_it_was():
    frame = FRAME.assign(case=[1, "2", 1.0, "1", None])
    before = frame.copy()
    log = load(frame)
    assert traces(log) == TRACES | {"2": ("Order",)}
    assert "row 5" in notes(log)
    pd.testing.assert_frame_equal(frame, before)


def test_long_ids_stay_distinct():
    assert len(load(FRAME.assign(case=FRAME["case"] + 2**62)).cases.ids) == 2


def test_a_parquet_folder_is_one_log(tmp_path):
    (folder := tmp_path / "log.parquet").mkdir()
    for number, part in enumerate((FRAME[:2], FRAME[2:])):
        pq.write_table(pa.Table.from_pandas(part), folder / f"part-{number}.parquet")
    assert traces(load(folder)) == TRACES


@pytest.mark.parametrize("frame", [pd.DataFrame(), FRAME[:0]])
def test_an_empty_frame_is_refused(frame):
    assert "no events" in str(refusal(frame))


def test_an_opendocument_sheet():
    assert traces(load(as_ods(ROWS))) == TRACES
