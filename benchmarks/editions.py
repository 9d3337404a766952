"""Edition 14, risk and ensemble maps, and the import of ITU's files: `python -m benchmarks.editions`."""

import io
import os
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

from benchmarks.core import DIAMETER, ELEVATION, FREQUENCY, MARGIN, PERCENT, itu_rs_attenuation
from benchmarks.harness import ROUNDS, best_in_turns, best_time, itu_rs_data, markdown_table, run_function

RESOLUTION, REPEATS = 0.25, 3
BETWEEN_NODES = 0.24  # a grid of about that size whose cells do not lie on the nodes of ITU's maps


def write_downloads(folder: str) -> float:
    """Made-up files of ITU's size, with the levels that the maps read. Returns NumPy's time to parse them."""
    import numpy as np

    from climaps.readers.itu_products import PRODUCTS
    from tests.itu_downloads import saved, text, zipped

    parsing = 0.0
    for name in ("oxygen", "vapour", "P", "T", "RHO", "V", "L", "ratio"):
        product = PRODUCTS[name]
        unread = {product.stem(percent) for percent in product.percents if not 5 <= percent <= 50}
        files = {f"{stem}.TXT": text(product, stem) for stem in product.stems() if stem not in unread}
        saved(Path(folder), {f"{name}_Annual.zip": zipped(files)})
        start = time.perf_counter()
        for content in files.values():
            np.loadtxt(io.BytesIO(content))
        parsing += time.perf_counter() - start
    return parsing


def import_time(folder: str) -> float:
    from climaps.climate.imported import import_downloads

    return best_time(lambda: import_downloads([Path(folder)]), 1)


def map_time(quantities: list[str], keywords: dict[str, Any], resolution: float = RESOLUTION) -> float:
    """Seconds a cell for a global map on one thread."""
    import warnings

    import dask

    import climaps

    warnings.simplefilter("ignore", climaps.RangeWarning)
    keywords["link"] = climaps.Link(frequency=FREQUENCY, elevation=ELEVATION, diameter=DIAMETER)
    grid = climaps.Grid.over("world", resolution=resolution)
    with dask.config.set(scheduler="synchronous"):
        climaps.on_grid(quantities, climaps.Grid.over("world", resolution=5), **keywords).compute()
        seconds = best_time(lambda: climaps.on_grid(quantities, grid, **keywords).compute(), REPEATS, time.process_time)
    return seconds / (grid.lat.size * grid.lon.size)


def rain_maps_time(models: list[str]) -> float:
    """Seconds a cell for a map by each of the rain `models`, added up."""
    return sum(map_time(["rain_attenuation"], {"percent": PERCENT, "models": {"rain": name}}) for name in models)


def _totals(resolution: float) -> list[float]:
    """Seconds a cell for the total attenuation: by default, in edition 14, and with `p837-full`."""
    choices = {"default": {}, "edition": {"edition": 14}, "full": {"models": {"rain_rate": "p837-full"}}}
    jobs = {
        name: partial(run_function, map_time, ["attenuation"], {"percent": PERCENT, **choice}, resolution)
        for name, choice in choices.items()
    }
    return [run.result for run in best_in_turns(jobs).values()]


def _maps() -> list[tuple[str, ...]]:
    def cell(*quantities: str, **keywords: Any) -> float:
        return run_function(map_time, list(quantities), keywords).result

    with itu_rs_data():
        peer = run_function(itu_rs_attenuation, REPEATS).result
    availability = cell("availability", margin=MARGIN)
    five = ["p618-13", "p618-6", "garcia", "sam", "crane-global"]
    ensemble = cell("rain_attenuation_median", "rain_attenuation_spread", percent=PERCENT, ensemble={"rain": five})
    alone = run_function(rain_maps_time, five).result
    (default, total, full), (off_default, off_total, off_full) = map(_totals, (RESOLUTION, BETWEEN_NODES))
    pairs = [
        ("`attenuation`, edition 14", total, "itu-rs", peer),
        ("The same", total, "edition 13", default),
        (f"The same at {BETWEEN_NODES:g}°", off_total, "edition 13", off_default),
        ("`attenuation`, edition 13 with `rain_rate=p837-full`", full, "with `p837`", default),
        (f"The same at {BETWEEN_NODES:g}°", off_full, "with `p837`", off_default),
        ("`availability`, edition 14", cell("availability", margin=MARGIN, edition=14), "edition 13", availability),
        ("`outage_risk`", cell("outage_risk", margin=MARGIN, yearly_percent=PERCENT), "`availability`", availability),
        ("Median and spread of 5 rain models", ensemble, "their 5 maps", alone),
    ]
    return [(job, f"{a * 1e6:.3f} µs a cell", f"{other}: {b * 1e6:.3f} µs", _ratio(a, b)) for job, a, other, b in pairs]


def _ratio(ours: float, other: float) -> str:
    return f"{other / ours:,.0f} times as fast" if other > 2 * ours else f"{ours / other:.1f} times the time"


def report() -> str:
    """The method and the figures, in Markdown."""
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, CLIMAPS_DATA=f"{folder}/data"):
        parsing = run_function(write_downloads, f"{folder}/downloads").result
        run = run_function(import_time, f"{folder}/downloads")
        ours = f"{run.result:.1f} s, {run.megabytes:.0f} MB"
        rows = [*_maps(), ("`data import`", ours, f"`numpy.loadtxt`: {parsing:.1f} s", _ratio(run.result, parsing))]
    method = (
        f"Global maps of {RESOLUTION:g}° at {FREQUENCY} GHz on one thread, the least processor time of {REPEATS} runs. "
        f"The first five rows take the best of {ROUNDS} processes, in turns. The imported maps are made up, "
        "in the layout and size of ITU's."
    )
    return f"{method}\n\n{markdown_table(['Job', 'climaps', 'Beside', 'Ratio'], rows)}"


if __name__ == "__main__":
    print(report())
