"""Starting and stopping Spark, and its failures in one sentence."""

import importlib.util
import os
import re
import shutil
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from pim.base.errors import InputError
from pim.base.wording import quoted

_MASTER = re.compile(r"local(-cluster)?(\[[\d*, ]+\])?|yarn|(spark|k8s)://.+")
_KNOWN_FAILURES = {
    "No module named '(pim|pyarrow|numba|pandas)": "Its executors need pim-explorer installed in their Python.",
    "No space left on device|File too large": "A disk is full: free some space, or set SPARK_LOCAL_DIRS.",
    "OutOfMemoryError|MemoryError": "It ran out of memory: raise spark.executor.memory or spark.driver.memory.",
    "JAVA_GATEWAY_EXITED|UnsupportedClassVersionError": "It did not start; note that it needs Java 17 or later.",
    "masters are unresponsive|stopped SparkContext|stopped MetricsSystem|running MetricsSystem": (
        "Its master does not answer: check the address."
    ),
}


def missing_for_spark() -> str | None:
    if importlib.util.find_spec("pyspark") is None:
        return "Spark is not installed: install pim-explorer with its extra, as in pip install '.[spark]'."
    if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        return "Spark needs Java 17 or later, and none was found: install it, or set JAVA_HOME."
    return None


@contextmanager
def spark_session(master: str) -> Iterator[Any]:
    """The program's running session if it has one, which then stays. Other settings are Spark's own to read."""
    if not _MASTER.fullmatch(master):
        raise InputError(f"{quoted(master)} is not a Spark master, such as 'local[*]', spark://HOST:7077 or yarn.")
    if missing := missing_for_spark():
        raise InputError(missing)
    with warnings.catch_warnings(), plain_errors():
        warnings.filterwarnings("ignore", "PySpark does not yet fully support pandas")  # no pandas passes through it
        from pyspark.sql import SparkSession

        if running := SparkSession.getActiveSession():
            yield running
            return
        settings = {"spark.ui.enabled": False, "spark.ui.showConsoleProgress": sys.stderr.isatty()}
        if master.startswith("local"):
            os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
            os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        builder = SparkSession.builder.master(master).appName("PIM Explorer").config(map=settings)
        session = builder.config("spark.log.level", "OFF").getOrCreate()
        try:
            yield session
        finally:
            with suppress(Exception):  # after Ctrl-C, Java may be gone already
                session.stop()


@contextmanager
def plain_errors() -> Iterator[None]:
    """The original stays as the cause, for callers from Python."""
    from py4j.protocol import Py4JError
    from pyspark.errors import PySparkException

    try:
        yield
    except (Py4JError, PySparkException) as error:
        raise InputError(f"Spark failed. {_cause(str(error))}") from error


def _cause(report: str) -> str:
    for sign, advice in _KNOWN_FAILURES.items():
        if re.search(sign, report):
            return advice
    causes = re.findall(r"(?m)(?:Exception|Error): (.+)$", report)
    return (causes[-1] if causes else report.strip().partition("\n")[0])[:300]
