"""The set-partitioning master, (106)-(109): choose routes so that each stop is on exactly one."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..problem.columns import Columns, Tour
from ..problem.instance import Ints
from .backends import Solved, gurobi_size_limit, run_solver
from .relaxation import Fleet, relaxation_prices
from .terms import Answer, Request

_FIRST_SIZE, _GROWTH = 650, 1.5


def build_master(tours: Sequence[Tour], costs: Sequence[float], fleet: Fleet) -> pyo.ConcreteModel:
    serving: dict[int, list[int]] = {stop: [] for stop in range(1, fleet.stops + 1)}
    for route, tour in enumerate(tours):
        for stop in tour.stops:
            serving[stop].append(route)

    model = pyo.ConcreteModel("master")
    model.ROUTES = pyo.RangeSet(0, len(tours) - 1)
    model.CUSTOMERS = pyo.RangeSet(fleet.stops)
    model.chosen = pyo.Var(model.ROUTES, domain=pyo.Binary)  # (109)
    model.KINDS = pyo.Set(initialize=sorted({tour.rider for tour in tours} if fleet.riders else ()))
    skip_cost = {} if fleet.skip_cost is None else dict(enumerate(fleet.skip_cost[1:].tolist(), 1))
    model.OPTIONAL = pyo.Set(initialize=list(skip_cost))
    model.left_out = pyo.Var(model.OPTIONAL, domain=pyo.Binary)

    @model.Objective()
    def cost(m: Any) -> Any:  # (106)
        riding = pyo.quicksum(costs[route] * m.chosen[route] for route in m.ROUTES)
        return riding + pyo.quicksum(skip_cost[stop] * m.left_out[stop] for stop in m.OPTIONAL)

    @model.Constraint(model.CUSTOMERS)
    def served_once(m: Any, stop: int) -> Any:  # (107)
        served = pyo.quicksum(m.chosen[route] for route in serving[stop])
        return served + (m.left_out[stop] if stop in m.OPTIONAL else 0) == 1

    @model.Constraint(model.KINDS)
    def riders_of_a_kind(m: Any, kind: int) -> Any:
        days = (m.chosen[route] for route in m.ROUTES if tours[route].rider == kind)
        return pyo.quicksum(days) <= fleet.riders[kind]

    @model.Constraint()
    def fleet_limit(m: Any) -> Any:  # (108)
        return pyo.quicksum(m.chosen.values()) <= fleet.most

    @model.Constraint()
    def enough_for_the_weight(m: Any) -> Any:
        return pyo.quicksum(m.chosen.values()) >= fleet.fewest

    return model


def read_master(model: pyo.ConcreteModel, fleet: Fleet, tours: Sequence[Tour]) -> list[int]:
    """The chosen routes, or none where the values are no plan, as after a time-out of CBC."""
    chosen = [route for route in model.ROUTES if (model.chosen[route].value or 0) > 0.5]
    plan = [tours[route] for route in chosen]
    served, kinds = [stop for tour in plan for stop in tour.stops], [tour.rider for tour in plan]
    is_partition = len(set(served)) == len(served) and fleet.cost_of_skipping(plan) < math.inf
    has_riders = all(kinds.count(kind) <= count for kind, count in enumerate(fleet.riders))
    return chosen if is_partition and has_riders and len(plan) <= fleet.most else []


def choose_routes(
    columns: Columns, known: int, fleet: Fleet, most_columns: float, request: Request
) -> Answer:
    """The best plan from `columns`, whose first `known` rows are a plan that it starts from.

    Set partitioning is quick up to a thousand routes and slow soon after. So the model is solved on
    the few routes of least reduced cost, then on ever more, until none that is left out could
    help. The bound holds for all the columns, and the answer is never worse than the known plan.
    """
    prices = relaxation_prices(columns, fleet, request.seconds_left)
    reduced = prices.reduced_costs(columns)
    floor = prices.bound + min(reduced.min(), 0) * fleet.most
    order = np.argsort(reduced, kind="stable")
    at_least = np.append(floor + reduced[order], math.inf)  # any plan that uses each route
    licence = gurobi_size_limit() if request.solver == "gurobi" else None
    reserved = fleet.most + (0 if fleet.skip_cost is None else fleet.stops)  # variables
    limit = max(min(most_columns, (licence or math.inf) - reserved), 0)
    best, size, bound = np.arange(known), float(_FIRST_SIZE), floor
    while True:
        useful = np.searchsorted(at_least, _cost(columns, best, fleet) - 1e-9)
        count = int(min(size, limit, useful))
        rows = np.concatenate([best, np.setdiff1d(order[:count], best)])
        chosen, solved = _solve_among(columns.take(rows), len(best), fleet, request)
        best = min(best, rows[chosen], key=lambda plan: _cost(columns, plan, fleet))
        cost = _cost(columns, best, fleet)
        # A plan has only routes that the solver saw, or at least one that it did not.
        with_a_route_left_out = at_least[count]
        bound = max(bound, min(solved.bound, with_a_route_left_out))
        finished = solved.finished and bool(with_a_route_left_out >= cost - 1e-9)
        if finished or not solved.finished or count >= limit or request.seconds_left < 0.1:
            break
        size *= _GROWTH
    note = ""
    if licence is not None and not finished and count >= licence - reserved:
        note = f"Gurobi's size-limited licence: the master trimmed its pool to {licence} routes."
    return Answer(
        tours=columns.take(best).tours() or None,
        bound=min(bound, cost),
        finished=finished,
        objective=cost,
        note=note,
    )


def _cost(columns: Columns, plan: Ints, fleet: Fleet) -> float:
    return float(columns.cost[plan].sum()) + fleet.cost_of_skipping(columns.take(plan).tours())


def _solve_among(
    columns: Columns, known: int, fleet: Fleet, request: Request
) -> tuple[list[int], Solved]:
    tours = columns.tours()
    if not tours or fleet.cost_of_skipping(tours) == math.inf:
        return [], Solved(False, True, math.inf)
    model = build_master(tours, columns.cost.tolist(), fleet)
    model.chosen.set_values({route: int(route < known) for route in model.ROUTES})
    left_out = set(fleet.left_out(tours[:known]))
    model.left_out.set_values({stop: int(stop in left_out) for stop in model.OPTIONAL})
    solved = run_solver(model, request, warm=known > 0)
    chosen = read_master(model, fleet, tours) if solved.loaded else []
    return chosen, solved._replace(finished=solved.finished and (bool(chosen) or not known))
