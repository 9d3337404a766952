"""The bivariate normal tail, against adaptive quadrature."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from climaps.numerics import gaussian


def by_quadrature(first, second, correlation):
    """The density of the higher variable times the conditional tail of the other."""
    high, low, spread = max(first, second), min(first, second), np.sqrt(1 - correlation**2)
    end = max(high, 0) + 14
    bends = [x for k in (-8, -3, 0, 3, 8) if correlation and high < (x := (low + k * spread) / correlation) < end]

    def integrand(x):
        return np.exp(-x * x / 2) / np.sqrt(2 * np.pi) * special.ndtr((correlation * x - low) / spread)

    return integrate.quad(integrand, high, end, points=bends or None, epsabs=0, epsrel=1e-11, limit=300)[0]


@pytest.mark.parametrize("correlation", [0, 0.01, 0.3, 0.7, 0.9, 0.99, 0.999, 0.9999])
def test_the_joint_tail_matches_quadrature_far_out(correlation):
    first = np.repeat([-3, -0.5, 0, 1, 2.5, 4, 5, 6, 6.5], 7)
    second = first - np.tile([0, 1e-4, 0.01, 0.1, 0.7, 2, 6], 9)
    expected = np.array([by_quadrature(*pair, correlation) for pair in zip(first, second, strict=True)])
    assert expected.min() < 1e-10
    assert gaussian.joint_tail(first, second, correlation) == pytest.approx(expected, rel=1e-10, abs=0)
    assert gaussian.joint_tail(second, first, correlation) == pytest.approx(expected, rel=1e-10, abs=0)
    single = gaussian.joint_tail(first.astype("f"), second.astype("f"), correlation)
    assert single.dtype == np.float32
    assert single == pytest.approx(expected, rel=1e-4, abs=0)


def test_closed_forms_of_the_joint_tail():
    assert gaussian.joint_tail(0.0, 0.0, 0.5) == pytest.approx(1 / 3, rel=1e-13)  # Sheppard's formula
    assert gaussian.joint_tail(1.0, 2.0, 1.0) == gaussian.tail(2.0)
    assert gaussian.joint_tail(-70.0, 2.0, 0.8) == pytest.approx(gaussian.tail(2.0), rel=1e-13)
    assert np.isnan(gaussian.joint_tail(np.nan, 1.0, 0.5))


def test_the_inverse_tail_in_single_precision_agrees_with_the_exact_one():
    rare = np.geomspace(1e-20, 0.5, 500)
    shares = np.r_[0, rare, 1 - rare[rare > 1e-7], 1, np.nan].astype("f")
    single = gaussian.inverse_tail(shares)
    assert single.dtype == np.float32
    assert single == pytest.approx(gaussian.inverse_tail(shares.astype(float)), abs=2e-6, nan_ok=True)


def test_single_precision_tail_agrees_with_the_exact_one():
    z = np.linspace(-8, 8, 4001, dtype=np.float32)
    assert gaussian.tail(z) == pytest.approx(stats.norm.sf(z.astype(float)), rel=1e-5)


def test_joint_tail_agrees_with_quadrature():
    z, r = 1.7, 0.9
    exact = integrate.quad(lambda x: stats.norm.pdf(x) * stats.norm.sf((z - r * x) / np.sqrt(1 - r * r)), z, 12)[0]
    assert gaussian.both_exceed(z, r) == pytest.approx(exact, rel=1e-9)


def test_the_tail_that_comes_with_the_density_is_close_in_single_precision():
    z = np.linspace(-9, 9, 1001, dtype=np.float32)
    tail, density = gaussian.tail_and_density(z)
    assert tail.dtype == density.dtype == np.float32
    np.testing.assert_allclose(tail, stats.norm.sf(z.astype(float)), rtol=1e-5)
    np.testing.assert_allclose(density, stats.norm.pdf(z.astype(float)), rtol=1e-5)


@pytest.mark.parametrize("correlation", [0.05, 0.3, 0.5, 0.7, 0.8, 0.9, 0.96, 0.97])
def test_one_correlation_for_a_whole_map_is_as_exact_as_one_for_each_cell(correlation):
    first, second = np.meshgrid(*[np.linspace(-5, 11, 60, dtype="f")] * 2)
    exact = gaussian.joint_tail(first.astype(float), second.astype(float), correlation)
    within_range = exact > 1e-28
    for given in (correlation, np.full(first.shape, correlation)):
        np.testing.assert_allclose(gaussian.joint_tail(first, second, given)[within_range], exact[within_range], 1e-4)
