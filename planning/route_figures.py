"""What the simulated days say about one route and its stops, in figures and in words."""

import math
from dataclasses import asdict

import numpy as np

from ..physics.geometry import slopes
from ..problem.clock import show_time
from ..problem.columns import Tour
from ..problem.instance import Floats, Stop, places
from ..problem.plan import Density, Leg, Place, Route, Visit
from ..stochastic.rules import Scorer
from ..stochastic.scenarios import Scenarios
from ..stochastic.simulator import Trace, quantiles, trace_tour

AT_RISK_BELOW = 0.95
_DENSITY_BINS = 24


def place_figures(stop: Stop) -> Place:
    return Place(
        id=stop.id,
        name=stop.name,
        lat=float(stop.lat),
        lon=float(stop.lon),
        elevation_m=float(stop.elevation_m),
        opens_min=float(stop.opens_min),
        closes_min=float(stop.closes_min) if stop.closes_min < math.inf else None,
    )


def route_figures(scenarios: Scenarios, trace: Trace, departure_min: float) -> Route:
    weight, legs = scenarios.winds.weight, _legs(scenarios, trace)
    arrivals = quantiles(trace.arrival_min, weight, (0.002, 0.05, 0.95, 0.998)).T
    battery_wh = trace.riding.motor_wh.sum(axis=0)
    return Route(
        departure_min=float(departure_min),
        return_min=_mean(trace.arrival_min[-1], weight),
        return_p95_min=round(float(arrivals[-1, 2]), 3),
        load_kg=legs[0].load_kg,
        distance_km=round(sum(leg.distance_m for leg in legs) / 1000, 4),
        travel_min=_mean(trace.riding.minutes.sum(axis=0), weight),
        waiting_min=_mean(trace.waiting_min.sum(axis=0), weight),
        working_time_min=_mean(trace.working_min, weight),
        battery_wh=_mean(battery_wh, weight),
        battery_p95_wh=round(float(quantiles(battery_wh, weight, (0.95,))[0]), 3),
        stops=tuple(
            _visit(scenarios, trace, k, legs[k], arrivals[k]) for k in range(len(legs) - 1)
        ),
        home_leg=legs[-1],
    )


def _mean(values: Floats, weight: Floats) -> float:
    return round(float(weight @ values), 3) + 0.0


def _legs(scenarios: Scenarios, trace: Trace) -> list[Leg]:
    instance, weight = scenarios.problem.instance, scenarios.winds.weight
    origin, destination = trace.stages["origin"], trace.stages["place"]
    loads, grades = trace.stages["load_kg"], slopes(instance, origin, destination)
    return [
        Leg(
            distance_m=round(float(instance.distances_m[origin[k], destination[k]]), 1),
            load_kg=round(float(loads[k]), 6) + 0.0,
            slope=round(float(grades[k]), 4),
            headwind_ms=_mean(trace.riding.headwind_ms[k], weight),
            travel_min=_mean(trace.riding.minutes[k], weight),
        )
        for k in range(len(origin))
    ]


def _visit(scenarios: Scenarios, trace: Trace, k: int, leg: Leg, arrivals: Floats) -> Visit:
    weight, index = scenarios.winds.weight, int(trace.stages["place"][k])
    stop = places(scenarios.problem.instance)[index]
    on_time = round(1 - float(weight @ (trace.late_min[k] > 0)), 6) + 0.0
    wanted = max(AT_RISK_BELOW, scenarios.problem.min_on_time or 0)
    return Visit(
        **asdict(place_figures(stop)),
        on_time_probability=on_time,
        demand_kg=float(stop.demand_kg),
        service_min=float(stop.service_min),
        notes=stop.notes,
        arrival_min=_mean(trace.arrival_min[k], weight),
        arrival_p05_min=round(float(arrivals[1]), 3),
        arrival_p95_min=round(float(arrivals[2]), 3),
        waiting_min=_mean(trace.waiting_min[k], weight),
        late_min=_mean(trace.late_min[k], weight),
        risk=_risk(scenarios, index, trace.late_min[k]) if on_time < wanted else "",
        leg=leg,
        arrival_density=_density(trace.arrival_min[k], weight, arrivals[0], arrivals[3]),
    )


def _density(arrivals: Floats, weight: Floats, low: float, high: float) -> Density:
    low, high = math.floor(low * 20 - 0.5) / 20, math.ceil(high * 20 + 0.5) / 20
    mass, _ = np.histogram(arrivals, _DENSITY_BINS, (low, high), weights=weight)
    per_min = (mass * _DENSITY_BINS / (high - low)).round(4)
    return Density(from_min=low, to_min=high, per_min=tuple(per_min.tolist()))


def _risk(scenarios: Scenarios, index: int, late_min: Floats) -> str:
    """Why a stop may be late."""
    instance, weight = scenarios.problem.instance, scenarios.winds.weight
    stop, opening = places(instance)[index], instance.depot.opens_min
    closes, chance = show_time(stop.closes_min, instance.kind), float(weight @ (late_min > 0))
    if stop.closes_min < opening:
        opens = show_time(opening, instance.kind)
        return f"its window closes at {closes}, before the depot opens at {opens}"
    by = f"by about {weight @ late_min / chance:.1f} min"
    if chance < 0.5:
        cause = "wind or delays are" if scenarios.problem.delays else "the wind is"
        return f"it misses {closes} {by} when {cause} worse than expected"
    direct = weight @ trace_tour(Scorer(scenarios), Tour((index,))).arrival_min[0]
    if direct > stop.closes_min:
        arrival = show_time(direct, instance.kind)
        return f"its window closes at {closes}, and even a direct ride arrives at {arrival}"
    return f"it misses {closes} {by}, as the route leaves too little time before it"


def route_warnings(scenarios: Scenarios, trace: Trace, route: Route, number: int) -> list[str]:
    problem, warnings = scenarios.problem, []
    for stop in route.stops:
        if stop.on_time_probability < max(0.5, problem.min_on_time or 0):
            late = f"{1 - stop.on_time_probability:.1%}"
            warnings.append(f"Stop {stop.id} is late on {late} of days: {stop.risk}.")
    if (after_closing := scenarios.winds.weight @ (trace.late_min[-1] > 0)) > 0.01:
        warnings.append(f"Route {number} is back after closing on {after_closing:.0%} of days.")
    battery = problem.bike.battery_wh
    if battery is not None and route.battery_p95_wh > battery:
        warnings.append(
            f"Route {number} may run flat: it needs {route.battery_wh:.0f} Wh on average and "
            f"{route.battery_p95_wh:.0f} Wh on a bad day, and the battery holds {battery:g} Wh."
        )
    return warnings
