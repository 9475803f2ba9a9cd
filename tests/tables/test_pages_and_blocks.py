"""Windows, earlier pages, text beside vectors and threads give in a table what `rank` gives for each list."""

import multiprocessing
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest

import seqdiv
from seqdiv import AtLeast, AtMost, rank_table
from tests.cli.running import rows_of

_random = np.random.default_rng(0)
POSTS = pl.DataFrame(
    {
        "id": range(30),
        "score": np.sort(_random.random(30))[::-1],
        "vector": _random.normal(size=(30, 4)).tolist(),
        "author": _random.choice(list("abc"), 30),
        "is_new": _random.random(30) < 0.4,
    }
)
RULES = [AtMost(1, per="author", window=3), AtLeast(1, of="is_new", window=4)]
SEEN = [9, 2, 17, 0, 5]


def expected_after(seen):
    rules = [AtMost(1, per=POSTS["author"].to_list(), window=3), AtLeast(1, of=POSTS["is_new"], window=4)]
    vectors = POSTS["vector"].to_list()
    return seqdiv.rank(POSTS["score"], vectors, 6, window=3, rules=rules, seen=seen).indices.tolist()


def test_seen_items_keep_their_order():
    assert expected_after(SEEN) != expected_after(sorted(SEEN))
    shuffled = POSTS[SEEN].with_row_index("rank").sort("id")
    for seen in SEEN, [5, *SEEN], POSTS[SEEN], shuffled:
        assert rank_table(POSTS, 6, window=3, rules=RULES, seen=seen)["id"].to_list() == expected_after(SEEN)


def test_only_a_list_whose_ranks_repeat_goes_by_its_rows():
    one_page = POSTS[SEEN].with_row_index("rank").reverse().with_columns(user=1)
    two_pages = POSTS[SEEN].with_row_index("rank").with_columns(pl.col("rank") % 3, user=2)
    lists = pl.concat([POSTS.with_columns(user=user) for user in (1, 2)])
    page = rank_table(lists, 6, window=3, rules=RULES, seen=pl.concat([one_page, two_pages]))
    assert page["id"].to_list() == 2 * expected_after(SEEN)


@pytest.mark.parametrize("in_items", [[], ["vector"], ["vector", "author", "is_new"]])
def test_fresh_candidates_are_compared_with_what_describes_the_earlier_page(in_items):
    own = POSTS.drop(in_items)
    items = POSTS.select("id", *in_items) if in_items else None
    fresh = own.filter(~pl.col("id").is_in(SEEN))
    page = rank_table(fresh, 6, items=items, window=3, rules=RULES, seen=own[SEEN])
    assert page["id"].to_list() == expected_after(SEEN)


def test_the_command_takes_windows_and_several_pages_in_any_format(tmp_path):
    POSTS.filter(~pl.col("id").is_in(SEEN)).write_parquet(tmp_path / "fresh")
    POSTS[SEEN[:4]].write_ndjson(tmp_path / "1")
    POSTS[SEEN[4:]].with_columns(pl.col("vector").cast(pl.List(pl.String)).list.join(" ")).write_csv(
        tmp_path / "2"
    )
    rules = "--at-most", "author=1,window=3", "--at-least", "is_new=1,window=4"
    pages = "--seen-file", tmp_path / "1", "--seen-file", tmp_path / "2"
    rows = rows_of("rank", tmp_path / "fresh", "-k", 6, "--window", 3, *rules, *pages)
    assert [int(row["id"]) for row in rows] == expected_after(SEEN)


FACTS = pl.DataFrame(
    {
        "score": [9.0, 8.9, 8.8, 1.0],
        "text": [
            *(f"Revenue in quarter {n} was {n}0 million." for n in (1, 2, 3)),
            "Our office has a garden.",
        ],
        "embedding": [[1.0, 0.01], [1.0, 0.02], [1.0, 0.03], [0.0, 1.0]],
    }
)


@pytest.mark.parametrize(
    "names", [{}, {"embedding": "embedding"}, {"embedding": "embedding", "text": "text"}]
)
def test_distinct_checks_vectors_against_the_text(names):
    assert rank_table(FACTS, 3, objective="distinct", **names)["score"].to_list() == [9, 8.9, 8.8]
    assert 1 in rank_table(FACTS, 3, objective="distinct", embedding="embedding", text="")["score"].to_list()


def many_lists():
    sizes = _random.integers(1, 30, 150)
    count = sizes.sum()
    users = np.repeat(np.arange(len(sizes)), sizes)
    aspects = _random.normal(size=(count, 3)) * np.where(users[:, None] % 3, 1, [1, 100, 1])
    aspects[_random.random(aspects.shape) < 0.3] = -np.inf
    columns = {"user": users, "score": _random.random(count), "v": _random.normal(size=(count, 3))}
    columns |= {f"q{at}": aspects[:, at] for at in range(3)} | {f"w{at}": (users + at) % 4 for at in range(3)}
    words = [" ".join(_random.choice(["red", "green", "blue", "tea", "cup"], 4)) for _ in range(count)]
    return pl.DataFrame(columns | {"kind": _random.choice(list("abcd"), count), "words": words})


def aspects_of(rows):
    return seqdiv.Aspects(rows["q0", "q1", "q2"].to_numpy(), rows["w0", "w1", "w2"].row(0))


@pytest.mark.parametrize(
    ("names", "items_of"),
    [
        ({"aspects": "q*", "aspect_weights": "w0,w1,w2"}, aspects_of),
        ({"aspects": "q*", "aspect_weights": "w0,w1,w2", "objective": "shares"}, aspects_of),
        ({"text": "words"}, lambda rows: seqdiv.Texts(rows["words"])),
        (
            {"categories": "kind", "embedding": "v"},
            lambda rows: seqdiv.Mix(
                [(seqdiv.Categories([[kind] for kind in rows["kind"]]), 1), (rows["v"].to_numpy(), 1)]
            ),
        ),
    ],
)
@pytest.mark.filterwarnings("ignore::seqdiv.InputWarning")
def test_lists_that_share_a_block_or_a_thread_do_not_affect_each_other(names, items_of):
    frame = many_lists()
    ranked = rank_table(frame, 5, threads=3, **names)
    alone = [
        (rows, seqdiv.rank(rows["score"], items_of(rows), 5, objective=names.get("objective")))
        for rows in frame.partition_by("user")
    ]
    assert ranked["score"].to_list() == [score for rows, one in alone for score in rows["score"][one.indices]]
    assert ranked["gain"].to_numpy() == pytest.approx(
        np.concatenate([one.gains for _, one in alone]), abs=1e-6
    )


@pytest.mark.skipif(not hasattr(pl, "Float16"), reason="Polars widens half precision")
def test_a_least_score_keeps_that_score_in_half_precision():
    frame = pd.DataFrame({"score": np.array([0.9, 0.8, 0.7], np.float16), "text": ["a", "b", "c"]})
    for given in frame, pl.from_pandas(frame), pd.concat([frame.assign(user=user) for user in (1, 2)]):
        assert len(rank_table(given, rules=[seqdiv.MinScore(0.8)])) == len(given) * 2 // 3


def test_data_frames_of_other_shapes():
    items = pd.DataFrame({"id": [1, 2, 3], "genres": ["a", "a", "b"]})
    matrix = pd.DataFrame([[0.9, 0.8, 0.7]], columns=[1, 2, 3], index=pd.Index([7], name="user"))
    assert rank_table(matrix, 2, items=items, wide="scores")["id"].tolist() == ["1", "3"]
    with pytest.warns(seqdiv.InputWarning) as notes:
        page = rank_table(pd.DataFrame({"user": [7], "recs": [np.array([1, 2, 3])]}), 2, items=items)
    assert page[["user", "id"]].to_numpy().tolist() == [[7, 1], [7, 3]]
    assert any("no scores" in str(note.message) for note in notes)
    hits = [{"_score": 3 - at, "_source": {"genres": genres}} for at, genres in enumerate("aab")]
    for frame in hits, pl.DataFrame(hits):
        page = pl.DataFrame(rank_table(frame, 2))
        assert (page.columns, page["_score"].to_list()) == (
            ["_score", "_source", "rank", "reach", "gain"],
            [3, 1],
        )


FORKING = """
import multiprocessing, seqdiv
rows = [{"score": 2, "tags": "a"}, {"score": 1, "tags": "b"}]
def work():
    try:
        print(len(seqdiv.rank_table(rows)), flush=True)
    except RuntimeError as error:
        print("spawn" in str(error), flush=True)
def in_a_child():
    child = multiprocessing.get_context("fork").Process(target=work, daemon=True)
    child.start()
    child.join(30)
import polars
in_a_child()
work()
in_a_child()
"""


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
def test_a_forked_child_works_or_names_spawn():
    result = subprocess.run([sys.executable, "-c", FORKING], capture_output=True, text=True, check=True)
    assert result.stdout.split() == ["2", "2", "True"]
