import json
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import pim
from pim.base.errors import InputError
from pim.log.reading.large.variant_table import KEY, VERSION, write_variant_table
from tests.examples import L0, log_of

KEPT = Path(__file__).with_name("variants-v1.parquet")


def table_file(tmp_path, activities, cases, about=None):
    metadata = None if about is None else {KEY: json.dumps(about)}
    pq.write_table(pa.table({"activities": activities, "cases": cases}, metadata=metadata), tmp_path / "t.parquet")
    return tmp_path / "t.parquet"


def test_a_table_of_version_1_still_opens():
    log = pim.read_log(KEPT)
    assert log.variants.fingerprint == log_of(L0).variants.fingerprint
    assert log.cases is None
    assert log.columns["case"] == "Case ID"
    assert "variant table of l0.csv" in log.notes[0]


def test_names_empty_traces_huge_counts_and_notes_survive(tmp_path):
    traces = {("a,b", '"', "承認", "007", "None"): 5_000_000_000, (): 2, ("007",): 1}
    log = replace(log_of(traces), columns={"case": ("Order", "Item")}, notes=("2 rows were left out.",))
    write_variant_table(log, tmp_path / "t.parquet")
    again = pim.read_log(tmp_path / "t.parquet")
    assert again.variants.fingerprint == log.variants.fingerprint
    assert again.columns == log.columns
    assert again.notes[1:] == log.notes


def test_a_table_of_a_table_names_its_origin_once(tmp_path):
    write_variant_table(pim.read_log(KEPT), tmp_path / "t.parquet")
    assert sum("variant table of" in note for note in pim.read_log(tmp_path / "t.parquet").notes) == 1


def test_a_table_that_another_tool_wrote_opens_and_equal_rows_are_merged(tmp_path):
    path = table_file(tmp_path, [["a", "b"], ["c"], ["a", "b"]], [1, 2, 3])
    assert pim.read_log(path).variants.fingerprint == log_of({"ab": 4, "c": 2}).variants.fingerprint


def test_a_later_version_is_refused(tmp_path):
    with pytest.raises(InputError, match=rf"version {VERSION + 1}.*update"):
        pim.read_log(table_file(tmp_path, [["a"]], [1], {"version": VERSION + 1}))


@pytest.mark.parametrize(
    ("activities", "cases", "about"),
    [
        ([["a"]], [0], None),
        ([["a"]], [1.5], None),
        ([["a", None]], [1], None),
        ([["a"], None], [1, 1], None),
        ([["a"], ["b"]], [1, None], None),
        ([["a"]], [1], ["not", "an", "object"]),
        ([["a"]], [1], {"version": "one"}),
    ],
)
def test_a_damaged_table_is_refused(tmp_path, activities, cases, about):
    with pytest.raises(InputError, match="damaged"):
        pim.read_log(table_file(tmp_path, activities, cases, about))


def test_a_flipped_bit_is_noticed(tmp_path):
    column = pq.read_metadata(KEPT).row_group(0).column(1)
    data = bytearray(KEPT.read_bytes())
    data[column.dictionary_page_offset + column.total_compressed_size - 1] ^= 1
    (tmp_path / "t.parquet").write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        pim.read_log(tmp_path / "t.parquet")
