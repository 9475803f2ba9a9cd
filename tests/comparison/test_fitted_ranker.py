"""A fitted ranker among the settings: it never sees the lists that judge it, and its recipe is exact."""

import io
import re

import numpy as np
import polars as pl
import pytest

import seqdiv
from seqdiv.comparison.advice.choice import Fold, best_on_subtopics, folds
from seqdiv.comparison.advice.fitted_ranker import cross_fitted
from seqdiv.comparison.request import Effort
from seqdiv.comparison.table_lists import TableLists
from seqdiv.core.options import Options
from seqdiv.labels.judgements import read_judgements
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.tables.dataframes import as_table
from seqdiv.tables.rank_table import candidates_of
from tests.comparison.commands import figures, run

QUERIES, HITS, K = 20, 12, 4
RANDOM = np.random.default_rng(0)
# The scores say nothing. A relevant hit points one way, and is a subtopic of its own.
IS_RELEVANT = RANDOM.random(QUERIES * HITS) < 0.35
VECTORS = RANDOM.normal(size=(QUERIES * HITS, 8)) + 3 * np.outer(IS_RELEVANT, np.eye(8)[0])
LISTS = pl.DataFrame(
    {
        "query": np.repeat(np.arange(QUERIES), HITS),
        "id": np.arange(len(VECTORS)),
        "score": RANDOM.random(len(VECTORS)),
        "text": [" ".join(RANDOM.choice(["red", "green", "blue", "sky", "sea", "leaf"], 5)) for _ in VECTORS],
    }
)
LABELS = LISTS.filter(IS_RELEVANT).select("query", "id", subtopic="id")


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LISTS.write_csv("hits.csv")
    LABELS.write_csv("labels.csv")
    np.save("vectors.npy", VECTORS)
    return "hits.csv --embedding-file vectors.npy -k 4"


def test_when_it_wins_the_two_commands_and_the_python_lines_rank_alike(files):
    found, printed = figures(f"compare {files} --labels labels.csv --brief --group query")
    assert printed.startswith("Diversify with a fitted ranker")
    commands, calls = re.search(r"To rank this way:\n(.*)\n\nOr in Python:\n(.*)", printed, re.S).groups()
    fitted, ranked = (run(line.strip().removeprefix("seqdiv ")) for line in commands.splitlines())
    assert (fitted.exit_code, ranked.exit_code) == (0, 0)
    by_command = pl.read_csv(io.StringIO(ranked.stdout))["id"]

    names = {"seqdiv": seqdiv, "frame": LISTS, "embeddings": VECTORS}
    *lines, last = (line.strip() for line in calls.strip().splitlines())
    exec("\n".join(lines), names)
    assert eval(last, names)["id"].equals(by_command)
    advice = seqdiv.compare(LISTS, K, labels=LABELS, embeddings=VECTORS)
    assert seqdiv.rank_table(LISTS, **advice.options)["id"].equals(by_command)
    assert found["advised", "ndcg"]["value"] > found["before", "ndcg"]["value"] + 0.2


def test_the_users_model_is_the_setting_to_keep(files):
    model = seqdiv.fit_ranker(LISTS, K, labels=LABELS, embeddings=VECTORS)
    model.save("mine.json")
    advice = seqdiv.compare(LISTS, K, labels=LABELS, embeddings=VECTORS, model=model)
    assert (advice.verdict, advice.options["model"]) == ("keep", model)
    assert (
        advice.before == seqdiv.compare(LISTS, K, labels=LABELS, embeddings=VECTORS, objective="sum").before
    )
    found, printed = figures(f"compare {files} --model mine.json --every 10")
    assert "--model mine.json" in printed
    assert ("model", "seconds") in found
    ranked = seqdiv.rank_table(LISTS, **advice.options).filter(pl.col("query") % 10 == 0)
    assert found["advised", "mean_score"]["value"] == pytest.approx(ranked["score"].mean())


def test_no_page_depends_on_the_labels_that_judge_it():
    options = Options.checked(K, continuation="full", objective="sum")
    candidates = candidates_of(LISTS, options, embeddings=VECTORS)
    lists, numbers = TableLists(candidates, options, [], wording=True), np.arange(QUERIES)

    def fitted(labels):
        judgements = read_judgements(as_table(labels, "labels"), LabelColumns(), candidates)
        return cross_fitted(lists, numbers, judgements, options, Effort())

    first = fitted(LABELS)
    choosing, held_out = (np.unique(LABELS["query"])[part] for part in first.splits[0])
    is_held_out = pl.col("query").is_in(held_out)
    opposite = LISTS.filter(~IS_RELEVANT).filter(is_held_out).select("query", "id", subtopic="id")
    second = fitted(pl.concat([LABELS.filter(~is_held_out), opposite]))

    def is_same(pages, lists):
        return np.array_equal(*(pages(one)[0].at(lists).rows for one in (first, second)))

    assert is_same(lambda one: one.pages, held_out)
    assert is_same(lambda one: one.inner[0], choosing)
    assert not is_same(lambda one: one.pages, choosing)


def test_the_search_is_tested_by_the_nested_figures():
    random = np.random.default_rng(0)
    names = ["alpha_ndcg", "subtopic_recall", "ndcg"]
    outer = random.normal([0.5, 0.5, 0.8], 0.01, (50, 3))
    inner = dict.fromkeys(names, outer * [1.1, 1, 0])
    nested = [Fold(*split, inner) for split in folds(50, random)]
    assert best_on_subtopics(dict.fromkeys(names, outer)).is_proven
    assert not best_on_subtopics(dict.fromkeys(names, outer), nested=nested).is_proven


def test_with_clicks_a_gain_in_relevance_is_pointed_out():
    advice = seqdiv.compare(LISTS, K, labels=LABELS.drop("subtopic"), embeddings=VECTORS)
    assert "try seqdiv fit-ranker" in " ".join(str(advice).split())


def test_distinct_checks_the_vectors_against_the_text():
    texts = [f"Revenue in Q{n} 2025 was {40 + 3 * n} million dollars." for n in (1, 2, 3)]
    texts += ["The canteen serves soup.", "Parking is free at weekends."]
    vectors = [[1, 0.01, 0], [1, 0.02, 0], [1, 0.03, 0], [0, 1, 0], [0, 0, 1]]
    frame = pl.DataFrame({"id": range(5), "score": [9.0, 8.9, 8.8, 1, 0], "text": texts})
    for options, replaced in ({}, 0), ({"frame": frame.drop("text")}, 2):
        arguments = {"frame": frame, "embeddings": vectors, "objective": "distinct"} | options
        assert seqdiv.compare(k=3, **arguments).after["replaced"] == replaced
