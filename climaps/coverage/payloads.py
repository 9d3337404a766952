"""A carrier's outage from the fades on its hops, which are independent of each other (COST 255 §6.1.3, §6.2.3.2).

Levels are C/(N0+I0) in dBHz, thresholds are the levels that the hops need, and shares of time run from 0 to 1.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from climaps.arrays import Array, Floats, Mask
from climaps.coverage.curves import crossing, log_mean
from climaps.coverage.fading import Fading
from climaps.coverage.interference import SideLobes
from climaps.models.link.link_budget import hop_needed, in_tandem
from climaps.numerics.elementary import at_least
from climaps.numerics.exceedance import cached_rows
from climaps.numerics.roots import bracketed_root

_MOST_GAIN = 20.0  # dB past what a hop needs by itself; a target that takes more is set by the other hop
_ROUGH_STEPS = 2  # of an integral that only tells a search where to start
_LOBE_SLACK = 1.0  # dB; where a dish's main lobe ends, a larger one may hear a neighbour a little more


class Payload(Protocol):
    def outage(self, thresholds: Sequence[Floats]) -> Array:
        """The share of time for which the carrier fails."""

    def spare(self, thresholds: Sequence[float], allowed: Array) -> Array:
        """By how much [dB] the thresholds could rise before the outage passes `allowed`."""

    def gain_needed(self, thresholds: Sequence[float], allowed: Array, hop: int) -> Array:
        """By how much [dB] one hop must rise to bring the outage to `allowed`. NaN if that alone cannot."""

    def dish_needed(self, thresholds: Sequence[float], allowed: Array, dish: SideLobes, gain: Array) -> Array:
        """`gain_needed` of the downlink's dish, whose size also sets what it hears. `gain` is that needed in EIRP."""


@dataclass(frozen=True)
class Regenerative:
    """Hops that each have to close by themselves. A single link is the case of one hop."""

    hops: Sequence[Fading]

    def outage(self, thresholds: Sequence[Floats]) -> Array:
        first, *others = (hop.below(threshold) for hop, threshold in zip(self.hops, thresholds, strict=True))
        return either(first, *others) if others else first

    def spare(self, thresholds: Sequence[float], allowed: Array) -> Array:
        def least_spare(share: Array) -> Array:
            spares = [hop.level(share) - threshold for hop, threshold in zip(self.hops, thresholds, strict=True)]
            return np.minimum(spares[0], spares[-1])

        if len(self.hops) == 1:
            return least_spare(allowed)
        bracket = least_spare(allowed / 2), least_spare(allowed)
        return crossing(lambda rise: self.outage([threshold + rise for threshold in thresholds]), allowed, *bracket)

    def gain_needed(self, thresholds: Sequence[float], allowed: Array, hop: int) -> Array:
        return self.hops[hop].shortfall(thresholds[hop], self._left_for(hop, thresholds, allowed))

    def dish_needed(self, thresholds: Sequence[float], allowed: Array, dish: SideLobes, gain: Array) -> Array:
        down, share, heard = self.hops[-1], self._left_for(-1, thresholds, allowed), dish.received()
        level, wanted = down.before_ceiling(share), down.wanted_of_noise_and_neighbours(thresholds[-1], share)

        def excess(gain: Array) -> Array:
            return down.raised(gain, dish.received(gain) / heard).with_neighbours(level + gain) - wanted

        bracket = _dish_bracket(gain)
        return bracketed_root(excess, bracket, (excess(bracket[0]), excess(bracket[1])), 1e-3) + 0 * gain

    def _left_for(self, hop: int, thresholds: Sequence[float], allowed: Array) -> Array:
        """The part of the outage that the other hop, if there is one, leaves."""
        if len(self.hops) == 1:
            return allowed
        other = (hop + 1) % 2
        return remainder(allowed, self.hops[other].below(np.full_like(allowed, thresholds[other])))


@dataclass(frozen=True)
class Transparent:
    """A linear transponder, whose gain is set in clear sky: a fade on the uplink lowers the downlink as much."""

    up: Fading
    down: Fading
    steps: int  # of the integral over both fades
    known: list[Array] | None = None  # keeps the downlink's shares along one contour, for other uplinks to use

    def outage(self, thresholds: Sequence[Floats]) -> Array:
        """The joint probability beyond the contour on which the two fades together use up the margin (eq. 6.1-5)."""
        threshold = thresholds[0]
        contour, closes = self._contour(threshold)
        even = np.linspace(0, 1, self.steps + 1, dtype=self._best.dtype)[:, None]
        up, both = np.empty((2, len(even), closes.size), even.dtype)
        groups, known = cached_rows(up[1:].shape), self.known
        for group, rows in enumerate(groups):
            share, fade = contour(even[:-1][rows])
            if known and group < len(known):
                down = known[group]
            else:
                down = self.down.below(hop_needed(self.up.wanted(threshold, share) + fade, self.up.clear))
                if known is not None:
                    known.append(down)
            up[:-1][rows] = share
            np.multiply(share, down, out=both[:-1][rows])
        up[-1:] = both[-1:] = contour(even[-1:])[0]  # where the contour ends, any fade on the downlink is too much
        outage = (1 - up[0]) * (both[0] / up[0]) + up[-1]
        for rows in groups:
            outage += (log_mean(both[:-1][rows], both[1:][rows]) * np.log(up[:-1][rows] / up[1:][rows])).sum(axis=0)
        return np.where(closes, outage.clip(0, 1), 1)

    def _contour(self, threshold: Floats) -> tuple[Callable[[Array], tuple[Array, Array]], Mask]:
        """The uplink's share of time and its fade, from 0 to 1 along the contour; and whether the carrier closes."""

        def through_time(even: Array) -> tuple[Array, Array]:
            share = last ** (1 - (1 - even) ** 3)
            return share, self._fade(share)

        def through_fades(even: Array) -> tuple[Array, Array]:
            # Either fade is mostly slight, so the points crowd towards both ends of the contour.
            fade = slack * (even**2 / (even**2 + (1 - even) ** 2))
            return self.up.curve.share_above(self.up.top - self.up.clear + self.up.boost + fade), fade

        if self.up.depolarised:
            # Power control holds the fade at zero while the leakage grows, so step through the time.
            last = self._under_a_clear_downlink.below(threshold + 0 * self._best)
            return through_time, last != 1
        slack = at_least(self._best - self.up.wanted(threshold), 0)
        return through_fades, slack != 0

    @cached_property
    def _best(self) -> Array:
        """The level with no fade on either hop, before the uplink's ceiling."""
        return in_tandem(self.up.clear, self.down.under_ceiling(self.down.top - self.down.curve.least))

    @cached_property
    def _under_a_clear_downlink(self) -> Fading:
        lost = self.up.clear - self._best
        # On a path shorter than that of the budget, the downlink does not gain.
        return replace(self.up, top=self.up.top - lost, clear=self._best, capped=True)

    def spare(self, thresholds: Sequence[float], allowed: Array) -> Array:
        def level(up: Array, down: Array) -> Array:
            return self.up.under_ceiling(in_tandem(self.up.clear, self.down.level(down)) - self._fade(up), up)

        always = np.ones(1, allowed.dtype)
        bracket = level(allowed / 2, allowed / 2), np.minimum(level(allowed, always), level(always, allowed))
        return self._crossing(lambda payload, threshold: payload.outage([threshold]), allowed, *bracket) - thresholds[0]

    def gain_needed(self, thresholds: Sequence[float], allowed: Array, hop: int) -> Array:
        def gain(own: Array, other: Array) -> Array:
            up, down = (own, other) if hop == 0 else (other, own)
            overall = self.up.wanted(thresholds[0], up) + self._fade(up)
            if hop == 0:
                return hop_needed(overall, self.down.level(down)) - self.up.clear
            return self.down.shortfall(hop_needed(overall, self.up.clear), down, hopeless=True)

        def outage(payload: Transparent, gain: Array) -> Array:
            raised = {"up": self.up.raised(gain)} if hop == 0 else {"down": self.down.raised(gain)}
            return replace(payload, **raised).outage(thresholds)  # type: ignore[arg-type]

        least = gain(allowed, np.ones(1, allowed.dtype))
        return self._crossing(outage, allowed, np.minimum(gain(allowed / 2, allowed / 2), least + _MOST_GAIN), least)

    def dish_needed(self, thresholds: Sequence[float], allowed: Array, dish: SideLobes, gain: Array) -> Array:
        heard = dish.received()

        def outage(gain: Array) -> Array:
            return replace(self, down=self.down.raised(gain, dish.received(gain) / heard)).outage(thresholds)

        return crossing(outage, allowed, *_dish_bracket(gain))

    def _crossing(self, outage: Callable[[Transparent, Array], Array], allowed: Array, *bracket: Array) -> Array:
        rough = partial(outage, replace(self, steps=_ROUGH_STEPS))
        return crossing(partial(outage, self), allowed, *bracket, rough=rough)

    def _fade(self, share: Array) -> Array:
        return np.maximum(self.up.clear - self.up.before_ceiling(share), 0)


def _dish_bracket(gain: Array) -> tuple[Array, Array]:
    """A change of dish does at least what the same change of EIRP does, so it lies between that and none."""
    return np.maximum(gain, 0) + _LOBE_SLACK, np.minimum(gain, 0) - _LOBE_SLACK


def either(first: Array, second: Floats) -> Array:
    """The share of time with at least one of two independent outages."""
    return first + second - first * second


def remainder(allowed: Floats, used: Array) -> Array:
    """The share that, with the independent outage `used`, makes `allowed`. NaN where nothing is left."""
    return (allowed - used) / np.where(used < allowed, 1 - used, np.nan)
