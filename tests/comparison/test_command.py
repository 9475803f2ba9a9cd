import csv

import numpy as np
import pytest

import seqdiv
from tests.comparison.commands import figures, run
from tests.paper.samples import write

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
    write(tmp_path, {"lists.csv": TABLE.encode()})


@pytest.mark.parametrize(
    ("flags", "sign", "options"),
    [
        ("", 1, {}),
        ("-k 3 --continuation 0.2,0.7", 1, {"k": 3, "continuation": (0.2, 0.7)}),
        ("--lower-is-better --score-range 0,10", -1, {"score_range": (-10, 0), "lower_is_better": False}),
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
        ("compare absent.csv --report nowhere/out.html", "folder that exists"),
        ("compare lists.csv -o lists.csv", "is an input"),
        ("compare lists.csv -k 0", "nothing to compare"),
        ("compare header.csv", "no rows"),
        ("compare lists.csv --labels header.csv -o header.csv", "is an input"),
        ("compare lists.csv --labels absent.qrels", "absent.qrels"),
        ("compare - --labels -", "Only one file"),
        ("compare lists.csv --max-loss 5%", "without --labels"),
        ("compare lists.csv --labels lists.csv --max-loss 2", "2% or 0.02"),
        ("compare lists.csv --count colour", "no column 'colour'"),
        ("compare lists.csv --method dum --diversity 0.3", "takes no diversity"),
        ("compare lists.csv --method absent:rerank", "absent cannot be imported"),
        ("compare lists.csv --method json:rerank", "has no function rerank"),
        ("compare lists.csv --method mine.py:rerank", "write mine:rerank"),
        ("compare lists.csv --threads 0", "threads"),
        ("compare lists.csv --continuation given", "row 2"),
    ],
)
def test_what_cannot_run_gets_one_message(line, message, tmp_path):
    write(tmp_path, {"header.csv": b"id,score,genres\n"})
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
