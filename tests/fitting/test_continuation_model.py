"""The fitted model: its curve, and its file."""

import json
import pickle
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seqdiv import ContinuationModel, InputError
from tests.fuzzing import EFFORT

VERSION_1 = Path(__file__).with_name("model_version_1.json")
MODEL = ContinuationModel([1, 3, 4.5], [0.25, 0.5, 0.875])
FUZZ_ROUNDS = 1000 * EFFORT


def test_the_curve_is_straight_between_points_and_level_beyond():
    scores = [[-np.inf, -7, 1], [2, 4, 99]]
    np.testing.assert_allclose(MODEL(scores), [[0, 0.25, 0.25], [0.375, 0.75, 0.875]])
    assert MODEL(2) == 0.375
    assert MODEL([]).shape == (0,)


@pytest.mark.parametrize("bad", [np.nan, np.inf, None])
def test_a_bad_score_is_named(bad):
    with pytest.raises(InputError, match=r"scores\[1, 0\]"):
        MODEL([[1], [bad]])


@pytest.mark.parametrize("bad", [np.nan, "high", [[1], [2, 3]]])
def test_other_bad_scores_are_refused(bad):
    with pytest.raises(InputError, match="scores"):
        MODEL(bad)


def test_a_version_1_file_is_read():
    assert ContinuationModel.load(VERSION_1) == MODEL


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_a_windows_editor_is_read(tmp_path, encoding):
    (tmp_path / "model.json").write_text(VERSION_1.read_text(), encoding=encoding, newline="\r\n")
    assert ContinuationModel.load(tmp_path / "model.json") == MODEL


def test_saving_and_pickling_lose_nothing(tmp_path):
    model = ContinuationModel([-1 / 3, 0.1, 1e17], [1e-9, 1 / 3, 2 / 3])
    model.save(str(tmp_path / "model.json"))
    assert ContinuationModel.load(str(tmp_path / "model.json")) == model
    assert pickle.loads(pickle.dumps(model)) == model


def test_loading_imports_no_heavy_library():
    code = (
        "import sys, seqdiv; seqdiv.ContinuationModel.load(sys.argv[1]);"
        "print(*{'polars', 'narwhals', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, VERSION_1], text=True).split() == []


def changed(**fields):
    return json.dumps(json.loads(VERSION_1.read_text()) | fields).encode()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not JSON"),
        (pickle.dumps(MODEL), "not JSON"),
        (b"[" * 100_000, "not JSON"),
        (b" " * (17 * 2**20), "too large"),
        (b"[1, 2]", "not a continuation model"),
        (changed(version=2), "version 2.*Upgrade"),
        (changed(version=True), "version True"),
        (changed(scores=[1, 3]), "same number"),
        (changed(scores=[], probabilities=[]), "empty"),
        (changed(scores=[1, 1, 2]), r"scores\[1\] is 1.*above"),
        (changed(scores=[1, 2, float("nan")]), r"scores\[2\] is nan"),
        (changed(scores=[1, 2, 10**400]), "real number"),
        (changed(probabilities=[0.5, 0.4, 0.6]), r"probabilities\[1\] is 0.4.*below"),
        (changed(probabilities=[25, 50, 87]), "from 0 to 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, content, cause):
    (tmp_path / "model.json").write_bytes(content)
    with pytest.raises(InputError, match=rf"model\.json.*{cause}"):
        ContinuationModel.load(tmp_path / "model.json")


@pytest.mark.parametrize("name", ["absent.json", "."])
def test_an_unreadable_path_is_named(tmp_path, name):
    with pytest.raises(InputError, match="Cannot read the model"):
        ContinuationModel.load(tmp_path / name)


def loads_soundly(path, content):
    """Whether the file was accepted. If so, its curve must be usable."""
    path.write_bytes(content)
    try:
        model = ContinuationModel.load(path)
    except InputError:
        return False
    curve = model(sorted([-1e308, 0, 2, 1e308, *model.scores]))
    assert (np.diff(curve, prepend=0, append=1) >= 0).all()
    return True


def test_fuzzed_bytes_give_a_model_or_an_input_error(tmp_path):
    rng, original = random.Random(0), VERSION_1.read_bytes()
    pieces = [b"", b"9", b"-", b"e999", b"e-320", b"NaN", b"null", b"[", b"]", b"{}", b'"', b"\xff", b"\0"]
    accepted = 0
    for _ in range(FUZZ_ROUNDS):
        content = bytearray(original)
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(content))
            content[start : start + rng.randint(0, 3)] = rng.choice(pieces)
        accepted += loads_soundly(tmp_path / "model.json", content)
    assert 0 < accepted < FUZZ_ROUNDS


json_values = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=2), inner, max_size=2),
)


@given(
    field=st.sampled_from(["format", "version", "scores", "probabilities"]),
    value=json_values | st.lists(st.floats(), min_size=3, max_size=3).map(sorted),
)
def test_fuzzed_fields_give_a_model_or_an_input_error(tmp_path, field, value):
    loads_soundly(tmp_path / "model.json", changed(**{field: value}))


@pytest.mark.parametrize("module", ["seqdiv.fitting", "seqdiv.fitting.model"])
def test_pickles_of_earlier_releases_load(module):
    stored = (
        f"ccopy_reg\n_reconstructor\n(c{module}\nContinuationModel\nc__builtin__\nobject\nNtR"
        "(dVscores\n(F1.0\nF2.0\ntsVprobabilities\n(F0.25\nF0.5\ntsb."
    )
    assert pickle.loads(stored.encode()) == ContinuationModel([1, 2], [0.25, 0.5])
