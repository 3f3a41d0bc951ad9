"""How far a rider has come: the stops that are done, and the trip that is under way."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...problem.instance import Stop
from ...problem.plan import Route, Visit


class Done(NamedTuple):
    trip: int  # an index
    visit: Visit
    finished_min: float

    @property
    def behind_min(self) -> float:
        return self.finished_min - planned_finish_min(self.visit)


@dataclass(frozen=True)
class Progress:
    """`trip` is the last that has left, at `left_min`, or -1. `done` is in the order of doing.

    If it `is_reported` it comes from the sheet, and else the rider is taken to be on schedule.
    """

    done: list[Done]
    trip: int
    left_min: float
    is_reported: bool


def planned_start_min(visit: Visit) -> float:
    return max(visit.arrival_min + visit.waiting_min, visit.opens_min)


def planned_finish_min(visit: Visit) -> float:
    return (
        planned_start_min(visit) + visit.service_min if visit.done_min is None else visit.done_min
    )


def progress_of(trips: Sequence[Route], stops: Mapping[str, Stop], now_min: float) -> Progress:
    """Once the sheet marks any stop as done, it decides. Until then a "no" holds up its rider."""
    planned = [
        Done(k, v, planned_finish_min(v)) for k, trip in enumerate(trips) for v in trip.stops
    ]
    marks = [stops[one.visit.id].done if one.visit.id in stops else None for one in planned]
    if any(stop.done for stop in stops.values()):
        done = [one for one, mark in zip(planned, marks, strict=True) if mark]
    elif False in marks:
        done = [one for one in planned[: marks.index(False)] if one.finished_min <= now_min]
    else:
        left = [k for k, trip in enumerate(trips) if trip.departure_min < now_min]
        done = [one for one in planned if one.finished_min <= now_min]
        trip = max([-1, *left, *(one.trip for one in done)])
        return Progress(done, trip, trips[trip].departure_min, is_reported=False)
    done = _with_reported_times(done, stops, now_min)
    return Progress(done, *_trip_by_report(trips, done, stops, now_min), is_reported=True)


def _with_reported_times(done: list[Done], stops: Mapping[str, Stop], now_min: float) -> list[Done]:
    """A stop with no time keeps the plan's, as far as its neighbours' times and the clock allow."""
    given = [stops[one.visit.id].done_min if one.visit.id in stops else None for one in done]
    timed = []
    for at, (one, minutes) in enumerate(zip(done, given, strict=True)):
        if minutes is None:
            before = max((m for m in given[:at] if m is not None), default=0.0)
            after = min((m for m in given[at:] if m is not None), default=now_min)
            minutes = min(max(one.finished_min, before), after)
        timed.append(one._replace(finished_min=minutes))
    return sorted(timed, key=lambda one: (one.trip, one.finished_min))


def _trip_by_report(
    trips: Sequence[Route], done: list[Done], stops: Mapping[str, Stop], now_min: float
) -> tuple[int, float]:
    """The next trip leaves once the last is done, and is as far behind as that was."""
    if not done:
        return 0 if trips[0].departure_min < now_min else -1, trips[0].departure_min
    last, finished = done[-1], {one.visit.id for one in done}
    is_complete = all(v.id in finished or v.id not in stops for v in trips[last.trip].stops)
    if is_complete and last.trip + 1 < len(trips):
        leaves_min = trips[last.trip + 1].departure_min + max(last.behind_min, 0.0)
        if leaves_min < now_min:
            return last.trip + 1, leaves_min
    return last.trip, trips[last.trip].departure_min
