"""Two paths and their joint fades, worked out on each path's own predicted curve."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from climaps.arrays import Array, Floats, Mask
from climaps.core import inverse
from climaps.core.cells import Cells, shared
from climaps.core.registry import Compute
from climaps.models.diversity import joint
from climaps.models.diversity.fades import DiversityFades
from climaps.models.diversity.joint import Coupling
from climaps.numerics import gaussian
from climaps.numerics.roots import Function, bracketed_root
from climaps.quantities.link.attenuation import RAINY_UP_TO, RAREST
from climaps.quantities.link.months import note_unshared

Curve: TypeAlias = Literal["rain_attenuation", "attenuation"]
RAIN: Curve = "rain_attenuation"
TOTAL: Curve = "attenuation"

COMMONEST = 50.0  # %: the predicted curves run from `RAREST` to this
NEGLIGIBLE = 1e-6  # dB; keeps logarithms and quotients finite
NEVER = 1e-30  # % of the time; keeps the logarithm of no outage finite

_TAIL_FROM = 0.01  # %: the log-normal tail of a rain curve passes through this point and the rarest
_LEAST_SIGMA = 0.1  # for that tail, where P.618's curve has turned back


def time_beyond(cells: Cells, fade: Compute) -> inverse.Outage:
    """Percentage of time for which `fade` exceeds the margin, which may differ from place to place."""

    def excess(part: Cells) -> Floats:
        return inverse.beyond(part.cast(part.each("margin")), fade)(part)

    return inverse.outage(cells, excess, RAINY_UP_TO if cells.choice("combination").drops_rain else None)


@shared
def single_outage(cells: Cells, curve: Curve) -> inverse.Outage:
    """Percentage of time for which one path's `curve` exceeds the margin.

    Rarer than the models reach, the total has a bound. Rain carries on, as a straight line on log-normal paper.
    """
    found = time_beyond(cells, lambda part: part[curve])
    if curve == TOTAL:
        return found._replace(percent=cells.cast(found.percent))
    margin = cells.cast(cells.each("margin"))
    before, last = (cells.at(percent=percent)[RAIN] for percent in (_TAIL_FROM, RAREST))
    start, end = (float(gaussian.inverse_tail(percent / 100)) for percent in (_TAIL_FROM, RAREST))
    sigma = np.maximum(np.log((last + NEGLIGIBLE) / (before + NEGLIGIBLE)) / (end - start), _LEAST_SIGMA)
    further = np.log((margin + NEGLIGIBLE) / (np.maximum(last, before) + NEGLIGIBLE)) / sigma
    onwards = 100 * gaussian.tail(end + np.maximum(further, 0)) * (last > 0)
    return inverse.Outage(cells.cast(np.where(found.bound < 0, onwards, found.percent)), 0 * found.bound)


def with_common_bound(outages: list[inverse.Outage]) -> tuple[list[Array], Array]:
    """The percentages of some paths, and the bound that holds for any outage that grows with each of them.

    If one path's outage is known only from above, another that is known only from below counts as always out.
    """
    bounds = np.array(np.broadcast_arrays(*(one.bound for one in outages)))
    at_most = bounds.min(axis=0) < 0
    percents = [np.where(at_most & (one.bound > 0), 100, one.percent) for one in outages]
    return percents, np.where(at_most, -1, bounds.max(axis=0))


class Paths(NamedTuple):
    """Two paths from the same number of places, each with its own margin."""

    first: Cells
    second: Cells
    coupling: Coupling
    of_year: Coupling | None = None  # given for a month whose fades are its share of the year's

    def outage(self, curve: Curve) -> inverse.Outage:
        """Percentage of time for which `curve` exceeds the margin on both paths."""
        singles = [single_outage(path, curve) for path in (self.first, self.second)]
        (first, second), bound = with_common_bound(singles)
        if self.of_year is None:
            note_unshared(self.first)
            return inverse.Outage(joint.outage(first, second, self.coupling), bound)
        # The correlations were fitted to whole years, and so hold the seasons already. The month takes the same share
        # of the year's joint outage as of the single ones, among which the rarer counts the more.
        annual = [single_outage(path.at(month=None), curve) for path in (self.first, self.second)]
        (one, other), annual_bound = with_common_bound(annual)
        shares = first / np.maximum(one, NEVER), second / np.maximum(other, NEVER)
        share = shares[0] + (shares[1] - shares[0]) * (one / np.maximum(one + other, NEVER))
        both = np.minimum(joint.outage(one, other, self.of_year) * share, np.minimum(first, second))
        return inverse.Outage(both, np.where(bound == 0, annual_bound, bound))

    def fades(self, curve: Curve) -> DiversityFades:
        """The level of `curve` that is exceeded for the percentage of time, on the first path and on both."""
        cells, alone = self.first, self.first[curve]
        percent = np.broadcast_to(cells.cast(cells.each("percent")), cells.points.shape)
        # A delay couples the paths alike at every place, so one solution serves them all.
        alike = not any(map(np.ndim, (cells.each("percent"), *self.coupling)))
        each = joint.equal_outage(percent[(slice(1),) * percent.ndim] if alike else percent, self.coupling)
        each, hidden = np.broadcast_to(np.fmin(each, COMMONEST), percent.shape), np.isnan(each)
        # At the lesser of these two levels both paths are out for `each` or longer, and at the greater for no longer.
        levels = [path.at(percent=each)[curve] for path in (self.first, self.second)]
        least = np.minimum(alone, self.second[curve])
        low, high = np.minimum(np.minimum(*levels), least), np.minimum(np.maximum(*levels), least)
        if self.of_year is not None:  # those two levels rest on the month's own coupling, so the search is wider
            low, high = np.minimum(*(path.at(percent=COMMONEST)[curve] for path in (self.first, self.second))), least
        both = low if self.second is self.first and self.of_year is None else self._level_between(curve, low, high)
        cells.warn(
            f"at this percentage each path may be out for over {COMMONEST:g} % of the time, where the models end, "
            "so the joint fade is approximate",
            where=(each >= COMMONEST) & (each > percent) & (both > 0),
        )
        # Paths that fade as one give no gain, not even by rounding.
        same = (each == percent) & (both >= alone * (1 - 100 * np.finfo(percent.dtype).eps))
        return DiversityFades(alone, np.where(hidden, np.nan, np.where(same, alone, both)))

    def _level_between(self, curve: Curve, low: Array, high: Array) -> Array:
        """The level at which both paths are out for the percentage of time.

        Where they have much the same climate it is half way between `low` and `high`, so the search starts there.
        """
        bottom, top = (np.broadcast_to(np.log(level + NEGLIGIBLE), self.first.points.shape) for level in (low, high))
        root, tolerance = (bottom + top) / 2, 2e-4 if low.dtype == np.float32 else 1e-10
        half_way = self._excess(curve)(root)
        if (unsettled := (np.abs(half_way) > tolerance) & (high > low)).any():
            # The top may be the very end of a path's curve, where its outage is only a bound.
            some, end = self._where(unsettled), np.where(half_way > 0, np.maximum(top - tolerance / 10, root), bottom)
            near, far, value = (one[unsettled].reshape(some.first.points.shape) for one in (root, end, half_way))
            excess = some._excess(curve)
            root[unsettled] = bracketed_root(
                excess, (near, far), (value, excess(far)), tolerance, lambda mask: some._where(mask)._excess(curve)
            ).ravel()
        return np.where(root > bottom, np.clip(np.exp(root) - NEGLIGIBLE, low, high), low)

    def _excess(self, curve: Curve) -> Function:
        def excess(log_level: Array) -> Array:
            margin = np.maximum(np.exp(log_level) - NEGLIGIBLE, 0)
            first = self.first.at(margin=margin)
            second = first if self.second is self.first else self.second.at(margin=margin)
            both = self._replace(first=first, second=second).outage(curve)
            return np.log(np.maximum(both.percent, NEVER) / self.first.cast(self.first.each("percent")))

        return excess

    def _where(self, mask: Mask) -> "Paths":
        if mask.all():
            return self
        first = self.first.where(mask)
        second = first if self.second is self.first else self.second.where(mask)
        return Paths(first, second, self.coupling.where(mask), self.of_year and self.of_year.where(mask))
