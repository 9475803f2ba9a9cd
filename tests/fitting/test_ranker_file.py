"""Saving and loading a fitted ranker."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import seqdiv
from seqdiv import InputError, RankerModel
from tests.fitting import textbook_ranker as textbook
from tests.fitting.labelled_lists import fitted, one_query

VERSION_1 = Path(__file__).with_name("ranker_version_1.json")


def test_a_model_survives_saving_and_pickling(tmp_path):
    model = fitted("embedding", "text")
    model.save(tmp_path / "ranker.json")
    for copy in (RankerModel.load(tmp_path / "ranker.json"), pickle.loads(pickle.dumps(model))):
        assert (copy, hash(copy), str(copy), copy.gains) == (model, hash(model), str(model), model.gains)
    assert model != fitted("embedding")
    assert (tmp_path / "ranker.json").stat().st_size < 8000


def test_a_file_of_version_1_keeps_its_meaning():
    scores, vectors, texts, _ = one_query(np.random.default_rng(7))
    ranking = seqdiv.rank(scores, seqdiv.Texts(texts, vectors), 5, model=RankerModel.load(VERSION_1))
    similarities = {"distances": textbook.cosines(vectors), "text": textbook.text_similarity(texts)}
    p = textbook.relevance(json.loads(VERSION_1.read_bytes()), scores, similarities, vectors, texts)
    assert ranking.reach == pytest.approx(np.cumprod(p[ranking.indices]), rel=1e-3)


def test_ranking_needs_numpy_alone():
    code = (
        "import sys, numpy, seqdiv; model = seqdiv.RankerModel.load(sys.argv[1]);"
        "seqdiv.rank([2, 1], seqdiv.Texts(['a', 'b'], numpy.eye(2, 16)), model=model);"
        "print(*{'polars', 'narwhals', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, VERSION_1], text=True).split() == []


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"seqdiv-ranker"', '"seqdiv-continuation"', "not a fitted ranker"),
        ('"version": 1', '"version": 2', "version 2.*Upgrade"),
        ('"dimensions": 16', '"dimensions": 17', "direction must be a list of 17"),
        ('"text": true', '"text": false', "unknown weight"),
        ('"score.z"', '"z"', "lacks the weight 'score.z'"),
        ('"intercept": ', '"intercept": NaN, "score.z": ', "relevance.intercept"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, old, new, cause):
    (tmp_path / "ranker.json").write_text(VERSION_1.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=rf"ranker\.json.*{cause}"):
        RankerModel.load(tmp_path / "ranker.json")


def places(value, path=()):
    """The path of every part of some JSON, with only the first entry of each long list or object."""
    keys = list(value) if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else []
    for key in keys[: 1 if len(keys) > 8 else None]:
        yield (*path, key)
        yield from places(value[key], (*path, key))


@pytest.mark.parametrize("damage", [None, "x", [], {}, [[1]], float("nan"), 1e300, -1, True])
def test_any_damage_is_refused_or_harmless(damage):
    scores, vectors, texts, _ = one_query(np.random.default_rng(7))
    items, refused = seqdiv.Texts(texts, vectors), 0
    paths = list(places(json.loads(VERSION_1.read_bytes())))
    for *parents, key in paths:
        saved = part = json.loads(VERSION_1.read_bytes())
        for parent in parents:
            part = part[parent]
        part[key] = damage
        try:
            model = RankerModel(saved)
            assert np.isfinite(seqdiv.rank(scores, items, 3, model=model).value)
            assert isinstance(model.gains, dict)
        except InputError:
            refused += 1
    assert refused > len(paths) / 3
