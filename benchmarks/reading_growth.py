"""Time and memory of reading, from the size of rtfmp up to ten times that, and of writing, workbooks and wide tables.

Each copy of the log has case ids and times of its own, so that a reader gains nothing from repeats.
"""

import gzip
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv as arrow_csv
import pyarrow.parquet as pq
from python_calamine import CalamineWorkbook

import pim
from benchmarks.measuring import Figures, Work, header, in_turns, measure, milliseconds, ratio, row
from benchmarks.public_logs import read_public
from pim.log.writing import log_csv, log_xes

COPIES = (1, 3, 10)
FORMATS = ("xes.gz", "csv", "parquet")


def write_copies(folder: Path) -> None:
    log = read_public("rtfmp")
    head = log_xes(log).partition(b"<trace>")[0]
    table = arrow_csv.read_csv(pa.py_buffer(log_csv(log)))
    traces, tables = [gzip.compress(head)], []
    for copy in range(1, max(COPIES) + 1):
        ids = np.array([f"{copy}-{case}" for case in log.cases.ids], object)
        times = log.cases.completed + np.timedelta64(copy, "s")
        xes = log_xes(replace(log, cases=replace(log.cases, ids=ids, completed=times)))
        traces.append(gzip.compress(xes[len(head) :].removesuffix(b"</log>\n"), 1))
        table = table.set_column(0, table.column_names[0], pa.array(np.repeat(ids, np.diff(log.cases.offsets))))
        tables.append(table.set_column(2, table.column_names[2], pa.array(times)))
        if copy in COPIES:
            (folder / f"{copy}.xes.gz").write_bytes(b"".join([*traces, gzip.compress(b"</log>\n")]))
            arrow_csv.write_csv(pa.concat_tables(tables), folder / f"{copy}.csv")
            pq.write_table(pa.concat_tables(tables), folder / f"{copy}.parquet")


def reading(path: Path) -> Work:
    read_log = pim.read_log

    def work() -> Figures:
        log = read_log(path)
        return {"events": log.variants.event_count, "whole": log.cases is not None}

    return work


def beside_plain_reading(folder: Path) -> None:
    """Compare writing with reading the same log, and a workbook and a wide table with their libraries alone."""
    log = pim.read_log(csv := folder / "1.csv")
    events = pd.read_csv(csv, nrows=100_000, usecols=range(3))
    events["time:timestamp"] = pd.to_datetime(events["time:timestamp"], utc=True).dt.tz_localize(None)
    events.to_excel(book := folder / "log.xlsx", index=False)
    attributes = pd.DataFrame(np.random.default_rng(0).integers(1000, size=(2700, 1997))).add_prefix("attribute ")
    events[:2700].join(attributes).to_csv(wide := folder / "wide.csv", index=False)

    def calamine() -> object:
        return CalamineWorkbook.from_path(book).get_sheet_by_index(0).to_python()

    header("Work", "Time", "Beside", "Time", "Ratio")
    for title, work, other_title, other in (
        ("Writing CSV", lambda: log_csv(log), "reading it", lambda: pim.read_log(csv)),
        ("Writing XES", lambda: log_xes(log), "reading the CSV", lambda: pim.read_log(csv)),
        ("xlsx, 100,000 rows", lambda: pim.read_log(book), "calamine alone", calamine),
        ("2,000 columns of 2,700 rows", lambda: pim.read_log(wide), "Arrow alone", lambda: arrow_csv.read_csv(wide)),
    ):
        ours, theirs = in_turns(work, other, rounds=3)
        row(title, milliseconds(ours), other_title, milliseconds(theirs), ratio(ours / theirs))


def main() -> None:
    header("Format", "Size", "Events", "Keeps", "Seconds", "Peak GB", "Time/event vs 1x", "Memory/event vs 1x")
    with tempfile.TemporaryDirectory() as folder:
        write_copies(Path(folder))
        for suffix in FORMATS:
            results = {copies: measure(reading, Path(folder) / f"{copies}.{suffix}") for copies in COPIES}
            for copies, found in results.items():
                ratios = (f"{found[key] / results[1][key] / copies:.2f}x" for key in ("seconds", "GB"))
                keeps = "events" if found["whole"] else "variants"
                figures = (f"{found['events']:,}", keeps, f"{found['seconds']:.1f}", f"{found['GB']:.2f}")
                row(suffix, f"{copies}x rtfmp", *figures, *ratios)
        beside_plain_reading(Path(folder))


if __name__ == "__main__":
    main()
