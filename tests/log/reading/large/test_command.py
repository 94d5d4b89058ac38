import errno
import json
import os
import tempfile

import pytest
from click.testing import CliRunner

from pim.cli import main
from pim.log.reading import reader
from pim.log.reading.large import plan, variant_table
from tests.log.reading.large.logs import untidy_frame


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


def refusal(*arguments):
    result = run(*arguments)
    assert result.exit_code == 2
    return result.stderr.splitlines()[-1]


@pytest.fixture
def log(tmp_path):
    untidy_frame(0).to_parquet(tmp_path / "log.parquet", row_group_size=70)
    return tmp_path / "log.parquet"


@pytest.fixture
def table(tmp_path):
    return tmp_path / "variants.parquet"


def full_disk(*arguments, **options):
    raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))


def test_a_table_opens_like_its_log(log, table, go_large):
    expected = json.loads(run("inspect", log, "--json").stdout)
    model = run("discover", log, "--json").stdout
    go_large()
    assert f"{expected['variants']} variants" in run("variants", log, "-o", table).stderr
    found = json.loads(run("inspect", table, "--json").stdout)
    origin = "This is the variant table of log.parquet: it has no case ids, times or attributes."
    assert sorted(found.pop("notes")) == sorted([origin, *expected.pop("notes")])
    assert found == expected
    assert run("discover", table, "--json").stdout == model


@pytest.mark.parametrize(
    ("name", "words"), [("v.csv", "end in .parquet"), ("no/v.parquet", "no folder"), ("log.parquet", "an input")]
)
def test_a_bad_output_is_refused(log, name, words):
    before = log.read_bytes()
    assert words in refusal("variants", log, "-o", log.parent / name)
    assert log.read_bytes() == before


def test_a_table_is_not_written_among_the_parts_of_its_log(log):
    (folder := log.parent / "parts.parquet").mkdir()
    log.rename(folder / "a.parquet")
    assert "an input" in refusal("variants", folder, "-o", folder / "v.parquet")


def test_a_full_disk_leaves_the_older_table_and_no_draft(log, table, monkeypatch):
    table.write_bytes(b"older")
    monkeypatch.setattr(variant_table.pq, "write_table", lambda _, file, **options: (file.write(b"PAR1"), full_disk()))
    assert "the disk is full" in refusal("variants", log, "-o", table)
    assert table.read_bytes() == b"older"
    assert sorted(log.parent.iterdir()) == [log, table]


def test_a_full_temporary_folder_is_named(log, table, go_large, monkeypatch):
    go_large()
    monkeypatch.setattr(tempfile, "TemporaryDirectory", full_disk)
    message = refusal("variants", log, "-o", table)
    assert "the disk is full" in message
    assert "TMPDIR" in message
    assert not table.exists()


def test_too_little_memory_is_one_sentence(log, table, go_large, monkeypatch):
    go_large()
    monkeypatch.setattr(plan.Plan, "read", lambda *arguments: bytearray(1 << 60))
    monkeypatch.setattr(reader, "assemble", lambda *arguments: bytearray(1 << 60))
    assert "memory" in refusal("variants", log, "-o", table)
    assert not table.exists()


def test_spark_says_what_it_lacks(log, table, monkeypatch):
    assert "not a Spark master" in refusal("variants", log, "-o", table, "--spark", "cluster")
    monkeypatch.setattr("importlib.util.find_spec", lambda name: None)
    assert "Spark is not installed" in refusal("variants", log, "-o", table, "--spark", "local")
    monkeypatch.setattr("importlib.util.find_spec", lambda name: object())
    monkeypatch.setenv("PATH", "")
    monkeypatch.delenv("JAVA_HOME", raising=False)
    assert "needs Java" in refusal("variants", log, "-o", table, "--spark", "local")


def test_what_spark_does_not_take_is_read_here(log, table):
    run("variants", log, "-o", table)
    result = run("variants", table, "-o", table.with_stem("again"), "--spark", "local")
    assert result.exit_code == 0
    assert "read here" in result.stderr
