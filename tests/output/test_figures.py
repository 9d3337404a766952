import gc
from dataclasses import replace

import cartopy
import cartopy.crs as ccrs
import numpy as np
import pytest
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import climaps
from climaps import Grid, InputError
from climaps.output.figure_files import save_figure
from climaps.output.figures import draw_maps
from climaps.output.map_axes import add_map, cells_inside, place_labels
from climaps.output.scales import MISSING_COLOUR, scale_for

LEVELS = (0, 1, 2, 3, 4)


def quadrants(grid, lat=0, lon=0):
    """0.5 to 3.5, by the side of a point that each cell is on; missing outside the region."""
    values = 0.5 + 2 * (grid.lat[:, None] > lat) + ((grid.lon - lon) % 360 < 180)
    inside = grid.inside(grid.lat, grid.lon)
    values = values if inside is None else np.where(inside, values, np.nan)
    return xr.Dataset({"novelty": (("lat", "lon"), values)}, {"lat": grid.lat, "lon": grid.lon})


def colours_at(drawn, places):
    canvas = FigureCanvasAgg(drawn.figure)
    canvas.draw()
    pixels, axes = np.asarray(canvas.buffer_rgba())[::-1, :, :3] / 255, drawn.panels[0].axes
    for lat, lon in places:
        x, y = axes.transData.transform(axes.projection.transform_point(lon, lat, ccrs.PlateCarree())).astype(int)
        yield np.median(pixels[y - 4 : y + 5, x - 4 : x + 5], axis=(0, 1))


def words(drawn):
    return "\n".join(text.get_text() for text in drawn.figure.texts)


@pytest.mark.parametrize(
    ("region", "centre", "places"),
    [
        ("world", (0, 0), [(-40, -100), (-40, 80), (33, -177), (33, 177)]),
        ("0,-90,360,90", (0, 90), [(-40, 180), (33, 180), (-40, -3), (33, 3)]),
        ("160,-20,-160,20", (0, 180), [(-7, 179), (-7, -179), (7, 179), (7, -179)]),
        ("-40,40,10,70", (55, -20), [(47, -33), (47, -13), (59, -33), (59, -13)]),
        ("russia", (60, 100), [(57, 63), (57, 113), (64, 83), (67, -178)]),
        ("antarctica", (-80, 0), [(-77, 47), (-77, -107), (-84, 133), (-83, -13)]),
    ],
)
def test_each_place_has_its_own_colour_with_no_download(region, centre, places, tmp_path, monkeypatch):
    monkeypatch.setitem(cartopy.config, "data_dir", tmp_path)
    monkeypatch.setitem(cartopy.config, "downloaders", {})
    grid = Grid.over(region, 1)
    dataset = quadrants(grid, *centre)
    bands = scale_for(dataset.novelty, LEVELS).colour_map()
    for (lat, lon), colour in zip(places, colours_at(draw_maps(dataset, grid, levels=LEVELS), places), strict=True):
        band = 2 * (lat > centre[0]) + ((lon - centre[1]) % 360 < 180)
        assert colour == pytest.approx(bands(band)[:3], abs=0.02)


def test_missing_cells_are_grey_and_explained():
    grid = Grid.over("-40,-30,-10,-10", 1)
    dataset = quadrants(grid)
    drawn = draw_maps(dataset.where(dataset.lon < -25), grid)
    assert next(colours_at(drawn, [(-22, -17)])) == pytest.approx(to_rgb(MISSING_COLOUR), abs=0.01)
    assert [text.get_text() for text in drawn.figure.legends[0].texts] == ["No value"]


def test_a_bound_is_hatched_and_gets_no_panel():
    grid = Grid.over("0,0,10,10", 1)
    dataset = quadrants(grid, 5, 5)
    dataset["novelty_bound"] = -1.0 * (dataset.novelty < 1)
    dataset.novelty.attrs["ancillary_variables"] = "novelty_bound"
    (panel,) = draw_maps(dataset, grid).panels
    (marks,) = (artist for artist in panel.axes.collections if getattr(artist, "hatches", None))
    hatched = [
        marks.get_paths()[0].contains_point(panel.axes.projection.transform_point(x, x, ccrs.PlateCarree()))
        for x in (2, 8)
    ]
    assert hatched == [True, False]


def test_parameter_values_become_panels_on_one_scale():
    grid = Grid.over("0,0,10,10", 1)
    frequency = xr.DataArray([20, 30], {"frequency": ("frequency", [20, 30], {"units": "GHz"})})
    drawn = draw_maps(quadrants(grid) * frequency, grid)
    first, second = (panel.axes.images[0].norm.boundaries for panel in drawn.panels)
    np.testing.assert_array_equal(first, second)
    assert "20 GHz\n30 GHz" in words(drawn)
    with pytest.raises(InputError, match="25 panels"):
        draw_maps(quadrants(grid).expand_dims(percent=range(25)), grid)


@pytest.mark.parametrize(("suffix", "magic"), [(".png", b"\x89PNG"), (".svg", b"<?xml"), (".pdf", b"%PDF")])
def test_a_single_cell_is_drawn_and_users_words_are_not_a_formula(tmp_path, suffix, magic):
    grid, text = Grid.over("monaco", 1), r"$\nonsense{$ 5"
    dataset = quadrants(grid)
    dataset.novelty.attrs = {"long_name": text, "conditions": text, "sources": f"rain: {text}", "units": text}
    drawn = draw_maps(dataset, grid)
    save_figure(drawn.figure, tmp_path / f"map{suffix}")
    assert (tmp_path / f"map{suffix}").read_bytes().startswith(magic)
    assert f"Data: {text}." in words(drawn)


def test_labels_do_not_each_keep_a_page_to_be_measured_on():
    def pages():
        return sum(type(one) is RendererAgg for one in gc.get_objects())

    axes, before = add_map(Figure(), (0, 0, 1, 1), climaps.Grid.over("world").region), pages()
    place_labels(axes, "ABCDEFGH", np.c_[np.linspace(-8e6, 8e6, 8), np.zeros(8)])
    assert len(axes.texts) == 8
    assert pages() <= before + 1


def test_a_coverage_plan_that_is_drawn_after_a_map_of_its_region_keeps_its_edge_cells():
    of_map = Grid.over("italy", 1)
    for grid in (of_map, replace(of_map, touching=True)):
        drawn = cells_inside(grid, grid.lat, grid.lon)
        np.testing.assert_array_equal(drawn, grid.inside(grid.lat, grid.lon))
