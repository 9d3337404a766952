"""The default model of the `rain` slot, and the depth and coefficients of rain that the others share with it."""

from climaps.arrays import Floats, Mask
from climaps.core.cells import Cells, shared
from climaps.core.registry import Compute, model
from climaps.models.rain import slant_path
from climaps.numerics.elementary import at_least
from climaps.quantities.slots import unchanged_in_edition_14

_VALID = {"frequency": (1, 55), "percent": (0.001, 5)}


@shared
def rain_depth(cells: Cells) -> Floats:
    """Rain height above the station [km]; zero for a station above it."""
    return at_least(cells["rain_height"] - cells["altitude"], 0)


@shared
def rain_coefficients(cells: Cells) -> tuple[Floats, Floats]:
    """k and α on the cells' paths."""
    return slant_path.coefficients(cells.each("frequency"), cells["elevation"], cells.each("tilt"))


@shared
def _curve(cells: Cells, depth: Compute) -> slant_path.P618Curve:
    gamma = slant_path.specific_attenuation(cells.at(percent=0.01)["rain_rate"], *rain_coefficients(cells))
    path = cells["elevation"], cells.lat
    return slant_path.p618_curve(slant_path.p618_reference(gamma, depth(cells), cells.each("frequency"), *path), *path)


def through_p618(cells: Cells, depth: Compute) -> Floats:
    """The attenuation [dB] by P.618's method, in rain of the `depth` [km] above the station."""
    return _curve(cells, depth).exceeded(cells.cast(cells.each("percent")))


def may_turn(cells: Cells) -> Mask:
    """False where the year's curve by P.618 cannot have turned back by the cells' percentage."""
    return slant_path.p618_may_turn(_curve(cells, rain_depth).reference, cells.each("percent"))


@model(
    "rain", "p618-13", "ITU-R P.618-13 §2.2.1.1, with P.838-3", "validated", default=True, valid=_VALID, turns_back=True
)
def p618_rain(cells: Cells) -> Floats:
    return through_p618(cells, rain_depth)


unchanged_in_edition_14("rain")
