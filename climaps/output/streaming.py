"""Computing a lazy map a few chunks at a time, so that writers need little memory.

A writer may hand over the slow part of its work, such as compression. Each piece then gets it from the thread or the
worker that has just computed the piece.
"""

import uuid
from collections.abc import Callable, Hashable, Iterator
from contextvars import ContextVar
from functools import partial
from itertools import pairwise, product
from typing import Any, NamedTuple, TypeVar

import dask.threaded
import numpy as np
import xarray as xr
from dask.optimization import cull

from climaps.arrays import Array
from climaps.parallel import cluster, scheduler, threads

Result = TypeVar("Result")

AXES = ("lat", "lon")
_CHUNKS_A_THREAD = 6  # in a batch: enough that few threads stand idle at its end
_SIDE = 1024  # of the pieces of a map that is in memory already

# For progress bars: the shares of the map at which the batch being computed starts and stops.
batch_share: ContextVar[tuple[float, float]] = ContextVar("batch_share", default=(0, 1))


class Piece(NamedTuple):
    """A rectangle of a map, with every field's values in it."""

    rows: slice
    columns: slice
    values: dict[Hashable, Array]

    def chunks(self, sides: tuple[int, ...]) -> Iterator[tuple[Hashable, tuple[int, ...], Array]]:
        """Each plane as a chunk of a file: its field's name, its place among the chunks, and its values.

        NetCDF and Zarr store whole chunks, so one at the edge of the map is padded to the `sides`.
        """
        place = self.rows.start // sides[0], self.columns.start // sides[1]
        for name, values in self.values.items():
            padding = [(0, side - size) for side, size in zip(sides, values.shape[-2:], strict=True)]
            for plane in np.ndindex(values.shape[:-2]):
                yield name, (*plane, *place), np.pad(values[plane], padding)


def gridded(dataset: xr.Dataset) -> list[Hashable]:
    """The names of the fields on the grid."""
    return [name for name, field in dataset.items() if field.dims[-2:] == AXES]


def selections(field: xr.DataArray) -> list[dict[Any, int]]:
    """The index of each plane (lat, lon) of a field."""
    others = [dim for dim in field.dims if dim not in AXES]
    return [dict(zip(others, at, strict=True)) for at in product(*(range(field.sizes[dim]) for dim in others))]


def thinned(dataset: xr.Dataset, stride: int) -> xr.Dataset:
    """Every `stride`-th row and column, in memory."""
    starts = {axis: (min(stride, dataset.sizes[axis]) - 1) // 2 for axis in AXES}
    some = dataset.isel({axis: slice(start, None, stride) for axis, start in starts.items()})
    return some.compute(scheduler=scheduler())


def piece_sides(dataset: xr.Dataset) -> tuple[int, ...]:
    """The rows and columns of a piece. A file has chunks of that size, so that each is written once."""
    fields = [dataset[name] for name in gridded(dataset)]
    lazy = next((field for field in fields if field.chunks), None)
    return tuple(min(dataset.sizes[axis], _SIDE) if lazy is None else lazy.chunksizes[axis][0] for axis in AXES)


def pieces(dataset: xr.Dataset) -> Iterator[Piece]:
    """The fields on the grid, from the south-west, row by row of chunks."""
    return each_piece(dataset, Piece._make)


def each_piece(dataset: xr.Dataset, finish: Callable[[Piece], Result]) -> Iterator[Result]:
    """What `finish` makes of each of the `pieces`. It runs where the piece is computed, so it must pickle."""
    graph, keys = _graph(dataset, finish)
    lazy = any(dataset[name].chunks for name in gridded(dataset))
    size = _CHUNKS_A_THREAD * threads()
    batches = {first: keys[first : first + size] for first in range(0, len(keys), size)}
    if lazy and (client := cluster()):
        # The next batch is sent before this one is awaited, so that the workers never run out of tasks.
        sent = (client.get(cull(graph, batch)[0], batch, sync=False) for batch in batches.values())
        awaited = next(sent)
        while awaited:
            following: list[Any] = next(sent, [])
            yield from client.gather(awaited)
            awaited = following
        return
    compute = dask.threaded.get if cluster() else scheduler()  # a map in memory is not worth sending away
    for first, batch in batches.items():
        token = batch_share.set((first / len(keys), (first + len(batch)) / len(keys)))
        try:
            results = compute(cull(graph, batch)[0], batch)
        finally:
            batch_share.reset(token)
        yield from results


def _graph(dataset: xr.Dataset, finish: Callable[[Piece], object]) -> tuple[dict[Any, Any], list[Any]]:
    """A dask graph, and the keys of its finished pieces."""
    sides = piece_sides(dataset)
    fields = {name: dataset[name].data for name in gridded(dataset)}
    dtypes = {name: values.dtype.newbyteorder("=") for name, values in fields.items()}
    lazy = {
        name: values.rechunk((*values.shape[:-2], *sides)) for name, values in fields.items() if dataset[name].chunks
    }
    graph = {key: task for values in lazy.values() for key, task in values.__dask_graph__().items()}
    edges = (
        [*range(0, dataset.sizes[axis], side), dataset.sizes[axis]] for axis, side in zip(AXES, sides, strict=True)
    )
    label, keys = f"finish-{uuid.uuid4().hex}", []
    for (i, rows), (j, columns) in product(*(enumerate(slice(*ends) for ends in pairwise(axis)) for axis in edges)):
        parts = [
            (lazy[name].name, *[0] * (values.ndim - 2), i, j) if name in lazy else values[..., rows, columns]
            for name, values in fields.items()
        ]
        keys.append((label, i, j))
        graph[label, i, j] = (partial(_finished, finish, rows, columns, dtypes), *parts)
    return graph, keys


def _finished(
    finish: Callable[[Piece], Result], rows: slice, columns: slice, dtypes: dict[Hashable, Any], *parts: Array
) -> Result:
    values = {name: np.asarray(part, dtype) for (name, dtype), part in zip(dtypes.items(), parts, strict=True)}
    return finish(Piece(rows, columns, values))
