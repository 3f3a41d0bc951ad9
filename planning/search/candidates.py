"""Plans as the judge sees them."""

from collections.abc import Sequence
from typing import NamedTuple

from ...models.relaxation import Fleet
from ...problem.columns import Columns, Tour
from ...problem.problem import Problem, bikes_for_weight, most_routes
from ...stochastic.rules import Scorer
from ...stochastic.scoring import score_tours


class Candidate(NamedTuple):
    """Candidates sort best first, and `excess` 0 is within the hard limits."""

    excess: float
    cost: float
    tours: list[Tour]


def judged(judge: Scorer, tours: Sequence[Tour]) -> Candidate:
    tours = sorted(tours)
    scores = score_tours(judge, tours)
    return Candidate(float(scores.breach.sum()), float(scores.cost.sum()), tours)


def with_plan_first(judge: Scorer, plan: Candidate, columns: Columns) -> tuple[Columns, int]:
    """The columns after the routes of a plan, if it is within limits, and how many those are."""
    tours = plan.tours if plan.excess == 0 else []
    known = Columns.of(tours).costing(score_tours(judge, tours).cost)
    return known.followed_by(columns), len(known)


def fleet_of(problem: Problem) -> Fleet:
    return Fleet(len(problem.instance.stops), bikes_for_weight(problem), most_routes(problem))
