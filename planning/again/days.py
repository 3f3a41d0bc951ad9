"""From a rider's trips in the earlier plan, and their progress, to what a new plan must keep."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from ...problem.columns import BREAK, RELOAD
from ...problem.given import GivenRoute, GivenStop, given_day
from ...problem.instance import Stop
from ...problem.plan import Route, Visit
from ...problem.problem import Problem, riders_of
from ...problem.restart import EarlierDay, Lived
from ...problem.riders import Rider
from .progress import Done, Progress, planned_start_min, progress_of

_ROUNDING_MIN = 0.01


@dataclass(frozen=True)
class DaySoFar:
    problem: Problem
    name: str
    trips: Sequence[Route]
    now_min: float

    @cached_property
    def stops(self) -> dict[str, Stop]:
        return {stop.id: stop for stop in self.problem.instance.stops}

    @cached_property
    def index(self) -> dict[str, int]:
        return {stop: k for k, stop in enumerate(self.stops, 1)}

    @cached_property
    def rider(self) -> Rider:
        return next((r for r in riders_of(self.problem) if r.id == self.name), Rider(self.name))

    @cached_property
    def progress(self) -> Progress:
        return progress_of(self.trips, self.stops, self.now_min)

    @cached_property
    def _ahead(self) -> list[Visit]:
        """The rest of the trip under way, with the stops that are no longer wanted."""
        done = {one.visit.id for one in self.progress.done}
        return [visit for visit in self.trips[self.progress.trip].stops if visit.id not in done]

    def earlier_day(self, keeps: int | None = None) -> EarlierDay:
        """With `keeps`, the trip under way ends after that many more stops."""
        own = [visit for trip in self.trips for visit in trip.stops]
        day = EarlierDay(
            name=self.name,
            stops=self._known(own),
            visits=self._visits(),
            break_from_min=self.now_min if self.progress.trip >= 0 else 0.0,
        )
        if self.progress.trip < 0:
            return day
        day = self._with_goods(self._with_past(day), keeps)
        if not self._has_done_on_this_trip and not day.settled:
            return self._turned_back(day)
        return self._going_on(day)

    def _known(self, visits: Sequence[Visit]) -> tuple[int, ...]:
        return tuple(self.index[visit.id] for visit in visits if visit.id in self.index)

    def _visits(self) -> tuple[int, ...]:
        """As planned, without the trips that a shorter shift has no room for."""
        routes = [
            replace(
                GivenRoute.like(trip),
                stops=tuple(GivenStop(v.id) for v in trip.stops if v.id in self.index),
            )
            for k, trip in enumerate(self.trips)
            if k <= self.progress.trip or trip.return_min <= self.rider.ends_min
        ]
        visits = given_day(self.problem, self.name, routes).tour.visits if routes else ()
        return (BREAK, *visits) if self._rests_before_leaving else visits

    @property
    def _rests_before_leaving(self) -> bool:
        rested_at = (self.rider.break_from_min or 0.0) + self.rider.break_min - _ROUNDING_MIN
        has_none = all(trip.break_after is None for trip in self.trips)
        return bool(self.rider.break_min) and has_none and self.trips[0].departure_min >= rested_at

    @property
    def _has_done_on_this_trip(self) -> bool:
        done = self.progress.done
        return any(one.trip == self.progress.trip and one.visit.id in self.index for one in done)

    def _with_past(self, day: EarlierDay) -> EarlierDay:
        """A trip that is under way, with no stop done yet, has its reload in the past too."""
        past, taken, previous, departure_min = list[Lived](), None, -1, self.progress.left_min
        known = (one for one in self.progress.done if one.visit.id in self.index)
        by_trip = {trip: list(own) for trip, own in groupby(known, lambda one: one.trip)}
        for trip in sorted({*by_trip, self.progress.trip}):
            lived = [self._lived(one) for one in by_trip.get(trip, ())]
            is_current = trip == self.progress.trip
            left_min = self.progress.left_min if is_current else self.trips[trip].departure_min
            left_min = min([left_min, *(one.arrived_min for one in lived)])
            if past:
                past.append(_reload(self.trips[previous], left_min))
            else:
                departure_min = left_min
            past, previous = past + lived, trip
        if (rest := self._break_begun()) is not None and past:
            before = [at for at, one in enumerate(past) if one.arrived_min <= rest + _ROUNDING_MIN]
            taken = max(before, default=0), rest
        return replace(
            day,
            past=tuple(past),
            departure_min=departure_min,
            sets_out_min=departure_min,
            has_rested=rest is not None or self._rests_before_leaving,
            break_taken=taken,
        )

    def _lived(self, one: Done) -> Lived:
        visit, finished_min = one.visit, one.finished_min
        arrived_min, waiting_min = visit.arrival_min, visit.waiting_min
        if abs(one.behind_min) > _ROUNDING_MIN:
            arrived_min, waiting_min = max(finished_min - visit.service_min, 0.0), 0.0
        return Lived(self.index[visit.id], arrived_min, waiting_min, finished_min, finished_min)

    def _break_begun(self) -> float | None:
        """When it began. One at the depot, before a trip that has not left, is still planned."""
        for k, trip in enumerate(self.trips[: self.progress.trip + 1]):
            if trip.break_start_min is None:
                continue
            after = [one for one in self.progress.done if one.visit.id == trip.break_after]
            begins_min = trip.break_start_min + (after[0].behind_min if after else 0.0)
            is_passed = k < self.progress.trip or self._is_past_the_break(trip)
            if is_passed or (after and begins_min <= self.now_min):
                return min(begins_min, self.now_min)
        return None

    def _is_past_the_break(self, trip: Route) -> bool:
        ids = [visit.id for visit in trip.stops]
        later = ids[ids.index(trip.break_after) + 1 :] if trip.break_after in ids else []
        return any(one.visit.id in later for one in self.progress.done)

    def _with_goods(self, day: EarlierDay, keeps: int | None) -> EarlierDay:
        trip, ahead = self.trips[self.progress.trip], self._known(self._ahead)
        returning = tuple(self.index[stop] for stop in trip.brings_back if stop in self.index)
        is_closed = keeps is not None or bool(trip.brings_back)
        settled = self._whole_pairs(ahead[:keeps]) if is_closed else self._bound_for(day)
        places = (self.problem.instance.depot, *self.problem.instance.stops)
        uncollected = {places[k].pair for k in ahead if places[k].pickup and k not in settled}
        goods = tuple(
            k
            for k in ahead
            if k not in settled
            and not places[k].pickup
            and not (places[k].pair and places[k].pair in uncollected)
        )
        collected = {visit.pair for visit in trip.stops if visit.pickup and visit.pair}
        loaded = [v for v in trip.stops if not v.pickup and v.pair not in collected]
        heavier_kg = sum(self.stops.get(v.id, v).demand_kg - v.demand_kg for v in loaded)
        litres = sum(self.stops.get(v.id, v).volume_l for v in loaded)
        return replace(
            day,
            settled=settled,
            ahead=ahead,
            loaded=(trip.load_kg + heavier_kg, litres + sum(places[k].volume_l for k in returning)),
            on_board=() if is_closed else goods,
            brings_back=(*returning, *goods) if is_closed else (),
            is_closed=is_closed or not self._ahead,
        )

    def _whole_pairs(self, kept: tuple[int, ...]) -> tuple[int, ...]:
        """Nothing is collected that will not be delivered."""
        stops = {k: self.problem.instance.stops[k - 1] for k in kept}
        delivered = {"", *(stop.pair for stop in stops.values() if not stop.pickup)}
        return tuple(k for k, stop in stops.items() if stop.pair in delivered)

    def _bound_for(self, day: EarlierDay) -> tuple[int, ...]:
        """The stop that the rider is riding to, or is at, if starting afresh would delay it."""
        if not self._has_done_on_this_trip:
            return self._known(self._ahead)[:1]
        last, trip = self.progress.done[-1], self.trips[self.progress.trip]
        is_break_next = trip.break_after == last.visit.id and not day.has_rested
        if not self._ahead or is_break_next or last.visit.id not in self.index:
            return ()
        following, left_min = self._ahead[0], self._free_at(day)
        arrival_min = left_min + following.leg.travel_min
        if self.progress.is_reported and arrival_min < self.now_min:
            return ()
        is_delayed = self.now_min + following.leg.travel_min > planned_start_min(following)
        return self._known([following]) if is_delayed and left_min < self.now_min else ()

    def _free_at(self, day: EarlierDay) -> float:
        """After the last visit in the past, and any break that follows it."""
        left_min = day.past[-1].left_min if day.past else day.departure_min
        if self._planned_leaving_min(day) > left_min + _ROUNDING_MIN:
            left_min = self._planned_leaving_min(day)
        if day.break_taken is None:
            return left_min
        return max(left_min, day.break_taken[1] + self.rider.break_min * self._rests_there(day))

    def _planned_leaving_min(self, day: EarlierDay) -> float:
        """When the present leg began, if the rider has kept to a plan that held them up."""
        trip, last = self.trips[self.progress.trip], self.progress.done[-1:]
        done = [one.visit for one in self.progress.done if one.trip == self.progress.trip]
        is_off_plan = done != list(trip.stops[: len(done)]) or any(one.behind_min for one in last)
        if is_off_plan or (done and trip.break_after == done[-1].id and not day.has_rested):
            return 0.0
        if self._ahead:
            return self._ahead[0].arrival_min - self._ahead[0].leg.travel_min
        return trip.return_min - trip.home_leg.travel_min

    def _rests_there(self, day: EarlierDay) -> bool:
        is_last = day.break_taken is not None and day.break_taken[0] == len(day.past) - 1
        return is_last and day.past[-1].visit != RELOAD

    def _turned_back(self, day: EarlierDay) -> EarlierDay:
        """The trip has no stop left, so the day stands as it did before it."""
        past = day.past[:-1]
        taken = day.break_taken and (min(day.break_taken[0], len(past) - 1), day.break_taken[1])
        return replace(
            day, past=past, break_taken=taken if past else None, is_closed=True, loaded=(0.0, 0.0)
        )

    def _going_on(self, day: EarlierDay) -> EarlierDay:
        """Set the clock from which the rider goes on."""
        left_min, trip = self._free_at(day), self.trips[self.progress.trip]
        following = self._ahead[0] if self._ahead else None
        if following is None:  # on the way home, where a break may have begun
            begun = trip.break_after == self.problem.instance.depot.id
            day = replace(day, break_from_min=0.0) if begun else day
        elif day.settled[:1] != self._known([following]) or not day.settled:
            left_min = max(left_min, self.now_min)
        elif self.progress.is_reported or not self._follows_the_past:
            left_min = max(left_min, self.now_min - following.leg.travel_min)
        if not day.past:
            return replace(day, sets_out_min=left_min)
        return replace(day, past=(*day.past[:-1], day.past[-1]._replace(left_min=left_min)))

    @property
    def _follows_the_past(self) -> bool:
        """Whether the last stop that was done is still in the sheet."""
        return all(one.visit.id in self.index for one in self.progress.done[-1:])


def _reload(before: Route, left_min: float) -> Lived:
    waiting_min = max(before.waiting_min - sum(stop.waiting_min for stop in before.stops), 0.0)
    return Lived(RELOAD, min(before.return_min, left_min), waiting_min, left_min, left_min)
