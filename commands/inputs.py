"""From options to the library's objects."""

import contextlib
from pathlib import Path
from typing import Any

from ..formats.instance_file import read_instance
from ..formats.wind_files import read_winds
from ..models.availability import require_solver
from ..problem.bike import Bike
from ..problem.problem import Costs, Problem
from ..problem.settings import Effort, Scoring
from ..problem.wind import Wind
from .options import FleetOptions, RunOptions, ScoringOptions, SheetOptions, WindOptions


def stated(**values: Any) -> dict[str, Any]:
    """The values that were given, so that the library's defaults hold for the rest."""
    return {name: value for name, value in values.items() if value is not None}


def load_problem(file: Path, sheet: SheetOptions, wind: WindOptions, fleet: FleetOptions) -> Problem:
    bike = stated(capacity_kg=fleet.capacity, load_levels=fleet.load_levels, drag=fleet.drag)
    costs = stated(wait=fleet.wait_cost, late=fleet.late_cost, late_minute=fleet.late_minute_cost)
    rules = stated(departure=fleet.departure, bikes=fleet.bikes, min_on_time=fleet.min_on_time)
    given = Wind(wind.wind_speed or 0, wind.wind_from or 0, wind.wind_speed_sd, wind.wind_direction_sd)
    winds = read_winds(wind.winds) if wind.winds else given
    return Problem(read_instance(file), winds, bike=Bike(**bike), costs=Costs(**costs), **rules)


def make_scoring(options: ScoringOptions) -> Scoring:
    values = dict(vars(options))
    with contextlib.suppress(TypeError, ValueError):
        values["bandwidth"] = float(values["bandwidth"])
    return Scoring(**values)


def make_effort(run: RunOptions, seed: int) -> Effort:
    budget = stated(time_limit_s=run.time_limit, iterations=run.iterations, threads=run.threads)
    effort = Effort(seed=seed, **budget, **stated(solver=run.solver))
    require_solver(effort.solver)
    return effort
