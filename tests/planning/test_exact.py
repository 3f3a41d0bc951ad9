import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path

import brute_force
import highspy
import pyomo.environ as pyo
import pytest
from support import THREE_WINDS, ids, on_a_line, random_toy, written_plan

import windroute as wr
from windroute.models.arc_solution import solve_arcs
from windroute.models.terms import Request
from windroute.planning.algorithms import exact_algorithm
from windroute.planning.proving.arc_proof import arc_data
from windroute.planning.search.candidates import judged
from windroute.planning.search.population import Population
from windroute.problem.columns import Tour


def toy(instance, **rules):
    return wr.Problem(instance, THREE_WINDS, **rules)


def closing_at(instance, minute):
    return replace(instance, depot=replace(instance.depot, closes_min=minute))


TOYS = {
    "ordinary": toy(random_toy(0, 5)),
    "opening": toy(random_toy(1, 5), departure="opening"),
    "first-stop": toy(random_toy(2, 5), departure="first-stop"),
    "boundary loads": toy(random_toy(3, 5, [15, 30, 45, 60, 15], (60, 90))),
    "zero demands": toy(random_toy(4, 5, [0, 0, 0, 50, 0], (60, 90))),
    "one address": toy(random_toy(5, 5, [0, 0, 0, 20, 30], (80, 90), 1, same_address=True)),
    "lateness": toy(random_toy(6, 5, window=(0, 2), latest_opening=3)),
    "cheap lateness": toy(
        random_toy(7, 4, latest_opening=90), costs=wr.Costs(late=2, late_minute=0)
    ),
    "waiting": toy(random_toy(8, 4, [10] * 4, (1, 3), 200), bikes=1),
    "dear waiting": toy(random_toy(9, 4, [10] * 4, (1, 9), 99), bikes=1, costs=wr.Costs(wait=3)),
    "fleet limit": toy(random_toy(10, 5, [40] * 5, (2, 6), 9), bikes=2),
    "depot closes": toy(closing_at(random_toy(11, 5, [9] * 5, (50, 60), 5), 48)),
    "min on time": toy(
        random_toy(12, 5, [9] * 5, (22, 28), 9), min_on_time=0.9, costs=wr.Costs(late=0)
    ),
}


@cache
def optimum(name):
    return brute_force.Model(TOYS[name]).optimum()


def cold_mip(problem, solver, strengthened=True):
    """With no first plan, so that the answer is the model's own."""
    judge = exact_algorithm(problem, wr.Scoring(), 0).judge
    answer = solve_arcs(arc_data(judge), strengthened, None, Request(solver))
    assert answer.finished
    return answer.objective, judged(judge, answer.tours).cost


@pytest.mark.parametrize("name", TOYS)
def test_the_mip_matches_brute_force_and_the_route_scorer(name, solver):
    assert cold_mip(TOYS[name], solver) == pytest.approx((optimum(name),) * 2, abs=1e-4)


@pytest.mark.parametrize("name", TOYS)
def test_strengthening_never_changes_the_optimum(name):
    assert cold_mip(TOYS[name], "highs", False) == pytest.approx((optimum(name),) * 2, abs=1e-4)


@pytest.mark.parametrize("name", TOYS)
def test_enumeration_matches_brute_force_and_annealing_never_beats_it(name, solver, monkeypatch):
    annealed = wr.solve(
        TOYS[name], iterations=400, scoring=wr.Scoring(kernel="none"), solver=solver
    )
    assert annealed.planning.cost >= optimum(name) - 1e-4
    assert annealed.planning.status == "feasible"
    alone = [Tour((k + 1,)) for k in range(len(TOYS[name].instance.stops))]

    def poor_start(algorithm, *_):
        plan = judged(algorithm.judge, alone)
        found = Population()
        found.elite = [plan._replace(excess=plan.excess + bool(TOYS[name].bikes))]
        return found

    monkeypatch.setattr("windroute.planning.exact._first_search", poor_start)
    for method in ("routes", "prices") if solver == "highs" else ("routes",):
        planning = wr.exact(TOYS[name], method=method, solver=solver).planning
        assert planning.status == "optimal"
        assert (planning.cost, planning.lower_bound) == pytest.approx(
            (optimum(name),) * 2, abs=1e-4
        )


@pytest.mark.parametrize("name", ["fleet limit", "depot closes", "min on time", "waiting"])
def test_the_limits_in_the_toys_bind(name):
    free = replace(TOYS[name], bikes=None, min_on_time=None)
    free = replace(free, instance=closing_at(free.instance, float("inf")))
    assert wr.exact(free).planning.cost < optimum(name) - 0.01


@pytest.mark.parametrize("seed", range(20, 26))
def test_enumeration_matches_brute_force_on_random_toys(seed):
    costs = wr.Costs(wait=(0, 1, 2)[seed % 3], late=(5, 1)[seed % 2], late_minute=seed % 4 / 2)
    problem = toy(random_toy(seed, 6, latest_opening=80), costs=costs, bikes=3)
    planning = wr.exact(problem).planning
    assert planning.status == "optimal"
    assert planning.cost == pytest.approx(brute_force.Model(problem).optimum(), abs=1e-4)


def test_the_warm_started_mip_is_optimal(solver):
    planning = wr.exact(TOYS["ordinary"], method="mip", solver=solver).planning
    assert (planning.status, planning.gap) == ("optimal", 0)
    assert planning.cost == pytest.approx(optimum("ordinary"), abs=1e-4)


def test_solve_and_exact_plan_on_the_same_winds():
    problem, scoring = (
        wr.Problem(random_toy(1, 6), wr.Wind(7)),
        wr.Scoring(samples=4, kernel="none"),
    )
    proven, found = (
        wr.exact(problem, scoring=scoring, seed=5),
        wr.solve(problem, scoring=scoring, seed=5),
    )
    assert proven.winds == found.winds
    assert found.planning.cost == pytest.approx(proven.planning.cost)


@pytest.mark.parametrize("method", ["mip", "routes"])
def test_weights_that_cannot_be_packed_are_proven_so(method):
    """300 kg would fit two bikes, but no two of 70, 70, 70 and 90 leave room for a third."""
    stops = [(k + 1, kg, 0, 99, 0) for k, kg in enumerate((70, 70, 70, 90))]
    with pytest.raises(wr.NoPlanError, match="proven"):
        wr.exact(wr.Problem(on_a_line(*stops), bikes=2), method=method)


@pytest.mark.parametrize("name", ["highs", "cbc"])
def test_a_time_out_gives_a_plan_a_bound_and_a_gap(name):
    if name == "cbc" and not shutil.which("cbc"):
        pytest.skip("CBC is not installed")
    problem = wr.Problem(wr.generate_city(18, 2), wr.Wind(6.75))
    plan = wr.exact(problem, method="mip", time_limit_s=4, solver=name)
    assert plan.planning.status == "feasible"
    assert 0 <= plan.planning.lower_bound < plan.planning.cost
    assert plan.planning.gap == pytest.approx(
        1 - plan.planning.lower_bound / plan.planning.cost, abs=1e-5
    )


def test_a_user_can_add_a_constraint():
    problem = TOYS["boundary loads"]
    first, second = map(int, max(ids(wr.exact(problem)), key=len)[:2])
    model = wr.build_arc_model(problem)
    model.closed_road = pyo.Constraint(expr=model.uses[first, second] == 0)
    pyo.SolverFactory("highs").solve(model)
    legs = {
        leg for route in wr.read_arc_routes(model) for leg in zip(route, route[1:], strict=False)
    }
    assert (str(first), str(second)) not in legs
    assert pyo.value(model.cost) > optimum("boundary loads") + 1e-4


def test_a_subtour_is_named():
    model = wr.build_arc_model(toy(random_toy(0, 3, [1] * 3)))
    for arc in ((0, 1), (1, 0), (2, 3), (3, 2)):
        model.uses[arc].value = 1
    with pytest.raises(wr.InputError, match="subtour"):
        wr.read_arc_routes(model)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_a_written_model_solves_to_the_same_cost(cli, name):
    cli("generate", "--stops", 4, "--out", "city.csv")
    assert (
        cli("exact", "city.csv", "--wind-speed", 6, "--samples", 2, "--write-model", name)[0] == 0
    )
    highs = highspy.Highs()
    highs.readModel(name)
    highs.run()
    assert "entered_once" in Path(name).read_text()
    assert highs.getObjectiveValue() == pytest.approx(written_plan()["planning"]["cost"], rel=2e-4)


@pytest.mark.parametrize("method", ["mip", "routes"])
def test_a_large_file_is_refused_with_the_limit(cli, method):
    status, text = cli("exact", wr.example_path(), "--method", method)
    assert status == 2
    assert "20" in text
    assert "Use --method prices" in text


def test_a_model_past_the_gurobi_licence_gets_a_plain_message(cli):
    pytest.importorskip("gurobipy", reason="gurobipy is not installed")
    from windroute.models.backends import gurobi_size_limit

    words = ("--method", "mip", "--solver", "gurobi", "--wind-speed", 5, "--time-limit", 30)
    status, text = cli("exact", wr.example_path("toy-12"), *words)
    assert (status, "licence allows 2,000" in text) == (
        (2, True) if gurobi_size_limit() else (0, False)
    )
