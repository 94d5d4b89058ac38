"""The ordinary reader is the oracle: the large one must give the same variants, notes and refusals."""

import csv
import gzip
from datetime import datetime
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import pim
from pim.base.errors import ChoiceNeeded, InputError
from pim.log.reading.reader import read
from tests.examples import data_file, log_of
from tests.log.reading.large.logs import outcome, untidy_frame


@pytest.fixture
def same(go_large):
    """Reads a file both ways, checks that they agree, and returns the outcome."""

    def compare(path, slice_rows=100, **options):
        def large():
            log = pim.read_log(path, **options)
            assert log.cases is None
            return log

        expected = outcome(lambda: pim.read_log(path, **options))
        go_large(slice_rows)
        assert outcome(large) == expected
        return expected

    return compare


def csv_file(tmp_path, rows, header="case,activity,time"):
    (tmp_path / "log.csv").write_text("\n".join([header, *rows, ""]), "utf-8")
    return tmp_path / "log.csv"


def plain_rows(first, second, cases=range(100)):
    return [f"{case},{activity},{time}" for case in cases for activity, time in (("a", first), ("b", second))]


@pytest.mark.parametrize("lifecycle", ["auto", "merge", "ignore", "split"])
@pytest.mark.parametrize("suffix", [".csv", ".parquet"])
@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_untidy_logs(tmp_path, same, seed, suffix, lifecycle):
    frame, path = untidy_frame(seed, lifecycle=True), tmp_path / f"log{suffix}"
    frame.to_csv(path, index=False) if suffix == ".csv" else frame.to_parquet(path, row_group_size=70)
    traces, _, notes = same(path, lifecycle=lifecycle)
    assert len(traces) > 30
    assert sum(note.startswith("Left out") for note in notes) >= 3


@pytest.mark.parametrize(
    "options",
    [
        {"case": ["Case ID", "Site"]},
        {"activity": ["Activity", "Site"]},
        {"activity": ["Activity", "Lifecycle"]},
        {"timestamp": ""},
        {"transition": ""},
        {"case": "Nothing"},
    ],
    ids=str,
)
def test_columns_that_are_named(tmp_path, same, options):
    untidy_frame(3, lifecycle=True).to_parquet(tmp_path / "log.parquet", row_group_size=70)
    same(tmp_path / "log.parquet", **options)


@pytest.mark.parametrize(
    "dialect",
    [
        {"sep": ";", "encoding": "utf-8-sig", "lineterminator": "\r\n", "date_format": "%d.%m.%Y %H:%M"},
        {"sep": "\t", "encoding": "utf-16", "date_format": "%m/%d/%Y"},
        {"lineterminator": "\r", "quoting": csv.QUOTE_ALL},
        {"lineterminator": "\r\r\n", "date_format": "%s"},
        {"quotechar": "'", "quoting": csv.QUOTE_ALL},
        {"compression": "gzip"},
        {"compression": "zip"},
    ],
    ids=str,
)
def test_csv_dialects(tmp_path, same, dialect):
    untidy_frame(4).to_csv(tmp_path / "log.csv", index=False, **dialect)
    assert len(same(tmp_path / "log.csv")[0]) > 30


@pytest.mark.slow
def test_the_files_that_other_tools_stumble_on(go_large):
    paths = sorted(data_file("inputs").glob("*.csv"))
    expected = [outcome(lambda path=path: pim.read_log(path)) for path in paths]
    go_large(slice_rows=3)
    assert [outcome(lambda path=path: pim.read_log(path)) for path in paths] == expected


def test_ragged_rows_and_inch_signs_keep_their_line_numbers(tmp_path, same):
    rows = plain_rows("2024-01-01", "2024-01-02", range(300))
    rows[5], rows[250], rows[400], rows[590] = '2,5" disk,2024-01-01', "", "200,a", "295,a,2024-01-01,extra"
    notes = same(csv_file(tmp_path, rows, "An export\n\ncase,activity,time"))[2]
    assert "(line 404)" in " ".join(notes)
    assert "(line 594)" in " ".join(notes)


def test_a_byte_far_down_decides_the_encoding(tmp_path, same):
    path = csv_file(tmp_path, plain_rows("2024-01-01", "2024-01-02", range(300)))
    path.write_bytes(path.read_bytes() + "0,Schließen und prüfen,2024-01-03\n".encode("cp1252"))
    assert ("a", "b", "Schließen und prüfen") in same(path)[0]


@pytest.mark.parametrize("ending", ['9,"a,2024-01-01\n9,b,2024-01-02\n', "9,a,2024-0", "9,\0,2024-01-01\n"])
def test_a_damaged_end_is_refused(tmp_path, same, ending):
    path = csv_file(tmp_path, plain_rows("2024-01-01", "2024-01-02", range(300)))
    path.write_text(path.read_text() + ending)
    assert "line 602" in same(path)


def test_a_packed_file_that_is_cut_short_is_refused(tmp_path, same):
    path = csv_file(tmp_path, plain_rows("2024-01-01", "2024-01-02", range(9000)))
    path.write_bytes(gzip.compress(path.read_bytes())[:-20])
    assert "cut short" in same(path)


@pytest.mark.parametrize(("telling", "trace"), [("13/01/2024", ("b", "a")), ("01/13/2024", ("a", "b"))])
def test_one_date_settles_the_order_for_every_slice(tmp_path, same, telling, trace):
    rows = [*plain_rows("01/02/2024", "02/01/2024"), f"last,c,{telling}"]
    assert same(csv_file(tmp_path, rows))[0] == {trace: 100, ("c",): 1}


def test_dates_that_stay_ambiguous_are_asked_about(tmp_path, go_large):
    path = csv_file(tmp_path, plain_rows("01/02/2024", "02/01/2024"))
    go_large()
    with pytest.raises(ChoiceNeeded, match="--day-first"):
        pim.read_log(path)
    assert pim.read_log(path, date_order="day-first").variants.trace(0) == ("b", "a")


def test_mixed_date_orders_are_refused_though_each_slice_can_be_read(tmp_path, same):
    rows = [*plain_rows("01/01/2024", "02/02/2024"), "x,a,13/01/2024", "y,a,14/01/2024", "z,a,01/13/2024"]
    assert "“01/13/2024” in line 204" in same(csv_file(tmp_path, rows), slice_rows=4)


@pytest.mark.parametrize(("bad", "refused"), [(8, False), (30, True)])
def test_unreadable_times_are_weighed_against_the_whole_log(tmp_path, same, bad, refused):
    rows = plain_rows("2024-01-01", "2024-01-02") + ["7,c,soon"] * bad
    assert isinstance(same(csv_file(tmp_path, rows)), str) == refused


def test_one_start_makes_every_slice_merge(tmp_path, same):
    rows = [f"{case},a,2024-01-02,{transition}" for case in range(100) for transition in ("schedule", "complete")]
    path = csv_file(tmp_path, [*rows, "7,a,2024-01-01,start"], "case,activity,time,lifecycle")
    assert same(path)[0] == {("a",): 100}


def test_start_times_instances_and_a_separate_clock(tmp_path, same):
    frame = untidy_frame(5, lifecycle=True).rename(columns={"Timestamp": "End date"})
    frame["End time"] = [f"{row % 24:02}:30:00" for row in range(len(frame))]
    frame["Start timestamp"] = pd.Timestamp("2024-03-13")
    frame["concept:instance"] = frame.index % 2
    frame.to_csv(tmp_path / "log.csv", index=False)
    _, columns, _ = same(tmp_path / "log.csv", timestamp=["End date", "End time"], start_timestamp="Start timestamp")
    assert columns["timestamp"] == ("End date", "End time")


def test_plain_numbers_order_events_across_blocks(tmp_path, same):
    rows = [f"{case},{activity},{step}" for activity, step in (("c", 10), ("a", 2), ("b", 9)) for case in range(300)]
    assert same(csv_file(tmp_path, rows, "case,activity,timestamp"))[0] == {("a", "b", "c"): 300}


def test_a_log_with_no_usable_row_is_refused(tmp_path, same):
    assert "no events" in same(csv_file(tmp_path, [f"{case},,2024-01-01" for case in range(300)]))


def test_a_wrong_activity_column_is_refused_with_the_other_columns_on_offer(tmp_path, go_large, monkeypatch):
    path = csv_file(tmp_path, [f"{row // 5},a,2024-01-01,text {row}" for row in range(6000)], "case,step,time,remark")
    go_large(10_000)
    monkeypatch.setattr("pim.log.reading.large.sources.HEAD_ROWS", 10_000)
    with pytest.raises(ChoiceNeeded, match="past the limit") as refusal:
        pim.read_log(path, activity="remark")
    assert "step" in refusal.value.choices


def test_parts_break_ties_by_file_name_and_may_differ_in_types(tmp_path, same):
    day = pd.Timestamp("2024-01-01")
    parts = {
        "year=2024/b.parquet": {
            "case": ["1", "2"],
            "activity": ["c", "c"],
            "time": pa.array([day] * 2, "timestamp[ns]"),
        },
        "year=2024/a.parquet": {"time": pa.array([day] * 2, "timestamp[ms]"), "case": [1, 1], "activity": ["z", "b"]},
        "year=2023/z": {"case": [2.0], "activity": pa.array(["y"]).dictionary_encode(), "time": [day], "more": [1]},
        "_temporary/x.parquet": {"case": [1], "activity": ["never"], "time": [day]},
    }
    for name, columns in parts.items():
        (tmp_path / "log.parquet" / name).parent.mkdir(parents=True, exist_ok=True)
        pq.write_table(pa.table(columns), tmp_path / "log.parquet" / name)
    (tmp_path / "log.parquet" / "_SUCCESS").touch()
    assert same(tmp_path / "log.parquet", slice_rows=2)[0] == {("z", "b", "c"): 1, ("y", "c"): 1}
    by_year = pim.read_log(tmp_path / "log.parquet", case="year")
    assert by_year.variants.fingerprint == log_of(["y", "zbcc"]).variants.fingerprint


def test_long_ids_and_far_dates_survive_parts_of_different_types(tmp_path, same):
    (folder := tmp_path / "log.parquet").mkdir()
    far, day = pa.array([datetime(2500, 6, 1)]), pa.array([datetime(2024, 1, 1)], pa.timestamp("ns", "UTC"))
    pq.write_table(pa.table({"case": [123456789012.0], "activity": ["b"], "time": far}), folder / "1.parquet")
    pq.write_table(pa.table({"case": [123456789012], "activity": ["a"], "time": day}), folder / "2.parquet")
    assert same(folder)[0] == {("a", "b"): 1}


def test_a_damaged_part_is_named(tmp_path, go_large):
    (folder := tmp_path / "log.parquet").mkdir()
    untidy_frame(0).to_parquet(folder / "a.parquet")
    (folder / "b.parquet").write_bytes((folder / "a.parquet").read_bytes()[:-50])
    go_large()
    with pytest.raises(InputError, match=r"b\.parquet.*cut short"):
        pim.read_log(folder)


def test_progress_rises_to_one_and_an_exception_from_it_cancels(tmp_path, go_large):
    untidy_frame(0).to_parquet(tmp_path / "log.parquet", row_group_size=70)
    go_large()
    shares = []
    read(tmp_path / "log.parquet", progress=shares.append)
    assert shares == sorted(shares)
    assert len(set(shares)) > 10
    assert shares[-1] == 1

    def cancel(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        read(tmp_path / "log.parquet", progress=cancel)


def test_a_large_log_follows_its_sorting_column_and_a_table_of_another_shape_is_read_whole(go_large):
    folder = Path(__file__).parents[1] / "misread"
    names = ("celonis_sorting.csv", "float_case_ids.csv", "one_row_per_case.csv", "trace_per_line.txt")
    expected = [read(folder / name).variants.fingerprint for name in names]
    go_large(slice_rows=2)
    logs = [read(folder / name) for name in names]
    assert [log.variants.fingerprint for log in logs] == expected
    assert [log.cases is None for log in logs] == [True, True, False, False]
