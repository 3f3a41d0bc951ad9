"""The two jobs of the search: anneal one start, and let the master choose from the pool."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ...compiled.decorators import Record
from ...heuristics.network import Network, with_earlier_deadlines
from ...heuristics.pool import Pool, empty_pool
from ...heuristics.starts import Start, anneal
from ...models.process import SolverProcess
from ...models.relaxation import Fleet
from ...models.terms import Request
from ...problem.columns import Columns, Tour, joined, padded
from ...problem.problem import Problem, bikes_for_weight, most_routes
from ...stochastic.days import Scorer
from ...stochastic.scoring import score_routes
from ...stochastic.simulator import trace_route
from ..control import Control
from ..limits import overload_kg

_REPAIRS = 10
_FIRST_PULL_MIN = 0.1


class Candidate(NamedTuple):
    """A plan as the judge sees it. Candidates sort best first, and `excess` 0 is within limits."""

    excess: float
    cost: float
    tours: list[Tour]


class Finding(NamedTuple):
    candidate: Candidate
    pool: Pool
    note: str = ""


def judged(judge: Scorer, tours: list[Tour]) -> Candidate:
    tours = sorted(tours)
    stops = padded(tours)
    scores = score_routes(judge, stops)
    excess = scores.breach.sum() + overload_kg(judge.scenarios.problem, stops).sum()
    return Candidate(float(excess), float(scores.cost.sum()), tours)


def with_plan_first(judge: Scorer, plan: Candidate, columns: Columns) -> tuple[Columns, int]:
    """The columns after the routes of a plan, if it is within limits, and how many those are."""
    known = padded(plan.tours if plan.excess == 0 else [])
    return joined(Columns(known, score_routes(judge, known).cost), columns), len(known)


def fleet_of(problem: Problem) -> Fleet:
    return Fleet(len(problem.instance.stops), bikes_for_weight(problem), most_routes(problem))


@dataclass
class Workshop:
    """What all jobs share. Jobs run in threads, and write to nothing but `best_seen`."""

    net: Network
    judge: Scorer
    control: Control
    solver: SolverProcess
    best_seen: float = field(default=math.inf, init=False)

    def anneal(self, start: Start) -> Finding:
        outcome = anneal(self.net, start, self._watch)
        candidate = judged(self.judge, outcome.tours)
        if candidate.excess > 0 and outcome.excess == 0:
            candidate = self._repaired(candidate, start)
        columns, plan_cost = outcome.pool
        if self.control.stop.is_set():
            return Finding(candidate, empty_pool())
        scores = score_routes(self.judge, columns.stops)
        valid = np.flatnonzero(scores.breach == 0)
        return Finding(
            candidate, Pool(Columns(columns.stops, scores.cost).take(valid), plan_cost[valid])
        )

    def choose(self, best: Candidate, pool: Pool, most_columns: float, request: Request) -> Finding:
        """Run the master from the best plan. It is never worse than that plan."""
        columns, known = with_plan_first(self.judge, best, pool.columns)
        if not len(columns.cost):
            return Finding(best, empty_pool())
        arguments = (columns, known, fleet_of(self.judge.scenarios.problem), most_columns)
        answer = self.solver.call("master.choose_routes", arguments, request, self.control.stop)
        chosen = judged(self.judge, answer.tours) if answer.tours else best
        return Finding(min(best, chosen), empty_pool(), answer.note)

    def _watch(self, chain: Record) -> bool:
        if chain["best_excess"] == 0:
            self.best_seen = min(self.best_seen, float(chain["best_cost"]))
        return not self.control.stop.is_set()

    def _repaired(self, candidate: Candidate, start: Start) -> Candidate:
        """Mend a plan that keeps the limits in the search's few winds but not in the judge's many.

        The deadlines that it breaks are pulled in, further each time, and it is annealed briefly.
        """
        pull_min, best = np.zeros(len(self.net.places)), candidate
        moves = min(start.schedule.moves, 6 * start.schedule.batch + 3 * len(pull_min))
        brief = replace(start.schedule, hot=2 * start.schedule.cold, moves=moves)
        for attempt in range(_REPAIRS):
            needed = self._overshoot_min(candidate.tours)
            pull_min += (needed > 0) * (needed + _FIRST_PULL_MIN * 2**attempt)
            again = Start([*start.seed, attempt], brief, candidate.tours)
            outcome = anneal(with_earlier_deadlines(self.net, pull_min), again, lambda _: True)
            candidate = judged(self.judge, outcome.tours)
            best = min(best, candidate)
            if best.excess == 0:
                break
        return best

    def _overshoot_min(self, tours: list[Tour]) -> np.ndarray:
        """For each place, how much earlier its arrivals must be to keep its limit."""
        scenarios, overshoot = self.judge.scenarios, np.zeros(len(self.net.places))
        allowed, opening = self.net.days.windows["allowed_late"], self.net.days.rules["opening"]
        for index in np.flatnonzero(score_routes(self.judge, padded(tours)).breach):
            trace = trace_route(scenarios, tours[index], opening)
            for place, late in zip(trace.legs.destination, trace.late_min, strict=True):
                order = np.argsort(-late)
                too_often = np.cumsum(scenarios.winds.weight[order]) > allowed[place] + 1e-9
                overshoot[place] = late[order][too_often].max(initial=overshoot[place])
        return overshoot
