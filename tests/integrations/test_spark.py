"""On real PySpark, `spark.rank` gives what `rank_table` gives."""

import os
import shutil
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import seqdiv
from seqdiv import InputError, rank_table

pyspark = pytest.importorskip("pyspark")
if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
    pytest.skip("Spark needs Java", allow_module_level=True)

from pyspark.errors import PythonException  # noqa: E402
from pyspark.sql import SparkSession  # noqa: E402

from seqdiv.integrations import spark as on_spark  # noqa: E402

pytestmark = pytest.mark.filterwarnings("ignore:PySpark does not yet fully support pandas")

_random = np.random.default_rng(0)
ITEMS = pl.DataFrame(
    {
        "id": [str(item) for item in range(40)],
        "tags": [[f"t{tag}" for tag in _random.choice(6, _random.integers(3))] for _ in range(40)],
        "vector": _random.normal(size=(40, 4)).tolist(),
    }
)
_pairs = [(user, int(item)) for user in range(30) for item in _random.permutation(40)[: user + 1]]
LISTS = (
    pl.DataFrame(_pairs, schema=["user", "item"], orient="row")
    .with_columns(score=_random.integers(5, size=len(_pairs)), **{"a.b`": pl.int_range(pl.len())}, rank=7)
    .sample(fraction=1, shuffle=True, seed=0)
)
WITH_TAGS = LISTS.with_columns(tags=ITEMS["tags"][LISTS["item"]])

SHORT_LIVED_JVM = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"


@contextmanager
def session(master):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_HOME", os.environ.get("SPARK_HOME", str(Path(pyspark.__file__).parent)))
        settings = {
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.log.level": "OFF",
            "spark.driver.extraJavaOptions": SHORT_LIVED_JVM,
            "spark.executor.extraJavaOptions": SHORT_LIVED_JVM,
            "spark.sql.codegen.wholeStage": "false",
            "spark.executor.memory": "512m",
            "spark.sql.shuffle.partitions": "2",
            "spark.sql.adaptive.coalescePartitions.enabled": "false",
            "spark.sql.execution.arrow.maxRecordsPerBatch": "7",
        }
        with SparkSession.builder.master(master).config(map=settings).getOrCreate() as spark:
            yield spark


def assert_same(spark, frame, k, **options):
    def sent(value):
        return spark.createDataFrame(value.to_arrow()) if isinstance(value, pl.DataFrame) else value

    expected = rank_table(frame, k, **options)
    result = on_spark.rank(sent(frame), k, **{name: sent(value) for name, value in options.items()})
    order = [name for name in ("user", "rank") if name in expected.columns]
    assert pl.DataFrame(result.toArrow()).sort(order).to_dicts() == expected.sort(order).to_dicts()


class TestLocalMode:
    @pytest.fixture(scope="class")
    @classmethod
    def spark(cls):
        with session("local[1]") as spark:
            yield spark

    def test_categories_in_a_column_with_ties_and_groups_across_batches(self, spark):
        assert_same(spark, WITH_TAGS, 5, objective="coverage", continuation=lambda scores: scores / 5)

    def test_embeddings_in_an_item_table_with_pinned_ids(self, spark):
        options = {"embedding": "vector", "method": "mmr", "diversity": 0.7, "lower_is_better": True}
        assert_same(spark, LISTS, None, items=ITEMS, pinned=[3, 1], seen=[2], **options)

    def test_a_previous_page_and_pins_for_each_user(self, spark):
        page = rank_table(WITH_TAGS, 4).reverse()
        assert_same(
            spark, WITH_TAGS, 5, seen=page.filter(pl.col("rank") < 3), pinned=page.filter(pl.col("rank") > 2)
        )

    def test_a_single_list(self, spark):
        assert_same(spark, WITH_TAGS.filter(user=29).drop("user"), 5, method=seqdiv.BestTau(3))

    def test_vectors_of_spark_ml(self, spark):
        from pyspark.ml.linalg import Vectors

        rows = [
            (1, 3.0, Vectors.dense(1, 0)),
            (2, 2.9, Vectors.dense(1, 0)),
            (3, 2.8, Vectors.sparse(2, [1], [1])),
        ]
        result = on_spark.rank(spark.createDataFrame(rows, ["id", "score", "vector"]), 2).collect()
        assert [(row.id, row.vector) for row in result] == [(1, rows[0][2]), (3, rows[2][2])]

    def test_the_call_runs_no_job_and_checks_the_options(self, spark):
        df = spark.createDataFrame(WITH_TAGS.to_arrow())
        jobs = spark.sparkContext.statusTracker().getJobIdsForGroup
        before = jobs()
        assert on_spark.rank(df, 3).columns[-3:] == ["rank", "reach", "gain"]
        assert jobs() == before
        with pytest.raises(InputError, match="df has no score column"):
            on_spark.rank(df.drop("score"))
        with pytest.raises(InputError, match="Unknown method"):
            on_spark.rank(df, method="fastest")

    def test_a_faulty_row_is_named_by_its_keys(self, spark):
        df = spark.createDataFrame(LISTS.filter(user=0).with_columns(item=99).to_arrow())
        items = spark.createDataFrame(ITEMS.drop("vector").to_arrow())
        with pytest.raises(PythonException, match="the row with user '0' and item '99': items has 0 rows"):
            on_spark.rank(df, items=items).collect()


def test_separate_executors_load_the_package():
    with session("local-cluster[2,1,512]") as spark:
        assert_same(spark, LISTS, 5, items=ITEMS.drop("vector"))


@pytest.mark.parametrize("size", [1, 7, 100])
def test_no_group_is_cut_between_chunks(monkeypatch, size):
    monkeypatch.setattr(on_spark, "_CHUNK_BYTES", 1)
    frame = LISTS.sort("user")
    chunks = [
        pl.DataFrame(chunk) for chunk in on_spark._whole_groups(frame.to_arrow().to_batches(size), "user")
    ]
    assert len(chunks) > 1
    assert pl.concat(chunks).equals(frame)
    assert sum(chunk["user"].n_unique() for chunk in chunks) == 30
