"""Name each option that was given and can have no effect, with the reason.

Only the command line counts: a settings file serves many days, and need not fit each of them.
"""

import zipfile
from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path

from ..problem.hours import has_hours
from ..problem.instance import column, is_on_streets
from ..problem.problem import Problem, leaves_stops_out
from ..problem.settings import REPEATABLE_JOBS
from ..problem.wind import Wind
from ..reports.terminal import warn
from .options import FleetOptions, RunOptions, SheetOptions, WindOptions

Reasons = dict[str, str]  # by the option's field
_ONLY_FOR_SHEETS = (
    *("depot_hours", "column", "tab", "decimal", "date_order", "snap_radius", "detour"),
    "max_slope",
)
_SHAPING = ("wind_speed_sd", "wind_from", "wind_direction_sd", "speed_law", "direction_law")


def sentences(reasons: Reasons, given: Mapping[str, object] | None = None) -> list[str]:
    return [
        f"--{name.replace('_', '-')} has no effect: {reason}."
        for name, reason in reasons.items()
        if given is None or given.get(name) is not None
    ]


def warn_of(reasons: Reasons) -> None:
    for sentence in sentences(reasons):
        warn(sentence)


def of_problem(file: Path, problem: Problem, sheet: SheetOptions, wind: WindOptions) -> Reasons:
    """`sheet` and `wind` are as used, with the settings file's values filled in."""
    reasons = _of_wind(problem, sheet, wind)
    if not is_on_streets(problem.instance):
        reasons["bike_width"] = "there is no map to ride on"
    if not sheet.osrm:
        reasons["refresh"] = "no OSRM server is asked"
    if leaves_stops_out(problem):
        reasons["bikes"] = "the riders are the limit"
    else:
        reasons["reload_minutes"] = "there are no --riders"
    if problem.instance.kind == "sheet":
        return reasons | _of_sheet(file, problem, sheet)
    reasons |= dict.fromkeys(_ONLY_FOR_SHEETS, f"{file.name} is no sheet")
    if not wind.forecast:
        reasons["date"] = f"{file.name} has no dates, and there is no --forecast"
    if problem.instance.kind == "solomon":
        overruled = [field.name for field in fields(FleetOptions) if field.name != "bikes"]
        reasons |= dict.fromkeys(overruled, f"{file.name} has its own vehicles and rules")
    return reasons


def _of_sheet(file: Path, problem: Problem, sheet: SheetOptions) -> Reasons:
    reasons = {}
    if zipfile.is_zipfile(file):
        reasons["encoding"] = f"{file.name} is a workbook"
    else:
        reasons["tab"] = f"{file.name} has no tabs"
    if not sheet.osrm and not sheet.streets:
        reasons["snap_radius"] = "no streets are used"
    if sheet.terrain:
        reasons["elevation"] = "the heights are the terrain's"
    if sheet.osrm or sheet.distances or sheet.streets:
        reasons["detour"] = "the road distances are known"
    heights = column(problem.instance, "elevation_m")
    if heights.min() == heights.max():
        reasons["max_slope"] = "the ground is flat"
    if problem.instance.paths is not None:
        reasons["max_slope"] = "the slopes are those along the way"
    return reasons


def _of_wind(problem: Problem, sheet: SheetOptions, wind: WindOptions) -> Reasons:
    reasons = {}
    if not (wind.forecast or wind.knmi or wind.winds or wind.front):
        reasons["flatten_wind"] = "the wind has no hours"
    if not (wind.forecast or problem.instance.timezone or (wind.knmi and has_hours(problem.wind))):
        reasons["timezone"] = "there is no --forecast, and no time stamp with a zone"
    if wind.forecast != "open-meteo":
        reasons["forecast_model"] = "no forecast is fetched"
        if sheet.elevation != "open-meteo":
            reasons["open_meteo_url"] = "nothing is fetched from Open-Meteo"
    if not isinstance(problem.wind, Wind):
        return reasons
    if problem.wind.speed_sd_ms == 0:
        reasons["speed_law"] = "the speed does not vary"
    if problem.wind.direction_sd_deg == 0:
        reasons["direction_law"] = "the direction does not vary"
    if not wind.wind_speed:
        reasons |= dict.fromkeys((*_SHAPING, "wind_exposure"), "there is no wind")
    return reasons


def of_days(problem: Problem, is_given: bool) -> Reasons:
    from ..stochastic.scenarios import has_given_winds, is_certain  # `check` does without Numba

    if is_given and is_certain(problem):
        return {"days": "every day is the same"}
    if is_given and has_given_winds(problem) and not problem.delays:
        return {"days": "each given wind is one day"}
    return {}


def of_run(run: RunOptions) -> Reasons:
    if run.iterations and (run.threads or 0) > REPEATABLE_JOBS:
        limit = f"a repeatable run with --iterations uses {REPEATABLE_JOBS} at most"
        return {f"threads above {REPEATABLE_JOBS}": limit}
    return {}
