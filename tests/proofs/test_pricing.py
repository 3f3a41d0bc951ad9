"""The bound of `--method prices` is never above the optimum."""

import itertools
import math
from dataclasses import replace

import brute_force
import numpy as np
import pandas as pd
import pytest
from harsh import false_bounds, harsh_day
from support import THREE_WINDS, random_toy

import windroute as wr
from windroute.planning.algorithms import exact_algorithm
from windroute.problem.columns import Columns, Tour
from windroute.proofs.cuts import Cut, charges_of, coefficients
from windroute.proofs.pricing.labelling import Aim
from windroute.proofs.pricing.pricer import Pricer


def all_routes(problem):
    """Each at its cost by brute force."""
    model, stops = brute_force.Model(problem), range(1, len(problem.instance.stops) + 1)
    orders = (order for size in stops for order in itertools.permutations(stops, size))
    fitting = [o for o in orders if sum(model.places[s].demand_kg for s in o) <= 150 + 1e-9]
    columns = Columns.of(list(map(Tour, fitting))).costing(np.array(list(map(model.cost, fitting))))
    return columns.take(np.flatnonzero(columns.cost < math.inf))


def random_cuts(rng, places):
    """Two subset rows with patchy memories and a capacity cut, and their prices."""
    members = [np.isin(np.arange(places), 1 + rng.permutation(places - 1)[:3]) for _ in range(3)]
    cuts = [Cut(own, 1.0, rng.random((places, places)) < 0.7) for own in members[:2]]
    return [*cuts, Cut(members[2], 1.0)], rng.uniform(0, 15, 3) * [-1, -1, 1]


@pytest.mark.parametrize("seed", range(40))
def test_pricing_bounds_every_route_and_lists_all_within_a_gap(seed):
    """At any prices, with a beam of any width, and with more winds than there are lanes."""
    problem, rng = harsh_day(seed, 5, 11 if seed % 4 == 0 else 3), np.random.default_rng(seed)
    if seed % 2:  # weights that need no rounding
        stops = [replace(s, demand_kg=math.ceil(s.demand_kg) or 1) for s in problem.instance.stops]
        problem = replace(problem, instance=replace(problem.instance, stops=stops))
    routes, places = all_routes(problem), len(problem.instance.distances_m)
    prices = rng.uniform(-0.2, 1, places) * np.median([*routes.cost, 30])
    cuts, of_cut = random_cuts(rng, places)
    reduced = (
        routes.cost
        - routes.sum_over_stops(prices)
        - prices[0]
        - of_cut @ coefficients(cuts, routes)
    )
    charges, judge = (
        charges_of(prices, cuts, of_cut),
        exact_algorithm(problem, wr.Scoring(), 0).judge,
    )
    with Pricer(judge, 1, lambda: False) as pricer:
        for beam in (1, 1000):
            priced = pricer.price(charges, Aim(0.0, beam), 1)
            assert priced.least <= reduced.min(initial=0) + 1e-6
            assert (
                priced.least_by_load[routes.sum_over_stops(pricer.relaxed.units)] <= reduced + 1e-6
            ).all()
        gap = max(np.median([*reduced, 0]), 0) + 1
        listed = pricer.price(charges, Aim(gap, 1000, gap - priced.least, is_listing=True), None)
    assert set(routes.take(np.flatnonzero(reduced < gap - 1e-6)).tours()) <= set(
        listed.columns.tours()
    )


def test_a_subset_row_counts_pairs_of_visits_that_it_remembers():
    members, memory = np.isin(np.arange(6), [1, 2, 3]), np.ones((6, 6), bool)
    memory[:, 5] = False
    routes = Columns.of([Tour(v) for v in ((1, 4, 2), (1, 5, 2), (1, 2, 3), (3,), (1, 2, 4, 1, 3))])
    table = coefficients([Cut(members, 1.0, memory), Cut(members, 1.0)], routes)
    assert table.tolist() == [[1, 0, 1, 0, 2], [2, 2, 1, 1, 2]]


def larger_day(seed):
    """Too many stops for a route to remember them all when it bounds its completion."""
    if seed % 3 == 0:
        return harsh_day(seed + 1000, 11)
    count = 9 if seed % 4 == 1 else 12  # with delays the bound is weak, and the listing long
    demands = [None, np.random.default_rng(seed).integers(12, 45, count)][seed % 2]
    delays = wr.Delays(service_spread_min=2 * (seed % 4 == 1), per_km_min=0.3 * (seed % 4 == 1))
    departure = ("planned", "opening", "first-stop", "planned")[seed // 3 % 4]
    return wr.Problem(
        random_toy(seed, count, demands), THREE_WINDS, departure=departure, delays=delays
    )


@pytest.mark.parametrize("seed", range(9))
def test_prices_agree_with_all_routes_on_larger_days(seed):
    problem = larger_day(seed)
    try:
        optimum = wr.exact(problem, method="routes").planning.cost
    except wr.NoPlanError:
        with pytest.raises(wr.NoPlanError):
            wr.exact(problem, method="prices")
        return
    planning = wr.exact(problem, method="prices").planning
    assert (planning.status, planning.cost) == ("optimal", pytest.approx(optimum, abs=1e-4))
    assert false_bounds(problem, optimum) == []


def test_a_day_too_large_for_all_routes_is_priced_and_may_stop_at_a_gap():
    plan = wr.exact(wr.Problem(wr.generate_city(26, 1), wr.THESIS_WIND), gap=0.05)
    assert plan.planning.method == "prices"
    assert 0.95 * plan.planning.cost <= plan.planning.lower_bound <= plan.planning.cost


def test_what_cannot_be_bounded_is_refused_by_name():
    with pytest.raises(wr.InputError, match="has riders"):
        wr.exact(wr.Problem(wr.generate_city(30), riders=2), method="prices")
    with pytest.raises(wr.InputError, match="401 stops, and the limit is 400"):
        wr.exact(wr.Problem(wr.generate_city(401)))


def test_a_study_bounds_the_objective_on_its_own_days(cli):
    toy, how = wr.example_path("toy-6"), ("--runs", 1, "--iterations", 500, "--workers", 1)
    options = ("--algorithms", "default,NoW", "--wind-speed", 9, "--days", 50, "--bounds", 60)
    status, printed = cli("study", toy, *how, *options)
    summary = pd.read_csv("study/summary.csv")
    assert status == 0 and "lower bound" in printed
    assert (
        0.97 * summary["objective"].min()
        < summary["objective_bound"][0]
        <= summary["objective"].min()
    )
