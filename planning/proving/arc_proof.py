"""Hand a problem to the arc model."""

from typing import TYPE_CHECKING

import numpy as np

from ...models.arc_data import ArcData, WarmStart, possible_loads
from ...physics.legs import load_level
from ...problem.columns import Tour, padded
from ...problem.errors import InputError
from ...problem.instance import column
from ...problem.problem import Problem
from ...problem.settings import Effort, Scoring
from ...proofs.enumeration import full_table
from ...stochastic.days import Scorer
from ...stochastic.scoring import score_routes
from ...stochastic.simulator import trace_route
from ..algorithms import exact_algorithm

if TYPE_CHECKING:
    import pyomo.environ as pyo

MAX_ARC_STOPS = 20
_MAX_ARC_CELLS = 150_000  # arcs × levels × winds


def build_arc_model(
    problem: Problem, *, scoring: Scoring | None = None, seed: int = 0, strengthened: bool = True
) -> "pyo.ConcreteModel":
    """The thesis's MIP as a plain Pyomo model, on the winds that `exact` would use.

    Place 0 is the depot, and place k the k-th stop. docs/exact.md lists the components.
    """
    from ...models.arc_solution import arc_model

    judge = exact_algorithm(problem, scoring or Scoring(), Effort(seed=seed).seed).judge
    check_arc_size(judge)
    return arc_model(arc_data(judge), strengthened)


def check_arc_size(judge: Scorer) -> None:
    problem = judge.scenarios.problem
    name, stops = problem.instance.name, len(problem.instance.stops)
    if not 1 <= stops <= MAX_ARC_STOPS:
        raise InputError(
            f"{name} has {stops} stops, and the MIP takes 1 to {MAX_ARC_STOPS}. Use solve instead."
        )
    most_winds = _MAX_ARC_CELLS // (stops * (stops + 1) * problem.bike.load_levels)
    if len(judge.scenarios) > most_winds:
        raise InputError(
            f"for {name} the MIP takes at most {most_winds} winds, not {len(judge.scenarios)}. "
            "Use fewer, or use solve instead."
        )


def arc_data(judge: Scorer) -> ArcData:
    scenarios, problem = judge.scenarios, judge.scenarios.problem
    table, demand = full_table(judge), column(problem.instance, "demand_kg")
    loads = possible_loads(demand, problem.bike.capacity_kg)
    levels = load_level(problem.bike, loads)
    return ArcData(
        problem,
        table.days.pace.reshape(*table.mean_minutes.shape, -1)[..., : len(scenarios)],
        scenarios.service_min(np.arange(len(demand))),
        scenarios.winds.weight,
        {int(k): (loads[levels == k].min(), loads[levels == k].max()) for k in np.unique(levels)},
        float(judge.allowed_late),
    )


def warm_start(judge: Scorer, tours: list[Tour]) -> WarmStart:
    start = WarmStart(set(), set())
    for tour, departure in zip(
        tours, score_routes(judge, padded(tours)).departure_min, strict=True
    ):
        trace = trace_route(judge.scenarios, tour, departure)
        start.legs.update(zip(*(part.tolist() for part in trace.legs), strict=True))
        start.late.update((tour[k], wind) for k, wind in np.argwhere(trace.late_min[:-1]).tolist())
    return start
