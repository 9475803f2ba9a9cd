"""No command writes over what it reads."""

import shutil
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import seqdiv
from tests.cli.running import EXAMPLES, run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "films.csv", "users.csv", "sessions.csv":
        shutil.copy(EXAMPLES / name, name)
    Path("parts").mkdir()
    shutil.copy("films.csv", "parts/0.csv")
    shutil.copy("users.csv", "page.csv")
    Path("titled.csv").write_text("Films of the year\n\n" + Path("films.csv").read_text())
    Path("soft.csv").symlink_to("films.csv")
    Path("hard.csv").hardlink_to("films.csv")
    np.save("vectors.npy", np.eye(15))
    seqdiv.ContinuationModel([1, 5], [0.1, 0.9]).save("model.json")


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "rank films.csv -k 3 -o films.csv",
        "rank films.csv -k 3 -o parts/../soft.csv",
        "rank soft.csv -k 3 -o hard.csv",
        "rank films.csv --seen f01 -o films.csv",
        "rank films.csv --format trec -o films.csv",
        "rank titled.csv -o titled.csv",
        "rank films.csv --items films.csv -o films.csv",
        "rank users.csv --items films.csv -o soft.csv",
        "rank users.csv --items films.csv --seen-file page.csv -o page.csv",
        "rank films.csv --embedding-file vectors.npy --format csv -o vectors.npy",
        "rank films.csv --continuation model.json --format jsonl -o model.json",
        "rank parts -o parts/0.csv",
        "rank parts -o parts/ranked.csv",
        "rank parts/*.csv -o parts/0.csv",
        "evaluate films.csv -o films.csv",
        "evaluate users.csv --items films.csv --history page.csv -o page.csv",
        "compare users.csv --items films.csv -o hard.csv",
        "fit sessions.csv -o sessions.csv",
    ],
)
def test_an_input_is_never_replaced(line):
    before = contents()
    result = run(*line.split())
    assert result.exit_code == 2
    assert "is an input" in result.stderr or "is inside parts" in result.stderr
    assert contents() == before


def test_a_file_may_be_reordered_in_place():
    expected = run("rank", "films.csv").stdout
    assert run("rank", "films.csv", "-k", 99, "-o", "films.csv").exit_code == 0
    assert Path("films.csv").read_text() == expected
    assert len(pl.read_csv("films.csv")) == len(pl.read_csv(EXAMPLES / "films.csv"))
