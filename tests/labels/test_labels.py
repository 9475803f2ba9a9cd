"""Reading labels, and the measures against trec_eval's and ndeval's."""

import gzip

import ir_measures
import numpy as np
import pandas as pd
import polars as pl
import pyndeval
import pytest

import seqdiv
from seqdiv.core.options import Options
from seqdiv.labels.judgements import read_judgements
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.labels.measures import Judge
from seqdiv.tables.dataframes import as_table
from seqdiv.tables.rank_table import candidates_of

QUERIES, HITS, DOCUMENTS = 30, 12, 16
LISTS = pl.DataFrame(
    {"user": list("xxxyyy"), "id": list("abcabc"), "score": [3, 2, 1] * 2, "genres": list("ghighi")}
)
# For x, b is worth 2 and is second; for y, a is worth 1 and is first.
GRADED = (1 / np.log2(3) + 1) / 2
QRELS = "x 0 a 0\nx 0 b 2\ny 0 a 1\n"


def measured(labels, k, random):
    """Our measures of random orders of random lengths, and those orders as a run."""
    run = [
        (f"q{query}", f"d{document}", -float(place))
        for query in range(QUERIES)
        for place, document in enumerate(random.permutation(DOCUMENTS)[: random.integers(1, HITS)])
    ]
    frame = pl.DataFrame(run, schema=["qid", "docno", "score"], orient="row").with_columns(genres=pl.lit("g"))
    candidates = candidates_of(frame, Options.checked())
    judgements = read_judgements(as_table(labels, "labels", []), LabelColumns(), candidates)
    return Judge(judgements, k).measure(np.arange(len(run)), candidates.lists.offsets), run


@pytest.mark.parametrize("k", [1, 3, 10, 20])
def test_ndcg_and_recall_are_those_of_ir_measures(k):
    random = np.random.default_rng(k)
    qrels = [
        ir_measures.Qrel(f"q{query}", f"d{document}", int(random.integers(-1, 4)))
        for query in range(QUERIES - 2)
        for document in random.permutation(DOCUMENTS)[: random.integers(1, 9)]
    ]
    ours, run = measured(pl.DataFrame(qrels), k, random)
    run = [ir_measures.ScoredDoc(*line) for line in run]
    for name, measure in {"ndcg": ir_measures.nDCG @ k, "recall": ir_measures.R @ k}.items():
        theirs = {one.query_id: one.value for one in ir_measures.iter_calc([measure], qrels, run)}
        np.testing.assert_allclose(ours[name], [theirs.get(f"q{n}", np.nan) for n in range(QUERIES)])
    assert list(ours) == ["ndcg", "recall"]


@pytest.mark.parametrize("k", [1, 3, 10, 20])
def test_alpha_ndcg_and_subtopic_recall_are_those_of_ndeval(k):
    random = np.random.default_rng(k)
    qrels = [
        (f"q{query}", str(subtopic), f"d{document}", int(random.integers(0, 3)))
        for query in range(QUERIES)
        for subtopic, document in np.argwhere(random.random((5, DOCUMENTS)) < 0.4)
    ]
    labels = pl.DataFrame(qrels, schema=["qid", "subtopic", "docno", "label"], orient="row")
    ours, run = measured(labels, k, random)
    for name, measure in {"alpha_ndcg": f"alpha-nDCG@{k}", "subtopic_recall": f"strec@{k}"}.items():
        theirs = pyndeval.ndeval(qrels, run, [measure])
        np.testing.assert_allclose(ours[name], [theirs[f"q{n}"][measure] for n in range(QUERIES)])


def before(tmp_path, content, lists=LISTS, **options):
    (tmp_path / "labels").write_bytes(content if isinstance(content, bytes) else content.encode())
    return seqdiv.compare(lists, 2, labels=tmp_path / "labels", **options).before


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("content", "options"),
    [
        (QRELS, {}),
        ("x\tQ0\tb\t2\r\n\r\ny\tQ0\ta\t1\r\n", {}),
        (gzip.compress(QRELS.encode(), mtime=0), {}),
        (QRELS.encode("utf-16"), {}),
        (QRELS.encode("utf-8-sig"), {}),
        ("x 1 a 0\nx 2 b 2\ny 1 a 1\n", {"subtopic": ""}),
        ("query-id\tcorpus-id\tscore\nx\tb\t2\ny\ta\t1\n", {}),
        ("user,id\nx,b\nx,b\ny,a\n", {}),
        ("id,user,item_id,clicked\n1,x,a,False\n2,x,b,True\n3,x,b,no\n4,y,a,yes\n", {}),
        ("user;id;rating\nx;a;3,5\nx;b;4\ny;a;5\n", {"min_label": 4}),
        ("user,id,clicks,kept\nx,a,9,0\nx,b,0,1\ny,a,0,1\n", {"label": "kept"}),
        ('{"user": "x", "id": ["b"]}\n{"user": "y", "id": ["a"]}\n', {}),
        ("user,id\nx,b\ny,\"['a']\"\n", {}),
        ('{"x": {"a": 0, "b": 2}, "y": {"a": 1}}', {}),
        ('{"data": {"rows": [{"user": "x", "id": "b"}, {"user": "y", "id": "a"}]}}', {}),
        ("user,id,clicks\nx,b,0\ny,a,0\n", {"label": ""}),
        ('{"user": "x", "id": "b", "grade": 2}\n{"user": "y", "id": "a", "grade": 1}\n', {}),
    ],
    ids=range(17),
)
def test_each_form_of_labels_gives_the_same_figures(content, options, tmp_path):
    figures = before(tmp_path, content, **options)
    assert (figures["ndcg"], figures["recall"]) == pytest.approx((GRADED, 1))
    assert "alpha_ndcg" not in figures


def test_a_second_field_that_varies_holds_subtopics(tmp_path):
    assert before(tmp_path, "x 1 a 1\nx 1 b 1\nx 2 c 1\n")["subtopic_recall"] == 0.5


def test_ids_match_across_types_and_libraries():
    lists = pd.DataFrame({"shopper": [7, 7], "sku": [1, 2], "score": [2, 1], "genres": ["g", "h"]})
    labels = pd.DataFrame({"shopper": ["7"], "sku": [2.0], "bought": [True]})
    advice = seqdiv.compare(lists, labels=labels, group="shopper", id="sku")
    assert advice.before["ndcg"] == pytest.approx(1 / np.log2(3))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("user,id,kept\nx,b,0\n", "Every row of .* counts as relevant. If one of 'kept'"),
        ("user,id,rating\nx,a,1\nx,b,5\n", "lowest rating .* min_label="),
        ("user,id,clicked\nx,a,1\nx,b,0\nx,c,\n", "1 cells of 'clicked' .* are empty"),
        (QRELS + "z 0 a 1\n", "1 of the 3 .* 'z'"),
    ],
)
def test_a_likely_misreading_is_pointed_out(content, message, tmp_path):
    with pytest.warns(seqdiv.InputWarning, match=message):
        before(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (QRELS + "y 0 b\n", {}, "line 4: 3 fields"),
        (QRELS + "y 0 b good\n", {}, "line 4: .*'good'"),
        ("user,id\n", {}, "no rows"),
        ("x 0 a 0\n", {}, "nothing as relevant"),
        (QRELS, {"min_label": 3}, "below min_label="),
        ("x 0 A 1\n", {}, "such as 'A'.* look like 'a'"),
        ("u1 0 a 1\n", {}, "such as 'u1'.* look like 'x'"),
        ("id\na\n", {}, "needs a column 'user'"),
        ("user,thing,other\nx,a,b\n", {}, "one column of item ids"),
        ("user,id,clicked,purchased\nx,a,1,0\n", {}, "Choose one with label="),
        ("user,id\nx,a\n", {"min_label": 1}, "needs a column of grades"),
        ("user,id,subtopic\nx,a,\n", {}, "row 2: column 'subtopic' is empty"),
        (QRELS, {"lists": LISTS.head(3).drop("user")}, "labels several lists"),
    ],
)
def test_labels_that_do_not_fit_are_refused(content, options, message, tmp_path):
    with pytest.raises(seqdiv.InputError, match=message):
        before(tmp_path, content, **options)
