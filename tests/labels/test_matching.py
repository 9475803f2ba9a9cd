"""No advice rests on labels that were misread, or that cannot judge the lists."""

import html
import pickle

import polars as pl
import pytest

import seqdiv
from tests.comparison.commands import run

USERS = [f"u{number}" for number in range(20)]


def lists(ids=("21", "22", "23", "24", "25", "26")):
    rows = [(user, *item) for user in USERS for item in zip(ids, range(6, 0, -1), "AAABCD", strict=True)]
    return pl.DataFrame(rows, schema=["user", "id", "score", "genres"], orient="row")


def labels(ids, users=USERS, **columns):
    return pl.concat(pl.DataFrame({"user": user, "id": ids, **columns}) for user in users)


def test_the_shares_that_matched_are_always_shown():
    advice = seqdiv.compare(lists(), 3, labels=labels(["21", "22", "23", "99"], USERS[:15]))
    assert advice.matched == {"lists": 0.75, "ids": 0.75, "relevant": 0.5}
    assert advice.warnings == ()
    text = " ".join(str(advice).split())
    for share in "15 (75%) of the 20 lists", "3 (75%) of the 4 labelled ids", "45 (50%) of the 90 candidates":
        assert share in text


@pytest.mark.parametrize(
    ("ids", "judged", "cause"),
    [
        ("abcdef", labels(["a", "B", "C"]), "'C' is spelled 'c'"),
        ("abcdef", labels(["a", "'b"]), "is spelled 'b'"),
        (["1", "1234567890123", *"cdef"], labels(["1", "1.23457E+12"]), "rounded"),
        ("abcdef", labels(list("abcdef")), "any order looks perfect"),
        ("abcdef", labels(["f"]), "for only 0 of the 20"),
        ("abcdef", pl.concat([labels(["a"], USERS[:1]), labels(["z"], USERS[1:])]), "for only 1 of the 20"),
    ],
)
def test_labels_that_cannot_judge_give_no_advice(ids, judged, cause):
    with pytest.warns(seqdiv.InputWarning, match=cause):
        advice = seqdiv.compare(lists(ids), 3, labels=judged)
    assert (advice.verdict, advice.is_proven, advice.gains) == ("untested", False, {})
    text = " ".join(str(advice).split())
    assert text.startswith("No advice")
    assert (text.count(cause), "rank_table" in text) == (1, False)
    assert cause in advice.warnings[-1]


def test_a_stray_misspelling_is_only_a_warning():
    judged = pl.concat([labels(["a", "b"]), labels(["C"], USERS[:1])])
    with pytest.warns(seqdiv.InputWarning, match="1 of the labels"):
        assert seqdiv.compare(lists("abcdef"), 3, labels=judged).verdict == "score order"


@pytest.mark.filterwarnings("ignore:.*counts as relevant where")
@pytest.mark.parametrize(
    "columns",
    [
        {"is_click": [1, 1, 1, 0, 0, 0], "is_mobile": [0, 1, 0, 1, 0, 1]},
        {"numPurchases": [2, 2, 2, 0, 0, 0], "score": [0.1] * 6},
        {"gekauft": ["Y", "Y", "Y", "N", "N", "N"], "member": [1] * 6, "position": range(6)},
        {"event": ["Click", "purchase", "click", "impression", "impression", "impression"]},
        {"y": [1, 1, 1, -1, -1, -1]},
        {"outcome": [True, True, True, None, None, None]},
    ],
)
def test_a_column_of_clicks_is_found_under_any_name(columns):
    advice = seqdiv.compare(lists(), 3, labels=labels(lists()["id"][:6], **columns))
    assert (advice.before["ndcg"], advice.matched["relevant"]) == (1, 0.5)


@pytest.mark.parametrize(
    "columns", [{"a": [1, 0], "b": [0, 1]}, {"kept": [1, 0], "score": [1, 2]}, {"was_skipped": [0, 1]}]
)
def test_a_doubtful_column_of_clicks_is_a_question(columns):
    with pytest.raises(seqdiv.InputError, match="label="):
        seqdiv.compare(lists(), 3, labels=labels(["21", "22"], **columns))


def test_every_warning_reaches_the_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lists().rename({"score": "distance"}).write_csv("lists.csv")
    text = labels(["21", "22"], [*USERS, "é"], **{"<b>": [1, 0]}).write_csv()
    (tmp_path / "labels.csv").write_bytes(text.encode("cp1252"))
    result = run("compare lists.csv --score distance --labels labels.csv -k 3 --brief --report out.html")
    notes = [line.removeprefix("seqdiv: ") for line in result.stderr.splitlines()]
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert len(notes) == 4
    assert all(note in html.unescape(page) for note in notes)
    assert "<b>" not in page


def test_an_advice_from_before_it_had_warnings_still_loads():
    advice = seqdiv.compare(lists(), 3)
    del vars(advice)["warnings"], vars(advice)["matched"]
    loaded = pickle.loads(pickle.dumps(advice))
    assert (loaded.warnings, loaded.matched, str(loaded)) == ((), None, str(advice))


@pytest.mark.filterwarnings("ignore::seqdiv.InputWarning")
@pytest.mark.parametrize(
    "content",
    [
        "user,id\n" + "".join(f"{user},{item}\n" for user in USERS for item in (721, 22, 23)),
        "user,purchases\n" + "".join(f"{user},721 022 023\n" for user in USERS),
        "user,id\n" + "".join(f'{user},"[721, 22, 23]"\n' for user in USERS),
        "".join(f"{user}\t{item}\t5\t880000000\n" for user in USERS for item in ("721", "022", "023")),
    ],
    ids=["lost zeros", "spaces", "list cell", "no header"],
)
def test_labels_are_read_in_the_forms_of_lists(content, tmp_path):
    (tmp_path / "labels.txt").write_text(content)
    advice = seqdiv.compare(lists(["721", "022", "023", *"456"]), 3, labels=tmp_path / "labels.txt")
    assert (advice.before["ndcg"], advice.matched["ids"], advice.verdict) == (1, 1, "score order")
