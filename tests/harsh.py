"""Seeded small days that are hard on a proof.

`python tests/harsh.py FIRST LAST` holds all methods of `exact` to brute force on those seeds.
"""

import math
import sys
import threading

import brute_force
import numpy as np

import windroute as wr
from windroute.models.process import solver_process
from windroute.models.terms import Request
from windroute.planning.algorithms import exact_algorithm
from windroute.planning.control import Control
from windroute.planning.proving.price_proof import PriceProof
from windroute.planning.search.candidates import judged
from windroute.problem.columns import Columns, Tour
from windroute.problem.problem import bikes_for_weight, most_routes
from windroute.proofs.pricing.pricer import Pricer


def harsh_day(seed, most_stops=5, most_winds=3):
    """Windows of no width, long services, unavoidable lateness, one bike, and uneven matrices."""
    rng = np.random.default_rng([seed, 77])

    def one_of(*values):
        return values[rng.integers(len(values))]

    count, latest, longest = (
        int(rng.integers(2, most_stops + 1)),
        one_of(5, 60, 150),
        one_of(0, 8, 30),
    )
    xy, height = rng.uniform(0, 3000, (count + 1, 2)), rng.uniform(0, one_of(0, 40), count + 1)
    if rng.random() < 0.15:
        xy[2], height[2] = xy[1], height[1]
    factors = rng.uniform(1, one_of(1.0, 1.5, 4.0), (count + 1, count + 1))
    distances = np.linalg.norm(xy[:, None] - xy, axis=2) * factors
    sites = np.column_stack([50 + xy[:, 1] / 111e3, 5 + xy[:, 0] / 71e3, height]).tolist()
    stops = []
    for k in range(1, count + 1):
        opens, width = rng.uniform(0, latest), one_of(0, 0, rng.uniform(0, 30), 200)
        kg = one_of(0, 15, 30, round(rng.uniform(0, 45), 1), round(rng.uniform(0, 90), 1))
        stops.append(wr.Stop(str(k), *sites[k], kg, opens, opens + width, rng.uniform(0, longest)))
    closes = one_of(math.inf, math.inf, math.inf, latest + rng.uniform(30, 120))
    depot = wr.Stop("0", *sites[0], opens_min=one_of(0, 0, 10), closes_min=closes)
    winds = int(rng.integers(1, most_winds + 1))
    return wr.Problem(
        wr.Instance(depot, stops, distances),
        wr.Winds(*(rng.uniform(0.1, most, winds).tolist() for most in (13, 360, 1))),
        costs=wr.Costs(
            wait=one_of(0, 0.3, 1, 1, 3),
            late=one_of(0, 0.5, 5, 40),
            late_minute=one_of(0, 0.2, 0.7, 1, 2.5),
        ),
        departure=one_of("planned", "planned", "planned", "opening", "first-stop"),
        bikes=one_of(1, 1, 2, None),
        min_on_time=one_of(None, None, None, None, 0.5),
    )


def disagreements(problem, methods=("routes", "mip", "prices")):
    """What `exact` gets wrong. Where no plan exists, it must say that this is certain."""
    optimum, wrong = brute_force.Model(problem).optimum(), []
    for method in methods:
        try:
            planning = wr.exact(problem, method=method, threads=1).planning
            found = (planning.status, planning.cost)
            is_right = found[0] == "optimal" and abs(found[1] - optimum) < 1e-3
        except wr.NoPlanError as error:
            found = str(error)
            is_right = optimum == math.inf and "was found" not in found
        if not is_right:
            wrong.append((method, found, optimum))
    if "prices" in methods and (above := false_bounds(problem, optimum)):
        wrong.append(("a round's bound", max(above), optimum))
    return wrong


def bounds_of_every_round(problem):
    """From a bike for each stop as the plan to beat, and an empty pool, so that rounds are many."""
    judge, stops = exact_algorithm(problem, wr.Scoring(), 0).judge, len(problem.instance.stops)
    poor = judged(judge, [Tour((stop,)) for stop in range(1, stops + 1)])
    poor = poor._replace(excess=poor.excess + (stops > (problem.bikes or stops)))
    control = Control(2, threading.Event())
    with solver_process() as solver, Pricer(judge, 1, lambda: False) as pricer:
        proof = PriceProof(
            judge, poor, pricer, control, solver, Request("highs", control.wall_clock_at(1))
        )
        proof._first_gap_to_list = lambda: 0.0  # so that it cuts and splits first
        return list(proof.bounds(Columns.of([])))


def false_bounds(problem, optimum):
    if bikes_for_weight(problem) > most_routes(problem):
        return []
    return [bound for bound in bounds_of_every_round(problem) if bound > optimum + 1e-4]


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]), int(sys.argv[2]))
    faults = 0
    for seed in seeds:
        if wrong := disagreements(harsh_day(seed)):
            faults += 1
            print(seed, wrong, flush=True)
        elif seed % 500 == 499:
            print(f"up to {seed}", flush=True)
    print(f"{faults} of {len(seeds)} days were wrong")
    sys.exit(bool(faults))
