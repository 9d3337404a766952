"""Writing a map to files, each in the format of its suffix."""

import gc
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import xarray as xr

from climaps.errors import InputError
from climaps.files import check_writable, replacing, scratch_folder
from climaps.geometry.grid import Grid
from climaps.output import gis, zarr_store
from climaps.output.figure_files import FIGURE_SUFFIXES, figure_bytes
from climaps.output.netcdf import reopened, write_map_netcdf
from climaps.output.panels import check_panels
from climaps.output.streaming import gridded
from climaps.parallel import scheduler

_MOST_BYTES_HELD = 200_000_000


@dataclass(frozen=True)
class Map:
    """Fields on a grid, and how a figure should show them."""

    dataset: xr.Dataset
    grid: Grid
    title: str | None = None
    levels: tuple[float, ...] | None = None


@dataclass(frozen=True)
class MapFormat:
    """One file format. `check` refuses, before any work, a dataset that the format cannot hold."""

    write: Callable[[Map, Path], None]
    check: Callable[[xr.Dataset], object] = lambda _: None
    folder: bool = False


def _write_figure(content: Map, path: Path) -> None:
    from climaps.output.figures import draw_maps  # slow to import, and the other formats do without it

    drawn = draw_maps(content.dataset, content.grid, title=content.title, levels=content.levels)
    path.write_bytes(figure_bytes(drawn.figure, path.suffix))
    del drawn
    gc.collect()  # a figure is full of cycles, and those of an atlas would pile up


_GEOTIFF = MapFormat(lambda content, path: gis.write_geotiff(content.dataset, content.grid, path), gis.check_geotiff)
WRITERS: dict[str, MapFormat] = {
    ".nc": MapFormat(lambda content, path: write_map_netcdf(content.dataset, path)),
    **dict.fromkeys(FIGURE_SUFFIXES, MapFormat(_write_figure, check_panels)),
    ".tif": _GEOTIFF,
    ".tiff": _GEOTIFF,
    ".zarr": MapFormat(
        lambda content, path: zarr_store.write_zarr(content.dataset, path), lambda _: zarr_store.zarr_module(), True
    ),
    ".geojson": MapFormat(
        lambda content, path: gis.write_contours(content.dataset, content.grid, content.levels, path),
        gis.check_contours,
    ),
    ".csv": MapFormat(lambda content, path: gis.write_cells(content.dataset, content.grid, path), gis.check_csv),
}


def writer_for(path: Path) -> MapFormat:
    """The writer for a path's suffix."""
    if path.suffix.lower() not in WRITERS:
        raise InputError(
            f"Cannot tell which format to write {path} in. End its name with one of: {', '.join(WRITERS)}."
        )
    return WRITERS[path.suffix.lower()]


def check_outputs(content: Map, paths: Iterable[Path], force: bool = False) -> None:
    """Refuse outputs that cannot be written, before any is."""
    writers = {path: writer_for(path) for path in paths}
    if not gridded(content.dataset):
        raise InputError("Nothing here varies from place to place, so there is no map. Add a quantity.")
    for writer in writers.values():
        writer.check(content.dataset)
    for path in writers:
        check_path(path, force)


def check_path(path: Path, force: bool = False) -> None:
    """Refuse a path that no map can be written to, or where a map would replace another program's Zarr store."""
    folder = writer_for(path).folder
    check_writable(path, folder=folder)
    if folder:
        zarr_store.check_zarr_path(path, force)


def write_map(content: Map, paths: Iterable[Path], force: bool = False) -> None:
    """Write a map to each path, computing it only once. `force` lets it replace another program's Zarr store."""
    remaining = list(dict.fromkeys(paths))
    check_outputs(content, remaining, force)
    with _computed_once(content, remaining) as (dataset, written):
        for path in remaining:
            if path != written:
                _write(replace(content, dataset=dataset), path)


def _write(content: Map, path: Path) -> None:
    writer = writer_for(path)
    with replacing(path, folder=writer.folder) as temporary:
        writer.write(content, temporary)


@contextmanager
def _computed_once(content: Map, paths: list[Path]) -> Iterator[tuple[xr.Dataset, Path | None]]:
    """A dataset that is cheap to read again, and the output that was written to make it so, if any."""
    if len(paths) < 2:
        yield content.dataset, None
    elif content.dataset.nbytes <= _MOST_BYTES_HELD:
        yield content.dataset.compute(scheduler=scheduler()), None
    else:
        netcdf = next((path for path in paths if path.suffix.lower() == ".nc"), None)
        with scratch_folder(paths[0].parent) as scratch:
            staged = netcdf or scratch / "map.nc"
            _write(content, staged)
            with reopened(staged) as stored:
                yield stored, netcdf
