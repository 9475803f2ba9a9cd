"""On real PySpark, `spark.rank` gives what `rank_table` gives."""

import os
import re
import shutil
import sys
import tempfile
import uuid
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import seqdiv
from seqdiv import InputError, rank_table
from tests.fitting import labelled_lists
from tests.tables.key_samples import KEYS

pyspark = pytest.importorskip("pyspark")
if not (shutil.which("java") or os.environ.get("JAVA_HOME")):
    pytest.skip("Spark needs Java", allow_module_level=True)

from pyspark.errors import PythonException  # noqa: E402
from pyspark.ml.linalg import Vectors  # noqa: E402
from pyspark.ml.recommendation import ALS  # noqa: E402
from pyspark.sql import SparkSession  # noqa: E402

from seqdiv.integrations import spark as on_spark  # noqa: E402
from seqdiv.integrations.spark import executor  # noqa: E402

pytestmark = pytest.mark.filterwarnings(
    "ignore:PySpark does not yet fully support pandas", "ignore:df. using group"
)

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
    with pytest.MonkeyPatch.context() as patch, tempfile.TemporaryDirectory() as folder:
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("SPARK_HOME", os.environ.get("SPARK_HOME", str(Path(pyspark.__file__).parent)))
        settings = {
            "tests.folder": folder,
            "spark.sql.autoBroadcastJoinThreshold": "-1",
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


def sent(spark, frame):
    """By way of Parquet, which every version of Spark reads without a Python worker."""
    path = Path(spark.conf.get("tests.folder"), f"{uuid.uuid4()}.parquet")
    frame.write_parquet(path)
    return spark.read.parquet(str(path))


def rows_in(df, order=("user", "rank")):
    rows = [row.asDict() for row in df.collect()]
    return sorted(rows, key=lambda row: [row[name] for name in order if name in row])


def assert_same(spark, frame, k, on_spark_only=None, **options):
    expected = rank_table(frame, k, **options)
    options = {
        name: sent(spark, value) if isinstance(value, pl.DataFrame) else value
        for name, value in options.items()
    }
    result = on_spark.rank(sent(spark, frame), k, **options | (on_spark_only or {}))
    order = [name for name in ("user", "fan", "day", "rank") if name in expected.columns]
    assert rows_in(result, order) == expected.sort(order).to_dicts()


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

    def test_a_window_runs_back_into_a_page_that_describes_its_own_items(self, spark):
        page = rank_table(WITH_TAGS, 4).reverse()
        fresh = WITH_TAGS.join(page, on=["user", "item"], how="anti", maintain_order="left")
        assert_same(spark, fresh, 5, seen=page, window=3, rules=[seqdiv.AtMost(1, per="tags", window=2)])

    def test_vectors_beside_text(self, spark):
        items = ITEMS.select("id", "vector", text=pl.format("Fact {} of four", pl.col("id").cast(int) % 4))
        assert_same(spark, LISTS, 5, items=items, objective="distinct")

    def test_a_fitted_ranker(self, spark):
        lists = labelled_lists.tables(3)[0].rename({"query": "user"})
        assert_same(spark, lists, 5, model=labelled_lists.fitted("embedding", "text"))

    def test_shares(self, spark):
        assert_same(spark, WITH_TAGS, 5, objective="shares")

    def test_lists_of_other_shapes(self, spark):
        nested = WITH_TAGS.select("user", "item", "score", about=pl.struct("tags"))
        ids = LISTS.group_by("user").agg(recs="item")
        matrix = pl.DataFrame({"user": [1, 2], "3": [0.5, None], "4": [0.7, 0.1], "5": [0.1, 0.2]})
        for frame, options in (
            (nested, {"categories": "about.tags"}),
            (ids, {"id": "recs", "items": ITEMS.drop("vector")}),
            (matrix, {"wide": "scores", "items": ITEMS.drop("vector")}),
        ):
            expected = rank_table(frame, 3, **options).sort("user", "rank")["gain"].to_list()
            options |= {"items": sent(spark, options["items"])} if "items" in options else {}
            assert [
                row["gain"] for row in rows_in(on_spark.rank(sent(spark, frame), 3, **options))
            ] == expected

    def test_a_single_list(self, spark):
        assert_same(spark, WITH_TAGS.filter(user=29).drop("user"), 5, method=seqdiv.BestTau(3))

    def test_vectors_of_spark_ml(self, spark):
        rows = [
            (1, 3.0, Vectors.dense(1, 0)),
            (2, 2.9, Vectors.dense(1, 0)),
            (3, 2.8, Vectors.sparse(2, [1], [1])),
        ]
        result = on_spark.rank(spark.createDataFrame(rows, ["id", "score", "vector"]), 2).collect()
        assert [(row.id, row.vector) for row in result] == [(1, rows[0][2]), (3, rows[2][2])]

    def test_the_call_runs_no_job_and_checks_the_options(self, spark):
        df = sent(spark, WITH_TAGS)
        jobs = spark.sparkContext.statusTracker().getJobIdsForGroup
        before = jobs()
        assert on_spark.rank(df, 3).columns[-3:] == ["rank", "reach", "gain"]
        assert jobs() == before
        with pytest.raises(InputError, match="df has no score column"):
            on_spark.rank(df.drop("score", "rank"))
        vectors = {"items": sent(spark, ITEMS), "embedding": "vector"}
        for options, message in [
            ({"method": "fastest"}, "Unknown method"),
            ({"threads": 0}, "threads must be"),
            ({"metric": "manhattan", **vectors}, "Unknown metric"),
            ({"objective": "coverage", **vectors}, "needs categories"),
            ({"method": "dum", **vectors}, "needs categories"),
            ({"seen": {1: [2]}}, "must be a list of ids"),
        ]:
            with pytest.raises(InputError, match=message):
                on_spark.rank(df, **options)

    def test_a_faulty_row_is_named_by_its_keys(self, spark):
        one, items = LISTS.filter(user=0).with_columns(item=3), ITEMS.drop("vector")
        null_vector = spark.createDataFrame(
            [(1, 1.0, Vectors.dense(1)), (2, 1.0, None)], ["id", "score", "vector"]
        )
        for df, table, message in [
            (sent(spark, one), items[:2], "the row with user '0' and item '3': item '3' is not in items"),
            (sent(spark, one), items[[3, 3]], "items has several rows with this id"),
            (sent(spark, one[[0, 0]]), items, "item '3' is there twice, for the same user '0'"),
            (null_vector, None, "the row with id '2': column 'vector' is empty"),
        ]:
            with pytest.raises(PythonException, match=message):
                on_spark.rank(df, items=None if table is None else sent(spark, table)).collect()

    def test_an_earlier_page_from_the_driver(self, spark):
        page = rank_table(WITH_TAGS, 2).select("user", "item")
        for seen in page, page.to_pandas(), sent(spark, page).collect():
            assert_same(spark, WITH_TAGS, 2, {"seen": seen}, seen=page)

    def test_seen_items_that_are_no_candidates_and_items_that_are_missing(self, spark):
        seen = pl.DataFrame({"user": [0, 1, 5, 99], "item": [[1, 2], [3], [], [4]]})
        with pytest.warns(UserWarning, match="Rows kept"):
            assert_same(spark, LISTS, 3, items=ITEMS[:35].drop("vector"), seen=seen, missing_items="keep")

    def test_a_group_of_two_columns_with_padded_keys(self, spark):
        padding = pl.when(pl.col("item") % 3 == 0).then(pl.lit(" ")).otherwise(pl.lit(""))
        frame = WITH_TAGS.with_columns(day=pl.col("item") % 2, shop=padding + pl.col("user").cast(str))
        assert_same(spark, frame, 3, group=["shop", "day"])

    @pytest.mark.parametrize("kind", ["decimal", "date", "binary"])
    def test_typed_ids_match_their_text(self, spark, kind):
        values, texts = KEYS[kind]
        frame = pl.DataFrame({"id": values, "score": [2, 1]})
        assert_same(spark, frame, 2, items=pl.DataFrame({"id": texts, "tags": ["x", "y"]}), pinned=values[1:])

    def test_rules_on_columns_of_both_tables_with_a_mixture(self, spark):
        rules = [seqdiv.AtMost(1, per="tags"), seqdiv.Place(3, at=1), seqdiv.Budget(900, costs="a.b`")]
        assert_same(spark, LISTS, 4, items=ITEMS, rules=rules, mix={"categories": 1, "embedding": 2})

    def test_text_and_aspects(self, spark):
        text = pl.format("passage {} on {}", pl.col("item") % 7, pl.col("tags").list.join(" "))
        assert_same(spark, WITH_TAGS.with_columns(text=text).drop("tags"), 4)
        assert_same(spark, LISTS, 4, items=ITEMS, aspects="vector", aspect_weights=[1, 2, 3, 4])

    def test_arrays_for_each_user(self, spark):
        nested = LISTS.group_by(fan="user").agg(item_ids="item", scores="score")
        assert_same(spark, nested, 3, items=ITEMS.drop("vector"))

    def test_what_als_recommends_with_its_factors(self, spark):
        ratings = sent(spark, LISTS.select("user", film="item", rating="score"))
        model = ALS(rank=3, maxIter=1, numUserBlocks=1, numItemBlocks=1, itemCol="film", seed=0).fit(ratings)
        recommended = model.recommendForAllUsers(8).cache()
        expected = rank_table(recommended.collect(), 3, items=model.itemFactors.collect())
        result = on_spark.rank(recommended, 3, items=model.itemFactors)
        assert result.columns == ["user", "film", "rating", "rank", "reach", "gain"]
        assert rows_in(result) == sorted(expected, key=lambda row: row["user"])

    def test_no_vector_is_shuffled_unless_asked(self, spark):
        for broadcast, shuffles in (None, 1), (False, 3):
            settings = {"items": sent(spark, ITEMS), "embedding": "vector", "broadcast": broadcast}
            plan = (
                on_spark.rank(sent(spark, LISTS), 3, **settings)
                ._jdf.queryExecution()
                .executedPlan()
                .toString()
            )
            steps = re.findall(r"Exchange hashpartitioning|\w+Join", plan)
            assert steps.count("Exchange hashpartitioning") == shuffles
            assert steps[0].endswith("Join") == (broadcast is None)  # the last step comes first
        assert_same(spark, LISTS, 3, {"broadcast": False}, items=ITEMS, embedding="vector")


def test_separate_executors_load_the_package():
    with session("local-cluster[2,1,512]") as spark:
        assert_same(spark, LISTS, 5, items=ITEMS.drop("vector"))


@pytest.mark.parametrize("size", [1, 7, 100])
def test_no_group_is_cut_between_chunks(monkeypatch, size):
    monkeypatch.setattr(executor, "_CHUNK_BYTES", 1)
    frame = LISTS.sort("user")
    chunks = [
        pl.DataFrame(chunk) for chunk in executor.whole_groups(frame.to_arrow().to_batches(size), ["user"])
    ]
    assert len(chunks) > 1
    assert pl.concat(chunks).equals(frame)
    assert sum(chunk["user"].n_unique() for chunk in chunks) == 30
