"""Every set of stops that one bike can carry, with the least riding that can serve it."""

from typing import NamedTuple

import numpy as np

from ..compiled.decorators import entry
from ..physics.legs import load_level
from ..problem.bike import LOAD_TOLERANCE_KG
from ..problem.instance import Floats, Ints, column
from ..problem.problem import Problem

MAX_SUBSET_STOPS = 60
MAX_SUBSET_CELLS = 24_000_000  # sets × places; each cell takes 12 bytes


class Subsets(NamedTuple):
    """Sets are numbered in the order of their masks, in which stop k is bit k. Set 0 is empty."""

    mask: Ints  # (sets,)
    level: Ints  # (sets,): of a bike that carries the set
    without: Ints  # (sets, places): the set less one stop, or -1 where it is no member
    to_go: Floats  # (sets, places): the least mean riding from a place, through the set, and home


def carriable_sets(problem: Problem) -> tuple[Ints, Floats] | None:
    """The masks and the weights of all sets, or None as soon as they are too many."""
    demand = column(problem.instance, "demand_kg")
    if len(demand) - 1 > MAX_SUBSET_STOPS:
        return None
    masks, weights = np.zeros(1, np.int64), np.zeros(1)
    for stop in range(1, len(demand)):
        fits = weights + demand[stop] <= problem.bike.capacity_kg + LOAD_TOLERANCE_KG
        if (len(masks) + np.count_nonzero(fits)) * len(demand) > MAX_SUBSET_CELLS:
            return None
        masks = np.append(masks, masks[fits] | 1 << stop)
        weights = np.append(weights, weights[fits] + demand[stop])
    return masks, weights


def tabulate(problem: Problem, masks: Ints, weights: Floats, mean_minutes: Floats) -> Subsets:
    """`mean_minutes` has shape (places, places, levels)."""
    shape = (len(masks), len(mean_minutes))
    level = load_level(problem.bike, weights)
    subsets = Subsets(masks, level, np.full(shape, -1, np.int32), np.full(shape, np.inf))
    _held_karp(subsets, np.ascontiguousarray(mean_minutes.T))
    return subsets


@entry
def _held_karp(subsets: Subsets, minutes_to: Floats) -> None:
    """The load on a leg is the weight of the set still to serve, so the recursion is exact.

    `minutes_to` has shape (levels, destinations, origins).
    """
    places = minutes_to.shape[1]
    smaller = np.zeros(places, np.int64)  # masks ascend, so these only ever move forward
    for origin in range(places):
        subsets.to_go[0, origin] = minutes_to[0, 0, origin]
    for index in range(1, len(subsets.mask)):
        for stop in range(1, places):
            if subsets.mask[index] >> stop & 1:
                while subsets.mask[smaller[stop]] < subsets.mask[index] - (1 << stop):
                    smaller[stop] += 1
                subsets.without[index, stop] = smaller[stop]
                onward = subsets.to_go[smaller[stop], stop]
                for origin in range(places):
                    via = minutes_to[subsets.level[index], stop, origin] + onward
                    subsets.to_go[index, origin] = min(subsets.to_go[index, origin], via)


@entry
def sum_over_members(subsets: Subsets, of_place: Floats) -> Floats:
    """Shape (sets,), from one value a place."""
    sums = np.zeros(len(subsets.mask))
    for index in range(1, len(sums)):
        stop = 1
        while subsets.without[index, stop] < 0:
            stop += 1
        sums[index] = sums[subsets.without[index, stop]] + of_place[stop]
    return sums
