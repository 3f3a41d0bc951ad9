"""A day with riders from its definition: every rider, order, reload and break. No product code."""

import itertools
import math
from functools import cache

import numpy as np
from brute_force import speed
from support import random_toy

import windroute as wr

RULES = ("shifts", "ready", "bikes", "volume", "pickups", "pairs", "skills", "bound", "breaks")
RULES += ("battery", "swap", "skip")


def toy_day(seed, rules, count):
    """Two riders whose bikes are too small for the day, with these rules made to bind."""
    rng = np.random.default_rng([seed, 11])
    instance = random_toy(seed, count, rng.uniform(15, 55, count).round(), (15, 70), 70)
    stops = [vars(stop).copy() for stop in instance.stops]
    riders = [{"cost_min": rng.uniform(0, 40), "bike": {"capacity_kg": 75}} for _ in range(2)]

    def some(share=0.5):
        return [stop for stop in stops if rng.random() < share]

    if "shifts" in rules:
        riders[0]["ends_min"], riders[1]["starts_min"] = rng.uniform(70, 110), rng.uniform(5, 30)
    if "bikes" in rules:
        riders[1]["bike"] = {"capacity_kg": 130, "empty_kg": 200}
    for stop in some() if "ready" in rules else ():
        stop["ready_min"] = rng.uniform(0, stop["closes_min"])
    for stop in stops if "volume" in rules else ():
        stop["volume_l"] = rng.uniform(10, 70)
        riders[0]["volume_l"], riders[1]["volume_l"] = 80, 110
    for stop in some() if "pickups" in rules else ():
        stop["pickup"] = True
    for stop in some(0.3) if "skills" in rules else ():
        stop["needs"], riders[1]["skills"] = "cold", "cold"
    for stop in some(0.3) if "bound" in rules else ():
        stop["rider"] = rng.choice(["A", "B"])
    for stop in some() if "skip" in rules else ():
        stop["skip_cost_min"] = rng.uniform(0, 25)
    if "pairs" in rules:
        first, second = sorted(stops[:2], key=lambda stop: stop["opens_min"])
        first.update(pair="p", pickup=True)
        second.update(
            pair="p", pickup=False, demand_kg=first["demand_kg"], volume_l=first["volume_l"]
        )
    for rider in riders:
        if "breaks" in rules:
            start = rng.uniform(30, 50)
            rider.update(
                break_min=15, break_from_min=start, break_to_min=start + rng.uniform(0, 20)
            )
        if "battery" in rules or "swap" in rules:
            rider.update(battery_wh=rng.uniform(45, 110), battery_swap="swap" in rules)
    return wr.Problem(
        wr.Instance(instance.depot, [wr.Stop(**stop) for stop in stops], instance.distances_m),
        wr.Winds([3.0, 8.0], [rng.uniform(0, 360)] * 2, [0.6, 0.4]),
        riders=[wr.Rider(name, **terms) for name, terms in zip("AB", riders, strict=True)],
        reload_min=float(rng.choice([0, 6])),
    )


class Day:
    """For default costs and given winds, in each of which every limit must then hold."""

    def __init__(self, problem):
        self.problem, self.places = problem, [problem.instance.depot, *problem.instance.stops]
        self.weights = np.array(problem.wind.weight) / sum(problem.wind.weight)
        self.leg = cache(self._leg)

    def _leg(self, i, j, mass):
        """Minutes and watt-hours, each by wind."""
        a, b, metres = self.places[i], self.places[j], self.problem.instance.distances_m[i][j]
        latitude = math.radians(np.mean([place.lat for place in self.places]))
        bearing = math.atan2((b.lon - a.lon) * math.cos(latitude), b.lat - a.lat)
        theta, figures = math.atan((b.elevation_m - a.elevation_m) / metres), []
        for wind, degrees in zip(
            self.problem.wind.speed_ms, self.problem.wind.from_deg, strict=True
        ):
            angle = math.radians(degrees) - bearing
            v = speed(mass, math.tan(theta), wind, angle)
            head = v + wind * math.cos(angle)
            force = mass * 9.81 * (math.sin(theta) + 0.01 * math.cos(theta))
            force += 0.5 * 1.18 * 1.18 * 0.83 * math.hypot(head, wind * math.sin(angle)) * head
            figures.append(
                (metres / v / 60, np.clip(force * v / 0.95 - 100, 0, 250) * metres / v / 3600)
            )
        return np.array(figures).T

    def trip(self, rider, stops):
        """Its legs, or None if it breaks a rule."""
        bike = {"capacity_kg": 150, "empty_kg": 140} | rider.bike
        own, carried = [self.places[k] for k in stops], set()
        sizes = [np.array([stop.demand_kg, stop.volume_l]) for stop in own]
        loaded = (
            size for stop, size in zip(own, sizes, strict=True) if not (stop.pickup or stop.pair)
        )
        loads = [sum(loaded, np.zeros(2))]
        for stop, size in zip(own, sizes, strict=True):
            if not set(stop.needs) <= set(rider.skills) or stop.rider not in ("", rider.id):
                return None
            if stop.pair and stop.pickup == (stop.pair in carried):
                return None
            carried ^= {stop.pair} - {""}
            loads.append(loads[-1] + (size if stop.pickup else -size))
        if (
            carried
            or (np.max(loads, axis=0) > [bike["capacity_kg"] + 1e-9, rider.volume_l or 1e9]).any()
        ):
            return None
        step = bike["capacity_kg"] / 10
        masses = [
            bike["empty_kg"] + (min(int(max(kg, 0) / step + 1e-9), 9) + 0.5) * step
            for kg, _ in loads
        ]
        return [self.leg(*ends) for ends in zip((0, *stops), (*stops, 0), masses, strict=True)]

    def events(self, rider, trips):
        """(minutes to get there, opens, closes, duration, is a stop) in order, or None."""
        legs = [self.trip(rider, trip) for trip in trips]
        if any(own is None for own in legs):
            return None
        drawn = [sum(leg[1] for leg in own) for own in legs]
        if (np.max(drawn) if rider.battery_swap else sum(drawn).max()) > (rider.battery_wh or 1e9):
            return None
        events, reload = [], self.problem.reload_min
        for number, (trip, own) in enumerate(zip(trips, legs, strict=True)):
            if number:
                ready = max(self.places[k].ready_min for k in trip)
                events.append((0.0, ready - reload, math.inf, reload, False))
            for k, leg in zip(trip, own, strict=False):
                stop = self.places[k]
                events.append((leg[0], stop.opens_min, stop.closes_min, stop.service_min, True))
            events.append((own[-1][0], 0.0, math.inf, 0.0, False))
        return events

    def timed(self, events, earliest, ends):
        """The cost is linear between departures that bring some arrival to an end of a window."""
        events = [*events, (0.0, 0.0, ends, 0.0, False)]
        departures, elapsed = [earliest], np.zeros(len(self.weights))
        for minutes, opens, closes, duration, _ in events:
            elapsed = elapsed + minutes
            departures += [*(opens - elapsed), *(closes - elapsed)]
            elapsed = elapsed + duration
        clock = np.array([[d] for d in departures if earliest <= d < 1e9]) + 0 * self.weights
        cost = 0 * clock
        for minutes, opens, closes, duration, is_stop in events:
            clock, cost = clock + minutes, cost + minutes
            is_late = clock > closes + 1e-8
            cost += np.where(is_late, 5 + clock - closes if is_stop else math.inf, 0)
            cost, clock = cost + np.maximum(opens - clock, 0), np.maximum(clock, opens) + duration
        return (cost @ self.weights).min()

    def cost(self, rider, trips):
        if (events := self.events(rider, trips)) is None:
            return math.inf
        earliest = max(rider.starts_min, *(self.places[k].ready_min for k in trips[0]))
        options = [(events, earliest, rider.ends_min)]
        if rider.break_min:
            pause = (0.0, rider.break_from_min, rider.break_to_min, rider.break_min, False)
            options = [
                (events, earliest, min(rider.ends_min, rider.break_to_min)),
                (events, max(earliest, rider.break_from_min + rider.break_min), rider.ends_min),
            ]
            for k in range(1, len(events)):
                if events[k - 1][4] or np.any(events[k - 1][0]):  # after a stop, or a return
                    options.append(([*events[:k], pause, *events[k:]], earliest, rider.ends_min))
        fixed = rider.cost_min + self.problem.reload_min * (len(trips) - 1)
        return fixed + min(self.timed(*option) for option in options)

    def best_day(self, rider, stops):
        days = [
            np.split(order, np.flatnonzero(cuts) + 1)
            for order in itertools.permutations(stops)
            for cuts in itertools.product((0, 1), repeat=max(len(stops) - 1, 0))
        ]
        return min(self.cost(rider, [tuple(trip.tolist()) for trip in day]) for day in days)

    def optimum(self):
        self.trip = cache(self.trip)
        riders, best_day, least = self.problem.riders, cache(self.best_day), math.inf
        for owners in itertools.product((*riders, None), repeat=len(self.places) - 1):
            own = {r.id: tuple(k for k, o in enumerate(owners, 1) if o is r) for r in riders}
            cost = sum(self.places[k].skip_cost_min for k, o in enumerate(owners, 1) if o is None)
            least = min(least, cost + sum(best_day(r, own[r.id]) for r in riders if own[r.id]))
        return least
