"""One map on a figure: the base map, and a field painted on it.

The axes are cartopy's, so stations or contours go on top with `transform=cartopy.crs.PlateCarree()`.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
import xarray as xr
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import PathPatch
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox
from numpy.typing import NDArray
from scipy import ndimage

from climaps.arrays import Array, Mask
from climaps.geometry.grid import Grid
from climaps.geometry.regions import Region
from climaps.output.scales import Scale
from climaps.output.views import View, view_of

DOTS_PER_INCH = 170
INK, FAINT_INK = "#1d2430", "#5d6675"
BOUND_HATCH = "////"
HALO = [withStroke(linewidth=2.4, foreground="white")]

_LONGEST_LABEL = 40
_MARKER_REACH = 4 / 72  # inches
_LABEL_PLACES = (  # offsets in points, and alignments
    ((6, 4), "left"), ((6, -10), "left"), ((-6, 4), "right"), ((-6, -10), "right"),
    ((0, 9), "center"), ((0, -15), "center"),
)  # fmt: skip
_SEA, _LAND = "#f7fafc", "#e9e7e2"
_HATCH_PIXELS = 4  # bounds are outlined on every so many pixels


def add_map(figure: Figure, position: Any, region: Region, *, labels: bool = True) -> GeoAxes:
    """Axes at `position` (left, bottom, width, height, as shares of the figure) with coasts, borders and graticule."""
    view = view_of(region)
    axes: GeoAxes = figure.add_axes(position, projection=view.projection, facecolor=_SEA)
    axes.set_xlim(view.extent[:2])
    axes.set_ylim(view.extent[2:])
    axes.set_aspect(view.stretch)
    axes.spines["geo"].set(edgecolor=FAINT_INK, linewidth=0.6)
    if view.kind == "azimuthal":
        axes.add_artist(PathPatch(view.land, facecolor=_LAND, linewidth=0, zorder=0))
    weight = 0.4 if view.kind == "world" else 0.5
    axes.plot(*view.lines("borders").T, color=INK, linewidth=0.6 * weight, alpha=0.5, zorder=1.6)
    axes.plot(*view.lines("coasts").T, color=INK, linewidth=weight, alpha=0.9, zorder=1.7)
    faint: dict[str, Any] = {"color": INK, "alpha": 0.16, "linewidth": 0.35, "zorder": 1.5}
    if view.kind == "world":  # it has no labels, and cartopy is slow to bend the lines
        axes.plot(*view.world_graticule.T, **faint)
        return axes
    meridians, parallels = view.graticule
    graticule = axes.gridlines(xlocs=meridians, ylocs=parallels, **faint)
    if labels:
        graticule.bottom_labels, graticule.left_labels = "x", "y"
        graticule.x_inline = graticule.y_inline = graticule.rotate_labels = False
        graticule.xlabel_style = graticule.ylabel_style = {"size": 7, "color": FAINT_INK}
    return axes


def paint(axes: GeoAxes, field: xr.DataArray, grid: Grid, scale: Scale) -> AxesImage:
    """Colour a map with a (lat, lon) field on `grid`, or on every n-th cell of it. Missing cells are grey.

    Each pixel looks up its own place in the field, so no projection leaves a seam or smears a cell.
    """
    view = view_of(grid.region)
    values = _resampled(field, grid, _width_in_pixels(axes))
    image = axes.imshow(
        values,
        origin="lower",
        extent=view.extent,
        transform=view.projection,
        cmap=scale.colour_map(),
        norm=scale.norm(),
        aspect=view.stretch,
        interpolation="none",
        interpolation_stage="data",  # the default would resample four colours in double precision
        zorder=1,
    )
    image.set_clip_path(view.outline, axes.transData)
    return image


def hatch(axes: GeoAxes, chosen: xr.DataArray, grid: Grid) -> None:
    """Hatch the cells where a (lat, lon) field is true."""
    view = view_of(grid.region)
    share = np.nan_to_num(_resampled(chosen, grid, max(_width_in_pixels(axes) // _HATCH_PIXELS, 2)))
    if min(share.shape) > 1 and share.max() > 0.5:
        marks = axes.contourf(
            share, [0.5, 2], extent=view.extent, colors="none", hatches=[BOUND_HATCH], transform=axes.transData
        )
        marks.set(edgecolor=(0.5, 0.52, 0.56, 0.8), linewidth=0, hatch_linewidth=0.4, zorder=1.2)
        marks.set_clip_path(view.outline, axes.transData)


def place_labels(axes: GeoAxes, names: Iterable[str], points: NDArray[Any]) -> None:
    """Write each name beside its marker, which is at a row of `points` in the map's own coordinates.

    A name takes the first place that is on the map and clear of the other names and markers.
    Failing one, it is left out.
    """
    axes.apply_aspect()
    frame, reach = axes.get_window_extent(), _MARKER_REACH * axes.figure.dpi
    taken = [Bbox([centre - reach, centre + reach]) for centre in axes.transData.transform(points)]
    style = {"size": 8.5, "color": INK, "path_effects": HALO, "parse_math": False, "zorder": 5}
    ruler = RendererAgg(1, 1, axes.figure.dpi)  # or else each label would keep a blank page of its own to measure on
    for name, point in zip(names, points, strict=True):
        label = axes.annotate(name[:_LONGEST_LABEL], point, (0, 0), textcoords="offset points", **style)
        for offset, side in _LABEL_PLACES:
            label.set(position=offset, horizontalalignment=side)
            extent = label.get_window_extent(ruler)
            if not extent.count_overlaps(taken) and frame.contains(*extent.min) and frame.contains(*extent.max):
                taken.append(extent.padded(reach / 3))
                break
        else:
            label.remove()


def _width_in_pixels(axes: GeoAxes) -> int:
    return max(2, round(axes.get_position().width * axes.figure.get_figwidth() * DOTS_PER_INCH))


def cells_inside(grid: Grid, lats: Array, lons: Array) -> Mask | None:
    """`Grid.inside`, which is slow for a long outline, and which each panel and the legend need."""
    return _inside(grid, grid.touching, tuple(lats), tuple(lons))  # grids that differ only in `touching` are equal


@lru_cache(maxsize=1)
def _inside(grid: Grid, _touching: bool, lats: tuple[float, ...], lons: tuple[float, ...]) -> Mask | None:
    return grid.inside(np.array(lats), np.array(lons))


def _resampled(field: xr.DataArray, grid: Grid, width: int) -> NDArray[np.float32]:
    """A field at each pixel: bilinear among the cells that have a value, and missing where the nearest has none."""
    values = field.transpose("lat", "lon").to_numpy().astype(np.float32)
    lats, lons = field["lat"].to_numpy(), field["lon"].to_numpy()
    inside = cells_inside(grid, lats, lons)
    if inside is not None and inside.any():  # carry the edge cells outward, to fill the outline to its edge
        values = values[tuple(ndimage.distance_transform_edt(~inside, return_distances=False, return_indices=True))]
    if grid.shape[1] * grid.resolution >= 360 and lons[-1] - lons[0] < 360:
        values, lons = np.pad(values, ((0, 0), (1, 1)), "wrap"), np.r_[lons[-1] - 360, lons, lons[0] + 360]
    at_pixels = _bilinear(view_of(grid.region), width, tuple(lats), tuple(lons))
    known = np.isfinite(values)
    if known.all():
        return at_pixels(values)
    total, weight = at_pixels(np.where(known, values, 0)), at_pixels(known.astype(np.float32))
    return np.divide(total, weight, out=np.full_like(total, np.nan), where=weight >= 0.5)


@lru_cache(maxsize=3)
def _bilinear(view: View, width: int, lats: tuple[float, ...], lons: tuple[float, ...]) -> Callable[[Array], Array]:
    """Interpolation from cell centres to pixels. The panels of a figure share it, as do the layers of an atlas."""
    lon, lat = view.pixels(width)
    start = (lons[0] + lons[-1]) / 2 - 180
    north, row = np.modf(np.interp(np.nan_to_num(lat), lats, np.arange(len(lats))))
    east, column = np.modf(np.interp((np.nan_to_num(lon) - start) % 360 + start, lons, np.arange(len(lons))))
    north, east, stride = north.astype(np.float32), east.astype(np.float32), len(lons) + 1
    corner = (row * stride + column).astype(np.intp)

    def at_pixels(values: Array) -> Array:
        padded = np.pad(values, (0, 1), "edge").ravel()
        steps = np.diff(padded)
        lower, upper = (padded[up:].take(corner) + east * steps[up:].take(corner) for up in (0, stride))
        return lower + north * (upper - lower)

    return at_pixels
