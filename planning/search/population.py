"""The best plans that differ from each other, and the routes that came with them."""

from itertools import pairwise

import numpy as np

from ...heuristics.pool import empty_pool, merged
from .candidates import Candidate
from .jobs import Finding

_POOL_SIZE = 40_000
_ELITE_SIZE, _ELITE_APART = 8, 0.1


class Population:
    """`fruitless` counts the findings since the best plan last improved."""

    def __init__(self) -> None:
        self.elite: list[Candidate] = []
        self.pool, self.notes, self.fruitless = empty_pool(), set[str](), 0

    def learn(self, finding: Finding) -> None:
        new = finding.candidate
        better = not self.elite or (new.excess, new.cost + 1e-6) < self.elite[0][:2]
        self.fruitless = 0 if better else self.fruitless + 1
        distinct: list[Candidate] = []
        for plan in sorted([*self.elite, new]):
            if all(_difference(plan, kept) > _ELITE_APART for kept in distinct):
                distinct.append(plan)
        self.elite = distinct[:_ELITE_SIZE]
        self.pool = merged(self.pool, finding.pool, _POOL_SIZE)
        if finding.note:
            self.notes.add(finding.note)

    def parents(self, rng: np.random.Generator) -> tuple[Candidate, Candidate]:
        """The better of two at random, and any other."""
        first = int(rng.integers(len(self.elite), size=2).min())
        second = (first + rng.integers(1, len(self.elite))) % len(self.elite)
        return self.elite[first], self.elite[second]


def _difference(one: Candidate, other: Candidate) -> float:
    """The share of one plan's legs that the other does not ride."""
    own, others = ({leg for t in plan.tours for leg in pairwise(t.places)} for plan in (one, other))
    return len(own - others) / max(len(own), 1)
