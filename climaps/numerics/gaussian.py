"""The normal distribution's upper tail, as the Recommendations use it.

The fits for single precision, and `joint_tail`, are here because they are faster than SciPy (benchmarks/numerics.py).
"""

import math
from functools import cache

import numpy as np
from scipy import special

from climaps.arrays import Array, Floats
from climaps.numerics.elementary import at_least, horner

# Chebyshev fit of ln(erfc(x) exp(x²)/t), t = 1/(1 + x/2), highest power first (Press et al., Numerical Recipes, §6.2).
_ERFC_FIT = (
    0.17087277, -0.82215223, 1.48851587, -1.13520398, 0.27886807,
    -0.18628806, 0.09678418, 0.37409196, 1.00002368, -1.26551223,
)  # fmt: skip
# Q⁻¹(p) = t - N(t)/D(t), t = sqrt(-2 ln p), highest power first (Odeh and Evans's fit, Algorithm AS 70).
_INVERSE_FIT = (
    (4.53642210148e-5, 0.0204231210245, 0.342242088547, 1.0, 0.322232431088),
    (3.8560700634e-3, 0.10353775285, 0.531103462366, 0.588581570495, 0.099348462606),
)
_FAR = 12  # standard deviations, past which the density nears the subnormal numbers of single precision
_FEW = 500  # values, up to which all the nodes of an integral are worked at once


def tail(z: Floats) -> Array:
    """Q(z): the probability (0-1) that a standard normal variable exceeds `z`."""
    if getattr(z, "dtype", None) != np.float32:
        return special.ndtr(-z)
    # A fit that is good to single precision, and several times faster than the exact function.
    x = np.abs(z) * 0.5**0.5
    t = 2 / (2 + x)
    # The floor keeps the result clear of subnormal numbers, which are slow.
    upper = 0.5 * t * np.exp(at_least(horner(_ERFC_FIT, t) - x * x, -75))
    return upper + (z < 0) * (1 - 2 * upper)


def inverse_tail(probability: Floats) -> Array:
    """Q⁻¹: the value that a standard normal variable exceeds with `probability` (0-1)."""
    if getattr(probability, "dtype", None) != np.float32:
        return -special.ndtri(probability)
    with np.errstate(divide="ignore", invalid="ignore"):
        t = np.sqrt(-2 * np.log(np.minimum(probability, 1 - probability)))
    finite = t.clip(0, 15)
    t -= horner(_INVERSE_FIT[0], finite) / horner(_INVERSE_FIT[1], finite)
    return t * np.sign(0.5 - probability)


def density(z: Floats) -> Array:
    """The standard normal probability density."""
    return np.exp(-0.5 * z * z) * (2 * np.pi) ** -0.5


@cache
def _mills_fit() -> list[float]:
    """Mills's ratio Q(z)/φ(z) over t, as a polynomial in t = 4/(4 + z), for z from 0 to `_FAR`. It is good to 1e-5."""
    t = np.linspace(4 / (4 + _FAR), 1, 100)
    ratio = special.erfcx((4 / t - 4) * 0.5**0.5) * (np.pi / 2) ** 0.5 / t
    return np.polyfit(t, ratio, 6, w=1 / ratio).tolist()


def tail_and_density(z: Floats) -> tuple[Array, Array]:
    """`tail` and `density` together. In single precision they share one exponential, and the tail is good to 1e-5."""
    if getattr(z, "dtype", None) != np.float32:
        return tail(z), density(z)
    signed = np.clip(z, -_FAR, _FAR)
    negative = bool(np.count_nonzero(signed < 0))
    size = np.abs(signed) if negative else signed
    at_z, t = density(size), 4 / (4 + size)
    upper = horner(_mills_fit(), t)
    upper *= t
    upper *= at_z
    return np.abs((signed < 0) - upper) if negative else upper, at_z


def both_exceed(z: Floats, correlation: Floats) -> Array:
    """Probability (0-1) that two correlated standard normal variables both exceed the same `z`, by Owen's T."""
    return tail(z) - 2 * special.owens_t(z, np.sqrt((1 - correlation) / (1 + correlation)))


@cache
def legendre_rule(count: int) -> list[tuple[float, float]]:
    """The nodes and weights of Gauss-Legendre quadrature from 0 to 1, as floats that leave single precision alone."""
    nodes, weights = np.polynomial.legendre.leggauss(count)
    return list(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))


def joint_tail(first: Floats, second: Floats, correlation: Floats) -> Array:
    """Probability (0-1) that two standard normal variables exceed `first` and `second`; `correlation` is 0 to 1.

    The derivative of this probability in the correlation ρ is the bivariate density. So it is the independent case
    plus an integral of that density, here over u = ln((1 - ρ)/(1 + ρ))/2, in which it stays smooth as ρ nears 1.
    No term is negative, so the relative accuracy holds far into the tail, where sums of Owen's T cancel.
    """
    dtype = np.result_type(first, second, 1.0)
    count, depth, floor = (12, 11, -75) if dtype == np.float32 else (40, 24, -700)
    correlation = np.asarray(correlation, float)
    end = (0.5 * np.log(np.maximum(1 - correlation, 1e-30) / (1 + correlation))).astype(dtype)
    along, across = (first + second) ** 2 / 8 + 1e-12, (first - second) ** 2 / 8 + 1e-24

    if dtype == np.float32 and not end.ndim and end > -2:
        # The range is so short that a few nodes serve all the elements alike, which saves most of the work on each.
        count, low, span = math.ceil(3 - 11 * end), end, -end
    else:
        # With t = exp(2u), the exponent is along·t + across/t. Only the range within `depth` of its least value counts.
        peak = np.clip(np.sqrt(across / along), np.exp(2 * end), 1)
        cut = along * peak + across / peak + depth
        cut = cut + np.sqrt(cut * cut - 4 * along * across)
        low = np.clip(0.5 * np.log(2 * across / cut), np.maximum(end, -depth), 0)
        span = np.clip(0.5 * np.log(cut / (2 * along)), low, 0) - low

    def term(node: Floats, weight: Floats) -> Array:
        u = low + span * node
        t = np.exp(2 * u)
        rise = 1 + t
        return np.exp(at_least(u - along * rise - across * (rise / t), floor)) * (weight / rise)

    if (places := np.broadcast(along, span)).size > _FEW:
        total = sum(term(node, weight) for node, weight in legendre_rule(count))
    else:
        nodes, weights = np.array(legendre_rule(count), dtype).T.reshape(2, count, *[1] * places.ndim)
        total = np.cumsum(term(nodes, weights), axis=0)[-1]  # added in the same order as above
    tails = tail(first), tail(second)
    least = np.minimum(*tails)
    return np.where(correlation >= 1, least, np.minimum(tails[0] * tails[1] + total * span / np.pi, least))


def joint_share(first: Array, second: Array, correlation: Floats) -> Array:
    """Probability (0-1) that two correlated normal variables lie in their upper tails of size `first` and `second`."""
    least = np.minimum(first, second)
    exact = (np.asarray(correlation) >= 1) | (np.maximum(first, second) >= 1)
    if np.all(exact):
        return least
    limits = (inverse_tail(np.clip(share, 1e-30, 1 - np.finfo(least.dtype).epsneg)) for share in (first, second))
    return np.where(exact, least, np.minimum(joint_tail(next(limits), next(limits), correlation), least))
