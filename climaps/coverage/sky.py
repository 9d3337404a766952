"""Where the satellite stands in the sky of a block of cells. Arrays here have the places in a row, as the last axis."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from climaps.arrays import Array, Floats
from climaps.core.cells import Cells
from climaps.geometry import orbits
from climaps.geometry.grid import Grid
from climaps.interpolation.regular import Axis, Lattice, Points
from climaps.quantities.link.path import line_of_sight

# An orbit as slow as this may keep step with the Earth, so that its statistics depend on the longitude.
SLOW_ORBIT = 9 * 3600  # s

_ELEVATIONS_ON_MAPS, _ELEVATIONS_AT_SITES = 13, 25
_PAIRS_PER_LATITUDE = 2_000_000  # of a moment and a satellite
_FEWEST_SAMPLES, _MOST_SAMPLES = 4_000, 100_000
_LEAST_RADIUS, _REACH_SLACK = 6350.0, 1.0  # km and degrees: they allow for the Earth's flattening
_LONGITUDES, _SLOW_SAMPLES = 25, 1_000


class Sky(NamedTuple):
    """The paths that a terminal uses: one to a geostationary satellite, or a fan of them, from the lowest up."""

    paths: list[Cells]
    distances: Array  # km, by path; NaN where the satellite is never in view
    weights: Array  # the share of the time in view that is spent between each path and the next
    leans: Array  # where the mean of that time lies, from -0.5 at the lower path to 0.5 at the higher
    visibility: Array  # the share of time with a satellite in view
    elevation: Array  # its mean while in view

    @classmethod
    def along(cls, cells: Cells, elevation: Array, distance: Array) -> Sky:
        """One path at each place, to a satellite that stays at that `elevation` and `distance`."""
        none = distance[None][:0]
        return cls([cells.at(elevation=elevation)], distance[None], none, none, np.ones_like(distance), elevation)


def in_a_row(cells: Cells, values: Floats) -> Array:
    """A value for each of the cells, along one axis and in their precision."""
    values, shape = cells.cast(values), cells.points.shape
    return (values if values.shape == shape else np.broadcast_to(values, shape)).ravel()


@dataclass(frozen=True)
class Geostationary:
    longitude: float
    minimum_elevation: float

    def for_grid(self, grid: Grid) -> Geostationary:
        return self

    def sky(self, cells: Cells) -> Sky:
        path = cells.at(satellite=self.longitude)
        elevation = in_a_row(path, path["elevation"])
        seen = elevation >= self.minimum_elevation
        distance = in_a_row(path, np.sqrt(sum(part * part for part in line_of_sight(path))))
        distance, elevation = np.where(seen, [distance, elevation], np.nan)
        return Sky([path], distance[None], distance[:0], distance[:0], seen.astype(distance.dtype), elevation)


@dataclass(frozen=True, eq=False)
class Constellation:
    """Moving satellites, of which a terminal always uses the highest."""

    orbits: orbits.Walker | orbits.Elements
    minimum_elevation: float
    table: tuple[Lattice, Array] | None = None  # `_statistics` over a map's region

    def for_grid(self, grid: Grid) -> Constellation:
        """The same, with its statistics tabulated for the cells of `grid` to interpolate."""
        slow = self.orbits.longest_period > SLOW_ORBIT
        step = max(grid.resolution, 2.0 if slow else 1.0)
        lattice = Lattice(_axis(grid.lat, step), _axis(grid.lon, step) if slow else Axis(0.0, 180.0, 2))
        rows = self._statistics(lattice.lat.nodes, lattice.lon.nodes[None] if slow else None, _ELEVATIONS_ON_MAPS)
        values = np.broadcast_to(rows, (len(rows), lattice.lat.size, lattice.lon.size))
        return replace(self, table=(lattice, np.ascontiguousarray(values, np.float32)))

    def sky(self, cells: Cells) -> Sky:
        *shares, elevation, height = self._at(cells.points)
        above, along = np.array(shares[::2]), np.array(shares[1::2])
        visibility = above[0]
        in_view = np.where(visibility > 0, visibility, np.nan)
        elevations = self._elevations(len(above))
        distances = orbits.slant_range(cells.cast(elevations[:, None]), height / in_view)
        paths = [cells.at(elevation=float(angle)) for angle in elevations]
        between = np.maximum(-np.diff(above, axis=0), 0)
        leans = np.clip((along - above[1:]) / np.maximum(between, 1e-9), 0, 1) - 0.5
        # Interpolation leaves a share of one a little short, which would count as an outage.
        visibility = np.where(visibility > 1 - 1e-6, 1, visibility)
        return Sky(paths, distances, between / in_view, leans, visibility, elevation / in_view)

    def _at(self, points: Points) -> Array | list[Array]:
        if self.table is not None and points.dtype == np.float32:
            lattice, values = self.table
            return [points.sample(layer, lattice).ravel() for layer in values]
        lon = points.lon[:, None] if self.orbits.longest_period > SLOW_ORBIT else None
        return self._statistics(points.lat, lon, _ELEVATIONS_AT_SITES)[..., 0]

    def _elevations(self, count: int) -> Array:
        """Closer together low down, where the fades change fastest."""
        return np.geomspace(self.minimum_elevation, 90, count)

    def _statistics(self, lat: Array, lon: Array | None, count: int) -> Array:
        """By latitude and longitude: the share of time above each elevation, then the mean elevation and height.

        Between each two shares comes the mean of how far (0-1) the satellite has risen from one to the other.
        The means count time out of view as zero. `lon` is indexed by latitude too; None takes all longitudes together.
        """
        if lon is None:
            samples = np.clip(_PAIRS_PER_LATITUDE // self.orbits.satellites, _FEWEST_SAMPLES, _MOST_SAMPLES)
            positions = _turned(self.orbits.positions(orbits.sample_times(samples // _LONGITUDES)))
            stations: Array = np.arange(_LONGITUDES) * 360 / _LONGITUDES
        else:
            positions, stations = self.orbits.positions(orbits.sample_times(_SLOW_SAMPLES)), lon
        near, rows = _near_latitude(positions, self.minimum_elevation), []
        for latitude, longitudes in zip(lat, np.broadcast_to(stations, (lat.size, stations.shape[-1])), strict=True):
            view = orbits.highest(near(latitude), latitude, longitudes)
            elevation, height = (part.reshape(-1, 1) if lon is None else part for part in view)
            place = np.interp(elevation, self._elevations(count), np.arange(count), left=-1).astype(np.float32)
            shares = [
                np.clip(place - step // 2, 0, 1) if step % 2 else place > step // 2 for step in range(2 * count - 1)
            ]
            rows.append([np.mean(part, axis=0) for part in (*shares, elevation * shares[0], height * shares[0])])
        return np.swapaxes(rows, 0, 1)


Orbit: TypeAlias = Geostationary | Constellation


def _turned(positions: Array) -> Array:
    """The `positions` at each time, turned about the pole so that a few stations sample every longitude."""
    turns = np.arange(len(positions))[:, None] * math.sqrt(2) % 1 / _LONGITUDES
    turned = (positions[..., 0] + 1j * positions[..., 1]) * np.exp(-2j * math.pi * turns)
    return np.stack([turned.real, turned.imag, positions[..., 2]], axis=-1)


def _near_latitude(positions: Array, minimum_elevation: float) -> Callable[[float], Array]:
    """For a latitude, the `positions` at each time without most of the satellites that are out of its view."""
    radius, low = np.linalg.norm(positions, axis=-1), math.radians(minimum_elevation)
    beneath = np.degrees(np.arcsin(positions[..., 2] / radius))
    reach = np.degrees(np.arccos(np.minimum(_LEAST_RADIUS * math.cos(low) / radius, 1)) - low) + _REACH_SLACK
    flat, starts = positions.reshape(-1, 3).astype(np.float32), np.arange(0, radius.size, radius.shape[1])[:, None]

    def near(latitude: float) -> Array:
        beyond = np.abs(beneath - latitude) - reach
        count = max(int(np.count_nonzero(beyond < 0, axis=1).max()), 1)
        return flat.take(starts + np.argpartition(beyond, count - 1)[:, :count], axis=0)

    return near


def _axis(centres: Array, step: float) -> Axis:
    """Nodes from the first centre to the last, at most `step` apart."""
    span = float(centres[-1] - centres[0])
    intervals = math.ceil(span / step - 1e-6)
    return Axis(float(centres[0]), span / intervals if intervals else step, intervals + 1)
