"""Rain attenuation on a slant path, by the ITU-R method."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from climaps.arrays import Array, Floats, Mask
from climaps.numerics import gaussian
from climaps.numerics.elementary import at_least, cosd, power, sind, weak

EFFECTIVE_EARTH_RADIUS = 8500  # km

# P.838-3 Tables 1-4: the Gaussian terms (a, b, c), then the slope and the intercept in log f.
_LOG_K_HORIZONTAL = (
    ((-5.33980, -0.10008, 1.13098), (-0.35351, 1.26970, 0.45400), (-0.23789, 0.86036, 0.15354),
     (-0.94158, 0.64552, 0.16817)), -0.18961, 0.71147,
)  # fmt: skip
_LOG_K_VERTICAL = (
    ((-3.80595, 0.56934, 0.81061), (-3.44965, -0.22911, 0.51059), (-0.39902, 0.73042, 0.11899),
     (0.50167, 1.07319, 0.27195)), -0.16398, 0.63297,
)  # fmt: skip
_ALPHA_HORIZONTAL = (
    ((-0.14318, 1.82442, -0.55187), (0.29591, 0.77564, 0.19822), (0.32177, 0.63773, 0.13164),
     (-5.37610, -0.96230, 1.47828), (16.1721, -3.29980, 3.43990)), 0.67849, -1.95537,
)  # fmt: skip
_ALPHA_VERTICAL = (
    ((-0.07771, 2.33840, -0.76284), (0.56727, 0.95545, 0.54039), (-0.20238, 1.14520, 0.26809),
     (-48.2991, 0.791669, 0.116226), (48.5833, 0.791459, 0.116479)), -0.053739, 0.83433,
)  # fmt: skip


def _linear_polarisations(frequency: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    x = np.log10(frequency)
    log_kh, log_kv, alpha_h, alpha_v = (
        weak(sum(a * np.exp(-(((x - b) / c) ** 2)) for a, b, c in terms) + slope * x + intercept)
        for terms, slope, intercept in (_LOG_K_HORIZONTAL, _LOG_K_VERTICAL, _ALPHA_HORIZONTAL, _ALPHA_VERTICAL)
    )
    return 10**log_kh, 10**log_kv, alpha_h, alpha_v


_remembered = lru_cache(maxsize=128)(_linear_polarisations)


def coefficients(frequency: Floats, elevation: Floats, tilt: Floats = 45) -> tuple[Array, Array]:
    """The coefficients of the specific attenuation of rain, γ = k R^α, from 1 to 1000 GHz.

    Parameters
    ----------
    frequency
        Frequency [GHz].
    elevation
        Elevation angle of the path [degrees].
    tilt
        Polarisation tilt from the horizontal: 0 is horizontal, 90 vertical and 45 circular [degrees].

    Returns
    -------
    tuple
        k [dB/km at 1 mm/h] and α, as a pair.

    References
    ----------
    ITU-R P.838-3 eq. 2 to 5.

    Examples
    --------
    >>> from climaps.models import rain
    >>> k, alpha = rain.coefficients(frequency=[12, 20, 30], elevation=35)
    >>> k.round(3), alpha.round(3)
    (array([0.024, 0.094, 0.235]), array([1.152, 1.02 , 0.931]))
    """
    linear = _remembered(frequency) if isinstance(frequency, float) else _linear_polarisations(frequency)
    kh, kv, alpha_h, alpha_v = linear
    lean = cosd(elevation) ** 2 * weak(np.cos(np.radians(2 * tilt)))
    k = (kh + kv + (kh - kv) * lean) / 2
    return k, (kh * alpha_h + kv * alpha_v + (kh * alpha_h - kv * alpha_v) * lean) / (2 * k)


def specific_attenuation(rain_rate: Floats, k: Floats, alpha: Floats) -> Array:
    """γ [dB/km] in `rain_rate` [mm/h] (P.838-3 eq. 1)."""
    return k * power(rain_rate, alpha)


def rain_height(zero_isotherm_height: Floats) -> Floats:
    """Mean rain height, from the height of the 0 °C isotherm.

    Parameters
    ----------
    zero_isotherm_height
        Mean height of the 0 °C isotherm above sea level [km].

    Returns
    -------
    float or array
        Rain height [km] above sea level.

    References
    ----------
    ITU-R P.839-4.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.rain_height(zero_isotherm_height=[2, 4.5]).round(2)
    array([2.36, 4.86])
    """
    return zero_isotherm_height + 0.36


def slant_length(depth: Floats, elevation: Floats) -> Array:
    """Length of the path below the rain height, over a curved Earth below 5°.

    Parameters
    ----------
    depth
        The rain height less the station's altitude [km].
    elevation
        Elevation angle of the path [degrees].

    Returns
    -------
    float or array
        Slant length [km].

    References
    ----------
    ITU-R P.618-13 §2.2.1.1, eq. 1 and 2.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.slant_length(depth=3, elevation=[2, 30, 90]).round(2)
    array([76.18,  6.  ,  3.  ])
    """
    sine, low = sind(elevation), elevation < 5  # from 5° up the Earth counts as flat
    if not np.count_nonzero(low):
        return depth / sine
    curvature = low * depth * (2 / EFFECTIVE_EARTH_RADIUS)
    return 2 * depth / (np.sqrt(sine * sine + curvature) + sine)


def p618_reference(gamma: Floats, depth: Floats, frequency: Floats, elevation: Floats, lat: Floats) -> Array:
    """Attenuation [dB] exceeded for 0.01 % of the year (P.618-13 §2.2.1.1, steps 2-9).

    Parameters
    ----------
    gamma
        Specific attenuation at the rain rate exceeded for 0.01 % [dB/km].
    depth
        Rain height above the station [km], zero or more.
    """
    sine, cosine = sind(elevation), cosd(elevation)
    slant = slant_length(depth, elevation)
    ground = slant * cosine
    horizontal = 1 / (1 + 0.78 * np.sqrt(ground * gamma / frequency) - 0.38 * (1 - np.exp(-2 * ground)))
    # Step 7's test of ζ against θ picks the nearer way out of the cell: through its side or through its top.
    in_rain = np.minimum(slant * horizontal, depth / sine)
    chi = np.maximum(36 - np.abs(lat), 0)
    growth = 31 * (1 - np.exp(-elevation / (1 + chi))) / frequency**2
    vertical = 1 / (1 + np.sqrt(sine) * (growth * np.sqrt(in_rain * gamma) - 0.45))
    return gamma * in_rain * vertical


class P618Curve(NamedTuple):
    """A path's attenuation by percentage of the year (P.618-13 §2.2.1.1, step 10). Make one with `p618_curve`."""

    reference: Floats  # exceeded for 0.01 % [dB]
    severity: Floats  # 0.045 ln A0.01
    tropical_term: Floats  # β sin θ

    def exceeded(self, percent: Floats) -> Array:
        """Attenuation [dB] exceeded for `percent`."""
        slope = 0.655 + 0.033 * np.log(percent) - self.tropical_term * at_least(1 - percent, 0) - self.severity
        return self.reference * np.exp(slope * -np.log(percent * 100))


def p618_curve(reference: Floats, elevation: Floats, lat: Floats) -> P618Curve:
    """The parts of step 10 that are the same at every percentage, from the `reference` at 0.01 % [dB]."""
    sine = sind(elevation)
    beta = (np.abs(lat) < 36) * (-0.005 * (np.abs(lat) - 36) + (elevation < 25) * (1.8 - 4.25 * sine))
    # A zero reference stays zero through the product in `exceeded`.
    return P618Curve(reference, 0.045 * np.log(at_least(reference, 1e-30)), beta * sine)


def p618_may_turn(reference: Floats, percent: Floats) -> Mask:
    """False where a `P618Curve` is sure to fall at every percentage from `percent` up.

    Parameters
    ----------
    reference
        Attenuation exceeded for 0.01 % of the year [dB].
    """
    # The slope of ln A against ln p is at most 0.045 ln A0.01 - 0.655 - 0.033 ln(100 p²) + β sin θ, and the last term
    # is below 0.24 on every path.
    return np.asarray(reference > np.exp((0.655 - 0.24 + 0.033 * np.log(100 * percent**2)) / 0.045))


def attenuation_probability(rain_probability: Floats, depth: Floats, elevation: Floats) -> Array:
    """Percentage of time with rain somewhere on the path.

    Parameters
    ----------
    rain_probability
        Percentage of time with rain at the station [%].
    depth
        The rain height less the station's altitude [km].
    elevation
        Elevation angle of the path [degrees].

    Returns
    -------
    float or array
        Probability [%] of any rain attenuation. It is zero for a station above the rain.

    References
    ----------
    ITU-R P.618-13 §2.2.1.2.

    Examples
    --------
    >>> from climaps.models import rain
    >>> rain.attenuation_probability(rain_probability=5, depth=3, elevation=[10, 35]).round(2)
    array([9.23, 6.95])
    """
    p0 = np.clip(np.asarray(rain_probability, dtype=float) / 100, 1e-12, 1 - 1e-12)
    ground = np.asarray(slant_length(depth, elevation) * cosd(elevation), dtype=float)
    correlation = 0.59 * np.exp(-ground / 31) + 0.41 * np.exp(-ground / 800)
    both = gaussian.both_exceed(gaussian.inverse_tail(p0), correlation)
    on_path = 1 - (1 - p0) * ((both - p0 * p0) / (p0 * (1 - p0))) ** p0
    return 100 * on_path * (rain_probability > 0) * (depth > 0)
