import gc
import tracemalloc

import dask
import numpy as np
import pytest

import climaps
from climaps.interpolation.regular import Scatter
from climaps.predict import engine
from climaps.predict.plan import Plan
from climaps.quantities.gas import p676_12


@pytest.mark.parametrize(
    ("quantity", "keywords"),
    [
        ("attenuation", {"percent": 0.1}),
        ("availability", {"margin": 5}),
        ("site_diversity_gain", {"percent": 0.1, "separation": 10}),
    ],
)
def test_a_block_frees_its_arrays_without_the_cycle_collector(quantity, keywords):
    """That collector counts objects, not bytes, so on a large map it would let gigabytes pile up."""
    grid = climaps.Grid.over("world", 1)
    lazy = climaps.on_grid(quantity, grid, link=climaps.Link(20, elevation=35), **keywords)
    lazy.compute(scheduler="synchronous")
    gc.disable()
    tracemalloc.start()
    try:
        lazy.compute(scheduler="synchronous")
        left, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
        gc.enable()
    assert left < 4 * grid.shape[0] * grid.shape[1]  # less than one array


@pytest.mark.parametrize("frequency", [22.2, 50])
def test_many_sites_in_blocks_have_the_values_of_a_few(frequency, monkeypatch):
    """The blocks are taken from south to north, and polynomials stand in for the sums over spectral lines."""
    monkeypatch.setattr(engine, "BLOCK", 4000)
    monkeypatch.setattr(p676_12, "_MANY_SITES", 400)
    lat, lon, altitude, elevation = np.random.default_rng(0).uniform([-90, -180, 0, 5], [90, 180, 8, 90], (3000, 4)).T

    def fades(part):
        keywords = {"altitude": altitude[part], "elevation": elevation[part], "frequency": frequency, "percent": 0.1}
        return climaps.evaluate(["gas_attenuation", "attenuation"], lat[part], lon[part], **keywords).to_array().values

    p676_12.oxygen_fit.cache_clear()
    np.testing.assert_allclose(fades(slice(None))[:, ::10], fades(slice(None, None, 10)), rtol=p676_12.AT_SITES)
    assert p676_12.oxygen_fit.cache_info().currsize == 1
    assert p676_12.oxygen_fit(frequency, p676_12.AT_SITES).error < p676_12.AT_SITES


def test_a_long_sweep_has_the_values_of_a_short_one():
    """The one takes the spectral lines one by one, and the other all at once."""
    frequency = np.linspace(1, 350, 5000)
    long, short = (
        climaps.evaluate("gas_attenuation", 45.4, 9.5, frequency=some, elevation=30, percent=1).values
        for some in (frequency, frequency[::20])
    )
    np.testing.assert_allclose(long[::20], short, rtol=1e-13)


def test_only_a_job_that_remembers_little_gets_larger_blocks():
    def is_light(quantity, models=None, **parameters):
        plan = Plan(quantity, climaps.Link(20, elevation=35), None, models, parameters)
        plan.try_out(Scatter(45.4, 9.5), {})
        return plan.light

    assert is_light("attenuation", percent=0.1)
    assert not is_light("availability", margin=5)
    assert not is_light("attenuation", {"rain_rate": "p837-full"}, percent=0.1)


def test_a_job_that_holds_twelve_months_gets_blocks_of_a_size_between():
    def scale(quantity, **parameters):
        plan = Plan(quantity, climaps.Link(20, elevation=35), None, None, parameters)
        plan.try_out(Scatter(45.4, 9.5), {})
        return plan.block_scale

    assert scale("availability", margin=5) == 1 < scale("rain_rate", percent=0.1) < scale("attenuation", percent=0.1)


@pytest.mark.parametrize(
    ("quantity", "frequency", "percent", "models"),
    [
        ("attenuation", 20, 1.5, {}),
        ("melting_attenuation", [12, 20, 30], [0.01, 0.1, 1, 3], {}),
        ("rain_attenuation", 20, [0.001, 0.1, 2], {"rain": "assis-einloft"}),
    ],
)
def test_a_block_that_forgets_its_results_computes_no_more_of_them(quantity, frequency, percent, models):
    plan = Plan(quantity, climaps.Link(frequency, satellite=9), None, models, {"percent": percent})
    places = Scatter(np.linspace(-80, 80, 300), np.linspace(-60, 70, 300))
    remembering = plan.cells(places, {})
    plan.try_out(Scatter(45.4, 9.5), {})
    forgetting = plan.cells(places, {})
    found = (
        [case[quantity] for _, case in plan.cases(cells, plan.variables[0].dims)] for cells in (forgetting, remembering)
    )
    np.testing.assert_array_equal(*found)
    assert forgetting.work.computed == remembering.work.computed


def test_the_number_of_threads_changes_neither_the_chunks_nor_the_values():
    grid, link = climaps.Grid.over((-180, 0, 180, 60), 0.2), climaps.Link(20, elevation=35)
    maps = []
    for threads in (1, 16):
        with dask.config.set(num_workers=threads):
            maps.append(climaps.on_grid("attenuation", grid, link=link, percent=0.1).attenuation)
    assert maps[0].chunks == maps[1].chunks
    np.testing.assert_array_equal(*maps)
