"""Global maps and a site query, timed beside itur and itu-rs: `python -m benchmarks.core [PART]...`.

Every figure comes from a process of its own, with the cache warm. The peers run on one thread, on a coarser grid.
"""

import argparse
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any

from benchmarks.harness import (
    ROUNDS,
    Run,
    best_in_turns,
    best_time,
    itu_rs_data,
    markdown_table,
    run_function,
    run_process,
)

FREQUENCY, ELEVATION, DIAMETER, PERCENT, MARGIN = 20, 35, 1.2, 0.1, 10
LAT, LON = 45.4, 9.5
THREADS = (1, 2)

Row = tuple[str, ...]  # what, climaps, what it is compared with, ratio, peak memory


def climaps_map(quantity: str, resolution: float, threads: int, repeats: int) -> float:
    """Seconds a cell for a global map, computed into memory."""
    import dask

    import climaps

    link = climaps.Link(frequency=FREQUENCY, elevation=ELEVATION, diameter=DIAMETER)
    keywords: dict[str, Any] = {
        "attenuation": {"link": link, "percent": PERCENT},
        "availability": {"link": link, "margin": MARGIN},
        "rain_rate": {"percent": PERCENT},
    }[quantity]
    grid = climaps.Grid.over("world", resolution=resolution)
    with dask.config.set(scheduler="threads", num_workers=threads):
        climaps.on_grid(quantity, climaps.Grid.over("world", resolution=5), **keywords).compute()
        seconds = best_time(lambda: climaps.on_grid(quantity, grid, **keywords).compute(), repeats)
    return seconds / (grid.lat.size * grid.lon.size)


def _peer_time(predict: Callable[[Any, Any], object], resolution: float, repeats: int) -> float:
    """Seconds a cell for a peer on a global grid, after a call that loads its maps."""
    import numpy as np

    lon, lat = np.meshgrid(*(np.arange(-edge + resolution / 2, edge, resolution) for edge in (180, 90)))
    warnings.simplefilter("ignore")
    predict(lat[:2, :2], lon[:2, :2])
    return best_time(lambda: predict(lat, lon), repeats) / lat.size


def itur_attenuation(repeats: int) -> float:
    import itur

    def predict(lat: Any, lon: Any) -> object:
        return itur.atmospheric_attenuation_slant_path(lat, lon, FREQUENCY, ELEVATION, PERCENT, DIAMETER)

    return _peer_time(predict, 3, repeats)


def itu_rs_attenuation(repeats: int) -> float:
    from itu_rs import atmospheric_attenuation_slant_path as slant_path

    def predict(lat: Any, lon: Any) -> object:  # it has no call for many places
        places = zip(lat.ravel().tolist(), lon.ravel().tolist(), strict=True)
        return [slant_path(y, x, FREQUENCY, ELEVATION, PERCENT, DIAMETER).total_db for y, x in places]

    return _peer_time(predict, 1, repeats)


def itur_rain_rate(repeats: int) -> float:
    from itur.models import itu837

    return _peer_time(lambda lat, lon: itu837.rainfall_rate(lat, lon, PERCENT), 10, repeats)


@cache
def _maps(quantity: str, resolution: float, repeats: int) -> dict[int | str, Run]:
    """Our runs by their number of threads, and for the attenuation that of itu-rs."""
    jobs: dict[int | str, Callable[[], Run]] = {
        threads: partial(run_function, climaps_map, quantity, resolution, threads, repeats) for threads in THREADS
    }
    if quantity != "attenuation":
        return best_in_turns(jobs)
    with itu_rs_data():
        return best_in_turns(jobs | {"itu-rs": partial(run_function, itu_rs_attenuation, repeats)})


def _a_cell(seconds: float) -> str:
    return f"{seconds * 1e6:,.{3 if seconds < 1e-6 else 1}f} µs a cell"


def _map_row(quantity: str, threads: int, ours: Run, other: str, seconds: float) -> Row:
    ratio = seconds / ours.result
    verdict = f"{ratio:,.0f} times as fast" if ratio >= 2 else f"{1 / ratio:.1f} times the time"
    what = f"`{quantity}`, {threads} thread{'s' * (threads > 1)}"
    return what, _a_cell(ours.result), f"{other}: {_a_cell(seconds)}", verdict, f"{ours.megabytes:,.0f} MB"


def attenuation(resolution: float, repeats: int) -> Iterator[Row]:
    runs = _maps("attenuation", resolution, repeats) | {"itur": run_function(itur_attenuation, repeats)}
    for threads in THREADS:
        for peer in ("itu-rs", "itur"):
            yield _map_row("attenuation", threads, runs[threads], peer, runs[peer].result)
    one, two = (runs[threads] for threads in THREADS)
    speed_up = f"{one.result / two.result:.2f} times as fast"
    yield "`attenuation`, 2 threads", _a_cell(two.result), f"1 thread: {_a_cell(one.result)}", speed_up, ""


def availability(resolution: float, repeats: int) -> Iterator[Row]:
    for threads in THREADS:
        forward, inverse = (_maps(name, resolution, repeats)[threads] for name in ("attenuation", "availability"))
        yield _map_row("availability", threads, inverse, "our `attenuation`", forward.result)


def rain_rate(resolution: float, repeats: int) -> Iterator[Row]:
    peer = run_function(itur_rain_rate, repeats)
    for threads in THREADS:
        yield _map_row("rain_rate", threads, _maps("rain_rate", resolution, repeats)[threads], "itur", peer.result)


def site(resolution: float, repeats: int) -> Iterator[Row]:
    flags = f"--lat {LAT} --lon {LON} --frequency {FREQUENCY} --elevation {ELEVATION} --diameter {DIAMETER}"
    arguments = (LAT, LON, FREQUENCY, ELEVATION, PERCENT, DIAMETER)
    script = f"import itur; print(itur.atmospheric_attenuation_slant_path{arguments})"
    ours, peer = (
        min((run_process(sys.executable, *command) for _ in range(repeats + 1)), key=lambda run: run.seconds)
        for command in (["-m", "climaps", "site", *flags.split()], ["-c", script])
    )
    yield (
        "`climaps site` with a link, whole process",
        f"{ours.seconds:.2f} s",
        f"itur: {peer.seconds:.2f} s, {peer.megabytes:,.0f} MB",
        f"{peer.seconds / ours.seconds:.1f} times as fast",
        f"{ours.megabytes:,.0f} MB",
    )


PARTS = {part.__name__: part for part in (attenuation, availability, rain_rate, site)}


def report(parts: Iterable[str] = PARTS, resolution: float = 0.1, repeats: int = 3) -> str:
    rows = [row for name in parts for row in PARTS[name](resolution, repeats)]
    table = markdown_table(["Job", "climaps", "Beside", "Ratio", "Peak memory"], rows)
    return (
        f"The global {resolution:g}° grid, computed into memory: {FREQUENCY} GHz, {ELEVATION}° elevation, {PERCENT} % "
        f"or a {MARGIN} dB margin; the best of {repeats} runs in each of {ROUNDS} processes, which take turns. "
        f"The peers run on one thread and a coarser grid, and itur in one process.\n\n{table}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--resolution", type=float, default=0.1, help="of our global grid, in degrees (default: 0.1)")
    parser.add_argument("--repeats", type=int, default=3, help="the best of this many runs counts (default: 3)")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"unknown part: {', '.join(sorted(unknown))}")
    print(report(options.parts or PARTS, options.resolution, options.repeats))


if __name__ == "__main__":
    main()
