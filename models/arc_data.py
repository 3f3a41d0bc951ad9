"""The numbers that the arc model is built from. Place 0 is the depot."""

from typing import NamedTuple

import numpy as np

from ..problem.bike import LOAD_TOLERANCE_KG
from ..problem.instance import Floats
from ..problem.problem import Problem


class LatestDeparture(NamedTuple):
    """A route that starts with these legs, each (origin, destination, level), leaves by then.

    With None it cannot be ridden at all.
    """

    legs: tuple[tuple[int, int, int], ...]
    minute: float | None


class ArcData(NamedTuple):
    problem: Problem
    minutes: Floats  # (places, places, levels, winds)
    service: Floats  # (places, winds)
    weight: Floats  # (winds,)
    level_kg: dict[int, tuple[float, float]]  # the least and the most load that a level can hold
    allowed_late: float
    latest_departures: tuple[LatestDeparture, ...] = ()  # what other days than these demand


class Domain(NamedTuple):
    """What the variables range over, and so how large each M is."""

    levels: dict[tuple[int, int], list[int]]  # of each arc that may be used
    earliest: Floats  # arrival, (places, winds)
    latest: Floats
    last_departure: float


class WarmStart(NamedTuple):
    legs: set[tuple[int, int, int]]  # origin, destination and level
    late: set[tuple[int, int]]  # stop and wind


def possible_loads(demands: Floats, capacity_kg: float) -> Floats:
    """Every sum of some of the demands that a bike can carry, ascending."""
    loads = np.zeros(1)
    for demand in demands:
        more = loads + demand
        loads = np.unique(np.append(loads, more[more <= capacity_kg + LOAD_TOLERANCE_KG]).round(10))
    return loads


def arrival_minutes(data: ArcData) -> Floats:
    """From leaving to arriving. Under `first-stop` a bike leaves so as not to be early there."""
    minutes, instance = data.minutes.copy(), data.problem.instance
    if data.problem.departure == "first-stop":
        opens = np.array([stop.opens_min for stop in instance.stops]) - instance.depot.opens_min
        minutes[0, 1:] = np.maximum(minutes[0, 1:], opens[:, None, None])
    return minutes


def last_opening(data: ArcData) -> float:
    """Nobody waits after this, so no plan gains by leaving later."""
    instance = data.problem.instance
    return max(place.opens_min for place in (instance.depot, *instance.stops))


def plain_domain(data: ArcData) -> Domain:
    """Every arc and level, and one horizon that no arrival can pass."""
    places, opening = len(data.minutes), data.problem.instance.depot.opens_min
    arcs = [(i, j) for i in range(places) for j in range(places) if i != j]
    horizon = last_opening(data) + (data.minutes.max(axis=(1, 2)) + data.service).sum(axis=0).max()
    return Domain(
        {arc: list(data.level_kg) for arc in arcs},
        np.full(data.service.shape, opening),
        np.full(data.service.shape, horizon),
        last_opening(data) if data.problem.departure == "planned" else opening,
    )
