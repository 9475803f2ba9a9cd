"""Ranking with a fitted model."""

from itertools import pairwise, permutations

import numpy as np
import pytest

import seqdiv
from seqdiv import InputError, Texts
from seqdiv.core.lists import Lists
from seqdiv.core.options import Options
from tests.fitting import textbook_ranker as textbook
from tests.fitting.labelled_lists import DIMENSIONS, HITS, fitted, one_query


@pytest.fixture
def model():
    return fitted("embedding")


def query(seed=100, hits=HITS):
    return one_query(np.random.default_rng(seed), hits)[:3]


def order(*arguments, **options):
    return seqdiv.rank(*arguments, **options).indices.tolist()


@pytest.mark.parametrize("features", [("embedding",), ("text",), ("embedding", "text")])
@pytest.mark.parametrize("hits", [2, 3, 9, 37])
def test_relevance_is_the_textbooks(features, hits):
    scores, vectors, texts = (part[:hits] for part in query(hits, 40))
    scores[hits // 2 + 1 : hits // 2 + 3] = scores[hits // 2]
    similarities = {
        "distances": textbook.cosines(vectors.astype(float)),
        "text": textbook.text_similarity(texts),
    }
    model = fitted(*features)
    ranking = seqdiv.rank(scores, Texts(texts, vectors), model=model)
    p = textbook.relevance(model._saved, scores, similarities, vectors, texts)
    assert ranking.reach == pytest.approx(np.cumprod(p[ranking.indices]), rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_the_order_and_gains_are_the_textbooks(model, seed):
    scores, vectors, _ = query(seed + 100)
    by_distinct = np.eye(HITS)
    for pair in permutations(range(HITS), 2):
        by_distinct[pair] = seqdiv.rank(scores, vectors, 2, pinned=pair, objective="distinct").gains[1]
    similarities = {"distances": textbook.cosines(vectors.astype(float))}
    left = textbook.shares_left(model._saved, similarities, by_distinct)
    chosen = textbook.order(textbook.relevance(model._saved, scores, similarities, vectors), left, 6)
    ranking = seqdiv.rank(scores, vectors, 6, model=model)
    assert ranking.indices.tolist() == chosen
    assert ranking.gains == pytest.approx(
        [left[chosen[:t], hit].prod() for t, hit in enumerate(chosen)], rel=1e-3
    )


def test_the_scale_and_the_order_of_the_input_do_not_matter(model):
    scores, vectors, _ = query()
    expected, shuffle = order(scores, vectors, 8, model=model), np.random.default_rng(0).permutation(HITS)
    assert order(1e4 * scores - 77, 3 * vectors, 8, model=model) == expected
    assert order(-scores, vectors, 8, model=model, lower_is_better=True) == expected
    assert shuffle[order(scores[shuffle], vectors[shuffle], 8, model=model)].tolist() == expected


def test_diversity_leads_back_to_score_order(model):
    scores, vectors, _ = query()
    assert order(scores, vectors, 8, model=model) != list(range(8))
    for options in ({"diversity": 0}, {"diversity": 1e-4}, {"method": "relevance"}):
        assert order(scores, vectors, 8, model=model, **options) == list(range(8))


def test_pages_and_pins_go_on_as_one_long_list(model):
    scores, vectors, _ = query()
    whole = order(scores, vectors, 10, model=model)
    assert order(scores, vectors, 5, model=model, seen=whole[:5]) == whole[5:]
    assert order(scores, vectors, 10, model=model, pinned=whole[:3]) == whole
    assert order(scores, vectors, 3, model=model, pinned=[HITS - 1])[0] == HITS - 1


def test_rules_hold(model):
    scores, vectors, _ = query()
    rules = [seqdiv.AtMost(1, per=np.arange(HITS) % 5), seqdiv.MinScore(scores[14])]
    ranking = seqdiv.rank(scores, vectors, 5, model=model, rules=rules)
    assert sorted(ranking.indices % 5) == list(range(5))
    assert ranking.indices.max() <= 14
    assert not ranking.broken


def test_exact_finds_the_best_page_after_the_top_hit(model):
    scores, vectors, _ = query(hits=7)
    found = seqdiv.rank(scores, vectors, 3, model=model, method="exact")
    pages = [page for page in permutations(range(7), 3) if page[0] == found.indices[0]]
    values = [seqdiv.rank(scores, vectors, 3, model=model, pinned=page).value for page in pages]
    assert found.value == pytest.approx(max(values))


@pytest.mark.parametrize(
    "options", [{"method": "mmr"}, {"objective": "novelty"}, {"method": seqdiv.textbook.greedy}]
)
def test_other_methods_and_objectives_get_the_learned_relevance(model, options):
    scores, vectors, _ = query()
    p = textbook.relevance(model._saved, scores, {"distances": textbook.cosines(vectors)}, vectors)
    expected = order(p, vectors, 6, continuation="given", lower_is_better=False, **options)
    assert order(scores, vectors, 6, model=model, **options) == expected


def test_a_batch_over_a_larger_collection_ranks_each_list_as_alone():
    model, lists = fitted("embedding", "text"), [query(seed) for seed in range(100, 104)]
    scores, vectors, texts = (np.concatenate(part) for part in zip(*lists, strict=True))
    candidates = np.arange(len(scores)).reshape(-1, HITS)
    batch = seqdiv.rank_many(scores[candidates], Texts(texts, vectors), 6, candidates=candidates, model=model)
    assert (batch.indices % HITS).tolist() == [order(s, Texts(t, v), 6, model=model) for s, v, t in lists]


def test_only_the_best_200_hits_are_judged_and_the_rest_follow(model):
    scores, vectors, _ = query(hits=600)
    assert order(scores, vectors, 10, model=model) == order(scores[:200], vectors[:200], 10, model=model)
    assert sorted(order(scores, vectors, model=model)) == list(range(600))


@pytest.mark.parametrize("hits", [0, 1, 2, 5])
@pytest.mark.parametrize("score", [1.0, -np.inf])
@pytest.mark.parametrize(("entry", "text"), [(0, ""), (1, "the same")])
def test_lists_without_any_spread(hits, score, entry, text):
    items = Texts([text] * hits, np.full((hits, DIMENSIONS), entry))
    ranking = seqdiv.rank(np.full(hits, score), items, model=fitted("embedding", "text"))
    assert sorted(ranking.indices) == list(range(hits))
    assert np.isfinite([*ranking.reach, *ranking.gains]).all()


def test_masked_hits_go_last_and_change_nothing(model):
    scores, vectors, _ = query()
    masked = np.where(np.arange(HITS) < 20, scores, -np.inf)
    assert order(masked, vectors, model=model) == [
        *order(scores[:20], vectors[:20], model=model),
        *range(20, HITS),
    ]


def test_a_copy_gains_nothing(model):
    scores, vectors, _ = query()
    vectors[1] = vectors[0]
    assert seqdiv.rank(scores, vectors, 2, model=model, pinned=[0, 1]).gains[1] == 0


@pytest.mark.parametrize("features", [("embedding",), ("embedding", "text")])
def test_facts_in_like_wording_survive(features):
    scores, vectors, texts = query()
    scores[:4] += 3
    vectors[:4] = vectors[0] + 0.1 * np.random.default_rng(0).normal(size=(4, DIMENSIONS))
    texts[:4] = (f"Revenue in Q{n} of 2024 was {11 * n + 3} million dollars." for n in range(1, 5))
    model = fitted(*features)
    assert seqdiv.rank(scores, Texts(texts, vectors), 4, model=model, pinned=range(4)).gains.min() > 0.5
    assert seqdiv.rank(scores, vectors, 4, model=fitted("embedding"), pinned=range(4)).gains[1:].max() < 0.05


def test_other_items_are_refused(model):
    scores, vectors, texts = query()
    for fit, items, cause in [
        (model, vectors[:, :8], "16 dimensions, but .* 8 dimensions"),
        (model, seqdiv.Embeddings(vectors, "euclidean"), "cosine vectors.*euclidean vectors"),
        (model, Texts(texts), "described by text"),
        (model, seqdiv.Categories([text.split() for text in texts]), "described by categories"),
        (model, None, "described by nothing"),
        (fitted("embedding", "text"), vectors, "fitted on text with cosine vectors"),
    ]:
        with pytest.raises(InputError, match=cause):
            seqdiv.rank(scores, items, 3, model=fit)


def test_the_chances_alone_are_checked_against_the_items_too():
    options, (scores, vectors, _) = Options.checked(model=fitted("text")), query()
    assert Lists.single(scores, None, options).probabilities(options)[[0, -1]].tolist() == [0.9, 0.1]
    with pytest.raises(InputError, match="fitted on text"):
        Lists.single(scores, vectors, options).probabilities(options)


def test_other_models_and_options_that_a_model_replaces_are_refused(model):
    for options, cause in [
        ({"model": "ranker.json"}, r"RankerModel.load\('ranker.json'\)"),
        ({"model": seqdiv.ContinuationModel([0], [0.5])}, "passed as continuation="),
        ({"model": {}}, "fit_ranker; got dict"),
        ({"model": model, "continuation": "small"}, "continuation.* no use with model"),
        ({"model": model, "score_range": (0, 1)}, "score_range.* no use with model"),
    ]:
        with pytest.raises(InputError, match=cause):
            seqdiv.rank(*query()[:2], **options)


def test_a_window_forgets_earlier_hits(model):
    scores, vectors, _ = query()
    ranking = seqdiv.rank(scores, vectors, 6, model=model, window=2)
    pairs = [seqdiv.rank(scores, vectors, 2, model=model, pinned=pair) for pair in pairwise(ranking.indices)]
    assert ranking.gains[1:] == pytest.approx([pair.gains[1] for pair in pairs])
