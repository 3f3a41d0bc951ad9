"""Finish a new plan: what is over as it was, and what has changed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...problem.columns import PLACE_MASK, RELOAD, Tour
from ...problem.instance import Stop, places
from ...problem.plan import Change, Changes, Plan, Route, Visit, day_name, days_of
from ...problem.problem import earlier_days, rider_kinds
from ...problem.restart import EarlierDay
from .restarting import Replanning

NOTICEABLE_MIN = 10.0


def with_changes(plan: Plan, again: Replanning, tours: Sequence[Tour]) -> Plan:
    """`plan.planning.cost` loses the cost of changes, so that it compares with any other plan's."""
    problem, routes = again.problem, list(plan.routes)
    stops, kinds = places(problem.instance), rider_kinds(problem)
    days = {stops[tour.stops[0]].id: kinds[tour.rider].earlier for tour in tours}
    names = {}  # from a day's earlier name to its present one
    for own in days_of(plan):
        if (day := days[routes[own[0]].stops[0].id]) is not None:
            names[day.name] = day_name(plan, own[0])
            routes[own[0] : own[-1] + 1] = _as_lived(day, [routes[k] for k in own], stops)
    plan = replace(plan, routes=tuple(routes))
    home = {stop: day for day in earlier_days(problem) for stop in day.stops}
    moved = sum(
        home.get(stop) not in (None, kinds[tour.rider].earlier)
        for tour in tours
        for stop in tour.stops
    )
    changes = Changes(
        now_min=again.terms.now_min,
        done=sum(stop.done_min is not None for route in routes for stop in route.stops),
        cost=float(moved * again.terms.change_cost_min),
        stops=tuple(_changes(plan, again, names)),
    )
    renamed = [
        f"{was.capitalize()} of the earlier plan is now {name}."
        for was, name in names.items()
        if was != name
    ]
    return replace(
        plan,
        changes=changes,
        planning=replace(plan.planning, cost=round(plan.planning.cost - changes.cost, 6)),
        warnings=(*plan.warnings, *renamed),
        settings=plan.settings | {"change_cost_min": float(again.terms.change_cost_min)},
    )


def _as_lived(day: EarlierDay, trips: list[Route], stops: Sequence[Stop]) -> list[Route]:
    if not day.fixed:
        return trips
    done = {stops[one.visit].id: one.finished_min for one in day.past if one.visit <= PLACE_MASK}
    trips = [
        replace(trip, stops=tuple(replace(v, done_min=done.get(v.id)) for v in trip.stops))
        for trip in trips
    ]
    trips[0] = replace(trips[0], departure_min=day.departure_min)
    if day.break_taken is not None:
        at, begins_min = day.break_taken
        k, after = day.fixed[:at].count(RELOAD), stops[day.fixed[at] & PLACE_MASK].id
        trips[k] = replace(trips[k], break_after=after, break_start_min=begins_min)
    k = day.fixed.count(RELOAD)
    delivered = {visit.id for visit in trips[k].stops}
    goods = (stops[stop].id for stop in (*day.brings_back, *day.on_board))
    trips[k] = replace(trips[k], brings_back=tuple(stop for stop in goods if stop not in delivered))
    return trips


def _served(plan: Plan) -> dict[str, tuple[str, Visit]]:
    return {
        v.id: (day_name(plan, k), v) for k, route in enumerate(plan.routes) for v in route.stops
    }


def _changes(plan: Plan, again: Replanning, names: dict[str, str]) -> Iterator[Change]:
    before, after = _served(again.earlier), _served(plan)
    listed = {stop.id: stop.name for stop in again.problem.instance.stops}
    for stop in dict.fromkeys([*after, *again.planned_ids]):
        (was, old), (rider, new) = (served.get(stop, (None, None)) for served in (before, after))
        if new is None:
            what = "left out" if stop in listed else "dropped"
        elif old is None:
            what = "new"
        elif names.get(was or "") != rider:
            what = "moved"
        elif new.done_min is None and abs(new.arrival_min - old.arrival_min) > NOTICEABLE_MIN:
            what = "retimed"
        else:
            continue
        yield Change(
            what=what,
            id=stop,
            name=listed.get(stop, old.name if old else ""),
            was=rider if what == "retimed" else was,
            rider=rider,
            was_arrival_min=old.arrival_min if old else None,
            arrival_min=new.arrival_min if new else None,
        )
