"""What sub-queries and fusion do with copies, and with input of the wrong shape."""

import pytest

from seqdiv import InputError, MinScore
from seqdiv.integrations.haystack import SeqdivJoiner
from seqdiv.integrations.langchain import SeqdivCompressor
from tests.integrations.adapters import ADAPTERS

TEXTS = [
    *["Trains run hourly."] * 2,
    "trains  run hourly.",
    "Bicycles go free.",
    "Ferries sail.",
    "Buses wait.",
]
VECTORS = [*[[1.0, 0, 0]] * 3, [0, 1.0, 0], [0, 0, 1.0], [0, 0.9, 1.0]]
SCORES = [0.94, 0.95, 0.8, 0.7, 0.6, 0.5]
BY_TEXT = {"use_text": True, "sub_queries": ["trains", "bicycles"]}


@pytest.mark.parametrize("options", [BY_TEXT, {"sub_queries": [[1.0, 0, 0], [0, 1.0, 0]]}])
def test_exact_copies_come_last_under_sub_queries(adapter, options):
    assert set(adapter(SCORES, VECTORS, TEXTS, k=4, **options)) == {1, 3, 4, 5}
    assert set(adapter(SCORES, VECTORS, TEXTS, **options)[4:]) == {0, 2}
    distances = [1 - score for score in SCORES]
    assert set(adapter(distances, VECTORS, TEXTS, k=4, lower_is_better=True, **options)) == {1, 3, 4, 5}
    assert set(adapter(SCORES, VECTORS, TEXTS, k=3, seen=["2"], **options)) == {3, 4, 5}


def test_exact_copies_come_last_in_fusion():
    hits = ADAPTERS["haystack"].documents(SCORES, texts=TEXTS)
    lists = [[hits[1], hits[0], hits[4]], [hits[2], hits[3], hits[5]]]
    assert {hit.id for hit in SeqdivJoiner(k=4).run(lists)["documents"]} == {"1", "3", "4", "5"}
    assert {hit.id for hit in SeqdivJoiner().run(lists)["documents"][4:]} == {"0", "2"}
    assert {hit.id for hit in SeqdivJoiner(k=3).run(lists, seen=["0"])["documents"]} == {"3", "4", "5"}


def test_near_copies_go_last_and_facts_in_like_wording_stay(adapter):
    train = "The night train leaves the old station on the hill at"
    texts = [f"Plan ahead. {train} 9.", f"{train} 9.", f"{train} 11.", "Bicycles go free.", "Buses wait."]
    scores, vectors = SCORES[1:], [[1, 0.1, 0], [1, 0, 0.1], [1, 0.1, 0.1], [0, 1, 0], [0, 0, 1]]
    assert adapter(scores, vectors, texts, **BY_TEXT)[-1] == 1
    assert adapter(scores, vectors, texts, sub_queries=[[1, 0, 0], [0, 1, 0]])[-1] == 1
    for given in None, vectors:
        hits = ADAPTERS["haystack"].documents(scores, given, texts)
        assert SeqdivJoiner().run([[hits[0], *hits[3:]], hits[1:3]])["documents"][-1].id == "1"


def test_fusion_finds_a_reworded_copy_by_its_vector():
    texts = ["trains run hourly", "there is a service every hour", "bicycles go free", "ferries sail"]
    hits = ADAPTERS["langchain"].documents(SCORES[2:], VECTORS[1:5], texts)
    assert SeqdivCompressor().fuse([hits[::2], hits[1::2]])[-1].id == "1"


def test_fusion_asks_for_a_list_of_lists():
    for name, fuse in ("langchain", SeqdivCompressor(k=2).fuse), ("haystack", SeqdivJoiner(k=2).run):
        with pytest.raises(InputError, match=r"list of lists.*holds a Document"):
            fuse(ADAPTERS[name].documents(SCORES))


def test_fusion_refuses_min_score():
    hits = ADAPTERS["langchain"].documents([None, None])
    with pytest.raises(InputError, match="MinScore"):
        SeqdivCompressor(use_text=True, rules=[MinScore(0.6)]).fuse([hits])
    with pytest.raises(InputError, match="MinScore"):
        SeqdivJoiner(rules=[MinScore(0.6)])
