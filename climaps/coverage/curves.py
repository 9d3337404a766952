"""Curves of loss with diversity or a moving satellite, and where an outage reaches its target. Shares are 0-1."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from climaps.arrays import Array
from climaps.models.diversity import joint
from climaps.numerics.elementary import at_least
from climaps.numerics.exceedance import ExceedanceCurve, cached_rows
from climaps.numerics.roots import Function, bracketed_root

_SLACK = 0.02  # by which rounding may put the logarithm of an outage over what is allowed
_ROUGHNESS = 0.3  # by which the logarithm of a rough outage may fall short of the true one
_NEAR_ON_MAPS = 4e-3  # how near a search brings the logarithm of the outage to its aim, before its last step
_NUDGE = 1e-30  # turns 0 / 0 into 1, and is lost beside any other number


def log_mean(first: Array, second: Array) -> Array:
    """The mean of a positive function that runs exponentially from `first` to `second`."""
    ratio = second / first
    return first * ((ratio - 1 + _NUDGE) / (np.log(ratio) + _NUDGE))  # the rounding of the ratio cancels


def over_elevations(
    curves: Iterable[ExceedanceCurve], offsets: Array, weights: Array, leans: Array, least: Sequence[Array] = ()
) -> ExceedanceCurve:
    """The distribution for a satellite that moves (COST 255 §6.4.3.1; ITU-R P.618-13 §8).

    Parameters
    ----------
    curves, offsets
        At ascending elevations: the distribution, and a loss [dB] that adds to it.
    weights
        The share of the time in view that is spent between each elevation and the next.
    leans
        Where the mean of that time lies: from -0.5 at the lower elevation to 0.5 at the higher.
    least
        Each curve's least loss. If it is given, the curves are read once, and so may be made one at a time.
    """
    # Each elevation's clear sky puts a knee in the result. Past the last, the lowest elevation sets its shape.
    knees = np.array(least or [curve.least for curve in curves]) + offsets
    curve = next(rest := iter(curves))
    losses = np.concatenate([knees[:0:-1], curve.values + offsets[0]])
    if np.any(losses[1:] < losses[:-1]):  # with a gain that varies, a higher path may be a worse one
        losses.sort(axis=0)
        lower = curve.share_above(losses - offsets[0])
    else:
        lower = 0 * losses + curve.shares[np.arange(1 - len(knees), len(curve.shares)).clip(0)].astype(losses.dtype)
    shares = np.zeros_like(losses)
    for curve, offset, ends, weight, lean in zip(rest, offsets[1:], pairwise(knees), weights, leans, strict=True):
        always = int(np.any(losses[: len(knees)] > np.minimum(*ends), axis=1).searchsorted(True))
        shares[:always] += weight * lower[:always]  # these losses are exceeded even in clear sky
        for rows in cached_rows(losses.shape, always):
            low, high = lower[rows], curve.share_above(losses[rows] - offset)
            shares[rows] += weight * np.maximum(log_mean(low, high) + lean * (high - low), np.minimum(low, high))
            lower[rows] = high
    del curve, lower, low  # which makes room for the result
    return ExceedanceCurve(losses, shares)


def both_beyond(first: ExceedanceCurve, second: ExceedanceCurve, coupling: joint.Coupling) -> ExceedanceCurve:
    """The distribution of the lesser of the losses on two paths, whose curves have nodes at the same shares."""
    losses = np.minimum(first.values, second.values)
    nodes = [losses, 1.05 * losses[-1:]]  # the last gives the curve its slope past a peak
    if np.ndim(coupling.first_rain):  # the joint curve has a corner where each path's outage is all of its rain
        for curve, rain in ((first, coupling.first_rain), (second, coupling.second_rain)):
            nodes.append(np.clip(curve.value_at(rain / 100), losses[0], losses[-1])[None])
    elif second is first:  # a path and its repeat keep their nodes, whose shares are the same at every place
        owns = 100 * first.shares, 100 * first.share_above(nodes[1])
        both = [joint.outage(own, own, coupling).astype(losses.dtype) / 100 for own in owns]
        return ExceedanceCurve(np.concatenate(nodes), np.concatenate([both[0] + 0 * losses, both[1]]))
    losses = np.sort(np.concatenate(nodes), axis=0)
    shares = np.empty_like(losses)
    first_rain, second_rain, in_rain = coupling.first_rain, coupling.second_rain, joint.Coupling(coupling.correlation)
    both_wet = joint.outage(first_rain + 0 * losses[0], second_rain + 0 * losses[0], coupling) / 100
    for rows in cached_rows(losses.shape):
        own = 100 * first.share_above(losses[rows])
        other = own if second is first else 100 * second.share_above(losses[rows])
        if np.any(own > first_rain) or np.any(other > second_rain):
            shares[rows] = joint.outage(own, other, coupling) / 100
        else:  # rarer than rain, only the second factor of the joint outage changes from row to row
            shares[rows] = both_wet * joint.outage(100 * own / first_rain, 100 * other / second_rain, in_rain) / 100
    return ExceedanceCurve(losses, shares)


def least_often(curves: Sequence[ExceedanceCurve]) -> ExceedanceCurve:
    """For each loss, the least of the shares of time that the `curves` give it."""
    if len(curves) == 1:
        return curves[0]
    losses = np.sort(np.concatenate([curve.values for curve in curves]), axis=0)
    losses = np.concatenate([losses, 1.05 * losses[-1:]])
    return ExceedanceCurve(losses, np.min([curve.share_above(losses) for curve in curves], axis=0))


def crossing(outage: Function, allowed: Array, safe: Array, beyond: Array, *, rough: Function | None = None) -> Array:
    """Where `outage`, growing from `safe` to `beyond`, reaches `allowed`. NaN where it is over that even at `safe`.

    If the outage is sure to be too much at `beyond`, a `rough` one will do to tell the search where to start.
    """

    def excess(at: Array) -> Array:
        return np.log(outage(at) / allowed)

    low = None if rough is None else np.log(rough(safe) / allowed)
    if low is None or np.any(low > -_ROUGHNESS):
        low = excess(safe)
    high = excess(beyond) if rough is None else at_least(np.log(rough(beyond) / allowed), _NUDGE)
    tolerance = _NEAR_ON_MAPS if safe.dtype == np.float32 else 1e-6
    found = bracketed_root(excess, (safe, beyond), (low, high), tolerance, last_step=True)
    return np.where(low <= _SLACK, np.where((high <= 0) | (low < 0), found, safe), np.nan)
