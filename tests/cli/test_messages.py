"""What the command says where a newcomer could be misled."""

import re

import numpy as np
import pytest

from seqdiv.cli.terminal import fitted
from tests.cli.running import EXAMPLES, FILMS, run

LISTS = "user,id,score,genres,cost\nu,a,5,x,1\nu,b,4,y,9\nv,a,2,x,5\nv,c,1,z,5\nw,d,1,z,5\n"


@pytest.mark.parametrize(
    ("flags", "count"),
    [("--min-score 9", 3), ("--min-score 3", 2), ("--budget cost=2", 2), ("--min-score 3 --seen d", 1)],
)
def test_lists_that_the_rules_leave_empty_are_counted(flags, count):
    assert f"the rules left {count} of 3 lists empty." in run("rank", "-", *flags.split(), stdin=LISTS).stderr


@pytest.mark.parametrize("flags", ["--min-score 0", "--seen d", "--min-score 0 -k 0"])
def test_the_rules_are_not_blamed_for_other_empty_lists(flags):
    result = run("rank", "-", *flags.split(), stdin=LISTS)
    assert (result.exit_code, result.stderr) == (0, "")


@pytest.mark.parametrize("command", ["rank", "compare"])
@pytest.mark.parametrize(
    ("flag", "ours"),
    [("--top-k", "-k."), ("--top_n", "-k."), ("--lambda-mult", "--diversity, which runs the other way")],
)
def test_another_tools_flag_is_answered_with_ours(command, flag, ours):
    result = run(command, FILMS, flag, 1)
    assert result.exit_code == 2
    assert f"No such option: {flag}. Use {ours}" in result.stderr


@pytest.mark.parametrize(("flag", "value"), [("--place", "{}=1"), ("--pinned", "{}")])
def test_an_id_that_only_the_item_table_has_must_join_the_lists(flag, value):
    for id, remedy in ("f03", "to each list"), ("f0x", "Spell its id"):
        result = run("rank", "-", "--items", FILMS, flag, value.format(id), stdin="id,score\nf01,2\nf02,1\n")
        assert remedy in result.stderr


def test_the_baseline_says_that_it_has_no_rules():
    assert "by score, without rules" in run("rank", FILMS, "--min-score", 0, terminal=True).stdout
    assert "without rules" not in run("rank", FILMS, terminal=True).stdout


def test_a_narrow_table_breaks_between_words_and_labels(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    title, genres = (
        "The Long Way Round the Northern Lighthouses (1977)",
        "Action|Adventure|Documentary|Sci-Fi",
    )
    table = f"id,title,genres,score\nfilm-0001,{title},{genres},0.18333\nfilm-0002,Short,Drama,0.1\n"
    shown = run("rank", "-", stdin=table, terminal=True).stdout
    assert genres not in shown
    assert {*title.split(), *genres.split("|")} <= set(re.split(r"[\s|]", shown))
    assert fitted([["1", "ab|cd|ef", "x" * 30]], (1, 2), 28) == [
        ["1", "ab|\ncd|\nef", "x" * 20 + "\n" + "x" * 10]
    ]


def test_the_warning_of_packed_bits_names_the_flag(tmp_path):
    np.save(tmp_path / "bits.npy", np.random.default_rng(0).integers(0, 256, (3, 96), dtype=np.uint8))
    result = run("rank", "-", "--embedding-file", tmp_path / "bits.npy", stdin="id,score\na,3\nb,2\nc,1\n")
    assert "set --metric hamming. If not" in result.stderr


def test_compare_names_the_broken_rule_and_each_baseline():
    files = EXAMPLES / "feeds.csv", "--items", FILMS, "--labels", EXAMPLES / "clicks.csv"
    rules = "--min-score", -99, "--at-least", "categories:Opera=1", "--at-most", "categories=3"
    shown = run("compare", *files, "-k", 5, *rules, "--max-loss", "20%", "--every", 4, "--brief").stdout
    text = " ".join(shown.split())
    assert re.search(r'The rule "at least 1 [^"]*Opera[^"]*" is broken in 20 of 20 lists', text)
    assert "Score order Rules alone Advised vs score order vs rules alone" in text
    assert "These lists also chose the setting" in text
    plain, ruled, advised, *changes = map(float, re.findall(r"[-+.\d]+", re.search("\nnDCG  .*", shown)[0]))
    assert changes == pytest.approx([100 * (advised / plain - 1), 100 * (advised / ruled - 1)], abs=0.8)
