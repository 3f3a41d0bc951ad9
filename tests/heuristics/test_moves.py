import brute_force
import numpy as np
import pytest
from support import THREE_WINDS, random_toy

import windroute as wr
from windroute.heuristics.annealing import run_moves
from windroute.heuristics.chain import MOVES, best_tours
from windroute.heuristics.network import build_network
from windroute.heuristics.pool import Pool, drain, merged
from windroute.heuristics.recombination import crossed
from windroute.heuristics.starts import Schedule, Start, first_plan
from windroute.planning.algorithms import configure
from windroute.problem.columns import Columns, padded, unpadded
from windroute.stochastic.days import Scorer
from windroute.stochastic.scenarios import draw_scenarios
from windroute.stochastic.scoring import score_routes


def chain_for(problem, move):
    net = build_network(Scorer(draw_scenarios(problem, 3, "random", 0)))
    return net, first_plan(net, Start([1], Schedule({move: 1.0}, 1, 1, 1, 1)))


def tours_of(chain):
    routes = chain["routes"][: chain["used"]]
    return [tuple(r["stops"][1 : r["size"] + 1].tolist()) for r in routes if r["size"]]


@pytest.mark.parametrize("departure", ["opening", "first-stop", "planned"])
@pytest.mark.parametrize("move", [*MOVES, "ruin_and_recreate"])
def test_each_moves_predicted_change_matches_a_full_rescoring(move, departure):
    """`value` is only ever updated by predicted changes within a batch."""
    problem = wr.Problem(random_toy(3, 14, range(10, 38, 2)), THREE_WINDS, departure=departure)
    model, (net, chain), seen = brute_force.Model(problem), chain_for(problem, move), set()
    for _ in range(40):
        run_moves(net, chain, 7, (25.0, 25.0))
        tours = tours_of(chain)
        assert sorted(stop for tour in tours for stop in tour) == list(range(1, 15))
        assert all(sum(8 + 2 * stop for stop in tour) <= 150 for tour in tours)
        assert chain["value"] == pytest.approx(sum(map(model.harmless_cost, tours)), abs=2e-3)
        seen.add(frozenset(tours))
    assert len(seen) > 5
    assert chain["best_cost"] == pytest.approx(
        sum(map(model.harmless_cost, best_tours(chain))), abs=2e-3
    )


def test_pooled_routes_carry_their_own_cost_and_each_set_once():
    problem = wr.Problem(random_toy(4, 12), THREE_WINDS)
    net, chain = chain_for(problem, "ruin_and_recreate")
    run_moves(net, chain, 3000, (3.0, 1.0))
    columns = drain(chain, 500).columns
    tours = unpadded(columns.stops)
    assert len(set(map(frozenset, tours))) == len(tours) > 5
    assert columns.cost == pytest.approx(
        list(map(brute_force.Model(problem).harmless_cost, tours)), abs=2e-3
    )


def test_merging_keeps_the_cheapest_order_of_a_set():
    first = Pool(Columns(padded([(1, 2), (3,)]), np.array([9.0, 4.0])), np.array([20.0, 30.0]))
    second = Pool(
        Columns(padded([(2, 1), (4, 5, 6)]), np.array([8.0, 5.0])), np.array([40.0, 35.0])
    )
    pool = merged(first, second, 2)
    assert unpadded(pool.columns.stops) == [(2, 1), (3,)]
    assert (pool.columns.cost.tolist(), pool.plan_cost.tolist()) == ([8, 4], [20, 30])


def test_crossing_never_repeats_a_stop_or_adds_a_route():
    rng, distances = np.random.default_rng(0), wr.generate_city(30).distances_m
    for _ in range(50):
        first, second = ([tuple(t) for t in np.split(rng.permutation(30) + 1, n)] for n in (5, 6))
        child = crossed(first, second, distances, rng)
        stops = [stop for tour in child for stop in tour]
        assert len(stops) == len(set(stops))
        assert len(child) <= 5
        assert set(child) & set(second)


def test_a_large_day_shares_rows_and_stays_close_to_the_exact_physics():
    problem = wr.Problem(wr.generate_city(500, 1), wr.Wind(6.75), departure="opening")
    scorer = configure(problem, "default", wr.Scoring(), 0).search
    net = build_network(scorer)
    chain = first_plan(net, Start([1], Schedule({"swap": 1.0}, 1, 1, 1, 1)))
    assert net.links["row"].max() < 501**2 / 5
    exact = score_routes(scorer, padded(tours_of(chain))).cost.sum()
    assert chain["value"] == pytest.approx(exact, rel=2e-3)
