import math
import threading
import time

import numpy as np
import pytest
from scipy import optimize

from windroute.models.master import build_master, choose_routes, read_master
from windroute.models.process import solver_process
from windroute.models.relaxation import Fleet, relaxation_prices
from windroute.models.terms import Request
from windroute.problem.columns import RELOAD, Columns, Tour


def random_columns(stops, count, seed=0):
    """Each stop alone comes first, as a known plan."""
    rng = np.random.default_rng(seed)
    tours = [(stop,) for stop in range(1, stops + 1)]
    tours += [tuple(rng.permutation(stops)[: rng.integers(2, 7)] + 1) for _ in range(count)]
    costs = np.array([3 + len(tour) + rng.random() for tour in tours])
    serves = np.array([[stop in tour for tour in tours] for stop in range(1, stops + 1)], float)
    return Columns.of([Tour(tour) for tour in tours]).costing(costs), serves


@pytest.mark.parametrize("most", [12, 3])
def test_the_master_matches_scipy(solver, most):
    columns, serves = random_columns(12, 900)
    limits = [
        optimize.LinearConstraint(serves, 1, 1),
        optimize.LinearConstraint(serves[0] * 0 + 1, 0, most),
    ]
    expected = optimize.milp(
        columns.cost, constraints=limits, integrality=1, options={"mip_rel_gap": 0}
    ).fun
    answer = choose_routes(
        columns, 12 * (most == 12), Fleet(12, 1, most), math.inf, Request(solver)
    )
    assert answer.finished
    assert (answer.objective, answer.bound) == pytest.approx((expected, expected), abs=1e-4)
    assert sorted(stop for tour in answer.tours for stop in tour.stops) == list(range(1, 13))


def test_the_relaxation_matches_scipy():
    columns, serves = random_columns(30, 3000)
    prices = relaxation_prices(columns, Fleet(30, 1, 30))
    assert prices.bound == pytest.approx(
        optimize.linprog(columns.cost, A_eq=serves, b_eq=np.ones(30)).fun
    )
    assert prices.reduced_costs(columns).min() > -1e-6


def test_out_of_time_the_master_is_no_worse_than_its_start(solver):
    columns, _ = random_columns(60, 5000)
    answer = choose_routes(columns, 60, Fleet(60, 1, 60), math.inf, Request(solver, time.time()))
    assert answer.bound <= answer.objective <= columns.cost[:60].sum()
    assert sorted(stop for tour in answer.tours for stop in tour.stops) == list(range(1, 61))


def test_a_fractional_point_is_no_plan():
    tours, fleet = [Tour((1, 2)), Tour((2, 3)), Tour((1, 3))], Fleet(3, 1, 3)
    model = build_master(tours, [1, 1, 1], fleet)
    model.chosen.set_values(dict.fromkeys(range(3), 0.51), skip_validation=True)
    assert read_master(model, fleet, tours) == []


def test_the_master_trims_its_pool_to_a_size_limited_licence(monkeypatch):
    pytest.importorskip("gurobipy", reason="gurobipy is not installed")
    monkeypatch.setattr("windroute.models.master.gurobi_size_limit", lambda: 120)
    columns, _ = random_columns(40, 3000)
    answer = choose_routes(columns, 40, Fleet(40, 1, 40), math.inf, Request("gurobi"))
    assert "trimmed its pool to 120" in answer.note
    assert not answer.finished


def test_a_solver_process_obeys_a_stop_and_can_be_used_again(solver):
    hard, easy, stop = random_columns(150, 6000)[0], random_columns(5, 5)[0], threading.Event()
    with solver_process() as process:
        threading.Timer(1.5, stop.set).start()
        arguments = (hard, 150, Fleet(150, 1, 150), math.inf)
        assert not process.call("master.choose_routes", arguments, Request(solver), stop).finished
        arguments = (easy, 5, Fleet(5, 1, 5), math.inf)
        assert process.call(
            "master.choose_routes", arguments, Request(solver), threading.Event()
        ).finished


def test_with_riders_the_master_matches_scipy(solver):
    """Three kinds with one, one and two riders, and a skip cost for each stop."""
    rng, (columns, serves) = np.random.default_rng(1), random_columns(16, 200)
    kinds, skip_cost = rng.integers(3, size=len(columns)), rng.uniform(1, 6, 17)
    tours = [
        Tour((*t.visits[:1], RELOAD, *t.visits[1:]), int(k))
        for t, k in zip(columns.tours(), kinds, strict=True)
    ]
    limits = [
        optimize.LinearConstraint(np.hstack([serves, np.eye(16)]), 1, 1),
        optimize.LinearConstraint(np.pad(np.eye(3)[kinds].T, ((0, 0), (0, 16))), 0, [1, 1, 2]),
    ]
    costs = np.append(columns.cost, skip_cost[1:])
    expected = optimize.milp(costs, constraints=limits, integrality=1, options={"mip_rel_gap": 0})
    fleet = Fleet(16, 0, 4, (1, 1, 2), skip_cost)
    answer = choose_routes(
        Columns.of(tours).costing(columns.cost), 0, fleet, math.inf, Request(solver)
    )
    assert expected.x[-16:].sum() > 0
    assert (answer.finished, answer.objective) == (True, pytest.approx(expected.fun, abs=1e-4))
