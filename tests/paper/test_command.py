import subprocess
import sys

import numpy as np
import pytest

import seqdiv
from seqdiv.paper.sensitivity import Fit, order_table
from tests.comparison.commands import figures, run
from tests.paper.samples import FILES, FLAGS, RATINGS, write


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path, FILES["coat"] | FILES["letor"])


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
    ("line", "message"),
    [
        ("reproduce yahoo", "Obtain Yahoo R2 from"),
        ("reproduce coat --continuation huge", "--continuation"),
        ("reproduce letor --predictions wide.npy", "Leave out --predictions"),
        ("reproduce letor --seeds 2", "Leave out --seeds"),
        ("reproduce coat --factorisation svd", "--factorisation"),
        ("reproduce coat --predictions wide.npy --factorisation als", "Leave out --factorisation"),
        ("reproduce coat --predictions wide.npy", "shape (6, 24)"),
        ("reproduce coat --predictions nan.npy", "nan.npy[0, 0] is nan"),
        ("reproduce coat --predictions train.ascii", "not a .npy"),
        ("reproduce yahoo -o out.xlsx", ".csv or .json"),
    ],
)
def test_what_cannot_run_gets_one_message(line, message):
    np.save("wide.npy", RATINGS.T)
    np.save("nan.npy", np.where(RATINGS, RATINGS, np.nan))
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("line", "used", "named"),
    [
        ("coat", "paper", "the paper's factorisation"),
        ("coat --factorisation als", "als", "alternating least squares"),
        ("ml-100k", "als", "alternating least squares"),
    ],
)
def test_the_output_names_the_factorisation_and_its_error(line, used, named, tmp_path):
    write(tmp_path, FILES["ml-100k"])
    found, printed = figures(f"reproduce {line} --continuation small")
    assert f"come from {named}" in " ".join(printed.split())
    assert f"RMSE of {found[used, 'held_out_rmse']['value']:.3f}" in " ".join(printed.split())


def test_seeds_repeat_the_fit_and_give_the_spread():
    line = "reproduce coat --continuation medium"
    alone = [figures(f"{line} --seed {seed}")[0]["greedy", "sum_diversity"]["value"] for seed in (3, 4)]
    found, printed = figures(f"{line} --seed 3 --seeds 2")
    assert [found["greedy", f"sum_diversity_seed_{seed}"]["value"] for seed in (3, 4)] == pytest.approx(alone)
    assert found["greedy", "sum_diversity_seeds_std"]["value"] == pytest.approx(np.std(alone, ddof=1))
    assert f"{np.mean(alone):.3f} ± {np.std(alone, ddof=1):.3f}" in printed


def test_the_report_sets_the_other_factorisation_beside(tmp_path):
    pytest.importorskip("matplotlib")
    als = figures("reproduce coat --continuation large --factorisation als")[0]["auto", "sum_diversity"]
    run("reproduce coat --continuation large --report out.html")
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert f"{als['value']:.3f}" in page.partition("The order under each factorisation")[2]


def test_only_clear_changes_of_place_are_named():
    def caption(**others):
        first = Fit("paper", 0, 1.0, 9, {"full": {"auto": 3.0, "mmr": 2.0, "dpp": 1.9}})
        return order_table(first, first._replace(means={"full": {"auto": 3.0} | others}), "full").caption

    assert "each way: mmr and dpp." in caption(mmr=1.0, dpp=1.1)
    assert "no two methods change places" in caption(mmr=1.0, dpp=1.001)


def test_a_missing_extra_is_named_before_any_file_is_read():
    code = "import sys; sys.modules['matplotlib'] = None; from seqdiv.cli.app import main; main()"
    line = [sys.executable, "-c", code, "reproduce", "yahoo", "--report", "out.html"]
    assert 'pip install ".[report]"' in subprocess.run(line, capture_output=True, text=True).stderr


def test_a_researchers_own_method_gets_a_row(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "by_p.py").write_text(
        "def order(p, distances, k):\n    return (-p).argsort(kind='stable')[:k]\n"
    )
    found, printed = figures("reproduce letor --continuation large --method by_p:order")
    for metric in ("sum_diversity", "expected_dcg"):
        assert found["by_p:order", metric]["value"] == pytest.approx(found["relevance", metric]["value"])
    assert "Against auto, by_p:order changes sum diversity by -" in " ".join(printed.split())
