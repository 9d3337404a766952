"""Each kind of graph paper reproduces the law that is straight on it."""

import pickle

import numpy as np
import pytest
from scipy import stats

from climaps.numerics import exceedance
from climaps.numerics.exceedance import GAUSSIAN, LINEAR, LOGARITHMIC, ExceedanceCurve


@pytest.mark.parametrize("nodes", [4, 300])
@pytest.mark.parametrize("scales", [[2.0], [0.5, 2.0]])
@pytest.mark.parametrize(
    ("law", "axes"),
    [
        (stats.pareto(2), (LOGARITHMIC, LOGARITHMIC)),
        (stats.expon(), (LINEAR, LOGARITHMIC)),
        (stats.lognorm(1.3), (LOGARITHMIC, GAUSSIAN)),
    ],
)
def test_a_straight_law_is_exact_between_the_nodes_and_past_the_last(law, axes, scales, nodes):
    shares, asked = np.geomspace(0.9, 1e-4, nodes)[:, None], np.array([[0.5], [3e-4], [1e-5]])
    curve = ExceedanceCurve(law.isf(shares) * scales, shares, *axes)
    expected = law.isf(asked) * scales
    assert curve.value_at(asked) == pytest.approx(expected)
    assert curve.share_above(expected) / asked == pytest.approx(1)


@pytest.mark.parametrize("given", [np.asarray, iter])
def test_a_curve_that_turns_back_is_held_at_its_peak_and_is_unknown_past_its_ends(given):
    curve = ExceedanceCurve(given(np.array([[0.0], [0], [8], [6]])), np.c_[[1, 0.1, 0.01, 0.001]], LINEAR)
    assert curve.values.ravel().tolist() == [0, 0, 8, 8]
    found = curve.value_within(np.array([0.5, 0.1**1.5, 0.001, 0.0009]))
    assert found == pytest.approx([0, 4, 8, np.nan], nan_ok=True)


@pytest.mark.parametrize("walked", [0, 99])
def test_many_places_at_once_agree_with_each_by_itself(monkeypatch, walked):
    monkeypatch.setattr(exceedance, "_FEW_SEGMENTS", walked)
    monkeypatch.setattr(exceedance, "_CACHED", 40)
    random, shares = np.random.default_rng(0), np.geomspace(1, 1e-5, 9)[:, None]
    values = np.cumsum(random.uniform(0.5, 1.5, (9, 20)), axis=0)
    asked = np.geomspace(0.1, 30, 15)[:, None] * random.uniform(0.9, 1.1, (15, 20))
    values[3:6, 9] = values[2, 9]  # a sheer drop
    values[:, 3] = asked[5, 7] = np.nan
    alone = [ExceedanceCurve(values[:, [place]], shares).share_above(asked[:, place]) for place in range(20)]
    np.testing.assert_allclose(ExceedanceCurve(values, shares).share_above(asked), np.transpose(alone), rtol=1e-9)


def test_the_table_for_a_map_agrees_with_the_curve():
    curve = ExceedanceCurve(np.array([[0.4], [0.9], [3.0], [11.0], [40.0]]), np.geomspace(1, 1e-5, 5)[:, None])
    asked = np.r_[-2, 0, np.nan, -np.nan, np.geomspace(0.1, 3000, 5000)].astype(np.float32)
    single, size = curve.astype(np.float32), len(pickle.dumps(curve))
    np.testing.assert_allclose(single.share_above(asked), curve.share_above(asked.astype(float)), rtol=2e-4)
    assert len(pickle.dumps(single)) < 2 * size
