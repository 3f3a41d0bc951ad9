"""The thesis's MIP, (1)-(14), with the corrections listed in docs/model.md.

    x uses       z at_level     f load_kg
    AT arrival   WT waiting     U is_late      and ours: minutes_late, departure

Times are indexed by stop and wind. What makes the model quick is in `strengthening.py`.
"""

import math
from typing import Any

import pyomo.environ as pyo

from ..problem.instance import column, places
from ..problem.problem import late_minute_cost, most_routes
from .arc_data import ArcData, Domain, arrival_minutes

_WEIGHTLESS_KG = 1e-3


def thesis_model(data: ArcData, domain: Domain) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel("windroute")
    _declare(model, data, domain)
    _cost(model, data)
    _routing(model, data)
    _loads(model, data, domain)
    _times(model, data, domain)
    _windows(model, data, domain)
    _limits_of_other_days(model, data, domain)
    return model


def _declare(model: Any, data: ArcData, domain: Domain) -> None:
    instance = data.problem.instance
    model.CUSTOMERS = pyo.RangeSet(len(instance.stops))
    model.WINDS = pyo.RangeSet(0, len(data.weight) - 1)
    model.ARCS = pyo.Set(dimen=2, initialize=list(domain.levels))
    levels = [(*arc, level) for arc, levels in domain.levels.items() for level in levels]
    model.ARC_LEVELS = pyo.Set(dimen=3, initialize=levels)
    ids = {k: place.id for k, place in enumerate(places(instance)) if k}
    model.stop_id = pyo.Param(model.CUSTOMERS, initialize=ids, within=pyo.Any)

    def arrival_range(_: Any, j: int, w: int) -> tuple[float, float]:
        return domain.earliest[j, w], domain.latest[j, w]

    def waiting_range(_: Any, j: int, w: int) -> tuple[float, float]:
        return 0, max(places(instance)[j].opens_min - domain.earliest[j, w], 0)

    model.is_late = pyo.Var(model.CUSTOMERS, model.WINDS, domain=pyo.Binary, doc="(11)")
    model.uses = pyo.Var(model.ARCS, domain=pyo.Binary, doc="(12)")
    model.at_level = pyo.Var(model.ARC_LEVELS, domain=pyo.Binary, doc="(13)")
    model.load_kg = pyo.Var(model.ARCS, domain=pyo.NonNegativeReals, doc="(14)")
    model.arrival = pyo.Var(model.CUSTOMERS, model.WINDS, bounds=arrival_range)
    model.waiting = pyo.Var(model.CUSTOMERS, model.WINDS, bounds=waiting_range)
    model.minutes_late = pyo.Var(model.CUSTOMERS, model.WINDS, bounds=(0, None), initialize=0)
    hours = (instance.depot.opens_min, domain.last_departure)
    model.departure = pyo.Var(model.CUSTOMERS, bounds=hours, doc="of the route that starts here")

    minutes = arrival_minutes(data)

    @model.Expression(model.ARCS, model.WINDS)
    def riding(m: Any, i: int, j: int, w: int) -> Any:
        return sum(minutes[i, j, k, w] * m.at_level[i, j, k] for k in domain.levels[i, j])


def arcs_into(model: Any, place: int) -> list[tuple[int, int]]:
    return [arc for arc in model.ARCS if arc[1] == place]


def arcs_out_of(model: Any, place: int) -> list[tuple[int, int]]:
    return [arc for arc in model.ARCS if arc[0] == place]


def _cost(model: Any, data: ArcData) -> None:
    costs, mean_minutes = data.problem.costs, data.minutes @ data.weight

    @model.Objective(doc="(1)")
    def cost(m: Any) -> Any:
        travel = sum(mean_minutes[leg] * m.at_level[leg] for leg in m.ARC_LEVELS)
        return travel + sum(
            data.weight[w] * costs.wait * m.waiting[j, w]
            + data.weight[w] * costs.late * m.is_late[j, w]
            + data.weight[w] * late_minute_cost(costs) * m.minutes_late[j, w]
            for j in m.CUSTOMERS
            for w in m.WINDS
        )


def _routing(model: Any, data: ArcData) -> None:
    @model.Constraint(model.CUSTOMERS, doc="(2)")
    def entered_once(m: Any, stop: int) -> Any:
        return sum(m.uses[arc] for arc in arcs_into(m, stop)) == 1

    @model.Constraint(model.CUSTOMERS, doc="(3)")
    def left_once(m: Any, stop: int) -> Any:
        return sum(m.uses[arc] for arc in arcs_out_of(m, stop)) == 1

    @model.Constraint(doc="(108)")
    def fleet_limit(m: Any) -> Any:
        return sum(m.uses[arc] for arc in arcs_out_of(m, 0)) <= most_routes(data.problem)

    demand = column(data.problem.instance, "demand_kg")
    weightless = [stop for stop in model.CUSTOMERS if demand[stop] < _WEIGHTLESS_KG]
    model.rank = pyo.Var(weightless, bounds=(1, len(weightless)))
    between = [arc for arc in model.ARCS if set(arc) <= set(weightless)]
    model.WEIGHTLESS_ARCS = pyo.Set(dimen=2, initialize=between)

    @model.Constraint(model.WEIGHTLESS_ARCS, doc="(6) does not cut a loop of stops with no demand")
    def no_weightless_loop(m: Any, i: int, j: int) -> Any:
        return m.rank[j] >= m.rank[i] + 1 - len(weightless) * (1 - m.uses[i, j])


def _loads(model: Any, data: ArcData, domain: Domain) -> None:
    demand, capacity = column(data.problem.instance, "demand_kg"), data.problem.bike.capacity_kg

    def level_end(m: Any, arc: tuple[int, int], end: int) -> Any:
        return sum(data.level_kg[k][end] * m.at_level[*arc, k] for k in domain.levels[arc])

    @model.Constraint(model.ARCS, doc="(4), left")
    def carries_next_delivery(m: Any, i: int, j: int) -> Any:
        return m.load_kg[i, j] >= demand[j] * m.uses[i, j]

    @model.Constraint(model.ARCS, doc="(4), right; and a bike returns empty")
    def within_capacity(m: Any, i: int, j: int) -> Any:
        return m.load_kg[i, j] <= (capacity - demand[i] if j else 0) * m.uses[i, j]

    @model.Constraint(model.ARCS, doc="(5)")
    def one_level(m: Any, i: int, j: int) -> Any:
        return sum(m.at_level[i, j, k] for k in domain.levels[i, j]) == m.uses[i, j]

    @model.Constraint(model.CUSTOMERS, doc="(6)")
    def delivers_demand(m: Any, stop: int) -> Any:
        brought = sum(m.load_kg[arc] for arc in arcs_into(m, stop))
        return brought - sum(m.load_kg[arc] for arc in arcs_out_of(m, stop)) == demand[stop]

    @model.Constraint(model.ARCS, doc="(7), left")
    def load_reaches_level(m: Any, i: int, j: int) -> Any:
        return m.load_kg[i, j] >= level_end(m, (i, j), 0)

    @model.Constraint(model.ARCS, doc="(7), right; strict, as it ends at a load that can occur")
    def load_stays_in_level(m: Any, i: int, j: int) -> Any:
        return m.load_kg[i, j] <= level_end(m, (i, j), 1)


def leaving_range(data: ArcData, domain: Domain, place: int, wind: int) -> tuple[float, float]:
    """When a bike can leave a place."""
    opens = places(data.problem.instance)[place].opens_min
    if place == 0:
        return opens, domain.last_departure
    earliest, latest = domain.earliest[place, wind], domain.latest[place, wind]
    service = data.service[place, wind]
    return max(earliest, opens) + service, max(latest, opens) + service


def _times(model: Any, data: ArcData, domain: Domain) -> None:
    closing = data.problem.instance.depot.closes_min
    model.DELIVERY_ARCS = pyo.Set(dimen=2, initialize=[arc for arc in model.ARCS if arc[1]])

    def end_of_arc(m: Any, i: int, j: int, w: int) -> Any:
        leaves = m.arrival[i, w] + m.waiting[i, w] + data.service[i, w] if i else m.departure[j]
        return leaves + m.riding[i, j, w]

    @model.Constraint(model.DELIVERY_ARCS, model.WINDS, doc="(8)")
    def arrives_no_earlier(m: Any, i: int, j: int, w: int) -> Any:
        big = leaving_range(data, domain, i, w)[1] - domain.earliest[j, w]
        return m.arrival[j, w] >= end_of_arc(m, i, j, w) - big * (1 - m.uses[i, j])

    @model.Constraint(model.DELIVERY_ARCS, model.WINDS, doc="(8), the other direction")
    def arrives_no_later(m: Any, i: int, j: int, w: int) -> Any:
        big = domain.latest[j, w] - leaving_range(data, domain, i, w)[0]
        return m.arrival[j, w] <= end_of_arc(m, i, j, w) + big * (1 - m.uses[i, j])

    @model.Constraint(model.CUSTOMERS, model.WINDS, doc="(8) for the depot, if it closes")
    def back_before_closing(m: Any, i: int, w: int) -> Any:
        if closing == math.inf:
            return pyo.Constraint.Skip
        big = max(leaving_range(data, domain, i, w)[1] - closing, 0)
        return end_of_arc(m, i, 0, w) <= closing + big * (1 - m.uses[i, 0])


def _windows(model: Any, data: ArcData, domain: Domain) -> None:
    opens, closes = (column(data.problem.instance, end) for end in ("opens_min", "closes_min"))
    can_be_late = [
        (j, w) for j in model.CUSTOMERS for w in model.WINDS if domain.latest[j, w] > closes[j]
    ]
    model.CAN_BE_LATE = pyo.Set(dimen=2, initialize=can_be_late)

    @model.Constraint(model.CUSTOMERS, model.WINDS, doc="(9)")
    def waits_for_opening(m: Any, j: int, w: int) -> Any:
        return m.arrival[j, w] + m.waiting[j, w] >= opens[j]

    @model.Constraint(model.CAN_BE_LATE, doc="(10)")
    def late_after_closing(m: Any, j: int, w: int) -> Any:
        return m.arrival[j, w] - closes[j] <= (domain.latest[j, w] - closes[j]) * m.is_late[j, w]

    @model.Constraint(model.CAN_BE_LATE, doc="(10) in minutes, for γ3")
    def counts_minutes_late(m: Any, j: int, w: int) -> Any:
        return m.minutes_late[j, w] >= m.arrival[j, w] - closes[j]

    @model.Constraint(model.CUSTOMERS, doc="(10) as a chance constraint, for min_on_time")
    def on_time_often_enough(m: Any, j: int) -> Any:
        if data.allowed_late >= 1:
            return pyo.Constraint.Skip
        chance = sum(data.weight[w] * m.is_late[j, w] for w in m.WINDS)
        return chance <= data.allowed_late + 1e-9


def _limits_of_other_days(model: Any, data: ArcData, domain: Domain) -> None:
    @model.Constraint(range(len(data.latest_departures)), doc="min_on_time, as the judge found it")
    def leaves_in_time(m: Any, k: int) -> Any:
        legs, minute = data.latest_departures[k]
        missing = len(legs) - sum(m.at_level[leg] for leg in legs)
        if minute is None:
            return missing >= 1
        return m.departure[legs[0][1]] <= minute + (domain.last_departure - minute) * missing
