"""The library's rain-rate models, beside their equations."""

from math import exp

import numpy as np
import pytest

import climaps
from climaps.models.rain import rain_rate as laws
from tests.library_inputs import everywhere


def predicted(model, name, climate, **keywords):
    return float(climaps.at_sites(name, 45, 9, climate=climate, models={"rain_rate": model}, **keywords)[name])


@pytest.mark.parametrize("rate", [0.5, 3, 15, 90])
def test_rice_holmberg(rate):
    other = 0.2 * 0.8 * (exp(-0.258 * rate) + 1.86 * exp(-1.63 * rate))
    percent = 900 / 87.66 * (0.03 * 0.2 * exp(-0.03 * rate) + other)
    climate = everywhere(rain_amount=900.0, thunderstorm_share=0.2)
    assert predicted("rice-holmberg", "rain_rate", climate, percent=percent) == pytest.approx(rate, rel=1e-9)


def test_rice_holmberg_adds_up_to_the_years_rain():
    percents = np.geomspace(1e-9, laws.rice_holmberg_probability(900, 0.2), 5000)
    assert 87.66 * np.trapezoid(laws.rice_holmberg(percents, 900, 0.2), percents) == pytest.approx(900, rel=5e-3)


def test_salonen_baptista_with_the_reports_constants():
    probability = 30 * (1 - exp(-0.0117 * 600 / 30))
    b, rate = 900 / (22932 * probability), 44.0
    percent = probability * exp(-1.11 * rate * (1 + b * rate) / (1 + 31.5 * b * rate))
    climate = everywhere(rain_amount=900.0, convective_share=1 / 3, rainy_periods=30.0)
    assert predicted("salonen-baptista-era15", "rain_probability", climate) == pytest.approx(6.2591, abs=1e-4)
    assert predicted("salonen-baptista-era15", "rain_rate", climate, percent=percent) == pytest.approx(rate, rel=1e-6)


@pytest.mark.parametrize(
    ("minutes", "a", "b"),
    [(5, 0.986, 1.038), (10, 0.919, 1.088), (20, 0.68, 1.189), (30, 0.564, 1.288), (60, 0.509, 1.394)],
)
def test_a_slow_gauge_is_converted(minutes, a, b):
    climate = everywhere(rain_rate={0.01: 20, 1: 2})
    found = predicted("gauge", "rain_rate", climate, percent=0.01, integration_time=60 * minutes)
    assert found == pytest.approx(a * 20**b)


def test_beyond_the_gauges_levels_p837_applies_unconverted():
    found = predicted("gauge", "rain_rate", everywhere(rain_rate={0.01: 20, 1: 2}), percent=0.001, integration_time=600)
    assert found == predicted("p837", "rain_rate", None, percent=0.001)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--model rain_rate=gauge", "--integration-time"),
        ("--model rain_rate=gauge --integration-time 600", "rain_rate layer"),
        ("--model rain_rate=gauge --integration-time 60", "give 3600"),
        ("--integration-time 600", "no effect"),
    ],
)
def test_a_gauge_without_its_inputs_is_refused(refusal, flags, message):
    assert message in refusal(f"site --lat 45 --lon 9 --quantity rain_rate --percent 0.01 {flags}")


@pytest.mark.parametrize("box", [(-10, 20, 15, 50), (170, -90, -170, -70)])
def test_rates_kept_for_the_nodes_are_those_worked_out_between_them(box):
    """The centres of the 0.25° grid lie on the nodes of the rainfall. Of the finer grid's, every third one does."""
    request = {"percent": 0.01, "models": {"rain_rate": "p837-full"}}
    kept, afresh = (
        climaps.on_grid("rain_rate", climaps.Grid.over(box, step), **request).rain_rate for step in (1 / 4, 1 / 12)
    )
    np.testing.assert_allclose(kept, afresh[1::3, 1::3], rtol=2e-5)
    some = kept[::7, ::7].stack(site=("lat", "lon"))
    exact = climaps.at_sites("rain_rate", some.lat.values, some.lon.values, **request).rain_rate
    np.testing.assert_allclose(some, exact, rtol=1e-3)


@pytest.mark.parametrize(
    "change", [{"month": 7}, {"percent": 0.1}, {"given": {"rain_amount": 1500}}], ids=lambda change: next(iter(change))
)
def test_rates_kept_for_the_nodes_serve_no_other_question(change):
    request = {"percent": 0.01, "models": {"rain_rate": "p837-full"}} | change
    mapped = climaps.on_grid("rain_rate", climaps.Grid.over((9, 45, 10, 46), 0.25), **request).rain_rate
    exact = climaps.at_sites("rain_rate", 45.125, 9.125, **request).rain_rate
    assert mapped[0, 0].values == pytest.approx(exact.item(), rel=1e-3)
