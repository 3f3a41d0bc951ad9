"""The master's linear relaxation, whose prices say which routes are worth a place in it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from ..problem.columns import PLACE_MASK, Columns, Tour
from ..problem.instance import Floats, Ints

_ADDED_AT_ONCE = 400


class Fleet(NamedTuple):
    """A plan serves `stops` stops on `fewest` to `most` routes.

    It has at most `riders[k]` routes of kind k. With `skip_cost`, shape (places,), it may leave
    stops out.
    """

    stops: int
    fewest: int
    most: int
    riders: tuple[int, ...] = ()
    skip_cost: Floats | None = None

    def left_out(self, tours: Sequence[Tour]) -> list[int]:
        return sorted(set(range(1, self.stops + 1)).difference(*(tour.stops for tour in tours)))

    def cost_of_skipping(self, tours: Sequence[Tour]) -> float:
        left_out = self.left_out(tours)
        if self.skip_cost is None:
            return math.inf if left_out else 0.0
        return float(self.skip_cost[left_out].sum())


class Prices(NamedTuple):
    """Dual values. Any plan costs at least `bound` plus the reduced costs of its routes."""

    of_place: Floats  # (places,), 0 for the depot
    of_route: float
    of_kind: Floats  # (kinds,)
    bound: float

    def reduced_costs(self, columns: Columns) -> Floats:
        worth = columns.sum_over_stops(self.of_place) + self.of_route + self.of_kind[columns.rider]
        return columns.cost - worth


def relaxation_prices(columns: Columns, fleet: Fleet, seconds: float = np.inf) -> Prices:
    """Solve the relaxation by sifting: only routes with a negative reduced cost enter it."""
    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("time_limit", seconds)
    # Row 0 counts routes, row k serves stop k, and the rest count the routes of each kind.
    rows, nothing, counts = fleet.stops + 1, np.zeros(0, np.int32), _counts(fleet)
    lower = np.concatenate([[fleet.fewest], np.ones(fleet.stops), np.zeros(len(counts))])
    upper = np.concatenate([[fleet.most], np.ones(fleet.stops), counts])
    lp.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))
    unserved = np.full(rows, 10 * columns.cost.max(initial=1.0) + 1000)  # keeps it feasible
    if fleet.skip_cost is not None:
        unserved[1:] = fleet.skip_cost[1:]
    _add(lp, unserved, np.arange(rows), np.arange(rows))
    waiting = np.ones(len(columns.cost), bool)
    entering = np.arange(min(len(waiting), _ADDED_AT_ONCE + fleet.stops))
    while True:
        waiting[entering] = False
        _add_routes(lp, columns.take(entering), fleet.stops)
        lp.run()
        prices = _prices(np.array(lp.getSolution().row_dual), fleet)
        reduced = np.where(waiting, prices.reduced_costs(columns), 0)
        negative = np.flatnonzero(reduced < -1e-7)
        if not len(negative) or lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return prices
        entering = negative[np.argsort(reduced[negative], kind="stable")[:_ADDED_AT_ONCE]]


def _counts(fleet: Fleet) -> Floats:
    """With one kind, row 0 is the limit, and this one never binds."""
    return np.array(fleet.riders if len(fleet.riders) > 1 else [fleet.most + 1], float)


def _add_routes(lp: highspy.Highs, columns: Columns, stops: int) -> None:
    is_stop = columns.visits <= PLACE_MASK
    starts = np.concatenate([[0], np.cumsum(is_stop)])[columns.starts[:-1]]
    counters = np.column_stack([np.zeros(len(columns), int), stops + 1 + columns.rider])
    rows = np.insert(columns.visits[is_stop], np.repeat(starts, 2), counters.ravel())
    _add(lp, columns.cost, starts + 2 * np.arange(len(columns)), rows)


def _add(lp: highspy.Highs, cost: Floats, starts: Ints, rows: Ints) -> None:
    lower, upper, ones = np.zeros(len(cost)), np.full(len(cost), np.inf), np.ones(len(rows))
    indices = starts.astype(np.int32), rows.astype(np.int32)
    lp.addCols(len(cost), cost.astype(np.float64), lower, upper, len(rows), *indices, ones)


def _prices(duals: Floats, fleet: Fleet) -> Prices:
    of_route, duals[0] = float(duals[0]), 0.0
    of_place, of_kind = duals[: fleet.stops + 1], np.minimum(duals[fleet.stops + 1 :], 0)
    if fleet.skip_cost is not None:
        of_place = np.minimum(of_place, fleet.skip_cost)
    routes = fleet.fewest if of_route > 0 else fleet.most
    bound = of_place.sum() + of_route * routes + of_kind @ _counts(fleet)
    return Prices(of_place, of_route, of_kind, float(bound))
