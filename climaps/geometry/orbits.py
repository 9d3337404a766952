"""Where the satellites of a constellation are, and how high the best of them stands in a station's sky."""

import math
from collections import Counter
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from climaps.arrays import Array, Floats, Integers, Mask
from climaps.geometry.look_angles import ECCENTRICITY_SQUARED, EQUATORIAL_RADIUS

GRAVITY = 398600.4418  # km³/s², the Earth's GM
SIDEREAL_DAY = 86164.0905  # s
SPAN = 2 * SIDEREAL_DAY  # of time that is sampled

UNIX_EPOCH = 2440587.5  # as a Julian date

_SPIN = 2 * math.pi / SIDEREAL_DAY  # the Earth's, in radians a second
_WALKER_EPOCH = 946_684_800  # 2000-01-01 00:00 UTC, in seconds from 1970
_GOLDEN = (math.sqrt(5) - 1) / 2
_PAIRS_AT_ONCE = 200_000  # of stations and satellites: few enough to stay in the processor's cache


def earth_fixed(lat: Floats, lon: Floats, altitude: Floats = 0.0) -> tuple[Array, Array, Array]:
    """Earth-centred x, y and z [km] of a place `altitude` km above the WGS-84 ellipsoid."""
    sine, cosine, lon = np.sin(np.radians(lat)), np.cos(np.radians(lat)), np.radians(lon)
    normal = EQUATORIAL_RADIUS / np.sqrt(1 - ECCENTRICITY_SQUARED * sine * sine)
    across = (normal + altitude) * cosine
    return across * np.cos(lon), across * np.sin(lon), (normal * (1 - ECCENTRICITY_SQUARED) + altitude) * sine


def slant_range(elevation: Floats, height: Floats) -> Array:
    """Distance [km] to a satellite `height` km above a spherical Earth, seen at `elevation`."""
    rise = EQUATORIAL_RADIUS * np.sin(np.radians(elevation))
    return np.sqrt(rise * rise + height * (height + 2 * EQUATORIAL_RADIUS)) - rise


def sample_times(count: int) -> Array:
    """Seconds spread evenly over `SPAN`, in a sequence that keeps step with no orbit."""
    return np.arange(count) * _GOLDEN % 1 * SPAN


class Walker(NamedTuple):
    """Circular orbits in evenly spaced planes: Walker's i: T/P/F."""

    satellites: int
    planes: int
    phasing: int
    inclination: float
    altitude: float  # km above the equator
    spread: float = 360  # degrees of longitude over which the planes lie: 180 for a star pattern

    @property
    def longest_period(self) -> float:
        """[s]"""
        return 2 * math.pi * math.sqrt((EQUATORIAL_RADIUS + self.altitude) ** 3 / GRAVITY)

    @property
    def labels(self) -> list[str]:
        """The satellites' names: the number of the plane, then that of the place in it."""
        places = (divmod(index, self.satellites // self.planes) for index in range(self.satellites))
        return [f"P{plane + 1}-S{slot + 1}" for plane, slot in places]

    @property
    def quickest_turns(self) -> Array:
        """For each satellite, the time [s] that a whole turn would take at its greatest angular speed."""
        return np.full(self.satellites, self.longest_period)

    def positions(self, seconds: Array) -> Array:
        """Earth-fixed positions [km], indexed by time, satellite and axis."""
        return self._on_circle(np.arange(self.satellites), seconds[:, None])

    def motion(self, satellite: Integers, start: float, seconds: Array) -> tuple[Array, Array]:
        """Earth-fixed positions [km] and velocities [km/s] of each `satellite`, its `seconds` after `start`.

        `start` counts seconds from 1970. The first satellite crosses the equator northwards at 0° E as 2000 begins.
        """
        seconds = seconds + (start - _WALKER_EPOCH)
        position, ahead = self._on_circle(satellite, seconds), self._on_circle(satellite, seconds, 0.25)
        return position, _over_the_ground(position, ahead * (2 * np.pi / self.longest_period))

    def _on_circle(self, satellite: Integers, seconds: Array, lead: float = 0.0) -> Array:
        """The point of the orbit that is `lead` turns ahead of the satellite."""
        per_plane = self.satellites // self.planes
        plane, slot = np.divmod(satellite, per_plane)
        turns = slot / per_plane + self.phasing * plane / self.satellites + seconds / self.longest_period + lead
        node = np.radians(self.spread) * plane / self.planes - 2 * np.pi * seconds / SIDEREAL_DAY
        along, across, tilt = np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns), math.radians(self.inclination)
        return (EQUATORIAL_RADIUS + self.altitude) * _turned(
            along, across * math.cos(tilt), across * math.sin(tilt), node
        )


class Elements(NamedTuple):
    """Satellites given by two-line element sets, followed by SGP4 about the middle one of their epochs."""

    lines: tuple[tuple[str, str], ...]
    names: tuple[str, ...] = ()

    @property
    def labels(self) -> list[str]:
        """The satellites' names. The catalogue number stands in for one that is missing, and follows one in common."""
        numbers, uses = [first[2:7].strip() for first, _ in self.lines], Counter(self.names)
        pairs = zip(self.names or [""] * len(numbers), numbers, strict=True)
        return [f"{name} ({number})" if name and uses[name] > 1 else name or number for name, number in pairs]

    @property
    def quickest_turns(self) -> Array:
        """For each satellite, the time [s] that a whole turn would take at the angular speed of its perigee."""
        motion, eccentricity = np.transpose([(record.no_kozai, record.ecco) for record in self._records()])
        return 120 * np.pi / motion * (1 - eccentricity) ** 1.5 / np.sqrt(1 + eccentricity)

    @property
    def satellites(self) -> int:
        return len(self.lines)

    @property
    def longest_period(self) -> float:
        """[s]"""
        return max(120 * math.pi / record.no_kozai for record in self._records())

    @property
    def epochs(self) -> Array:
        """As Julian dates."""
        return np.array([record.jdsatepoch + record.jdsatepochF for record in self._records()])

    def positions(self, seconds: Array) -> Array:
        """Earth-fixed positions [km], indexed by time, satellite and axis. They are NaN where SGP4 fails."""
        from sgp4.api import SatrecArray
        from sgp4.propagation import gstime

        middle, days = float(np.median(self.epochs)), (seconds - SPAN / 2) / 86400
        failed, inertial, _ = SatrecArray(self._records()).sgp4(np.full(days.shape, middle), days)
        x, y, z = np.where(failed[..., None], np.nan, inertial).T
        return _turned(x, y, z, -(gstime(middle) + 2 * np.pi * days * 86400 / SIDEREAL_DAY)[:, None])

    def motion(self, satellite: Integers, start: float, seconds: Array) -> tuple[Array, Array]:
        """Earth-fixed positions [km] and velocities [km/s] of each `satellite`, its `seconds` after `start`.

        `start` counts seconds from 1970. Both are NaN where SGP4 fails. It is quickest with the satellites in order.
        """
        from sgp4.api import Satrec
        from sgp4.propagation import gstime

        date, days = UNIX_EPOCH + start / 86400, seconds / 86400
        state = np.empty((2, satellite.size, 3))
        for first, last in pairwise([*np.flatnonzero(np.diff(satellite, prepend=-1)), satellite.size]):
            record = Satrec.twoline2rv(*self.lines[satellite[first]])
            failed, *state[:, first:last] = record.sgp4_array(np.full(last - first, date), days[first:last])
            state[:, first:last][:, failed != 0] = np.nan
        x, y, z = np.moveaxis(state, -1, 0)
        position, velocity = _turned(x, y, z, -(gstime(date) + _SPIN * seconds))
        return position, _over_the_ground(position, velocity)

    def fallen(self, start: float, length: float) -> Mask:
        """Which satellites SGP4 loses on the way from their epochs to a span, in seconds from 1970 and in seconds.

        Long after a satellite has come down, SGP4 gives it positions again, and they mean nothing.
        """
        epochs = ((self.epochs - UNIX_EPOCH) * 86400 - start)[:, None]
        seconds = np.hstack([epochs + (end - epochs) * np.geomspace(1e-3, 1, 12) for end in (0, length)])
        position, _ = self.motion(np.repeat(np.arange(self.satellites), seconds.shape[1]), start, seconds.ravel())
        return np.isnan(np.sum(position.reshape(self.satellites, -1), axis=1))

    def _records(self) -> list[Any]:
        from sgp4.api import Satrec

        return [Satrec.twoline2rv(*pair) for pair in self.lines]


def _turned(x: Floats, y: Floats, z: Floats, angle: Floats) -> Array:
    """Points turned eastwards about the Earth's axis by `angle` [radians]."""
    cosine, sine = np.cos(angle), np.sin(angle)
    return np.stack([x * cosine - y * sine, x * sine + y * cosine, z], axis=-1)


def _over_the_ground(position: Array, velocity: Array) -> Array:
    """A velocity among the stars, less that of the turning Earth."""
    return velocity + _SPIN * position[..., [1, 0, 2]] * [1, -1, 0]


class Sighting(NamedTuple):
    """The highest satellite in the sky of some stations, over time. Both arrays are indexed by time and station."""

    elevation: Array  # degrees; negative when all are below the horizon
    height: Array  # km above the station


def highest(positions: Array, lat: Floats, lon: Floats) -> Sighting:
    """The satellite that stations at sea level would choose (COST 255 §6.4.3.2).

    Parameters
    ----------
    positions
        Indexed by time, satellite and axis.
    lat, lon
        Of the stations. Both broadcast to an array indexed by time and station.
    """
    times, satellites, _ = positions.shape
    shape = np.broadcast_shapes(np.shape(lat), np.shape(lon), (times, 1))
    station = np.stack(np.broadcast_arrays(*earth_fixed(lat, lon)), axis=-1)
    up = station / np.array([1, 1, 1 - ECCENTRICITY_SQUARED])  # the ellipsoid's normal
    up /= np.linalg.norm(up, axis=-1, keepdims=True)
    station, up, positions = (array.astype(np.float32) for array in (station, up, positions))
    level, station_square = (np.broadcast_to(np.sum(one * station, axis=-1), shape) for one in (up, station))
    station, up = (np.broadcast_to(one, (*shape, 3)) for one in (station, up))

    sine, radius = np.empty(shape), np.empty(shape)
    step = max(1, _PAIRS_AT_ONCE // (satellites * shape[1]))
    for part in (slice(start, start + step) for start in range(0, times, step)):
        across = positions[part].transpose(0, 2, 1)
        square = np.sum(across * across, axis=1)
        distance = np.sqrt(square[:, None] + station_square[part, :, None] - 2 * station[part] @ across)
        sines = (up[part] @ across - level[part, :, None]) / distance
        best = sines.argmax(axis=-1)
        sine[part] = np.take_along_axis(sines, best[..., None], axis=-1)[..., 0]
        radius[part] = np.sqrt(np.take_along_axis(square, best, axis=-1))
    return Sighting(np.degrees(np.arcsin(np.clip(sine, -1, 1))), radius - np.sqrt(station_square))
