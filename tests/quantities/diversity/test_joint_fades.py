"""Joint fades on the predicted curves, of rain and of the total attenuation, at places where a fitted law fails."""

import numpy as np
import pytest

import climaps
from climaps.errors import InputError, RangeWarning

pytestmark = pytest.mark.filterwarnings("ignore::climaps.errors.RangeWarning")
SINGAPORE, MILAN, STOCKHOLM, CORK = (1.35, 103.82), (45.4, 9.5), (59.3, 18), (51.95, -8.17)
LINK, FEEDER = climaps.Link(frequency=20, elevation=35), climaps.Link(frequency=48.2, satellite=9, diameter=5)
CURVE = {"site_diversity": "p618-curve"}


@pytest.mark.parametrize(
    ("place", "percent", "by_distance", "by_delay"),
    [
        (SINGAPORE, 0.1, [22.63, 19.1, 12.1, 5.1], [22.37, 15.49]),
        (SINGAPORE, 0.001, [66.94, 63.4, 49.7, 27.0], [66.75, 58.15]),
        (MILAN, 0.01, [16.78, 13.9, 8.1, 3.3], [16.57, 11.10]),
    ],
)
def test_values_from_a_separate_prototype(value, place, percent, by_distance, by_delay):
    """The prototype gave the partner the site's climate, so its figures for two sites are good to 2 %."""
    found = value("site_diversity_attenuation", place, percent=percent, separation=[0, 1, 10, 50])
    assert found == pytest.approx(by_distance, rel=0.02)
    assert value("time_diversity_attenuation", place, percent=percent, delay=[1, 600]) == pytest.approx(
        by_delay, abs=0.01
    )


def test_a_second_saves_little_and_a_margin_short_of_the_fade_needs_a_delay(value):
    assert value("time_diversity_gain", SINGAPORE, percent=0.1, delay=1) == pytest.approx(22.63 - 22.37, abs=0.01)
    delay = float(value("time_diversity_delay", SINGAPORE, percent=0.1, margin=18))
    assert value("time_diversity_attenuation", SINGAPORE, percent=0.1, delay=delay) == pytest.approx(18)


def test_excell_saves_no_more_than_the_fade(value):
    gain = value(
        "site_diversity_gain", SINGAPORE, percent=0.01, separation=[15, 200], models={"site_diversity": "excell"}
    )
    assert (gain <= value("rain_attenuation", SINGAPORE, percent=0.01)).all() and gain[0] > 0


def test_itus_fit_has_a_note_only_where_it_contradicts_one_path():
    def notes(**keywords):
        return climaps.at_sites("site_diversity_outage", *SINGAPORE, link=LINK, margin=66, **keywords).attrs["notes"]

    assert "contradicts" in notes(separation=1)
    assert "contradicts" not in notes(separation=100) + notes(separation=1, models=CURVE)


def test_the_gain_does_not_jump_where_the_probability_of_rain_passes_a_level_of_the_fit(value, uniform):
    below, above = (
        value("site_diversity_gain", climate=uniform(rain_probability=rain), separation=20, percent=0.01)
        for rain in (4.99, 5.01)
    )
    assert above == pytest.approx(below, rel=1e-3)


@pytest.mark.parametrize(("place", "bearing", "margin"), [(MILAN, 0, 2.2), (MILAN, 180, 2.2), ((27, 85), 0, 4)])
def test_the_separation_is_the_first_that_will_do_across_mountains(value, place, bearing, margin):
    needed = float(value("site_diversity_separation", place, bearing=bearing, margin=margin, percent=0.01))
    nearer = np.linspace(0, needed, 40)
    keywords = {"frequency": 20, "elevation": 35, "bearing": bearing, "margin": margin, "models": CURVE}
    outages = climaps.evaluate(
        "site_diversity_outage", lat=place[0], lon=place[1], separation=nearer, **keywords
    ).values
    assert outages[-1] == pytest.approx(0.01) and (outages[:-1] > 0.01).all()


def test_two_distant_gateways_that_are_both_needed_add_their_outages(value):
    one, two = (100 - value("availability", place, FEEDER, margin=10) for place in (STOCKHOLM, CORK))
    either = 100 - value("gateway_availability", STOCKHOLM, FEEDER, gateways=[CORK], spares=0, margin=10)
    assert one == pytest.approx(2.51, abs=0.005)
    assert either == pytest.approx(one + two - one * two / 100, rel=1e-3)  # 4.66 %


def test_a_table_gives_each_gateway_its_margin(value, tmp_path):
    def network(rows):
        (tmp_path / "net.csv").write_text(f"lat,lon,Margin (dB)\n{rows}")
        return 100 - value("gateway_availability", gateways=tmp_path / "net.csv", spares=1, margin=8)

    for cell, margin in (("4", 4), ("", 8)):
        pair = 100 - value("site_diversity_availability", partner=(45.6, 9.9), margin=8, partner_margin=margin)
        assert network(f"45.6,9.9,{cell}\n45.4,9.5,8\n") == pytest.approx(pair, rel=1e-3)
    with pytest.warns(RangeWarning, match="not that of its row"):
        network("45.6,9.9,4\n45.4,9.5,3\n")
    with pytest.raises(InputError, match="in dB"):
        network("45.6,9.9,-4\n")


def test_gateways_may_have_a_margin_and_an_elevation_for_each_place(value):
    lat, margin, elevation, network = [45.4, 48.0], [5.0, 9.0], [35.0, 20.0], {"gateways": [CORK, MILAN], "spares": 1}
    keywords = {"lon": 9.5, "frequency": 20, **network}
    found = climaps.evaluate("gateway_availability", lat=lat, margin=margin, elevation=elevation, **keywords)
    each = [
        value("gateway_availability", (north, 9.5), climaps.Link(20, angle), margin=limit, **network)
        for north, limit, angle in zip(lat, margin, elevation, strict=True)
    ]
    assert 100 - found.values == pytest.approx(100 - np.array(each), rel=1e-6)


def test_the_report_leads_with_the_total_and_labels_the_rest():
    report = climaps.site_report(
        *MILAN, link=LINK, margin=8, percent=0.1, separation=10, delay=60, gateways=[CORK], spares=1
    )
    titles = {name: one.attrs["long_name"] for name, one in report.items() if "diversity" in name or "gateway" in name}
    rain_only = [title.startswith("Rain-only") for name, title in titles.items() if not name.endswith("bound")]
    assert rain_only == [False] * 5 + [True] * 5


def test_one_listed_gateway_with_a_spare_is_a_diversity_partner_for_many_sites():
    lat, lon, gateway = [42.5, 50.5, 41.5], [12.5, 3.5, 13.5], (41.9, 12.5)
    request = {"link": climaps.Link(frequency=40, elevation=30), "margin": 9}
    network = climaps.at_sites("gateway_availability", lat, lon, gateways=[gateway], spares=1, **request)
    pair = climaps.at_sites("site_diversity_availability", lat, lon, partner=gateway, **request)
    assert 100 - network["gateway_availability"].values == pytest.approx(
        100 - pair["site_diversity_availability"].values, rel=1e-3
    )


@pytest.mark.filterwarnings("ignore::climaps.RangeWarning")
def test_the_margin_at_the_end_of_the_curves_is_the_least_that_gives_the_availability():
    """Near the horizon, with a partner whose path is still lower. The site's own curve ends at 62.2 dB."""
    pair = {"link": climaps.Link(20, satellite=9), "separation": 900}
    margin = climaps.at_sites("site_diversity_margin", 60, 66, percent=0.001, **pair).site_diversity_margin.item()
    found = climaps.at_sites("site_diversity_availability", 60, 66, margin=[0.99 * margin, margin], **pair)
    less, enough = 100 - found.site_diversity_availability.values
    assert less > 0.00101 and enough == pytest.approx(0.001, rel=1e-6)
    mapped = climaps.on_grid("site_diversity_margin", climaps.Grid.over((60, 54, 72, 66), 12), percent=0.001, **pair)
    assert mapped.site_diversity_margin.values.item() == pytest.approx(margin, rel=1e-3)
