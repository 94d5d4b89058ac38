"""Seeded damage gives a log or a clear refusal, never another error. FUZZ_ROUNDS runs more of it."""

import gzip
import io
import os
import random
import zipfile

import pandas as pd
import pytest

from pim.base.errors import InputError
from pim.log.reading.options import LIFECYCLE_MODES, ReadOptions
from pim.log.reading.preview import preview
from pim.log.reading.reader import read
from tests.log.reading.files import HEADER, ROWS, as_csv, as_mxml, as_xes, as_xlsx, zipped

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 60))
PIECES = [
    *(bytes([byte]) for byte in b"\"',;\t\n\r\0\xff\xc3<>&/:.-+ 09eE"),
    *(
        b"<!--",
        b"]]>",
        b"<event>",
        b"</trace>",
        b"<event/>",
        b"<trace/>",
        b"&#0;",
        b"\xef\xbb\xbf",
        b"9" * 30,
        b"1e999",
    ),
    *(b"<global>", b'<string value="x"/>', b'<date key="time:timestamp"/>', b"<classifier/>", b" PM", b"start"),
]
CELLS = ["", " ", "a", "b", "1", "2", "-1", "1e400", "0.5", "45000.5", "20240513", "1715610605", "99999999999999999999",
         "start", "complete", "13/05/2024", "01/02/03", "2024-05-13 10:00", "9999-12-31", "0001-01-01T00:00+14:00",
         "9:30", "93000", "NULL", "é", "\\E", "(", "１", "٣"]  # fmt: skip
TITLES = [
    "case",
    "activity",
    "time",
    "date",
    "start",
    "end",
    "lifecycle",
    "case:x",
    "concept:instance",
    "",
    "id",
    "\\Q(",
]
WIDE = [(*row, kind, "13.05.2024 08:00") for row in ROWS for kind in ("start", "complete")]
SEEDS = {
    "CSV": as_csv().encode(),
    "wide CSV": as_csv([[f'"{cell}"' for cell in row] for row in WIDE], (*HEADER, "lifecycle", "start"), ";").encode(),
    "UTF-16": as_csv().encode("utf-16"),
    "XES": b'<?xml version="1.0" encoding="UTF-8"?>' + as_xes().encode(),
    "MXML": as_mxml().encode(),
    "gzip": gzip.compress(as_xes().encode(), mtime=0),
    "zip": zipped({"log.csv": as_csv()}),
    "Parquet": pd.DataFrame(ROWS, columns=HEADER).astype({"timestamp": "M8[us]"}).to_parquet(compression=None),
}


def damaged(rng, data):
    data = bytearray(data)
    for _ in range(rng.randint(1, 3)):
        start, other = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice([rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(1), b"", data[other : other + 40]])
        data[start : start + rng.choice([0, len(piece), len(piece), 1, 30, len(data) * (rng.random() < 0.3)])] = piece
    return bytes(data)


def check(source, options=ReadOptions()):  # noqa: B008
    try:
        preview(source, options)
        log = read(source, options)
    except InputError as error:
        assert str(error).endswith(".")
        assert "\n" not in str(error)
        return
    assert log.variants.event_count == log.cases.offsets[-1] == len(log.cases.event_attributes) > 0
    assert log.variants.case_count == len(set(log.cases.ids)) == len(log.cases.case_attributes)
    assert all(log.variants.activities)


@pytest.mark.filterwarnings("error::RuntimeWarning")
class TestFuzzing:
    @pytest.mark.parametrize("kind", SEEDS)
    def test_damaged_files(self, kind):
        rng = random.Random(kind)
        for _ in range(ROUNDS):
            check(damaged(rng, SEEDS[kind]))

    def test_workbooks_with_a_damaged_part(self):
        rng, archive = random.Random(0), zipfile.ZipFile(io.BytesIO(as_xlsx()))
        parts = {name: archive.read(name) for name in archive.namelist()}
        for _ in range(ROUNDS):
            name = rng.choice(["xl/worksheets/sheet1.xml"] * 3 + ["xl/workbook.xml", "xl/styles.xml"])
            check(zipped(parts | {name: damaged(rng, parts[name])}))

    @pytest.mark.slow
    def test_random_tables_with_random_options(self):
        rng = random.Random(0)
        for _ in range(3 * ROUNDS):
            header = rng.choice([[], ["case", "activity"], ["case", "activity"]]) + rng.sample(
                TITLES, rng.randint(1, 4)
            )
            pools = [rng.sample(CELLS, rng.randint(1, 3)) for _ in header]
            rows = [[rng.choice(pool) for pool in pools] for _ in range(rng.randint(0, 8))]
            roles = rng.sample(["case", "activity", "timestamp", "start_timestamp", "transition"], rng.randint(0, 2))
            given = {role: rng.choices(header, k=rng.randint(0, 2)) for role in roles}
            options = ReadOptions(**given, lifecycle=rng.choice(LIFECYCLE_MODES), skip_bad_times=rng.random() < 0.5)
            check(rng.choice([as_csv(rows, header).encode(), pd.DataFrame(rows, columns=header)]), options)
