"""`simulate`: judge routes that exist already, in any wind."""

from collections.abc import Mapping, Sequence

from ..problem.errors import check_whole
from ..problem.given import GivenRoute, GivenStop, matched_tours
from ..problem.plan import Plan
from ..problem.problem import Problem, with_warnings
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
        problem = warned_of_delays(problem, plan.settings.get("delays", {}))
    else:
        routes = [GivenRoute(tuple(map(GivenStop, ids))) for ids in plan]
    return simulate_routes(problem, routes, "the plan", seed, days)


def warned_of_delays(problem: Problem, planned_with: Mapping[str, float]) -> Problem:
    """The problem, with a warning if it lacks delays that a plan was made with."""
    delays, options = problem.delays, []
    if (spread := planned_with.get("service_spread_min")) and not delays.service_spread_min:
        options.append(f"--service-spread {spread:g}")
    if (per_km := planned_with.get("per_km_min")) and not delays.per_km_min:
        options.append(f"--delay-per-km {per_km:g}")
    if planned_with.get("measured_legs") and not delays.measured_min:
        options.append("--travel-times FILE")
    if not options:
        return problem
    return with_warnings(
        problem,
        "The plan was made with delays that this simulation leaves out. "
        f"To keep them, add {' '.join(options)}.",
    )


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
    notes = []
    if problem.bikes is not None and len(tours) > problem.bikes:
        notes.append(f"The plan has {len(tours)} routes, and the limit is {problem.bikes}.")
    result = Result(
        tours=tours, judge=judge, method="given routes", notes=tuple(notes), departures=departures
    )
    return assess(problem, result, seed, days)
