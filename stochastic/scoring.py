"""Score any number of routes in double precision, each at its best departure."""

from typing import NamedTuple

import numpy as np

from ..compiled.decorators import Record, entry
from ..physics.legs import Legs, legs_of
from ..problem.instance import Floats, Ints
from .days import LEG, Days, Scorer, lane_count, lay_out_days, minutes_table
from .departure import best_departure

_CASES_AT_ONCE = 1 << 23


class Scores(NamedTuple):
    """Each of shape (routes,)."""

    cost: Floats
    breach: Floats
    departure_min: Floats


def score_routes(scorer: Scorer, stops: Ints) -> Scores:
    """Score zero-padded routes, solving the physics once for each leg and load that they use."""
    scores = np.empty((3, len(stops)))
    problem, lanes = scorer.scenarios.problem, lane_count(scorer.scenarios)
    shape = (*problem.instance.distances_m.shape, problem.bike.load_levels)
    step = max(1, _CASES_AT_ONCE // (lanes * stops.shape[1]))
    for start in range(0, len(stops), step):
        batch = stops[start : start + step]
        keys = np.ravel_multi_index(legs_of(problem.instance, problem.bike, batch), shape)
        distinct, rows = np.unique(keys, return_inverse=True)
        pace = minutes_table(scorer.scenarios, Legs(*np.unravel_index(distinct, shape)), np.float64)
        legs = np.zeros(batch.shape, LEG)
        legs["offset"], legs["scale"], legs["stop"] = rows.reshape(batch.shape) * lanes, 1, batch
        scores[:, start : start + step] = _score_all(lay_out_days(scorer, pace), legs)
    return Scores(*scores)


@entry
def _score_all(days: Days, legs: Record) -> Floats:
    """`legs` has shape (routes, width), and the result (3, routes)."""
    scores = np.empty((3, len(legs)))
    for route in range(len(legs)):
        size = 0
        while legs[route, size].stop:
            size += 1
        cost, breach, departure = best_departure(days, legs[route, : size + 1])
        scores[0, route], scores[1, route], scores[2, route] = cost, breach, departure
    return scores
