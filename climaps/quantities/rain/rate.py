"""The `rain_rate` slot: P.837's model, those of COST 255 §3.2.2.3, and rates from slow gauges."""

from functools import cache

import numpy as np

from climaps.arrays import Array, Floats, Mask
from climaps.climate.cache import cached_map
from climaps.climate.climatology import Climatology
from climaps.climate.layer import Layer
from climaps.core.cells import Cells, shared
from climaps.core.layers import as_stored, has_default_climate, has_own, own_data, read_layer
from climaps.core.registry import model, number, parameter
from climaps.errors import InputError, MissingLayerError
from climaps.interpolation.regular import Mesh
from climaps.models.rain import rain_rate as laws
from climaps.quantities.rain.rainfall import rainy_months


def _integration_time(given: object) -> float:
    seconds = number("integration time", 0, 1e6, "s")(given)
    if seconds not in laws.INTEGRATION_FITS:
        hint = f" If that is in minutes, give {60 * seconds:g}." if 60 * seconds in laws.INTEGRATION_FITS else ""
        choices = ", ".join(map(str, laws.INTEGRATION_FITS))
        raise InputError(f"The integration time must be one of {choices} s, not {seconds:g}.{hint}")
    return seconds


parameter(
    "integration_time",
    "s",
    "Integration time of your own rain rates, for the rain_rate model gauge",
    _integration_time,
    phrase=lambda seconds: f"from {seconds / 60:g}-minute rates",
    topic="Particular models",
)


def marginal(cells: Cells, probability: Floats) -> Mask:
    """Where it rains for barely the cells' percentage of time, the rate hangs on the last digits of `probability`."""
    return np.abs(probability - cells.percent) < 0.002 * cells.percent


def _is_for_p618(cells: Cells) -> bool:
    """Whether the rate is that for 0.01 % of the year, from which P.618 predicts the fades."""
    return not np.ndim(cells.percent) and cells.percent == 0.01 and not cells.get("month")


def _p837_probability(cells: Cells) -> Floats:
    return laws.p837_probability(rainy_months(cells))


@model(
    "rain_rate",
    "p837",
    "ITU-R P.837-7 Annex 1, with its map at 0.01 %",
    "validated",
    default=True,
    probability=_p837_probability,
)
def p837(cells: Cells) -> Floats:
    if not _is_for_p618(cells):
        return p837_full(cells)
    precomputed = read_layer(cells, "rain_rate_001")
    inputs = [name for name in ("rain_amount", "temperature") if has_own(cells, name)]
    if not inputs:
        return precomputed
    # ITU's map was made from ITU's rainfall and temperature, so it gives way wherever the user has their own.
    superseded = sum(own_data(cells, name) for name in inputs) > 0
    return np.where(superseded & ~own_data(cells, "rain_rate_001"), p837_full(cells), precomputed)


@model(
    "rain_rate", "p837-full", "ITU-R P.837-7 Annex 1 at every percentage", "validated", probability=_p837_probability
)
def p837_full(cells: Cells) -> Floats:
    if isinstance(points := cells.points, Mesh) and _is_for_p618(cells) and has_default_climate(cells):
        rainfall = cells.climate.layers("rain_amount", month=1)[0]
        if points.lies_on(rainfall.lattice):
            return points.sample(_rates_at_nodes(rainfall), rainfall.lattice)
    return _from_months(cells)


def _from_months(cells: Cells) -> Floats:
    probability = _p837_probability(cells)
    rate = laws.p837(cells.percent, rainy_months(cells), probability)
    return cells.refined(rate, marginal(cells, probability), _from_months)


@cache
def _rates_at_nodes(rainfall: Layer) -> Array:
    """The rate [mm/h] for 0.01 % of the year at each node of ITU's maps of rainfall, which the cache keeps.

    Every link needs this rate, and the cells of a 0.25° map lie on these nodes. Between them it must be computed
    afresh, because P.837 interpolates the rainfall and the temperature, and not the rate.
    """
    lat, lon = rainfall.lattice

    def make() -> Array:
        strips = (Mesh(rows, lon.nodes) for rows in np.array_split(lat.nodes, 10))
        return np.concatenate([_from_months(Cells(strip, Climatology(), {"percent": 0.01})) for strip in strips])

    return cached_map("837-node-rates", (lat.size, lon.size), make)  # a change to the method takes a new name


@shared
def reanalysis_rain(cells: Cells) -> Floats:
    """Annual rainfall [mm] for the models that were fitted to a reanalysis: the user's, else ERA-40's."""
    if cells.get("month"):
        raise MissingLayerError("This rain_rate model describes the whole year. Leave out the month, or choose p837.")
    return read_layer(cells, "rain_amount", otherwise=lambda cells: read_layer(cells, "era40_rain_amount"))


@shared
def salonen_baptista_probability(cells: Cells, fit: laws.ReanalysisFit = laws.ERA40) -> Floats:
    """Percentage of the year with rain."""
    stratiform = reanalysis_rain(cells) * (1 - cells["convective_share"])
    return laws.rain_probability(stratiform, cells["rainy_periods"], fit)


@model(
    "rain_rate",
    "salonen-baptista",
    "COST 255 §3.2.2.3, with the ERA-40 constants of ITU-R P.837-6",
    "validated",
    probability=salonen_baptista_probability,
)
def salonen_baptista(cells: Cells, fit: laws.ReanalysisFit = laws.ERA40) -> Floats:
    """The rain rate [mm/h] by one set of the model's constants."""
    probability = salonen_baptista_probability(cells, fit)
    rate = laws.salonen_baptista(cells.percent, reanalysis_rain(cells), probability, fit)
    return cells.refined(rate, marginal(cells, probability), lambda few: salonen_baptista(few, fit))


def _rice_holmberg_inputs(cells: Cells) -> tuple[Floats, Floats]:
    return reanalysis_rain(cells), cells["thunderstorm_share"]


@model(
    "rain_rate",
    "rice-holmberg",
    "COST 255 §3.2.2.3 (Rice and Holmberg)",
    "reconstructed",
    note="The equation is recalled. By default ERA-40's convective share stands in for the smaller share of "
    "thunderstorms, so rates read high.",
    probability=lambda cells: laws.rice_holmberg_probability(*_rice_holmberg_inputs(cells)),
)
def rice_holmberg(cells: Cells) -> Floats:
    return laws.rice_holmberg(cells.cast(cells.percent), *_rice_holmberg_inputs(cells))


@model(
    "rain_rate",
    "salonen-baptista-era15",
    "COST 255 §3.2.2.3, with the report's ERA-15 constants",
    "reconstructed",
    note="The four constants are recalled. They were fitted to ERA-15, whereas the default layers are ERA-40's.",
    probability=lambda cells: salonen_baptista_probability(cells, laws.ERA15),
)
def salonen_baptista_era15(cells: Cells) -> Floats:
    return salonen_baptista(cells, laws.ERA15)


def _converted(cells: Cells, layer: Layer, month: int | None, percent: float | None) -> Floats:
    return laws.to_one_minute(as_stored(cells, layer, month, percent), cells.need("integration_time"))


@model(
    "rain_rate",
    "gauge",
    "Your own rain_rate layer, converted to 1 minute by the power law of ITU-R P.837-5 Annex 3",
    "reconstructed",
    note="The coefficients are recalled. Where the layer has no data, p837 applies.",
    probability=_p837_probability,
    sample=_converted,
    needs=("integration_time", "rain_rate"),
)
def gauge(cells: Cells) -> Floats:
    cells.need("integration_time")
    if not cells.climate.layers("rain_rate", month := cells.get("month")):
        layer = "a rain_rate layer" + " for that month" * bool(month)
        raise MissingLayerError(
            f"The rain_rate model gauge converts your own rates. Give a climatology with {layer} (--climate)."
        )
    return p837(cells)
