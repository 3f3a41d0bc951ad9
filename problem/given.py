"""Routes that a user brings, and the check that they belong to an instance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .bike import LOAD_TOLERANCE_KG
from .columns import Tour
from .errors import check_number, raise_faults
from .instance import MAX_MINUTES, Stop
from .problem import Problem

_FACTS = ("lat", "lon", "demand_kg", "opens_min", "closes_min")


@dataclass(frozen=True)
class GivenStop:
    """The facts that are known tell a stop from another instance's stop with the same id."""

    id: str | int
    lat: float | None = None
    lon: float | None = None
    demand_kg: float | None = None
    opens_min: float | None = None
    closes_min: float | None = None

    @classmethod
    def like(cls, stop: object) -> "GivenStop":
        return cls(*(getattr(stop, name) for name in ("id", *_FACTS)))


@dataclass(frozen=True)
class GivenRoute:
    stops: tuple[GivenStop, ...]
    departure_min: float | None = None


def matched_tours(problem: Problem, routes: Sequence[GivenRoute], source: str) -> list[Tour]:
    """The routes as indices, if they serve each stop once and a bike can ride them."""
    instance, faults, tours = problem.instance, [], []
    index = {stop.id: k for k, stop in enumerate(instance.stops, 1)}
    unserved = dict(index)
    for number, route in enumerate(routes, 1):
        for given in route.stops:
            name = str(given.id)
            if name not in index:
                faults.append(f"route {number}: {instance.name} has no stop {name}")
            elif unserved.pop(name, None) is None:
                faults.append(f"route {number}: stop {name} is served twice")
            else:
                faults += _differences(given, instance.stops[index[name] - 1])
        tours.append(Tour(tuple(index.get(str(stop.id), 0) for stop in route.stops)))
    faults += [f"stop {name} is on no route" for name in unserved]
    raise_faults(f"{source} (as a plan for {instance.name})", faults)
    for number, (route, tour) in enumerate(zip(routes, tours, strict=True), 1):
        faults += [f"route {number} {fault}" for fault in _unrideable(problem, route, tour, source)]
    raise_faults(source, faults)
    return tours


def _differences(given: GivenStop, stop: Stop) -> list[str]:
    return [
        f"stop {stop.id} has {name} {getattr(given, name):g} in the plan and "
        f"{getattr(stop, name):g} in the instance. Is the plan from another instance?"
        for name in _FACTS
        if getattr(given, name) is not None
        and not math.isclose(getattr(given, name), getattr(stop, name), abs_tol=1e-6)
    ][:1]


def _unrideable(problem: Problem, route: GivenRoute, tour: Tour, source: str) -> list[str]:
    load = math.fsum(problem.instance.stops[k - 1].demand_kg for k in tour.stops)
    if load > problem.bike.capacity_kg + LOAD_TOLERANCE_KG:
        return [f"carries {load:g} kg, more than the capacity of {problem.bike.capacity_kg:g} kg"]
    if route.departure_min is not None:
        check_number(f"{source}: a departure", route.departure_min, 0, 10 * MAX_MINUTES)
        if route.departure_min < problem.instance.depot.opens_min - 1e-6:
            return ["leaves before the depot opens"]
    return []
