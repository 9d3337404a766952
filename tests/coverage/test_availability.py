"""Coverage results against the core's own inverse, Monte Carlo simulation and brute force."""

from dataclasses import replace

import numpy as np
import pytest

import climaps
from climaps.core import inverse
from climaps.coverage.payloads import Transparent
from climaps.coverage.planning import Planner
from climaps.coverage.scenario import read_scenario
from climaps.geometry import orbits
from climaps.interpolation.regular import Scatter
from climaps.models.link.dvb_s2 import DVB_S2
from climaps.predict.plan import Plan
from tests.scenarios import DOWN, FORWARD, HOME, HUB, RETURN, SITE, UP, WALKER, element_set, write_scenario

pytestmark = pytest.mark.filterwarnings("ignore::climaps.RangeWarning")

PLACE = {"lat": SITE["lat"], "lon": SITE["lon"]}
REGENERATIVE = {"longitude": 10, "payload": "regenerative"}
MOVING = {"walker": WALKER, "minimum_elevation": 8}


def at_site(plan):
    return plan.sites.isel(site=0, carrier=0)


def outage(results):
    return 100 - results["availability"].item()


def link(frequency, terminal=HOME, **pointing):
    return climaps.Link(frequency, diameter=terminal["diameter"], efficiency=0.6, **(pointing or {"satellite": 10}))


def test_an_uplink_agrees_with_the_availability_quantity(tmp_path):
    site = at_site(climaps.plan_coverage(write_scenario(tmp_path, {"uplink": UP})))
    margin = (site["clear_sky_margin"] + site["clear_sky_loss"]).item()
    names = ["availability", "worst_month_availability", "attenuation"]
    core = climaps.at_sites(names, **PLACE, link=link(30), margin=margin, percent=0.3)
    for name in names[:2]:
        assert 100 - site[name].item() == pytest.approx(100 - core[name].item(), rel=2e-3)
    assert site["required_margin"] + site["clear_sky_loss"] == pytest.approx(core["attenuation"].item(), abs=1e-6)


def test_a_downlink_counts_the_rise_in_sky_noise(tmp_path):
    site = at_site(climaps.plan_coverage(write_scenario(tmp_path)))
    fade = climaps.at_sites(["attenuation", "sky_noise"], **PLACE, link=link(20), percent=outage(site))
    gain, spreading = 0.6 * (np.pi * 0.75 / 0.01498962) ** 2, (4e3 * np.pi * site["distance"] / 0.01498962) ** 2
    received = 10 ** ((43 - fade["attenuation"]) / 10) * gain / spreading
    ebn0 = received / (1.380649e-23 * (150 + fade["sky_noise"])) / 10e6
    assert 10 * np.log10(ebn0) == pytest.approx(5, abs=0.005)


def sampled_levels(rng, budget, terminal, place, size):
    """A hop's C/N0 at random moments, drawn from the core's own quantities."""
    percents = np.geomspace(1e-3, 50, 150)
    names = ["attenuation", "sky_noise"]
    curves = climaps.at_sites(names, **place, link=link(budget["frequency"].item(), terminal), percent=percents)
    clear = budget["clear_sky_loss"].item()
    clear_noise = 275 - 272.3 * 10 ** (-clear / 10)
    drawn, nodes = np.log(rng.uniform(0, 100, size)), np.log([*percents, 100])
    fade = np.interp(drawn, nodes, [*curves["attenuation"].values, clear]) - clear
    if budget["hop"] == "downlink":
        noise = np.interp(drawn, nodes, [*curves["sky_noise"].values, clear_noise])
        fade += 10 * np.log10((terminal["noise_temperature"] + noise) / (terminal["noise_temperature"] + clear_noise))
    return budget["hop_cn0"].item() - fade


@pytest.mark.parametrize("hops", [FORWARD, RETURN], ids=["forward", "return"])
@pytest.mark.parametrize("payload", ["transparent", "regenerative"])
def test_two_hops_agree_with_a_monte_carlo_simulation(tmp_path, hops, payload):
    carrier = hops | {"symbol_rate": "10 Mbaud", "mitigation": {"power_control": 3, "acm": "DVB-S2"}}
    plan = climaps.plan_coverage(write_scenario(tmp_path, carrier, satellite={"longitude": 10, "payload": payload}))
    budgets, rng = plan.budgets.isel(site=0, carrier=0), np.random.default_rng(1)
    ends = {"home": (HOME, PLACE), "hub": (HUB, {"lat": HUB["lat"], "lon": HUB["lon"]})}
    up, down = (sampled_levels(rng, budgets.sel(hop=way), *ends[hops[way]["terminal"]], 2**21) for way in hops)
    clear = budgets["hop_cn0"].sel(hop="uplink").item()

    def overall(boost):
        controlled = np.minimum(up + boost, clear)
        if payload == "regenerative":
            return np.minimum(controlled, down)
        return -10 * np.log10(10 ** (-controlled / 10) + 10 ** (-(down + controlled - clear) / 10))

    levels = {0: overall(0), 3: overall(3)}
    modes = sorted(DVB_S2, key=lambda mode: mode.esn0)
    best = np.maximum.accumulate([0, *(mode.efficiency for mode in modes)])
    throughput = 10 * best[np.searchsorted([70 + mode.esn0 for mode in modes], levels[3])].mean()
    for results in (at_site(plan), plan.cells.sel(PLACE).isel(carrier=0)):
        for case, boost, threshold in (("none", 0, 75), ("power_control", 3, 75), ("all", 3, 70 - 2.35)):
            count = np.sum(levels[boost] < threshold)
            ours = (1 - results["mitigated_availability"].sel(mitigation=case).item() / 100) * up.size
            assert count > 500 and ours == pytest.approx(count, abs=4 * count**0.5 + 0.01 * count)
        assert results["throughput"] == pytest.approx(throughput, rel=3e-3)
        assert results["spare_margin"] == pytest.approx(np.quantile(levels[3], 0.003) - (70 - 2.35), abs=0.2)


@pytest.mark.parametrize(
    ("hops", "satellite"),
    [({"downlink": DOWN}, None), (FORWARD, None), (RETURN, None), (FORWARD, REGENERATIVE), (RETURN, REGENERATIVE)],
)
def test_what_is_needed_just_meets_the_target(tmp_path, hops, satellite):
    def planned(carrier=hops, **home):
        carrier = carrier | {"downlink": carrier["downlink"] | {"eirp": 38}} if hops is RETURN else carrier
        path = write_scenario(tmp_path, carrier, home=home, hub={"eirp": 56}, satellite=satellite, availability=99.5)
        return at_site(climaps.plan_coverage(path))

    site = planned()
    eirp = site["required_eirp"].item()
    if hops is RETURN:
        assert outage(planned(power=None, eirp=eirp)) == pytest.approx(0.5, rel=1e-3)
    else:
        assert outage(planned(hops | {"downlink": DOWN | {"eirp": eirp}})) == pytest.approx(0.5, rel=1e-3)
    assert outage(planned(hops | {"required_ebn0": 5 + site["spare_margin"].item()})) == pytest.approx(0.5, rel=1e-3)
    # Another dish also averages out another share of the scintillation.
    assert outage(planned(diameter=site["required_diameter"].item())) == pytest.approx(0.5, rel=0.01)


def test_no_dish_is_enough_when_the_gateway_alone_misses_the_target(tmp_path):
    for satellite in (None, REGENERATIVE):
        plan = climaps.plan_coverage(write_scenario(tmp_path, FORWARD, hub={"eirp": 45}, satellite=satellite))
        assert plan.cells["required_diameter"].isnull().all() and plan.cells["spare_margin"].max() < 0


def test_rate_reduction_and_the_users_own_modes(tmp_path):
    def planned(**keys):
        return at_site(climaps.plan_coverage(write_scenario(tmp_path, {"downlink": DOWN} | keys)))

    full, half = (planned(bit_rate=f"{rate} Mbit/s")["availability"].item() for rate in (10, 5))
    (tmp_path / "modes.csv").write_text("Name;Es/N0 (dB);Efficiency\nfast;5;1\nworse;6;0,9\nslow;1,9897;0,5\n")
    for mitigation in ({"rate_reduction": 2}, {"acm": "modes.csv"}):
        site = planned(symbol_rate="10 Mbaud", mitigation=mitigation)
        assert site["availability"] == pytest.approx(half, abs=1e-5)
        assert site["throughput"] == pytest.approx((5 * half + 5 * full) / 100)
        assert site["mitigation_gain"].sel(mitigation="all") == pytest.approx(3.0103, abs=1e-4)


@pytest.mark.parametrize(
    ("kind", "settings", "table"),
    [("site_diversity", {"separation": 25}, {"terminal": "home"}), ("time_diversity", {"delay": 1800}, {})],
)
def test_the_gain_of_diversity_is_the_margin_that_it_saves(tmp_path, kind, settings, table):
    plan = climaps.plan_coverage(write_scenario(tmp_path, {"uplink": UP, "mitigation": {kind: settings | table}}))
    core = climaps.at_sites(["attenuation", f"{kind}_margin"], **PLACE, link=link(30), percent=0.3, **settings)
    expected = (core["attenuation"] - core[f"{kind}_margin"]).item()
    assert expected > 1
    for results in (at_site(plan), plan.cells.sel(PLACE).isel(carrier=0)):
        assert results["mitigation_gain"].sel(mitigation=kind) == pytest.approx(expected, abs=0.01)
    assert outage(results) == pytest.approx(outage(at_site(plan)), rel=0.05)


def test_with_a_second_dish_a_map_agrees_with_sites_away_from_the_target_too(tmp_path):
    places = [(lat + 0.5, lon + 0.5) for lat in range(28, 48, 2) for lon in range(0, 20, 2)]  # desert, sea and Alps
    sites = [{"name": str(place), "lat": place[0], "lon": place[1]} for place in places]
    mitigation = {"site_diversity": {"terminal": "home", "separation": 20}}
    carriers = {"downlink": DOWN, "mitigation": mitigation}
    plan = climaps.plan_coverage(write_scenario(tmp_path, carriers, region=[0, 28, 20, 48], resolution=1, site=sites))
    exact = 100 - plan.sites["availability"]
    errors = abs((100 - plan.cells["availability"].sel(lat=exact["lat"], lon=exact["lon"])) / exact - 1)
    assert exact.min() < 0.01 < 0.1 < exact.max()
    assert errors.median() < 0.01 and errors.max() < 0.05


def test_a_constellation_agrees_with_a_sum_over_each_degree_of_elevation(tmp_path):
    plan = climaps.plan_coverage(write_scenario(tmp_path, {"uplink": UP | {"g_over_t": -8}}, satellite=MOVING))
    site, rng = at_site(plan), np.random.default_rng(2)
    positions = orbits.Walker(66, 6, 3, 86, 780, 180).positions(rng.uniform(0, 1e7, 8000))
    view = orbits.highest(positions, SITE["lat"], rng.uniform(0, 360, (8000, 10)))
    shares, angles = np.histogram(view.elevation, np.arange(8, 91))[0] / view.elevation.size, np.arange(8.5, 90)
    nearer = 20 * np.log10(site["distance"].item() / orbits.slant_range(angles, view.height.mean()))
    cells = Plan("attenuation", link(30, elevation=30), None, None, {}).cells(Scatter(45.5 + 0 * angles, 9.5), {})
    cells = cells.at(elevation=angles, margin=(site["clear_sky_margin"] + site["clear_sky_loss"]).item() + nearer)
    expected = shares @ inverse.outage(cells, lambda part: np.log(part["attenuation"] / part.get("margin"))).percent
    assert site["visibility"] == 100 and 0.05 < expected < 2
    assert outage(site) == pytest.approx(expected, rel=0.02)
    assert outage(plan.cells.sel(PLACE)) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("satellite", [None, MOVING])
def test_the_short_cuts_of_a_map_through_a_transparent_payload_agree_with_the_whole_integral(tmp_path, satellite):
    """The map's own curves are integrated in many steps, with nothing shared between the cases."""
    mitigation = {"acm": "dvb-s2", "power_control": 8, "site_diversity": {"terminal": "hub", "separation": 40}}
    less = 22 * bool(satellite)
    hops = {"uplink": FORWARD["uplink"] | {"g_over_t": 26 - less}, "downlink": DOWN | {"eirp": 46 - less}}
    carrier = hops | {"symbol_rate": "10 Mbaud", "mitigation": mitigation}
    service = Planner(read_scenario(write_scenario(tmp_path, carrier, satellite=satellite, site=None)))._on_map
    sky = service.sky(Scatter(np.linspace(44.5, 46.5, 40), np.linspace(11.5, 8.5, 40), np.float32))
    placed, (carrier,) = service.placed(0, sky)[1], service.carriers
    for case in service.cases.values():
        whole, steps = Transparent(placed._fading(0, case), placed._fading(1, case), 200), carrier.steps(case)
        threshold = steps[0].thresholds[0]
        np.testing.assert_allclose(1 - placed.availability(case) / 100, whole.outage([threshold]), rtol=0.02)
        np.testing.assert_allclose(whole.outage([threshold + placed._spare(case)]), 0.003, rtol=0.02)

    results = placed.results()
    raised = replace(whole, down=whole.down.raised(results["required_eirp"] - results["eirp"]))
    np.testing.assert_allclose(raised.outage([threshold]), 0.003, rtol=0.005)
    gains = np.diff([0, *(step.rate for step in steps)])
    throughput = sum(gain * (1 - whole.outage(step.thresholds)) for gain, step in zip(gains, steps, strict=True))
    np.testing.assert_allclose(results["throughput"], throughput, rtol=2e-4)
    assert placed._payload(case, 0.003).steps < 12 == placed._payload(frozenset(), 0.003).steps


def test_the_search_on_a_map_finds_the_eirp_where_the_outage_hardly_depends_on_it(tmp_path, monkeypatch):
    """On a return link in the tropics, the uplink takes most of the outage that is allowed."""
    carrier = RETURN | {"symbol_rate": "10 Mbaud", "mitigation": {"acm": "dvb-s2", "power_control": 8}}
    path = write_scenario(tmp_path, carrier, region=[-4, -16, 44, 16], resolution=8, site=None)
    found = Planner(read_scenario(path)).cells()["required_eirp"].values
    monkeypatch.setattr("climaps.coverage.curves._NEAR_ON_MAPS", 2e-5)
    np.testing.assert_allclose(found, Planner(read_scenario(path)).cells()["required_eirp"], atol=0.05)


def test_two_hops_under_a_constellation_agree_between_a_map_and_sites(tmp_path):
    places = [(lat + 0.5, lon + 0.5) for lat in (44, 46) for lon in (8, 11)]
    sites = [{"name": str(place), "lat": place[0], "lon": place[1]} for place in places]
    hops = {"uplink": FORWARD["uplink"] | {"g_over_t": 0}, "downlink": DOWN | {"eirp": 22}}
    carrier = hops | {"mitigation": {"power_control": 8, "site_diversity": {"terminal": "hub", "separation": 40}}}
    plan = climaps.plan_coverage(write_scenario(tmp_path, carrier, satellite=MOVING, site=sites))
    exact = plan.sites
    cheap = plan.cells.sel(lat=exact["lat"], lon=exact["lon"]).transpose("site", ...)
    np.testing.assert_allclose(100 - cheap["mitigated_availability"], 100 - exact["mitigated_availability"], rtol=0.05)
    for name in ("spare_margin", "required_eirp", "mitigation_gain"):
        np.testing.assert_allclose(cheap[name], exact[name], atol=0.06)


def test_gaps_between_satellites_count_as_outage_unless_left_out(tmp_path):
    single = {"walker": {"satellites": 1, "planes": 1, "inclination": 0, "altitude": 8000}, "minimum_elevation": 10}
    keys = {"region": [8.5, -0.5, 10.5, 0.5], "site": None}
    counted = climaps.plan_coverage(write_scenario(tmp_path, satellite=single, **keys)).cells.isel(lat=0, lon=0)
    path = write_scenario(tmp_path, satellite=single | {"in_view_only": True}, **keys)
    left_out = climaps.plan_coverage(path).cells.isel(lat=0, lon=0)
    half_arc = np.degrees(np.arccos(6378.137 / 14378.137 * np.cos(np.radians(10)))) - 10
    assert counted["visibility"] == pytest.approx(100 * half_arc / 180, rel=2e-3)
    assert counted["availability"].item() == pytest.approx(left_out["availability"].item() * half_arc / 180, rel=2e-3)
    assert counted["required_eirp"].isnull() and left_out["required_eirp"].notnull()


def test_a_geostationary_element_set_gives_the_geostationary_result(tmp_path):
    (tmp_path / "one.tle").write_text("\n".join(element_set(1, 0.01, 0, 280.61 + 10, 1.00274)))
    fixed = climaps.plan_coverage(write_scenario(tmp_path)).cells
    moving = climaps.plan_coverage(
        write_scenario(tmp_path, satellite={"tle": "one.tle", "minimum_elevation": 25})
    ).cells
    np.testing.assert_allclose(moving["elevation"], fixed["elevation"], atol=0.1)
    np.testing.assert_allclose(100 - moving["availability"], 100 - fixed["availability"], rtol=0.05)


def test_iridiums_element_sets_cover_italy_as_its_walker_pattern_does(tmp_path, reference_data):
    real = {"tle": str(reference_data / "tle/iridium_2014.txt"), "minimum_elevation": 8}
    real, ideal = (
        climaps.plan_coverage(write_scenario(tmp_path, satellite=s, site=None)).cells for s in (real, MOVING)
    )
    assert real["visibility"].min() > 99.9
    np.testing.assert_allclose(real["elevation"] - ideal["elevation"], 1.5, atol=1.5)  # the file has spares as well


def test_limits_of_the_models_range(tmp_path):
    def cells(eirp):
        return climaps.plan_coverage(write_scenario(tmp_path, {"downlink": DOWN | {"eirp": eirp}}, site=None)).cells

    strong, weak = cells(105), cells(20)
    assert (strong["availability"] == 99.999).all() and (strong["availability_bound"] == 1).all()
    assert (weak["availability"] == 0).all() and (weak["throughput"] == 0).all()
    np.testing.assert_allclose(strong["required_eirp"], weak["required_eirp"], atol=1e-3)


@pytest.mark.parametrize("hops", [{"downlink": DOWN}, FORWARD, RETURN])
def test_the_whole_world_is_missing_only_out_of_view_and_improves_with_each_mitigation(tmp_path, hops):
    carrier = hops | {"mitigation": {"rate_reduction": 4, "time_diversity": {"delay": "10 min"}}}
    cells = climaps.plan_coverage(write_scenario(tmp_path, carrier, region="world", resolution=6, site=None)).cells
    cells, seen = cells.isel(carrier=0, drop=True), cells["elevation"].notnull()
    assert 0.2 < seen.mean() < 0.5 and cells["elevation"].min() >= 5
    for name in ("availability", "worst_month_availability", "clear_sky_margin", "spare_margin", "throughput"):
        assert cells[name].notnull().equals(seen)
    by_case = cells["mitigated_availability"]
    assert (by_case - by_case.sel(mitigation="none")).min() > -1e-4
    assert (cells["availability"] - by_case).min() > -1e-4
    assert (cells["availability"] - cells["worst_month_availability"]).min() >= 0
    assert (
        ((cells["availability"] >= 99.7) == (cells["spare_margin"] >= 0))
        .where(abs(cells["spare_margin"]) > 0.05, True)
        .all()
    )
