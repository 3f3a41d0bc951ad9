import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import PROGRAM, written_plan

import windroute as wr

TOY = wr.example_path("toy-6")
QUICK = ("--iterations", 200)


def edited(row, column, value):
    rows = [line.split(",") for line in TOY.read_text().splitlines()]
    rows[row - 1][column] = value
    Path("city.csv").write_text("\n".join(map(",".join, rows)) + "\n")
    return "city.csv"


def test_with_no_command_it_plans_the_bundled_city_in_the_thesis_wind(cli, solver):
    status, text = cli("--solver", solver, "--iterations", 4000)
    plan = written_plan()
    assert (status, plan["format"], plan["planning"]["lower_bound"]) == (0, 1, None)
    assert sum(len(route["stops"]) for route in plan["routes"]) == 100
    assert "6.75 ± 0.54 m/s" in text
    assert "Warning" not in text


def test_no_wind_is_a_calm_and_says_so(cli):
    assert "calm" in cli("solve", TOY, *QUICK)[1]


def test_a_mean_alone_gets_the_spread_of_figure_1(cli):
    assert (
        "9 ± 2 m/s from 225° (SW) ± 10°"
        in cli("solve", TOY, "--wind-speed", 9, "--wind-from", "sw", *QUICK)[1]
    )


def test_given_winds_are_used_exactly_and_saved(cli):
    Path("w.csv").write_text("speed_ms;from_deg;weight\n3,5;NW;1\n8;90;3\n")
    assert cli("solve", TOY, "--winds", "w.csv", *QUICK)[0] == 0
    saved = wr.read_winds("results/winds.csv")
    assert (saved.speed_ms, saved.from_deg, saved.weight) == ((3.5, 8), (315, 90), (0.25, 0.75))
    assert written_plan()["simulation"]["days"] == 2


@pytest.mark.parametrize(
    ("row", "column", "value", "words"),
    [
        (4, 4, "-3", ["row 4", "demand"]),
        (4, 4, "nan", ["row 4", "demand"]),
        (5, 3, "inf", ["row 5", "elevation"]),
        (4, 4, "151", ["stop 2", "151", "150"]),
        (3, 5, "500", ["row 3", "before it opens"]),
        (3, 10, "-1", ["row 3", "distance column 2"]),
        (3, 10, "", ["row 3", "empty"]),
        (3, 1, "95", ["row 3", "latitude"]),
        (4, 0, "1", ["id 1", "twice"]),
    ],
)
def test_a_wrong_city_file_names_the_place(cli, row, column, value, words):
    status, text = cli("solve", edited(row, column, value))
    assert status == 2
    assert [word for word in words if word not in text] == []
    assert not Path("results").exists()


@pytest.mark.parametrize(("size", "words"), [(0, "empty"), (48, "cut off"), (300, "cut off")])
def test_an_empty_or_cut_off_file(cli, size, words):
    Path("city.csv").write_bytes(TOY.read_bytes()[:size])
    status, text = cli("solve", "city.csv")
    assert (status, words in text) == (2, True)


def test_a_missing_file(cli):
    assert cli("solve", "nowhere.csv") == (
        2,
        "Error: cannot read nowhere.csv: No such file or directory\n",
    )


@pytest.mark.parametrize(
    "option",
    [
        *("--time-limit=-1", "--time-limit=nan", "--threads=0", "--seed=-1", "--iterations=0"),
        *("--wind-speed=-2", "--wind-speed=inf", "--wind-from=up", "--samples=0", "--kernel=box"),
        *("--bandwidth=0", "--bandwidth=wide", "--late-cost=-1", "--departure=noon", "--drag=x"),
        *("--bikes=0", "--capacity=0", "--load-levels=0", "--min-on-time=99", "--solver=cplex"),
        *("--algorithm=o0", "--wind-direction-sd=-1", "--wait-cost=nan", "--bikes=two"),
    ],
)
def test_a_nonsense_option_is_named(cli, option):
    status, text = cli("solve", TOY, option)
    assert (status, option.split("=")[0] in text) == (2, True)


def test_too_few_bikes_is_exit_3_with_the_number_needed(cli):
    needed = np.ceil(sum(stop.demand_kg for stop in wr.read_instance(TOY).stops) / 20)
    status, text = cli("solve", TOY, "--bikes", 1, "--capacity", 20)
    assert status == 3
    assert int(text.split("needs at least ")[1].split()[0]) >= needed > 1


def test_a_missing_solver_is_reported_with_how_to_get_it(cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, text = cli("solve", TOY, "--solver", "cbc")
    assert (status, "coinor-cbc" in text, "Searching" in text) == (2, True, False)
    listed = cli("solvers")[1]
    assert "highs   usable" in listed
    assert "cbc     not installed" in listed


def test_a_plan_from_another_instance_is_refused(cli):
    cli("solve", TOY, *QUICK)
    cli("generate", "--stops", 6, "--seed", 99, "--out", "other.csv")
    for other in ("other.csv", wr.example_path("toy-12")):
        status, text = cli("simulate", other, "results/plan.json")
        assert (status, "stop" in text) == (2, True)


def test_simulate_reads_a_plan_with_only_the_fixed_fields(cli):
    routes = [{"departure_min": 7.5, "stops": [{"id": str(k)} for k in range(1, 7)]}]
    Path("mine.json").write_text(json.dumps({"format": 1, "routes": routes}))
    assert cli("simulate", TOY, "mine.json", "--wind-speed", 4)[0] == 0
    assert written_plan("simulated")["routes"][0]["departure_min"] == 7.5


def test_simulate_keeps_the_bike_and_the_rules_of_the_plan(cli):
    how = (
        "--wind-speed",
        6,
        "--drag",
        "thesis-code",
        "--departure",
        "first-stop",
        "--capacity",
        99,
    )
    cli("solve", TOY, *how, *QUICK)
    cli("simulate", TOY, "results/plan.json", "--wind-speed", 6)
    assert written_plan("simulated")["simulation"] == written_plan()["simulation"]


def test_the_city_quirks(data):
    utrecht, fifty = (
        wr.read_instance(data / "cities" / n) for n in ("utrecht_full.csv", "madrid_50.csv")
    )
    assert (len(utrecht.stops), len(fifty.stops)) == (100, 50)
    assert utrecht.distances_m[1, 0] == utrecht.distances_m[0, 1] > 0


def test_a_triangle_is_mirrored_and_a_full_matrix_is_kept(tmp_path):
    head = ",x,y,elevatiom,demand,tw a, tw b,s,0,1\n0,50,5,0,,,,,0,2\n1,50.1,5,0,1.5,0,9,5,"
    for back, expected in (("0", 2000), ("3", 3000)):
        (tmp_path / "city.csv").write_text(f"{head}{back},0\n")
        assert wr.read_instance(tmp_path / "city.csv").distances_m.tolist() == [
            [0, 2000],
            [expected, 0],
        ]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("hilly-100", ["--seed", 3]),
        ("flat-100", ["--seed", 4, "--flat"]),
        ("toy-6", ["--stops", 6, "--seed", 1]),
    ],
)
def test_the_bundled_cities_come_from_the_generator(cli, name, words):
    cli("generate", *words, "--out", "city.csv")
    assert Path("city.csv").read_text() == wr.example_path(name).read_text()


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("words", "after"),
    [
        (["solve", wr.example_path()], "calm"),
        (["solve", wr.example_path()], "Searching"),
        (["exact", wr.example_path("toy-12"), "--method", "mip", "--plain"], "calm"),
    ],
)
def test_ctrl_c_writes_the_best_plan_so_far(tmp_path, words, after):
    command = [*PROGRAM, *words, "--time-limit", "3000", "--out", tmp_path]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, stdout=subprocess.DEVNULL, text=True
    ) as run:
        try:
            next(line for line in run.stderr if after in line)
            run.send_signal(signal.SIGINT)
            assert "Interrupted" in run.communicate(timeout=120)[1]
        finally:
            run.kill()
    assert run.returncode == 0
    assert written_plan(tmp_path)["planning"]["interrupted"]


def test_help_loads_no_numerical_library():
    result = subprocess.run(
        [sys.executable, "-X", "importtime", *PROGRAM[1:], "solve", "--help"],
        capture_output=True,
        text=True,
    )
    assert "--wind-speed" in result.stdout
    assert "numpy" not in result.stderr


def test_a_later_run_does_not_compile(cli, tmp_path):
    cli("solve", TOY, *QUICK)
    result = subprocess.run(
        [*PROGRAM, "solve", TOY, "--iterations", "9"], capture_output=True, text=True
    )
    assert (result.returncode, "Compiling" in result.stderr) == (0, False)
