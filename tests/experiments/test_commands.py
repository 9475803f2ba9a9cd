import csv
import json
import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

import seqdiv
from seqdiv.cli.app import app
from tests.experiments.samples import FILES, FLAGS, RATINGS, write

SCORES = [9, 8, 7, 3, 1]
GENRES = [["a"], ["a"], ["b"], ["a", "c"], ["d"]]
TABLE = "user,id,score,genres\n" + "".join(
    f"{user},{number},{score},{'|'.join(genres)}\n"
    for user, length in (("x", 5), ("y", 3), ("z", 1))
    for number, score, genres in zip(range(length), SCORES, GENRES, strict=False)
)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, FILES["coat"] | FILES["letor"] | {"lists.csv": TABLE.encode()})


def run(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


def figures(line):
    result = run(f"{line} -o out.json")
    assert result.exit_code == 0, result.output
    with open("out.json") as file:
        return {(row["method"], row["metric"]): row for row in json.load(file)}, result.stdout


@pytest.mark.parametrize("name", FILES)
def test_every_data_set_runs_from_its_files(name, tmp_path):
    write(tmp_path / "data", FILES[name])
    found, printed = figures(f"reproduce {name} --data data --continuation medium")
    auto = found["auto", "sum_diversity"]
    assert auto["value"] >= found["greedy", "sum_diversity"]["value"] * (1 - 1e-5) > 0
    assert f"{auto['value']:.3f} ± {auto['std']:.3f}" in printed
    has_ratings = name not in ("letor", "mq2008", "ltrc")
    assert ((None, "held_out_rmse") in found) == (("dum", "seconds") in found) == has_ratings
    in_paper = name not in ("ml-100k", "ml-latest-small", "mq2008")
    assert (found["greedy", "sum_diversity"]["paper"] is not None) == in_paper


def test_predictions_replace_the_factorisation_and_the_paper_stands_beside():
    np.save("given.npy", RATINGS)
    found, printed = figures("reproduce coat --predictions given.npy --continuation large")
    batch = seqdiv.rank_many(
        RATINGS, seqdiv.Categories(FLAGS), method="greedy", continuation="large", score_range=(1, 5)
    )
    greedy = found["greedy", "sum_diversity"]
    assert (greedy["value"], greedy["std"]) == pytest.approx((batch.values.mean(), batch.values.std()))
    assert (greedy["paper"], greedy["difference"]) == (23.03, greedy["value"] - 23.03)
    assert f"23.030 ({greedy['value'] / 23.03 - 1:+.1%})" in printed
    assert found["b4i-h", "seconds"]["paper"] == 53.03
    assert (None, "held_out_rmse") not in found


@pytest.mark.parametrize(
    ("flags", "sign", "options"),
    [
        ("", 1, {}),
        ("-k 3 --continuation 0.2,0.7", 1, {"k": 3, "continuation": (0.2, 0.7)}),
        ("--lower-is-better --score-range 0,10", -1, {"score_range": (-10, 0)}),
        ("--objective coverage", 1, {"objective": "coverage"}),
    ],
)
def test_compare_reports_what_rank_would_give(flags, sign, options):
    found, printed = figures(f"compare lists.csv {flags}")
    metric = options.get("objective", "sum_diversity")
    auto, plain = (
        np.mean(
            [
                seqdiv.rank(
                    sign * np.array(SCORES[:n]), seqdiv.Categories(GENRES[:n]), method=method, **options
                ).value
                for n in (5, 3, 1)
            ]
        )
        for method in ("auto", "relevance")
    )
    assert found["auto", metric]["value"] == pytest.approx(auto)
    assert found["relevance", metric]["auto_lead"] == pytest.approx(auto - plain)
    assert f"by {auto / plain - 1:+.1%}," in " ".join(printed.split())


def test_csv_holds_the_same_figures_as_json():
    found, _ = figures("compare lists.csv")
    assert run("compare lists.csv -o out.csv").exit_code == 0
    with open("out.csv") as file:
        rows = {(row["method"] or None, row["metric"]): row for row in csv.DictReader(file)}
    assert list(rows) == list(found)
    assert all(float(rows[key]["value"]) == row["value"] for key, row in found.items() if key[1] != "seconds")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ("id,score,genres\n1,1,a\n", ""),
        ("id,score,genres\n1,0,a\n2,0,b\n", "--continuation given"),
        ("id,score,genres\n1,-inf,\n2,3,\n3,3,\n", "-k 1"),
        (
            'id,score,embedding\n1,3,"[1, 0]"\n2,2,"[0, 9000]"\n3,1,"[0, 0]"\n',
            "--metric euclidean --objective novelty",
        ),
    ],
)
def test_the_barest_lists_still_get_a_report(table, flags, tmp_path):
    write(tmp_path, {"bare.csv": table.encode()})
    found, _ = figures(f"compare bare.csv {flags} --report out.html")
    assert all(np.isfinite(row["value"]) and row["auto_lead_margin"] is None for row in found.values())
    assert "the only list" in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("reproduce yahoo", "Obtain Yahoo R2 from"),
        ("reproduce coat --continuation huge", "--continuation"),
        ("reproduce letor --predictions wide.npy", "Leave out --predictions"),
        ("reproduce coat --predictions wide.npy", "shape (6, 24)"),
        ("reproduce coat --predictions nan.npy", "nan.npy[0, 0] is nan"),
        ("reproduce coat --predictions lists.csv", "not a .npy"),
        ("reproduce yahoo -o out.xlsx", ".csv or .json"),
        ("compare absent.csv --report nowhere/out.html", "folder that exists"),
        ("compare lists.csv -o lists.csv", "is an input"),
        ("compare lists.csv -k 0", "nothing to compare"),
        ("compare header.csv", "no rows"),
        ("compare lists.csv --threads 0", "threads"),
        ("compare lists.csv --continuation given", "row 2"),
    ],
)
def test_what_cannot_run_gets_one_message(line, message, tmp_path):
    np.save("wide.npy", RATINGS.T)
    np.save("nan.npy", np.where(RATINGS, RATINGS, np.nan))
    write(tmp_path, {"header.csv": b"id,score,genres\n"})
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_missing_extra_is_named_before_any_file_is_read():
    code = "import sys; sys.modules['matplotlib'] = None; from seqdiv.cli.app import main; main()"
    line = [sys.executable, "-c", code, "reproduce", "yahoo", "--report", "out.html"]
    assert 'pip install ".[report]"' in subprocess.run(line, capture_output=True, text=True).stderr
