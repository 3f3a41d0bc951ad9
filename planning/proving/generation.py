"""Column generation with cuts. Every round ends in a bound, whatever its prices are.

Row 0 counts the routes, row k serves stop k, and the rest are cuts. For any prices of the right
signs, a plan costs at least the rows' worth plus the reduced costs of its routes.
"""

from typing import NamedTuple

import numpy as np

from ...models.growing_master import GrowingMaster, Solution
from ...models.relaxation import Fleet
from ...problem.columns import DEPOT, Columns
from ...problem.instance import Floats
from ...proofs.cuts import Cut, charges_of, coefficients
from ...proofs.pricing.labelling import Aim
from ...proofs.pricing.labels import Charges
from ...proofs.pricing.pricer import Priced, Pricer

TOLERANCE = 1e-6
_BEAMS = (12, 100, 800, 6400)
_FOUND_A_STOP = 3
_ENOUGH_A_STOP = 0.25  # routes that pay, from a beam that was too narrow for a good bound
_REACH = 0.15  # of a stop's mean price
_MOST_COLUMNS_A_ROW, _KEPT_COLUMNS_A_ROW = 16, 8


class Round(NamedTuple):
    """Any plan costs at least `bound` plus the reduced cost of any one of its routes."""

    prices: Floats
    charges: Charges
    priced: Priced
    bound: float
    paying: int  # of the routes that it found


class Generation:
    """A master that keeps its prices near a `centre`: those of the best round.

    For that it may serve each stop too seldom or too often, by the share `pull`, at a price just
    off the centre. Any row may be met at a ruinous cost, so there is always a solution.
    """

    def __init__(self, pricer: Pricer, fleet: Fleet, centre: Floats, ruinous: float) -> None:
        self.pricer, self.fleet, self.centre, self.ruinous = pricer, fleet, centre, ruinous
        self.cuts, self.columns = list[Cut](), Columns.of([])
        self.bound, self.pull, self.is_pulled = -np.inf, 0.0, False
        self._rows, self._stand_ins = fleet.stops + 1, 3 * fleet.stops + 1
        lower, upper = np.ones((2, self._rows))
        lower[DEPOT], upper[DEPOT] = fleet.fewest, fleet.most
        self._master, rows = GrowingMaster(lower, upper), np.eye(self._rows)
        table = np.column_stack([rows[:, 1:], -rows[:, 1:], rows[:, 1:], rows[:, DEPOT]])
        self._master.add_columns(np.full(self._stand_ins, ruinous), table)

    def with_routes(self, fewest: int, most: int) -> "Generation":
        """A copy for the plans with so many routes."""
        fleet = self.fleet._replace(fewest=fewest, most=most)
        copy = Generation(self.pricer, fleet, self.centre, self.ruinous)
        copy.add(self.columns)
        copy.add_cuts(self.cuts)
        copy.bound = self.bound
        return copy

    def solve(self, seconds: float) -> Solution | None:
        """Its shares and reduced costs are those of `columns`."""
        centre, own = self.centre[1:], slice(self._stand_ins, None)
        reach = _REACH * np.abs(centre).mean()
        self._master.change_first_columns(
            np.concatenate([reach + centre, reach - centre]), self.pull
        )
        if (solution := self._master.solve(seconds)) is None:
            return None
        prices = solution.prices
        for row, cut in enumerate(self.cuts, self._rows):
            prices[row] = max(prices[row], 0.0) if cut.memory is None else min(prices[row], 0.0)
        self.is_pulled = bool(solution.shares[: 2 * len(centre)].max() > TOLERANCE)
        return solution._replace(
            shares=solution.shares[own], reduced_costs=solution.reduced_costs[own]
        )

    def price(self, prices: Floats) -> Round | None:
        """Add the routes that pay, from as narrow a beam as will do. None if it was stopped."""
        charges = charges_of(prices[: self._rows], self.cuts, prices[self._rows :])
        for beam in _BEAMS:
            priced = self.pricer.price(charges, Aim(-TOLERANCE, beam), _FOUND_A_STOP)
            if priced is None:
                return None
            bound, paying = self._bound(prices, priced), priced.columns.cost < -10 * TOLERANCE
            if bound > self.bound:
                self.bound, self.centre = bound, prices[: self._rows]
            if priced.is_whole or paying.sum() > _ENOUGH_A_STOP * self.fleet.stops:
                break
        assert priced is not None
        found = priced.columns.take(np.flatnonzero(paying))
        self.add(found.costing(found.cost + self.worth(prices, found)))
        return Round(prices, charges, priced, bound, len(found))

    def bound_by_number(self, prices: Floats, least: float) -> float:
        """If no route has a reduced cost below `least`."""
        limits = np.array([cut.limit for cut in self.cuts])
        worth = prices[1 : self._rows].sum() + prices[self._rows :] @ limits
        a_route = prices[DEPOT] + least
        return float(worth + a_route * (self.fleet.fewest if a_route > 0 else self.fleet.most))

    def _bound(self, prices: Floats, priced: Priced) -> float:
        """The routes' reduced costs are bounded by their number, and by their total load."""
        a_unit = (priced.least_by_load[1:] / np.arange(1, len(priced.least_by_load))).min(initial=0)
        by_load = self.bound_by_number(prices, 0.0) + a_unit * self.pricer.relaxed.units.sum()
        return max(self.bound_by_number(prices, priced.least), float(by_load))

    def worth(self, prices: Floats, columns: Columns) -> Floats:
        """What the prices pay for each route."""
        worth = columns.sum_over_stops(prices[: self._rows]) + prices[DEPOT]
        for cut, price in zip(self.cuts, prices[self._rows :], strict=True):
            if price:
                worth += price * coefficients([cut], columns)[0]
        return worth

    def add(self, columns: Columns) -> None:
        visits = np.zeros((self._rows, len(columns)))
        routes = np.repeat(np.arange(len(columns)), np.diff(columns.starts))
        np.add.at(visits, (columns.visits, routes), 1)
        visits[DEPOT] = 1
        self._master.add_columns(
            columns.cost, np.vstack([visits, coefficients(self.cuts, columns)])
        )
        self.columns = self.columns.followed_by(columns)

    def add_cuts(self, cuts: list[Cut]) -> None:
        limit = np.array([cut.limit for cut in cuts], float)
        is_floor = np.array([cut.memory is None for cut in cuts], bool)
        stand_ins = np.zeros((len(cuts), self._stand_ins))
        stand_ins[:, -1] = is_floor
        table = np.column_stack([stand_ins, coefficients(cuts, self.columns)])
        self._master.add_rows(
            np.where(is_floor, limit, -np.inf), np.where(is_floor, np.inf, limit), table
        )
        self.cuts = self.cuts + cuts

    def drop_slack_cuts(self, solution: Solution) -> None:
        limits = np.array([cut.limit for cut in self.cuts])
        is_slack = np.abs(solution.activity[self._rows :] - limits) > TOLERANCE
        self._master.drop_rows(self._rows + np.flatnonzero(is_slack))
        self.cuts = [cut for cut, slack in zip(self.cuts, is_slack, strict=True) if not slack]

    def drop_dear_columns(self, solution: Solution) -> None:
        """Of those that the solution knows, once they are many."""
        rows, reduced = len(solution.prices), solution.reduced_costs
        if len(reduced) > _MOST_COLUMNS_A_ROW * rows:
            kept_up_to = max(np.sort(reduced)[_KEPT_COLUMNS_A_ROW * rows], TOLERANCE)
            dear = np.flatnonzero(reduced > kept_up_to)
            self._master.drop_columns(self._stand_ins + dear)
            self.columns = self.columns.take(np.delete(np.arange(len(self.columns)), dear))
