"""Multi-trip and pickup-and-delivery files, against their published solutions."""

import re
from pathlib import Path

import pytest

import windroute as wr

LI_LIM = "3 10 1\n0 0 0 0 0 99 0 0 0\n1 3 4 6 0 99 1 0 2\n2 6 8 -6 0 99 1 1 0\n"


def routes_in(path):
    return [line.split() for line in re.findall(r"^Route.*?:(.*)$", Path(path).read_text(), re.M)]


def by_vehicle(routes):
    trips = (" ".join(route).split(" 0 ") for route in routes)
    return {str(k): [trip.split() for trip in own] for k, own in enumerate(trips, 1)}


@pytest.mark.parametrize(
    ("name", "distance"),
    [("multi-trip/C201R0.25.vrp", 1500.6), ("pickup-delivery/lr104.txt", 1013.39)],
)
def test_a_published_solution_keeps_every_rule_at_its_cost(data, name, distance):
    problem = wr.Problem(wr.read_instance(data / name))
    plan = wr.simulate(problem, by_vehicle(routes_in((data / name).with_suffix(".sol"))))
    assert plan.simulation.travel_min == pytest.approx(distance, abs=0.006)
    assert (plan.simulation.on_time_share, plan.warnings) == (1, ())


def test_a_multi_trip_solution_marks_its_reloads(cli, data):
    path = data / "multi-trip" / "R201R0.5.vrp"
    assert cli("solve", path, "--iterations", 4000)[0] == 0
    routes = routes_in("results/R201R0.5.sol")
    assert any("0" in route for route in routes)
    assert wr.simulate(wr.Problem(wr.read_instance(path)), by_vehicle(routes)).warnings == ()


def test_a_pair_by_hand(cli):
    """5 out, 5 on and 10 back."""
    Path("one.txt").write_text(LI_LIM)
    assert cli("solve", "one.txt", "--iterations", 20)[0] == 0
    assert Path("results/one.sol").read_text() == "Route #1: 1 2\nCost 20.0\n"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [("99 1 1 0", "99 1", "line 4"), ("-6", "-5", "two weights"), ("1 0 2", "1 0 7", "one pickup")],
)
def test_a_damaged_pickup_file_is_refused(cli, old, new, fault):
    Path("one.txt").write_text(LI_LIM.replace(old, new))
    status, text = cli("check", "one.txt")
    assert (status, fault in text) == (2, True)
