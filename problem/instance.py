"""The places of one day and the road distances between them."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, check_choice, check_number

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]

MAX_STOPS = 2500
MAX_ROUTE_STOPS = 250
MAX_MINUTES = 100_000
MAX_DISTANCE_M = 1e7
KINDS = ("city", "sheet", "solomon")
_MISSING = ("nan", "<NA>", "NaT")


def plain_text(value: object) -> str:
    """Python's own text, from a cell of a DataFrame too. A missing value is no text."""
    is_missing = value is None or (not isinstance(value, str) and str(value) in _MISSING)
    return "" if is_missing else str(value).encode(errors="replace").decode()


@dataclass(frozen=True)
class Stop:
    """A delivery, or the depot, whose window is then its opening hours."""

    id: str
    lat: float
    lon: float
    elevation_m: float = 0.0
    demand_kg: float = 0.0
    opens_min: float = 0.0
    closes_min: float = math.inf
    service_min: float = 0.0
    name: str = ""
    notes: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.id, str) or not self.id:
            raise InputError(f"a stop's id must be text that is not empty, not {self.id!r}")
        for name in ("id", "name", "notes"):
            object.__setattr__(self, name, plain_text(getattr(self, name)))
        check_number(f"stop {self.id}: latitude", self.lat, -1e6, 1e6)
        check_number(f"stop {self.id}: longitude", self.lon, -1e6, 1e6)
        check_number(f"stop {self.id}: elevation", self.elevation_m, -1000, 9000)
        check_number(f"stop {self.id}: demand", self.demand_kg, 0, 1e9)
        check_number(f"stop {self.id}: service time", self.service_min, 0, MAX_MINUTES)
        check_number(f"stop {self.id}: window opening", self.opens_min, 0, MAX_MINUTES)
        if self.closes_min != math.inf:
            check_number(f"stop {self.id}: window closing", self.closes_min, 0, MAX_MINUTES)
        if self.closes_min < self.opens_min:
            raise InputError(
                f"stop {self.id}: the window closes at minute {self.closes_min:g}, "
                f"before it opens at minute {self.opens_min:g}"
            )


@dataclass(frozen=True, eq=False)
class Instance:
    """A depot, its stops, and `distances_m[i, j]` from place i to place j, the depot being 0.

    `kind` says how to read the numbers. A sheet counts minutes from midnight of `date`. A Solomon
    file has no physics, plane coordinates, and its own `fleet` of (vehicles, capacity).
    `assumptions` and `warnings` are what its reader had to fill in or found doubtful.
    """

    depot: Stop
    stops: tuple[Stop, ...]
    distances_m: Floats = field(repr=False)
    name: str = field(default="instance", kw_only=True)
    kind: str = field(default="city", kw_only=True)
    date: str | None = field(default=None, kw_only=True)
    max_slope: float | None = field(default=None, kw_only=True)
    fleet: tuple[int, float] | None = field(default=None, kw_only=True)
    assumptions: tuple[str, ...] = field(default=(), kw_only=True)
    warnings: tuple[str, ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        object.__setattr__(self, "stops", tuple(self.stops))
        object.__setattr__(self, "name", plain_text(self.name))
        if self.date is not None:
            object.__setattr__(self, "date", plain_text(self.date))
        for name in ("assumptions", "warnings"):
            object.__setattr__(self, name, tuple(map(plain_text, getattr(self, name))))
        check_size(self.name, len(self.stops))
        check_choice("kind", self.kind, KINDS)
        if self.max_slope is not None:
            check_number("max_slope", self.max_slope, 0, 10)
        self._check_places()
        object.__setattr__(self, "distances_m", self._checked_distances())

    @cached_property
    def _places(self) -> tuple[Stop, ...]:
        return (self.depot, *self.stops)

    @cached_property
    def _columns(self) -> dict[str, Floats]:
        names = ("lat", "lon", "elevation_m", "demand_kg", "opens_min", "closes_min", "service_min")
        return {n: np.array([getattr(p, n) for p in self._places], float) for n in names}

    def _check_places(self) -> None:
        if self.depot.demand_kg or self.depot.service_min:
            raise InputError(f"{self.name}: the depot can have no demand and no service time")
        seen: set[str] = set()
        for place in self._places:
            if place.id in seen:
                raise InputError(f"{self.name}: the id {place.id} is used twice")
            seen.add(place.id)
            if self.kind != "solomon":
                check_number(f"{self.name}: stop {place.id}: latitude", place.lat, -90, 90)
                check_number(f"{self.name}: stop {place.id}: longitude", place.lon, -180, 180)

    def _checked_distances(self) -> Floats:
        size = len(self._places)
        try:
            distances = np.array(self.distances_m, dtype=float)
        except (TypeError, ValueError) as error:
            raise InputError(f"{self.name}: the distances are no table of numbers") from error
        if distances.shape != (size, size):
            raise InputError(f"{self.name}: {size} places need {size} by {size} distances")
        for i, j in np.argwhere(~((distances >= 0) & (distances <= MAX_DISTANCE_M)))[:1]:
            leg = f"from {self._places[i].id} to {self._places[j].id}"
            check_number(f"{self.name}: the metres {leg}", distances[i, j], 0, MAX_DISTANCE_M)
        np.fill_diagonal(distances, 0)
        distances.flags.writeable = False
        return distances


def places(instance: Instance) -> tuple[Stop, ...]:
    """The depot, then the stops. Everything below the pipelines knows a place by this index."""
    return instance._places


def column(instance: Instance, name: str) -> Floats:
    """One numeric field of `Stop` for all places, shape (places,)."""
    return instance._columns[name]


def check_size(source: str, stops: int) -> None:
    if stops > MAX_STOPS:
        raise InputError(
            f"{source} has more than {MAX_STOPS:,} stops, which is the limit. "
            "Split the day by district or by shift."
        )
