"""A carrier at a block of places: its margins, availability and throughput, with and without mitigation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from climaps.arrays import Array, Floats
from climaps.coverage.fading import Fading
from climaps.coverage.hops import Budget, Hop, HopAtPlaces
from climaps.coverage.interference import Ceiling, SideLobes
from climaps.coverage.payloads import Payload, Regenerative, Transparent, either, remainder
from climaps.models.link import link_budget, worst_month
from climaps.numerics.exceedance import ExceedanceCurve

MITIGATIONS = ("power_control", "rate_reduction", "acm", "site_diversity", "time_diversity", "satellite_diversity")
RAREST = 1e-5  # the smallest share of time that the models reach

# Steps of the integral over two fades. Throughput rests on the bulk of the time, and does with few.
_STEPS_AT_SITES, _STEPS_ON_MAPS, _STEPS_FOR_THROUGHPUT = 200, 12, 4
_OUTAGE_FOR_THROUGHPUT = 0.02  # it needs no outage more exactly than one of this size
_SLIGHTEST_FADE = 1e-3  # dB

Case = frozenset[str]  # the mitigations in use


class Step(NamedTuple):
    """A rate [Mbit/s], and the C/N0 that each hop needs for it."""

    rate: float
    thresholds: tuple[float, ...]
    name: str = "Fixed rate"


@dataclass(frozen=True)
class Carrier:
    name: str
    hops: tuple[Hop, ...]  # the uplink first
    roving: int  # the hop whose terminal stands in each cell
    transparent: bool
    nominal: Step  # its rate is NaN if the scenario gives none
    adaptive: tuple[Step, ...] = ()  # from the most robust up
    reductions: tuple[float, ...] = ()
    power_control: float = 0.0
    detection_error: float = 0.0  # dB by which the fade may be underestimated, and which is therefore held in reserve

    @property
    def mitigations(self) -> Case:
        given = {"power_control": self.power_control, "rate_reduction": self.reductions, "acm": self.adaptive}
        return frozenset(name for name, value in given.items() if value).union(*(hop.diversity for hop in self.hops))

    @property
    def gateway(self) -> Hop | None:
        """The hop whose terminal stays in one place."""
        return self.hops[1 - self.roving] if len(self.hops) == 2 else None

    def steps(self, case: Case) -> list[Step]:
        """The rates that the carrier can fall back through, from the most robust up."""
        steps = list(self.adaptive) if "acm" in case else [self.nominal]
        rate, thresholds, name = steps[0]
        factors = sorted(self.reductions, reverse=True) if "rate_reduction" in case else []
        slower = [
            Step(rate / by, tuple(level - link_budget.decibels(by) for level in thresholds), f"{name} ÷ {by:g}")
            for by in factors
        ]
        reserve = self._reserve(case)
        return [step._replace(thresholds=tuple(one + reserve for one in step.thresholds)) for step in slower + steps]

    def boost(self, case: Case) -> float:
        """The range of power control [dB], less any of the detection error that the steps do not hold in reserve."""
        usable = self.power_control - (self.detection_error - self._reserve(case))
        return max(usable, 0.0) if "power_control" in case else 0.0

    def _reserve(self, case: Case) -> float:
        """What each step needs beyond its threshold [dB]. The slowest rate is no less robust than a fixed one."""
        if "acm" in case:
            return self.detection_error
        slowest = max(self.reductions) if "rate_reduction" in case else 1
        return min(self.detection_error, float(link_budget.decibels(slowest)))


class HopState(NamedTuple):
    """All that a carrier needs to know of a hop. A gateway's is small, and is worked out once for a whole map."""

    budget: Budget
    top: Array
    curves: Mapping[Case, ExceedanceCurve]  # by the kinds of diversity in use
    visibility: Array
    clear: Array
    ceilings: Mapping[Case, Ceiling]  # as `curves`; empty without interference
    side_lobes: SideLobes | None  # of a downlink's dish
    down: float = 0.0  # the share of time for which a network of gateways is out; `curves` hold for the rest

    @classmethod
    def of(cls, placed: HopAtPlaces) -> HopState:
        kinds, none = frozenset(placed.hop.diversity), frozenset[str]()
        curves = {case: placed.curve(case) for case in {none, kinds, *(frozenset([kind]) for kind in kinds)}}
        ceiling, dish = placed.ceiling, placed.side_lobes if placed.hop.direction == "downlink" else None
        ceilings = {case: ceiling.following(curves[none], curve) for case, curve in curves.items() if ceiling}
        return cls(placed.budget, placed.top, curves, placed.sky.visibility, placed.clear, ceilings, dish)

    def with_curves(self, curves: Mapping[Case, ExceedanceCurve]) -> HopState:
        """The same hop under other fades."""
        ceiling, single = self.ceilings.get(frozenset()), self.curves[frozenset()]
        ceilings = {case: ceiling.following(single, curve) for case, curve in curves.items() if ceiling}
        return self._replace(curves=curves, ceilings=ceilings)

    def fading(self, diversity: Case = frozenset(), boost: float = 0.0) -> Fading:
        """The hop's level over time, with those kinds of `diversity` and a range of power control [dB]."""
        return Fading(self.curves[diversity], self.top, self.clear, boost, self.ceilings.get(diversity))

    def astype(self, dtype: type) -> HopState:
        return self._replace(
            budget=Budget(*(line.astype(dtype) for line in self.budget)),
            top=self.top.astype(dtype),
            curves={case: curve.astype(dtype) for case, curve in self.curves.items()},
            visibility=self.visibility.astype(dtype),
            clear=self.clear.astype(dtype),
            ceilings={case: ceiling.astype(dtype) for case, ceiling in self.ceilings.items()},
        )


class CarrierAtPlaces:
    """A carrier whose hops are in the given `states`, held to an outage of `target` percent."""

    def __init__(
        self,
        carrier: Carrier,
        states: Sequence[HopState],
        target: float,
        *,
        in_view_only: bool,
        in_worst_month: Callable[[Floats], Array] = worst_month.from_annual,
    ) -> None:
        self._carrier, self._states, self._in_worst_month = carrier, states, in_worst_month
        self._own = states[carrier.roving]
        self._exact = self._own.top.dtype == np.float64
        # The curves hold for the time in view. The rest is lost, unless the user has asked to leave it out.
        gaps = [np.zeros_like(state.top) if in_view_only else 1 - state.visibility for state in states]
        self._gap = either(*gaps) if len(gaps) == 2 else gaps[0]
        self._down = max(state.down for state in states)
        self._allowed = remainder(target / 100, either(self._gap, self._down))
        self._spares: dict[object, Array] = {}
        self._outages: dict[Case, Array] = {}
        self._downlinks: dict[object, list[Array]] = {}
        self._fadings: dict[tuple[int, Case, float], Fading] = {}

    def results(self) -> dict[str, Floats]:
        """Every result, with all of the carrier's mitigation in use."""
        carrier, case = self._carrier, self._carrier.mitigations
        outage, spare = self._outage(case), self._spare(case)
        payload, thresholds = self._payload(case, self._allowed), carrier.steps(case)[0].thresholds
        if len(carrier.hops) == 1 and not self._own.ceilings:
            gain = -spare
        else:
            gain = payload.gain_needed(thresholds, self._allowed, carrier.roving)
        dish = self._own.side_lobes
        dish_gain = gain if dish is None else payload.dish_needed(thresholds, self._allowed, dish, gain)
        levels = [state.fading().under_ceiling(state.clear) for state in self._states]
        if carrier.transparent:
            levels = [link_budget.in_tandem(*levels)]
        margins = [level - threshold for level, threshold in zip(levels, carrier.nominal.thresholds, strict=False)]
        margin = np.minimum(margins[0], margins[-1])
        # Gaps between satellites are the same in every month.
        worst = either(self._gap, np.minimum(self._in_worst_month(100 * np.maximum(outage, RAREST)) / 100, 1))
        hop = carrier.hops[carrier.roving]
        if hop.mobility:  # P.841's worst month is that of the weather, and says nothing of shadowing
            worst = worst * np.nan
        return self._own.budget._asdict() | {
            "clear_sky_cn0": np.where(margins[0] <= margins[-1], levels[0], levels[-1]),
            "clear_sky_margin": margin,
            "availability": self.availability(case),
            "worst_month_availability": 100 - 100 * worst.astype(float),
            "availability_bound": np.heaviside(RAREST - either(self._gap, outage), 0),
            "spare_margin": spare,
            "required_margin": margin - spare,
            "required_eirp": self._own.budget.eirp + gain,
            "required_diameter": (hop.terminal.diameter or np.nan) * link_budget.power_ratio(dish_gain / 2),
            "throughput": self._throughput(case),
        }

    def availability(self, case: Case) -> Array:
        """[%] With those mitigations of `case` that the carrier has."""
        outage = either(self._gap, self._outage(case & self._carrier.mitigations))
        return np.minimum(100 - 100 * outage.astype(float), 100 - 100 * RAREST)

    def gain(self, case: Case) -> Array:
        """What the mitigations of `case` add [dB] to the margin that is left at the target."""
        return self._spare(case & self._carrier.mitigations) - self._spare(frozenset())

    def _fading(self, index: int, case: Case) -> Fading:
        hop = self._carrier.hops[index]
        kinds, boost = case.intersection(hop.diversity), self._carrier.boost(case) if hop.direction == "uplink" else 0.0
        return self._fadings.setdefault((index, kinds, boost), self._states[index].fading(kinds, boost))

    def _payload(self, case: Case, outage: Floats = RAREST, steps: int = _STEPS_ON_MAPS) -> Payload:
        """On a map, a transparent one takes no more of the `steps` than an `outage` of that size needs."""
        hops = [self._fading(index, case) for index in range(len(self._states))]
        if not self._carrier.transparent:
            return Regenerative(hops)
        up, down = hops
        if self._exact:
            return Transparent(up, down, _STEPS_AT_SITES)
        # The integral covers the time for which the uplink is faded, and its error falls as the square of the steps.
        faded = 1 + 0 * up.clear if up.depolarised else up.below(up.under_ceiling(up.clear) - _SLIGHTEST_FADE)
        part = np.fmax.reduce(np.minimum(faded / outage, 1), initial=RAREST)
        return Transparent(up, down, math.ceil(steps * math.sqrt(part)))

    def _outage(self, case: Case) -> Array:
        if case not in self._outages:
            payload, thresholds = self._payload(case), self._carrier.steps(case)[0].thresholds
            if isinstance(payload, Transparent) and not payload.up.depolarised:
                # The uplink's mitigation does not move the contour, so such cases share the downlink's part.
                key = id(payload.down), thresholds, payload.steps
                payload = replace(payload, known=self._downlinks.setdefault(key, []))
            self._outages[case] = either(payload.outage(thresholds), self._down)
        return self._outages[case]

    def spare_in_steps(self) -> Array:
        """The margin [dB] that each of the carrier's steps leaves at the target, by step and place."""
        case = self._carrier.mitigations
        return np.array([self._spare(case, step) for step in range(len(self._carrier.steps(case)))])

    def _spare(self, case: Case, step: int = 0) -> Array:
        """Lowering every threshold alike adds just that much, so such cases share one search."""
        thresholds = self._carrier.steps(case)[step].thresholds
        apart = tuple(round(level - thresholds[0], 9) for level in thresholds)
        key = (case - {"acm", "rate_reduction"}, self._carrier.boost(case), apart)
        if key not in self._spares:
            self._spares[key] = self._payload(case, self._allowed).spare(apart, self._allowed)
        return self._spares[key] - thresholds[0]

    def _throughput(self, case: Case) -> Array:
        mean: Floats = 0.0
        rate = 0.0
        for step, share in self._at_least(case):
            mean, rate = mean + (step.rate - rate) * share, step.rate
        return mean * (1 - self._gap)

    def time_in_steps(self) -> Array:
        """The share of all time that is spent at each of the carrier's steps, by step and place."""
        case = self._carrier.mitigations
        at_least = np.zeros((len(self._carrier.steps(case)) + 1, self._gap.size))
        for row, (_, share) in enumerate(self._at_least(case)):
            at_least[row] = share
        return -np.diff(np.minimum.accumulate(at_least), axis=0) * (1 - self._gap)

    def _at_least(self, case: Case) -> Iterator[tuple[Step, Array]]:
        """Each step that closes anywhere, and the share of the time in view for which it does."""
        lowest, *faster = self._carrier.steps(case)
        payload = self._payload(case, _OUTAGE_FOR_THROUGHPUT, _STEPS_FOR_THROUGHPUT)
        yield lowest, 1 - self._outage(case)
        for step in faster:
            share = 1 - either(payload.outage(step.thresholds), self._down)
            if not np.any(share > 0):
                break
            yield step, share
