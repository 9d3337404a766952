"""Each term of the interference against a calculation by hand, and the outage of them all against simulation."""

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import climaps
from climaps.coverage.planning import Planner
from climaps.coverage.scenario import read_scenario
from climaps.coverage.spots import Spots
from climaps.models.link.dvb_s2 import STANDARDS
from tests.coverage.test_availability import MOVING, PLACE, at_site, link, outage
from tests.scenarios import DOWN, FORWARD, HOME, HUB, RETURN, UP, write_scenario

pytestmark = pytest.mark.filterwarnings("ignore::climaps.RangeWarning")

BAND = {"bandwidth": "10 MHz"}
SPOTS = [[45, 9], [45, 12], [45, 15], [45, 3], [41, 9]]
BEAM = {"users": {"spots": SPOTS, "beamwidth": 0.4, "colours": ["red", "blue", "red", "Red", "red"]}}


def planned(folder, hops, **changes):
    return climaps.plan_coverage(write_scenario(folder, BAND | hops, **({"region": [9, 45, 10, 46]} | changes)))


def site_of(folder, hops, **changes):
    """The results at the named site alone, which is quicker than a plan."""
    sites, _ = Planner(read_scenario(write_scenario(folder, BAND | hops, **changes))).sites()
    return sites.isel(site=0, carrier=0)


def summed(*levels):
    """Ratios of carrier to noise or interference [dB], whose denominators add as powers."""
    return -10 * np.log10(sum(10 ** (-level / 10) for level in levels))


def position(lat, lon, radius=6371):
    """On a spherical Earth."""
    lat, lon = np.radians([lat, lon])
    return radius * np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


def angle(vertex, first, second):
    one, other = first - vertex, second - vertex
    return np.degrees(np.arccos(one @ other / np.linalg.norm(one) / np.linalg.norm(other)))


SATELLITE, HERE = position(0, 10, 42164), position(**PLACE)


def test_an_allowance_gives_the_figures_of_cost_255(tmp_path):
    """Chapter 7: C/N of 5.4 and 8.7 dB, with a C/I of 18 dB, give 5.2 and 8.2 dB."""
    alone = site_of(tmp_path, {"downlink": DOWN})
    assert "c_over_i" not in alone
    for noise, expected in ((5.4, 5.2), (8.7, 8.2)):
        hop = DOWN | {"eirp": 43 + noise - (alone["hop_cn0"].item() - 70), "c_over_i": {"intermodulation": 18}}
        site = site_of(tmp_path, {"downlink": hop})
        assert site["c_over_n"] == pytest.approx(noise)
        assert site["c_over_n_plus_i"] == pytest.approx(expected, abs=0.05)
        assert site["clear_sky_margin"] == pytest.approx(site["c_over_n_plus_i"] - 5)


def test_a_carrier_under_its_own_ceiling_never_closes_whatever_the_eirp(tmp_path):
    site = site_of(tmp_path, {"downlink": DOWN, "c_over_i": 4})
    assert site["availability"] == 0
    assert np.isnan(site["required_eirp"]) and np.isnan(site["required_diameter"])


@pytest.mark.parametrize("way", ["downlink", "uplink"])
def test_reuse_by_hand(tmp_path, way):
    def gain(axis, towards):  # S.672, with side lobes of -25 dB
        halves = angle(SATELLITE, position(*axis), towards) / 0.2
        return -3 * halves**2 if halves < 2.88 else -25 if halves < 6.32 else -5 - 25 * np.log10(halves)

    own, _, *alike = SPOTS
    others = [gain(spot, HERE) if way == "downlink" else gain(own, position(*spot)) for spot in alike]
    plan = planned(tmp_path, {way: (DOWN if way == "downlink" else UP) | {"beam": "users"}}, beam=BEAM)
    expected = summed(*(gain(own, HERE) - other for other in others))
    assert at_site(plan)["c_over_i_reuse"] == pytest.approx(expected, abs=0.02)
    assert plan.cells["c_over_i_reuse"].item() == pytest.approx(expected, abs=0.03)


@pytest.mark.parametrize("count", [3, 4, 7])
def test_colours_on_a_hexagonal_lattice_are_the_regular_pattern(count):
    """Spots of one colour are then √N spacings apart."""
    centres = np.array([(row * 0.75**0.5, column + row % 2 / 2) for row in range(-5, 5) for column in range(-5, 5)])
    colours = np.array(Spots(0, tuple(map(tuple, centres)), 0.2, 0).coloured(count).colours)
    assert min(pdist(centres[colours == one]).min() for one in set(colours)) == pytest.approx(count**0.5)


def test_neighbours_by_hand(tmp_path):
    def off_axis(longitude):
        return angle(HERE, SATELLITE, position(0, longitude, 42164))

    def peak(frequency):
        return 10 * np.log10(0.6 * (np.pi * 0.75 * frequency / 0.2998) ** 2)

    hidden = {"longitude": 170, "eirp": 100}
    others = [{"longitude": 13, "eirp": 52, "bandwidth": "40 MHz"}, {"longitude": 9, "eirp": 40}, hidden]
    site = site_of(tmp_path, {"downlink": DOWN | {"neighbours": others}})
    in_a_side_lobe = 43 + peak(20) - (52 - 6.02 + 32 - 25 * np.log10(off_axis(13)))
    in_the_main_lobe = 43 - 40 + 2.5e-3 * (0.75 * 20 / 0.2998 * off_axis(9)) ** 2
    assert site["c_over_i_neighbours"] == pytest.approx(summed(in_a_side_lobe, in_the_main_lobe), abs=0.02)

    for longitude in (8, 45):  # the range to the neighbour's satellite plays no part
        site = site_of(tmp_path, {"uplink": UP | {"neighbours": {"longitude": longitude, "power": "10 dBW"}}})
        expected = 3.01 + peak(30) - (10 + 32 - 25 * np.log10(off_axis(longitude)))
        assert site["c_over_i_neighbours"] == pytest.approx(expected, abs=0.02)


def test_the_other_polarisation_by_hand(tmp_path):
    """COST 255 §2.4: the XPD at the percentage of the fade adds to the noise as a power."""
    site = site_of(tmp_path, {"uplink": UP | {"cross_polar": 30}})
    core = climaps.at_sites(["attenuation", "xpd"], **PLACE, link=link(30), percent=0.3)
    faded = (site["c_over_n"] + site["clear_sky_loss"]).item() - core["attenuation"].item()
    assert site["xpd"] == pytest.approx(core["xpd"].item())
    assert site["spare_margin"] == pytest.approx(summed(faded, core["xpd"].item(), 30) - 5, abs=1e-4)
    assert "xpd=" in site.attrs["models"]


def crowded(hops):
    """The hops, with every kind of interference."""
    more = {
        "uplink": {"c_over_i": 20, "cross_polar": 25, "neighbours": {"longitude": 8, "power": "5 dBW"}},
        "downlink": {"c_over_i": 22, "cross_polar": True, "neighbours": {"longitude": 12, "eirp": 42}},
    }
    return {way: hop | more[way] | {"beam": "users"} for way, hop in hops.items()}


def sampled(rng, budget, size):
    """At random moments: the fade, the rise in noise, and the XPD [dB], drawn from the core's own quantities."""
    terminal = HUB if budget["distance"] > 38_100 else HOME
    place, percents = {key: (PLACE | terminal)[key] for key in PLACE}, np.geomspace(1e-3, 50, 120)
    path = link(budget["frequency"].item(), terminal)
    curves = climaps.at_sites(["attenuation", "sky_noise", "xpd"], **place, link=path, percent=percents)
    clear = budget["clear_sky_loss"].item()
    clear_noise = 275 - 272.3 * 10 ** (-clear / 10)
    drawn, nodes = np.log(rng.uniform(0, 100, size)), np.log([*percents, 100])
    ends = {"attenuation": clear, "sky_noise": clear_noise, "xpd": 100}
    fade, noise, xpd = (np.interp(drawn, nodes, [*curves[k].fillna(100).values, end]) for k, end in ends.items())
    own = terminal["noise_temperature"]
    return fade - clear, 10 * np.log10((own + noise) / (own + clear_noise)), xpd


@pytest.mark.parametrize(
    ("hops", "payload"), [(FORWARD, "transparent"), (RETURN, "transparent"), (RETURN, "regenerative")]
)
def test_the_combined_outage_agrees_with_a_monte_carlo_simulation(tmp_path, hops, payload):
    carrier = crowded(hops) | {"symbol_rate": "10 Mbaud", "mitigation": {"power_control": 6, "acm": "dvb-s2x"}}
    carrier |= {"required_ebn0": 2}
    beam = {"users": BEAM["users"] | {"beamwidth": 0.8, "spots": [[46, 6], [45, 19], [45, 30], [45, -18], [31, 9]]}}
    plan = planned(tmp_path, carrier, beam=beam, satellite={"longitude": 10, "payload": payload})
    up, down = (plan.budgets.isel(site=0, carrier=0).sel(hop=way) for way in hops)
    rng, size = np.random.default_rng(2), 400_000
    (up_fade, _, up_xpd), (down_fade, noise_rise, down_xpd) = sampled(rng, up, size), sampled(rng, down, size)

    def overall(boost):
        left = np.maximum(up_fade - boost, 0)
        steady = summed(*(up[name].item() for name in ("c_over_n", "c_over_i_reuse", "c_over_i_neighbours")))
        first = summed(steady - left, 20, 25, up_xpd)
        others = (down[name].item() for name in ("c_over_i_reuse", "c_over_i_neighbours"))
        second = summed(down["c_over_n"].item() - down_fade - noise_rise, 22, down_xpd, *others)
        return np.minimum(first, second) if payload == "regenerative" else summed(first, second - left)

    levels = {0: overall(0), 6: overall(6)}
    modes = sorted(STANDARDS["dvb-s2x"], key=lambda mode: mode.esn0)
    best = np.maximum.accumulate([0, *(mode.efficiency for mode in modes)])
    throughput = 10 * best[np.searchsorted([mode.esn0 for mode in modes], levels[6])].mean()
    for results in (at_site(plan), plan.cells.isel(carrier=0).squeeze()):
        for case, boost, threshold in (("none", 0, 2), ("power_control", 6, 2), ("all", 6, -2.85)):
            count = np.sum(levels[boost] < threshold)
            ours = (1 - results["mitigated_availability"].sel(mitigation=case).item() / 100) * size
            assert 100 < count < size / 4 and ours == pytest.approx(count, abs=4 * count**0.5 + 0.02 * count)
        assert results["spare_margin"] == pytest.approx(np.quantile(levels[6], 0.003) + 2.85, abs=0.25)
        assert results["throughput"] == pytest.approx(throughput, rel=5e-3)


@pytest.mark.parametrize("hops", [{"downlink": DOWN}, FORWARD], ids=["one hop", "two hops"])
def test_the_eirp_and_the_dish_that_are_needed_just_meet_the_target(tmp_path, hops):
    hops = crowded(hops)
    hops |= {"uplink": hops["uplink"] | {"beam": None}} if "uplink" in hops else {}

    def site(eirp=52, **home):
        carrier = hops | {"downlink": hops["downlink"] | {"eirp": eirp}}
        return site_of(tmp_path, carrier, beam=BEAM, home=home, hub={"eirp": 62}, availability=99.5)

    first = site()
    assert outage(site(eirp=52 + (first["required_eirp"] - first["eirp"]).item())) == pytest.approx(0.5, rel=5e-3)
    assert outage(site(diameter=first["required_diameter"].item())) == pytest.approx(0.5, rel=0.03)


def test_neighbours_put_a_floor_under_the_dish(tmp_path):
    """With all the EIRP in the world on both satellites, the main lobe must still be 5 dB down at the neighbour."""
    hop = DOWN | {"eirp": 100, "neighbours": {"longitude": 12, "eirp": 100}}
    off_axis = angle(HERE, SATELLITE, position(0, 12, 42164))
    least = (5 / 2.5e-3) ** 0.5 / off_axis * 0.2998 / 20
    assert site_of(tmp_path, {"downlink": hop})["required_diameter"] == pytest.approx(least, rel=3e-3)


@pytest.mark.parametrize(
    "changes",
    [
        {"satellite": MOVING},
        {"home": {"environment": "suburban"}},
        {"mitigation": {"site_diversity": {"terminal": "home", "separation": 20}}},
    ],
    ids=["constellation", "mobile", "diversity"],
)
def test_a_steady_allowance_is_the_same_as_a_higher_requirement(tmp_path, changes):
    changes = dict(changes)
    mitigation = {"mitigation": changes.pop("mitigation", None)}
    hop = DOWN | {"eirp": 22 if "satellite" in changes else 48}

    def lost(more, **carrier):
        return outage(site_of(tmp_path, {"downlink": hop | more} | mitigation | carrier, **changes))

    steady = lost({"c_over_i": 9})
    assert steady == pytest.approx(lost({}, required_ebn0=float(-10 * np.log10(10**-0.5 - 10**-0.9))), rel=1e-6)
    assert steady < lost({"cross_polar": 9}) < 2 * steady


def test_without_rain_the_other_polarisation_is_a_steady_allowance_under_a_constellation(tmp_path):
    dry = {"satellite": MOVING, "site": [{"name": "Plateau", "lat": -84, "lon": -96}]}
    polarised, steady = (
        site_of(tmp_path, {"downlink": DOWN | {"eirp": 22, kind: 22}}, **dry) for kind in ("cross_polar", "c_over_i")
    )
    for name in ("availability", "spare_margin", "required_eirp"):
        assert polarised[name].item() == pytest.approx(steady[name].item(), abs=1e-4)


@pytest.mark.parametrize(
    ("carrier", "changes", "message"),
    [
        ({"downlink": DOWN | {"c_over_i": 18}, "bandwidth": None}, {}, "needs the carrier's noise 'bandwidth'"),
        ({"downlink": DOWN | {"neighbours": {"longitude": 10, "eirp": 50}}}, {}, "within 0.5° of the satellite"),
        ({"downlink": DOWN | {"neighbours": {"longitude": 3, "eirp": 50}}}, {"satellite": MOVING}, "geostationary"),
        ({"downlink": DOWN | {"cross_polar": -30}}, {}, "isolation"),
        ({"downlink": DOWN | {"isoflux": True}}, {}, "for a constellation"),
        ({"downlink": DOWN | {"by_elevation": [10, 3]}}, {}, "rows of elevation and gain"),
        ({"downlink": DOWN}, {"beam": {"users": BEAM["users"] | {"colours": [1, 2]}}}, "2 'colours' for 5 'spots'"),
        ({"downlink": DOWN}, {"beam": {"users": BEAM["users"] | {"pattern": "gaussian"}}}, "no side lobes"),
    ],
)
def test_faults_are_named(tmp_path, carrier, changes, message):
    with pytest.raises(climaps.InputError, match=message):
        read_scenario(write_scenario(tmp_path, BAND | carrier, **changes))
