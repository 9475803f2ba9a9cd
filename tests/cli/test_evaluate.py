"""`seqdiv evaluate`."""

import re
from dataclasses import asdict

import numpy as np
import polars as pl
import pytest

import seqdiv
from tests.cli.running import FILMS, USERS, on_terminal, rows_of, run

GENRES = {id: labels.split("|") for id, labels in pl.read_csv(FILMS).select("id", "categories").rows()}


def report(user, order=None, history=(), **options):
    """What the library says of one user's list. Masked history items take no part in scaling."""
    rows = pl.read_csv(USERS).filter(user=user)
    items = seqdiv.Categories([GENRES[id] for id in [*rows["id"], *history]])
    scores = [*rows["score"], *[-np.inf] * len(history)]
    order = np.arange(len(rows))[order or slice(None)]
    return asdict(seqdiv.evaluate(order, scores, items, range(len(rows), len(scores)), **options))


def measured(*arguments, stdin=None):
    rows = rows_of("evaluate", *arguments, "--items", FILMS, stdin=stdin)
    return {row.pop("user", None): pytest.approx({name: float(row[name]) for name in row}) for row in rows}


def test_each_group_and_overall():
    reports = {user: report(user, k=4, continuation="large") for user in ("u1", "u2", "u3")}
    assert measured(USERS, "-k", 4, "--continuation", "large") == reports
    means = pl.DataFrame(list(reports.values())).mean().row(0, named=True)
    assert measured(USERS, "-k", 4, "--continuation", "large", "--overall") == {None: means}


def test_the_rank_column_or_the_score_sets_the_order():
    text = pl.read_csv(USERS).with_columns(Rank=100 - pl.int_range(pl.len())).write_csv()
    assert measured("-", stdin=text)["u2"] == report("u2", slice(None, None, -1))
    assert measured("-", "--by-score", stdin=text)["u2"] == report("u2")


def test_ranked_output_measures_as_it_was_ranked():
    ranked = run("rank", USERS, "--items", FILMS, "-k", 4, "--score-range", "0,1").stdout
    values = pl.read_csv(ranked.encode()).group_by("user").agg((pl.col("reach") * pl.col("gain")).sum())
    rows = rows_of("evaluate", "-", "--items", FILMS, "--score-range", "0,1", stdin=ranked)
    assert {row["user"]: float(row["sum_diversity"]) for row in rows} == pytest.approx(dict(values.rows()))


def test_a_history_for_serendipity(tmp_path):
    (tmp_path / "h.csv").write_text("user,id\nu3,f04\nu9,f01\nu1,f13\nu3,f14\n")
    expected = {
        "u1": report("u1", history=["f13"]),
        "u2": report("u2"),
        "u3": report("u3", history=["f04", "f14"]),
    }
    assert measured(USERS, "--history", tmp_path / "h.csv") == expected
    assert "--history needs --items" in run("evaluate", FILMS, "--history", tmp_path / "h.csv").stderr


def test_a_terminal_shows_the_lists_and_the_means():
    shown = on_terminal("evaluate", USERS, "--items", FILMS)
    values = [report(user)["sum_diversity"] for user in ("u1", "u2", "u3")]
    assert re.search(rf"u2 +{values[1]:.3f} ", shown)
    assert re.search(rf"sum_diversity +{np.mean(values):.4f}", shown)
