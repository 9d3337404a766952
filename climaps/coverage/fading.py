"""One hop's C/(N0+I0) over time, in dBHz. Shares of time run from 0 to 1."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from climaps.arrays import Array, Floats
from climaps.coverage.interference import NEGLIGIBLE, Ceiling
from climaps.models.link.link_budget import decibels, hop_needed, in_tandem, power_ratio
from climaps.numerics.exceedance import ExceedanceCurve

_HOPELESS = 59.0  # dB; `hop_needed` gives more than this over its aim where nothing would do


@dataclass(frozen=True)
class Fading:
    """`top` less a loss, of which power control makes up at most `boost` dB, in tandem with the `ceiling`.

    `top` and `clear` count the noise, and any interference that does not fade with the carrier.
    """

    curve: ExceedanceCurve
    top: Array
    clear: Array  # the level in the clear-sky budget, which power control aims for
    boost: float = 0.0
    ceiling: Ceiling | None = None
    capped: bool = False  # whether a depolarised hop never rises over `clear`

    @property
    def depolarised(self) -> bool:
        """Whether rain leaks the other polarisation into the hop."""
        return self.ceiling is not None and self.ceiling.leakage is not None

    def below(self, level: Floats) -> Array:
        """The share of time for which the hop is under `level`."""
        level = self.wanted(level)
        if self.ceiling is None or self.ceiling.leakage is None:
            loss = self.top - level
            if self.boost:
                loss = loss + np.multiply(level < self.clear + 1e-4, self.boost, dtype=loss.dtype)
            return self.curve.share_above(loss)
        if not (self.boost or self.capped):
            return self._unaided.share_above(self.top - level)
        # The hop fails once power control has run out, or sooner if the leakage alone uses up the margin.
        room = power_ratio(self.ceiling.bandwidth - level) - power_ratio(self.ceiling.bandwidth - self.clear)
        run_out = self._boosted.share_above(self.top + self.boost - level)
        held = np.maximum(run_out, self.ceiling.leakage.share_above(np.asarray(room)))
        return held if self.capped else np.minimum(self._unaided.share_above(self.top - level), held)

    def level(self, share: Array) -> Array:
        """The inverse of `below`."""
        return self.under_ceiling(self.before_ceiling(share), share)

    def before_ceiling(self, share: Array) -> Array:
        """`level`, without the interference that fades with the carrier."""
        unaided = self.top - self.curve.value_at(share)
        return unaided + np.clip(self.clear - unaided, 0, self.boost)

    def under_ceiling(self, level: Array, share: Array | None = None) -> Array:
        """What the ceiling leaves of a level: in clear sky, or in the fade for that `share` of the time."""
        return level if self.ceiling is None else in_tandem(level, self._ceiling_at(share))

    def wanted(self, level: Floats, share: Array | None = None) -> Floats:
        """The inverse of `under_ceiling`."""
        return level if self.ceiling is None else hop_needed(level, self._ceiling_at(share))

    def shortfall(self, level: Floats, share: Array, hopeless: bool = False) -> Array:
        """The rise in EIRP [dB] that puts the hop at `level` for that share. NaN if none would, or else `hopeless`."""
        wanted = self.wanted_of_noise_and_neighbours(level, share)
        gain = wanted - self.with_neighbours(self.before_ceiling(share))
        return gain if hopeless else np.where(wanted - level < _HOPELESS, gain, np.nan)

    def wanted_of_noise_and_neighbours(self, level: Floats, share: Array) -> Floats:
        """What the terms that more EIRP overcomes must come to, for the hop to be at `level`."""
        return level if self.ceiling is None else hop_needed(level, replace(self.ceiling, neighbours=0.0).level(share))

    def with_neighbours(self, level: Array) -> Array:
        if self.ceiling is None:
            return level
        return in_tandem(level, self.ceiling.bandwidth - decibels(self.ceiling.neighbours + NEGLIGIBLE))

    def raised(self, gain: Array, heard: Array | None = None) -> Fading:
        """With `gain` dB more. The neighbours fall as much, or are multiplied by `heard`."""
        change = power_ratio(-gain) if heard is None else heard
        ceiling = self.ceiling and replace(self.ceiling, neighbours=self.ceiling.neighbours * change)
        return replace(self, top=self.top + gain, clear=self.clear + gain, ceiling=ceiling)

    def _ceiling_at(self, share: Array | None) -> Array:
        assert self.ceiling is not None
        return self._clear_ceiling if share is None or self.ceiling.leakage is None else self.ceiling.level(share)

    @cached_property
    def _clear_ceiling(self) -> Array:
        assert self.ceiling is not None
        return self.ceiling.level()

    @cached_property
    def _unaided(self) -> ExceedanceCurve:
        return self._with_leakage(self.top)

    @cached_property
    def _boosted(self) -> ExceedanceCurve:
        return self._with_leakage(self.top + self.boost)

    def _with_leakage(self, top: Array) -> ExceedanceCurve:
        """The fall from `top` that the fade and the leakage make together."""
        assert self.ceiling is not None and self.ceiling.leakage is not None
        noise, nodes = self.ceiling.bandwidth - top, (self.curve.values, self.ceiling.leakage.values)
        rows = (-in_tandem(-loss, noise - decibels(leaked)) for loss, leaked in zip(*nodes, strict=True))
        return ExceedanceCurve(rows, self.curve.shares)
