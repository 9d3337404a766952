"""Regular latitude-longitude grids over a region."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from climaps.arrays import Array, Mask
from climaps.errors import InputError
from climaps.geometry.overlap import overlap
from climaps.geometry.regions import Region, find_region
from climaps.units import plain

MOST_CELLS = 1_000_000_000
_MOST_CELLS_ALONG_AN_AXIS = 1_000_000
_SLACK = 1e-6  # of a cell: rounding must not add a row or a column


@dataclass(frozen=True)
class Grid:
    """Square cells of `resolution` degrees that cover a region. Make one with `Grid.over`."""

    region: Region
    resolution: float
    shape: tuple[int, int]  # rows, columns
    first_centre: tuple[float, float]  # latitude and longitude of the south-western cell
    touching: bool = field(default=False, compare=False)  # every cell that overlaps the region belongs to it

    @classmethod
    def over(cls, region: Any = "world", resolution: float | str = 0.25) -> Grid:
        """The grid over a region.

        Parameters
        ----------
        region
            "world", a continent, a country's name or ISO code, a box (west, south, east, north), or the path
            of a GeoJSON outline. A box whose east edge is less than its west edge crosses the date line.
        resolution
            The side of a cell [degrees]. Cells are centred on a box that is not a whole number of them.
        """
        step = _checked_resolution(plain(resolution, "degree", "resolution"))
        found = find_region(plain(region, "degree", "region's box"))
        west, south, east, north = found.bounds
        _refuse_if_too_large((north - south) / step, (east - west) / step, found.name, step)
        if not found.is_box:  # line the cells up with those of other maps
            south, north = np.clip(_outward(south, north, step), -90, 90)
            left, right = _outward(west, east, step)
            west, east = (left, right) if right - left <= 360 else (west, west + 360)
        (rows, lat), (columns, lon) = _axis(south, north, step), _axis(west, east, step)
        _refuse_if_too_large(rows, columns, found.name, step)
        return cls(found, step, (rows, columns), (lat, lon))

    @property
    def lat(self) -> Array:
        """Latitudes of the cell centres, ascending."""
        return np.round(self.first_centre[0] + self.resolution * np.arange(self.shape[0], dtype=np.float64), 10)

    @property
    def lon(self) -> Array:
        """Longitudes of the cell centres, ascending. They run past ±180 where the region crosses the date line."""
        return np.round(self.first_centre[1] + self.resolution * np.arange(self.shape[1], dtype=np.float64), 10)

    def edges(self) -> tuple[Array, Array]:
        """The latitudes and the longitudes of the lines between the cells, with the outermost."""
        lat, lon = (np.r_[axis, axis[-1] + self.resolution] - self.resolution / 2 for axis in (self.lat, self.lon))
        return np.round(lat.clip(-90, 90), 10), np.round(lon, 10)

    def inside(self, lat: Array, lon: Array) -> Mask | None:
        """Which cells, on these slices of the axes, belong to the region; None if it is a box, where all do.

        A cell belongs when its centre lies in the outline. An island smaller than a cell gets the cell that it is in.
        On a `touching` grid, such as a coverage plan's, a cell belongs when any part of it lies in the outline.
        """
        if self.region.is_box:
            return None
        if self.touching:
            return self._touched(lat, lon)
        import shapely

        outline = self.region.outline()  # this call's own copy: threads cannot share a prepared geometry
        shapely.prepare(outline)
        mask = shapely.intersects_xy(outline, lon[None, :], lat[:, None])
        anchors = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(outline)))
        rows, columns = self._index(lat, 0), self._index(lon, 1)
        for row, column in zip(self._index(anchors[:, 1], 0), self._index(anchors[:, 0], 1), strict=True):
            mask[np.ix_(rows == row, columns == column)] = True
        return mask

    def _touched(self, lat: Array, lon: Array) -> Mask:
        rows, columns = self._index(lat, 0).astype(int), self._index(lon, 1).astype(int)
        south_north, west_east = self.edges()
        lines = south_north[rows.min() : rows.max() + 2], west_east[columns.min() : columns.max() + 2]
        return overlap(self.region.outline(), *lines)[np.ix_(rows - rows.min(), columns - columns.min())] > 0

    def _index(self, degrees: Array, axis: int) -> Array:
        return np.clip(np.rint((degrees - self.first_centre[axis]) / self.resolution), 0, self.shape[axis] - 1)

    def __repr__(self) -> str:
        return f"<Grid over {self.region.name}: {self.shape[0]} × {self.shape[1]} cells of {self.resolution:g}°>"


def _checked_resolution(resolution: Any) -> float:
    try:
        step = math.nan if isinstance(resolution, bool) else float(resolution)
    except (TypeError, ValueError):
        step = math.nan
    if not 0 < step <= 90:
        raise InputError(f"The resolution is a cell's side in degrees, above 0 and at most 90, not {resolution!r}.")
    return step


def _refuse_if_too_large(rows: float, columns: float, name: str, step: float) -> None:
    if rows * columns > MOST_CELLS or max(rows, columns) > _MOST_CELLS_ALONG_AN_AXIS:
        raise InputError(
            f"A {step:g}° grid over {name} is too large: {rows:,.0f} × {columns:,.0f} cells, where the limit is "
            f"{MOST_CELLS:,} in all and {_MOST_CELLS_ALONG_AN_AXIS:,} a side. "
            "Choose a coarser resolution or a smaller region."
        )


def _outward(low: float, high: float, step: float) -> tuple[float, float]:
    return math.floor(low / step + _SLACK) * step, math.ceil(high / step - _SLACK) * step


def _axis(low: float, high: float, step: float) -> tuple[int, float]:
    """The number of cells that cover a span, and the centre of the first."""
    count = max(1, math.ceil((high - low) / step - _SLACK))
    return count, float((low + high - (count - 1) * step) / 2)
