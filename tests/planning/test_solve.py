import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support import DAYS, ids, on_a_line, visits, written_plan

import windroute as wr
from windroute.planning.algorithms import configure

CITY = wr.generate_city(40, 7)
CITIES = ["utrecht", "fukuoka", "pittsburgh", "seattle", "madrid", "sydney"]


@pytest.mark.parametrize(("algorithm", "iterations"), [("default", 150_000), ("o5", 400_000)])
def test_one_seed_gives_one_plan_on_any_thread_count(algorithm, iterations):
    problem = wr.Problem(CITY, wr.Wind(6.75))
    one, three = (
        wr.solve(problem, iterations=iterations, seed=3, threads=threads, algorithm=algorithm)
        for threads in (1, 3)
    )
    assert one == three


def test_another_seed_is_another_search():
    plans = [wr.solve(wr.Problem(CITY), iterations=8, seed=seed) for seed in (1, 2)]
    assert ids(plans[0]) != ids(plans[1])


@pytest.mark.parametrize("city", CITIES)
@pytest.mark.parametrize(
    ("wind", "drag", "departure"),
    [
        (wr.THESIS_WIND, "physical", "planned"),
        (wr.Wind(8, 230), "physical", "planned"),
        (wr.THESIS_WIND, "thesis-code", "first-stop"),
    ],
)
def test_the_referee_accepts_the_plan_and_agrees(
    data, referee, tmp_path, city, wind, drag, departure
):
    path = data / "cities" / f"{city}_full.csv"
    problem = wr.Problem(wr.read_instance(path), wind, bike=wr.Bike(drag=drag), departure=departure)
    plan = wr.solve(problem, iterations=1000)
    wr.save_plan(plan, tmp_path / "plan.json")
    flags = [
        *(f"--wind-speed={wind.speed_ms}", f"--wind-speed-sd={wind.speed_sd_ms}"),
        *(f"--wind-from={wind.from_deg}", f"--wind-direction-sd={wind.direction_sd_deg}"),
        *(f"--drag={drag}", f"--departure={departure}"),
    ]
    command = [sys.executable, referee, path, tmp_path / "plan.json", *flags]
    score = json.loads(subprocess.check_output(command))
    assert plan.simulation.objective == pytest.approx(score["objective"], abs=0.005 * score["cost"])


@pytest.mark.parametrize("kernel", ["uniform", "triangular", "gaussian", "none"])
@pytest.mark.parametrize("bandwidth", [0.5, "amise", "silverman"])
def test_every_kernel_and_bandwidth_makes_a_punctual_plan(kernel, bandwidth):
    scoring = wr.Scoring(kernel=kernel, bandwidth=bandwidth)
    plan = wr.solve(wr.Problem(wr.generate_city(15), wr.Wind(6)), iterations=800, scoring=scoring)
    assert plan.simulation.on_time_share > 0.97


@pytest.mark.parametrize("algorithm", ["default", "o5"])
def test_a_fleet_with_hardly_a_kilogram_to_spare(algorithm):
    total = sum(stop.demand_kg for stop in CITY.stops)
    problem = wr.Problem(CITY, wr.Wind(5), bikes=4, bike=wr.Bike(capacity_kg=np.ceil(total / 4)))
    plan = wr.solve(problem, iterations=200_000, algorithm=algorithm)
    assert len(plan.routes) == 4
    assert max(route.load_kg for route in plan.routes) <= problem.bike.capacity_kg
    assert len(visits(plan)) == 40


def test_every_bike_is_back_before_the_depot_closes():
    closing = replace(CITY, depot=replace(CITY.depot, closes_min=100))
    free, bound = (
        wr.solve(wr.Problem(c, wr.Wind(6.75)), iterations=20_000) for c in (CITY, closing)
    )
    assert max(route.return_min for route in free.routes) > 100
    assert max(route.return_p95_min for route in bound.routes) <= 100


@pytest.mark.parametrize("delays", [wr.Delays(), wr.Delays(service_spread_min=2)])
def test_min_on_time_holds_on_fresh_days(delays):
    problem = wr.Problem(
        CITY, wr.Wind(6.75), costs=wr.Costs(late=0.05, late_minute=0), delays=delays
    )

    def worst(problem):
        plan = wr.solve(problem, iterations=20_000)
        return min(stop.on_time_probability for stop in visits(plan).values())

    assert worst(problem) < 0.9
    assert worst(replace(problem, min_on_time=0.98)) >= 0.98


def test_stops_that_no_route_can_serve_are_named_with_the_reason():
    instance = on_a_line((1, 5, 0, 60, 5), (10, 5, 0, 20, 5), (30, 5, 0, 99, 5), depot_closes=90)
    with pytest.raises(
        wr.NoPlanError, match=r"2: riding straight.*24\.0.*\n.*3: .*149\.0.*closes at 90"
    ):
        wr.solve(wr.Problem(instance, min_on_time=0.9))


def test_a_stop_that_is_only_reached_in_time_by_way_of_another():
    instance = on_a_line((1, 5, 0, 60, 0), (2, 5, 0, 6, 0))
    distances = np.array(instance.distances_m)
    distances[0, 2] = 9000
    problem = wr.Problem(replace(instance, distances_m=distances), min_on_time=1)
    assert ids(wr.solve(problem)) == [["1", "2"]]


def test_a_plan_survives_saving_and_can_be_judged_in_another_wind(tmp_path):
    plan = wr.solve(wr.Problem(CITY), iterations=2000)
    wr.save_plan(plan, tmp_path / "plan.json")
    assert wr.load_plan(tmp_path / "plan.json") == plan
    assert wr.simulate(wr.Problem(CITY), plan).simulation == plan.simulation
    stormy = wr.simulate(wr.Problem(CITY, wr.Wind(14)), plan)
    assert [r.departure_min for r in stormy.routes] == [r.departure_min for r in plan.routes]
    assert stormy.simulation.on_time_share < plan.simulation.on_time_share


def test_the_thesis_algorithms_follow_table_5():
    problem = wr.Problem(on_a_line((1, 5, 10, 60, 5)), wr.THESIS_WIND)
    judges = {
        n: configure(problem, n, wr.Scoring(), 0).judge
        for n in ("oFC", "o5", "o20", "SAM", "ATW", "NoW")
    }
    speeds = {name: judge.scenarios.winds.speed_ms.tolist() for name, judge in judges.items()}
    assert (speeds["oFC"], speeds["SAM"], speeds["ATW"], speeds["NoW"]) == (
        [6.75],
        [6.75],
        [0],
        [0],
    )
    assert speeds["o20"][:5] == speeds["o5"]
    assert (judges["o5"].kernel, judges["o5"].bandwidth, judges["SAM"].kernel) == (
        "epanechnikov",
        1,
        "none",
    )
    assert judges["ATW"].scenarios.problem.instance.stops[0].closes_min == pytest.approx(55)
    assert {judge.scenarios.problem.costs.late_minute for judge in judges.values()} == {0}


def test_sam_is_on_time_in_the_forecast_and_judged_in_the_real_wind():
    plan = wr.solve(wr.Problem(CITY, wr.Wind(6.75)), algorithm="SAM", iterations=400_000)
    assert plan.simulation.on_time_share < 1
    assert wr.simulate(wr.Problem(CITY, wr.Wind(6.75, 0, 0, 0)), plan).simulation.on_time_share == 1


@pytest.mark.parametrize("name", ["C101", "R101"])
def test_solomon_solutions_are_feasible_by_an_independent_check(cli, data, name):
    import vrplib

    path = data / "solomon" / f"{name}.txt"
    assert cli("solve", path, "--iterations", 60_000)[0] == 0
    instance, solution = (
        vrplib.read_instance(path, "solomon"),
        vrplib.read_solution(f"results/{name}.sol"),
    )
    distance, length = np.floor(instance["edge_weight"] * 10) / 10, 0
    assert sorted(stop for route in solution["routes"] for stop in route) == list(range(1, 101))
    for route in solution["routes"]:
        assert instance["demand"][route].sum() <= instance["capacity"]
        clock = 0
        for i, j in zip([0, *route], [*route, 0], strict=True):
            clock = max(clock + distance[i, j], instance["time_window"][j, 0])
            assert clock <= instance["time_window"][j, 1] + 1e-6
            clock, length = clock + instance["service_time"][j], length + distance[i, j]
    assert solution["cost"] == pytest.approx(length)
    assert 0.9999 < length / vrplib.read_solution(path.with_suffix(".sol"))["cost"] < 1.02


def test_with_no_limit_on_bikes_a_promise_on_long_routes_is_kept():
    """The poor plan beside the file keeps it at a cost of 920."""
    instance = wr.read_instance(DAYS / "letters_400.csv")
    plan = wr.solve(wr.Problem(instance, wr.Wind(7, "SW"), min_on_time=0.99), iterations=20_000)
    assert min(stop.on_time_probability for stop in visits(plan).values()) >= 0.987
    assert plan.simulation.cost < 920


def test_stops_at_one_address_are_moved_together(cli):
    """The file's own `route` column costs 62.05."""
    wind = ("--wind-speed", 6, "--wind-from", "SW")
    assert cli("solve", DAYS / "addresses_300.csv", *wind, "--iterations", 60_000)[0] == 0
    assert written_plan()["simulation"]["cost"] <= 62.05 + 0.05


def test_the_what_if_table_keeps_measured_times(cli):
    cli("solve", DAYS / "ferry.csv", "--travel-times", DAYS / "ferry_times.csv")
    plan = written_plan()
    assert plan["simulation"]["on_time_share"] == 0
    assert np.max(plan["what_if"]["on_time_share"]) == 0


def test_a_thesis_algorithm_is_simulated_at_the_costs_that_it_states():
    """There after 24 minutes, 4 late: 48 of riding and γ2 = 5, with γ3 = 0."""
    plan = wr.solve(wr.Problem(on_a_line((10, 1, 0, 20, 0))), algorithm="o5", iterations=10)
    assert plan.settings["costs"]["late_minute"] == 0
    assert plan.simulation.cost == pytest.approx(53)


def test_values_from_a_data_frame_can_be_saved_and_loaded(tmp_path):
    stop = wr.Stop(np.str_("7"), np.float32(50), 5, demand_kg=np.int64(3), name=np.nan, notes=None)
    depot = wr.Stop("0", 50, 5.01, name=np.int64(12))
    instance = wr.Instance(depot, [stop], np.ones((2, 2)), name=np.str_("day"))
    plan = wr.solve(wr.Problem(instance, bikes=np.int64(1)), iterations=5)
    wr.write_results(plan, tmp_path)
    loaded = wr.load_plan(tmp_path / "plan.json")
    assert loaded == plan
    assert (loaded.depot.name, visits(loaded)["7"].name, visits(loaded)["7"].notes) == (
        "12",
        "",
        "",
    )
