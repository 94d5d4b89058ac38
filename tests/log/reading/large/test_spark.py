"""A real Spark with two executor processes on loopback gives what one machine gives."""

import os

import pandas as pd
import pyarrow as pa
import pytest
from click.testing import CliRunner

import pim
from pim.base.errors import InputError
from pim.cli import main
from pim.log.reading.large import spark_session as sessions
from pim.log.reading.large.spark import NO_ORDER, read_in_spark
from pim.log.reading.options import ReadOptions
from pim.log.samples.industrial import write_industrial_log
from tests.log.reading.large.logs import outcome, untidy_frame

MASTER = "local-cluster[2,1,1024]"

# CI must run these tests, so there they fail for want of Java.
needs_spark = pytest.mark.skipif(
    bool(sessions.missing_for_spark()) and not os.environ.get("CI"), reason=str(sessions.missing_for_spark())
)
pytestmark = [needs_spark, pytest.mark.slow]


@pytest.fixture(scope="module")
def spark():
    with sessions.spark_session(MASTER) as session:
        session.conf.set("spark.sql.shuffle.partitions", 4)
        session.conf.set("spark.sql.session.timeZone", "UTC")
        yield session


def tasks_of_executors(spark):
    executors = spark.sparkContext._jsc.sc().statusStore().executorList(True)
    return [executors.apply(number).completedTasks() for number in range(1, executors.size())]


def spark_frame(spark, frame, partitions):
    return spark.createDataFrame(pa.Table.from_pandas(frame, preserve_index=False)).repartition(partitions)


def test_the_command_writes_the_same_table_with_and_without_spark(spark, tmp_path):
    log, table = tmp_path / "log.parquet", tmp_path / "variants.parquet"
    write_industrial_log(log, 20_000)
    run = CliRunner().invoke(main, ["variants", str(log), "-o", str(table), "--spark", MASTER], catch_exceptions=False)
    assert "Spark handed on only the variants" in run.stderr
    assert pim.read_log(table).variants.fingerprint == pim.read_log(log).variants.fingerprint


def test_parts_are_shared_by_both_executors_and_ties_go_by_file_name_and_row(spark, tmp_path, go_large):
    frame, folder = untidy_frame(0, rows=1200, lifecycle=True), tmp_path / "log.parquet"
    folder.mkdir()
    for name, start in (("c", 0), ("a", 400), ("b", 800)):
        frame[start : start + 400].to_parquet(folder / f"{name}.parquet", row_group_size=70)
    expected = outcome(lambda: pim.read_log(folder))
    go_large(slice_rows=100)
    for _ in range(10):  # until the second executor is up too
        assert outcome(lambda: read_in_spark(folder, ReadOptions(), folder.name, MASTER)) == expected
        if sum(map(bool, tasks_of_executors(spark))) == 2:
            break
    assert sum(map(bool, tasks_of_executors(spark))) == 2


def test_a_csv_file_whose_date_order_only_one_slice_shows(spark, tmp_path, go_large):
    rows = [f"{case};{step}" for case in range(50) for step in ("a;01/02/2024", "b;02/01/2024")]
    (path := tmp_path / "log.csv").write_text("\n".join(["case;activity;time", *rows, "x;c;13/01/2024", "x;1;2;3\n"]))
    expected = outcome(lambda: pim.read_log(path))
    go_large(slice_rows=20)
    assert outcome(lambda: read_in_spark(path, ReadOptions(), path.name, MASTER)) == expected
    assert expected[0] == {("b", "a"): 50, ("c",): 1}


def test_a_fault_on_an_executor_is_one_sentence(spark, tmp_path):
    rows = "".join(f"{case},a,2024-01-01\n" for case in range(400_000))  # more than the driver looks at
    (path := tmp_path / "log.csv").write_text("case,activity,time\n" + rows + '1,"a\n')
    with pytest.raises(InputError, match=r"^log\.csv .* line 400002 is never closed\.$"):
        read_in_spark(path, ReadOptions(), path.name, MASTER)


def test_a_dataframe_with_an_order_column_equals_the_file(spark, go_large):
    frame = untidy_frame(1, lifecycle=True)
    frame["row.`no`"] = frame.index
    expected = pim.read_log(frame, order="row.`no`")
    go_large(slice_rows=100)
    rows = spark_frame(spark, frame.assign(tags=[["x"]] * len(frame)), 3)
    rows = rows.selectExpr("*", "parse_json('{}') AS payload", "INTERVAL 1 MONTH AS term", "make_interval(1) AS wait")
    log = pim.read_log(rows, order="row.`no`")
    assert log.variants.fingerprint == expected.variants.fingerprint
    assert log.columns == expected.columns
    assert "Left out 4 rows with no activity." in log.notes
    assert NO_ORDER not in log.notes


@pytest.mark.parametrize("partitions", [1, 5])
def test_without_an_order_column_activity_names_break_ties(spark, partitions):
    frame = untidy_frame(2)
    names = frame["Activity"].str.strip().str.normalize("NFC")
    expected = pim.read_log(frame.loc[names.sort_values().index])
    log = pim.read_log(spark_frame(spark, frame.sample(frac=1, random_state=partitions), partitions))
    assert log.variants.fingerprint == expected.variants.fingerprint != pim.read_log(frame).variants.fingerprint
    assert NO_ORDER in log.notes


def test_dataframes_that_cannot_be_read(spark):
    rows = spark_frame(spark, pd.DataFrame({"case": ["1", "1"], "activity": ["a", "b"]}), 1)
    for frame, options, words in (
        (rows, {}, "no times and no order"),
        (rows, {"order": "row"}, "no order column “row”"),
        (rows, {"case": "id"}, "no column “id”"),
        (rows.limit(0), {}, "no events"),
    ):
        with pytest.raises(InputError, match=words):
            pim.read_log(frame, **options)


def test_a_job_that_fails_names_its_cause(spark):
    rows = spark.range(3).selectExpr(
        "id AS case", "CAST(raise_error('the lake is dry') AS STRING) AS activity", "now() AS time"
    )
    with pytest.raises(InputError, match=r"^Spark failed\. [^\n]*the lake is dry[^\n]*$"):
        pim.read_log(rows)
