"""The hard limits: find what no plan can meet before the search, and explain a failure after it."""

import numpy as np

from ..physics.legs import carried_kg
from ..problem.bike import LOAD_TOLERANCE_KG
from ..problem.clock import show_time
from ..problem.columns import Tour, padded
from ..problem.errors import NoPlanError, listing
from ..problem.instance import Floats, Ints, places
from ..problem.problem import Problem, bikes_for_weight
from ..stochastic.days import Scorer
from ..stochastic.scoring import score_routes
from ..stochastic.simulator import trace_route

_DETOURS_TRIED = 8


def overload_kg(problem: Problem, stops: Ints) -> Floats:
    """For each of the zero-padded routes."""
    load = carried_kg(problem.instance, stops)[:, 0]
    return np.maximum(load - problem.bike.capacity_kg - LOAD_TOLERANCE_KG, 0)


def check_reachable(judge: Scorer) -> None:
    """Name the stops that break a limit on time even with a bike to themselves."""
    problem = judge.scenarios.problem
    if not problem.min_on_time and problem.instance.depot.closes_min == np.inf:
        return
    alone = np.arange(1, len(problem.instance.distances_m))
    failing = alone[
        score_routes(judge, padded([(stop,) for stop in alone.tolist()])).breach > 0
    ].tolist()
    faults = [_reason(judge, stop) for stop in failing if not _detour_helps(judge, stop)]
    if faults:
        raise NoPlanError(f"no route can serve these stops within the limits:\n{listing(faults)}")


def _detour_helps(judge: Scorer, stop: int) -> bool:
    """By way of another stop can be faster, on one-way streets or around a steep hill."""
    problem = judge.scenarios.problem
    distances = problem.instance.distances_m
    out, home = (np.argsort(d[0] + d[:, stop])[:_DETOURS_TRIED] for d in (distances, distances.T))
    tours = {
        tuple(int(place) for place in (before, stop, after) if place)
        for before in (0, *out)
        for after in (0, *home)
        if stop not in (before, after) and (before != after or not before)
    }
    stops = padded(sorted(tours))
    return bool((score_routes(judge, stops).breach + overload_kg(problem, stops) == 0).any())


def _reason(judge: Scorer, stop: int) -> str:
    problem, weight = judge.scenarios.problem, judge.scenarios.winds.weight
    depot, place, kind = (
        problem.instance.depot,
        places(problem.instance)[stop],
        problem.instance.kind,
    )
    trace = trace_route(judge.scenarios, (stop,), depot.opens_min)
    if trace.late_min[1].any():
        return (
            f"{place.id}: a bike that serves only this stop can be back as late as "
            f"{show_time(trace.arrival_min[1].max(), kind)}, and the depot closes at "
            f"{show_time(depot.closes_min, kind)}"
        )
    return (
        f"{place.id}: riding straight there when the depot opens, it is on time on "
        f"{weight @ (trace.late_min[0] == 0):.1%} of days, too few to be sure of "
        f"{problem.min_on_time or 1:.1%}. It arrives at about "
        f"{show_time(weight @ trace.arrival_min[0], kind)}, and the window closes at "
        f"{show_time(place.closes_min, kind)}"
    )


def check_plan(judge: Scorer, tours: list[Tour]) -> None:
    """Raise if the best plan found breaks one of the user's limits."""
    problem, stops = judge.scenarios.problem, padded(tours)
    fleet = f" with {problem.bikes} bike{'s' * (problem.bikes != 1)}" if problem.bikes else ""
    if overload_kg(problem, stops).any():
        raise NoPlanError(
            f"no plan was found{fleet}: the weight needs {bikes_for_weight(problem)}, but the "
            "stops could not be packed into them within the limits. Allow more bikes or more time."
        )
    users_own = (
        Scorer(judge.scenarios) if judge.linear_breach and not problem.min_on_time else judge
    )
    if score_routes(users_own, stops).breach.any():
        limit = "keeps every stop on time often enough and " * bool(problem.min_on_time)
        raise NoPlanError(
            f"no plan was found{fleet} that {limit}is back before the depot closes. "
            "Allow more bikes or more time."
        )
