"""The model from its definition, with SciPy's root finder and no code of the product."""

import itertools
import math
from functools import cache

from scipy.optimize import brentq


def speed(mass, slope, wind, angle, drag="physical"):
    theta, head = math.atan(slope), wind * math.cos(angle)

    def spare_watts(v):
        if drag == "physical":
            air = math.hypot(v + head, wind * math.sin(angle)) * (v + head)
        else:
            air = math.sqrt(v * v + v * head + wind * wind) * v * head
        force = mass * 9.81 * (math.sin(theta) + 0.01 * math.cos(theta))
        return 350 - (force + 0.5 * 1.18 * 1.18 * 0.83 * air) * v / 0.95

    return 25 / 3.6 if spare_watts(25 / 3.6) >= 0 else brentq(spare_watts, 0, 25 / 3.6, xtol=1e-12)


class Model:
    """For a problem with the default bike and given winds."""

    def __init__(self, problem):
        self.problem, self.places = problem, [problem.instance.depot, *problem.instance.stops]
        self.weights = [w / sum(problem.wind.weight) for w in problem.wind.weight]
        self.minutes = cache(self._minutes)

    def _minutes(self, i, j, level, day):
        a, b, metres = self.places[i], self.places[j], self.problem.instance.distances_m[i][j]
        if metres == 0:
            return 0.0
        latitude = math.radians(sum(p.lat for p in self.places) / len(self.places))
        bearing = math.atan2((b.lon - a.lon) * math.cos(latitude), b.lat - a.lat)
        angle = math.radians(self.problem.wind.from_deg[day]) - bearing
        slope, wind = (b.elevation_m - a.elevation_m) / metres, self.problem.wind.speed_ms[day]
        return metres / speed(140 + 15 * level + 7.5, slope, wind, angle) / 60

    def legs(self, tour, day):
        path = [0, *tour, 0]
        loads = [sum(self.places[s].demand_kg for s in tour[k:]) for k in range(len(tour) + 1)]
        levels = [min(9, int(round(load, 6) // 15)) for load in loads]
        return [self.minutes(path[k], path[k + 1], levels[k], day) for k in range(len(levels))]

    def cost_at(self, tour, departure, cdf=None):
        costs, total = self.problem.costs, 0.0
        per_minute = 1 if costs.late_minute is None else costs.late_minute
        chance_late = dict.fromkeys(tour, 0.0)
        for day, weight in enumerate(self.weights):
            legs, clock = self.legs(tour, day), departure
            total += weight * sum(legs)
            for k, index in enumerate(tour):
                stop, clock = self.places[index], clock + legs[k]
                late, wait = clock - stop.closes_min, max(stop.opens_min - clock, 0)
                free = k == 0 and self.problem.departure == "first-stop"
                total += weight * costs.wait * wait * (not free) + weight * per_minute * max(
                    late, 0
                )
                total += weight * costs.late * (cdf(late) if cdf else late > 1e-8)
                chance_late[index] += weight * (late > 1e-8)
                clock += wait + stop.service_min
            if clock + legs[-1] > self.places[0].closes_min + 1e-8:
                return math.inf
        too_often = max(chance_late.values()) > 1 - (self.problem.min_on_time or 0) + 1e-9
        return math.inf if too_often else total

    def cost(self, tour):
        """A best departure brings some arrival, had it never waited, to an end of its window."""
        departures = {self.places[0].opens_min}
        for day in range(len(self.weights) if self.problem.departure == "planned" else 0):
            elapsed = 0.0
            for index, leg in zip((*tour, 0), self.legs(tour, day), strict=True):
                stop, elapsed = self.places[index], elapsed + leg
                departures |= {stop.opens_min - elapsed, stop.closes_min - elapsed}
                elapsed += stop.service_min
        return min(self.cost_at(tour, d) for d in departures if self.places[0].opens_min <= d < 1e9)

    def harmless_cost(self, tour):
        """At the latest departure that makes no arrival late, or later than it has to be."""
        latest = math.inf if self.problem.departure == "planned" else 0.0
        for day in range(len(self.weights)):
            clock = elapsed = 0.0
            for index, leg in zip(tour, self.legs(tour, day), strict=False):
                stop, clock, elapsed = self.places[index], clock + leg, elapsed + leg
                latest = min(latest, max(stop.closes_min, clock) - elapsed)
                clock, elapsed = (
                    max(clock, stop.opens_min) + stop.service_min,
                    elapsed + stop.service_min,
                )
        return self.cost_at(tour, latest)

    def optimum(self):
        @cache
        def best_route(stops):
            if sum(self.places[s].demand_kg for s in stops) > 150 + 1e-9:
                return math.inf
            return min(map(self.cost, itertools.permutations(stops)))

        @cache
        def best_plan(left, bikes):
            if not left or not bikes:
                return math.inf if left else 0.0
            return min(
                best_route((left[0], *others))
                + best_plan(tuple(s for s in left[1:] if s not in others), bikes - 1)
                for size in range(len(left))
                for others in itertools.combinations(left[1:], size)
            )

        return best_plan(tuple(range(1, len(self.places))), self.problem.bikes or len(self.places))
