"""Valid input that is probably not meant: the command goes on, and says so."""

import polars as pl
import pytest

import seqdiv
from tests.cli.running import FILMS, USERS, rows_of, run

ITEMS = ("--items", FILMS)


def test_ordinary_input_gets_no_caution():
    for arguments in [FILMS], [FILMS, "--score-range", "1,5"], [USERS, *ITEMS]:
        assert run("rank", *arguments).stderr == run("evaluate", *arguments).stderr == ""


@pytest.mark.parametrize(
    ("text", "flags", "caution"),
    [
        ("shop_id,id,score\n1,f01,1\n1,f02,2\n2,f03,3", [], "If 'shop_id' parts them"),
        ("id,engine_rank\nf01,1\nf02,2", ["--score", "engine_rank"], "--lower-is-better"),
        ("id,score\nf01,4\nf02,5", ["--score-range", "0,1"], "outside --score-range"),
    ],
)
def test_input_warnings(text, flags, caution):
    result = run("rank", "-", *ITEMS, *flags, stdin=text)
    assert result.exit_code == 0
    assert caution in result.stderr


def test_a_model_on_another_scale(tmp_path):
    seqdiv.ContinuationModel([10, 50], [0.1, 0.9]).save(tmp_path / "model.json")
    assert (
        "outside the model's scores" in run("rank", FILMS, "--continuation", tmp_path / "model.json").stderr
    )


@pytest.mark.parametrize(
    ("name", "caution"), [("top.csv", "give --score-range"), ("top.trec", "measure CSV")]
)
def test_measuring_a_cut_ranking(tmp_path, name, caution):
    run("rank", USERS, *ITEMS, "-k", 3, "-o", tmp_path / name)
    assert caution in run("evaluate", tmp_path / name, *ITEMS).stderr


def test_every_earlier_page_counts(tmp_path):
    flags, shown = [], []
    for page in (tmp_path / f"{number}.csv" for number in range(3)):
        run("rank", USERS, *ITEMS, "-k", 2, *flags, "-o", page)
        flags += ["--seen-file", page]
        shown += pl.read_csv(page).select("user", "id").rows()
    assert len(set(shown)) == len(shown) == 6 * len(rows_of("rank", USERS, *ITEMS, "-k", 1))


def test_a_page_of_other_users(tmp_path):
    (tmp_path / "page.csv").write_text("user,id\nnobody,f01")
    assert "nothing counts as seen" in run("rank", USERS, *ITEMS, "--seen-file", tmp_path / "page.csv").stderr
