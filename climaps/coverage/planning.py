"""`plan_coverage`: a scenario worked out over its region, at its named sites and for its candidate gateways."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from threadpoolctl import threadpool_limits

from climaps.arrays import Array
from climaps.climate.climatology import Climate, Climatology
from climaps.core.cells import MissingSettingError
from climaps.core.given import SOURCE, Given
from climaps.core.link import Link
from climaps.core.provenance import Fact, Note, Provenance, UsedLayer
from climaps.coverage import capacity, summary, variables
from climaps.coverage.cautions import cautions
from climaps.coverage.hops import Hop
from climaps.coverage.mobile_trials import shadowing_trials
from climaps.coverage.network import GatewayNetwork
from climaps.coverage.parts import in_parts
from climaps.coverage.scenario import FORMAT_VERSION, Scenario, read_scenario
from climaps.coverage.service import DIRECTIONS, Service
from climaps.coverage.sky import Constellation
from climaps.coverage.tables import Site
from climaps.coverage.weights import weights_within
from climaps.errors import InputError
from climaps.geometry.grid import Grid
from climaps.interpolation.regular import Scatter
from climaps.predict.api import on_grid, predict_sites
from climaps.predict.engine import lazy_blocks
from climaps.predict.plan import Plan
from climaps.predict.prediction import Prediction
from climaps.units import in_units

_SURVEYED_CELLS = 40_000
# About how many maps' worth of results a block remembers: as a rule, with diversity in its cells, and if it holds
# the results for every elevation at once.
_WEIGHT, _WEIGHT_WITH_DIVERSITY, _WEIGHT_OF_A_FAN = 40, 55, 110


@dataclass(frozen=True)
class Coverage:
    """What `plan_coverage` finds. The manual's page on coverage describes each variable and column."""

    served: float  # % of the region's area or weight where every carrier meets the target
    grid: Grid
    cells: xr.Dataset = field(repr=False)
    sites: xr.Dataset = field(repr=False)
    budgets: xr.Dataset = field(repr=False)
    carriers: pd.DataFrame = field(repr=False)
    countries: pd.DataFrame = field(repr=False)
    worst_places: pd.DataFrame = field(repr=False)
    mitigations: pd.DataFrame = field(repr=False)
    gateways: pd.DataFrame = field(repr=False)
    spares: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame)
    _scenario: Scenario | None = field(repr=False, default=None)
    _climate_files: tuple[Path, ...] = field(repr=False, default=())
    modes: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame, kw_only=True)
    spots: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame, kw_only=True)
    dishes: pd.DataFrame = field(repr=False, default_factory=pd.DataFrame, kw_only=True)

    def write_report(self, out: str | os.PathLike[str] = "coverage_out", *, force: bool = False) -> Path:
        """Write what `climaps coverage` writes into the folder `out`, and return the path of its `index.html`.

        Files in the folder that climaps did not write are replaced only with `force`.
        """
        from climaps.coverage.report.files import report_folder, write_coverage  # it loads matplotlib and cartopy

        if self._scenario is None or not isinstance(out, str | os.PathLike):
            raise InputError("Write the report of a result of plan_coverage, and give the path of a folder.")
        folder = report_folder(self._scenario, Path(out).expanduser(), self._climate_files, force)
        return write_coverage(self, self._scenario, folder)


@in_units(resolution="degree")
def plan_coverage(
    scenario: str | os.PathLike[str],
    *,
    resolution: float | None = None,
    climate: Climate = None,
    models: Mapping[str, str] | None = None,
    edition: int | None = None,
) -> Coverage:
    """Work out where, and for how much of the year, the service of a scenario closes.

    Parameters
    ----------
    scenario
        The path of its TOML file.
    resolution
        The side of a cell [degrees], in place of the scenario's.
    climate, models, edition
        As for `on_grid`. They are laid over the scenario's own.
    """
    if not isinstance(scenario, str | os.PathLike):
        raise InputError("The scenario must be the path of a TOML file.")
    return Planner(read_scenario(Path(scenario).expanduser(), resolution), climate, models, edition).coverage()


class Planner:
    """A scenario with its climatology and models. Making one finds every fault that can be found before the map."""

    def __init__(
        self,
        scenario: Scenario,
        climate: Climate = None,
        models: Mapping[str, str] | None = None,
        edition: int | None = None,
    ) -> None:
        self.scenario = scenario
        grid, document = scenario.grid, scenario.document
        self._choices = self._chosen(climate, models, edition)
        inside = grid.inside(grid.lat, grid.lon)
        self._inside = np.ones(grid.shape, bool) if inside is None else inside
        with scenario.file.blaming("weights"):
            self._weight = weights_within(grid, scenario.weights)
        in_view_only = document.satellite.in_view_only
        service = Service(_plan(**self._choices), scenario.orbit, scenario.carriers, scenario.outage, in_view_only)
        if scenario.sites_only:
            on_map, places = service, Scatter(*np.transpose([(site.lat, site.lon) for site in document.site]))
        else:
            on_map = replace(service, orbit=scenario.orbit.for_grid(grid))
            places = self._places_in_view(on_map)
        self.attrs = self._provenance(places)
        self.service = service.with_gateways()
        self._check_gateways()
        self._network = GatewayNetwork(scenario, service) if document.siting else None
        if self._network and document.siting and document.siting.in_service:
            self.service = self._network.feeding(self.service)
        gateways = tuple(state and state.astype(np.float32) for state in self.service.gateways)
        self._on_map = replace(on_map, gateways=gateways)

    @property
    def climate_files(self) -> tuple[Path, ...]:
        return tuple(one for one in self._choices["climate"] if isinstance(one, Path))

    def coverage(self) -> Coverage:
        scenario = self.scenario
        network, (sites, budgets) = self._network, self.sites()
        gateways = (network.candidates(), network.by_spares()) if network else (pd.DataFrame(), pd.DataFrame())
        with threadpool_limits(1, "blas"):  # dask's threads fill the cores already
            cells = self.cells().compute()
        target, sizes = scenario.document.availability, scenario.document.dishes
        if sizes:
            for results in filter(None, (cells, sites)):
                results["smallest_dish"] = capacity.smallest_dish(results, scenario.carriers, sizes, target)
        parts = in_parts(cells, scenario, self._on_map)
        equipment = {
            "modes": capacity.mode_shares(cells, self._on_map),
            "spots": capacity.spot_capacities(parts.results, scenario.carriers, target),
        }
        if sizes:
            smallest = capacity.smallest_dish(parts.results, scenario.carriers, sizes, target)
            equipment["dishes"] = capacity.dish_shares(parts.results.assign(smallest_dish=smallest), sizes)
        tally = summary.Tally(cells, scenario.grid, parts, scenario.weights, target)
        tables = tally.carriers(), tally.countries(), tally.worst_places(), tally.mitigations(scenario.carriers)
        files = self.climate_files
        return Coverage(
            tally.served(), scenario.grid, cells, sites, budgets, *tables, *gateways, scenario, files, **equipment
        )

    def cells(self) -> xr.Dataset:
        """The results on the grid, lazily."""
        service, grid = self._on_map, self.scenario.grid
        hops = [carrier.hops[carrier.roving] for carrier in service.carriers]
        whole_fan = isinstance(service.orbit, Constellation) and any(hop.revisits_paths for hop in hops)
        usual = _WEIGHT_WITH_DIVERSITY if any(hop.diversity for hop in hops) else _WEIGHT
        weight = (_WEIGHT_OF_A_FAN if whole_fan else usual) * (1 + len(hops)) // 2
        lazy = lazy_blocks(grid, service.fill, service.outputs(), weight)
        cells = self._dataset({name: ((*dims, "lat", "lon"), lazy[name]) for name, dims in service.dims.items()})
        title, unit = ("Area", "km2") if self.scenario.weights is None else ("Weight", "1")
        counted = np.where(self._inside, self._weight, np.nan)
        cells["weight"] = (("lat", "lon"), counted, {"long_name": f"{title} of the cell", "units": unit})
        return cells.assign_coords(on_grid("altitude", grid).coords)

    def sites(self) -> tuple[xr.Dataset, xr.Dataset]:
        """The results at the named sites, in double precision, and their budgets."""
        if not (named := self.scenario.document.site):
            return xr.Dataset(), xr.Dataset()
        alike = [[site for site in named if site.given == given] for given in dict.fromkeys(one.given for one in named)]
        sites, budgets = zip(*map(self._sites_alike, alike), strict=True)
        if len(alike) == 1:
            return sites[0], budgets[0]
        order = np.argsort([named.index(site) for some in alike for site in some])
        return xr.concat(sites, "site").isel(site=order), xr.concat(budgets, "site").isel(site=order)

    def _sites_alike(self, named: Sequence[Site]) -> tuple[xr.Dataset, xr.Dataset]:
        """`sites`, for some that have the same given values or none."""
        service = self.service
        lat, lon, altitude = np.array([(site.lat, site.lon, site.altitude) for site in named], float).T
        sky = service.sky(Scatter(lat, lon), altitude, named[0].given)
        results = {name: np.empty((*output.leading, len(named))) for name, output in service.outputs().items()}
        service.fill_under(sky, results)
        coords = {"site": [site.name for site in named], "lat": ("site", lat), "lon": ("site", lon)}
        arrays = {name: ((*dims, "site"), results[name]) for name, dims in service.dims.items()}
        lowest = {name: (("carrier", "site"), values) for name, values in service.at_the_minimum(sky).items()}
        sites = self._dataset(arrays | lowest)
        lines = {name: (("site", "carrier", "hop"), values) for name, values in service.budgets(sky).items()}
        budgets = self._dataset(lines).assign_coords(site=coords["site"], hop=list(DIRECTIONS))
        return sites.assign_coords(coords).transpose("site", ...), budgets

    def _chosen(self, climate: Climate, models: Mapping[str, str] | None, edition: int | None) -> dict[str, Any]:
        """The caller's climatology, models and edition over the scenario's, whose faults are named by their line."""
        document, blaming = self.scenario.document, self.scenario.file.blaming
        with blaming("climate"):
            Climatology.open(self.scenario.climate)
        with blaming("models"):
            _plan(models=document.models)
        with blaming("edition"):
            _plan(edition=document.edition)
        _plan(models=models, edition=edition)
        return {
            "climate": [*self.scenario.climate, *Climatology.open(climate).overlays],
            "models": {**document.models, **(models or {})},
            "edition": document.edition if edition is None else edition,
        }

    def _check_gateways(self) -> None:
        for index, (carrier, state) in enumerate(zip(self.scenario.carriers, self.service.gateways, strict=True)):
            if (hop := carrier.gateway) and state and not state.visibility[0] > 0:
                raise self.scenario.file.error(
                    ("terminal", hop.terminal_name, "lat"),
                    f"The terminal {hop.terminal_name!r} never sees the satellite above the 'minimum_elevation'. "
                    "Check its 'lat' and 'lon' (east is positive).",
                )
            if hop and state and np.isnan(state.top[0]):
                message = f"The 'beam' has no value at the terminal {hop.terminal_name!r}. Give one that covers it."
                raise self.scenario.file.error(("carrier", index, hop.direction, "beam"), message)

    def _places_in_view(self, on_map: Service) -> Scatter:
        """A few cells that see the satellite. A region or a beam that has none is refused."""
        grid, error = self.scenario.grid, self.scenario.file.error
        rows, columns = (index[:: 1 + index.size // _SURVEYED_CELLS] for index in np.nonzero(self._inside))
        points = Scatter(grid.lat[rows], grid.lon[columns], np.float32)
        seen = on_map.sky(points).visibility > 0
        if not seen.any():
            raise error(
                ("region",),
                f"The 'region' never sees the satellite above the 'minimum_elevation' of "
                f"{self.scenario.orbit.minimum_elevation:g}°. Check the region and the [satellite] (east is positive).",
            )
        for index, carrier in enumerate(self.scenario.carriers):
            hop = carrier.hops[carrier.roving]
            if not np.any(seen & np.isfinite(hop.beam.towards(points))):
                message = "The 'beam' covers no part of the region that sees the satellite. Check its file's positions."
                raise error(("carrier", index, hop.direction, "beam"), message)
        few = np.flatnonzero(seen)[:: 1 + seen.sum() // 500]
        return Scatter(points.lat[few], points.lon[few])

    def _provenance(self, places: Scatter) -> dict[str, Any]:
        """Try each hop as an ordinary prediction, which warns of any doubt and names the models and the data."""
        scenario = self.scenario
        trials = [self._trial(hop, places) for carrier in scenario.carriers for hop in carrier.hops]
        shadows = shadowing_trials(scenario, places, self._choices)
        found = Provenance.merged([*(trial.provenance for trial in trials), *shadows])
        found.warn(stacklevel=4)
        # A remark on the request, such as that an input had no effect, must hold for every hop.
        on_request = {note for note in found.notes if note.kind == "request"}
        partly = on_request - on_request.intersection(*(trial.provenance.notes for trial in trials))
        partly |= {note for note in on_request if shadows and note.idle == "model:shadowing"}
        facts = (*(fact for fact in found.facts if fact not in partly), *self._on_given())
        facts += tuple(dict.fromkeys(cautions(scenario)))
        whole = replace(trials[0], provenance=Provenance(facts))
        own = {"title": scenario.title, "target_availability": scenario.document.availability}
        return whole.attrs() | own | {"scenario_version": FORMAT_VERSION}

    def _on_given(self) -> Iterator[Fact]:
        """The sources and the notes of the values that are given at gateways and at named sites."""
        document, hops = self.scenario.document, [hop for carrier in self.scenario.carriers for hop in carrier.hops]
        roving = next(hop for hop in hops if hop.terminal.lat is None)
        owners: list[tuple[tuple[Any, ...], str, Any, Hop]] = [
            *((("terminal", hop.terminal_name), hop.terminal_name, hop.terminal, hop) for hop in hops),
            *((("site", index), site.name, site, roving) for index, site in enumerate(document.site)),
        ]
        for key, name, place, hop in (owner for owner in owners if owner[2].given):
            with self.scenario.file.blaming(*key, "given"):
                found = self._trial(hop, Scatter(place.lat, place.lon), place.given).provenance
            yield from (UsedLayer(one.name, f"{SOURCE} for {name}") for one in found.layers if one.source == SOURCE)
            yield from (
                Note(f"at {name}, {one.text}", "request") for one in found.notes if one.text.startswith("the given")
            )

    def _trial(self, hop: Hop, places: Scatter, given: Given | None = None) -> Prediction:
        place: Any = places if hop.terminal.lat is None else hop.terminal
        keywords: dict[str, Any] = self._choices | {"given": given}
        for settings in hop.diversity.values():
            keywords |= settings
        link = Link(elevation=self.scenario.orbit.minimum_elevation, **hop.link)
        names = ["attenuation", *(f"{kind}_margin" for kind, own in hop.diversity.items() if own)]
        names += ["worst_month_attenuation"] * ("worst_month" in keywords["models"])
        names += ["xpd"] * bool(hop.interferers and hop.interferers.isolation is not None)
        try:
            return predict_sites(names, place.lat, place.lon, link=link, percent=self.scenario.outage, **keywords)
        except InputError as error:
            if not isinstance(missing := error.__cause__, MissingSettingError):
                raise
            chosen = ", ".join(f"{slot}={name}" for slot, name in keywords["models"].items())
            wanted = f"a value for {missing.setting}" if missing.setting else missing
            message = f"The choice of models ({chosen}) needs {wanted}, which a scenario cannot give. Choose another."
            raise self.scenario.file.error(("models",), message) from None

    def _dataset(self, arrays: Mapping[str, tuple[tuple[str, ...], Array]]) -> xr.Dataset:
        credits = {key: self.attrs[key] for key in ("models", "sources")}
        dataset = xr.Dataset(
            {name: (*array, variables.attributes(name) | credits) for name, array in arrays.items()}, attrs=self.attrs
        )
        if self.service.in_view_only and "throughput" in dataset:
            dataset["throughput"].attrs["long_name"] += " while in view"
        labels = {"carrier": [carrier.name for carrier in self.scenario.carriers], "mitigation": [*self.service.cases]}
        return dataset.assign_coords({dim: names for dim, names in labels.items() if dim in dataset.dims})


def _plan(climate: Climate = None, models: Mapping[str, str] | None = None, edition: int | None = None) -> Plan:
    if isinstance(edition, list | tuple):
        raise InputError("Give one 'edition'.")
    return Plan("attenuation", None, climate, models, {"edition": edition})
