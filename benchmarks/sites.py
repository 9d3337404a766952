"""Sites, passes, sweeps and loops, timed beside itu-rs and itur: `python -m benchmarks.sites`.

Every figure comes from a process of its own, on one thread, with the cache warm.
"""

import time
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.core import DIAMETER, ELEVATION, FREQUENCY, LAT, LON, PERCENT
from benchmarks.harness import ROUNDS, best_in_turns, best_time, itu_rs_data, markdown_table, run_function

REPEATS = 3
SITES, PEER_SITES, CALLS = 1_000_000, 50_000, 50
ELEVATIONS, FREQUENCIES = np.linspace(5, 89, 100_000), np.linspace(4, 55, 2000)

Job = tuple[Callable[[], object], int]  # and the number of values that it computes


def _scattered(count: int) -> tuple[Any, Any]:
    random = np.random.default_rng(0)
    return random.uniform(-80, 80, count), random.uniform(-180, 180, count)


def _places(count: int) -> list[list[float]]:
    return np.column_stack(_scattered(count)).tolist()


def climaps_jobs() -> dict[str, Job]:
    import climaps

    def total(lat: Any = LAT, lon: Any = LON, frequency: Any = FREQUENCY, elevation: Any = ELEVATION) -> object:
        return climaps.evaluate(
            "attenuation", lat, lon, frequency=frequency, elevation=elevation, diameter=DIAMETER, percent=PERCENT
        )

    sites, few = _scattered(SITES), _places(CALLS)
    return {
        "sites": (lambda: total(*sites), SITES),
        "pass": (lambda: total(elevation=ELEVATIONS), ELEVATIONS.size),
        "sweep": (lambda: total(frequency=FREQUENCIES), FREQUENCIES.size),
        "loop": (lambda: [total(*place) for place in few], CALLS),
    }


def itu_rs_jobs() -> dict[str, Job]:
    from itu_rs import atmospheric_attenuation_slant_path as one
    from itu_rs import atmospheric_attenuation_slant_path_many as many

    places, elevations, frequencies = _places(PEER_SITES), ELEVATIONS.tolist(), FREQUENCIES.tolist()
    return {
        "sites": (lambda: [one(y, x, FREQUENCY, ELEVATION, PERCENT, DIAMETER).total_db for y, x in places], PEER_SITES),
        "pass": (lambda: many(LAT, LON, FREQUENCY, elevations, PERCENT, DIAMETER), len(elevations)),
        "sweep": (
            lambda: [one(LAT, LON, f, ELEVATION, PERCENT, DIAMETER).total_db for f in frequencies],
            len(frequencies),
        ),
    }


def itur_jobs() -> dict[str, Job]:
    from itur import atmospheric_attenuation_slant_path as one

    few = _places(CALLS)
    return {"loop": (lambda: [one(y, x, FREQUENCY, ELEVATION, PERCENT, DIAMETER) for y, x in few], CALLS)}


def seconds_a_value(library: str, name: str) -> float:
    """The time of one library's job, after a run that loads its maps."""
    warnings.simplefilter("ignore")
    job, count = {"climaps": climaps_jobs, "itu-rs": itu_rs_jobs, "itur": itur_jobs}[library]()[name]
    job()
    return best_time(job, REPEATS, time.process_time) / count


def _row(name: str, title: str, peer: str, each: str) -> tuple[str, ...]:
    jobs = {library: partial(run_function, seconds_a_value, library, name) for library in ("climaps", peer)}
    ours, theirs = best_in_turns(jobs).values()
    return (
        title,
        f"{ours.result * 1e6:,.3f} µs {each}" if ours.result < 1e-5 else f"{ours.result * 1e6:,.0f} µs {each}",
        f"{peer}: {theirs.result * 1e6:,.1f} µs",
        f"{theirs.result / ours.result:,.1f} times as fast",
        f"{ours.megabytes:,.0f} MB",
    )


def report() -> str:
    """The method and the figures, in Markdown."""
    with itu_rs_data():
        rows = [
            _row("sites", f"{SITES:,} scattered sites", "itu-rs", "a site"),
            _row("pass", f"{ELEVATIONS.size:,} elevations at one site", "itu-rs", "an elevation"),
            _row("sweep", f"{FREQUENCIES.size:,} frequencies at one site", "itu-rs", "a frequency"),
            _row("loop", "One site in a loop, at a new position each time", "itur", "a call"),
        ]
    method = (
        f"Total attenuation by `climaps.evaluate`, in double precision on one thread: {FREQUENCY} GHz, {ELEVATION}° "
        f"elevation and {PERCENT} % unless the row varies them; the least processor time of {REPEATS} runs in each "
        f"of {ROUNDS} processes, which take turns. itu-rs takes the elevations in one call. It has no such call for "
        f"frequencies or sites, and is timed on {PEER_SITES:,} sites."
    )
    return f"{method}\n\n{markdown_table(['Job', 'climaps', 'Beside', 'Ratio', 'Peak memory'], rows)}"


if __name__ == "__main__":
    print(report())
