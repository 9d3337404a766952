"""A block of places under one set of conditions: what every quantity and model is a function of.

`Cells` remembers each result together with the settings that were read to get it. So work is shared between
quantities and between parameter values, and the engine learns what a quantity depends on, and which models and layers
it rests on, without anyone declaring it.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import wraps
from itertools import chain
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from climaps.arrays import Array, Floats, Mask
from climaps.climate.climatology import Climatology
from climaps.core.given import given_or_computed
from climaps.core.provenance import Fact, Note, UsedModel
from climaps.core.registry import DEFAULT_MODELS, EDITIONS, MODELS, PARAMETERS, QUANTITIES, Model
from climaps.errors import InputError
from climaps.interpolation.regular import Points, Scatter

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# The settings that are not parameters, choices of model or given values: each place's own altitude, and the layer
# that the slot `monthly` is to predict.
_OTHER_SETTINGS = ("altitude", "distribution")


class MissingSettingError(InputError):
    """A quantity needs a parameter that was not given. The message is what to give."""

    def __init__(self, wanted: str, setting: str | None = None) -> None:
        super().__init__(wanted)
        self.setting = setting  # the parameter's name, if only one will do


class Varying(NamedTuple):
    """A parameter with a value for each place. Only `Cells.each` reads it whole."""

    values: Array


class OneValueNeededError(Exception):
    """A function that takes one value of a parameter met a `Varying` one. It is to be run on `Cells.groups`."""

    def __init__(self, setting: str) -> None:
        super().__init__(setting)
        self.setting = setting


class _Setting(NamedTuple):
    value: Any
    origin: object  # tells a setting that a computation was handed from one that it made itself
    key: Hashable  # under which results are remembered: the value or, for an array, the origin


_UNSET = _Setting(None, None, None)


@dataclass(slots=True)
class Computed:
    """A value, with what went into it."""

    value: Any = None
    settings: set[str] = field(default_factory=set)
    facts: dict[Fact, None] = field(default_factory=dict)  # an ordered set
    uses: int = 0  # how often it has been asked for
    lasting: bool = False  # whether it is kept past the uses that a trial foresaw


@dataclass(slots=True)
class Work:
    """What some cells and their variations have done so far, which tells how much memory a block of them takes."""

    computed: list[str] = field(default_factory=list)  # for each result, the name of the function that gave it
    uses: dict[str, int] = field(default_factory=dict)  # for each of those names, the most uses of one result
    arrays: int = 0  # that functions have declared through `Cells.hold`, beyond their results


class Cells:
    """Places, a climatology and settings. A setting is one value, or an array with a value for each place.

    Given the `Work.uses` of a trial, they forget each result at its last use, so that its memory serves the next step.
    A result that is needed after all is computed again.
    """

    def __init__(
        self, points: Points, climate: Climatology, settings: Mapping[str, Any], uses: Mapping[str, int] | None = None
    ) -> None:
        self.points, self.climate, self.work = points, climate, Work()
        self._settings = _fresh(settings)
        self._memory: dict[Hashable, dict[tuple[str, ...], dict[Hashable, Computed]]] = {}
        self._running: list[tuple[Cells, Computed]] = []
        self._uses = uses or {}
        self._whole: tuple[Cells, Mask] | None = None  # what these cells were picked from, and by which mask

    def __getitem__(self, name: str) -> Array:
        """A quantity. It broadcasts against `points.shape`, and must not be changed in place."""
        quantity = QUANTITIES[name]
        if quantity.kind == "climate" and self.has("given"):
            return self.compute(given_or_computed, name).value
        return self.compute(quantity.compute).value

    # Settings

    def get(self, name: str) -> Any:
        """A setting; its default or None if it was not given. A parameter has one value for all the cells."""
        if type(value := self._read(name)) is Varying:
            raise OneValueNeededError(name)
        return value

    def each(self, name: str) -> Floats:
        """A numerical parameter that must have a value, for a function that can take one for each place."""
        value = self._read(name)
        return value.values if type(value) is Varying else self.need(name) if value is None else value

    def has(self, name: str) -> bool:
        """Whether a setting has a value."""
        return self._read(name) is not None

    def varies(self, name: str) -> bool:
        """Whether the user gave a parameter a value for each place."""
        return type(self._read(name)) is Varying

    @property
    def uniform(self) -> bool:
        """Whether every setting but the altitude is the same at all the places."""
        values = (setting.value for name, setting in self._settings.items() if name != "altitude")
        return not any(isinstance(value, np.ndarray | Varying) for value in values)

    def _read(self, name: str) -> Any:
        setting = self._settings.get(name, _UNSET)
        if setting is _UNSET and name not in PARAMETERS:
            _check_setting(name)
        if self._running:
            cells, computed = self._running[-1]
            if cells._settings.get(name, _UNSET).origin is setting.origin:
                computed.settings.add(name)
        return PARAMETERS[name].default if setting.value is None and name in PARAMETERS else setting.value

    def need(self, name: str) -> Any:
        """A setting that must have been given."""
        if (value := self.get(name)) is None:
            raise MissingSettingError(f"a value for {name} (--{name.replace('_', '-')})", name)
        return value

    @property
    def frequency(self) -> float:
        return self.need("frequency")

    @property
    def percent(self) -> Floats:
        """One float; or, while an inverse problem is being solved, an array with a value for each place."""
        return self.need("percent")

    @property
    def lat(self) -> Array:
        return self.cast(self.points.lat)

    def cast(self, values: Floats) -> Array:
        """`values` in the working precision: single on maps, double at sites. One NumPy double would undo single."""
        return np.asarray(values, dtype=self.points.dtype)[()]

    # Models

    def choice(self, slot: str) -> Model:
        """The model for `slot`: the one named, else the edition's, else the default."""
        name = self.get(f"model:{slot}")
        if name is None and slot in chain.from_iterable(EDITIONS.values()):
            name = EDITIONS[self.get("edition")].get(slot)
        return MODELS[slot][name or DEFAULT_MODELS[slot]]

    def model(self, slot: str) -> Model:
        """The model chosen for `slot`, which the result then names among its models."""
        chosen = self.choice(slot)
        self.record(UsedModel(slot, chosen.name))
        return chosen

    def run(self, slot: str) -> Array:
        """The result of the model chosen for `slot`."""
        return self.compute(self.model(slot).compute).value

    # Provenance and notes

    def record(self, fact: Fact) -> None:
        """Attach a fact to the result being computed, and so to every result that uses that one."""
        if self._running:
            self._running[-1][1].facts[fact] = None

    def warn(self, text: str, where: ArrayLike = True) -> None:
        """Have the request issue a `RangeWarning`, if the mask `where` is true at any place.

        The text is a clause without a full stop. It must not depend on the places, which arrive in blocks.
        """
        if np.count_nonzero(where):
            self.record(Note(text, "warning"))

    def note(self, text: str, where: ArrayLike = True) -> None:
        """As `warn`, but for a remark that goes into the result's `notes`."""
        if np.count_nonzero(where):
            self.record(Note(text, "remark"))

    # Variations

    def at(self, **settings: Any) -> Cells:
        """The same places under other settings."""
        other = self._twin()
        other._settings = self._settings | _fresh(settings)
        return other

    def using(self, **models: str) -> Cells:
        """The same places with other models, by slot."""
        return self.at(**{f"model:{slot}": name for slot, name in models.items()})

    def moved(self, points: Points) -> Cells:
        """Other places of the same shape, such as diversity partners. They stand on the ground."""
        other = self.at(altitude=None, airborne=False)
        if isinstance(points, Scatter) and points.lat.size == 1:
            points = points.repeated(math.prod(self.points.shape))
        other.points, other._memory, other._whole = points, {}, None
        return other

    def repeated(self, count: int) -> Cells:
        """A lone site, standing for `count` elements, so that a setting can have a value for each."""
        assert isinstance(self.points, Scatter) and self.points.shape == (1,)
        other = self._twin()
        other.points, other._whole = self.points.repeated(count), None
        other._memory = self._memory.setdefault((Cells.repeated, count), {})  # type: ignore[assignment]
        return other

    def where(self, mask: Mask) -> Cells:
        """Only the places in `mask`, in a row (or `self`, if that is all of them). What is known of them is kept."""
        mask = np.broadcast_to(mask, self.points.shape)
        if mask.all():
            return self
        other = self._twin()
        places = Scatter(_pick(self.points.lat, mask), _pick(self.points.lon, mask), self.points.dtype)
        other.points = places.repeated(int(np.count_nonzero(mask)))
        other._settings = {name: old._replace(value=_pick(old.value, mask)) for name, old in self._settings.items()}
        other._memory, other._whole = {}, (self, mask)
        return other

    def groups(self, name: str) -> Iterator[tuple[Mask, Cells]]:
        """For each distinct value of a `Varying` parameter: where it holds, and those cells under that one value."""
        values = np.broadcast_to(self.each(name), self.points.shape)
        for value in np.unique(values).tolist():
            yield (mask := values == value), self.where(mask).at(**{name: PARAMETERS[name].parse(value)})

    def refined(self, values: Floats, mask: Mask, function: Callable[[Cells], Floats]) -> Floats:
        """`values`, with `function` computed afresh in double precision in `mask`, where single will not do."""
        if self.points.dtype == np.float64 or not np.any(mask):
            return values
        few = self.where(mask)._twin()
        few.points, few._memory, few._whole = Scatter(few.points.lat, few.points.lon), {}, None
        values = np.broadcast_to(values, self.points.shape).copy()
        values[np.broadcast_to(mask, values.shape)] = np.broadcast_to(function(few), few.points.shape).ravel()
        return values

    def _twin(self) -> Cells:
        other = object.__new__(type(self))  # several times as fast as `copy`
        other.__dict__ = self.__dict__.copy()
        return other

    # Memory

    def hold(self, arrays: int) -> None:
        """Declare that a function needs this many arrays behind its one result, so that blocks are kept smaller.

        The result is then not forgotten after use: the block has room for it, and it is dear to compute again.
        """
        if self._running:
            self._running[-1][1].lasting = True
        self.work.arrays += arrays

    def compute(self, function: Callable[..., Any], *arguments: Hashable) -> Computed:
        """`function(self, *arguments)`, unless it is known already for the settings that it reads."""
        call, name = (function, *arguments), getattr(function, "__qualname__", "")
        if (computed := self._recall(call, self._settings)) is None:
            computed = Computed()
            self.work.computed.append(name)
            self._running.append((self, computed))
            try:
                computed.value = function(self, *arguments)
            finally:
                self._running.pop()
            if self._uses.get(name) != 1 or computed.lasting:
                self._keep(call, computed, self._settings)
        elif self._uses.get(name) == computed.uses + 1 and not computed.lasting:
            names = tuple(sorted(computed.settings))
            del self._memory[call][names][_keys(names, self._settings)]
        computed.uses += 1
        if computed.uses > self.work.uses.get(name, 0):
            self.work.uses[name] = computed.uses
        if self._running:
            caller, callers_result = self._running[-1]
            callers_result.facts |= computed.facts
            if caller._settings is self._settings:
                callers_result.settings |= computed.settings
            else:
                for setting in computed.settings - callers_result.settings:
                    self._read(setting)
        return computed

    def forget(self, setting: str) -> None:
        """Free the results that rest on a setting, whatever its value. They are computed again if they are needed."""
        for results in self._memory.values():
            for names in [names for names in results if setting in names]:
                del results[names]

    def _keep(self, call: Hashable, computed: Computed, settings: Mapping[str, _Setting]) -> None:
        names = tuple(sorted(computed.settings))
        self._memory.setdefault(call, {}).setdefault(names, {})[_keys(names, settings)] = computed
        if self._whole is not None and (whole := self._whole[0]).points.lat.size == 1:
            # One element that was picked from an array has the key of the whole array, so it is judged as that.
            unpicked = {
                name: old
                for name in names
                if (old := whole._settings.get(name, _UNSET)).origin is settings.get(name, _UNSET).origin
            }
            if _is_of_one_place(computed, {**settings, **unpicked}):
                whole._keep(call, computed, settings)  # so that all the groups at one site share its climate

    def _recall(self, call: Hashable, settings: Mapping[str, _Setting]) -> Computed | None:
        for names, results in self._memory.get(call, {}).items():
            if (computed := results.get(_keys(names, settings))) is not None:
                return computed
        if self._whole is not None:
            whole, mask = self._whole
            if (known := whole._recall(call, settings)) is not None:
                computed = Computed(_pick(known.value, mask), known.settings, known.facts, lasting=known.lasting)
                self._keep(call, computed, settings)
                return computed
        return None


def shared(
    function: Callable[Concatenate[Cells, Arguments], Result],
) -> Callable[Concatenate[Cells, Arguments], Result]:
    """Compute a function of cells (and hashable, positional arguments) once for each set of settings that it reads.

    It returns numbers, arrays with a value for each place, or tuples or lists of these.
    """

    @wraps(function)
    def remembered(cells: Cells, /, *arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        if keywords:
            raise TypeError(f"{function.__name__} is shared, so it takes {', '.join(keywords)} by position only.")
        return cells.compute(function, *arguments).value

    return remembered


def _fresh(settings: Mapping[str, Any]) -> dict[str, _Setting]:
    fresh = {}
    for name, value in settings.items():
        if name not in PARAMETERS:
            _check_setting(name)
        origin = object()
        fresh[name] = _Setting(value, origin, origin if isinstance(value, (np.ndarray, Varying)) else value)
    return fresh


def _check_setting(name: str) -> None:
    """Raise unless a name that is no parameter's is that of another setting."""
    kind, _, rest = name.partition(":")
    if name not in _OTHER_SETTINGS and kind != "given" and not (kind == "model" and rest in MODELS):
        raise KeyError(f"There is no setting {name!r}.")


def _keys(names: tuple[str, ...], settings: Mapping[str, _Setting]) -> tuple[Hashable, ...]:
    return tuple([settings.get(name, _UNSET).key for name in names])


def _is_of_one_place(computed: Computed, settings: Mapping[str, _Setting]) -> bool:
    read = (settings.get(name, _UNSET).value for name in computed.settings)
    arrays = (value.values if type(value) is Varying else value for value in (computed.value, *read))
    return isinstance(computed.value, np.ndarray) and all(getattr(array, "size", 1) == 1 for array in arrays)


def _pick(value: Any, mask: Mask) -> Any:
    if isinstance(value, np.ndarray) and value.ndim:
        if mask.ndim == 1 and value.shape[-1] == 1 and mask.any():
            return value  # it holds for every place
        if value.ndim > mask.ndim:
            return np.broadcast_to(value, np.broadcast_shapes(value.shape, mask.shape))[..., mask]
        # A mask that stands alone as an index is several times as fast.
        return (value if value.shape == mask.shape else np.broadcast_to(value, mask.shape))[mask]
    if isinstance(value, tuple | list):
        parts = [_pick(part, mask) for part in value]
        return value._make(parts) if hasattr(value, "_make") else type(value)(parts)
    return value
