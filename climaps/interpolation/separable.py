"""Interpolation along one axis of a map. A mesh is interpolated along the two axes in turn."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from climaps.arrays import Array, Integers

_NEGLIGIBLE = 1e-9  # a weight that only the rounding of a position keeps from zero


def on_nodes(weights: Array) -> bool:
    """Whether each point takes its value from one node alone, by the `weights` [node, ...] of its neighbours."""
    return np.count_nonzero(np.abs(weights) > _NEGLIGIBLE) == weights[0].size


class AxisReader:
    """Reads the rows, or the columns, of any map on one lattice.

    Parameters
    ----------
    nodes, weights
        [node, point] The neighbours of each point along the axis, and their weights.
    period
        The number of nodes after which the axis starts again. Only columns have one.

    Attributes
    ----------
    spans
        The parts of the axis that are needed. The methods take a band of the map that holds these, end to end.
    """

    def __init__(self, nodes: Integers, weights: Array, period: int | None = None) -> None:
        start = int(nodes[0, 0] if period else nodes.min())
        offsets = (nodes - start) % period if period else nodes - start
        step = int(np.gcd.reduce(offsets, axis=None, initial=period or 0)) or 1
        self._places, self._weights = offsets // step, weights
        self.size = int(self._places.max()) + 1
        stop = start + (self.size - 1) * step + 1
        self.spans: list[slice | Integers] = [slice(start, min(stop, period or stop), step)]
        if period and stop > period:
            self.spans.append(slice(start % step, stop - period, step))
        elif not period and self.size > nodes.size:  # the points are so far apart that they step over rows
            self.spans, self._places, self.size = (
                [nodes.ravel()],
                np.arange(nodes.size).reshape(nodes.shape),
                nodes.size,
            )
        # If the points are as far apart as the nodes, each one's neighbours are the next one's, moved by one.
        self._in_step = self.size == sum(nodes.shape) - 1 and np.array_equal(
            self._places, np.add.outer(*map(np.arange, nodes.shape))
        )

    @classmethod
    def of_weighty_nodes(cls, nodes: Integers, weights: Array, period: int | None = None) -> AxisReader:
        """If every point lies on a node, no other node is read."""
        if on_nodes(weights):
            nearest = weights.argmax(axis=0)[None]
            nodes, weights = np.take_along_axis(nodes, nearest, 0), np.take_along_axis(weights, nearest, 0)
        return cls(nodes, weights, period)

    def interpolated(self, band: Array) -> Array:
        """The values at the points, for a `band` whose first axis is this one."""
        return band if self._in_step and len(self._places) == 1 else self._matrix @ band

    def around(self, band: Array, axis: int) -> Array:
        """The values at each point's neighbours, with [node, point] in place of `axis`. It may be a view of `band`."""
        if not self._in_step:
            return band.take(self._places, axis, mode="wrap")  # the fastest mode; the places are in range already
        shape = (*band.shape[:axis], *self._places.shape, *band.shape[axis + 1 :])
        return as_strided(band, shape, (*band.strides[: axis + 1], *band.strides[axis:]), writeable=False)

    @cached_property
    def _matrix(self) -> Any:
        """[point, place in the band] A product with it gathers, weighs and adds in one pass."""
        from scipy.sparse import csr_array  # slow to import, and sites do without it

        count, points = self._places.shape
        places, starts = self._places.T.astype(np.int32, "C"), np.arange(0, count * points + 1, count, dtype=np.int32)
        return csr_array((self._weights.T.ravel(), places.ravel(), starts), shape=(points, self.size))
