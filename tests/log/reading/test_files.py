"""Packing, wrong files, progress and the preview."""

import bz2
import gzip
import io
import lzma
import tarfile

import pandas as pd
import pytest

from pim.log.reading.options import ReadOptions
from pim.log.reading.preview import preview
from pim.log.reading.reader import read
from tests.log.reading.files import (
    HEADER,
    ROWS,
    TRACES,
    as_csv,
    as_mxml,
    as_xes,
    as_xlsx,
    load,
    refusal,
    traces,
    zipped,
)

FILES = {
    "CSV": as_csv().encode(),
    "XES": as_xes().encode(),
    "MXML": as_mxml().encode(),
    "Excel": as_xlsx(),
    "Parquet": pd.DataFrame(ROWS, columns=HEADER).to_parquet(),
}
PACKINGS = {
    "none": bytes,
    "gzip": gzip.compress,
    "gzip twice": lambda data: gzip.compress(gzip.compress(data)),
    "bzip2": lambda data: bz2.compress(data, 5),
    "xz": lzma.compress,
    "zip": lambda data: zipped({"export/log": data, "__MACOSX/._log": "x", "README.txt": "x"}),
    "gzip in zip": lambda data: zipped({"log.gz": gzip.compress(data)}),
    "zip in gzip": lambda data: gzip.compress(zipped({"log": data})),
}


@pytest.mark.parametrize("packing", PACKINGS)
@pytest.mark.parametrize("kind", FILES)
def test_content_decides_and_not_the_name(kind, packing, tmp_path):
    (path := tmp_path / "log.pdf").write_bytes(PACKINGS[packing](FILES[kind]))
    assert traces(load(path)) == TRACES
    assert preview(path).format == kind


@pytest.mark.parametrize(
    "whole",
    [*(PACKINGS[name](FILES["CSV"]) for name in ("gzip", "bzip2", "xz", "zip")), FILES["Excel"], FILES["Parquet"]],
    ids=["gzip", "bzip2", "xz", "zip", "Excel", "Parquet"],
)  # fmt: skip
def test_a_file_that_is_cut_short_is_refused(whole):
    for end in (12, len(whole) // 2, len(whole) - 5):
        assert "cut short" in str(refusal(whole[:end]))


def test_several_logs_in_an_archive_are_a_question():
    data = zipped({"a.csv": as_csv(ROWS[:1]), "in/b.xes": as_xes()})
    assert list(refusal(data).choices) == ["a.csv", "in/b.xes"]
    assert traces(load(data, member="b.xes")) == TRACES


def tar():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("log.csv"))
    return buffer.getvalue()


WRONG = {
    "empty": b"",
    "no events": b"<log><trace/></log>",
    "PDF": b"%PDF-1.7 ...",
    "picture": b"\x89PNG\r\n\x1a\n",
    "binary": bytes(range(256)) * 9,
    "is no object": b'[{"case": 1, "activity": "a"}, 7]',
    "SQLite": b"SQLite format 3\0" + bytes(200),
    "web page": b"<!DOCTYPE html><html><body>Sign in",
    "BPMN": b'<?xml version="1.0"?><bpmn:definitions/>',
    "“note”": b"<note><to>x</to></note>",
    "OCEL": b"<log><object-types/><events><event/></events></log>",
    "not a table": b"Some words.\nMore words.\n",
    "another kind of document": zipped({"[Content_Types].xml": "<Types/>", "word/document.xml": "<a/>"}),
    "holds no log": zipped({}),
    "tar": tar(),
}


@pytest.mark.parametrize("cause", WRONG)
def test_a_file_of_the_wrong_kind_is_named(cause):
    assert cause in str(refusal(WRONG[cause]))


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    assert "no file" in str(refusal(tmp_path / "absent.csv"))
    assert "folder" in str(refusal(tmp_path))


def test_progress_rises_to_one_and_can_cancel():
    shares = []
    read(FILES["XES"], progress=shares.append)
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] == 1

    def cancel(_):
        raise RuntimeError("cancelled")

    for data in FILES.values():
        with pytest.raises(RuntimeError, match="cancelled"):
            read(gzip.compress(data), progress=cancel)


def test_the_preview_shows_raw_rows_and_what_could_be_guessed():
    found = preview(("Title\n" + as_csv([row[1:] for row in ROWS], HEADER[1:], ";")).encode())
    assert (found.used["separator"], found.used["encoding"], found.columns) == (";", "utf-8", HEADER[1:])
    assert (found.roles["case"], found.roles["timestamp"]) == ((), ("timestamp",))
    assert found.rows.loc[3].tolist() == list(ROWS[0][1:])


def test_the_preview_follows_the_options_and_lists_sheets():
    found = preview(as_xlsx(A=[HEADER, *ROWS], B=[HEADER, ROWS[1]]), ReadOptions(sheet="B", activity="case"))
    assert (found.used["sheet"], found.offered["sheet"]) == ("B", ("A", "B"))
    assert (len(found.rows), found.roles["activity"]) == (1, ("case",))


@pytest.mark.parametrize("write", [as_csv, as_xes])
@pytest.mark.slow
def test_the_preview_reads_only_the_start(write):
    name = '"a\nb"' if write is as_csv else "a"
    data = write([("1", name, "2024-05-13 10:00")] * 300_000).encode()[:-9]
    assert len(preview(data).rows) == 50
