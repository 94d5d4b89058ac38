"""Events to variants in Apache Spark."""

import sys


def is_spark_frame(source: object) -> bool:
    """Whoever holds a Spark DataFrame has imported pyspark, so this need not."""
    sql = sys.modules.get("pyspark.sql")
    return sql is not None and isinstance(source, sql.DataFrame)


def read_spark_frame(frame, options, order):
    raise NotImplementedError
