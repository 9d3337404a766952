"""The time for which two paths are faded at once, from the time for which each is faded by itself.

With pᵢ the share of time for which path i exceeds its margin, and Φ₂(a, b; ρ) the chance that two correlated normal
variables lie in their tails of size a and b,

    joint outage = Φ₂(P₁, P₂; ρ_rain) · Φ₂(p₁/P₁, p₂/P₂; ρ_fade),    Pᵢ = max(probability of rain, pᵢ).

For log-normal fades this is the method of P.618-13 §2.2.4.1, and with Pᵢ = 1 that of time diversity. But it needs no
fitted law, so it serves any curve, of rain or of the total attenuation, and never contradicts that curve.
`gateways` carries the same formula to more than two paths.
"""

from typing import NamedTuple

import numpy as np

from climaps.arrays import Array, Floats, Mask
from climaps.models.diversity import decorrelation
from climaps.numerics import gaussian
from climaps.numerics.roots import Function, bracketed_root

_NEVER = 1e-30  # % of the time; keeps quotients and logarithms finite


class Coupling(NamedTuple):
    """How the fades on two paths go together. Without the last three fields, one correlation holds at all times."""

    correlation: Floats  # of the depths of the fades
    rain_correlation: Floats = 1.0  # of the occurrence of rain
    first_rain: Floats = 100.0  # percentage of time with rain on the first path
    second_rain: Floats = 100.0

    def where(self, mask: Mask) -> "Coupling":
        """For the places in `mask`, in a row."""
        return Coupling(*(np.broadcast_to(value, mask.shape)[mask] if np.ndim(value) else value for value in self))


def two_sites(distance: Floats, first_rain: Floats, second_rain: Floats) -> Coupling:
    """The coupling of two sites `distance` [km] apart, given their percentages of time with rain (P.618-13)."""
    correlations = decorrelation.attenuation_correlation(distance), decorrelation.rain_correlation(distance)
    return Coupling(*correlations, first_rain, second_rain)


def delayed(delay: Floats, beta: Floats) -> Coupling:
    """The coupling of a path with itself `delay` [s] later, for the dynamic parameter `beta` [1/s]."""
    return Coupling(decorrelation.time_correlation(delay, beta))


def tails(outage: Floats, rain_probability: Floats) -> tuple[Array, Array]:
    """P and p/P, the two shares (0-1) whose product is a path's outage. Both arguments are percentages of time."""
    wet = np.maximum(np.maximum(outage, _NEVER), rain_probability)
    return wet / 100, outage / wet


def outage(first: Floats, second: Floats, coupling: Coupling) -> Array:
    """Percentage of time for which two paths are both beyond their margins.

    Parameters
    ----------
    first, second
        The percentage of time for which each path by itself is beyond its margin.

    Examples
    --------
    >>> round(float(outage(0.1, 0.1, two_sites(20, 5, 5))), 4)
    0.0083
    """
    wet, deep = zip(tails(first, coupling.first_rain), tails(second, coupling.second_rain), strict=True)
    both_wet = gaussian.joint_share(wet[0], wet[1], coupling.rain_correlation)
    return 100 * both_wet * gaussian.joint_share(deep[0], deep[1], coupling.correlation)


def equal_outage(joint: Array, coupling: Coupling) -> Array:
    """The outage [%] that each of two paths may have for a joint outage of `joint` [%], which has the result's shape.

    It lies between `joint` itself, for paths that fade as one, and its value for independent paths.
    """

    def excess(mask: Mask | None = None) -> Function:
        """For all the places, or for those in `mask`."""
        aim, coupled = (joint, coupling) if mask is None else (joint[mask], coupling.where(mask))

        def at(log_outage: Array) -> Array:
            each = np.exp(log_outage)
            return np.log(np.maximum(outage(each, each, coupled), _NEVER) / aim)

        return at

    whole, together, apart = excess(), np.log(joint), np.log(100 * joint) / 2
    values, tolerance = (whole(together), whole(apart)), 2e-5 if joint.dtype == np.float32 else 1e-11
    found = np.exp(bracketed_root(whole, (together, apart), values, tolerance, excess))
    return np.where(values[0] > -tolerance, joint, np.where(np.isnan(values[0]), np.nan, found))
