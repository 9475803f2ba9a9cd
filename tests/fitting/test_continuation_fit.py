"""Fitting a continuation curve to examined items."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seqdiv import InputError, fit_continuation
from tests.fitting.readers import CURVES, curve_error, read_lists


def examined(curve, sessions):
    scores, accepted, reached = read_lists(curve, sessions, np.random.default_rng(0))
    return scores[reached], accepted[reached]


@pytest.mark.parametrize("curve", CURVES.values(), ids=CURVES)
def test_the_true_curve_is_recovered(curve):
    few, many = (curve_error(fit_continuation(*examined(curve, size)), curve) for size in (1000, 100_000))
    assert many < few < 0.04
    assert many < 0.01


def test_each_star_rating_gets_its_own_rate_however_rare():
    counts, rates = np.array([40, 40, 200, 9000, 100]), np.array([0.1, 0.3, 0.5, 0.6, 0.9])
    continued = np.concatenate(
        [np.arange(n) < round(n * rate) for n, rate in zip(counts, rates, strict=True)]
    )
    model = fit_continuation(np.repeat([1, 2, 3, 4, 5], counts), continued)
    np.testing.assert_allclose(model([1, 2, 3, 4, 5]), rates, atol=0.015)


def test_neither_row_order_nor_scale_nor_container_matters():
    scores, continued = examined(CURVES["s-shaped"], 2000)
    scores = scores.round(2)
    model = fit_continuation(scores, continued)
    series = pd.Series(scores).sample(frac=1, random_state=0)
    assert fit_continuation(series, continued[series.index].astype(int).tolist()) == model
    np.testing.assert_allclose(
        fit_continuation(100 * scores - 7, continued).probabilities, model.probabilities, atol=1e-5
    )


def test_the_curve_still_rises_among_the_top_scores():
    model = fit_continuation(*examined(CURVES["impatient"], 2000))
    assert (np.diff(model([0.9, 0.93, 0.96, 0.99])) > 0.01).all()


def test_a_few_wild_scores_do_not_bend_the_curve():
    scores, continued = examined(CURVES["straight"], 5000)
    scores[:4] = [1e12, -1e12, 1e300, -9999]
    assert curve_error(fit_continuation(scores, continued), CURVES["straight"]) < 0.02


def test_equal_scores_give_the_overall_rate():
    np.testing.assert_allclose(fit_continuation([2, 2, 2, 2], [1, 1, 1, 0])([0, 2, 9]), 0.75)


def test_a_score_that_does_not_matter_gives_a_level_curve():
    def level(scores):
        return np.full_like(scores, 0.6)

    assert curve_error(fit_continuation(*examined(level, 20_000)), level) < 0.01


def test_readers_who_leave_at_good_results_are_refused():
    scores, continued = examined(CURVES["straight"], 200)
    with pytest.raises(InputError, match="does not fit such readers"):
        fit_continuation(-scores, continued)


@pytest.mark.parametrize(
    ("scores", "continued", "cause"),
    [
        ([], [], "empty"),
        ([1, 2], [1], "same number"),
        ([[1, 2]], [[0, 1]], "1-D"),
        ([1, np.nan], [0, 1], r"scores\[1\] is nan"),
        ([-np.inf, 1], [0, 1], r"scores\[0\] is -inf"),
        (["a", "b"], [0, 1], r"scores\[0\]"),
        ([1j, 2], [0, 1], r"scores\[0\]"),
        ([1, 2], [0, 0.5], r"continued\[1\] is 0.5"),
        ([1, 2], [None, 1], r"continued\[0\]"),
        ([1, 2], pd.array([True, pd.NA]), r"continued\[1\]"),
        ([1, 2], [1, 1], "went on at every item"),
        ([1, 2], [0, 0], "left at every item"),
    ],
)
def test_bad_input_is_named(scores, continued, cause):
    with pytest.raises(InputError, match=cause):
        fit_continuation(scores, continued)


@given(st.lists(st.tuples(st.floats(-1e300, 1e300) | st.integers(0, 3), st.booleans()), max_size=6))
def test_any_small_log_gives_a_rising_curve_short_of_certainty(rows):
    scores, continued = zip(*rows, (0, False), (1, True), strict=True)
    curve = fit_continuation(scores, continued)(sorted(scores))
    assert curve[0] > 0
    assert (np.diff(curve) >= 0).all()
    assert curve[-1] < 1
