import math
import shutil

import brute_force
import numpy as np
import pytest
from support import ROOT, on_a_line

import windroute as wr
from windroute.compiled.decorators import source_hash
from windroute.physics.geometry import bearings_rad, great_circle_m
from windroute.physics.legs import Legs, StraightLegs, load_level
from windroute.physics.speed import speed_ms


@pytest.mark.parametrize(
    ("mass", "slope", "wind", "angle", "expected"),
    [
        (147.5, 0, 0, 0, 6.9444),
        (282.5, 0, 0, 0, 6.4369),
        (215, 0.05, 0, 0, 2.5545),
        (215, 0, 6.75, 0, 3.8600),
        (215, 0, 6.75, 90, 6.1818),
        (215, 0, 6.75, 180, 6.9444),
        (282.5, -0.03, 12, 30, 4.2430),
        (282.5, 0.99, 6.75, 0, 0.1665),
    ],
)
def test_speeds_match_the_table_of_the_model(mass, slope, wind, angle, expected):
    assert speed_ms(wr.Bike(), mass, slope, wind, angle) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("drag", ["physical", "thesis-code"])
def test_speeds_match_a_root_finder(drag):
    cases = np.random.default_rng(1).uniform([140, -0.1, 0, 0], [290, 0.2, 15, 360], (600, 4))
    expected = [brute_force.speed(m, s, w, math.radians(a), drag) for m, s, w, a in cases]
    assert speed_ms(wr.Bike(drag=drag), *cases.T) == pytest.approx(expected, abs=1e-6)


def test_a_leg_that_can_barely_be_ridden_is_slow_and_finite():
    speed = speed_ms(wr.Bike(motor_w=0, rider_w=1), 10_000, 1e6, 60, 0)
    assert 0 < speed < 1e-3


def test_a_boundary_load_takes_the_heavier_level_and_a_full_one_the_top():
    loads = np.array([0, 14.99, 15, sum([0.1] * 150), 149.9, 150])
    assert load_level(wr.Bike(), loads).tolist() == [0, 0, 1, 1, 9, 9]


def test_bearings_scale_longitude_except_in_the_thesis_code():
    """At 60° north, two degrees east are as far as one degree north."""
    instance = wr.Instance(wr.Stop("0", 59.5, 0), [wr.Stop("1", 60.5, 2)], np.ones((2, 2)))
    leg = np.array([0]), np.array([1])
    assert np.degrees(bearings_rad(instance, wr.Bike(), *leg)) == pytest.approx(45)
    raw = bearings_rad(instance, wr.Bike(drag="thesis-code"), *leg)
    assert raw == pytest.approx(math.atan2(2, 1))


def test_a_degree_of_latitude_is_111_km():
    assert great_circle_m(*np.array([10.0, 5, 11, 5])) == pytest.approx(111_195, abs=1)


def test_motor_energy_by_hand():
    """147.5 kg at 25 km/h needs (14.47 + 27.87) N × 6.944 m/s / 0.95 = 309.5 W, 100 by pedal."""
    legs = Legs(np.array([0]), np.array([1]), np.array([0]))
    riding = StraightLegs(on_a_line((25, 1, 0, 99, 0))).ride(
        wr.Bike(), legs, np.zeros(1), np.zeros(1)
    )
    assert riding.minutes[0, 0] == pytest.approx(60)
    assert riding.motor_wh[0, 0] == pytest.approx(209.5, abs=0.1)


def test_an_edit_to_any_kernel_file_changes_the_cache_folder(tmp_path):
    for folder in ("problem", "compiled", "physics", "stochastic", "heuristics", "proofs"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    assert source_hash(tmp_path) == source_hash(ROOT)
    with (tmp_path / "compiled" / "lanes.py").open("a") as file:
        file.write("# edited\n")
    assert source_hash(tmp_path) != source_hash(ROOT)
