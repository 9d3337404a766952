"""Bilinear and bicubic interpolation on regular latitude-longitude grids (ITU-R P.1144, Annex 1).

SciPy's `RegularGridInterpolator` lacks P.1144's bicubic kernel, and is far slower on a mesh (benchmarks/numerics.py).
A point's neighbouring nodes lie along leading axes, so that one call to NumPy serves them all.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from copy import copy
from functools import lru_cache
from typing import Any, Final, Literal, NamedTuple, TypeAlias

import numpy as np

from climaps.arrays import Array, Floats, Integers, Mask
from climaps.interpolation.separable import AxisReader, on_nodes
from climaps.numerics.elementary import horner

Method: TypeAlias = Literal["bilinear", "bicubic"]

# P.1144 Annex 1 §2, with a = -0.5: the weight of each of four nodes, as a cubic in the position between the middle two.
_CUBIC = np.array([[-0.5, 1.5, -1.5, 0.5], [1, -2.5, 2, -0.5], [-0.5, 0, 0.5, 0], [0, 1, 0, 0]])
_OFFSETS = {"bilinear": np.arange(2), "bicubic": np.arange(-1, 3)}
_UNCHECKED: Final = "clip"  # the mode in which `take` is fastest; the indices are in range already


class Axis(NamedTuple):
    """Evenly spaced, ascending nodes [degrees]."""

    start: float
    step: float
    size: int

    @property
    def nodes(self) -> Array:
        return self.start + self.step * np.arange(self.size)


class Lattice(NamedTuple):
    """The nodes of a map. It covers the cells around them, so it reaches half a step past the outermost."""

    lat: Axis
    lon: Axis

    @property
    def period(self) -> int | None:
        """The number of columns in a turn of the Earth, if the map goes all the way round."""
        columns = round(360 / self.lon.step)
        return columns if columns <= self.lon.size and abs(columns * self.lon.step - 360) < 1e-3 else None

    def row(self, lat: Array) -> Array:
        """Fractional row numbers."""
        return (lat - self.lat.start) / self.lat.step

    def column(self, lon: Array) -> Array:
        """Fractional column numbers, for longitudes in any convention."""
        west = self.lon.start + self.lon.step * (self.lon.size - 1) / 2 - 180
        east = lon - west
        east = east - 360 * np.floor(east / 360)  # several times as fast as the remainder
        return (east + west - self.lon.start) / self.lon.step

    def covers(self, lat: Array, lon: Array) -> Mask:
        """Whether each point lies on the map."""
        reach = 0.5 + 1e-6
        row, column = self.row(lat), self.column(lon)
        in_rows = (row >= -reach) & (row <= self.lat.size - 1 + reach)
        return in_rows & ((self.period is not None) | ((column >= -reach) & (column <= self.lon.size - 1 + reach)))


class Stencil(NamedTuple):
    """The nodes on either side of each point along one axis of a map, and their weights. Both are [node, ...]."""

    nodes: Integers
    weights: Array


def _stencil(position: Array, size: int, period: int | None, method: Method, dtype: type) -> Stencil:
    before = np.floor(position)
    fraction = position - before
    if method == "bilinear":
        weights: Array = np.array([1 - fraction, fraction], dtype)
    else:
        cubic = horner(_CUBIC.reshape(4, 4, *[1] * position.ndim), fraction)
        weights = cubic.astype(dtype, copy=False)
    nodes = np.add.outer(_OFFSETS[method], before.astype(np.intp))
    if np.count_nonzero(edge := (nodes[0] < 0) | (nodes[-1] >= (period or size))):
        at_edge: Any = (slice(None), *np.nonzero(edge))
        nodes[at_edge] = nodes[at_edge] % period if period else np.clip(nodes[at_edge], 0, size - 1)
    return Stencil(nodes, weights)


def weighted_sum(values: Array, weights: Array) -> Array:
    """The sum over the nodes, which lie along the first axis of both."""
    return np.einsum("n...,n...->...", values, weights)


def over_nodes(values: Array, weights: Array) -> Array:
    """The weighted sum over the four nodes of `Points.at_nodes`."""
    return np.einsum("rc...,rc...->...", values, weights)


class Points(ABC):
    """Places at which maps are read. Weights are worked out once for each lattice."""

    def __init__(self, lat: Array, lon: Array, dtype: type) -> None:
        self.lat, self.lon, self.dtype = lat, lon, dtype
        self.shape: tuple[int, ...] = np.broadcast(lat, lon).shape
        self._rows: dict[tuple[Lattice, Method], Stencil] = {}
        self._columns: dict[tuple[Lattice, Method], Stencil] = {}
        self._flat: dict[tuple[Lattice, Method], Integers] = {}  # each node's index in the flattened map

    def stencils(self, lattice: Lattice, method: Method = "bilinear") -> tuple[Stencil, Stencil]:
        """The neighbouring rows and columns of each point."""
        if (key := (lattice, method)) not in self._rows:
            self._rows[key] = _stencil(lattice.row(self.lat), lattice.lat.size, None, method, self.dtype)
        if key not in self._columns:
            columns = lattice.column(np.atleast_2d(self.lon) if self.lat.ndim > 1 else self.lon)
            self._columns[key] = _stencil(columns, lattice.lon.size, lattice.period, method, self.dtype)
        return self._rows[key], self._columns[key]

    @abstractmethod
    def sample(self, values: Array, lattice: Lattice, method: Method = "bilinear") -> Array:
        """The map `values` [row, column] at each point."""

    @abstractmethod
    def at_nodes(self, values: Array, lattice: Lattice) -> Array:
        """The map `values` at the four nodes around each point, [row, column, ...]. It must not be changed."""

    def weigh(self, factors: Array, lattice: Lattice) -> Array:
        """Multiply `factors`, which are laid out as `at_nodes`, by the nodes' bilinear weights, in place."""
        rows, columns = self.stencils(lattice)
        factors *= rows.weights[:, None]
        factors *= columns.weights
        return factors

    def blend(self, at_node: Callable[..., Array], maps: Sequence[Array], lattice: Lattice) -> Array:
        """Bilinear mean of `at_node`, which is given each of `maps` at the four nodes around each point."""
        rows, columns = self.stencils(lattice)
        found = at_node(*(self.at_nodes(values, lattice) for values in maps))
        return weighted_sum(weighted_sum(found, rows.weights[:, None]), columns.weights)


class Scatter(Points):
    """Points with a latitude and a longitude each."""

    def __init__(self, lat: Floats, lon: Floats, dtype: type = np.float64) -> None:
        lat, lon = np.atleast_1d(np.asarray(lat, float)), np.asarray(lon, float)
        if lat.shape != lon.shape:
            lat, lon = np.broadcast_arrays(lat, lon)
        # A pole is one place, though a map may hold several values for it.
        super().__init__(lat, np.where(np.abs(lat) == 90, 0.0, lon), dtype)

    def repeated(self, count: int) -> "Scatter":
        """A lone place, standing for `count` elements; or else the same places. Its maps are still read only once."""
        if self.lat.shape != (1,) or self.shape == (count,):
            return self
        other = copy(self)
        other.shape = (count,)
        return other

    def sample(self, values: Array, lattice: Lattice, method: Method = "bilinear") -> Array:
        if self.lat.shape == (1,) and method == "bilinear":
            # For a lone site away from the map's edges, plain numbers are many times as fast as arrays of one.
            (row, up), (column, east) = divmod(lattice.row(self.lat[0]), 1), divmod(lattice.column(self.lon[0]), 1)
            if 0 <= row < lattice.lat.size - 1 and 0 <= column < (lattice.period or lattice.lon.size) - 1:
                around = values[int(row) : int(row) + 2, int(column) : int(column) + 2].tolist()
                south, north = (left * (1 - east) + right * east for left, right in around)
                return np.array([south * (1 - up) + north * up], self.dtype)
        rows, columns = self.stencils(lattice, method)
        along_rows = weighted_sum(self._around(values, lattice, method).swapaxes(0, 1), columns.weights)
        return weighted_sum(along_rows, rows.weights)

    def at_nodes(self, values: Array, lattice: Lattice) -> Array:
        return self._around(values, lattice, "bilinear")

    def _around(self, values: Array, lattice: Lattice, method: Method) -> Array:
        """The map at the nodes around each point, [row, column, ...]."""
        if (key := (lattice, method)) not in self._flat:
            rows, columns = self.stencils(lattice, method)
            self._flat[key] = rows.nodes[:, None] * lattice.lon.size + columns.nodes
        return values.take(self._flat[key], mode=_UNCHECKED).astype(self.dtype, copy=False)


@lru_cache(maxsize=32)
def _work_on(axis: str, degrees: bytes, dtype: type) -> tuple[dict[Any, Stencil], dict[Any, AxisReader]]:
    """Where the stencils and the readers of one axis of a mesh are kept, for every mesh that has the same axis.

    A grid's blocks share their rows and their columns, and so do the maps of an atlas.
    """
    return {}, {}


class Mesh(Points):
    """Every pairing of some latitudes with some longitudes. Here interpolation is separable, and so much cheaper."""

    def __init__(self, lat: Array, lon: Array, dtype: type = np.float32) -> None:
        super().__init__(np.asarray(lat, float)[:, None], np.asarray(lon, float), dtype)
        self._rows, self._row_readers = _work_on("lat", self.lat.tobytes(), dtype)
        self._columns, self._column_readers = _work_on("lon", self.lon.tobytes(), dtype)

    def lies_on(self, lattice: Lattice) -> bool:
        """Whether every point is one of the lattice's nodes."""
        return all(on_nodes(stencil.weights) for stencil in self.stencils(lattice))

    def sample(self, values: Array, lattice: Lattice, method: Method = "bilinear") -> Array:
        band, rows, columns = self._band(values, lattice, method)
        # Columns are slower to work along than rows, so they are done while the rows are fewest.
        if len(band) < self.shape[0]:
            return rows.interpolated(columns.interpolated(band.T).T)
        return np.ascontiguousarray(columns.interpolated(rows.interpolated(band).T).T)

    def at_nodes(self, values: Array, lattice: Lattice) -> Array:
        band, rows, columns = self._band(values, lattice, None)
        return rows.around(columns.around(band, 1), 0).swapaxes(1, 2)

    def _band(self, values: Array, lattice: Lattice, method: Method | None) -> tuple[Array, AxisReader, AxisReader]:
        """The part of a map that is needed, in the working precision, and the readers of its rows and columns.

        With no `method`, it holds all four nodes around each point, whatever their weights.
        """
        down, across = self.stencils(lattice, method or "bilinear")
        reader = AxisReader.of_weighty_nodes if method else AxisReader
        if (key := (lattice, method)) not in self._row_readers:
            self._row_readers[key] = reader(down.nodes[..., 0], down.weights[..., 0])
        if key not in self._column_readers:
            period = lattice.period or lattice.lon.size
            self._column_readers[key] = reader(across.nodes[:, 0], across.weights[:, 0], period)
        rows, columns = self._row_readers[key], self._column_readers[key]
        parts = [values[rows.spans[0], span] for span in columns.spans]
        return np.concatenate(parts, axis=1, dtype=self.dtype), rows, columns
