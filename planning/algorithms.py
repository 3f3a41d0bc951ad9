"""Each algorithm as a setting of the one engine: our default, and those of the thesis's Table 5."""

import math
import re
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np

from ..problem.columns import padded
from ..problem.delays import Delays
from ..problem.errors import InputError, suggestion
from ..problem.problem import Problem
from ..problem.settings import MAX_SAMPLES, Scoring
from ..problem.wind import Wind
from ..stochastic.days import Scorer
from ..stochastic.sampling import forecast_wind
from ..stochastic.scenarios import Scenarios, draw_scenarios, has_given_winds
from ..stochastic.scoring import score_routes

THESIS_ALGORITHMS = ("oFC", "o5", "o20", "SAM", "ATW", "NoW")
_ON_TIME_ONLY = ("SAM", "ATW", "NoW")
_ATW_SHARE = 0.1
_SEARCH_BANDWIDTH_MIN, _JUDGE_BANDWIDTH_MIN = 0.15, 0.05
_FEW_WINDS_BANDWIDTH_MIN = 0.25  # smooths over what a handful of winds leaves out
_MOST_SEARCH_WINDS = 128
_EXACT_WINDS = 5


@dataclass(frozen=True)
class Algorithm:
    """The search scores routes with `search`. The pool, the master and the plan use `judge`."""

    name: str
    search: Scorer
    judge: Scorer
    six_moves: bool = False
    recombines: bool = True
    uses_master: bool = True


def algorithm_name(name: str) -> str:
    """The proper spelling of an algorithm's name."""
    known = {known.lower(): known for known in ("default", *THESIS_ALGORITHMS)}
    if name.lower() in known:
        return known[name.lower()]
    if re.fullmatch(r"[oO][1-9][0-9]{0,3}", name) and int(name[1:]) <= MAX_SAMPLES:
        return name.lower()
    raise InputError(
        f"algorithm must be default, oFC, SAM, ATW, NoW, or o1 to o{MAX_SAMPLES} such as o5, "
        f"not {name!r}.{suggestion(name, known.values())}"
    )


def configure(problem: Problem, name: str, scoring: Scoring, seed: int) -> Algorithm:
    name = algorithm_name(name)
    if name == "default":
        return _default(problem, scoring, seed)
    count = int(name[1:]) if name[1:].isdigit() else 1
    if scoring.samples not in (None, count):
        raise InputError(
            f"{name} fixes the number of winds: leave samples out, or use o{scoring.samples}"
        )
    if problem.min_on_time and problem.instance.kind != "solomon":
        raise InputError(
            f"{name} plans on too few winds for min_on_time: use the default algorithm"
        )
    if problem.costs.late_minute is None:
        problem = replace(problem, costs=replace(problem.costs, late_minute=0.0))
    if not name[1:].isdigit():
        problem = _certain_version(problem, name)
    scenarios = draw_scenarios(problem, count, scoring.sampling or "random", seed)
    scorer = _scorer(scenarios, scoring, 1.0)
    if name in _ON_TIME_ONLY:
        scorer = _on_time_only(scenarios)
    return Algorithm(name, scorer, scorer, six_moves=True, recombines=False)


def exact_algorithm(problem: Problem, scoring: Scoring, seed: int) -> Algorithm:
    """The default algorithm on a few winds and with no kernel, as a binary U implies."""
    if scoring.kernel not in (None, "none") or scoring.bandwidth is not None:
        raise InputError("kernel must be none in an exact solve, which counts each late delivery")
    samples = scoring.samples or (None if has_given_winds(problem) else _EXACT_WINDS)
    return _default(problem, replace(scoring, samples=samples, kernel="none"), seed)


def _default(problem: Problem, scoring: Scoring, seed: int) -> Algorithm:
    sampling = scoring.sampling or "stratified"
    if scoring.samples is not None or has_given_winds(problem):
        scenarios = draw_scenarios(problem, scoring.samples or 256, sampling, seed)
        judge = _scorer(scenarios, scoring, _FEW_WINDS_BANDWIDTH_MIN)
        return Algorithm("default", _with_fewer(judge, seed), judge)
    many = 512 if problem.delays else 256
    if problem.min_on_time:
        many = 1024 if problem.min_on_time <= 0.995 else MAX_SAMPLES
    judge = _scorer(draw_scenarios(problem, many, sampling, seed), scoring, _JUDGE_BANDWIDTH_MIN)
    if problem.delays:
        few = draw_scenarios(problem, 64, sampling, seed)
    elif problem.min_on_time:
        few = judge.scenarios.fewer(48)
    else:
        few = draw_scenarios(problem, 16, sampling, seed)
    search = _scorer(few, scoring, _SEARCH_BANDWIDTH_MIN)
    return Algorithm("default", replace(search, allowed_late=judge.allowed_late), judge)


def _with_fewer(judge: Scorer, seed: int) -> Scorer:
    scenarios = judge.scenarios
    if len(scenarios) > _MOST_SEARCH_WINDS and scenarios.problem.delays:
        scenarios = draw_scenarios(scenarios.problem, _MOST_SEARCH_WINDS, "stratified", seed)
    if len(scenarios) > _MOST_SEARCH_WINDS:
        scenarios = scenarios.fewer(48)
    return replace(judge, scenarios=scenarios)


def _scorer(scenarios: Scenarios, scoring: Scoring, bandwidth_min: float) -> Scorer:
    """A limit on lateness is tightened where the days are only a sample: most for plain draws."""
    problem = scenarios.problem
    allowed = 1.0 - (problem.min_on_time or 0.0)
    if problem.delays or not has_given_winds(problem):
        errors = 3 if problem.delays or scoring.sampling == "random" else 1
        allowed = max(allowed - errors * math.sqrt(allowed * (1 - allowed) / len(scenarios)), 0.0)
    kernel = scoring.kernel or ("none" if problem.instance.kind == "solomon" else "epanechnikov")
    return Scorer(scenarios, kernel, scoring.bandwidth or bandwidth_min, allowed)


def _certain_version(problem: Problem, name: str) -> Problem:
    """The one day that oFC, SAM, ATW or NoW plans for."""
    means = {leg: [fmean(timings)] for leg, timings in problem.delays.measured_min.items()}
    wind = forecast_wind(problem.wind) if name in ("oFC", "SAM") else Wind()
    instance = problem.instance
    if name == "ATW":  # (114)
        closes = (
            (1 - _ATW_SHARE) * s.closes_min + _ATW_SHARE * s.opens_min for s in instance.stops
        )
        stops = [
            replace(stop, closes_min=max(end, stop.opens_min))
            for stop, end in zip(instance.stops, closes, strict=True)
        ]
        instance = replace(instance, stops=tuple(stops))
    return replace(problem, instance=instance, wind=wind, delays=Delays(measured_min=means))


def _on_time_only(scenarios: Scenarios) -> Scorer:
    """Hard windows, except at stops that even a direct ride reaches late."""
    strict = Scorer(scenarios, allowed_late=0.0, linear_breach=True)
    alone = padded([(k + 1,) for k in range(len(scenarios.problem.instance.stops))])
    hopeless = score_routes(strict, alone).breach > 0
    return replace(strict, allowed_late=np.concatenate([[0.0], hopeless]))
