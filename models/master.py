"""The set-partitioning master, (106)-(109): choose routes so that each stop is on exactly one."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..problem.columns import Columns, Tour, unpadded
from .backends import gurobi_size_limit, run_solver
from .relaxation import Fleet, relaxation_prices
from .terms import Answer, Request


def build_master(tours: Sequence[Tour], costs: Sequence[float], fleet: Fleet) -> pyo.ConcreteModel:
    serving: dict[int, list[int]] = {stop: [] for stop in range(1, fleet.stops + 1)}
    for route, tour in enumerate(tours):
        for stop in tour:
            serving[stop].append(route)

    model = pyo.ConcreteModel("master")
    model.ROUTES = pyo.RangeSet(0, len(tours) - 1)
    model.CUSTOMERS = pyo.RangeSet(fleet.stops)
    model.chosen = pyo.Var(model.ROUTES, domain=pyo.Binary)  # (109)

    @model.Objective()
    def cost(m: Any) -> Any:  # (106)
        return pyo.quicksum(costs[route] * m.chosen[route] for route in m.ROUTES)

    @model.Constraint(model.CUSTOMERS)
    def served_once(m: Any, stop: int) -> Any:  # (107)
        return pyo.quicksum(m.chosen[route] for route in serving[stop]) == 1

    @model.Constraint()
    def fleet_limit(m: Any) -> Any:  # (108)
        return pyo.quicksum(m.chosen.values()) <= fleet.most

    @model.Constraint()
    def enough_for_the_weight(m: Any) -> Any:
        return pyo.quicksum(m.chosen.values()) >= fleet.fewest

    return model


def read_master(model: pyo.ConcreteModel, fleet: Fleet, tours: Sequence[Tour]) -> list[int] | None:
    """The chosen routes, or None where the values are no plan, as after a time-out of CBC."""
    chosen = [route for route in model.ROUTES if (model.chosen[route].value or 0) > 0.5]
    served = sorted(stop for route in chosen for stop in tours[route])
    is_plan = served == list(range(1, fleet.stops + 1)) and len(chosen) <= fleet.most
    return chosen if is_plan else None


def choose_routes(
    columns: Columns, known: int, fleet: Fleet, most_columns: int, request: Request
) -> Answer:
    """The best plan from `columns`, whose first `known` rows are a plan that it starts from.

    Only the `most_columns` routes of least reduced cost enter the model. The bound holds for all
    the columns, and the answer is never worse than the known plan.
    """
    to_beat = float(columns.cost[:known].sum()) if known else math.inf
    prices = relaxation_prices(columns, fleet, request.seconds_left)
    reduced = prices.reduced_costs(columns)
    floor = prices.bound + min(reduced.min(), 0) * fleet.most
    reduced[:known] = -math.inf
    order = np.argsort(reduced, kind="stable")
    useful = order[floor + reduced[order] < to_beat - 1e-9]
    licence = gurobi_size_limit() if request.solver == "gurobi" else None
    kept = useful[: max(min(most_columns, licence or most_columns), known)]
    left_out = floor + reduced[useful[len(kept)]] if len(kept) < len(useful) else math.inf
    note = ""
    if licence is not None and len(kept) < min(most_columns, len(useful)):
        note = f"Gurobi's size-limited licence: the master trimmed its pool to {licence:,} routes."
    tours, costs = unpadded(columns.stops[kept]), columns.cost[kept].tolist()
    if len(kept) == known or len({stop for tour in tours for stop in tour}) < fleet.stops:
        bound = min(to_beat, left_out)
        return Answer(tours if known else None, bound, bound == to_beat, note=note)

    model = build_master(tours, costs, fleet)
    model.chosen.set_values({route: int(route < known) for route in model.ROUTES})
    solved = run_solver(model, request, warm=known > 0)
    chosen = read_master(model, fleet, tours) if solved.loaded else None
    if chosen is None or sum(costs[route] for route in chosen) >= to_beat:
        chosen = list(range(known))
    cost = sum(costs[route] for route in chosen) if chosen else math.inf
    bound = min(max(solved.bound, floor), left_out, cost)
    finished = solved.finished and left_out >= cost - 1e-9
    return Answer([tours[route] for route in chosen] or None, bound, finished, cost, note)
