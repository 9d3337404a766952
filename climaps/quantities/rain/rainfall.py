"""Rain amount, probability, rate and height."""

import numpy as np

from climaps.arrays import Floats
from climaps.climate.layer import Layer
from climaps.core.cells import Cells, shared
from climaps.core.layers import as_stored, has_default_climate, has_own, own_data, read_layer
from climaps.core.provenance import UsedLayer
from climaps.core.registry import quantity
from climaps.models.rain import rain_rate as laws
from climaps.models.rain import slant_path as rain_models
from climaps.quantities.atmosphere import seasons

_MONTHS = range(1, 13)
_DAYS_IN_YEAR = sum(laws.DAYS_IN_MONTH)


@quantity("mm", "Rain amount", "climate")
def rain_amount(cells: Cells) -> Floats:
    """Mean rainfall in the year, or in the month."""
    if (month := cells.get("month")) is None:
        return read_layer(cells, "rain_amount", otherwise=_sum_of_months)
    topmost = cells.climate.layers("rain_amount")[-1:]
    return read_layer(
        cells,
        "rain_amount",
        otherwise=lambda cells: _rain_in_month(cells.at(month=None), month),
        # Twelve months under another source's annual amount have been scaled to it already.
        only=lambda layer: len(layer.months) < 12 or cells.climate.beside(layer, "rain_amount") in topmost,
    )


@quantity("%", "Rain probability", "climate")
def rain_probability(cells: Cells) -> Floats:
    """Percentage of time with rain, by the `rain_rate` model."""
    return read_layer(cells, "rain_probability", otherwise=_modelled_probability)


def _modelled_probability(cells: Cells) -> Floats:
    probability = cells.model("rain_rate").probability
    assert probability, "Every rain_rate model gives its probability of rain."
    return probability(cells)


@quantity("mm/h", "Rain rate", "climate", highest_percent=99)
def rain_rate(cells: Cells) -> Floats:
    """1-minute rain rate exceeded for the percentage of time."""
    sample = cells.model("rain_rate").sample or as_stored
    return read_layer(cells, "rain_rate", cells.percent, otherwise=lambda cells: cells.run("rain_rate"), sample=sample)


@quantity("1", "Convective share of the rain", "climate")
def convective_share(cells: Cells) -> Floats:
    """Fraction of the rainfall that is convective."""
    return read_layer(cells, "convective_share")


@quantity("1", "Thunderstorm share of the rain", "climate")
def thunderstorm_share(cells: Cells) -> Floats:
    """Fraction of the rainfall that is convective and above 6 mm in 6 hours; by default, the convective share."""
    return read_layer(cells, "thunderstorm_share", otherwise=lambda cells: cells["convective_share"])


@quantity("%", "Rainy 6-hour periods", "climate")
def rainy_periods(cells: Cells) -> Floats:
    """Percentage of 6-hour periods with rain."""
    return read_layer(cells, "rainy_periods")


@quantity("km", "Height of the 0 °C isotherm", "climate")
def zero_isotherm_height(cells: Cells) -> Floats:
    """Mean height of the 0 °C isotherm above sea level."""
    if seasons.estimated(cells, "zero_isotherm_height"):
        return np.maximum(seasons.freezing_height(cells), 0)
    return read_layer(cells, "zero_isotherm_height")


@quantity("km", "Rain height", "climate")
def rain_height(cells: Cells) -> Floats:
    """Mean height of the top of the rain above sea level (P.839-4)."""
    return read_layer(
        cells, "rain_height", otherwise=lambda cells: rain_models.rain_height(cells["zero_isotherm_height"])
    )


@quantity("km", "Height of the 0 °C isotherm in stratiform rain", "climate")
def stratiform_rain_height(cells: Cells) -> Floats:
    """The monthly 0 °C heights, weighted by stratiform rain (Luini et al. eq. 5); by default their plain mean."""
    return read_layer(cells, "stratiform_rain_height", otherwise=lambda cells: cells["zero_isotherm_height"])


@quantity("km", "Height of the 0 °C isotherm in convective rain", "climate")
def convective_rain_height(cells: Cells) -> Floats:
    """The monthly 0 °C heights, weighted by convective rain (Luini et al. eq. 5); by default their plain mean."""
    return read_layer(cells, "convective_rain_height", otherwise=lambda cells: cells["zero_isotherm_height"])


@shared
def _of_whole_year(cells: Cells, name: str, month: int) -> Floats:
    """A month from a source that has all twelve, so that part of a year never enters an annual figure."""
    return read_layer(
        cells.at(month=month), name, only=lambda layer: len(layer.months) == 12, sample=_where_year_is_whole
    )


def _where_year_is_whole(cells: Cells, layer: Layer, month: int | None, percent: float | None) -> Floats:
    values = as_stored(cells, layer, month, percent)
    year = cells.climate.beside(layer, layer.name) if layer.own else None
    return values if year is None else values + 0 * as_stored(cells, year, None, None)


@shared
def _sum_of_months(cells: Cells) -> Floats:
    return sum(_of_whole_year(cells, "rain_amount", month) for month in _MONTHS)


@shared
def _mean_of_months(cells: Cells) -> Floats:
    days = zip(_MONTHS, laws.DAYS_IN_MONTH, strict=True)
    return sum(count * _of_whole_year(cells, "temperature", month) for month, count in days) / _DAYS_IN_YEAR


def _rain_in_month(year: Cells, month: int) -> Floats:
    """The month's share of the year's rain, which follows the user's annual amount if there is one."""
    stored = _of_whole_year(year, "rain_amount", month)
    if not has_own(year, "rain_amount"):
        return stored
    total = _sum_of_months(year)
    share = np.where(total > 0, stored / np.where(total > 0, total, 1), laws.DAYS_IN_MONTH[month - 1] / _DAYS_IN_YEAR)
    return share * year["rain_amount"]


def _temperature_in_month(year: Cells, month: int) -> Floats:
    """The month's temperature, shifted to the user's annual mean if there is one."""
    stored = _of_whole_year(year, "temperature", month)
    if not has_own(year, "temperature"):
        return stored
    return stored + own_data(year, "temperature") * (year["temperature"] - _mean_of_months(year))


@shared
def rainy_months(cells: Cells) -> list[laws.RainyMonth]:
    """P.837's law for the cells' month, or for each month of the year."""
    if month := cells.get("month"):
        return [laws.rainy_month(month, cells["rain_amount"], cells["temperature"])]
    if has_default_climate(cells):
        # There is nothing to lay over ITU's maps, so each month is read, used while it is in the cache, and dropped.
        cells.hold(4 * len(_MONTHS))
        layers = [cells.climate.layers(name, month=1)[0] for name in ("rain_amount", "temperature")]
        for layer in layers:
            cells.record(UsedLayer(layer.name, layer.source))
        return [laws.rainy_month(m, *(layer.sample(cells.points, m) for layer in layers)) for m in _MONTHS]
    return [laws.rainy_month(m, _rain_in_month(cells, m), _temperature_in_month(cells, m)) for m in _MONTHS]
