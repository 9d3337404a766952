"""Maps in the formats of GIS programs: GeoTIFF, GeoJSON contours and CSV."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import xarray as xr
from isal import isal_zlib

from climaps.errors import InputError, require
from climaps.geometry.grid import Grid
from climaps.output import captions, tables
from climaps.output.panels import check_panels, mapped_fields
from climaps.output.streaming import AXES, gridded, pieces, selections

MOST_BANDS = 1000
MOST_CONTOURED_VALUES = 30_000_000
MOST_ROWS = 10_000_000
_TIFF_CACHE = 128 * 2**20  # bytes: GDAL's own default is a share of the machine's memory
_TIFF = {"driver": "GTiff", "crs": "EPSG:4326", "nodata": np.nan, "tiled": True, "interleave": "band"}
_TIFF_COMPRESSION = {"compress": "deflate", "zlevel": 1, "predictor": 3, "bigtiff": "if_safer"}
_NOT_WHOLE = "not all of it could be written (is the disk full?)"


def rasterio_module() -> ModuleType:
    return require("rasterio", "geotiff", "Writing GeoTIFF")


def check_geotiff(dataset: xr.Dataset) -> None:
    rasterio_module()
    if (count := sum(math.prod(dataset[name].shape[:-2]) for name in gridded(dataset))) > MOST_BANDS:
        raise InputError(
            f"The GeoTIFF would have {count:,} bands, and the limit is {MOST_BANDS:,}. Write .nc or .zarr."
        )


def write_geotiff(dataset: xr.Dataset, grid: Grid, path: Path) -> None:
    """Write a band for each quantity and combination of parameters, north up."""
    rasterio = rasterio_module()
    bands = [(name, selection) for name in gridded(dataset) for selection in selections(dataset[name])]
    dtype = np.result_type(np.float32, *(dataset[name].dtype for name in gridded(dataset)))
    (height, width), step = grid.shape, grid.resolution
    west, north = round(grid.lon[0] - step / 2, 10), round(grid.lat[-1] + step / 2, 10)
    layout = {"height": height, "width": width, "count": len(bands), "dtype": dtype}
    options = _TIFF | _TIFF_COMPRESSION | layout | {"transform": rasterio.Affine(step, 0, west, 0, -step, north)}
    checksums: dict[tuple[int, Any], int] = {}  # by band and window
    # The temporary name is renamed afterwards, which a side file of metadata would not follow.
    settings = {"GDAL_CACHEMAX": _TIFF_CACHE, "GDAL_PAM_ENABLED": "NO", "GDAL_NUM_THREADS": "ALL_CPUS"}
    with rasterio.Env(**settings), _failing_as_os_error(rasterio):
        with rasterio.open(path, "w", **options) as file:
            file.update_tags(**_words(dataset))
            for band, (name, selection) in enumerate(bands, start=1):
                _describe_band(file, band, dataset[name], selection)
            for rows, columns, values_of in pieces(dataset):
                window = ((height - rows.stop, height - rows.start), (columns.start, columns.stop))
                for band, (name, selection) in enumerate(bands, start=1):
                    values = values_of[name][tuple(selection.values())][::-1].astype(dtype)
                    file.write(values, band, window=window)
                    checksums[band, window] = _checksum(values)
        # GDAL writes most of a file as it closes it, and raises nothing if that fails.
        with rasterio.open(path) as file:
            if any(_checksum(file.read(band, window=window)) != known for (band, window), known in checksums.items()):
                raise OSError(_NOT_WHOLE)


def _describe_band(file: Any, band: int, field: xr.DataArray, selection: dict[Any, int]) -> None:
    values = [captions.parameter_text(field[dim][index]) for dim, index in selection.items()]
    file.set_band_description(band, ", ".join([str(field.name), *values]))
    file.set_band_unit(band, field.attrs.get("units", ""))
    file.update_tags(band, **_words(field), **_parameters(field, selection))


def _checksum(values: np.ndarray) -> int:
    """Every NaN counts alike: GDAL writes its own in a tile that holds nothing else."""
    return isal_zlib.crc32(np.fmin(values, np.inf, order="C").data)


@contextmanager
def _failing_as_os_error(rasterio: ModuleType) -> Iterator[None]:
    try:
        yield
    except rasterio.errors.RasterioIOError as error:
        raise OSError(_NOT_WHOLE) from error


def check_contours(dataset: xr.Dataset) -> None:
    check_panels(dataset)
    if (count := sum(field.size for field in mapped_fields(dataset))) > MOST_CONTOURED_VALUES:
        raise InputError(
            f"Contours take up to {MOST_CONTOURED_VALUES:,} values, and this map has {count:,}. "
            "Choose a coarser resolution, or write .tif."
        )


def write_contours(dataset: xr.Dataset, grid: Grid, levels: tuple[float, ...] | None, path: Path) -> None:
    """Write a MultiPolygon for each band of colour that the figure has."""
    from climaps.output.contours import write_features

    fields = mapped_fields(dataset.compute())
    write_features((band for field in fields for band in _bands(field, grid, levels)), path)


def check_csv(dataset: xr.Dataset) -> None:
    if (count := math.prod(dataset.sizes.values())) > MOST_ROWS:
        raise InputError(
            f"The CSV file would have {count:,} rows, and the limit is {MOST_ROWS:,}. "
            "Choose a coarser resolution, or write .nc."
        )


def write_cells(dataset: xr.Dataset, grid: Grid, path: Path) -> None:
    """Write a row for each cell of the region and combination of parameters, as `climaps site` does for sites."""
    inside = grid.inside(grid.lat, grid.lon)
    where = zip(AXES, np.nonzero(np.ones(grid.shape, bool) if inside is None else inside), strict=True)
    table = tables.site_table(dataset.compute().isel({axis: xr.Variable("site", index) for axis, index in where}))
    for name, values in table.items():
        if values.dtype == np.float32:  # to be written with its own digits, not a double's
            table[name] = values.astype("S16").astype(float)
    with path.open("w", encoding="utf-8", newline="") as file:
        tables.write_csv(table, file)


def _bands(field: xr.DataArray, grid: Grid, levels: tuple[float, ...] | None) -> Iterator[tuple[Any, dict[str, Any]]]:
    from matplotlib.colors import to_hex  # slow to import, and the other formats do without it

    from climaps.output.contours import Contours
    from climaps.output.scales import scale_for

    scale = scale_for(field, levels)
    colours = [to_hex(colour) for colour in scale.band_colours()]
    limits: list[float | None] = [None, *scale.levels, None]
    if scale.extend in ("neither", "min"):  # the top band then holds its upper level, as it does in the figure
        limits, colours = limits[:-1], colours[:-1]
    for selection in selections(field):
        contours = Contours(field.isel(selection), grid)
        about = {"quantity": field.name, "units": field.attrs.get("units", "")} | _parameters(field, selection)
        for (low, high), colour in zip(pairwise(limits), colours, strict=True):
            top = math.inf if high is None or high == limits[-1] else high
            shape = contours.between(-math.inf if low is None else low, top)
            yield shape, about | {"lower": low, "upper": high, "fill": colour} | _words(field)


def _parameters(field: xr.DataArray, selection: dict[Any, int]) -> dict[str, Any]:
    plane = field.isel(selection)
    return {str(name): value.item() for name, value in plane.coords.items() if value.ndim == 0 and name != "crs"}


def _words(data: xr.DataArray | xr.Dataset) -> dict[str, str]:
    keys = ("long_name", "conditions", "source", "models", "sources", "warnings")
    return {key: data.attrs[key] for key in keys if data.attrs.get(key)}
