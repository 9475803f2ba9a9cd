"""`seqdiv rank`."""

import gzip
import re
from itertools import pairwise

import numpy as np
import polars as pl
import pytest

import seqdiv
from seqdiv.files.reading import read_table
from tests.cli.running import FILMS, USERS, on_terminal, rows_of, run

FRAME = pl.read_csv(FILMS)
SCORES, GENRES = FRAME["score"].to_numpy(), seqdiv.Categories(FRAME["categories"].str.split("|").to_list())


def ids(*arguments, stdin=None):
    return [row["id"] for row in rows_of("rank", *arguments, stdin=stdin)]


def test_piped_output_is_the_rows_in_their_new_order():
    ranking = seqdiv.rank(SCORES, GENRES, k=10)
    result = pl.read_csv(run("rank", FILMS, "-k", 10).stdout_bytes)
    added = {"rank": np.arange(1, 11), "reach": ranking.reach, "gain": ranking.gains}
    assert result.equals(FRAME[ranking.indices].with_columns(**added))


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--continuation small --score-range 1,5", {"continuation": "small", "score_range": (1, 5)}),
        (
            "--continuation 0.2,0.95 --objective novelty",
            {"continuation": (0.2, 0.95), "objective": "novelty"},
        ),
        ("--method mmr --diversity 0.1", {"method": "mmr", "diversity": 0.1}),
        ("--method random --seed 7", {"method": "random", "seed": 7}),
        ("--method best-tau --tau 3 --shortlist 5", {"method": seqdiv.BestTau(3, 5)}),
        (
            "--method explore --list-size 3 --steps 5 --alpha 2 --adaptation lists",
            {"method": seqdiv.Explore(3, 5, 2, "lists")},
        ),
        ("--pinned f15,f03 --seen f01 --seen f06", {"pinned": [14, 2], "seen": [0, 5]}),
    ],
)
def test_flags_mean_what_the_options_mean(flags, options):
    ranking = seqdiv.rank(SCORES, GENRES, k=8, **options)
    rows = rows_of("rank", FILMS, "-k", 8, *flags.split())
    assert [row["id"] for row in rows] == FRAME["id"][ranking.indices].to_list()
    assert [float(row["reach"]) for row in rows] == pytest.approx(ranking.reach)


def test_a_fitted_model_as_the_continuation(tmp_path):
    model = seqdiv.fit_continuation([2, 2, 2, 5, 5, 5], [0, 0, 1, 1, 1, 0])
    model.save(tmp_path / "model.json")
    rows = rows_of("rank", FILMS, "--continuation", tmp_path / "model.json")
    assert [float(row["reach"]) for row in rows] == pytest.approx(
        seqdiv.rank(SCORES, GENRES, continuation=model).reach
    )


def test_a_spreadsheet_export_on_standard_input_gives_the_same_output():
    export = "Films\r\n\r\n" + FILMS.read_text().replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    result = run("rank", "-", stdin=gzip.compress(export.encode("utf-16")))
    assert result.stdout == run("rank", FILMS).stdout
    assert "row 3 is the header" in result.stderr


@pytest.mark.parametrize("name", ["o.csv", "o.tsv", "o.parquet", "o.jsonl", "o.csv.gz"])
def test_each_output_format(tmp_path, name):
    assert run("rank", FILMS, "-o", tmp_path / name).stdout == ""
    assert read_table(tmp_path / name).frame["id"].to_list() == ids(FILMS)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_names_for_standard_output(name):
    assert ids(FILMS, "-o", name) == ids(FILMS)


def test_a_trec_run_in_and_out(tmp_path):
    users = pl.read_csv(USERS).rows()
    (tmp_path / "in.txt").write_text("".join(f"{user} Q0 {id} 0 {score} bm25\n" for user, id, score in users))
    result = run("rank", tmp_path / "in.txt", "--items", FILMS, "--format", "trec")
    lines = [line.split(" ") for line in result.stdout.splitlines()]
    expected = rows_of("rank", USERS, "--items", FILMS)
    assert [line[:4] for line in lines] == [[row["user"], "Q0", row["id"], row["rank"]] for row in expected]
    assert all(float(a[4]) > float(b[4]) for a, b in pairwise(lines) if a[0] == b[0])


def test_vectors_for_each_row_or_for_each_item(tmp_path):
    vectors = np.random.default_rng(0).normal(size=(len(FRAME), 4)).astype(np.float16)
    np.save(tmp_path / "items.npy", vectors)
    np.save(tmp_path / "rows.npy", vectors[[int(id[1:]) - 1 for id in pl.read_csv(USERS)["id"]]])
    expected = FRAME["id"][seqdiv.rank(SCORES, vectors).indices].to_list()
    assert ids(FILMS, "--embeddings", tmp_path / "items.npy") == expected
    by_item = ids(USERS, "--items", FILMS, "--embeddings", tmp_path / "items.npy")
    assert ids(USERS, "--embeddings", tmp_path / "rows.npy") == by_item


def test_a_rank_column_as_the_score():
    text = "sku,rank,kind\n007,1,a\n1.10,2,a\nNA,3,b\nx,9,c\n"
    flags = ["--id", "sku", "--score", "rank", "--categories", "kind", "--lower-is-better", "-k", 2]
    rows = rows_of("rank", "-", *flags, stdin=text)
    assert [(row["sku"], row["old_rank"], row["rank"]) for row in rows] == [
        ("007", "1", "1"),
        ("NA", "3", "2"),
    ]


def test_the_next_page_repeats_nothing(tmp_path):
    run("rank", USERS, "--items", FILMS, "-k", 3, "-o", tmp_path / "page.csv")
    rest = rows_of("rank", USERS, "--items", FILMS, "--seen-file", tmp_path / "page.csv")
    shown = pl.read_csv(tmp_path / "page.csv").select("user", "id").rows()
    assert sorted(shown + [(row["user"], row["id"]) for row in rest]) == sorted(
        pl.read_csv(USERS)[:, :2].rows()
    )


def test_formulas_stay_text_when_asked():
    text = "id,score,tags\n=1+1,-2,a\n"
    assert ids("-", stdin=text) == ["=1+1"]
    assert ids("-", "--escape-formulas", stdin=text) == ["'=1+1"]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("id,score,tags\na,1,x\n\nb,high,y\n", [], "in.csv, row 4: column 'score' holds 'high'"),
        ("id,score,tags\na,1,x\na,2,y\n", [], "in.csv, row 3: item 'a' is in row 2 already"),
        ("id,score\nf01,1\nf99,2\n", ["--items", FILMS], "in.csv, row 3: item 'f99' is not in .*films.csv"),
        ("id,score,vector\na,1,1 2\nb,2,1 2\nc,2,1\n", [], "in.csv, row 4: the vector .* has 1 numbers"),
        ("id,score\na,1\n", [], "no column of categories.* 'id', 'score'"),
        ("id,score,tags\na,\x1b[2J,x\n", [], r"holds '\\x1b\[2J'"),
        ("", ["--tau", 3], "--tau is a setting of --method best-tau"),
        ("", ["--method", "best-tau"], "needs --tau"),
        ("", ["--method", "fastest"], "Unknown method"),
        ("", ["--continuation", "0.5"], "not two numbers"),
        ("", ["--continuation", "absent.json"], "absent.json"),
        ("", ["--format", "xml"], "Choose from csv"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_the_output_alone(tmp_path, text, flags, message):
    (tmp_path / "in.csv").write_text(text)
    (tmp_path / "out.csv").write_text("old")
    result = run("rank", tmp_path / "in.csv", "-o", tmp_path / "out.csv", *flags)
    assert result.exit_code == 2
    assert re.fullmatch(f"seqdiv: error: .*{message}.*\n", result.stderr)
    assert (tmp_path / "out.csv").read_text() == "old"


def test_a_terminal_shows_old_places_and_the_figures_before_and_after():
    shown = on_terminal("rank", FILMS, "-k", 10)
    ranking = seqdiv.rank(SCORES, GENRES, k=10)
    places = re.findall(r"(?m)^ *(\d+) +(\d+) +f\d\d ", shown)
    assert places == [(str(new + 1), str(old + 1)) for new, old in enumerate(ranking.indices)]
    before, after = (seqdiv.evaluate(order, SCORES, GENRES) for order in (range(10), ranking.indices))
    assert re.search(rf"Expected diversity +{before.sum_diversity:.3f} +{after.sum_diversity:.3f}", shown)
    assert re.search(
        rf"Expected list length +{before.expected_length:.3f} +{after.expected_length:.3f}", shown
    )
    assert "Ranking" in shown


def test_cells_cannot_steer_the_terminal(tmp_path):
    (tmp_path / "f.csv").write_text(
        "user,id,title,score,tags\n[/u],\x1b[2J,[red]a:smile:,1,\u202ex\x9b\n", "utf-8"
    )
    shown = on_terminal("rank", tmp_path / "f.csv")
    assert all(text in shown for text in ["user [/u]", r"\x1b[2J", "[red]a:smile:", r"\u202ex\x9b"])
    assert not any(code in shown for code in ["\x1b[2J", "\u202e", "\x9b"])


def test_movielens_just_works(data_dir):
    folder = data_dir / "ml-latest-small"
    rows = rows_of("rank", folder / "ratings.csv", "--items", folder / "movies.csv", "-k", 10)
    assert len(rows) == 6100
    last = pl.read_csv(folder / "ratings.csv").filter(userId=610)
    last = last.join(pl.read_csv(folder / "movies.csv"), on="movieId", maintain_order="left")
    ranking = seqdiv.rank(last["rating"], seqdiv.Categories(last["genres"].str.split("|").to_list()), k=10)
    assert [int(row["movieId"]) for row in rows[-10:]] == last["movieId"][ranking.indices].to_list()


def test_ambient_keeps_ids_that_look_like_equal_numbers(data_dir):
    folder = data_dir / "ambient"
    flags = ["--embeddings", folder / "embeddings.npy", "--score", "engine_rank", "--lower-is-better"]
    ranked = ids(folder / "results.csv", *flags)
    assert len(set(ranked)) == 2200
    assert {"1.1", "1.10", "1.100"} <= set(ranked[:100])
