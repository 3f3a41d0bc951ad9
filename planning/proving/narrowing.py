"""Thin out a list of routes before the master sees it, by cuts and reduced costs.

Pricing is now a look through the list, so subset rows are cheap, and can remember everything.
"""

from collections.abc import Callable

import numpy as np

from ...models.growing_master import Solution
from ...problem.columns import Columns
from ...problem.instance import Floats
from ...proofs.cuts import broken_subset_rows
from .generation import TOLERANCE, Generation

FEW_ROUTES = 1000
_ADDED_AT_ONCE, _CUTS_A_ROUND = 300, 40
_WORTHWHILE_SHARE, _PATIENCE = 0.03, 4  # of the gap that a round must close; rounds that need not


def narrowed(
    master: Generation, routes: Columns, to_beat: float, seconds_left: Callable[[], float]
) -> tuple[Columns, float]:
    """The routes that can be in a plan below `to_beat`, and a bound on the plans made of `routes`.

    `master` has no columns yet. Where the bound is above `to_beat`, only that much is known.
    """
    bound, idle, places = -np.inf, 0, master.fleet.stops + 1
    while len(routes) > FEW_ROUTES and idle < _PATIENCE:
        if (priced := _priced_out(master, routes, seconds_left)) is None:
            break
        solution, reduced = priced
        floor = master.bound_by_number(solution.prices, min(reduced.min(), 0.0))
        idle += floor - bound < _WORTHWHILE_SHARE * (to_beat - floor)
        bound = max(bound, floor)
        routes = routes.take(np.flatnonzero(floor + reduced <= to_beat + 100 * TOLERANCE))
        used = np.flatnonzero(solution.shares > TOLERANCE)
        cuts = broken_subset_rows(
            master.columns.take(used), solution.shares[used], places, _CUTS_A_ROUND
        )
        if not cuts:
            break
        master.drop_dear_columns(solution)
        master.drop_slack_cuts(solution)
        master.add_cuts([cut._replace(memory=np.ones((places, places), bool)) for cut in cuts])
    return routes, min(bound, to_beat)


def _priced_out(
    master: Generation, routes: Columns, seconds_left: Callable[[], float]
) -> tuple[Solution, Floats] | None:
    """The master's optimum over all the routes, and their reduced costs. None once time is up."""
    while seconds_left() > 0 and (solution := master.solve(seconds_left())) is not None:
        reduced = routes.cost - master.worth(solution.prices, routes)
        paying = np.flatnonzero(reduced < -10 * TOLERANCE)
        if not len(paying):
            return solution, reduced
        master.add(routes.take(paying[np.argsort(reduced[paying])[:_ADDED_AT_ONCE]]))
    return None
