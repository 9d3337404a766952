"""Reading the climatology at cells: by month, between percentages, and with the user's layers over the default."""

import calendar
import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import TypeAlias

import numpy as np

from climaps.arrays import Array, Floats, Mask
from climaps.climate.catalogue import LAYERS
from climaps.climate.layer import Layer
from climaps.core.cells import Cells, shared
from climaps.core.given import given_for, laid_over
from climaps.core.provenance import StoredDoubt, UsedLayer
from climaps.errors import MissingLayerError

Sample: TypeAlias = Callable[[Cells, Layer, int | None, float | None], Floats]  # reads one month and percentage


@shared
def as_stored(cells: Cells, layer: Layer, month: int | None, percent: float | None) -> Array:
    """One map of a layer, interpolated to the cells."""
    return layer.sample(cells.points, month, percent)


def read_layer(
    cells: Cells,
    name: str,
    percent: Floats | None = None,
    *,
    otherwise: Callable[[Cells], Floats] | None = None,
    only: Callable[[Layer], bool] = lambda layer: True,
    sample: Sample = as_stored,
) -> Array:
    """A layer at the cells, for their month if they have one: the given value, or that of the topmost source.

    Parameters
    ----------
    percent
        For a layer that is a distribution.
    otherwise
        Gives the value where the user has no data, in place of the default's layer.
    only
        Picks the sources that count.
    sample
        Reads one map.
    """
    stored = partial(_from_sources, cells, name, percent, otherwise, only, sample)
    if not LAYERS[name].by_percent and (given := given_for(cells, name)):
        return laid_over(cells, given[0], stored)
    return stored()


def _from_sources(
    cells: Cells,
    name: str,
    percent: Floats | None,
    otherwise: Callable[[Cells], Floats] | None,
    only: Callable[[Layer], bool],
    sample: Sample,
) -> Array:
    month = cells.get("month") if LAYERS[name].seasonal else None
    layers = [layer for layer in cells.climate.layers(name, month) if only(layer) and (layer.own or not otherwise)]
    values = None
    if otherwise:
        try:
            values = otherwise(cells)
        except MissingLayerError:
            if not layers:
                raise
    elif not layers:
        raise _missing(cells, name, month)

    if percent is not None and values is None:
        percent = _within_levels(cells, name, percent, layers)
    for layer in layers:
        if percent is None:
            found = sample(cells, layer, month, None)
        else:
            found = between_levels(layer, percent, lambda level: sample(cells, layer, month, level))  # noqa: B023
        if values is not None:
            usable = percent is None or (percent >= layer.percents[0]) & (percent <= layer.percents[-1])
            if not np.any(usable):
                continue
            found = np.where(np.isnan(found) | np.logical_not(usable), values, found)
        cells.record(UsedLayer(name, layer.source, layer.own, alone=layer.own and values is None))
        for doubt in layer.doubts:
            cells.record(StoredDoubt(doubt))
        values = found
    return np.asarray(values)


def read_one_source(
    cells: Cells, layer: Layer, month: int | None, percent: Floats | None, sample: Sample = as_stored
) -> Array:
    """A layer that is no part of the cells' climatology."""
    if percent is None:
        values = sample(cells, layer, month, None)
    else:
        percent = _within_levels(cells, layer.name, percent, [layer])
        values = between_levels(layer, percent, lambda level: sample(cells, layer, month, level))
    cells.record(UsedLayer(layer.name, layer.source))
    return np.asarray(values)


def has_default_climate(cells: Cells) -> bool:
    """Whether ITU's maps stand alone, with no layer or value of the user's over them."""
    return not cells.climate.overlays and not cells.has("given")


def has_own(cells: Cells, name: str) -> bool:
    """Whether the user gave an annual layer `name`, for anywhere."""
    return any(layer.own for layer in cells.climate.layers(name)) or bool(given_for(cells, name))


def own_data(cells: Cells, name: str, percent: Floats | None = None) -> Mask:
    """Where the user's own layer `name` has data."""
    return np.isfinite(read_layer(cells, name, percent, otherwise=lambda cells: cells.cast(np.nan)))


def between_levels(layer: Layer, percent: Floats, at_level: Callable[[float], Floats]) -> Floats:
    """Interpolate in the logarithm of the percentage (P.836-6, P.840-8), reading only the levels that are needed."""
    if isinstance(percent, float | int) and percent in layer.percents:
        return at_level(layer.percents[layer.percents.index(percent)])
    levels = layer.percents
    first = max(bisect_right(levels, float(np.min(percent))) - 1, 0)
    last = bisect_left(levels, float(np.max(percent)))
    log_percent = np.log(percent) if np.ndim(percent) else math.log(percent)
    values = at_level(levels[first])
    for low, high in pairwise(levels[first : last + 1]):
        share = np.clip((log_percent - math.log(low)) / math.log(high / low), 0, 1)
        values = values + (at_level(high) - at_level(low)) * (share if np.ndim(share) else float(share))
    return values


def _within_levels(cells: Cells, name: str, percent: Floats, layers: list[Layer]) -> Floats:
    low, high = min(layer.percents[0] for layer in layers), max(layer.percents[-1] for layer in layers)
    if not np.ndim(percent) or cells.varies("percent"):  # any other array holds the steps of a search
        text = f"{name} is tabulated from {low:g} to {high:g} % and is held constant beyond"
        cells.warn(text, where=(percent < low) | (percent > high))
    return np.clip(percent, low, high) if np.ndim(percent) else min(max(percent, low), high)


def _missing(cells: Cells, name: str, month: int | None) -> MissingLayerError:
    if month and cells.climate.layers(name):
        return MissingLayerError(
            f"The climatology has {name} for the year, but not for {calendar.month_name[month]}. "
            "Leave out the month, or give a climatology with that monthly layer (--climate)."
        )
    return MissingLayerError(f"The climatology has no layer {name}. Give one that has it (--climate).")
