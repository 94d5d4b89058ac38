"""Past a limit the reader refuses, without first using the memory or the time that the limit is there to save."""

import gzip
import json
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from pim.base import limits
from tests.log.reading.files import HEADER, ROWS, as_csv, as_ods, event, load, saved, trace, workbook, xes, zipped

MEGABYTE = 1_000_000
# The caps are on the process's own data and processor time, so that a busy machine makes no difference.
CHILD = """
import json, resource, sys
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
resource.setrlimit(resource.RLIMIT_DATA, (2_500_000_000, 2_500_000_000))
from pim.base.errors import InputError
from pim.log.reading.reader import read
messages = {}
for path in sys.argv[1:]:
    try:
        messages[path] = repr(read(path))
    except InputError as error:
        messages[path] = str(error)
print(json.dumps(messages))
"""


def repeated(start, piece, megabytes):
    """A gzip file may have many members, so a huge one is quick to make."""
    return gzip.compress(start) + gzip.compress(piece * (MEGABYTE // len(piece))) * megabytes


def far_cell():
    book = workbook(Log=[HEADER, *ROWS])
    book["Log"]["XFD1048576"] = "x"
    return saved(book)


def many_rows():
    sink, part = pa.BufferOutputStream(), pa.table({"case": pa.nulls(MEGABYTE, pa.int8())})
    with pq.ParquetWriter(sink, part.schema) as writer:
        for _ in range(limits.ROWS // MEGABYTE + 1):
            writer.write_table(part)
    return zipped({"log.parquet": sink.getvalue().to_pybytes()})


LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
EXCESSES = {
    "rows that unpack without end": (lambda: repeated(b"case,activity\n", b"1,a\n", 5000), "times its size"),
    "events that unpack without end": (lambda: repeated(b"<log><trace>", event("a").encode(), 5000), "in one trace"),
    "one tag": (lambda: b'<log><string value="' + b"x" * 30 * MEGABYTE, "in one XML tag"),
    "one comment": (lambda: b"<log><!--" + b"<a>" * 10 * MEGABYTE, "in one XML tag"),
    "one cell": (lambda: as_csv([("1", "x" * 20 * MEGABYTE, "2024-05-13")]).encode(), "limit"),
    "deep XES": (lambda: b"<log>" + b"<list>" * MEGABYTE, "levels of nested XML"),
    "deep MXML": (lambda: b"<WorkflowLog>" + b"<Data>" * MEGABYTE, "levels of nested XML"),
    "entities": (lambda: f'<!DOCTYPE log [<!ENTITY e0 "ha">{LAUGHS}]><log a="&e9;"/>'.encode(), "entities"),
    "archives": (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a,b")))), "inside each other"),
    "columns": (lambda: as_csv([["1"] * 100_000], [f"c{n}" for n in range(100_000)]).encode(), "columns"),
    "attributes": (
        lambda: xes(trace("1", *(f'<event><int key="k{n}" value="1"/></event>' for n in range(200_000)))).encode(),
        "columns",
    ),
    "a far cell": (far_cell, "cells on a sheet"),
    "repeated cells": (lambda: as_ods(ROWS, 1_000_000, 5000), "cells on a sheet"),
    "rows": (many_rows, "rows"),
    "activities": (
        lambda: as_csv([("1", f"a{n}") for n in range(limits.ACTIVITIES + 1)], HEADER[:2]).encode(),
        "activities",
    ),
    "a long trace": (
        lambda: as_csv([("1", "a")] * (limits.TRACE_LENGTH + 1), HEADER[:2]).encode(),
        "events in the case",
    ),
}


@pytest.fixture(scope="module")
def messages(tmp_path_factory):
    pytest.importorskip("resource")
    folder = tmp_path_factory.mktemp("limits")
    paths = {excess: folder / str(number) for number, excess in enumerate(EXCESSES)}
    for excess, path in paths.items():
        path.write_bytes(EXCESSES[excess][0]())
    command = [sys.executable, "-c", CHILD, *paths.values()]
    found = json.loads(
        subprocess.run(command, cwd=Path(__file__).parents[3], stdout=subprocess.PIPE, check=True).stdout
    )
    return {excess: found[str(path)] for excess, path in paths.items()}


@pytest.mark.parametrize("excess", EXCESSES)
def test_refused_under_a_cap_on_memory_and_time(excess, messages):
    assert EXCESSES[excess][1] in messages[excess]
    assert "limit" in messages[excess] or excess == "entities"


def test_hard_but_real_logs_are_within_the_limits():
    log = load(as_csv([("1", f"a{n % 1000}") for n in range(20_000)], HEADER[:2]))
    assert (len(log.variants.activities), log.variants.event_count) == (1000, 20_000)
