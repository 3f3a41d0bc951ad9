"""What makes the arc model quick: a smaller domain, and valid inequalities.

Nothing here depends on a known plan, so it all stays valid when a user adds constraints.
"""

import math
from itertools import combinations
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..problem.bike import LOAD_TOLERANCE_KG
from ..problem.instance import Floats, column
from ..problem.problem import bikes_for_weight
from .arc_data import ArcData, Domain, arrival_minutes, last_opening, plain_domain, possible_loads
from .arc_model import arcs_into, arcs_out_of, leaving_range

_MOST_SUBSETS = 1200


def tight_domain(data: ArcData) -> Domain:
    """Only the arcs and levels that some plan uses, and a range for each arrival."""
    levels, minutes = _possible_levels(data), arrival_minutes(data)
    size, winds = data.service.shape
    fastest, slowest = np.full((size, size, winds), np.inf), np.zeros((size, size, winds))
    for arc, used in levels.items():
        fastest[arc], slowest[arc] = (
            minutes[arc][used].min(axis=0),
            data.minutes[arc][used].max(axis=0),
        )
    instance = data.problem.instance
    opens = column(instance, "opens_min")[:, None]
    earliest = instance.depot.opens_min + fastest[0]
    for _ in range(size):
        leaves = np.maximum(earliest, opens) + data.service
        earliest = np.minimum(earliest, (leaves[1:, None] + fastest[1:]).min(axis=0))
    latest = last_opening(data) + _longest_lead_up(data, slowest)
    return Domain(levels, earliest, latest, plain_domain(data).last_departure)


def _possible_levels(data: ArcData) -> dict[tuple[int, int], list[int]]:
    demand, capacity = column(data.problem.instance, "demand_kg"), data.problem.bike.capacity_kg
    levels = {(i, 0): [0] for i in range(1, len(demand))}
    for j in range(1, len(demand)):
        loads = demand[j] + possible_loads(np.delete(demand, j), capacity - demand[j])
        lightest = {
            level: loads[at]
            for level, (low, high) in data.level_kg.items()
            if (at := np.searchsorted(loads, low - 1e-9)) < len(loads) and loads[at] <= high + 1e-9
        }
        for i in range(len(demand)):
            room = min(capacity, demand.sum()) - demand[i] + LOAD_TOLERANCE_KG
            if i != j and (used := [level for level, load in lightest.items() if load <= room]):
                levels[i, j] = used
    return levels


def _longest_lead_up(data: ArcData, slowest: Floats) -> Floats:
    """The most riding and service before each arrival, shape (places, winds)."""
    demand, capacity = column(data.problem.instance, "demand_kg"), data.problem.bike.capacity_kg
    steps, lead_up = slowest.max(axis=0) + data.service, slowest.max(axis=0)
    for j in range(1, len(demand)):
        loads = demand[j] + np.cumsum(np.sort(np.delete(demand, [0, j])))
        others = np.count_nonzero(loads <= capacity + LOAD_TOLERANCE_KG)
        lead_up[j] += np.sort(np.delete(steps, [0, j], axis=0), axis=0)[::-1][:others].sum(axis=0)
    return lead_up


def add_valid_inequalities(model: Any, data: ArcData, domain: Domain) -> None:
    _enough_entries(model, data)
    _time_flow(model, data, domain)
    _waiting_and_lateness_by_arc(model, data, domain)
    _leaving_late_is_lateness(model, data)


def _enough_entries(model: Any, data: ArcData) -> None:
    """Rounded capacity inequalities for the small subsets, which cut fractional subtours too."""
    demand, capacity = column(data.problem.instance, "demand_kg"), data.problem.bike.capacity_kg
    subsets: list[tuple[int, ...]] = []
    for size in range(2, len(demand) - 1):
        if len(subsets) + math.comb(len(demand) - 1, size) > _MOST_SUBSETS:
            break
        subsets += combinations(model.CUSTOMERS, size)

    @model.Constraint(range(len(subsets)))
    def subset_is_entered(m: Any, k: int) -> Any:
        inside = [m.uses[i, j] for i in subsets[k] for j in subsets[k] if (i, j) in m.ARCS]
        bikes = max(1, math.ceil(demand[list(subsets[k])].sum() / (capacity + LOAD_TOLERANCE_KG)))
        return sum(inside) <= len(subsets[k]) - bikes if inside else pyo.Constraint.Skip

    @model.Constraint()
    def enough_for_the_weight(m: Any) -> Any:
        return sum(m.uses[arc] for arc in arcs_out_of(m, 0)) >= bikes_for_weight(data.problem)


def _time_flow(model: Any, data: ArcData, domain: Domain) -> None:
    """Let time flow along the arcs, as load does. This states (8) again without any M."""
    model.leaves = pyo.Var(model.ARCS, model.WINDS, domain=pyo.NonNegativeReals)

    @model.Constraint(model.ARCS, model.WINDS)
    def leaves_after_service(m: Any, i: int, j: int, w: int) -> Any:
        return m.leaves[i, j, w] >= leaving_range(data, domain, i, w)[0] * m.uses[i, j]

    @model.Constraint(model.ARCS, model.WINDS)
    def leaves_on_used_arcs(m: Any, i: int, j: int, w: int) -> Any:
        return m.leaves[i, j, w] <= leaving_range(data, domain, i, w)[1] * m.uses[i, j]

    @model.Constraint(model.CUSTOMERS, model.WINDS)
    def one_departure_for_all_winds(m: Any, j: int, w: int) -> Any:
        return m.leaves[0, j, w] == m.leaves[0, j, 0] if w else pyo.Constraint.Skip

    @model.Constraint(model.CUSTOMERS, model.WINDS)
    def time_flows_in(m: Any, j: int, w: int) -> Any:
        ends = sum(m.leaves[*arc, w] + m.riding[*arc, w] for arc in arcs_into(m, j))
        return m.arrival[j, w] == ends

    @model.Constraint(model.CUSTOMERS, model.WINDS)
    def time_flows_out(m: Any, i: int, w: int) -> Any:
        leaves = sum(m.leaves[*arc, w] for arc in arcs_out_of(m, i))
        return leaves == m.arrival[i, w] + m.waiting[i, w] + data.service[i, w]


def _waiting_and_lateness_by_arc(model: Any, data: ArcData, domain: Domain) -> None:
    """In a mix of arcs an early arrival cancels a late one. Counted arc by arc, it cannot."""
    opens, closes = (column(data.problem.instance, end) for end in ("opens_min", "closes_min"))
    minutes = arrival_minutes(data)
    model.early_by = pyo.Var(model.DELIVERY_ARCS, model.WINDS, domain=pyo.NonNegativeReals)
    model.late_by = pyo.Var(model.DELIVERY_ARCS, model.WINDS, domain=pyo.NonNegativeReals)

    def surely_late(i: int, j: int, w: int) -> bool:
        fastest = minutes[i, j, domain.levels[i, j], w].min()
        return bool(leaving_range(data, domain, i, w)[0] + fastest > closes[j] + 1e-6)

    @model.Constraint(model.DELIVERY_ARCS, model.WINDS)
    def early_on_arc(m: Any, i: int, j: int, w: int) -> Any:
        return (
            m.early_by[i, j, w] >= opens[j] * m.uses[i, j] - m.leaves[i, j, w] - m.riding[i, j, w]
        )

    @model.Constraint(model.DELIVERY_ARCS, model.WINDS)
    def late_on_arc(m: Any, i: int, j: int, w: int) -> Any:
        if (j, w) not in m.CAN_BE_LATE:
            return pyo.Constraint.Skip
        return (
            m.late_by[i, j, w] >= m.leaves[i, j, w] + m.riding[i, j, w] - closes[j] * m.uses[i, j]
        )

    @model.Constraint(model.CUSTOMERS, model.WINDS)
    def waiting_of_all_arcs(m: Any, j: int, w: int) -> Any:
        return m.waiting[j, w] >= sum(m.early_by[*arc, w] for arc in arcs_into(m, j))

    @model.Constraint(model.CAN_BE_LATE)
    def lateness_of_all_arcs(m: Any, j: int, w: int) -> Any:
        return m.minutes_late[j, w] >= sum(m.late_by[*arc, w] for arc in arcs_into(m, j))

    @model.Constraint(model.CAN_BE_LATE)
    def late_by_the_minute_is_late(m: Any, j: int, w: int) -> Any:
        return m.minutes_late[j, w] <= (domain.latest[j, w] - closes[j]) * m.is_late[j, w]

    @model.Constraint(model.CAN_BE_LATE)
    def late_on_hopeless_arcs(m: Any, j: int, w: int) -> Any:
        return m.is_late[j, w] >= sum(m.uses[a] for a in arcs_into(m, j) if surely_late(*a, w))


def _leaving_late_is_lateness(model: Any, data: ArcData) -> None:
    """Else the relaxation sends its late share of the time towards the stop that opens last."""
    closes = column(data.problem.instance, "closes_min")
    onward = [(i, j, w) for i, w in model.CAN_BE_LATE for _, j in arcs_out_of(model, i)]
    model.ONWARD = pyo.Set(dimen=3, initialize=onward)
    model.overdue = pyo.Var(model.ONWARD, domain=pyo.NonNegativeReals)

    @model.Constraint(model.ONWARD)
    def leaves_by_closing(m: Any, i: int, j: int, w: int) -> Any:
        on_time = (closes[i] + data.service[i, w]) * m.uses[i, j]
        return m.leaves[i, j, w] <= on_time + m.overdue[i, j, w]

    @model.Constraint(model.CAN_BE_LATE)
    def overdue_only_if_late(m: Any, i: int, w: int) -> Any:
        return sum(m.overdue[*arc, w] for arc in arcs_out_of(m, i)) <= m.minutes_late[i, w]
