"""The one interface to chance: how long legs and services take in each possible day."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..physics.legs import Legs, Riding, ride_legs
from ..problem.instance import Floats, Ints, column, places
from ..problem.problem import Problem
from ..problem.wind import Winds
from .sampling import WindSet, given, is_steady, random_winds, reduced, stratified_winds

PLANNING_STREAM, SIMULATION_STREAM = 41, 42
_WINDS_TO_REDUCE = 4096
_CASES_AT_ONCE = 1 << 16
_SERVICE, _ROAD, _MEASURED = range(3)


@dataclass(frozen=True, eq=False)
class Scenarios:
    """Weighted days. Each has one wind, and its own delay on every leg and at every stop.

    A delay is a hash of `noise`, the day and the leg, so it is the same whenever it is asked for
    and is never stored.
    """

    problem: Problem
    winds: WindSet
    noise: int = 0

    def __len__(self) -> int:
        return len(self.winds.weight)

    def ride(self, legs: Legs) -> Riding:
        """Ride legs of shape (legs,) on every day."""
        instance, delays = self.problem.instance, self.problem.delays
        riding = ride_legs(instance, self.problem.bike, legs, *self.winds[:2])
        pairs = legs.origin * len(instance.distances_m) + legs.destination
        if delays.per_km_min:
            mean_min = delays.per_km_min * instance.distances_m.ravel()[pairs, None] / 1000
            riding.minutes[:] -= mean_min * np.log1p(-self._uniform(_ROAD, pairs))
        for row, pair in enumerate(pairs.tolist() if self.measured else ()):
            if (timings := self.measured.get(pair)) is not None:
                drawn = self._uniform(_MEASURED, np.array([pair]))[0] * len(timings)
                riding.minutes[row] = timings[drawn.astype(int)]
        return riding

    def fill_minutes(self, legs: Legs, out: Floats) -> None:
        """Write the legs' minutes to `out`, of shape (legs, days or more), in little memory.

        Further columns repeat the first day, which makes them harmless as padding.
        """
        step = max(1, _CASES_AT_ONCE // len(self))
        for start in range(0, len(out), step):
            rows = slice(start, start + step)
            out[rows, : len(self)] = self.ride(Legs(*(part[rows] for part in legs))).minutes
        out[:, len(self) :] = out[:, :1]

    def service_min(self, stops: Ints) -> Floats:
        """Shape (stops, days)."""
        stated = column(self.problem.instance, "service_min")[stops, None]
        if not self.problem.delays.service_spread_min:
            return np.repeat(stated, len(self), axis=1)
        spread = np.minimum(stated, self.problem.delays.service_spread_min)
        return stated + spread * (2 * self._uniform(_SERVICE, stops) - 1)

    def fewer(self, count: int) -> "Scenarios":
        return replace(self, winds=reduced(self.winds, count))

    @cached_property
    def measured(self) -> dict[int, Floats]:
        """Timings by origin × places + destination."""
        index = {place.id: k for k, place in enumerate(places(self.problem.instance))}
        return {
            index[origin] * len(index) + index[destination]: np.array(timings, float)
            for (origin, destination), timings in self.problem.delays.measured_min.items()
        }

    def _uniform(self, purpose: int, keys: Ints) -> Floats:
        """Independent draws from [0, 1), shape (keys, days): SplitMix64 of a counter."""
        counter = (keys.astype(np.uint64)[:, None] * 4 + purpose << 24) + np.arange(
            len(self), dtype=np.uint64
        )
        bits = counter * np.uint64(0x9E3779B97F4A7C15) + np.uint64(self.noise)
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            bits = (bits ^ (bits >> shift)) * np.uint64(factor)
        return ((bits ^ (bits >> 31)) >> 11) * 2.0**-53


def has_given_winds(problem: Problem) -> bool:
    return isinstance(problem.wind, Winds) and not problem.wind.observed


def is_certain(problem: Problem) -> bool:
    return is_steady(problem.wind) and not problem.delays


def draw_scenarios(
    problem: Problem, count: int, sampling: str, seed: int, stream: int = PLANNING_STREAM
) -> Scenarios:
    """`count` days, or fewer where more would all be the same.

    Given winds are used exactly. With delays they are repeated, each time with other delays.
    """
    wind_seed, noise_seed = np.random.SeedSequence([seed, stream]).spawn(2)
    rng, wind = np.random.default_rng(wind_seed), problem.wind
    if isinstance(wind, Winds) and not wind.observed:
        winds = given(wind)
        repeats = max(1, count // len(winds.weight)) if problem.delays else 1
        speed_ms, from_deg, weight = (np.tile(values, repeats) for values in winds)
        winds = WindSet(speed_ms, from_deg, weight / repeats)
    elif sampling == "random" or is_steady(wind):
        winds = random_winds(wind, 1 if is_certain(problem) else count, rng)
    elif sampling == "stratified":
        winds = stratified_winds(wind, count, rng)
    else:
        winds = reduced(stratified_winds(wind, _WINDS_TO_REDUCE, rng), count)
    return Scenarios(problem, winds, int(noise_seed.generate_state(1, np.uint64)[0]))
