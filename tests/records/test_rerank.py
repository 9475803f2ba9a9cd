"""`rerank` on the hits of real stores and on plain records: what it finds unasked, and what it refuses."""

import copy
import pickle
import subprocess
import sys
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
import pytest

import seqdiv
from seqdiv import AtLeast, AtMost, Budget, InputError, InputWarning, MinDistance, MinScore, Place
from seqdiv.records.field_rules import rule_from_json, rule_to_json
from seqdiv.records.rerank import rerank
from tests.records.ranker_sample import fitted

pytestmark = pytest.mark.filterwarnings("error::seqdiv.InputWarning")

rng = np.random.default_rng(0)
SCORES = np.sort(rng.random(20))[::-1].tolist()
VECTORS = (rng.normal(size=(20, 8)) + 0.5).astype(np.float32)
VECTORS[1] = VECTORS[0]
GENRES = [list("abcde"[start : start + 2]) for start in rng.integers(5, size=20)]
EXPECTED = seqdiv.rank(SCORES, VECTORS, 6, objective="distinct")
ORDER = EXPECTED.indices.tolist()


@dataclass
class Post:
    id: int
    score: float
    embedding: list


class Row(NamedTuple):
    id: int
    embedding: str
    distance: Decimal


def each(make):
    return [
        make(i, score, vector) for i, (score, vector) in enumerate(zip(SCORES, VECTORS.tolist(), strict=True))
    ]


def plain():
    return each(lambda i, s, v: {"id": i, "score": s, "vector": v})


SHAPES = {
    "dataclass": Post,
    "elasticsearch": lambda i, s, v: {"_id": str(i), "_score": s, "_source": {"score": i, "embedding": v}},
    "pinecone": lambda i, s, v: {"id": str(i), "score": s, "values": v, "metadata": {"genre": "a"}},
    "pgvector": lambda i, s, v: Row(i, str(v), Decimal(1 - s)),
    "lancedb": lambda i, s, v: {"vector": np.array(v), "_distance": 1 - s},
    "milvus": lambda i, s, v: {"id": i, "distance": 1 - s, "entity": {"vector": v}},
    "redis": lambda i, s, v: SimpleNamespace(vector_distance=str(1 - s), embedding=np.float32(v).tobytes()),
    "weaviate": lambda i, s, v: SimpleNamespace(
        uuid=i, vector={"default": v}, metadata=SimpleNamespace(score=None, distance=1 - s)
    ),
    "pair": lambda i, s, v: (SimpleNamespace(metadata={"score": i, "embedding": v}), s),
    "camel case": lambda i, s, v: {"relevanceScore": s, "Embedding": tuple(v)},
}


@pytest.mark.parametrize("shape", SHAPES)
def test_usual_fields_are_found_and_the_same_objects_come_back(shape):
    hits = each(SHAPES[shape])
    page = rerank(hits, k=6)
    assert page.indices.tolist() == ORDER != list(range(6))
    assert all(chosen is hits[row] for chosen, row in zip(page, ORDER, strict=True))


def test_the_page_is_a_list_that_tells_what_a_ranking_does():
    hits = plain()
    before, page = copy.deepcopy(hits), rerank(iter(hits), k=6)
    assert hits == before
    for again in page, pickle.loads(pickle.dumps(page)):
        assert again == [hits[row] for row in ORDER]
        assert (again.value, again.broken) == (EXPECTED.value, ())
        np.testing.assert_array_equal([again.reach, again.gains], [EXPECTED.reach, EXPECTED.gains])
    assert rerank([], k=3, rules=[AtMost(1, per="a")]) == rerank(hits, k=0) == []


def test_a_whole_response_serves():
    hits = each(SHAPES["elasticsearch"])
    for response in {"hits": {"total": 20, "hits": hits}}, SimpleNamespace(matches=hits):
        assert rerank(response, k=6).indices.tolist() == ORDER


def test_qdrant():
    qdrant = pytest.importorskip("qdrant_client")
    models, client = qdrant.models, qdrant.QdrantClient(":memory:")
    dense = {"dense": models.VectorParams(size=8, distance="Cosine")}
    client.create_collection("c", dense, sparse_vectors_config={"words": models.SparseVectorParams()})

    def point(i, _, v):
        vector = {"dense": v, "words": models.SparseVector(indices=list(range(8)), values=v)}
        return models.PointStruct(id=i, vector=vector, payload={"source": i % 2})

    client.upsert("c", each(point))

    def search(**options):
        return client.query_points("c", [1.0] * 8, using="dense", limit=20, **options)

    response = search(with_vectors=["dense"])
    points = response.points
    ranking = seqdiv.rank([p.score for p in points], VECTORS[[p.id for p in points]], 6, objective="distinct")
    assert rerank(response, k=6) == [points[row] for row in ranking.indices]
    with pytest.raises(InputError, match=r'several vectors.*embedding="vector\.'):
        rerank(search(with_vectors=True), k=6)
    assert (
        rerank(search(with_vectors=True), k=6, embedding="vector.words").indices.tolist()
        == ranking.indices.tolist()
    )
    assert len(rerank(search(), rules=[AtMost(1, per="source", drop=True)])) == 2
    with pytest.warns(InputWarning, match="return the vectors"):
        assert rerank(search(), k=3).indices.tolist() == [0, 1, 2]


def test_chroma():
    chromadb = pytest.importorskip("chromadb")
    client = chromadb.EphemeralClient(chromadb.Settings(anonymized_telemetry=False))
    collection = client.create_collection("records", embedding_function=None)
    collection.add([str(i) for i in range(20)], VECTORS, [{"source": i % 2} for i in range(20)])
    found = collection.query(VECTORS[:1], n_results=20, include=["embeddings", "distances", "metadatas"])
    ranking = seqdiv.rank(
        found["distances"], found["embeddings"][0], 6, objective="distinct", lower_is_better=True
    )
    assert [hit["id"] for hit in rerank(found, k=6)] == [found["ids"][0][row] for row in ranking.indices]
    assert len(rerank(found, rules=[AtMost(1, per="source", drop=True)])) == 2
    with pytest.raises(InputError, match="2 queries"):
        rerank(collection.query(VECTORS[:2]))


def test_langchains_documents_and_pairs():
    document = pytest.importorskip("langchain_core.documents").Document
    texts = ["The night train leaves at nine."] * 2 + ["Bicycles go free.", "Ferries sail.", "Buses wait."]
    documents = [
        document(text, metadata={"category": "Text", "type": i // 3}) for i, text in enumerate(texts)
    ]
    pairs = list(zip(documents, SCORES, strict=False))
    for hits in texts, documents, pairs, list(zip(texts, SCORES, strict=False)):
        assert rerank(hits, k=2) == [hits[0], hits[2]]
    assert rerank(pairs, k=1, seen=[document(texts[0])]) == [pairs[2]]
    assert rerank(pairs, rules=[AtMost(1, per="type", drop=True)]).indices.tolist() == [0, 3]
    with pytest.raises(InputError, match="lower_is_better=True"):
        rerank(list(zip(documents, range(5), strict=True)))


def test_fields_by_index_path_and_function():
    rows = each(lambda i, s, v: (i, {"v": [v]}, s))
    assert rerank(rows, k=6, score=2, embedding="1.v.0").indices.tolist() == ORDER
    assert rerank(rows, k=6, score=lambda row: row[2], embedding=lambda row: row[1]).indices.tolist() == ORDER


def test_which_fields_are_compared():
    hits = [hit | {"genres": genres, "text": "same"} for hit, genres in zip(plain(), GENRES, strict=True)]
    labels = seqdiv.Categories(GENRES)

    def order(items, **options):
        return seqdiv.rank(SCORES, items, 6, **options).indices.tolist()

    for options, expected in [
        ({"text": False}, ORDER),
        ({"objective": "sum"}, order(VECTORS)),
        ({"embedding": False}, order(labels)),
        ({"categories": lambda hit: "|".join(hit["genres"])}, order(labels)),
        ({"objective": "coverage"}, order(labels, objective="coverage")),
        ({"objective": "shares"}, order(labels, objective="shares")),
        ({"categories": "genres", "embedding": "vector"}, order(seqdiv.Mix([(VECTORS, 1), (labels, 1)]))),
        ({"embedding": False, "text": "text"}, list(range(6))),
    ]:
        assert rerank(hits, k=6, **options).indices.tolist() == expected, options


def test_the_wording_keeps_facts_whose_vectors_are_alike():
    texts = [f"Revenue in Q{n} was {n + 4}.{n} million." for n in range(1, 5)] + ["Cats purr.", "It rains."]
    vectors = np.eye(6) * 0.2 + np.eye(6)[[0, 0, 0, 0, 4, 5]]
    hits = [
        {"score": score, "text": text, "vector": vector}
        for score, text, vector in zip([9, 8.8, 8.6, 8.4, -5, -6], texts, vectors, strict=True)
    ]
    assert sorted(rerank(hits, k=4).indices) == [0, 1, 2, 3]
    assert rerank(hits, k=4).gains[1] > 10 * rerank(hits[:4], text=False).gains[1]


@pytest.mark.parametrize(
    "options",
    [
        {"diversity": 0.1},
        {"continuation": (0.5, 0.55)},
        {"score_range": (0, 0.5)},
        {"objective": "sum", "method": "mmr"},
        {"method": "random", "seed": 3},
        {"objective": "novelty", "window": 3},
        {"pinned": [7, 2]},
        {"seen": [3, 0]},
        {"lower_is_better": True},
    ],
    ids=str,
)
def test_each_option_reaches_the_ranking(options):
    ranking = seqdiv.rank(SCORES, VECTORS, 6, **{"objective": "distinct"} | options)
    assert rerank(plain(), k=6, **options).indices.tolist() == ranking.indices.tolist() != ORDER


@pytest.mark.parametrize("fields", [("embedding",), ("embedding", "text"), ("text",), ("categories",)])
def test_a_model_gets_the_fields_that_it_was_fitted_on(fields):
    model, hits, items = fitted(*fields)
    ranking = seqdiv.rank([hit["score"] for hit in hits], items, 6, model=model)
    assert rerank(hits, k=6, model=model).indices.tolist() == ranking.indices.tolist()
    assert rerank(hits, k=6, model=model) != rerank(hits, k=6)
    hits[1][fields[0]] = None
    assert rerank(hits, k=6, model=model)[1] is hits[1]
    with pytest.raises(InputError, match="fitted on"):
        rerank(hits, model=model, **{fields[0]: False})


def test_every_rule_takes_a_name_or_a_function():
    hits = [hit | {"by": {"name": hit["id"] % 3}, "words": "w " * hit["id"]} for hit in plain()]
    ids = np.arange(20)
    for ours, theirs in [
        (AtMost(1, per="by.name", drop=True), AtMost(1, per=ids % 3, drop=True)),
        (AtMost(1, per=ids % 3), AtMost(1, per=ids % 3)),
        (AtLeast(2, of=lambda hit: hit["id"] > 15), AtLeast(2, of=ids > 15)),
        (Budget(12, costs=lambda hit: len(hit["words"].split())), Budget(12, costs=ids)),
        (Place("19", at=1), Place(19, at=1)),
        (Place(hits[19], at=1), Place(19, at=1)),
        (MinScore(SCORES[3]), MinScore(SCORES[3])),
        (MinDistance(0.4), MinDistance(0.4)),
    ]:
        page, ranking = (
            rerank(hits, 6, rules=[ours]),
            seqdiv.rank(SCORES, VECTORS, 6, objective="distinct", rules=[theirs]),
        )
        assert (page.indices.tolist(), page.broken) == (ranking.indices.tolist(), ranking.broken)


@pytest.mark.parametrize("rule", [AtMost(1, per="autor"), AtLeast(0, of="autor"), Budget(1, costs="autor")])
def test_a_rules_field_that_all_hits_lack_is_a_warning(rule):
    with pytest.warns(InputWarning, match=r"rules\[0\] names 'autor'.*'vector'"):
        assert rerank(plain(), k=6, rules=[rule]) == rerank(plain(), k=6, rules=[MinScore(0)])


def test_rules_as_json():
    rule = AtMost(2, per="author", window=3)
    assert rule_from_json(rule_to_json(rule)) == rule_from_json(
        {"rule": "AtMost", "count": 2, "per": "author", "window": 3}
    )
    for wrong in {"rule": "AtMost"}, {"rule": "Most", "count": 1}, {"rule": []}, ["AtMost"], None:
        with pytest.raises(InputError, match="not a saved rule"):
            rule_from_json(wrong)


START = datetime(2024, 1, 1)


@pytest.mark.parametrize(
    "time",
    [
        lambda days: START + timedelta(days),
        lambda days: date(2024, 1, 1) + timedelta(days),
        lambda days: (START + timedelta(days)).isoformat() + "Z",
        lambda days: np.datetime64("2024-01-01", "ns") + np.timedelta64(days, "D"),
        timedelta,
    ],
)
def test_later_times_are_better(time):
    hits = each(lambda i, s, v: {"at": time(i * i), "vector": v})
    ranking = seqdiv.rank(np.arange(20) ** 2, VECTORS, 6, objective="distinct", lower_is_better=False)
    assert rerank(hits, k=6, score="at").indices.tolist() == ranking.indices.tolist()


def test_min_score_keeps_a_single_precision_score_that_equals_it():
    assert len(rerank([{"score": np.float32(s)} for s in (0.7, 0.6)], rules=[MinScore(0.7)])) == 1


def test_hits_out_of_score_order_get_a_warning():
    hits = plain()[5:] + plain()[:5]
    with pytest.warns(InputWarning, match="use_order=True"):
        assert [hit["id"] for hit in rerank(hits, k=6)] == ORDER
    assert rerank(hits, k=6, use_order=True)[0] is hits[0]
    for quiet in {"use_order": False}, {"window": 3}, {"score": lambda hit: hit["score"]}:
        assert rerank(hits, k=1, **quiet)[0]["id"] == 0


def test_similarities_that_are_called_distances_need_a_word():
    hits = each(lambda i, s, v: {"distance": s, "vector": v})
    with pytest.raises(InputError, match="lower_is_better=False"):
        rerank(hits)
    assert rerank(hits, k=6, lower_is_better=False).indices.tolist() == ORDER


@pytest.mark.parametrize(
    ("records", "options", "cause"),
    [
        (plain(), {"score": "scroe"}, r"score is 'scroe'.*'score'"),
        (plain(), {"embedding": VECTORS}, "must name a field"),
        (plain(), {"objective": "coverage"}, "categories"),
        (plain(), {"pinned": [99]}, r"pinned\[0\].*not among"),
        (plain(), {"pinned": [1, 1]}, "twice"),
        (plain(), {"seen": "12"}, "seen must be a list"),
        (plain(), {"seen": [plain()]}, "flat list"),
        (plain(), {"seen": {1, 2}, "window": 3}, "oldest first"),
        (plain(), {"use_order": True, "rules": [MinScore(0)]}, "MinScore needs scores"),
        (plain(), {"text": "id"}, "text of hit 0"),
        ([*plain(), {"vector": [1] * 8}], {}, "score of hit 20 is None"),
        ([{"score": 2, "features": [1]}, {"score": 1}], {}, r"no vectors.*'features'.*embedding="),
        ([{"text": "a"}], {"seen": ["a"]}, "the hits have none"),
        ([(1, "[1,0]", 0.1), (2, "[0,1]", 0.2)], {}, "indices 0 to 2.*embedding=.*score="),
        ([{"score": []}], {}, r"score of hit 0 is \[\]"),
        (plain()[0], {}, "must be a list"),
        ("text", {}, "must be a list"),
    ],
)
def test_bad_input_is_named(records, options, cause):
    with pytest.raises(InputError, match=cause):
        rerank(records, **options)


def test_it_needs_numpy_alone():
    code = (
        "import sys; from seqdiv.records.rerank import rerank; rerank(['a', 'b']); "
        "print(sorted({'scipy', 'polars', 'pyarrow', 'narwhals', 'pydantic', 'typer'} & sys.modules.keys()))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"


def test_a_window_that_ends_in_unknown_ids_gets_a_warning():
    posts = [{"id": i, "score": 9 - i, "author": author, "topic": i} for i, author in enumerate("aab")]
    rules = [seqdiv.AtMost(1, per="author", window=2)]
    with pytest.warns(seqdiv.InputWarning, match="Pass the seen records themselves"):
        seqdiv.rerank(posts[1:], seen=[0], rules=rules)
    assert [post["id"] for post in seqdiv.rerank(posts[1:], seen=posts[:1], rules=rules)] == [2, 1]
