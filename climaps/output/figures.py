"""Whole map figures: a title, a panel for each quantity and parameter value, colour bars and credits."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from climaps import __version__
from climaps.geometry.grid import Grid
from climaps.output import captions
from climaps.output.map_axes import BOUND_HATCH, DOTS_PER_INCH, FAINT_INK, INK, add_map, cells_inside, hatch, paint
from climaps.output.panels import check_panels, mapped_fields
from climaps.output.scales import MISSING_COLOUR, Scale, scale_for
from climaps.output.streaming import AXES, selections, thinned
from climaps.output.views import view_of

_MOST_CELLS_A_SIDE = 3600  # a figure has fewer pixels than that

# Lengths on the page, in inches.
_EDGE, _GAP, _BAR, _BAR_BLOCK = 0.55, 0.5, 0.15, 0.72
_WIDEST_MAP, _TALLEST_MAP, _NARROWEST_PAGE = 10.4, 7.0, 7.6
_LINE, _LETTER = 1.45 / 72, 0.58 / 72  # for each point of type size


@dataclass(frozen=True)
class Panel:
    """One map of a figure."""

    field: xr.DataArray  # (lat, lon)
    axes: GeoAxes


@dataclass(frozen=True)
class MapFigure:
    """A finished figure, whose panels can still be drawn on."""

    figure: Figure
    panels: list[Panel]


def draw_maps(
    dataset: xr.Dataset,
    grid: Grid,
    *,
    title: str | None = None,
    levels: tuple[float, ...] | None = None,
    scales: Mapping[Any, Scale] | None = None,
) -> MapFigure:
    """Draw a dataset on `grid`. The panels of one quantity share a scale: that in `scales`, or one with `levels`."""
    count = check_panels(dataset)
    stride = math.ceil(max(grid.shape) * math.sqrt(count) / _MOST_CELLS_A_SIDE)
    dataset = thinned(dataset, stride)
    fields = mapped_fields(dataset)
    scales = scales or {field.name: scale_for(field, levels) for field in fields}
    contents = [(field, selection) for field in fields for selection in selections(field)]
    one_quantity = len(fields) == 1

    aspect = view_of(grid.region).aspect
    columns, map_width = _arrangement(count, aspect)
    maps_width = columns * map_width + (columns - 1) * _GAP
    page = _Page(max(maps_width + 2 * _EDGE, _NARROWEST_PAGE))
    page.write(title or " · ".join(captions.title_of(field) for field in fields), 15, weight="bold", color=INK)
    shared_conditions = fields[0].attrs.get("conditions", "") if one_quantity else ""
    page.write(" · ".join(filter(None, [shared_conditions, _place(grid)])), 10.5)
    page.down(0.14)

    boxes, bars = [], []
    for first in range(0, count, columns):
        row = contents[first : first + columns]
        lefts = [(page.width - maps_width) / 2 + column * (map_width + _GAP) for column in range(len(row))]
        if count > 1:
            headings = [_heading(field, selection, one_quantity) for field, selection in row]
            page.write_beside(headings, lefts, map_width, 9.5, color=INK)
        boxes += [page.box(left, map_width, map_width * aspect) for left in lefts]
        page.down(map_width * aspect + 0.32)
        if not one_quantity:
            bars += [(field, page.box(left, map_width, _BAR)) for (field, _), left in zip(row, lefts, strict=True)]
            page.down(_BAR_BLOCK + 0.1)
    if one_quantity:
        bar_width = min(page.width - 2 * _EDGE, 7.4)
        bars.append((fields[0], page.box((page.width - bar_width) / 2, bar_width, _BAR)))
        page.down(_BAR_BLOCK)
    keys = _keys(dataset, grid)
    key_box = page.box(_EDGE, page.width - 2 * _EDGE, 0.2)
    page.down(0.3 if keys else 0.04)
    for line in _credits(fields):
        page.write(line, 7)

    figure = page.finish()
    panels = []
    for (field, selection), box in zip(contents, boxes, strict=True):
        axes = add_map(figure, page.position(box), grid.region, labels=count <= 6)
        paint(axes, field.isel(selection), grid, scales[field.name])
        if (bounded := _bounded(dataset, field)) is not None:
            hatch(axes, bounded.isel(selection, missing_dims="ignore"), grid)
        panels.append(Panel(field.isel(selection), axes))
    for field, box in bars:
        _colour_bar(figure, page.position(box), box[2], field, scales[field.name])
    if keys:
        style: dict[str, Any] = {"ncols": 2, "frameon": False, "fontsize": 8, "labelcolor": FAINT_INK}
        figure.legend(handles=keys, loc="center", bbox_to_anchor=page.position(key_box), **style)
    return MapFigure(figure, panels)


_Box = tuple[float, float, float, float]  # left, top, width and height in inches, from the page's top left corner


class _Page:
    """A page that is laid out from the top down, and is as long as its contents."""

    def __init__(self, width: float) -> None:
        self.width, self.length = width, 0.32
        self._texts: list[tuple[float, float, str, dict[str, Any]]] = []

    def down(self, inches: float) -> None:
        self.length += inches

    def box(self, left: float, width: float, height: float) -> _Box:
        return left, self.length, width, height

    def write(self, text: str, size: float, **style: Any) -> None:
        self.write_beside([text], [_EDGE], self.width - 2 * _EDGE, size, **style)

    def write_beside(self, texts: list[str], lefts: list[float], width: float, size: float, **style: Any) -> None:
        letters = max(12, int(width / (size * _LETTER * (1.12 if "weight" in style else 1))))
        blocks = [[line for part in text.split("\n") for line in textwrap.wrap(part, letters)] for text in texts]
        for left, lines in zip(lefts, blocks, strict=True):
            self._texts.append((left, self.length, "\n".join(lines), {"size": size, "color": FAINT_INK} | style))
        self.down(max(map(len, blocks)) * size * _LINE + 0.02)

    def finish(self) -> Figure:
        self.down(0.22)
        figure = Figure(figsize=(self.width, self.length), dpi=DOTS_PER_INCH, facecolor="white")
        for left, top, text, style in self._texts:
            figure.text(left / self.width, 1 - top / self.length, text, va="top", parse_math=False, **style)
        return figure

    def position(self, box: _Box) -> _Box:
        """A box as shares of the finished figure, from its bottom left corner."""
        left, top, width, height = box
        return left / self.width, 1 - (top + height) / self.length, width / self.width, height / self.length


def _arrangement(count: int, aspect: float) -> tuple[int, float]:
    """The number of columns that best fills a landscape page, and the width of one map."""

    def awkwardness(columns: int) -> float:
        rows = math.ceil(count / columns)
        return abs(math.log(rows * (aspect + 0.15) / columns / 0.8)) + 0.3 * (rows * columns - count)

    columns = min(range(1, min(count, 6) + 1), key=awkwardness)
    width = min(_WIDEST_MAP, _TALLEST_MAP / aspect)
    return columns, width if count == 1 else min(0.7 * width, max(13.0 / columns, 3.2))


def _place(grid: Grid) -> str:
    name = "" if grid.region.is_box else f"{grid.region.name}, "
    return f"{name}{grid.resolution:g}° grid"


def _heading(field: xr.DataArray, selection: dict[Any, int], one_quantity: bool) -> str:
    values = [captions.parameter_text(field[dim][index]) for dim, index in selection.items()]
    if one_quantity:
        return ", ".join(values)
    return f"{captions.title_of(field)}\n{', '.join(filter(None, [*values, field.attrs.get('conditions')]))}"


def _bounded(dataset: xr.Dataset, field: xr.DataArray) -> xr.DataArray | None:
    """Where a field's value is only a bound, if that is anywhere."""
    for name in field.attrs.get("ancillary_variables", "").split():
        if name.endswith("_bound") and name in dataset and (bounded := abs(dataset[name]) == 1).any():
            return bounded
    return None


def _keys(dataset: xr.Dataset, grid: Grid) -> list[Patch]:
    """Legend entries for the marks that are not on the colour bar."""
    fields, inside = mapped_fields(dataset), cells_inside(grid, dataset["lat"].to_numpy(), dataset["lon"].to_numpy())
    keys = []
    gaps = (np.isnan(field.transpose(..., *AXES).to_numpy()) for field in fields)
    if any(np.any(gap if inside is None else gap & inside) for gap in gaps):
        keys.append(Patch(facecolor=MISSING_COLOUR, label="No value"))
    if any(_bounded(dataset, field) is not None for field in fields):
        label = "Beyond the model's range: the value is a bound"
        keys.append(Patch(facecolor="white", edgecolor=FAINT_INK, linewidth=0.4, hatch=BOUND_HATCH, label=label))
    return keys


def _credits(fields: list[xr.DataArray]) -> list[str]:
    models, sources = captions.models_text(fields), captions.sources_text(fields)
    lines = [*captions.warning_lines(fields), models and f"Models: {models}.", sources and f"Data: {sources}."]
    return [*filter(None, lines), f"Coasts and borders: Natural Earth. Drawn by climaps {__version__}."]


def _colour_bar(figure: Figure, position: _Box, inches: float, field: xr.DataArray, scale: Scale) -> None:
    colours = ScalarMappable(scale.norm(), scale.colour_map())
    bar = figure.colorbar(colours, figure.add_axes(position), orientation="horizontal", extend=scale.extend)
    labels, size = scale.names or scale.labels(), 9 if inches > 6 else 7.5
    every = math.ceil(len(labels) * (max(map(len, labels)) + 0.8) * size * _LETTER / inches)
    ticks = np.convolve(scale.levels, [0.5, 0.5], "valid").tolist() if scale.names else scale.levels
    bar.set_ticks(ticks[::every], labels=labels[::every])
    bar.ax.tick_params(labelsize=size, length=2.5, width=0.5, color=FAINT_INK, labelcolor=INK)
    bar.minorticks_off()
    bar.ax.spines["outline"].set(edgecolor=FAINT_INK, linewidth=0.5)
    bar.set_label(captions.labelled_unit(field), size=size + 0.5, color=INK, parse_math=False)
