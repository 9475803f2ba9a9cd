"""The quality of search results, on labels that no method sees."""

import numpy as np
import pytest

import seqdiv
from benchmarks import aspects, labelled
from benchmarks.pools import COPIES, MODELS, POOLS, K


@pytest.fixture(scope="module")
def top_k(data_dir):
    return labelled.run(data_dir, labelled.RANKERS["top-k"])


def losses(results, top_k):
    return {pool: (top_k[pool] - results[pool])[:, 0].mean() for pool in POOLS if pool != COPIES}


def test_the_baselines_have_their_known_figures(data_dir, top_k):
    np.testing.assert_allclose(labelled.means(top_k), [0.659, 0.687], atol=0.0006)
    peer = labelled.run(data_dir, labelled.RANKERS["pyversity"])
    np.testing.assert_allclose(labelled.means(peer), [0.660, 0.733], atol=0.0006)


@pytest.mark.parametrize("model", MODELS)
def test_distinct_keeps_up_with_pyversity_and_harms_no_pool(data_dir, top_k, model):
    ours = labelled.run(data_dir, labelled.RANKERS["`distinct`"], model)
    peer = labelled.run(data_dir, labelled.RANKERS["pyversity"], model)
    assert (labelled.means(ours) >= labelled.means(peer)).all()
    assert max(losses(ours, top_k).values()) <= 0.02
    assert ours[COPIES][:, 1].mean() >= 0.96


def test_distinct_needs_no_setting_for_a_model_whose_cosines_are_all_high(data_dir, top_k):
    def squeezed(query, model):
        vectors = np.column_stack([query.vectors(model), np.full(len(query.rows), 3**0.5)])
        return seqdiv.rank(query.scores, vectors, K, objective="distinct").indices

    ours = labelled.run(data_dir, squeezed)
    assert (labelled.means(ours) >= labelled.means(top_k) + np.array([-0.005, 0.04])).all()
    assert ours[COPIES][:, 1].mean() >= 0.96


def test_texts_remove_copies_and_harm_no_pool(data_dir, top_k):
    ours = labelled.run(data_dir, labelled.RANKERS["`Texts`"])
    assert max(losses(ours, top_k).values()) <= 0.015
    assert ours[COPIES][:, 1].mean() >= 0.96


@pytest.mark.parametrize("model", MODELS)
def test_the_wording_costs_the_vectors_next_to_nothing(data_dir, model):
    ours = labelled.run(data_dir, labelled.RANKERS["`Texts` with vectors"], model)
    alone = labelled.run(data_dir, labelled.RANKERS["`distinct`"], model)
    assert (labelled.means(ours) >= labelled.means(alone) - 0.003).all()
    assert ours[COPIES][:, 1].mean() >= 0.96


def test_aspects_keep_up_with_round_robin(data_dir):
    means = {
        name: aspects.on_senses(data_dir, ranker).mean(axis=0) for name, ranker in aspects.RANKERS.items()
    }
    np.testing.assert_allclose(means["round robin"], [0.822, 0.762], atol=0.002)
    assert (means["`Aspects`"] >= means["round robin"] - 0.015).all()
    assert (means["the adapters' fusion, with scores"] >= means["round robin"] - 0.03).all()
    assert (means["the adapters' fusion, with ranks alone"] >= means["reciprocal rank fusion"] + 0.1).all()


def test_a_users_genre_shares_draw_the_list_towards_them(data_dir):
    gaps = {name: table[:, 0].mean() for name, table in aspects.on_genres(data_dir, step=10).items()}
    by_score = gaps.pop("score order")
    assert max(gaps.values()) < by_score - 0.02
