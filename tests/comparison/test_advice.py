"""The advice from end to end: its verdicts, its everyday figures, and the lines that it gives to copy."""

import io
import re

import numpy as np
import pandas as pd
import polars as pl
import pytest

import seqdiv
from seqdiv.comparison.report.plain_text import _drawn
from seqdiv.comparison.report.wording import Cell, Table
from tests.comparison.commands import figures, run

USERS, ITEMS, K = 24, 20, 4
RANDOM = np.random.default_rng(0)
# Each kind has five items that are near copies, and a user's scores fall from kind to kind.
KINDS = np.arange(ITEMS) // 5
VECTORS = (np.eye(4)[KINDS] + RANDOM.normal(0, 0.02, (ITEMS, 4))).astype(np.float32)
FILMS = pl.DataFrame(
    {
        "id": np.arange(ITEMS),
        "genres": [f"g{kind}" for kind in KINDS],
        "studio": [f"s{n % 2}" for n in range(ITEMS)],
    }
)
LISTS = pl.DataFrame(
    {
        "user": np.repeat(np.arange(USERS), ITEMS),
        "id": np.tile(np.arange(ITEMS), USERS),
        "score": (np.tile(-KINDS, USERS) + RANDOM.random(USERS * ITEMS)).round(6),
    }
)
EVERY_KIND = LISTS.select("user", "id", subtopic=pl.col("id") // 5)
TOP_SCORES = LISTS.sort("score", descending=True).group_by("user").head(K).select("user", "id")


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    LISTS.write_csv("my lists.csv")
    FILMS.write_csv("films.csv")
    EVERY_KIND.write_csv("kinds.csv")
    TOP_SCORES.write_csv("top.csv")
    LISTS.filter(pl.col("id") == 1).write_csv("page.csv")
    np.save("vectors.npy", VECTORS)
    (tmp_path / "spread.py").write_text("def order(p, distances, k):\n    return (-p).argsort()[::5][:k]\n")


def compared(labels=None, **options):
    return seqdiv.compare(LISTS, K, items=FILMS, labels=labels, **options)


def test_with_subtopics_the_setting_that_covers_them_is_advised():
    advice = compared(EVERY_KIND, diversity=0.05)
    assert (advice.verdict, advice.is_proven) == ("change", True)
    assert (advice.before["subtopic_recall"], advice.after["subtopic_recall"]) == (0.25, 1)
    assert advice.gains["subtopic_recall"] == (0.75, 0)
    assert str(advice).startswith("Diversify: 300% more subtopics on a page, and sooner.")


def test_a_setting_that_nothing_beats_is_kept():
    advice = compared(EVERY_KIND, objective="coverage", diversity=0.95)
    assert (advice.verdict, advice.options["diversity"]) == ("keep", 0.95)
    assert all("coverage" in one["setting"] for one in advice.settings[1:])


@pytest.mark.parametrize("labels", [TOP_SCORES, TOP_SCORES.with_columns(subtopic="id")])
def test_where_only_the_top_scores_are_relevant_it_advises_against(labels):
    advice = compared(labels)
    assert (advice.verdict, advice.is_proven, advice.after) == ("score order", False, advice.before)
    assert str(advice).startswith("Do not diversify")


@pytest.mark.parametrize("max_loss", [0.3, 0.9])
def test_with_plain_labels_the_most_varied_setting_within_the_loss_is_advised(max_loss):
    advice = compared(TOP_SCORES, max_loss=max_loss)
    fitting = [one["variety"] for one in advice.settings if one["ndcg"] >= 1 - max_loss]
    assert advice.after["variety"] == max(fitting) > advice.before["variety"]


def test_lists_without_labels_count_only_in_the_everyday_figures():
    advice = compared(TOP_SCORES.filter(pl.col("user") < 12), every=2)
    assert (advice.before["ndcg"], advice.gains) == (1, {})
    assert "Means over 12 lists; nDCG and recall over the 6 with labels" in str(advice)


@pytest.mark.parametrize(
    "described", [{}, {"embeddings": VECTORS}, {"embeddings": 1e3 * VECTORS, "metric": "euclidean"}]
)
def test_the_everyday_figures_are_what_one_would_count(described):
    advice = seqdiv.compare(
        LISTS.to_pandas(), K, items=FILMS.to_pandas(), count="studio", diversity=0.8, **described
    )
    assert advice.verdict == "untested"
    plain = seqdiv.rank_table(LISTS, K, items=FILMS, method="relevance")
    for found, pages in (advice.before, plain), (advice.after, seqdiv.rank_table(LISTS, **advice.options)):
        by_user = pages.join(FILMS, on="id").group_by("user").agg(pl.col("genres", "studio").n_unique())
        assert found["different genres"] == pytest.approx(by_user["genres"].mean())
        assert found["different studio"] == pytest.approx(by_user["studio"].mean())
        assert found["near_copies"] == pytest.approx(K - by_user["genres"].mean())
        assert found["mean_score"] == pytest.approx(pages["score"].mean())
        assert found["replaced"] == pytest.approx(
            len(pages.join(plain, on=["user", "id"], how="anti")) / USERS
        )
        assert found["catalogue_shown"] == pages["id"].n_unique() / ITEMS
    assert advice.after["different genres"] > 1


def test_variety_is_the_mean_distance_within_a_page():
    frame = pd.DataFrame({"id": list("abc"), "score": [3, 2, 1], "tags": ["x", "x|y", "z"]})
    assert seqdiv.compare(frame).before["variety"] == pytest.approx((0.5 + 1 + 1) / 3)


@pytest.mark.parametrize(
    "flags",
    [
        "",
        "-k 4 --labels top.csv",
        "-k 4 --labels top.csv --max-loss 40% --continuation 0.2,0.7 --score-range -4,2",
        "-k 4 --labels kinds.csv --embeddings vectors.npy --metric euclidean --diversity 0.1",
        "-k 4 --labels kinds.csv --lower-is-better --pinned 7 --seen-file page.csv",
        "-k 4 --labels kinds.csv --method spread:order --method mmr",
        "-k 4 --method best-tau --method mmr --tau 3 --seen 0,1",
        "--place 3=12",
        "-k 4 --labels kinds.csv --text genres",
        "--labels top.csv --embeddings vectors.npy --categories studio --mix embedding=2,categories=1",
        "-k 4 --method random --seed 3",
        "-k 4 --labels kinds.csv --at-most studio=3 --min-score -2.5 --place 3=2",
    ],
)
def test_the_lines_to_copy_give_the_advised_result(flags):
    found, printed = figures(f"compare 'my lists.csv' --items films.csv --brief {flags}")
    command, call = re.search(r"To rank this way:\n(.*)\n\nOr in Python:\n(.*)", printed, re.S).groups()
    result = run(command.strip().removeprefix("seqdiv "))
    assert result.exit_code == 0, result.stderr
    by_command = pl.read_csv(io.StringIO(result.stdout))

    names = {
        "seqdiv": seqdiv,
        "frame": LISTS,
        "items": FILMS,
        "embeddings": VECTORS,
        "seen": pl.read_csv("page.csv"),
    }
    *lines, last = (line.strip() for line in call.strip().splitlines())
    exec("\n".join(lines), names)
    assert eval(last, names)["user", "id"].equals(by_command["user", "id"])
    assert by_command["score"].mean() == pytest.approx(found["advised", "mean_score"]["value"])
    assert by_command["id"].n_unique() / ITEMS == found["advised", "catalogue_shown"]["value"]


def test_the_call_that_advice_prints_is_that_of_its_options():
    advice = compared(
        EVERY_KIND, rules=[seqdiv.AtMost(3, per="studio")], pinned=iter([2]), score_range=(-4, 1)
    )
    ranked = eval(str(advice).splitlines()[-1].strip(), {"seqdiv": seqdiv, "frame": LISTS, "items": FILMS})
    assert ranked.equals(seqdiv.rank_table(LISTS, **advice.options))
    assert ranked["score"].mean() == pytest.approx(advice.after["mean_score"])


def test_broken_rules_are_counted_and_methods_without_rules_left_out():
    # The first five users have films of one genre only.
    LISTS.filter((pl.col("user") >= 5) | (pl.col("id") < 5)).write_csv("narrow.csv")
    line = "compare narrow.csv --items films.csv -k 4 --at-most genres=2 --at-most studio=4 --report out.html"
    found, printed = figures(line)
    broken = [row["value"] for (role, name), row in found.items() if role == "advised" and "break" in name]
    assert broken == [5, 0]
    with open("out.html", encoding="utf-8") as page:
        for text in (printed, re.sub("<[^>]*>", " ", page.read())):
            assert re.search(r"genres\S*\s+5\s+5\s", text)
    assert ("mmr", "seconds") in found
    assert ("matching", "seconds") not in found


def test_the_research_tables_rank_as_rank_does_under_pins_pages_and_rules():
    flags = "'my lists.csv' --items films.csv -k 4 --pinned 7 --seen 0 --at-most studio=2 --min-score -1.2"
    found, _ = figures(f"compare {flags} --every 3")
    ranked = pl.read_csv(io.StringIO(run(f"rank {flags}").stdout)).filter(pl.col("user") % 3 == 0)
    value = (ranked["reach"] * ranked["gain"]).sum() / (USERS // 3)
    assert found["auto", "sum_diversity"]["value"] == pytest.approx(value, rel=1e-4)


def test_rules_alone_are_compared_with_score_order():
    advice = seqdiv.compare(LISTS.with_columns(cost=pl.lit(2)), K, rules=[seqdiv.Budget(5, "cost")])
    assert (advice.verdict, advice.before["length"], advice.after["length"]) == ("score order", K, 2)
    assert "shorten the lists to 2.0 items" in " ".join(str(advice).split())


def test_a_report_from_python_holds_an_own_method(tmp_path):
    def backwards(p, distances, k):
        return p.argsort()[:k]

    compared(EVERY_KIND, method=["auto", backwards], report=tmp_path / "out.html", every=2)
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "<th>backwards</th>" in page
    assert "Against auto, backwards changes" in page


def test_the_terminal_leads_with_the_advice():
    printed = run("compare 'my lists.csv' --items films.csv -k 4 --labels kinds.csv --every 2").stdout
    marks = ["Diversify", "Different genres", "seqdiv rank", "seqdiv.rank_table", "ExpDCG"]
    assert [printed.index(mark) for mark in marks] == sorted(printed.index(mark) for mark in marks)
    assert printed.startswith(marks[0])


@pytest.mark.parametrize("width", [36, 50, 80])
def test_a_narrow_table_breaks_no_word(width):
    header = ["Method", "Sum diversity", "Expected length", "ExpSerendipity"]
    rows = [["Share of the catalogue shown", "1.000 ± 0.250", "12", "3"], ["mmr-fine", "0.5", "1", "2"]]
    text = _drawn(Table("", "", header, [[Cell(cell) for cell in row] for row in rows]), "Title", width)
    assert set(" ".join(header + rows[0] + rows[1]).split()) <= set(text.split())
    assert max(map(len, text.splitlines())) <= width


def test_short_and_empty_pages_are_counted():
    scores = pl.when(pl.col("user") < 5).then(-3.5).when(pl.col("user") < 8, pl.col("id") > 1).then(-3.5)
    advice = seqdiv.compare(
        LISTS.with_columns(score=scores.otherwise("score")),
        K,
        score_range=(-4, 1),
        items=FILMS,
        rules=[seqdiv.MinScore(-3.2)],
    )
    assert (advice.after["empty_pages"], advice.after["short_pages"]) == (5, 3)
    text = " ".join(str(advice).split())
    assert "5 of the 24 pages would be empty" in text
    assert "5 empty and 3 short" in text
    assert "rules hold" not in text


@pytest.mark.parametrize(
    ("relevant", "max_loss", "opening"),
    [
        (lambda user: [0, 1, *range(5, 20)], 0.02, r"Diversify: \d+% more genres, and \d+% more relevance\."),
        (lambda user: [0, 1, 2, 3, 4], 0.9, r"Diversify: \d+% more genres, for \d+% less relevance\."),
        (lambda user: range(user % 4, 20, 4), 0.5, "Diversify: .* no clear loss"),
        (lambda user: range(user % 2 * 5, 5 + user % 2 * 15), 0.3, "Worth a test, but not sure: .* or rise"),
    ],
)
def test_the_opening_is_as_firm_as_the_labels_allow(relevant, max_loss, opening):
    labels = pl.DataFrame([{"user": user, "id": item} for user in range(USERS) for item in relevant(user)])
    advice = compared(labels, max_loss=max_loss, objective="sum", diversity=0.9)
    assert re.match(opening, " ".join(str(advice).split()))


@pytest.mark.parametrize("options", [{"window": 2, "seen": [5, 0]}, {"objective": "shares"}])
def test_a_window_and_shares_hold_for_the_advice_and_the_research_tables(options):
    advice = compared(TOP_SCORES, max_loss=0.9, every=2, **options)
    assert options.items() <= advice.options.items()
    ranked = seqdiv.rank_table(LISTS, **advice.options).filter(pl.col("user") % 2 == 0)
    assert ranked["score"].mean() == pytest.approx(advice.after["mean_score"])

    flags = "--window 2 --seen 5,0" if "window" in options else "--objective shares"
    found, printed = figures(
        f"compare 'my lists.csv' --items films.csv -k 4 --every 12 {flags}"
        + " --report out.html" * ("shares" in flags)
    )
    assert flags.split(" --")[0] in printed
    ranked = seqdiv.rank_table(LISTS, K, items=FILMS, **options).filter(pl.col("user") % 12 == 0)
    metric = options.get("objective", "sum_diversity")
    assert found["auto", metric]["value"] == pytest.approx((ranked["reach"] * ranked["gain"]).sum() / 2)
    assert found["dpp", metric]["value"] <= found["auto", metric]["value"] * (1 + 1e-6)


def test_items_that_are_all_alike_keep_score_order():
    advice = seqdiv.compare(LISTS.with_columns(genres=pl.lit("drama")), K, labels=TOP_SCORES)
    assert (advice.verdict, len(advice.gains)) == ("score order", 0)
