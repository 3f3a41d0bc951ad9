"""`optimal` and "no plan exists" are said only when they are true."""

import math
import shutil

import pytest
from harsh import disagreements, harsh_day
from support import DAYS, ids, on_a_line, visits, written_plan

import windroute as wr
from windroute.models.arc_solution import solve_arcs
from windroute.models.terms import Request
from windroute.planning.algorithms import exact_algorithm
from windroute.planning.proving.arc_proof import arc_data

METHODS = pytest.mark.parametrize("method", ["routes", "mip", "prices"])


@pytest.mark.parametrize("seed", range(60))
def test_all_methods_match_brute_force_on_a_harsh_day(seed):
    assert disagreements(harsh_day(seed)) == []


@METHODS
@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("late_then_waiting.csv", ("--winds", DAYS / "three_winds.csv"), 218.92),
        ("ring.csv", ("--late-minute-cost", 0.7), 325.10),
    ],
)
def test_the_cost_bends_at_the_waiting_before_a_late_stop(cli, name, options, optimum, method):
    """The optima are those of a brute force over orders and departures."""
    assert cli("exact", DAYS / name, "--bikes", 1, "--method", method, *options)[0] == 0
    planning = written_plan()["planning"]
    assert (planning["status"], planning["cost"]) == ("optimal", pytest.approx(optimum, abs=0.006))


@pytest.mark.parametrize("command", [["solve"], ["exact"], ["exact", "--method", "mip"]])
def test_a_stop_that_is_on_time_only_by_way_of_two_others(cli, command):
    assert cli(*command, DAYS / "two_hops.csv", "--min-on-time", 0.9)[0] == 0
    assert ids(wr.load_plan("results/plan.json")) == [["1", "2", "3"]]


def test_cbc_cut_off_in_its_preprocessing_proves_nothing(monkeypatch):
    if not shutil.which("cbc"):
        pytest.skip("CBC is not installed")
    problem = wr.Problem(wr.generate_city(8, 1), wr.Wind(6))
    optimum = wr.exact(problem).planning.cost
    data = arc_data(exact_algorithm(problem, wr.Scoring(), 0).judge)
    for seconds in (0.005, 0.01, 0.02, 0.04, 0.08):
        monkeypatch.setattr(Request, "seconds_left", seconds)
        answer = solve_arcs(data, True, None, Request("cbc"))
        assert not answer.finished
        assert answer.bound <= optimum + 1e-4


@pytest.mark.parametrize(
    "how",
    [
        ("--wind-speed", 10),
        ("--wind-speed", 10, "--samples", 5),
        ("--winds", DAYS / "three_winds.csv", "--service-spread", 3, "--delay-per-km", 0.5),
    ],
)
def test_a_proof_keeps_the_promise_however_few_winds_it_costs(cli, how):
    cli("generate", "--stops", 12, "--seed", 3, "--out", "city.csv")
    assert cli("exact", "city.csv", "--min-on-time", 0.99, *how)[0] == 0
    plan = wr.load_plan("results/plan.json")
    assert plan.planning.status == "optimal"
    assert min(stop.on_time_probability for stop in visits(plan).values()) >= 0.987


@METHODS
def test_a_modest_promise_is_not_refused_for_want_of_winds(cli, method):
    how = ("--wind-speed", 8, "--min-on-time", 0.7, "--method", method)
    assert cli("exact", DAYS / "one_far_stop.csv", *how)[0] == 0
    assert written_plan()["simulation"]["on_time_share"] == pytest.approx(0.87, abs=0.015)


def test_a_search_that_fails_says_only_that_it_found_none():
    """Both stops are 12 minutes out, in opposite directions, and close at 13."""
    instance = on_a_line((5, 1, 0, 13, 0), (-5, 1, 0, 13, 0), depot_closes=math.inf)
    problem = wr.Problem(instance, bikes=1, min_on_time=0.9)
    with pytest.raises(wr.NoPlanError, match="^no plan was found with 1 bike"):
        wr.solve(problem, iterations=100)
    with pytest.raises(wr.NoPlanError, match="^it is proven"):
        wr.exact(problem)
