"""The one seam between Pyomo models and HiGHS, CBC and Gurobi."""

import contextlib
import math
import re
import tempfile
import time
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import highspy
import pyomo.environ as pyo
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import TerminationCondition

from ..problem.errors import InputError
from .availability import require_solver
from .terms import Request

GUROBI_FREE_SIZE = 2000
_GUROBI_TOO_LARGE = 10010
_HIGHS_PROVING = {  # spend nothing on finding plans, and little on each node
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
}
_running: list[Any] = []
_interrupted_at = -math.inf


class Solved(NamedTuple):
    """With `loaded`, the variables hold the solver's values, which still need checking."""

    loaded: bool
    finished: bool
    bound: float


def run_solver(model: pyo.ConcreteModel, request: Request, warm: bool = False) -> Solved:
    """Solve a minimisation. With `warm`, the variables' present values are a first solution."""
    require_solver(request.solver)
    if request.solver == "cbc":
        return _run_cbc(model, request, warm)
    if request.solver == "gurobi":
        _check_gurobi_size(model)
    solver = SolverFactory("highs" if request.solver == "highs" else "gurobi_persistent")
    solver.set_instance(model)
    _running.append(solver)
    try:
        results = solver.solve(
            model,
            time_limit=request.seconds_left,
            rel_gap=request.gap,
            warmstart_discrete_vars=warm,
            solver_options=_options(request),
            load_solutions=False,
            raise_exception_on_nonoptimal_result=False,
        )
    finally:
        _running.remove(solver)
    if results.termination_condition in (
        TerminationCondition.provenInfeasible,
        TerminationCondition.infeasibleOrUnbounded,
    ):
        return Solved(False, True, math.inf)
    loaded = results.incumbent_objective is not None
    if loaded:
        results.solution_loader.load_vars()
    finished = results.termination_condition == TerminationCondition.convergenceCriteriaSatisfied
    bound = results.objective_bound
    return Solved(loaded, finished, -math.inf if bound is None else float(bound))


def keep_highs_to_one_thread() -> None:
    """The first run in a process fixes its threads, and asking for others later makes it fail."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.addVar(0, 1)
    highs.run()


def interrupt() -> None:
    """From another thread, make HiGHS or Gurobi return with its incumbent."""
    global _interrupted_at
    _interrupted_at = time.monotonic()
    for solver in list(_running):
        with contextlib.suppress(AttributeError):  # Pyomo has no public way to do this
            native = solver._solver_model
            (getattr(native, "cancelSolve", None) or native.terminate)()


@cache
def gurobi_size_limit() -> int | None:
    """The most variables or constraints that the licence allows, found by trying."""
    import gurobipy

    try:
        with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.Model(env=env) as probe:
            probe.addVars(GUROBI_FREE_SIZE + 1)
            probe.optimize()
    except gurobipy.GurobiError as error:
        if error.errno == _GUROBI_TOO_LARGE:
            return GUROBI_FREE_SIZE
        raise InputError(
            f"Gurobi cannot start: {error}. --solver highs needs no licence."
        ) from None
    return None


def _check_gurobi_size(model: pyo.ConcreteModel) -> None:
    limit, sizes = gurobi_size_limit(), (model.nvariables(), model.nconstraints())
    if limit is not None and max(sizes) > limit:
        raise InputError(
            f"this model has {sizes[0]:,} variables and {sizes[1]:,} constraints, and your Gurobi "
            f"licence allows {limit:,} of each. Use --solver highs, fewer winds or a full licence."
        )


def _options(request: Request) -> dict[str, Any]:
    if request.solver == "gurobi":
        limit = {} if request.nodes is None else {"NodeLimit": request.nodes}
        return {"Threads": 1, "IntFeasTol": 1e-8, **limit}
    limit = {} if request.nodes is None else {"mip_max_nodes": request.nodes}
    return {
        "mip_feasibility_tolerance": 1e-7,
        **limit,
        **(_HIGHS_PROVING if request.only_prove else {}),
    }


def _run_cbc(model: pyo.ConcreteModel, request: Request, warm: bool) -> Solved:
    """CBC keeps its own clock, since Pyomo's time limit kills it. Its bound is only in its log."""
    seconds = request.seconds_left
    options = {"sec": seconds, "timeMode": "elapsed", "ratio": request.gap}
    options |= {"increment": 1e-7} | ({} if request.nodes is None else {"maxNodes": request.nodes})
    began = time.monotonic()
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "cbc.log")
        results = pyo.SolverFactory("cbc").solve(
            model, options=options, warmstart=warm, load_solutions=False, logfile=str(log)
        )
        stated = re.search(r"^Lower bound:\s+(\S+)", log.read_text(), re.MULTILINE)
    # Cut off in its preprocessing, by its clock or by us, CBC gives a verdict that means nothing.
    was_cut_off = time.monotonic() - began >= seconds or _interrupted_at > began
    condition = results.solver.termination_condition
    if condition == pyo.TerminationCondition.infeasible:
        is_proven = not was_cut_off and not warm
        return Solved(False, is_proven, math.inf if is_proven else -math.inf)
    loaded = len(results.solution) > 0
    finished = condition == pyo.TerminationCondition.optimal and not was_cut_off
    if loaded:
        results.solver.status = pyo.SolverStatus.ok  # a time-out is no reason for Pyomo to warn
        model.solutions.load_from(results)
    if stated:
        return Solved(loaded, finished, float(stated[1]) - 5e-4)  # printed to three decimals
    objective = next(model.component_data_objects(pyo.Objective, active=True))
    return Solved(loaded, finished, pyo.value(objective) if finished else -math.inf)
