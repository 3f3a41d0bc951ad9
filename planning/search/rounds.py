"""The search: anneal starts on all cores, cross the best, and let the master choose in between."""

import math
from collections.abc import Callable
from concurrent import futures
from dataclasses import replace
from functools import partial

import numpy as np

from ...heuristics.pool import empty_pool, merged
from ...heuristics.recombination import crossed
from ...heuristics.schedules import after_crossing, default_schedule, thesis_schedule
from ...heuristics.starts import Start
from ...models.terms import Request
from ...problem.settings import Effort
from ..algorithms import Algorithm
from .jobs import Candidate, Finding, Workshop

_REPEATABLE_JOBS = 4  # under way at once when the result may not depend on the threads
_SMALL_DAY = 30
_POOL_SIZE = 40_000
_MASTER_COLUMNS, _MASTER_NODES = 1000, 200
_FRESH_SHARE = 0.35  # of the budget, before crossing begins
_ELITE_SIZE, _ELITE_APART = 8, 0.1


class Search:
    """Decides each next job from the findings so far.

    Under an iteration budget, findings are taken in the order in which their jobs began and a
    fixed number of jobs is under way, so every decision is the same on any number of threads.
    """

    def __init__(self, shop: Workshop, algorithm: Algorithm, effort: Effort) -> None:
        self.shop, self.algorithm, self.effort = shop, algorithm, effort
        self.stops = len(shop.net.places) - 1
        self.repeatable = effort.iterations is not None or self.stops <= _SMALL_DAY
        self.schedule = (thesis_schedule if algorithm.six_moves else default_schedule)(shop.net)
        if effort.iterations is not None:
            moves = min(self.schedule.moves, -(-effort.iterations // _REPEATABLE_JOBS))
            self.schedule = replace(self.schedule, moves=moves)
        last = 0.15 if algorithm.six_moves else 0.05
        self.annealing_share = 1 - last * algorithm.uses_master
        interim = algorithm.uses_master and algorithm.recombines
        self.masters_at = [0.35, 0.6, 0.8] if interim else []
        self.rng = np.random.default_rng([effort.seed, 1])
        self.elite: list[Candidate] = []
        self.pool, self.notes = empty_pool(), set[str]()
        self.started = self.moves = self.fruitless = 0
        self.master: futures.Future[Finding] | None = None

    def run(self) -> Candidate:
        width = _REPEATABLE_JOBS if self.repeatable else self.effort.cores
        running: list[futures.Future[Finding]] = []
        with futures.ThreadPoolExecutor(self.effort.cores) as threads:
            try:
                while running or self._wants_more():
                    while len(running) < width and self._wants_more():
                        running.append(self._submit_next(threads))
                    self._take_one(running, "searching")
                if self.algorithm.uses_master and not self.shop.control.is_over:
                    self._take_one([threads.submit(self._master_job(1.0))], "choosing")
            except BaseException:
                self.shop.control.stop.set()
                raise
        return self.elite[0]

    @property
    def _share(self) -> float:
        by_moves = self.moves / (self.effort.iterations or math.inf)
        return max(by_moves, self.shop.control.share / self.annealing_share)

    def _wants_more(self) -> bool:
        """A small day, or a large budget, ends once many starts in a row have found nothing."""
        patience = min(8 * self.stops, 400) if self.algorithm.recombines else 30
        tired = self.fruitless > patience and self.effort.iterations is None
        return not self.started or not (
            self._share >= 1 or tired or self.shop.control.stop.is_set()
        )

    def _submit_next(self, threads: futures.Executor) -> futures.Future[Finding]:
        if self.masters_at and self._share > self.masters_at[0] and self.elite and not self.master:
            self.masters_at = [share for share in self.masters_at if share > self._share]
            until = min(self.shop.control.share + 0.1, self.annealing_share)
            self.master = threads.submit(self._master_job(until))
            return self.master
        return threads.submit(self.shop.anneal, self._next_start())

    def _next_start(self) -> Start:
        schedule, tours = self.schedule, []
        if self.algorithm.recombines and len(self.elite) > 1 and self._crosses_now():
            first = int(self.rng.integers(len(self.elite), size=2).min())
            second = (first + self.rng.integers(1, len(self.elite))) % len(self.elite)
            distances_m = self.shop.judge.scenarios.problem.instance.distances_m
            tours = crossed(
                self.elite[first].tours, self.elite[second].tours, distances_m, self.rng
            )
            schedule = after_crossing(schedule)
        if not self.algorithm.six_moves:
            schedule = replace(schedule, soft_capacity=self.started % 4 in (1, 2))
        moves = int(min(schedule.moves, (self.effort.iterations or math.inf) - self.moves))
        self.started, self.moves = self.started + 1, self.moves + moves
        deadline = self.shop.control.at(self.annealing_share)
        return Start(
            [self.effort.seed, self.started], replace(schedule, moves=moves), tours, deadline
        )

    def _crosses_now(self) -> bool:
        if self.stops <= _SMALL_DAY:
            return self.started % 2 == 1
        return self._share > _FRESH_SHARE

    def _master_job(self, until_share: float) -> Callable[[], Finding]:
        deadline = self.shop.control.wall_clock_at(until_share)
        unhurried = until_share == 1 and not self.effort.iterations
        columns = math.inf if unhurried else _MASTER_COLUMNS
        nodes = _MASTER_NODES if self.effort.iterations else None
        request = Request(self.effort.solver, deadline, 1e-5, nodes)
        return partial(self.shop.choose, self.elite[0], self.pool, columns, request)

    def _take_one(self, running: list[futures.Future[Finding]], phase: str) -> None:
        done: set[futures.Future[Finding]] = set()
        while running and not done:
            awaited = running[:1] if self.repeatable else running
            done = futures.wait(awaited, 0.1, futures.FIRST_COMPLETED).done
            valid = [plan.cost for plan in self.elite if plan.excess == 0]
            best = min(valid, default=self.shop.best_seen)
            share = self._share * self.annealing_share
            self.shop.control.tell(phase, best if best < math.inf else None, share)
        for job in done:
            running.remove(job)
            self.master = None if job is self.master else self.master
            self._learn(job.result())

    def _learn(self, finding: Finding) -> None:
        """Keep the best plans that differ from each other, and the routes that came with them."""
        new = finding.candidate
        better = not self.elite or (new.excess, new.cost + 1e-6) < self.elite[0][:2]
        self.fruitless = 0 if better else self.fruitless + 1
        distinct: list[Candidate] = []
        for plan in sorted([*self.elite, new]):
            if all(_difference(plan, kept) > _ELITE_APART for kept in distinct):
                distinct.append(plan)
        self.elite = distinct[:_ELITE_SIZE]
        self.pool = merged(self.pool, finding.pool, _POOL_SIZE)
        self.notes |= {finding.note} - {""}


def _difference(one: Candidate, other: Candidate) -> float:
    """The share of one plan's legs that the other does not ride."""
    legs = [
        {leg for t in p.tours for leg in zip((0, *t), (*t, 0), strict=True)} for p in (one, other)
    ]
    return len(legs[0] - legs[1]) / len(legs[0])
