"""Everything that decides which plan is best: places, wind, bike, costs and hard limits."""

import math
from dataclasses import KW_ONLY, dataclass, field, replace

from .bike import LOAD_TOLERANCE_KG, Bike
from .delays import Delays
from .errors import InputError, NoPlanError, check_choice, check_number, check_whole, raise_faults
from .instance import MAX_ROUTE_STOPS, Instance, places
from .wind import AnyWind, Wind

DEPARTURES = ("planned", "opening", "first-stop")
OBJECTIVE_LATE_MIN = 5.0  # the thesis's tables charge this for a late delivery, whatever γ2 is
_NOTICEABLE_SHARE = 0.2  # of a bike's own mass


@dataclass(frozen=True, kw_only=True)
class Costs:
    """γ1 for a minute of waiting, γ2 for a late delivery and γ3 for a minute late, in minutes.

    Left out, γ3 is 1, or 0 in the thesis's algorithms.
    """

    wait: float = 1.0
    late: float = 5.0
    late_minute: float | None = None

    def __post_init__(self) -> None:
        check_number("wait", self.wait, 0, 1e6)
        check_number("late", self.late, 0, 1e6)
        check_number("late_minute", late_minute_cost(self), 0, 1e6)


def late_minute_cost(costs: Costs) -> float:
    return 1.0 if costs.late_minute is None else costs.late_minute


@dataclass(frozen=True)
class Problem:
    """One day to plan. `bikes`, `min_on_time` and the depot's closing time are hard limits.

    A Solomon instance brings its own vehicles, costs and hard windows, which replace these.
    """

    instance: Instance
    wind: AnyWind = field(default_factory=Wind)
    _: KW_ONLY
    bike: Bike = field(default_factory=Bike)
    costs: Costs = field(default_factory=Costs)
    departure: str = "planned"
    bikes: int | None = None
    min_on_time: float | None = None
    delays: Delays = field(default_factory=Delays)

    def __post_init__(self) -> None:
        check_choice("departure", self.departure, DEPARTURES)
        if self.bikes is not None:
            check_whole("bikes", self.bikes, 1, 1_000_000)
        if self.min_on_time is not None:
            check_number("min_on_time", self.min_on_time, 0, 1)
        if self.instance.fleet is not None:
            self._adopt_solomon_rules(*self.instance.fleet)
        self._check_weights()
        ids = {place.id for place in places(self.instance)}
        unknown = sorted({end for leg in self.delays.measured_min for end in leg} - ids)
        raise_faults("measured times", [f"{end} is not in {self.instance.name}" for end in unknown])

    def _adopt_solomon_rules(self, vehicles: int, capacity: float) -> None:
        if self.wind != Wind() or self.delays:
            raise InputError(f"{self.instance.name} is a Solomon file: it has no wind or delays")
        self.__dict__.update(
            bike=Bike(capacity_kg=capacity, load_levels=1),
            costs=Costs(wait=0, late=0, late_minute=0),
            departure="opening",
            bikes=self.bikes or vehicles,
            min_on_time=1.0,
        )

    def _check_weights(self) -> None:
        capacity = self.bike.capacity_kg
        faults = [
            f"stop {stop.id} weighs {stop.demand_kg:g} kg, more than a bike's capacity of "
            f"{capacity:g} kg. Split the delivery or raise the capacity."
            for stop in self.instance.stops
            if stop.demand_kg > capacity + LOAD_TOLERANCE_KG
        ]
        raise_faults(self.instance.name, faults)


def bikes_for_weight(problem: Problem) -> int:
    """No plan has fewer routes than this."""
    stops, capacity = problem.instance.stops, problem.bike.capacity_kg
    by_total = math.ceil(math.fsum(s.demand_kg for s in stops) / (capacity + LOAD_TOLERANCE_KG))
    unpairable = sum(s.demand_kg > capacity / 2 + LOAD_TOLERANCE_KG for s in stops)
    return max(by_total, unpairable, min(len(stops), 1))


def most_routes(problem: Problem) -> int:
    stops = len(problem.instance.stops)
    return min(problem.bikes or stops, stops)


def check_fleet(problem: Problem) -> None:
    stops, needed = problem.instance.stops, bikes_for_weight(problem)
    if most_routes(problem) < needed:
        raise NoPlanError(
            f"too few bikes: {math.fsum(s.demand_kg for s in stops):g} kg needs at least {needed} "
            f"bikes of {problem.bike.capacity_kg:g} kg, and the limit is {problem.bikes}"
        )
    if most_routes(problem) * MAX_ROUTE_STOPS < len(stops):
        raise NoPlanError(f"too few bikes: one route holds at most {MAX_ROUTE_STOPS} stops")


def assumptions(problem: Problem) -> tuple[str, ...]:
    sentences = list(problem.instance.assumptions)
    if problem.wind == Wind() and problem.instance.kind != "solomon":
        sentences.append("No wind was given, so the day is taken to be calm.")
    if problem.bike.drag == "thesis-code":
        sentences.append(
            "Drag follows the thesis's code, which is not physical: compare, do not ride."
        )
    return tuple(sentences)


def with_warnings(problem: Problem, *warnings: str) -> Problem:
    if not warnings:
        return problem
    instance = problem.instance
    return replace(problem, instance=replace(instance, warnings=(*instance.warnings, *warnings)))


def doubts(problem: Problem) -> tuple[str, ...]:
    """The warnings that need no plan."""
    bike, sentences = problem.bike, list(problem.instance.warnings)
    phantom_kg = bike.capacity_kg / bike.load_levels / 2
    is_coarse = phantom_kg > _NOTICEABLE_SHARE * bike.empty_kg and bike.capacity_kg > bike.empty_kg
    if is_coarse and problem.instance.kind != "solomon":
        sentences.append(
            f"A capacity of {bike.capacity_kg:g} kg in {bike.load_levels} load levels makes even "
            f"an empty bike ride as if it carried {phantom_kg:.0f} kg, the midpoint of the first "
            "level. Give the real --capacity, or more --load-levels."
        )
    return tuple(sentences)
