"""Every model's time for a global map, beside its slot's default: `python -m benchmarks.library [SLOT]...`."""

import sys
import time
import warnings
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import dask

import climaps
import climaps.quantities  # fills the tables
from benchmarks.harness import markdown_table
from climaps.core.registry import DEFAULT_MODELS, MODELS, Model
from climaps.errors import MissingLayerError, RangeWarning
from tests.library_inputs import SLOT_QUANTITIES, inputs_for

RESOLUTION, PERCENT = 0.24, 0.1  # at 0.25° the cache would spare the default its rain rate, and no other model
LINK = climaps.Link(frequency=20, elevation=35)
RAIN_RATES = ("p837-full", "salonen-baptista")


def _map(quantities: Sequence[str], resolution: float, models: dict[str, str], inputs: dict[str, Any]) -> Any:
    grid = climaps.Grid.over("world", resolution=resolution)
    return climaps.on_grid(quantities, grid, link=LINK, percent=PERCENT, models=models, **inputs)


def _seconds(quantities: Sequence[str], models: dict[str, str], inputs: dict[str, Any], repeats: int) -> float:
    """The least processor time of several runs. A lone run also pays for the tables that it makes."""
    if repeats > 1:
        _map(quantities, 10, models, inputs).compute()
    times = []
    for _ in range(repeats):
        lazy, start = _map(quantities, RESOLUTION, models, inputs), time.process_time()
        lazy.compute()
        times.append(time.process_time() - start)
    return min(times)


@cache
def _default_seconds(quantities: tuple[str, ...], rain_rate: str) -> float:
    return _seconds(quantities, {"rain_rate": rain_rate}, {}, 5)


def _ratios(model: Model) -> Iterator[float]:
    """With each of the rain-rate inputs; or just once, for a model that takes none."""
    quantities, inputs = (SLOT_QUANTITIES[model.slot],), inputs_for(model)
    rainy = model.slot != "rain_rate" and "rain_rate=" in _map(quantities, 30, {model.slot: model.name}, inputs).models
    # A model that needs the rain rate, in a slot whose default does not, is compared with the default plus that input.
    baseline = (*quantities, "rain_rate") if rainy and model.slot == "cloud" else quantities
    for rain_rate in RAIN_RATES if rainy else RAIN_RATES[:1]:
        models = {"rain_rate": rain_rate} | {model.slot: model.name}
        seconds = _seconds(quantities, models, inputs, 1 if model.numerical else 5)
        yield seconds / _default_seconds(baseline, rain_rate)


def _rows(slots: Sequence[str]) -> Iterator[list[str]]:
    for slot in slots:
        default = MODELS[slot][DEFAULT_MODELS[slot]]
        for model in MODELS[slot].values():
            if model.compute is default.compute:
                continue
            try:
                ratios = [f"{ratio:.{2 if ratio < 0.5 else 1}f}" for ratio in _ratios(model)]
            except MissingLayerError:  # it needs files that the user imports
                continue
            yield [f"`{slot}`", f"`{model.name}`", *[*ratios, ""][:2]]


def report(slots: Sequence[str] = tuple(SLOT_QUANTITIES)) -> str:
    """The method and the table, in Markdown."""
    with dask.config.set(scheduler="synchronous"), warnings.catch_warnings(action="ignore", category=RangeWarning):
        table = markdown_table(["Slot", "Model", "Time over the default's", "With `salonen-baptista`"], _rows(slots))
    return (
        f"Processor time for a {RESOLUTION}° global map of the slot's own quantity (20 GHz, 35°, {PERCENT} %), "
        "over that of the slot's default. Both take rain rates from `p837-full`, and then from the far cheaper "
        f"`salonen-baptista`. "
        f"`melting-layer` is compared with the default plus the rain rate that it needs.\n\n{table}"
    )


if __name__ == "__main__":
    print(report(sys.argv[1:] or tuple(SLOT_QUANTITIES)))
