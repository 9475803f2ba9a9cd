"""The flags for rules and for the kinds of features."""

import io
import sys

import polars as pl
import pytest

from seqdiv import AtLeast, AtMost, Budget, MinDistance, MinScore, Place, rank_table
from tests.cli.running import rows_of, run
from tests.tables.test_features import ITEMS as FEATURES
from tests.tables.test_frames import shuffled_lists
from tests.tables.test_rules import ITEMS

LISTS = pl.DataFrame(shuffled_lists())
TABLE = LISTS.join(ITEMS, on="item", maintain_order="left").join(
    FEATURES.select("item", "digits", "q0", "q1", "q2"), on="item", maintain_order="left"
)


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--at-most username=1,window=2", {"rules": [AtMost(1, "username", window=2)]}),
        (
            "--at-most username=1,drop --min-score 2",
            {"rules": [AtMost(1, "username", drop=True), MinScore(2)]},
        ),
        ("--budget tokens=70.5 --min-distance 0.6", {"rules": [Budget(70.5, "tokens"), MinDistance(0.6)]}),
        (
            "--at-least is_new=2,first=3 --place 7=2 --at-most genres=1 --at-least genres:g2=3",
            {
                "rules": [
                    AtLeast(2, "is_new", 3),
                    Place(7, at=1),
                    AtMost(1, "genres"),
                    AtLeast(3, "genres:g2"),
                ]
            },
        ),
        ("--objective distinct", {"objective": "distinct"}),
        ("--text passage", {"text": "passage"}),
        ("--aspects q? --aspect-weights 3,1,1", {"aspects": "q?", "aspect_weights": [3, 1, 1]}),
        ("--aspects q0,q1 --aspects-given", {"aspects": ["q0", "q1"], "aspects_given": True}),
        ("--embedding-column digits --metric hamming", {"embedding": "digits", "metric": "hamming"}),
        (
            "--text passage --mix text=3,categories=1",
            {"text": "passage", "mix": {"text": 3, "categories": 1}},
        ),
    ],
)
def test_flags_mean_what_the_arguments_mean(flags, options):
    expected = rank_table(TABLE, 5, group="user", **options)
    rows = rows_of("rank", "-", "-k", 5, "--group", "user", *flags.split(), stdin=TABLE.write_csv())
    assert [int(row["note"]) for row in rows] == expected["note"].to_list()
    assert [float(row["gain"]) for row in rows] == pytest.approx(expected["gain"].to_list())
    if "rules" in options:
        assert [row["broken"] for row in rows] == list(map(str, expected["broken"].to_list()))


FEED = "user,id,score,author\nann,a,3,x\nann,b,2,x\nann,c,1,y\nbob,a,3,x\nbob,b,2,x\n"


@pytest.mark.parametrize("on_a_terminal", [False, True])
def test_broken_rules_are_told(on_a_terminal):
    result = run(
        "rank", "-", "-k", 2, "--min-score", 0, "--at-most", "author=1", stdin=FEED, terminal=on_a_terminal
    )
    assert result.stderr == "seqdiv: rule 1, --at-most author=1, is broken in 1 of 2 lists.\n"
    assert ("Expected list length" in result.stdout) == on_a_terminal


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--at-most author", "is not of the form --at-most author=2"),
        ("--at-most author=-1", "is not of the form"),
        ("--at-most author=1,window=0", "--at-most author=1,window=0: The window"),
        ("--at-most writer=1", "names the column 'writer'"),
        ("--place a=0", "ranks count from 1"),
        ("--place a=3 -k 2", "ranks count from 1 to -k"),
        ("--place a=1 --place b=1", "two items in one place"),
        ("--budget score=-1", "--budget score=-1: The limit"),
        ("--at-most author=1 --method matching", "cannot keep rules"),
    ],
)
def test_a_wrong_rule(flags, message):
    result = run("rank", "-", *flags.split(), stdin=FEED)
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_function_as_the_method(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "backwards.py").write_text("def rank(p, distances, k):\n    return p.argsort()[:k]\n")
    rows = rows_of("rank", "-", "-k", 1, "--categories", "author", "--method", "backwards:rank", stdin=FEED)
    assert [row["id"] for row in rows] == ["c", "b"]


def test_evaluate_measures_text_as_it_was_ranked():
    options = ["--text", "passage", "--group", "user"]
    ranked = run("rank", "-", *options, stdin=TABLE.write_csv()).stdout
    values = (
        pl.read_csv(io.StringIO(ranked), columns=["user", "reach", "gain"])
        .group_by("user")
        .agg((pl.col("reach") * pl.col("gain")).sum())
    )
    rows = rows_of("evaluate", "-", *options, stdin=ranked)
    assert {row["user"]: float(row["distinct"]) for row in rows} == pytest.approx(dict(values.rows()))
