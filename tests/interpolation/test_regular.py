import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from climaps.interpolation.regular import Axis, Lattice, Mesh, Scatter
from climaps.numerics.lookup import Lookup

WORLD = Lattice(Axis(-90, 5, 37), Axis(0, 5, 72))
RANDOM = np.random.default_rng(1)
VALUES = RANDOM.normal(size=(37, 72))
LAT, LON = RANDOM.uniform(-90, 90, 200), RANDOM.uniform(-180, 360, 200)


def test_bilinear_agrees_with_scipy_all_the_way_round():
    closed = RegularGridInterpolator((WORLD.lat.nodes, np.arange(0, 361, 5)), np.c_[VALUES, VALUES[:, 0]])
    assert Scatter(LAT, LON).sample(VALUES, WORLD) == pytest.approx(closed((LAT, LON % 360)))


def test_bicubic_recovers_a_quadratic_surface():
    def surface(lat, lon):
        return 3 + lat * lon - 0.2 * lat**2 + 0.1 * lon**2

    lat, lon = LAT * 0.8, np.abs(LON) * 0.9 + 10
    values = surface(WORLD.lat.nodes[:, None], WORLD.lon.nodes)
    assert Scatter(lat, lon).sample(values, WORLD, "bicubic") == pytest.approx(surface(lat, lon))


@pytest.mark.parametrize("method", ["bilinear", "bicubic"])
@pytest.mark.parametrize("rows", [5, 150])
def test_the_separable_form_equals_the_pointwise_one(method, rows):
    lat, lon = np.linspace(-89.9, 89.9, rows), np.linspace(170, 400, 40)
    pointwise = Scatter(lat[:, None], lon).sample(VALUES, WORLD, method)
    assert Mesh(lat, lon, np.float64).sample(VALUES, WORLD, method) == pytest.approx(pointwise)


def test_blending_applies_the_function_at_the_nodes():
    mesh = Mesh(np.sort(LAT), LON, np.float64)
    assert mesh.blend(np.multiply, [VALUES, VALUES], WORLD) == pytest.approx(mesh.sample(VALUES**2, WORLD))


def test_a_regional_map_across_the_date_line_covers_only_its_cells():
    fiji = Lattice(Axis(-20, 1, 5), Axis(177, 1, 6))
    assert fiji.covers(np.full(5, -18), np.array([176.4, 176.6, -178, 182.4, 0])).tolist() == [0, 1, 1, 1, 0]
    assert Scatter(-18, -179.5).sample(np.tile(np.arange(6.0), (5, 1)), fiji) == pytest.approx(3.5)


def test_a_lookup_knows_its_error_and_passes_nan_through():
    table = Lookup(lambda x, y: (1 + x * x) * np.exp(y), [(0, 2, 41), (0, 1, 3)])
    x, y = RANDOM.uniform(0, 2, 500), RANDOM.uniform(0, 1, 500)
    assert np.abs(table(x, y) / ((1 + x * x) * np.exp(y)) - 1).max() <= table.error * 1.01 < 1e-3
    assert np.isnan(table(np.array([np.nan]), 0.5)).all()


@pytest.mark.parametrize("method", ["bilinear", "bicubic"])
@pytest.mark.parametrize("lon", [np.linspace(-30, 20, 9), np.linspace(20, -30, 9), np.array([3.0])])
def test_the_strips_of_a_mesh_read_the_same_as_points_across_the_edge_of_the_map(method, lon):
    lat = np.linspace(-89, 89, 90)
    for rows in (slice(0, 40), slice(40, None, 20)):
        strip, points = Mesh(lat[rows], lon, np.float64), Scatter(lat[rows, None], lon)
        assert strip.sample(VALUES, WORLD, method) == pytest.approx(points.sample(VALUES, WORLD, method))
        assert np.array_equal(strip.at_nodes(VALUES, WORLD), points.at_nodes(VALUES, WORLD))


@pytest.mark.parametrize("method", ["bilinear", "bicubic"])
@pytest.mark.parametrize("step", [2.5, 5, 15, 35])
@pytest.mark.parametrize("shift", [0, 1e-12, 2.5])
def test_a_mesh_on_the_nodes_or_in_step_with_them_reads_the_same_as_points(method, step, shift):
    lat, lon = np.arange(-90, 86, step) + shift, np.arange(-175, 100, step) - shift
    mesh, points = Mesh(lat, lon, np.float64), Scatter(lat[:, None], lon)
    away_from_the_pole = np.s_[..., 1:, :]  # where points take one longitude
    for read in (lambda at: at.sample(VALUES, WORLD, method), lambda at: at.at_nodes(VALUES, WORLD)):
        np.testing.assert_allclose(read(mesh)[away_from_the_pole], read(points)[away_from_the_pole], atol=1e-10)


def test_a_lone_site_reads_what_it_does_among_others():
    alone = [Scatter(lat, lon).sample(VALUES, WORLD).item() for lat, lon in zip(LAT, LON, strict=True)]
    np.testing.assert_array_equal(alone, Scatter(LAT, LON).sample(VALUES, WORLD))
