"""The plan to start from: that it is of this day, and its times where it has none."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...physics.geometry import great_circle_m
from ...problem.clock import show_time
from ...problem.errors import InputError, check_number, raise_faults
from ...problem.given import GivenRoute, GivenStop, matched_days
from ...problem.instance import MAX_MINUTES, Stop
from ...problem.plan import Place, Plan
from ...problem.problem import Problem, riders_of
from ...problem.riders import Rider
from ...problem.settings import Scoring
from ..algorithms import configure
from ..assessment import Result, assess
from ..control import Listener
from ..simulate import with_break
from ..warm_up import warm_up

_SAME_PLACE_M = 100.0
_TIMING_DAYS = 500


def check_same_day(problem: Problem, plan: Plan, source: str) -> None:
    instance = problem.instance
    if plan.date and instance.date and plan.date != instance.date:
        raise InputError(
            f"{source} is a plan for {plan.date}, and {instance.name} is for {instance.date}"
        )
    if plan.kind != instance.kind or _is_elsewhere(plan.depot, instance.depot, plan.kind):
        raise InputError(
            f"{source} is a plan for another depot, at {plan.depot.lat:.5f}, {plan.depot.lon:.5f}. "
            f"That of {instance.name} is at {instance.depot.lat:.5f}, {instance.depot.lon:.5f}."
        )


def check_same_stops(
    problem: Problem, routes: Sequence[GivenRoute], left_out: Sequence[str], source: str
) -> None:
    """A few stops may have moved. If most have, their ids are those of another day."""
    instance, planned = problem.instance, [stop for route in routes for stop in route.stops]
    known = {stop.id: stop for stop in instance.stops}
    shared = [stop for stop in planned if str(stop.id) in known]
    if planned and known and not shared and known.keys().isdisjoint(left_out):
        raise InputError(f"{source} has no stop of {instance.name}. Is it a plan for another day?")
    moved = [stop.id for stop in shared if _is_elsewhere(stop, known[str(stop.id)], instance.kind)]
    if len(moved) > max(len(shared) / 2, 1):
        raise InputError(
            f"{source}: {len(moved)} of its stops, such as {moved[0]}, lie elsewhere in "
            f"{instance.name}. Is it a plan for another day?"
        )
    if routes and bool(riders_of(problem)) != any(r.rider and r.trip for r in routes):
        if not riders_of(problem):
            raise InputError(f"{source} is a plan for riders. Give their --riders too.")
        if not any(route.rider for route in routes):
            raise InputError(f"{source} is a plan without riders. Leave --riders out.")


def _is_elsewhere(one: GivenStop | Place, other: Stop, kind: str) -> bool:
    if one.lat is None or one.lon is None:
        return False
    if kind == "solomon":
        return (one.lat, one.lon) != (other.lat, other.lon)
    return bool(great_circle_m(*np.array([one.lat, one.lon, other.lat, other.lon])) > _SAME_PLACE_M)


def check_now(problem: Problem, plan: Plan, now_min: float | None, source: str) -> None:
    instance, fixed_until = problem.instance, plan.changes and plan.changes.now_min
    done = [stop for stop in instance.stops if stop.done]

    def time(minutes: float) -> str:
        return show_time(minutes, instance.kind)

    if fixed_until and (now_min is None or now_min < fixed_until):
        raise InputError(f"{source} was made at {time(fixed_until)}. Give a --now from then on.")
    if now_min is None:
        if done:
            raise InputError(f"stop {done[0].id} is marked as done, which needs --now")
        return
    check_number("now_min", now_min, 0, MAX_MINUTES)
    opens, ends = instance.depot.opens_min, _end_of_day(problem, plan)
    if not opens <= now_min <= ends:
        raise InputError(
            f"--now {time(now_min)} is outside the day, "
            f"which runs from {time(opens)} to {time(ends)}"
        )
    planned = {stop.id for route in plan.routes for stop in route.stops}
    faults = [
        f"stop {s.id} is done, and is on no route of {source}" for s in done if s.id not in planned
    ]
    faults += [
        f"stop {stop.id} is done at {time(stop.done_min)}, and it is only {time(now_min)}"
        for stop in done
        if stop.done_min is not None and stop.done_min > now_min
    ]
    raise_faults(instance.name, faults)


def _end_of_day(problem: Problem, plan: Plan) -> float:
    """When the depot closes, or else the last shift, window or route ends."""
    instance = problem.instance
    if instance.depot.closes_min < math.inf:
        return instance.depot.closes_min
    ends = [rider.ends_min for rider in riders_of(problem)]
    ends += [stop.closes_min for stop in instance.stops]
    latest = max((route.return_p95_min for route in plan.routes), default=instance.depot.opens_min)
    if math.inf in ends:
        latest = max(latest, 24 * 60)
    return max(latest, *(end for end in (0.0, *ends) if end < math.inf))


def with_marks(problem: Problem, routes: Sequence[GivenRoute]) -> Problem:
    """A stop that the sheet does not mark as done, or not, may be marked in the plan."""
    marks = {str(s.id): s for route in routes for s in route.stops if s.done is not None}
    stops = tuple(
        replace(stop, done=marks[stop.id].done, done_min=marks[stop.id].done_min)
        if stop.id in marks and stop.done is None
        else stop
        for stop in problem.instance.stops
    )
    return replace(problem, instance=replace(problem.instance, stops=stops)) if marks else problem


def with_those_who_left(problem: Problem, plan: Plan, now_min: float) -> Problem:
    """A rider who set out, and is no longer listed, has a shift that ends now."""
    listed, stored = {rider.id for rider in riders_of(problem)}, plan.settings.get("riders", [])
    bikes = {terms.get("id"): terms.get("bike") for terms in stored if isinstance(terms, dict)}
    started = {route.rider for route in plan.routes if route.departure_min < now_min}
    gone = [
        Rider(
            day.id,
            name=day.name,
            starts_min=day.starts_min,
            ends_min=now_min,
            bike=bikes.get(day.id),
        )
        for day in plan.riders
        if day.id in started - listed
    ]
    return replace(problem, riders=(*riders_of(problem), *gone)) if gone else problem


def timed(
    problem: Problem, routes: Sequence[GivenRoute], source: str, progress: Listener | None
) -> Plan:
    """Routes that came without times, as they would be ridden. They may break any rule."""
    known = {problem.instance.depot.id, *(stop.id for stop in problem.instance.stops)}
    kept = [
        replace(
            route,
            stops=tuple(GivenStop(stop.id) for stop in route.stops if str(stop.id) in known),
            break_after=route.break_after if route.break_after in known else None,
        )
        for route in routes
    ]
    days = matched_days(problem, [route for route in kept if route.stops], source, is_whole=False)
    warm_up(progress)
    judge = configure(problem, "default", Scoring(), 0).judge
    days = [with_break(judge, day) for day in days]
    result = Result(
        tours=[day.tour for day in days],
        judge=judge,
        method="given routes",
        departures=tuple(day.departure_min for day in days),
        riders={day.tour: day.name for day in days if riders_of(problem)},
    )
    return assess(problem, result, 0, _TIMING_DAYS)
