"""The terms of a satellite link budget (COST 255 §6.1.2), in decibels."""

import math
from typing import overload

import numpy as np

from climaps.arrays import Array, Floats

SPEED_OF_LIGHT = 0.299792458  # m GHz
BOLTZMANN = 10 * math.log10(1.380649e-23)  # dBW/K/Hz
SIDELOBE_FLOOR = -40.0  # dB below the peak; a Gaussian alone would fall without end

_DECIBELS_PER_NEPER = 10 / math.log(10)


@overload
def decibels(ratio: float) -> float: ...
@overload
def decibels(ratio: Array) -> Array: ...
def decibels(ratio: Floats) -> Floats:
    """A ratio of powers in dB."""
    return _DECIBELS_PER_NEPER * (math.log(ratio) if isinstance(ratio, float | int) else np.log(ratio))


def power_ratio(level: Floats) -> Floats:
    """The inverse of `decibels`."""
    return (math.exp if isinstance(level, float | int) else np.exp)(level / _DECIBELS_PER_NEPER)


def free_space_loss(distance: Array, frequency: float) -> Array:
    """Free-space loss between isotropic antennas, (4πR/λ)².

    Parameters
    ----------
    distance
        Length of the path [km].
    frequency
        Frequency [GHz].

    Returns
    -------
    float or array
        Loss [dB].

    References
    ----------
    COST 255 §6.1.2.

    Examples
    --------
    >>> from climaps.models import link
    >>> link.free_space_loss(distance=38000, frequency=[12, 20, 30]).round(1)
    array([205.6, 210.1, 213.6])
    """
    return 2 * decibels(distance * (4000 * math.pi * frequency / SPEED_OF_LIGHT))


def dish_gain(diameter: float, efficiency: float, frequency: float) -> float:
    """Gain of a dish on its axis, η(πD/λ)².

    Parameters
    ----------
    diameter
        Diameter of the antenna [m].
    efficiency
        Aperture efficiency of the antenna, as a fraction.
    frequency
        Frequency [GHz].

    Returns
    -------
    float or array
        Gain [dBi].

    References
    ----------
    COST 255 §6.1.2.

    Examples
    --------
    >>> from climaps.models import link
    >>> link.dish_gain(diameter=1.2, efficiency=0.6, frequency=[12, 20, 30]).round(1)
    array([41.4, 45.8, 49.3])
    """
    return decibels(efficiency * (math.pi * diameter * frequency / SPEED_OF_LIGHT) ** 2)


def gaussian_roll_off(off_axis: Floats, beamwidth: float) -> Array:
    """Gain [dB] relative to the peak, `off_axis` degrees from it. `beamwidth` is the full width at half power."""
    return np.maximum(-4 * decibels(2) * (off_axis / beamwidth) ** 2, SIDELOBE_FLOOR)


def carrier_to_noise_density(eirp: Floats, loss: Floats, g_over_t: Array) -> Array:
    """C/N0 [dBHz] from the `eirp` [dBW], every `loss` on the way [dB] and the receiver's `g_over_t` [dB/K]."""
    return eirp - loss + g_over_t - BOLTZMANN


def in_tandem(uplink: Floats, downlink: Floats) -> Array:
    """Overall C/N0 [dBHz] through a transparent payload, which passes the uplink's noise on."""
    return np.minimum(uplink, downlink) - decibels(1 + power_ratio(-np.abs(uplink - downlink)))


def hop_needed(overall: Floats, other: Floats) -> Array:
    """The C/N0 of one hop that gives `overall` in tandem with the `other`. It is 60 dB above where none can."""
    return overall - decibels(np.clip(1 - power_ratio(np.clip(overall - other, -np.inf, 0)), 1e-6, 1))
