"""The throughput of `spark.rank` in local mode, from Parquet to Parquet, and what it means for a cluster."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession, Window, functions

from benchmarks.candidates import CANDIDATES, write_candidates
from seqdiv.core.threads import usable_cores
from seqdiv.integrations.spark import rank


def seconds_to_write(df: DataFrame, path: Path) -> float:
    start = time.perf_counter()
    df.write.mode("overwrite").parquet(str(path))
    return time.perf_counter() - start


def top_ten(df: DataFrame) -> DataFrame:
    place = functions.row_number().over(Window.partitionBy("user").orderBy(functions.desc("score")))
    return df.withColumn("rank", place).filter("rank <= 10")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--users", type=int, default=50_000)
    users, cores = parser.parse_args().users, usable_cores()

    os.environ |= {"PYSPARK_PYTHON": sys.executable, "SPARK_LOCAL_IP": "127.0.0.1"}
    settings = {
        "spark.driver.memory": "4g",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.sql.shuffle.partitions": str(2 * cores),
        "spark.executorEnv.POLARS_MAX_THREADS": "1",
    }
    builder = SparkSession.builder.master(f"local[{cores}]").config(map=settings)
    with tempfile.TemporaryDirectory() as folder, builder.getOrCreate() as spark:
        # The small round starts the workers and warms the JVM. Only the second is reported.
        for count in (users // 10, users):
            source, target = Path(folder, f"{count}.parquet"), Path(folder, "out")
            write_candidates(source, count)
            df = spark.read.parquet(str(source))
            floor = seconds_to_write(top_ten(df), target)
            seconds = seconds_to_write(rank(df, k=10), target)

    rate = users / seconds / cores
    print(f"{users:,} users by {CANDIDATES} candidates, k = 10, on {cores} cores")
    print(f"Spark's own top 10 by score: {floor:.1f} s")
    print(f"seqdiv: {seconds:.1f} s, {seconds / floor:.1f} times that")
    print(
        f"{rate:,.0f} users a second on each core; {1e8 / rate / 3600:.1f} core-hours for 100 million users"
    )


if __name__ == "__main__":
    main()
