import pytest

from pim.base.errors import InputError
from pim.log.reading.options import ReadOptions
from pim.session import results
from pim.session.sources import Source, file_sources

TABLE = "case,activity,timestamp\n1,a,2024-01-01\n1,b,2024-01-02\n"


def touch(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(TABLE)


def test_a_folder_is_a_menu_of_its_logs(tmp_path):
    touch(
        tmp_path,
        "b.xes.gz",
        "a.CSV",
        "notes.md",
        "a.pim.json",
        ".hidden.csv",
        "~$open.xlsx",
        "inner/c.csv",
        "big.parquet/part",
    )
    assert list(file_sources([tmp_path])) == ["a.CSV", "b.xes.gz", "big.parquet"]


def test_a_parquet_folder_is_one_log(tmp_path):
    touch(tmp_path, "big.parquet/1.parquet", "big.parquet/2.parquet")
    assert list(file_sources([tmp_path / "big.parquet"])) == ["big.parquet"]


def test_files_of_one_name_are_told_apart_without_their_paths(tmp_path):
    touch(tmp_path, "x/log.csv", "y/log.csv")
    sources = file_sources([tmp_path / "x", tmp_path / "y", tmp_path / "x" / "log.csv"])
    assert {key: source.origin.parent.name for key, source in sources.items()} == {"log.csv": "x", "2-log.csv": "y"}


def test_a_missing_file_and_a_folder_without_logs_are_refused(tmp_path):
    with pytest.raises(InputError, match="no file or folder"):
        file_sources([tmp_path / "absent.xes"])
    with pytest.raises(InputError, match="holds no logs"):
        file_sources([tmp_path])


def test_a_log_is_parsed_once_for_each_content():
    first, again, other = (
        results.log(Source("log.csv", text.encode()), ReadOptions())
        for text in (TABLE, TABLE, TABLE.replace("b,", "c,"))
    )
    assert again is first
    assert other.variants.activities == ("a", "c")


def test_a_file_that_changed_is_read_again(tmp_path):
    touch(tmp_path, "log.csv")
    source = file_sources([tmp_path])["log.csv"]
    assert results.log(source, ReadOptions()).variants.case_count == 1
    (tmp_path / "log.csv").write_text(TABLE + "2,a,2024-01-03\n")
    assert results.log(source, ReadOptions()).variants.case_count == 2
