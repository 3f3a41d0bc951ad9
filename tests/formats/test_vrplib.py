from pathlib import Path

import numpy as np
import pytest
import vrplib

import windroute as wr

SQUARE = """NAME : square
TYPE : CVRP
DIMENSION : 4
CAPACITY : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 0 10
3 10 10
4 10 0
DEMAND_SECTION
1 0
2 5
3 5
4 6
DEPOT_SECTION
1
-1
EOF
"""
WINDOWS = "TIME_WINDOW_SECTION\n1 0 99\n2 0 10\n3 0 15\n4 0 99\nDEPOT_SECTION"


def written(text):
    Path("square.vrp").write_text(text)
    return "square.vrp"


def test_a_cvrp_is_rounded_to_whole_numbers(cli):
    """Stop 3 is too heavy to share: 10 + 10 + 14, and 20 for its own route."""
    assert cli("solve", written(SQUARE))[0] == 0
    solution = vrplib.read_solution("results/square.sol")
    assert (sorted(map(sorted, solution["routes"])), solution["cost"]) == ([[1, 2], [3]], 54)


def test_a_vrptw_is_cut_to_one_decimal_and_keeps_its_windows(cli):
    """Stops 1 and 2 must each be ridden to directly: 20 + 2 × 14.1 + 20."""
    text = SQUARE.replace("CVRP", "VRPTW").replace("DEPOT_SECTION", WINDOWS)
    assert cli("solve", written(text))[0] == 0
    assert vrplib.read_solution("results/square.sol")["cost"] == 68.2


def test_rows_go_by_their_node_number(cli):
    instance = wr.read_instance(written(SQUARE.replace("3 5\n4 6", "4 6\n3 5")))
    assert [stop.demand_kg for stop in instance.stops] == [5, 5, 6]


@pytest.mark.parametrize(
    ("form", "numbers", "back"),
    [
        ("LOWER_ROW", "1\n2 4\n3 5 6", 1),
        ("UPPER_ROW", "1 2 3 4\n5 6", 1),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0", 1),
        ("FULL_MATRIX", "0 1 2 3\n9 0 4 5\n2 4 0 6\n3 5 6 0", 9),
    ],
)
def test_explicit_matrices(cli, form, numbers, back):
    weights = f"EXPLICIT\nEDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION\n{numbers}"
    distances = wr.read_instance(written(SQUARE.replace("EUC_2D", weights))).distances_m
    assert distances.tolist() == [[0, 1, 2, 3], [back, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("CVRP", "HFVRP", "type HFVRP"),
        ("CAPACITY", "DISTANCE : 30\nCAPACITY", "has DISTANCE"),
        ("DEPOT_SECTION", "PRIZE_SECTION\n1 0\nDEPOT_SECTION", "has PRIZE_SECTION"),
        ("1\n-1", "1\n2\n-1", "2 depots"),
        ("EUC_2D", "GEO", "GEO"),
        ("3 10 10", "3 10 ten", "line 9: 'ten' is not a number"),
        ("3 5\n", "", "DEMAND_SECTION has 3 of 4 rows"),
        ("3 5\n", "3 -5\n", "node 3"),
        ("CVRP", "VRPTW", "no TIME_WINDOW_SECTION"),
        ("DIMENSION : 4", "DIMENSION : 30000", "limit"),
    ],
)
def test_other_variants_and_faults_are_refused_by_name(cli, old, new, words):
    status, text = cli("solve", written(SQUARE.replace(old, new)))
    assert (status, words in text) == (2, True), text


@pytest.mark.parametrize("name", ["R2_10_1", "RC2_10_1"])
def test_a_best_known_solution_costs_what_is_published(data, name):
    instance = wr.read_instance(data / "long-routes" / f"{name}.vrp")
    best = vrplib.read_solution(data / "long-routes" / f"{name}.sol")
    plan = wr.simulate(wr.Problem(instance), [list(map(str, route)) for route in best["routes"]])
    assert (plan.planning.cost, plan.simulation.on_time_share) == (pytest.approx(best["cost"]), 1)
    assert np.unique([stop.service_min for stop in instance.stops]).tolist() == [10]
