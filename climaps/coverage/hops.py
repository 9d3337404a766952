"""One hop between a terminal and the satellite: its clear-sky budget, and the distribution of its fades."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from climaps.arrays import Array, Floats
from climaps.core.cells import Cells, shared
from climaps.coverage.beams import Beam
from climaps.coverage.curves import both_beyond, least_often, over_elevations
from climaps.coverage.interference import NEGLIGIBLE, Ceiling, Interferers, SideLobes, leakage
from climaps.coverage.mobile import SATELLITE_DIVERSITY, Mobility, ShadowedHop
from climaps.coverage.sky import Sky, in_a_row
from climaps.coverage.spots import Spots
from climaps.coverage.tables import Terminal
from climaps.models.diversity.joint import Coupling
from climaps.models.link import antennas, link_budget
from climaps.models.link.combination import COSMIC_BACKGROUND, sky_noise
from climaps.numerics.exceedance import ExceedanceCurve
from climaps.quantities.diversity import schemes
from climaps.quantities.link.attenuation import PARTS

MEDIAN = 50.0  # %; the models go no further

# The percentages at which fades are tabulated. From 1 % up they include the levels of ITU's maps, where curves bend.
_LADDER = (
    50, 30, 20, 14, 10, 7, 5, 3, 2, 1.4, 1, 0.7, 0.5, 0.3, 0.2, 0.14, 0.1,
    0.07, 0.05, 0.03, 0.02, 0.014, 0.01, 0.007, 0.005, 0.003, 0.002, 0.0014, 0.001,
)  # fmt: skip
_SHORT_LADDER = (50, 20, 10, 5, 2, 1, 0.5, 0.3, 0.1, 0.03, 0.01, 0.003, 0.001)
_LONG_LADDER = (*_LADDER, *(math.sqrt(high * low) for high, low in pairwise(_LADDER)))
# Diversity more than doubles the cost of a rung, so it gets fewer.
_DIVERSITY_LADDER = (
    50, 40, 30, 20, 14, 10, 7, 5, 3, 2, 1.4, 1, 0.5, 0.3, 0.2, 0.1, 0.05, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001,
)  # fmt: skip


class Budget(NamedTuple):
    """A hop in clear sky; for a constellation, at the minimum elevation."""

    eirp: Array
    distance: Array
    free_space_loss: Array
    clear_sky_loss: Array
    g_over_t: Array
    hop_cn0: Array


@dataclass(frozen=True)
class Hop:
    direction: str  # "uplink" or "downlink"
    terminal_name: str
    terminal: Terminal
    frequency: float
    tilt: float
    beam: Beam
    losses: float
    clear_sky_loss: float | None
    diversity: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # the settings of each kind
    mobility: Mobility | None = None  # of a terminal with an environment
    interferers: Interferers | None = None
    by_elevation: Sequence[tuple[float, float]] = ()  # dB added to the satellite's EIRP or G/T, at rising elevations
    isoflux: bool = False

    @property
    def link(self) -> dict[str, Any]:
        dish = self.terminal
        return {
            "frequency": self.frequency,
            "tilt": self.tilt,
            "diameter": dish.diameter or self._aperture,
            "efficiency": dish.efficiency,
        }

    @property
    def dish_gain(self) -> float:
        if self.terminal.diameter is None:
            return self.terminal.gain or 0.0
        return link_budget.dish_gain(self.terminal.diameter, self.terminal.efficiency, self.frequency)

    @property
    def wavelengths(self) -> float:
        """The width of the terminal's antenna."""
        return self.link["diameter"] * self.frequency / link_budget.SPEED_OF_LIGHT

    @property
    def revisits_paths(self) -> bool:
        """Whether more is asked of each path in the sky than to add its fades once to those of the others."""
        return bool(self.diversity or self.mobility or (self.interferers and self.interferers.isolation is not None))

    def satellite_gain(self, elevation: Array, distance: Array, farthest: Array) -> Array:
        """What is added [dB] to the satellite's EIRP or G/T. `farthest` is the distance at the minimum elevation."""
        if self.isoflux:
            return 2 * link_budget.decibels(distance / farthest)
        return _tabulated_gain(self.by_elevation, elevation)

    def terminal_gain(self, elevation: Array) -> Array:
        """What is added [dB] to the gain of the terminal's antenna."""
        if self.terminal.scan_loss:
            return -antennas.scan_loss(elevation, self.terminal.scan_loss)
        return _tabulated_gain(self.terminal.by_elevation or (), elevation)

    @property
    def _aperture(self) -> float:
        """The diameter [m] of a dish with the terminal's gain, for scintillation."""
        return 10 ** ((self.dish_gain - link_budget.dish_gain(1, self.terminal.efficiency, self.frequency)) / 20)


class HopAtPlaces:
    """A hop with its terminal at each of a block of places. `target` is the percentage of outage that is allowed."""

    def __init__(self, hop: Hop, sky: Sky, target: float) -> None:
        self.hop, self.sky = hop, sky
        self._paths = [path.at(**hop.link) for path in sky.paths]
        lowest = self._paths[0]
        # A ladder is finer at sites than on maps, and coarser where it is climbed for many elevations.
        fineness = (lowest.points.dtype == np.float64) + (len(sky.paths) == 1)
        ladders = _SHORT_LADDER, _DIVERSITY_LADDER if hop.diversity else _LADDER, _LONG_LADDER
        self._percents = _with(target, ladders[fineness])[::-1]
        self._single: dict[Cells, ExceedanceCurve] = {}
        self._partners: dict[str, Cells] = {}
        self._shadowed: dict[frozenset[str], ShadowedHop] = {}
        self._free_space = link_budget.free_space_loss(sky.distances, hop.frequency)
        self._fan = tuple(path.get("elevation") for path in sky.paths) if len(sky.paths) > 1 else ()
        elevations = lowest.cast(np.array(self._fan)[:, None] if self._fan else sky.elevation[None])
        aloft = hop.satellite_gain(elevations, sky.distances, sky.distances[0])
        aground = hop.terminal_gain(elevations)
        spreading = self._free_space - aloft - aground
        self._offsets = spreading - spreading.min(axis=0)  # of each path from the best

        beam = in_a_row(lowest, hop.beam.towards(lowest.points)) + aloft[0]
        absorbed = _clear_sky(lowest) if hop.clear_sky_loss is None else in_a_row(lowest, hop.clear_sky_loss)
        terminal = hop.terminal
        noise_rise: Floats
        if hop.direction == "uplink":
            self._own_noise: Floats = 0  # K; unused, as the satellite sees the warm Earth whatever the fade
            sent = terminal.eirp if terminal.power is None else terminal.power + hop.dish_gain
            assert sent is not None  # the scenario demands one of the two
            eirp, g_over_t, noise_rise = in_a_row(lowest, sent) + aground[0], beam, 0
        else:
            self._own_noise = terminal.noise_temperature or _noise_but_the_sky(hop, absorbed)
            noise = self._own_noise + sky_noise(absorbed)
            gain = hop.dish_gain + aground[0]
            eirp, g_over_t, noise_rise = beam, gain - link_budget.decibels(noise), self._noise_rise(absorbed)
        cn0 = link_budget.carrier_to_noise_density(eirp, self._free_space[0] + absorbed + hop.losses, g_over_t)
        self.budget = Budget(eirp, sky.distances[0], self._free_space[0], absorbed, g_over_t, cn0)
        self.clear = cn0
        """C/N0 of the budget. Here and in `top`, interference that does not fade with the carrier counts as noise."""
        if hop.interferers and hop.direction == "uplink":
            steady = self.terms.get("reuse", 0.0) + self.terms.get("neighbours", 0.0) + NEGLIGIBLE
            self.clear = link_budget.in_tandem(cn0, hop.interferers.bandwidth - link_budget.decibels(steady))
        self.top = self.clear + absorbed + noise_rise + self._offsets[0]
        """C/N0 on the best path through a vacuum, from which the losses of `curve` count."""

    @cached_property
    def terms(self) -> dict[str, Array]:
        """Each kind of interference that the hop has, in clear sky, as a ratio to the carrier's power."""
        hop, path, terms = self.hop, self._paths[0], dict[str, Floats]()
        if (given := hop.interferers) is None:
            return {}
        if given.allowances:
            terms["stated"] = sum(link_budget.power_ratio(-level) for level in given.allowances.values())
        if given.reuse and isinstance(hop.beam, Spots):
            terms["reuse"] = hop.beam.reuse(path.points, hop.direction).reshape(path.points.shape)
        if given.isolation is not None:
            terms["cross_polar"] = link_budget.power_ratio(-given.isolation)
        ratios = {name: in_a_row(path, ratio) for name, ratio in terms.items()}
        if dish := self.side_lobes:
            others = dish.sent() if hop.direction == "uplink" else dish.received()
            ratios["neighbours"] = others * link_budget.power_ratio(-self.budget.eirp)
        return ratios

    @cached_property
    def side_lobes(self) -> SideLobes | None:
        if not (given := self.hop.interferers) or not given.neighbours:
            return None
        return SideLobes.of(
            given.neighbours, self._paths[0], self.hop.wavelengths, self.hop.dish_gain, self.hop.direction
        )

    @cached_property
    def ceiling(self) -> Ceiling | None:
        """The interference that fades with the carrier. Its leakage is on a single path."""
        if (given := self.hop.interferers) is None:
            return None
        down = self.hop.direction == "downlink"
        kinds = ("stated", "cross_polar", *["reuse"] * down)
        own = in_a_row(self._paths[0], NEGLIGIBLE) + sum(self.terms.get(kind, 0.0) for kind in kinds)
        leaked = None
        if given.isolation is not None:
            leaked = self._over_the_sky([leakage(path, self._percents) for path in self._paths], 0 * self._offsets)
        return Ceiling(given.bandwidth, own, self.terms.get("neighbours", 0.0) if down else 0.0, leaked)

    def interference(self, target: float) -> dict[str, Array]:
        """The budget's lines [dB] on the interference that the hop has: in clear sky, and the XPD at the `target`."""
        if (ceiling := self.ceiling) is None:
            return {}
        ratios = {f"c_over_i_{kind}": ratio for kind, ratio in self.terms.items()}
        ratios["c_over_i"] = sum(self.terms.values(), 0 * self.top)
        if ceiling.leakage:
            ratios["xpd"] = ceiling.leakage.value_at(0 * self.top + target / 100)
        lines = {name: -link_budget.decibels(np.where(x > 2 * NEGLIGIBLE, x, np.nan)) for name, x in ratios.items()}
        lines["c_over_n"] = self.budget.hop_cn0 - ceiling.bandwidth
        return lines | {"c_over_n_plus_i": link_budget.in_tandem(self.clear, ceiling.level()) - ceiling.bandwidth}

    def curve(self, diversity: frozenset[str] = frozenset()) -> ExceedanceCurve:
        """The fall in C/N0: attenuation, the sky noise that comes with it, and the longer way to a low satellite."""
        weather, offsets = diversity - {SATELLITE_DIVERSITY}, self._offsets
        if self._fan and not self.hop.revisits_paths:
            one_by_one = (self._fall_by(path, "attenuation", "rain_attenuation") for path in self._paths)
            least = [self._clear_fall(path) for path in self._paths]
            return over_elevations(one_by_one, offsets, self.sky.weights, self.sky.leans, least)
        curves = [self._fall(path, weather) for path in self._paths]
        if (mobility := self.hop.mobility) is None:
            return self._over_the_sky(curves, offsets)
        if weather not in self._shadowed:
            self._shadowed[weather] = ShadowedHop(mobility, self.sky, self._paths, curves, offsets)
        unshadowed = partial(self._over_the_sky, curves, offsets)
        return self._shadowed[weather].curve(SATELLITE_DIVERSITY in diversity, unshadowed)

    def attenuation(self) -> ExceedanceCurve:
        """The total attenuation alone."""
        curves = [self._tabulated(_clear_sky(path), self._rows(path, "attenuation")) for path in self._paths]
        return self._over_the_sky(curves, 0 * self._free_space)

    def _fall(self, path: Cells, diversity: frozenset[str]) -> ExceedanceCurve:
        if diversity:  # a second site and a second try dodge the same rain, so their gains do not add
            return least_often([self._diverse_fall(path.at(**self.hop.diversity[k]), k, path) for k in diversity])
        if path not in self._single:
            self._single[path] = self._fall_by(path, "attenuation", "rain_attenuation")
        return self._single[path]

    def _diverse_fall(self, cells: Cells, kind: str, path: Cells) -> ExceedanceCurve:
        """The fall on both paths at once. `cells` is `path` with the settings of that kind of diversity."""
        if (both := schemes.paths(cells, kind)) is None:
            return self._fall_by(cells, f"{kind}_margin", f"{kind}_attenuation")
        first = self._fall(path, frozenset())
        partner = both.second
        if self._fan:  # one partner serves every elevation, so that its climate is worked out once
            partner = self._partners.setdefault(kind, partner).at(elevation=path.get("elevation"))
        second = first if both.second is cells else self._fall_by(partner, "attenuation", "rain_attenuation")
        coupling = Coupling(*(in_a_row(path, part) if np.ndim(part) else part for part in both.coupling))
        return both_beyond(first, second, coupling)

    def _fall_by(self, path: Cells, total: str, rain: str) -> ExceedanceCurve:
        """The fall that comes of the quantities `total` and `rain`."""
        falls = self._rows(path, total)
        if self.hop.direction == "downlink":
            parts = (self._rows(path, name) for name in ("gas_attenuation", "cloud_attenuation", rain))
            rows = zip(falls, *parts, strict=True)
            falls = (fade + self._noise_rise(gas + cloud + wet) for fade, gas, cloud, wet in rows)
        curve = self._tabulated(self._clear_fall(path), falls)
        if path.points.dtype == np.float32:  # the next path then works in the same memory, which is in the cache
            if self._fan:
                path.forget("elevation")
            elif self.hop.diversity:
                path.forget("percent")
        return curve

    def _clear_fall(self, path: Cells) -> Array:
        clear = _clear_sky(path)
        return clear + self._noise_rise(clear) if self.hop.direction == "downlink" else clear

    def _rows(self, path: Cells, quantity: str) -> Iterator[Array]:
        """A quantity at each percentage. Worked row by row, it stays in the processor's cache."""
        if path.points.shape == (1,) and quantity in ("attenuation", *PARTS):  # a gateway takes them all in one go
            table = _all_at_once(path, quantity, tuple(self._percents), self._fan)
            return iter(table[self._fan.index(path.get("elevation")) if self._fan else 0])
        return (in_a_row(path, path.at(percent=percent)[quantity]) for percent in self._percents)

    def _tabulated(self, clear: Array, losses: Iterator[Array]) -> ExceedanceCurve:
        rows, shares = chain([clear], losses), np.array([100, *self._percents])[:, None] / 100
        return ExceedanceCurve(np.array([*rows]) if clear.size == 1 else rows, shares)

    def _over_the_sky(self, curves: list[ExceedanceCurve], offsets: Array) -> ExceedanceCurve:
        return curves[0] if len(curves) == 1 else over_elevations(curves, offsets, self.sky.weights, self.sky.leans)

    def _noise_rise(self, absorbed: Array) -> Floats:
        return link_budget.decibels((self._own_noise + sky_noise(absorbed)) / (self._own_noise + COSMIC_BACKGROUND))


def _tabulated_gain(table: Sequence[tuple[float, float]], elevation: Array) -> Array:
    """A gain [dB] that runs straight between the given elevations, and stays level beyond them."""
    if not table:
        return np.zeros_like(elevation)
    return np.interp(elevation, *np.transpose(table)).astype(np.result_type(elevation))


@shared
def _all_at_once(site: Cells, quantity: str, percents: tuple[float, ...], fan: tuple[float, ...]) -> Array:
    """A lone site's quantity by path, percentage and place. Without a `fan` of elevations, the one path is its own."""
    paths = len(fan) or 1
    rungs = site.repeated(paths * len(percents)).at(percent=np.tile(percents, paths))
    if fan:
        rungs = rungs.at(elevation=rungs.cast(np.repeat(fan, len(percents))))
    return in_a_row(rungs, rungs[quantity]).reshape(paths, -1, 1)


def _clear_sky(cells: Cells) -> Array:
    return in_a_row(cells, cells.at(percent=MEDIAN)["gas_attenuation"])


def _noise_but_the_sky(hop: Hop, absorbed: Array) -> Array:
    """What is left [K] of the noise in a terminal's G/T, which is stated for clear sky."""
    assert hop.terminal.g_over_t is not None
    return np.maximum(link_budget.power_ratio(hop.dish_gain - hop.terminal.g_over_t) - sky_noise(absorbed), 0)


def _with(target: float, percents: Sequence[float]) -> list[float]:
    """The percentages and the target, from the rarest up."""
    return sorted({target, *(float(percent) for percent in percents if not math.isclose(percent, target))})
