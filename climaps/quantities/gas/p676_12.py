"""The default model of the `gas` slot: line by line at a few sites, and from polynomials fitted to that at many."""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from climaps.arrays import Floats
from climaps.core.cells import Cells, shared
from climaps.core.registry import model
from climaps.models.gas import gas_absorption
from climaps.models.gas.lines import spectral_lines
from climaps.numerics.elementary import sind
from climaps.numerics.polynomial import PolynomialFit

# The relative error that a fit may have. Where it cannot reach this, as within the oxygen band, the lines are summed.
ON_MAPS, AT_SITES = 2e-4, 1e-9
_MANY_SITES = 10_000  # fewer do not repay the making of a fit
_DRIEST = 1e-3  # kg/m²; the absorption of less is the same


def fit_tolerance(cells: Cells, climate: Floats) -> float | None:
    """The tolerance of a fit for the cells' frequency, or None if the `climate` has too few values to be worth one."""
    if cells.points.dtype == np.float32:
        return ON_MAPS
    return AT_SITES if np.size(climate) >= _MANY_SITES and not cells.varies("frequency") else None


def air_variables(pressure: Floats, temperature: Floats, density: Floats) -> tuple[Floats, Floats, Floats]:
    """ln P, ln T and ρT/P, which goes as the vapour's share of the air. In these a fit needs half as many terms."""
    return np.log(pressure), np.log(temperature), density * temperature / pressure


def fit_in_air(function: Callable[[Floats, Floats, Floats], Floats], tolerance: float) -> PolynomialFit:
    """A `function` of pressure [hPa], temperature [K] and vapour density [g/m³], fitted in the `air_variables`."""

    def exact(log_pressure: Floats, log_temperature: Floats, humidity: Floats) -> Floats:
        pressure, temperature = np.exp(log_pressure), np.exp(log_temperature)
        return function(pressure, temperature, humidity * pressure / temperature)

    spans = (math.log(430), math.log(1060)), (math.log(210), math.log(315)), (0, 12)
    counts = (10, 9, 5) if tolerance == ON_MAPS else (16, 20, 9)
    return PolynomialFit(exact, [(*span, count) for span, count in zip(spans, counts, strict=True)], tolerance)


@lru_cache(maxsize=128)
def oxygen_fit(frequency: float, tolerance: float) -> PolynomialFit:
    """Zenith attenuation by the `air_variables`."""
    return fit_in_air(partial(gas_absorption.zenith_oxygen, frequency, lines=spectral_lines("oxygen")), tolerance)


@lru_cache(maxsize=128)
def vapour_fit(frequency: float, tolerance: float) -> PolynomialFit:
    """Attenuation per unit of columnar vapour, by its logarithm."""

    def exact(log_vapour: Floats) -> Floats:
        return gas_absorption.vapour_mass_absorption(frequency, np.exp(log_vapour), spectral_lines("water_vapour"))

    return PolynomialFit(exact, [(math.log(0.1), math.log(100), 32)], tolerance)


@shared
def zenith_oxygen(cells: Cells) -> Floats:
    """[dB] As in ITU's validation examples, the site's pressure stands for that of the dry air."""
    pressure, temperature, density = cells["pressure"], cells["temperature"], cells["vapour_density"]
    if tolerance := fit_tolerance(cells, density):
        return oxygen_fit(cells.frequency, tolerance)(*air_variables(pressure, temperature, density))
    frequency = cells.each("frequency")
    return gas_absorption.zenith_oxygen(frequency, pressure, temperature, density, spectral_lines("oxygen"))


@shared
def zenith_vapour(cells: Cells) -> Floats:
    """[dB]"""
    frequency, vapour = cells.each("frequency"), cells["water_vapour"]
    if tolerance := fit_tolerance(cells, vapour):
        absorption = vapour_fit(cells.frequency, tolerance)(np.log(np.clip(vapour, _DRIEST, np.inf)))
    else:
        absorption = gas_absorption.vapour_mass_absorption(frequency, vapour, spectral_lines("water_vapour"))
    return absorption * vapour * gas_absorption.vapour_altitude_factor(frequency, cells["altitude"])


@model(
    "gas",
    "p676-12",
    "ITU-R P.676-12 Annex 2, on the line-by-line absorption of Annex 1",
    "validated",
    default=True,
    valid={"frequency": (1, 350), "elevation": (5, 90)},
)
def p676(cells: Cells) -> Floats:
    return (zenith_vapour(cells) + zenith_oxygen(cells)) / sind(cells["elevation"])
