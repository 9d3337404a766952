"""A checked request, and what computing it shows: its dimensions, its provenance and its notes."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import climaps.quantities  # noqa: F401  (fills the tables)
from climaps.arrays import Array, Mask
from climaps.climate.climatology import Climate, Climatology
from climaps.climate.layer import Layer
from climaps.core import given
from climaps.core.cells import Cells, Computed, MissingSettingError, OneValueNeededError, Varying
from climaps.core.link import LINK_FIELDS, Link, Series, checked
from climaps.core.provenance import Fact, Note, Provenance
from climaps.core.registry import MODELS, PARAMETERS, QUANTITIES
from climaps.errors import InputError, unknown
from climaps.interpolation.regular import Points, Scatter

MOST_COMBINATIONS = 100_000
_FEW_RESULTS = 48  # the total attenuation at one percentage takes 38 to 48
_USUAL_ARRAYS = 120  # a job with so few results may take the memory of this many arrays of the usual block's size
_WORKING_ARRAYS = 16  # about the most that a closed form needs while it runs
_GOLDEN = (math.sqrt(5) - 1) / 2  # steps of this share of a list never fall into line with the rows of a grid


@dataclass
class Variable:
    """One quantity of a plan."""

    name: str
    dims: tuple[str, ...]  # the parameters given as lists on which it depends
    settings: set[str] = field(default_factory=set)  # all on which it depends
    facts: dict[Fact, None] = field(default_factory=dict)

    def learn(self, computed: Computed) -> None:
        """Take in what went into some of its values."""
        self.settings |= computed.settings
        self.facts |= computed.facts


class Plan:
    """What to compute. It is small, and can be sent to other processes."""

    def __init__(
        self,
        quantities: str | Iterable[str],
        link: Link | None,
        climate: Climate,
        models: Mapping[str, str] | None,
        parameters: Mapping[str, Any],
    ) -> None:
        self.names = _quantity_names(quantities)
        self.settings: dict[str, Any] = _link_settings(link) | _parameter_settings(parameters) | _model_settings(models)
        self.series = {name: self.settings[name] for name in PARAMETERS if isinstance(self.settings.get(name), Series)}
        if math.prod(map(len, self.series.values())) > MOST_COMBINATIONS:
            raise InputError(f"The lists of {', '.join(self.series)} make over {MOST_COMBINATIONS:,} combinations.")
        self.climate = Climatology.open(climate)
        self.variables: list[Variable] = []
        self.light = False  # whether the trial showed that each place takes little memory
        self.block_scale = 1.0  # a map's blocks may be this many times the usual size
        self._uses: dict[str, int] = {}  # how often the trial asked for each function's result
        self._on_given: list[Note] = []
        self._spans: dict[str, Array] = {}  # the least and the greatest of each parameter that differs by place

    def shape(self, dims: Iterable[str]) -> tuple[int, ...]:
        return tuple(len(self.series[name]) for name in dims)

    def cells(self, points: Points, per_place: Mapping[str, Array]) -> Cells:
        """The cells of `points`, with each listed parameter at its first value."""
        firsts = {name: values[0] for name, values in self.series.items()}
        # Every function of cells can take an elevation for each place, because a satellite gives one.
        varying = {
            name: Varying(values) for name, values in per_place.items() if name in PARAMETERS.keys() - {"elevation"}
        }
        return Cells(points, self.climate, self.settings | firsts | dict(per_place) | varying, self._uses)

    def cases(self, cells: Cells, dims: Iterable[str]) -> Iterator[tuple[tuple[int, ...], Cells]]:
        """Each combination of the listed parameters `dims`: its index, and `cells` under it."""
        dims = tuple(dims)
        for index in itertools.product(*map(range, self.shape(dims))):
            yield index, cells.at(**{name: self.series[name][i] for name, i in zip(dims, index, strict=True)})

    def try_out(
        self, places: Scatter, per_place: Mapping[str, Array], count: int = 1, needs_view: bool = True
    ) -> Cells:
        """Compute everything at about `count` of `places`, to find each variable's dimensions and to fail early.

        The cells that were tried come back, and remember their values. If the request `needs_view` of the satellite,
        it is refused when no place has one.
        """
        self.settings = {name: value for name, value in self.settings.items() if name not in per_place}
        if "given" in self.settings:
            self._on_given = given.checked_against_climate(self.settings["given"], per_place, places)
        self._uses = {}
        cells = self.cells(places, per_place)
        self._spans = {name: np.array([one.min(), one.max()]) for name, one in per_place.items() if name in PARAMETERS}
        trial = cells.where(self._sample(cells, count, needs_view))
        self.variables = [self._variable(name, trial) for name in self.names]
        self._check_percent()
        work = trial.work
        if len(work.computed) <= _FEW_RESULTS and all(map(_is_closed_form, self.variables)):
            self.light = not work.arrays
            if cells.uniform:  # or else groups of places share results, which a trial of one place cannot show
                self._uses = dict(work.uses)
            kept = sum(self._uses.get(name) != 1 for name in work.computed)
            self.block_scale = max(_USUAL_ARRAYS / (_WORKING_ARRAYS + kept + work.arrays), 1)
        return trial

    def review(
        self, places: Scatter, per_place: Mapping[str, Array], asked: str = "", survey: bool = False
    ) -> Provenance:
        """The provenance, notes and warnings of all that has been computed.

        `asked` names the quantities in notes. In a `survey`, the places are only a sample of a map's cells.
        """
        found = Provenance.merged(map(self.provenance, self.variables))
        idle = self._idle_inputs(per_place, found, asked or ", ".join(self.names))
        remarks = [*idle, *self._on_given, *self._on_climate(found, places, survey)]
        credits = [fact for fact in found.facts if not isinstance(fact, Note)]
        # The order in which notes arise follows the order of the places, so they are sorted.
        notes = sorted({*self._range_doubts(), *(fact for fact in found.facts if isinstance(fact, Note))})
        return Provenance((*credits, *remarks, *notes), found.conditions)

    def provenance(self, variable: Variable) -> Provenance:
        """The facts behind one variable, and the inputs of one value on which it depends."""
        dish = "environment" not in variable.settings  # a mobile terminal has none, so the default one goes unsaid
        phrases = (
            entry.phrase(value) if entry.phrase else f"{name} {value:g} {entry.unit}"
            for name, entry in PARAMETERS.items()
            if name in variable.settings and name not in self.series and (value := self.settings.get(name)) is not None
            if value != entry.default or (name == "diameter" and dish)
        )
        flight_level = [f"altitude {self.settings['altitude']:g} km"] if "altitude" in self.settings else []
        return Provenance(tuple(variable.facts), (*phrases, *flight_level))

    def _sample(self, cells: Cells, count: int, needs_view: bool) -> Mask:
        """A mask of the place with the best view of the satellite, and of others spread among those that see it."""
        views = self._survey_sky(cells, needs_view)
        if views.size == 1:
            return np.ones(1, bool)
        seen, chosen = np.flatnonzero(~np.isnan(views)), np.zeros(views.size, bool)
        chosen[seen if seen.size <= count else seen[(np.arange(1, count) * _GOLDEN % 1 * seen.size).astype(int)]] = True
        chosen[np.nanargmax(views)] = True
        return chosen

    def _survey_sky(self, cells: Cells, needs_view: bool) -> Array:
        """The highest elevation angle at each place; zero if none is in play."""
        in_play = any(QUANTITIES[name].kind != "climate" for name in self.names)
        if not in_play or not (cells.has("satellite") or cells.has("elevation")):
            return np.zeros(cells.points.shape)
        listed = [name for name in ("elevation", "satellite") if name in self.series]
        if type(fixed := self.settings.get("elevation")) is float:  # a link's own, which is above the horizon
            return np.full(cells.points.shape, fixed)
        angles = np.array(
            [np.broadcast_to(case["elevation"], cells.points.shape) for _, case in self.cases(cells, listed)]
        )
        if np.isnan(angles).all():
            if not needs_view:
                return np.zeros(cells.points.shape)
            where = "at this site" if cells.points.lat.size == 1 else "at every place asked for"
            raise InputError(
                f"The satellite is below the horizon {where}. Check its longitude (east is positive), "
                "or give a fixed elevation instead."
            )
        self._spans["elevation"] = np.array([np.nanmin(angles), np.nanmax(angles)])
        return np.fmax.reduce(angles)

    def _variable(self, name: str, trial: Cells) -> Variable:
        variable = Variable(name, ())
        while True:  # another value of a parameter may bring a further parameter into play
            for _, case in self.cases(trial, variable.dims):
                try:
                    variable.learn(case.compute(reported, name))
                except MissingSettingError as error:
                    raise InputError(f"The quantity {name} needs {error}.") from error
            dims = tuple(parameter for parameter in self.series if parameter in variable.settings)
            if dims == variable.dims:
                return variable
            variable.dims = dims

    def _check_percent(self) -> None:
        percent = np.max(self._spans.get("percent", self.settings.get("percent", 0)))
        for variable in self.variables:
            if "percent" in variable.settings and percent > (highest := QUANTITIES[variable.name].highest_percent):
                raise InputError(
                    f"The percent is the share of time for which {variable.name} is exceeded, at most {highest:g}. "
                    f"For an availability of {percent:g} %, give {100 - percent:.6g}."
                )

    def _idle_inputs(self, per_place: Mapping[str, Array], found: Provenance, asked: str) -> Iterator[Note]:
        used = set().union(*(variable.settings for variable in self.variables))
        yield from given.remarks(self.settings.get("given", ()), found, used, asked)
        for name in [*self.settings, *per_place]:
            entry = PARAMETERS.get(name)
            if (
                name in used
                or name.startswith("given")
                or (entry and name not in per_place and self.settings[name] == entry.default)
            ):
                continue
            if entry and not entry.context:
                raise InputError(
                    f"The {name} has no effect on {asked}. Leave it out, or ask for a quantity that uses it."
                )
            yield Note(f"{name.replace(':', ' ')} has no effect on {asked}", "request", idle=name)

    def _range_doubts(self) -> Iterator[Note]:
        for variable in self.variables:
            for slot, name in Provenance(tuple(variable.facts)).models:
                for parameter, (low, high) in MODELS[slot][name].valid.items():
                    found = self._spans.get(parameter, self.settings.get(parameter, ()))
                    values = [found] if type(found) is float else np.ravel(found).tolist()
                    if parameter in variable.settings and any(one < low or one > high for one in values):
                        span = f"{low:g} to {high:g} {PARAMETERS[parameter].unit.replace('degree', 'degrees')}"
                        yield Note(f"{slot} model {name} is used outside its {parameter} range of {span}", "warning")

    def _on_climate(self, found: Provenance, places: Scatter, survey: bool) -> Iterator[Note]:
        own = self.climate.own_layers()
        if own and not any(layer.own for layer in found.layers):
            yield Note(
                "the given climatology has no layer that these quantities use, so the default applies", "request"
            )
        elif own and (not survey or places.lat.size < 1000):  # a sample of a map could step over a small climatology
            lattices = {layer.lattice for layer in own}
            if not any(lattice.covers(places.lat, places.lon).any() for lattice in lattices):
                yield Note("the given climatology covers none of these places", "request")
        needed = dict.fromkeys(layer.name for layer in found.layers if layer.alone)
        if gaps := [name for name in needed if not _covered([one for one in own if one.name == name], places)]:
            yield Note(f"values are missing outside the given climatology, for want of {', '.join(gaps)}", "request")


def _is_closed_form(variable: Variable) -> bool:
    """Whether it rests on no model that integrates or searches, whose working arrays are many."""
    models = (MODELS[slot][name] for slot, name in Provenance(tuple(variable.facts)).models)
    return QUANTITIES[variable.name].kind in ("climate", "link") and not any(one.numerical for one in models)


def _covered(layers: Iterable[Layer], places: Scatter) -> bool:
    return bool(np.any([one.lattice.covers(places.lat, places.lon) for one in layers], axis=0).all())


def reported(cells: Cells, name: str) -> Array:
    """A quantity as users get it: missing where the satellite is below the horizon.

    If it cannot take an array of some parameter that has one, it is computed for each distinct value in turn.
    """
    try:
        values = cells[name]
        if (review := QUANTITIES[name].review) and cells.points.dtype == np.float64:  # maps are reviewed in a survey
            review(cells)
    except OneValueNeededError as need:
        values = np.empty(cells.points.shape)
        for mask, group in cells.groups(need.setting):
            values[mask] = group.compute(reported, name).value
        return values
    if QUANTITIES[name].kind == "climate" or not cells.has("satellite"):
        return values
    return np.where(np.isnan(cells["elevation"]), np.nan, values)


def _quantity_names(quantities: str | Iterable[str]) -> list[str]:
    names: list[str] = []
    for name in [quantities] if isinstance(quantities, str) else quantities:
        if name not in QUANTITIES:
            raise unknown("quantity", name, QUANTITIES, see="climaps list quantities")
        names += filter(None, [name, QUANTITIES[name].bound])
    if not names:
        raise InputError("Name at least one quantity. `climaps list quantities` shows the choices.")
    return list(dict.fromkeys(names))


def _link_settings(link: Link | None) -> dict[str, Any]:
    if link is not None and not isinstance(link, Link):
        raise InputError("The link must be a climaps.Link, such as Link(frequency=20, elevation=35).")
    return {name: value for name in LINK_FIELDS if (value := getattr(link, name, None)) is not None}


def _parameter_settings(parameters: Mapping[str, Any]) -> dict[str, Any]:
    for name in parameters:
        if name in LINK_FIELDS:
            raise InputError(f"The {name} belongs to the link: pass link=Link({name}=...).")
        if name not in PARAMETERS:
            raise unknown("keyword", name, {*PARAMETERS, "link", "climate", "models"} - {*LINK_FIELDS})
    settings = {name: checked(name, value) for name, value in parameters.items() if value is not None}
    return {name: value for name, value in settings.items() if value is not None}  # an empty `given` is none


def _model_settings(models: Mapping[str, str] | None) -> dict[str, str]:
    if not isinstance(models or {}, Mapping):
        raise InputError('Choose models by slot, such as models={"rain_rate": "salonen-baptista"}.')
    for slot, name in (models or {}).items():
        if slot not in MODELS:
            raise unknown("model slot", slot, MODELS)
        if name not in MODELS[slot]:
            raise unknown(f"{slot} model", name, MODELS[slot], see="climaps list models")
    return {f"model:{slot}": name for slot, name in (models or {}).items()}
