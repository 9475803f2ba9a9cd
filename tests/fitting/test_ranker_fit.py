"""`fit_ranker` and `seqdiv fit-ranker`."""

import warnings

import numpy as np
import polars as pl
import pytest
from scipy.optimize import minimize

import seqdiv
from seqdiv import InputError, InputWarning
from seqdiv.fitting import ranker
from seqdiv.fitting.fit_ranker import fit_options
from seqdiv.fitting.logistic import fit_logistic
from seqdiv.labels.judgements import read_judgements
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.labels.qrels import label_table
from seqdiv.tables.rank_table import candidates_of
from tests.cli.running import run
from tests.fitting.labelled_lists import HITS, fitted, one_query, tables

FRAME, LABELS = tables(40)
VECTORS = FRAME.drop("text")


def quietly(frame, labels, **options):
    with warnings.catch_warnings(action="ignore"):
        return seqdiv.fit_ranker(frame, 5, labels=labels, **options)


def shuffled(labels, seed):
    """The labels of each query, on other hits of that query."""
    rng, parts = np.random.default_rng(seed), []
    for (query,), own in labels.group_by("query", maintain_order=True):
        ids = [f"d{query[1:]}-{hit}" for hit in rng.permutation(HITS)[: len(own)]]
        parts.append(own.with_columns(id=pl.Series(ids)))
    return pl.concat(parts)


def examples_of(frame, labels, **reading):
    options, names = fit_options(5, None), LabelColumns()
    candidates = candidates_of(frame, options, **reading)
    judgements = read_judgements(label_table(labels, names, candidates), names, candidates)
    return ranker.Examples.of(candidates, judgements, options)


def test_the_regression_finds_the_optimum():
    rng = np.random.default_rng(0)
    features = rng.normal(size=(300, 3)) * [1, 10, 0.1] + [0, 5, -3]
    positive, negative = rng.random(300) * (features[:, 0] > 0), rng.random(300)

    def loss(weights):
        odds = features @ weights[:3] + weights[3]
        penalty = 5 * np.sum((weights[:3] * features.std(axis=0)) ** 2) / 2
        return positive @ np.logaddexp(0, -odds) + negative @ np.logaddexp(0, odds) + penalty

    best = minimize(loss, np.zeros(4)).x
    assert fit_logistic(features, positive, negative, 5) == pytest.approx(best, abs=2e-3)


@pytest.mark.parametrize("features", [("embedding",), ("text",), ("embedding", "text")])
def test_it_finds_more_subtopics_on_new_queries_and_says_so(features):
    model, rng, found = fitted(*features), np.random.default_rng(1), []
    for scores, vectors, texts, subtopics in (one_query(rng) for _ in range(30)):
        pages = (seqdiv.rank(scores, seqdiv.Texts(texts, vectors), 4, model=each) for each in (model, None))
        found.append([len({*subtopics[page.indices]} - {-1}) for page in pages])
    ours, plain = np.mean(found, axis=0)
    assert ours > plain + 0.5
    assert model._kind.sources == {"distances": "embedding" in features, "text": "text" in features}
    assert model.is_proven
    assert str(model).startswith("The ranker helps.")
    assert all(gains["alpha_ndcg"][0] > gains["alpha_ndcg"][1] > 0 for gains in model.gains.values())
    assert list(model.gains) == ["score order", "default"]


@pytest.mark.parametrize("grade", [{}, {"grade": pl.col("subtopic") + 1}])
def test_clicks_and_grades_teach_relevance_alone(grade):
    model = seqdiv.fit_ranker(VECTORS, 5, labels=LABELS.select("query", "id", **grade))
    assert model._saved["overlap"] is None
    assert model.is_proven
    assert list(model.gains["default"]) == ["ndcg", "recall"]


def test_categories():
    kinds = FRAME.join(LABELS, on=["query", "id"], how="left", maintain_order="left")
    frame = kinds.select("query", "id", "score", genres=pl.coalesce(pl.col("subtopic").cast(str), "id"))
    model = seqdiv.fit_ranker(frame, 5, labels=LABELS)
    assert model.is_proven
    labels = seqdiv.Categories([[label] for label in "xyzaaabbbw"])
    assert sorted(seqdiv.rank(np.linspace(1, 0, 10), labels, 2, model=model).indices // 3) == [1, 2]


def test_labels_that_mean_nothing_show_no_gain():
    with pytest.warns(InputWarning, match="shows no (clear )?gain"):
        model = seqdiv.fit_ranker(VECTORS, 5, labels=shuffled(LABELS, 0))
    assert not model.is_proven
    few = VECTORS.head(12 * HITS)
    assert sum(quietly(few, shuffled(LABELS, seed)).is_proven for seed in range(12)) <= 1


def test_with_few_labels_it_is_untested_and_stays_near_distinct():
    with pytest.warns(InputWarning, match="untested"):
        model = seqdiv.fit_ranker(VECTORS, 5, labels=LABELS.filter(query="q0"))
    assert (model.gains, model.is_proven) == ({}, False)
    rng, unfitted, common = np.random.default_rng(2), examples_of(VECTORS, LABELS).fit([]), []
    for scores, vectors, *_ in (one_query(rng) for _ in range(20)):
        plain = seqdiv.rank(scores, vectors, 5, objective="distinct").indices
        assert seqdiv.rank(scores, vectors, 5, model=unfitted).indices.tolist() == plain.tolist()
        common.append(len(np.intersect1d(plain, seqdiv.rank(scores, vectors, 5, model=model).indices)))
    assert np.mean(common) > 4


def test_a_fit_knows_nothing_of_the_other_lists_labels():
    is_first = pl.col("query").is_in([f"q{number}" for number in range(20)])
    changed = pl.concat([LABELS.filter(is_first), shuffled(LABELS.filter(~is_first), 0)])
    assert examples_of(VECTORS, LABELS).fit(range(20)) == examples_of(VECTORS, changed).fit(range(20))


def test_seen_hits_are_no_examples():
    seen = FRAME.select("query", "id").gather_every(HITS)
    joined = examples_of(VECTORS, LABELS, seen=seen).joined
    assert np.flatnonzero(joined.positive + joined.negative == 0).tolist() == list(range(0, len(FRAME), HITS))


def test_distances_as_scores_give_the_same_model():
    frame = VECTORS.with_columns(-pl.col("score"))
    assert seqdiv.fit_ranker(frame, 5, labels=LABELS, lower_is_better=True) == fitted("embedding")


def test_very_many_lists_are_sampled(monkeypatch):
    monkeypatch.setattr(ranker, "_MOST_HITS", 10 * HITS)
    assert "fitted to 10 lists" in " ".join(str(quietly(VECTORS, LABELS)).split())


@pytest.mark.parametrize(
    ("labels", "options", "cause"),
    [
        (None, {}, "labels="),
        (FRAME.select("query", "id"), {}, "every candidate as equally relevant"),
        (LABELS, {"embedding": ""}, "nothing describes these"),
        (LABELS, {"seen": LABELS.select("query", "id")}, "nothing to learn from"),
        (LABELS, {"diversity": 0.3}, "diversity= is not an option"),
    ],
)
def test_what_cannot_be_fitted_is_refused(labels, options, cause):
    with pytest.raises(InputError, match=cause):
        seqdiv.fit_ranker(VECTORS, labels=labels, **options)


def test_the_command(tmp_path):
    lists, labels, saved = (tmp_path / name for name in ("lists.parquet", "labels.csv", "ranker.json"))
    VECTORS.write_parquet(lists)
    LABELS.write_csv(labels)
    result = run("fit-ranker", lists, "--labels", labels, "-k", 5, "-o", saved)
    assert seqdiv.RankerModel.load(saved) == fitted("embedding")
    assert result.stdout == f"{fitted('embedding')}\n"
    assert "The labels cover 40" in result.stdout
    for flags, cause in [((), "--labels"), (("--labels", labels, "-o", labels), "labels.csv")]:
        refused = run("fit-ranker", lists, *flags)
        assert refused.exit_code == 2
        assert cause in refused.stderr
    assert pl.read_csv(labels).equals(LABELS)


@pytest.mark.parametrize("features", [("embedding",), ("embedding", "text")])
def test_a_table_is_ranked_as_its_lists_are(features):
    model, frame = fitted(*features), FRAME.head(3 * HITS)
    pages = [
        own["id"][
            seqdiv.rank(own["score"], seqdiv.Texts(own["text"], own["embedding"]), 5, model=model).indices
        ]
        for own in frame.partition_by("query")
    ]
    ranked = seqdiv.rank_table(frame, 5, model=model)
    assert ranked["id"].to_list() == pl.concat(pages).to_list()


def test_text_can_be_left_out():
    assert seqdiv.fit_ranker(FRAME, 5, labels=LABELS, embedding="embedding", text="") == fitted("embedding")
