"""`exact`: a proven optimum for a small day, by the arc model or by all routes."""

import math
from dataclasses import dataclass, replace

from ..models.availability import require_solver
from ..models.process import SolverProcess, solver_process
from ..models.terms import Answer, Request
from ..problem.errors import InputError, check_choice, check_number
from ..problem.plan import Plan
from ..problem.problem import Problem, check_fleet
from ..problem.settings import Effort, Scoring
from ..proofs.subsets import MAX_SUBSET_CELLS, MAX_SUBSET_STOPS, carriable_sets
from ..stochastic.rules import Scorer
from ..stochastic.tables import lane_count
from .algorithms import exact_algorithm
from .assessment import Result, assess
from .control import Control, Listener, interruptible
from .limits import check_plan, check_reachable
from .proving.arc_proof import check_arc_size, prove_by_arcs
from .proving.route_proof import Enumeration, enumeration_kernels, prove_by_routes
from .search.candidates import Candidate, judged
from .solve import search
from .warm_up import search_kernels, warm_up

DEFAULT_TIME_LIMIT_S = 600.0
_PROOF_TOLERANCE = 1e-5
_MAX_TABLE_CELLS = 80_000_000


@dataclass(frozen=True)
class Proof:
    method: str | None = None
    gap: float = 0.0
    strengthened: bool = True

    def __post_init__(self) -> None:
        check_choice("method", self.method or "mip", ("mip", "routes"))
        check_number("gap", self.gap, 0, 1)


def exact(
    problem: Problem,
    *,
    method: str | None = None,
    time_limit_s: float = DEFAULT_TIME_LIMIT_S,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    solver: str = "highs",
    scoring: Scoring | None = None,
    progress: Listener | None = None,
) -> Plan:
    """The cheapest plan on the planning winds (five unless given), with no kernel.

    `method` is `routes` or `mip`. A run that ends at the time limit, at the relative `gap` or on
    Ctrl-C has status `feasible`, with a lower bound.
    """
    effort = Effort(time_limit_s=time_limit_s, seed=seed, threads=threads, solver=solver)
    with interruptible():
        result = prove(problem, Proof(method, gap), scoring or Scoring(), effort, progress)
        return assess(problem, result, seed)


def prove(
    problem: Problem,
    proof: Proof,
    scoring: Scoring,
    effort: Effort,
    progress: Listener | None = None,
) -> Result:
    require_solver(effort.solver)
    algorithm = exact_algorithm(problem, scoring, effort.seed)
    judge, stops, method = algorithm.judge, len(problem.instance.stops), proof.method or "routes"
    if not stops:
        return Result(tours=[], judge=judge, method=method, effort=effort, proven=True)
    kernels = [search_kernels]
    if method == "mip":
        check_arc_size(judge)
    else:
        _check_enumeration_size(judge)
        kernels.append(enumeration_kernels)
    check_fleet(problem)
    with interruptible() as stop, solver_process() as solver:
        warm_up(progress, *kernels)
        control = Control(effort.seconds, stop, progress)
        check_reachable(judge)
        brief = replace(effort, iterations=effort.iterations or 40 * stops**2)
        first = Control(0.3 * effort.seconds, stop, progress)
        best, _ = search(replace(algorithm, uses_master=False), brief, first, solver)
        control.tell("proving", best.cost)
        answer = _answer(judge, best, replace(proof, method=method), effort, control, solver)
        best = min(best, judged(judge, answer.tours or best.tours))
        check_plan(judge, best.tours, proven=answer.bound == math.inf)
        proven = abs(best.cost - answer.bound) <= _PROOF_TOLERANCE * max(best.cost, 1)
        is_credible = proven or answer.bound < best.cost  # a bound above a plan's cost is none
        return Result(
            tours=best.tours,
            judge=judge,
            method=method,
            effort=effort,
            notes=(*algorithm.notes, *filter(None, [answer.note])),
            interrupted=stop.is_set(),
            lower_bound=max(answer.bound, 0.0) if is_credible else 0.0,
            proven=proven,
        )


def _answer(
    judge: Scorer,
    best: Candidate,
    proof: Proof,
    effort: Effort,
    control: Control,
    solver: SolverProcess,
) -> Answer:
    if control.is_over:
        return Answer()
    request = Request(effort.solver, control.wall_clock_at(1.0), max(proof.gap, 1e-7))
    if proof.method == "routes":
        routes = Enumeration(judge, control, effort.cores)
        return prove_by_routes(routes, judge, best, solver, request)

    def solve_arcs(*arguments: object) -> Answer:
        if control.is_over:
            return Answer()
        return solver.call("arc_solution.solve_arcs", arguments, request, control.stop)

    return prove_by_arcs(judge, best, proof.strengthened, solve_arcs)


def _check_enumeration_size(judge: Scorer) -> None:
    problem = judge.problem
    name, places = problem.instance.name, len(problem.instance.distances_m)
    if carriable_sets(problem) is None:
        raise InputError(
            f"{name} is too large to solve exactly. It has {places - 1} stops; the limit is 20 "
            f"stops, or up to {MAX_SUBSET_STOPS} so heavy that a bike can carry at most "
            f"{MAX_SUBSET_CELLS // places:,} different sets of them. Use solve instead."
        )
    if places**2 * problem.bike.load_levels * lane_count(judge.scenarios) > _MAX_TABLE_CELLS:
        raise InputError(f"{name} has too many winds to solve exactly. Use fewer, or use solve.")
