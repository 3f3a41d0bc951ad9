"""Ride a finished route through many days, and sum days up."""

from typing import NamedTuple

import numpy as np

from ..physics.legs import Legs, Riding, legs_of
from ..problem.columns import Tour
from ..problem.instance import Floats, column
from .scenarios import Scenarios

_ON_TIME_TOLERANCE_MIN = 1e-7


class Trace(NamedTuple):
    """One route on every day. Arrays are (stops + 1, days); the last row is the way home."""

    legs: Legs
    riding: Riding
    arrival_min: Floats
    waiting_min: Floats
    service_min: Floats
    late_min: Floats

    @property
    def working_min(self) -> Floats:
        return (self.riding.minutes + self.waiting_min + self.service_min).sum(axis=0)


class Totals(NamedTuple):
    """Sums over routes, each of shape (days,)."""

    travel_min: Floats
    waiting_min: Floats
    service_min: Floats
    late_deliveries: Floats
    late_min: Floats

    @classmethod
    def zeros(cls, days: int) -> "Totals":
        return cls(*np.zeros((5, days)))

    def add(self, trace: Trace) -> None:
        late = trace.late_min[:-1]
        parts = (trace.riding.minutes, trace.waiting_min, trace.service_min, late > 0, late)
        for total, part in zip(self, parts, strict=True):
            total += part.sum(axis=0)


def trace_route(scenarios: Scenarios, tour: Tour, departure_min: float) -> Trace:
    problem, stops = scenarios.problem, np.array([*tour, 0])
    legs = legs_of(problem.instance, problem.bike, stops)
    riding, service = scenarios.ride(legs), scenarios.service_min(stops)
    opens = column(problem.instance, "opens_min")[stops, None]
    arrival, clock = np.empty_like(service), np.full(len(scenarios), float(departure_min))
    for k in range(len(stops)):
        arrival[k] = clock + riding.minutes[k]
        clock = np.maximum(arrival[k], opens[k]) + service[k]
    waiting = np.maximum(opens - arrival, 0)
    if problem.departure == "first-stop":
        waiting[0] = 0
    late = arrival - column(problem.instance, "closes_min")[stops, None]
    late[late <= _ON_TIME_TOLERANCE_MIN] = 0
    return Trace(legs, riding, arrival, waiting, service, late)


def quantiles(values: Floats, weight: Floats, shares: tuple[float, ...]) -> Floats:
    """Weighted quantiles along the last axis, shape (shares, ...)."""
    if np.ptp(weight) == 0:
        return np.quantile(values, shares, axis=-1, method="inverted_cdf")
    return np.quantile(values, shares, axis=-1, method="inverted_cdf", weights=weight)


def worst_mean(values: Floats, weight: Floats, share: float = 0.05) -> float:
    """The mean of the highest `share` of the days, by weight."""
    order = np.argsort(-values, kind="stable")
    counted = np.diff(np.minimum(np.cumsum(weight[order]), share), prepend=0)
    return float(counted @ values[order] / counted.sum())


def half_width_95(values: Floats, weight: Floats) -> float:
    """Half the 95% confidence interval of the mean of independent days."""
    return float(1.96 * np.sqrt(weight**2 @ (values - weight @ values) ** 2))
