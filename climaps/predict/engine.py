"""Runs a plan, or any other function of places, over sites or a grid, block by block."""

from __future__ import annotations

import ctypes
import math
import operator
import os
import pickle
import sys
import uuid
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from climaps.arrays import Array, Integers
from climaps.core.cells import Cells
from climaps.core.registry import QUANTITIES
from climaps.interpolation.regular import Mesh, Points, Scatter
from climaps.predict.plan import Plan, Variable, reported

if TYPE_CHECKING:
    from climaps.geometry.grid import Grid

# Cells in a block: few enough for temporaries to stay in the processor's cache, and enough to hide Python's overhead.
BLOCK = 100_000
BLOCK_VALUES = 2_000_000  # cells times their weight, which bounds what a block remembers
_UFUNC_BUFFER = 1024  # values. With a buffer longer than a row, NumPy copies the rows and columns that it broadcasts.
CHUNK_VALUES = 1_000_000  # the same for a dask chunk, unless one block holds more
CHUNK_COLUMNS = 1800  # a block needs many rows, or interpolating between them saves nothing
_FEWEST_LARGE_BLOCKS = 4  # in a map: the blocks of a small one would take more memory than all the rest of it

_KEPT_BYTES = 32_000_000
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _DASKS_TRIM_THRESHOLD = -1, -3, "65536"

Fill: TypeAlias = Callable[[Mesh, Mapping[str, Any]], None]


class Output(NamedTuple):
    """One result of a job on a grid."""

    leading: tuple[int, ...] = ()  # its shape before the rows and columns
    dtype: type = np.float32


def compute_sites(
    plan: Plan, places: Scatter, per_site: Mapping[str, Array], trial: Cells | None, variables: Sequence[Variable]
) -> dict[str, Array]:
    """Variables of the plan in double precision, with the site as the last axis. An array of one serves all sites.

    The variables learn what went into the values at every site, so that no warning is lost. A lone site is not
    computed again after the plan's `trial`.
    """
    _keep_freed_memory()
    (size,) = places.shape
    results: dict[str, Array] = {v.name: np.empty((*plan.shape(v.dims), size)) for v in variables}
    lone = places.lat.size == 1
    step = _even_part(size, max(_block_size(_combinations(plan)) // (2 if lone and plan.light else 4), 1))
    order = None if lone or step == size else _reading_order(places)
    for start in range(0, size, step):
        part = slice(start, start + step) if order is None else order[start : start + step]
        count = min(step, size - start)
        settings = {name: values[part] if values.size > 1 else values for name, values in per_site.items()}
        points = places.repeated(count) if lone else Scatter(places.lat[part], places.lon[part])
        block: dict[str, Array] = {name: np.empty((*values.shape[:-1], count)) for name, values in results.items()}
        _fill(plan, variables, trial if trial and size == 1 else plan.cells(points, settings), block, learn=True)
        for name, values in block.items():
            results[name].T[part] = values.T  # faster than an index that follows an ellipsis
    return results


def _reading_order(places: Scatter) -> Integers:
    """The places by tiles of 0.25° by 4°, in rows, so that each map is read much as it is stored."""
    turns = places.lon / 360
    tiles = 90 * (np.floor((places.lat + 90) * 4) + (turns - np.floor(turns)))
    return np.argsort(tiles.astype(np.uint16), kind="stable")  # on 16 bits, NumPy sorts in linear time


def lazy_grid(plan: Plan, grid: Grid) -> dict[str, Any]:
    """Each variable of the plan as a dask array."""
    outputs = {
        variable.name: Output(plan.shape(variable.dims), np.float64 if QUANTITIES[variable.name].double else np.float32)
        for variable in plan.variables
    }
    return lazy_blocks(grid, partial(_fill_block, plan), outputs, weight=_combinations(plan), scale=plan.block_scale)


def lazy_blocks(
    grid: Grid, fill: Fill, outputs: Mapping[str, Output], weight: int = 1, scale: float = 1
) -> dict[str, Any]:
    """The outputs as dask arrays, missing outside the region. One task a chunk computes them all, sharing its work.

    `fill(points, results)` writes one block's values into the arrays `results`, and must pickle small. `weight` is
    about how many cases it works through for each cell; blocks shrink to match. A job that takes little memory may
    ask for blocks of `scale` times the size, so that its threads wait less for Python's lock. More than two threads
    share that allowance, so the memory of a map grows with the threads no faster than that of any other job.
    """
    import dask.array as da  # slow to import, and sites do without it
    from dask.highlevelgraph import HighLevelGraph

    from climaps.parallel import threads_in_a_process

    usual = _block_size(weight)
    largest = max(min(int(usual * scale), math.prod(grid.shape) // _FEWEST_LARGE_BLOCKS), usual)
    # The chunks do not depend on the threads, so a map's file is the same on every machine.
    columns = _even_part(grid.shape[1], min(CHUNK_COLUMNS, largest))
    rows = _even_part(grid.shape[0], max(max(CHUNK_VALUES // weight // largest, 1) * largest // columns, 1))
    block = max(2 * largest // max(threads_in_a_process(), 2), usual)
    chunks = da.core.normalize_chunks((rows, columns), grid.shape)
    token = uuid.uuid4().hex
    job, name = f"plan-{token}", f"predict-{token}"
    places = list(np.ndindex(*map(len, chunks)))
    shared_tasks: dict[Any, Any] = {job: _Job(grid, _Parcel(fill), outputs, rows, columns, block)}
    shared_tasks |= {(name, i, j): (_Job.chunk, job, i, j) for i, j in places}

    arrays = {}
    for position, (output, (leading, dtype)) in enumerate(outputs.items()):
        label = f"{output}-{token}"
        tasks: Any = {(label, *[0] * len(leading), i, j): (operator.getitem, (name, i, j), position) for i, j in places}
        graph = HighLevelGraph({name: shared_tasks, label: tasks}, {name: set(), label: {name}})
        arrays[output] = da.Array(graph, label, (*((n,) for n in leading), *chunks), dtype=dtype)
    return arrays


class _Parcel:
    """A function that is unpacked only where it runs, so that a cluster's scheduler never opens the climatology."""

    def __init__(self, content: Fill | bytes) -> None:
        self._content = content

    def __reduce__(self) -> tuple[Any, ...]:
        return _Parcel, (self._content if isinstance(self._content, bytes) else pickle.dumps(self._content),)

    def opened(self) -> Fill:
        content = self._content
        self._content = fill = pickle.loads(content) if isinstance(content, bytes) else content
        return fill


@dataclass(eq=False)
class _Job:
    """A function on a grid that is cut into chunks."""

    grid: Grid
    parcel: _Parcel
    outputs: Mapping[str, Output]
    rows: int
    columns: int
    block: int

    @cached_property
    def _axes(self) -> tuple[Array, Array]:
        return self.grid.lat, self.grid.lon

    def chunk(self, i: int, j: int) -> list[Array]:
        _keep_freed_memory()
        lat = self._axes[0][i * self.rows : (i + 1) * self.rows]
        lon = self._axes[1][j * self.columns : (j + 1) * self.columns]
        inside = self.grid.inside(lat, lon)
        results: dict[str, Any] = {
            name: np.empty((*leading, lat.size, lon.size), dtype) for name, (leading, dtype) in self.outputs.items()
        }
        step = _even_part(lat.size, max(self.block // lon.size, 1))
        for start in range(0, lat.size, step):
            part = slice(start, start + step)
            if inside is None or inside[part].any():
                views = {name: values[..., part, :] for name, values in results.items()}
                with np.errstate():  # which restores the buffer's size too
                    np.setbufsize(_UFUNC_BUFFER)
                    self.parcel.opened()(Mesh(lat[part], lon), views)
        if inside is not None:
            for values in results.values():
                values[..., ~inside] = np.nan
        return list(results.values())


@cache
def _keep_freed_memory() -> None:
    """Stop the GNU C library from handing each block's memory back to the system, only to ask for it again.

    That can double a block's time. The library keeps twice the size of the largest array that has been freed, of up to
    32 MiB (mallopt(3)). But a dask worker turns that rule off by default, and must be given the two sizes.
    """
    np.empty(_KEPT_BYTES, np.uint8)  # it is never written to, so it takes no memory
    if sys.platform == "linux" and os.environ.get("MALLOC_TRIM_THRESHOLD_") == _DASKS_TRIM_THRESHOLD:
        with suppress(AttributeError):  # another C library
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _KEPT_BYTES)
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, 2 * _KEPT_BYTES)


def _fill_block(plan: Plan, points: Points, results: Mapping[str, Array]) -> None:
    _fill(plan, plan.variables, plan.cells(points, {}), results)


def _fill(
    plan: Plan, variables: Sequence[Variable], cells: Cells, results: Mapping[str, Array], learn: bool = False
) -> None:
    for variable in variables:
        for index, case in plan.cases(cells, variable.dims):
            computed = case.compute(reported, variable.name)
            if unforeseen := computed.settings & plan.series.keys() - {*variable.dims}:
                raise RuntimeError(f"{variable.name} reads {unforeseen} only at some places; it must do so at all.")
            results[variable.name][index] = computed.value
            if learn:
                variable.learn(computed)


def _combinations(plan: Plan) -> int:
    return max(math.prod(plan.shape(variable.dims)) for variable in plan.variables)


def _block_size(weight: int) -> int:
    return max(min(BLOCK, BLOCK_VALUES // weight), 1)


def _even_part(total: int, most: int) -> int:
    """The size that cuts `total` into the fewest, nearly equal parts of at most `most`."""
    return math.ceil(total / math.ceil(total / most))
