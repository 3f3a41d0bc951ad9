"""Routes as arrays: what the search hands to the scorer and the master."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .instance import Floats, Ints

Tour = tuple[int, ...]  # the places of one route in order, without the depot


class Columns(NamedTuple):
    """`stops` has shape (routes, width), each row ending in at least one 0; `cost` is (routes,)."""

    stops: Ints
    cost: Floats

    def take(self, rows: Ints) -> "Columns":
        return Columns(self.stops[rows], self.cost[rows])


def padded(tours: Sequence[Sequence[int]]) -> Ints:
    stops = np.zeros((len(tours), max(map(len, tours), default=0) + 1), np.uint16)
    for row, tour in zip(stops, tours, strict=True):
        row[: len(tour)] = tour
    return stops


def unpadded(stops: Ints) -> list[Tour]:
    return [tuple(row[row > 0].tolist()) for row in stops]


def joined(first: Columns, second: Columns) -> Columns:
    width = max(first.stops.shape[1], second.stops.shape[1])
    rows = [np.pad(c.stops, ((0, 0), (0, width - c.stops.shape[1]))) for c in (first, second)]
    return Columns(np.concatenate(rows), np.concatenate([first.cost, second.cost]))
