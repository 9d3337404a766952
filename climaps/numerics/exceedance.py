"""Exceedance curves: the values that are exceeded for shares (0-1) of the time, at one place or at many."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from climaps.arrays import Array, Floats, Integers, Mask
from climaps.numerics import gaussian
from climaps.numerics.elementary import at_least

_TINY = 1e-12  # stands for zero under a logarithm
_FAR = 1e4  # how far the last line carries on, along the axis of values
_DROPPED_BITS = 9  # of a single-precision number's 23, in a table of shares
_TABLE_REACH = 100  # times the last node's value; the table's last share holds beyond
_CACHED = 30_000  # values
_FEW_SEGMENTS = 7  # up to so many, to walk along them all is faster than to look up each place's own


class Ruling(NamedTuple):
    """One axis of a sheet of graph paper: where a number is drawn on it, and the number that is read at a position."""

    draw: Callable[[Array], Array]
    read: Callable[[Array], Array]
    narrowest: float = 0  # the least width of a segment


def _log(values: Array) -> Array:
    return np.log(at_least(values, _TINY))


def _exp(positions: Array) -> Array:
    return np.exp(np.asarray(positions).clip(math.log(_TINY), 10))


def _deviate(shares: Array) -> Array:
    return -gaussian.inverse_tail(shares)


def _share_below(positions: Array) -> Array:
    return gaussian.tail(-positions)


# Their functions have names, because a curve must pickle to reach a cluster's workers.
LINEAR = Ruling(np.asarray, np.asarray)
LOGARITHMIC = Ruling(_log, _exp, 5e-6)
GAUSSIAN = Ruling(_deviate, _share_below)


def cached_rows(shape: tuple[int, ...], start: int = 0) -> list[slice]:
    """An array's rows in groups that stay in the processor's cache. Its last axis is the place, and is not cut."""
    if len(shape) < 2:
        return [slice(None)]
    step = max(_CACHED // max(math.prod(shape[1:]), 1), 1)
    return [slice(row, row + step) for row in range(start, shape[0], step)]


class ExceedanceCurve:
    """Straight lines between nodes on graph paper. The last line carries on past its node.

    Parameters
    ----------
    values
        Indexed by node and place. A curve that turns back, as P.618's can at the smallest percentages, is held at
        its peak. Given one node at a time, the values of many places stay in the processor's cache.
    shares
        Of the time for which each value is exceeded, in falling order. They broadcast against the values.
    value_axis, share_axis
        The rulings of the paper. By default the lines are power laws; with a Gaussian `share_axis` they are log-normal.
    """

    def __init__(
        self, values: Iterable[Array], shares: Array, value_axis: Ruling = LOGARITHMIC, share_axis: Ruling = LOGARITHMIC
    ) -> None:
        self.shares, self._value_axis, self._share_axis = shares, value_axis, share_axis
        rows = map(value_axis.draw, values)
        first = next(rows)
        x = self._x = np.empty((len(shares), *first.shape), first.dtype)
        y = self._y = share_axis.draw(shares).astype(x.dtype, copy=False)
        self._slopes = np.empty_like(x[1:])
        x[0], narrowest = first, value_axis.narrowest
        nodes: Iterable[tuple[int | slice, int | slice, Array]] = ((k, k + 1, row) for k, row in enumerate(rows))
        if isinstance(values, np.ndarray) and first.size == 1:  # a measured curve may have millions of nodes
            apart = narrowest * np.arange(len(x))[:, None]
            x[:] = np.maximum.accumulate(value_axis.draw(values) - apart) + apart
            nodes = [(slice(len(x) - 1), slice(1, None), x[1:])]
        with np.errstate(divide="ignore"):
            for before, node, row in nodes:
                np.maximum(x[before] + narrowest, row, out=x[node])
                fall = (y[node] - y[before]).clip(-np.inf, -_TINY)
                np.divide(fall, x[node] - x[before], out=self._slopes[before])

    @property
    def values(self) -> Array:
        return self._value_axis.read(self._x)

    @property
    def least(self) -> Array:
        return self._value_axis.read(self._x[0])

    def astype(self, dtype: type) -> "ExceedanceCurve":
        for_a_map = dtype == np.float32 and self._x.shape[1] == 1 and self._value_axis == LOGARITHMIC
        kind = _TabulatedCurve if for_a_map and np.isfinite(self._x).all() else ExceedanceCurve
        return kind(self.values.astype(dtype), self.shares, self._value_axis, self._share_axis)

    def share_above(self, value: Array) -> Array:
        """The share of the time for which `value`, whose last axis is the place, is exceeded."""
        if self._x.shape[1] == 1:  # for one place, this way is several times faster
            x = self._value_axis.draw(value)
            xs, ys, slope = self._x[:, 0], self._y[:, 0], self._slopes[-1, 0]
            y = np.interp(x, np.r_[xs, xs[-1] + _FAR], np.r_[ys, ys[-1] + _FAR * slope])
            return self._share_axis.read(y.astype(x.dtype))
        if np.shape(value)[-1:] != self._x.shape[1:]:
            value = np.broadcast_to(value, np.broadcast_shapes(np.shape(value), self._x.shape[1:]))
        positions = (self._value_axis.draw(value[rows]) for rows in cached_rows(value.shape))
        shares = [self._share_axis.read(self._height_at(x)) for x in positions]
        return shares[0] if len(shares) == 1 else np.concatenate(shares)

    def value_at(self, share: Floats) -> Array:
        """The inverse of `share_above`."""
        y = self._share_axis.draw(np.asarray(share, self._x.dtype))
        start, height, slope = self._segment(self._count(node > y for node in self._y[1:-1]))
        return self._value_axis.read(start + (y - height) / slope)

    def value_within(self, share: Floats) -> Array:
        """`value_at` for a curve of one place that says nothing past its ends, where the result is NaN."""
        y = self._share_axis.draw(np.asarray(share))
        return self._value_axis.read(np.interp(y, self._y[::-1, 0], self._x[::-1, 0], left=np.nan, right=np.nan))

    def _height_at(self, x: Array) -> Array:
        """The curve on its paper. Nodes that `x` has passed everywhere, or nowhere, need no comparing."""
        lowest, highest = self._node_ranges
        first = int(highest.searchsorted(np.fmin.reduce(x, None, initial=np.inf), "right"))
        last = int(lowest.searchsorted(np.fmax.reduce(x, None, initial=-np.inf), "right"))
        if self._value_axis.narrowest and last - first < _FEW_SEGMENTS:
            return self._walk(x, first, max(first, last))
        start, height, slope = self._segment(self._count((node <= x for node in self._x[1 + first : 1 + last]), first))
        y = height + slope * (x - start)
        return np.minimum(y, self._y[0], out=y) if first == 0 else y

    def _walk(self, x: Array, first: int, last: int) -> Array:
        """The height at `x`, as the sum of what the curve falls before `x` in each segment from `first` to `last`."""
        x = np.maximum(x, self._x[0]) if first == 0 else x
        y, start = self._y[first], self._x[first]
        for segment in range(first, last + 1):
            end = x if segment == last else np.minimum(x, self._x[segment + 1])
            fall = end - start
            fall *= self._slopes[segment]
            fall += y
            y, start = fall, end
        return y

    @cached_property
    def _node_ranges(self) -> tuple[Array, Array]:
        """The least and the greatest position of each inner node, over all places. A missing node is never passed."""
        inner = self._x[1:-1]
        known = inner[:, ~np.isnan(self._x[0])] if np.isnan(self._x[0]).any() else inner
        return np.fmin.reduce(known, 1, initial=np.inf), np.max(known, 1, initial=-np.inf)

    def _count(self, passed: Iterator[Mask], count_before: int = 0) -> Integers:
        count = np.array(count_before, np.min_scalar_type(len(self._x)))
        for node in passed:
            count = count + node.view(np.uint8)
        return count.astype(np.intp)

    def _segment(self, segment: Integers) -> tuple[Array, Array, Array]:
        """The two coordinates at which each place's segment starts, and its slope."""
        if segment.ndim == 0:
            return self._x[segment], self._y[segment], self._slopes[segment]
        index = segment * len(self._places) + self._places
        # The indices are in range, and wrapping them costs half as much as checking them.
        height = self._y.take(index if self._y.shape[1] > 1 else segment, mode="wrap")
        return self._x.take(index, mode="wrap"), height, self._slopes.take(index, mode="wrap")

    @cached_property
    def _places(self) -> Integers:
        return np.arange(self._x.shape[1])


class _TabulatedCurve(ExceedanceCurve):
    """One place's curve in single precision, such as a gateway's, which is asked about every cell of a map.

    The leading bits of a positive number rise with its logarithm, so they index a table of shares with no search.
    This rounds the value by at most 0.003 %.
    """

    def share_above(self, value: Array) -> Array:
        if np.result_type(value) != np.float32:
            return super().share_above(value)
        least, greatest, shares = self._table
        index = np.asarray(value).clip(least, greatest).view(np.uint32) >> _DROPPED_BITS
        index -= least.view(np.uint32) >> _DROPPED_BITS
        return shares.take(index, mode="clip")

    @cached_property
    def _table(self) -> tuple[np.float32, np.float32, Array]:
        """The first and the last value, and the shares. One more is for NaN, whose bits come after any number's."""
        ends = np.array([self.least[0], _TABLE_REACH * self.values[-1, 0]], np.float32)
        first, last = (ends.view(np.int32) >> _DROPPED_BITS).tolist()
        bits = (np.arange(first - 1, last + 1, dtype=np.int32) << _DROPPED_BITS) + (1 << _DROPPED_BITS - 1)
        middles = bits.view(np.float32)
        return middles[0], middles[-1], np.append(super().share_above(middles), np.float32(np.nan))

    def __getstate__(self) -> dict[str, object]:
        return {name: part for name, part in vars(self).items() if name != "_table"}  # a cluster's tasks stay small
