"""A problem and a way of scoring it, as one record that kernels can read."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..problem.bike import LOAD_TOLERANCE_KG
from ..problem.instance import MAX_STOPS, Floats, column
from ..problem.problem import DEPARTURES, Problem, late_minute_cost, most_routes
from ..problem.settings import KERNELS
from .kernels import SILVERMAN, bandwidth_min, support
from .scenarios import Scenarios

PLANNED, OPENING, FIRST_STOP = range(len(DEPARTURES))
NEVER_MIN = 1e9  # a window that does not close
MAX_RIDER_KINDS = 200

Place = Any
PLACE = np.dtype(
    [
        *((name, "f8") for name in ("opens", "closes", "service", "load_kg")),
        ("allowed_late", "f8"),  # a hard limit on the chance of being late, or 1
        ("service_at", "i8"),  # where its service times start in `Tables.draws`
    ]
)
RiderKind = Any
RIDER_KIND = np.dtype(
    [
        *((name, "f8") for name in ("starts", "ends", "capacity_kg", "levels_per_kg")),
        *((name, "i8") for name in ("levels", "count")),
    ]
)
Rules = Any
RULES = np.dtype(
    [
        *((name, "f8") for name in ("wait_cost", "late_cost", "late_minute_cost", "bandwidth")),
        ("reach", "f8"),  # minutes before a deadline at which lateness starts to cost
        ("margin", "f8"),  # minutes before a deadline that a later departure may not eat into
        ("tolerance", "f8"),  # rounding error that does not make an arrival late
        ("breach_step", "f8"),  # what a broken hard limit counts, besides its minutes
        ("allowed_overrun", "f8"),  # the chance that a day may end too late
        *((name, "i8") for name in ("kernel", "departure", "stops", "rider_kinds")),
        ("samples", "i8"),  # the days that count in the cost
        ("days", "i8"),
        ("lanes", "i8"),  # the days, rounded up to whole vectors
        ("places", PLACE, MAX_STOPS + 1),
        ("riders", RIDER_KIND, MAX_RIDER_KINDS),
    ]
)


@dataclass(frozen=True, eq=False)
class Scorer:
    """The days that a route is ridden on, and the way its lateness is counted.

    `allowed_late` is a hard limit on each stop's chance of being late: one number, or one a place.
    With `linear_breach`, breaking it counts only by the minute.
    """

    scenarios: Scenarios
    kernel: str = "none"
    bandwidth: float | str = 1.0
    allowed_late: float | Floats = 1.0
    linear_breach: bool = False

    @property
    def problem(self) -> Problem:
        return self.scenarios.problem

    @property
    def has_limits(self) -> bool:
        """Whether some hard limit depends on the day."""
        closes = self.problem.instance.depot.closes_min
        return bool(np.any(np.less(self.allowed_late, 1))) or closes < NEVER_MIN

    @cached_property
    def rules(self) -> Rules:
        """Shape (1,), for double precision. Those who change it take a copy."""
        rules = np.zeros(1, RULES)
        _set_scoring(rules[0], self)
        _set_places(rules[0], self)
        _set_riders(rules[0], self.problem)
        return rules


def _set_scoring(rules: Rules, scorer: Scorer) -> None:
    problem, kind = scorer.problem, KERNELS.index(scorer.kernel)
    samples = int(np.count_nonzero(scorer.scenarios.winds.weight))
    bandwidth = bandwidth_min(scorer.bandwidth, samples)
    rules["wait_cost"], rules["late_cost"] = problem.costs.wait, problem.costs.late
    rules["late_minute_cost"] = late_minute_cost(problem.costs)
    rules["kernel"], rules["bandwidth"] = kind, bandwidth
    rules["reach"] = rules["margin"] = support(kind) * (15 if bandwidth == SILVERMAN else bandwidth)
    rules["tolerance"] = 1e-9
    rules["breach_step"] = 0.0 if scorer.linear_breach else 1.0
    rules["departure"] = DEPARTURES.index(problem.departure)
    rules["samples"], rules["days"] = samples, len(scorer.scenarios)


def _set_places(rules: Rules, scorer: Scorer) -> None:
    instance = scorer.problem.instance
    rules["stops"] = len(instance.stops)
    places = rules["places"][: len(instance.distances_m)]
    places["opens"] = column(instance, "opens_min")
    places["closes"] = np.minimum(column(instance, "closes_min"), NEVER_MIN)
    places["service"] = column(instance, "service_min")
    places["load_kg"] = column(instance, "demand_kg")
    places["allowed_late"] = scorer.allowed_late


def _set_riders(rules: Rules, problem: Problem) -> None:
    rider, bike, depot = rules["riders"][0], problem.bike, problem.instance.depot
    rules["rider_kinds"], rider["count"] = 1, most_routes(problem)
    rider["starts"], rider["ends"] = depot.opens_min, min(depot.closes_min, NEVER_MIN)
    rider["capacity_kg"] = bike.capacity_kg + LOAD_TOLERANCE_KG
    rider["levels"], rider["levels_per_kg"] = bike.load_levels, bike.load_levels / bike.capacity_kg


def loosen_for_search(rules: Rules) -> None:
    """Allow for single precision, and let a departure go into the thin end of a wide kernel."""
    closes = np.append(rules["places"]["closes"], rules["riders"]["ends"])
    rules["tolerance"] = 2e-6 * closes[closes < NEVER_MIN].max(initial=100.0)
    widest = 0.25 if rules["bandwidth"] == SILVERMAN else 2 * rules["bandwidth"]
    rules["margin"] = min(rules["reach"], widest)
