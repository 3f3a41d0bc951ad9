"""The master's linear relaxation, whose prices say which routes are worth a place in it."""

from typing import NamedTuple

import highspy
import numpy as np

from ..problem.columns import Columns
from ..problem.instance import Floats, Ints

_ADDED_AT_ONCE = 400


class Fleet(NamedTuple):
    """A plan serves `stops` stops on `fewest` to `most` routes."""

    stops: int
    fewest: int
    most: int


class Prices(NamedTuple):
    """Dual values. Any plan costs at least `bound` plus the reduced costs of its routes."""

    of_place: Floats  # (places,), 0 for the depot
    of_route: float
    bound: float

    def reduced_costs(self, columns: Columns) -> Floats:
        return columns.cost - columns.sum_over_stops(self.of_place) - self.of_route


def relaxation_prices(columns: Columns, fleet: Fleet, seconds: float = np.inf) -> Prices:
    """Solve the relaxation by sifting: only routes with a negative reduced cost enter it."""
    lp = highspy.Highs()
    lp.setOptionValue("output_flag", False)
    lp.setOptionValue("time_limit", seconds)
    rows, nothing = fleet.stops + 1, np.zeros(0, np.int32)
    lower, upper = np.ones(rows), np.ones(rows)
    lower[0], upper[0] = fleet.fewest, fleet.most  # row 0 counts routes, row k serves stop k
    lp.addRows(rows, lower, upper, 0, nothing, nothing, np.zeros(0))
    unserved = 10 * columns.cost.max(initial=1.0) + 1000  # keeps the relaxation feasible
    _add(lp, np.full(rows, unserved), np.arange(rows), np.arange(rows))
    waiting = np.ones(len(columns.cost), bool)
    entering = np.arange(min(len(waiting), _ADDED_AT_ONCE + fleet.stops))
    while True:
        waiting[entering] = False
        _add_routes(lp, columns.take(entering))
        lp.run()
        prices = _prices(np.array(lp.getSolution().row_dual), fleet)
        reduced = np.where(waiting, prices.reduced_costs(columns), 0)
        negative = np.flatnonzero(reduced < -1e-7)
        if not len(negative) or lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return prices
        entering = negative[np.argsort(reduced[negative], kind="stable")[:_ADDED_AT_ONCE]]


def _add_routes(lp: highspy.Highs, columns: Columns) -> None:
    rows = np.insert(columns.visits, columns.starts[:-1], 0)  # each starts with row 0
    starts = columns.starts[:-1] + np.arange(len(columns))
    _add(lp, columns.cost, starts, rows)


def _add(lp: highspy.Highs, cost: Floats, starts: Ints, rows: Ints) -> None:
    lower, upper, ones = np.zeros(len(cost)), np.full(len(cost), np.inf), np.ones(len(rows))
    indices = starts.astype(np.int32), rows.astype(np.int32)
    lp.addCols(len(cost), cost.astype(np.float64), lower, upper, len(rows), *indices, ones)


def _prices(duals: Floats, fleet: Fleet) -> Prices:
    of_route, duals[0] = float(duals[0]), 0.0
    bound = duals.sum() + of_route * (fleet.fewest if of_route > 0 else fleet.most)
    return Prices(duals, of_route, float(bound))
