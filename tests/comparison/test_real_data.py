"""The command on real labels, and the held-out benchmark's split."""

from dataclasses import replace

import numpy as np
import pyndeval
import pytest

from benchmarks.tradeoff import recommended
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import DATASETS
from tests.comparison.commands import figures, run


def test_the_advised_run_has_the_reported_figures_by_ndeval(data_dir, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pool").symlink_to(data_dir / "labelled" / "moresque")
    inputs = "pool/cosine.run --items pool/docs.jsonl --embedding-file pool/minilm.npy -k 10"
    inputs += " --objective distinct"  # a fitted ranker's figures would be held-out ones
    found, printed = figures(f"compare {inputs} --labels pool/cosine.qrels --brief")
    [command] = [line.strip() for line in printed.splitlines() if line.startswith("  seqdiv rank")]
    ranked = map(str.split, run(f"{command.removeprefix('seqdiv')} --format trec").stdout.splitlines())
    labels = map(str.split, (tmp_path / "pool" / "cosine.qrels").read_text().splitlines())
    results = pyndeval.ndeval(
        [(query, subtopic, document, 1) for query, subtopic, document, _ in labels],
        [(query, document, float(score)) for query, _, document, _, score, _ in ranked],
    )
    for ours, theirs in ("alpha_ndcg", "alpha-nDCG@10"), ("subtopic_recall", "strec@10"):
        mean = np.mean([result[theirs] for result in results.values()])
        assert found["advised", ours]["value"] == pytest.approx(mean)
        assert mean > found["before", ours]["value"]


def test_held_out_ratings_do_not_reach_the_scores(data_dir):
    ratings = load(DATASETS["ml-latest-small"], data_dir)
    random = np.random.default_rng(0)
    training = random.random(len(ratings.values)) < 0.8
    scrambled = replace(
        ratings,
        rated=np.where(training, ratings.rated, random.permutation(ratings.rated)),
        values=np.where(training, ratings.values, random.permutation(ratings.values)),
    )
    np.testing.assert_allclose(recommended(ratings, training), recommended(scrambled, training))
