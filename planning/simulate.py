"""`simulate`: judge routes that exist already, in any wind."""

from collections.abc import Sequence

from ..problem.errors import check_whole
from ..problem.given import GivenRoute, GivenStop, matched_tours
from ..problem.plan import Plan
from ..problem.problem import Problem
from ..problem.settings import Scoring
from .algorithms import configure
from .assessment import SIMULATED_DAYS, Result, assess
from .control import Listener
from .warm_up import warm_up


def simulate(
    problem: Problem,
    plan: Plan | Sequence[Sequence[str]],
    *,
    seed: int = 0,
    days: int = SIMULATED_DAYS,
) -> Plan:
    """The same routes with their figures in this problem's wind.

    A `Plan` keeps its departures. Routes given as lists of stop ids get the best ones.
    """
    if isinstance(plan, Plan):
        routes = [
            GivenRoute(tuple(map(GivenStop.like, r.stops)), r.departure_min) for r in plan.routes
        ]
    else:
        routes = [GivenRoute(tuple(map(GivenStop, ids))) for ids in plan]
    return simulate_routes(problem, routes, "the plan", seed, days)


def simulate_routes(
    problem: Problem,
    routes: Sequence[GivenRoute],
    source: str,
    seed: int,
    days: int,
    progress: Listener | None = None,
) -> Plan:
    check_whole("seed", seed, 0, 2**63 - 1)
    check_whole("days", days, 1, 100_000)
    routes = [route for route in routes if route.stops]
    tours = matched_tours(problem, routes, source)
    warm_up(progress)
    planned = problem.departure == "planned"
    departures = tuple(route.departure_min if planned else None for route in routes)
    judge = configure(problem, "default", Scoring(), seed).judge
    return assess(problem, Result(tours, judge, "given routes", departures=departures), seed, days)
