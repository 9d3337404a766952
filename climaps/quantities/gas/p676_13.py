"""The gases of edition 14: P.676-13 Annex 2 on the climate of P.2145."""

from functools import lru_cache, partial

from climaps.arrays import Floats
from climaps.climate.imported import imported_file
from climaps.core.cells import Cells, shared
from climaps.core.provenance import UsedLayer
from climaps.core.registry import model
from climaps.models.gas import gas_absorption
from climaps.models.gas.lines import spectral_lines
from climaps.numerics.elementary import sind
from climaps.numerics.polynomial import PolynomialFit
from climaps.quantities.atmosphere.imported import current, current_exceeded
from climaps.quantities.gas.p676_12 import air_variables, fit_in_air, fit_tolerance
from climaps.readers.itu_products import PRODUCTS


@lru_cache(maxsize=128)
def oxygen_absorption_fit(frequency: float, tolerance: float) -> PolynomialFit:
    """Specific attenuation by the `air_variables` of the total pressure."""
    return fit_in_air(partial(_line_by_line, frequency), tolerance)


def _line_by_line(frequency: float, total_pressure: Floats, temperature: Floats, density: Floats) -> Floats:
    dry = gas_absorption.dry_air_pressure(total_pressure, temperature, density)
    return gas_absorption.oxygen_absorption(frequency, dry, temperature, density, spectral_lines("oxygen"))


def _coefficients(cells: Cells, name: str) -> list[float]:
    product = PRODUCTS[name]
    cells.record(UsedLayer(f"{name}_coefficients", product.source))
    return gas_absorption.coefficients_at(cells.frequency, imported_file(product, None, product.singles[0]))


@shared
def _mean_weather(cells: Cells) -> list[Floats]:
    return [current(cells, name) for name in ("pressure", "temperature", "mean_vapour_density")]


@shared
def _mean_oxygen_absorption(cells: Cells) -> Floats:
    pressure, temperature, density = _mean_weather(cells)
    if tolerance := fit_tolerance(cells, density):
        return oxygen_absorption_fit(cells.frequency, tolerance)(*air_variables(pressure, temperature, density))
    return _line_by_line(cells.frequency, pressure, temperature, density)


@shared
def zenith_oxygen(cells: Cells) -> Floats:
    """[dB] The absorption of the mean weather, over the height of that which is exceeded (Annex 2 §1.2)."""
    pressure, temperature = (current_exceeded(name, cells) for name in ("pressure_exceeded", "temperature_exceeded"))
    height = gas_absorption.fitted_oxygen_height(
        _coefficients(cells, "oxygen"), pressure, temperature, cells["vapour_density"]
    )
    return _mean_oxygen_absorption(cells) * height


@shared
def zenith_vapour(cells: Cells) -> Floats:
    """[dB] (Annex 2 §2.3)"""
    return cells["water_vapour"] * gas_absorption.fitted_vapour_absorption(
        _coefficients(cells, "vapour"), *_mean_weather(cells)
    )


def _weibull_vapour(cells: Cells) -> Floats:
    fit = (current(cells, name) for name in ("vapour_weibull_scale", "vapour_weibull_shape"))
    return gas_absorption.weibull_vapour(cells.cast(cells.percent), *fit)


def p676(cells: Cells) -> Floats:
    return (zenith_vapour(cells) + zenith_oxygen(cells)) / sind(cells["elevation"])


for _name, _section, _vapour in (
    ("p676-13", "§1.2 and §2.3", partial(current_exceeded, "water_vapour")),
    ("p676-13-weibull", "§1.2 and §2.4", _weibull_vapour),
):
    model(
        "gas",
        _name,
        f"ITU-R P.676-13 Annex 2 {_section}, on the climate of P.2145",
        "validated",
        valid={"frequency": (1, 350), "elevation": (5, 90)},
        imported=True,
        moisture={"water_vapour": _vapour, "vapour_density": partial(current_exceeded, "vapour_density")},
    )(p676)
