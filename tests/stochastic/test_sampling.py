import csv
from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, stats
from support import on_a_line, visits

import windroute as wr
from windroute.physics.legs import Legs
from windroute.planning.assessment import fresh_days
from windroute.stochastic.sampling import random_winds, reduced, stratified_winds
from windroute.stochastic.scenarios import draw_scenarios

WEIBULL_SHAPE = optimize.brentq(
    lambda k: stats.weibull_min.std(k) / stats.weibull_min.mean(k) - 1 / 3, 1, 9
)
SPEEDS = {  # all with mean 6 and deviation 2
    "gamma": stats.gamma(9, scale=2 / 3),
    "lognormal": stats.lognorm(np.sqrt(np.log(10 / 9)), scale=6 / np.sqrt(10 / 9)),
    "weibull": stats.weibull_min(WEIBULL_SHAPE, scale=6 / stats.weibull_min.mean(WEIBULL_SHAPE)),
}


def drawn(wind, count=20_000, sampler=random_winds):
    return sampler(wind, count, np.random.default_rng(0))


def fits(values, cdf):
    return stats.kstest(values, cdf).pvalue > 0.01


@pytest.mark.parametrize("sampler", [random_winds, stratified_winds])
@pytest.mark.parametrize("law", SPEEDS)
def test_speed_laws_fit_their_own_distribution_and_no_other(law, sampler):
    speeds = drawn(wr.Wind(6, 0, 2, speed_law=law), sampler=sampler).speed_ms
    assert (SPEEDS[law].mean(), SPEEDS[law].std()) == pytest.approx((6, 2))
    assert [name for name, other in SPEEDS.items() if fits(speeds, other.cdf)] == [law]


@pytest.mark.parametrize(
    ("law", "sd", "expected"),
    [
        ("normal", 20, stats.norm(0, np.radians(20))),
        ("vonmises", 60, stats.vonmises(np.radians(60) ** -2)),
    ],
)
def test_direction_laws_fit_across_north(law, sd, expected):
    winds = drawn(wr.Wind(6, 350, 2, sd, direction_law=law))
    assert fits(np.radians((winds.from_deg - 350 + 180) % 360 - 180), expected.cdf)
    assert abs(np.corrcoef(winds.speed_ms, np.sin(np.radians(winds.from_deg)))[0, 1]) < 0.03


def test_a_front_is_a_mixture():
    winds = drawn(wr.Front(wr.Wind(6, 90, 2, 5), wr.Wind(12, 270, 1, 5), 0.3))
    assert fits(
        winds.speed_ms,
        lambda v: 0.7 * SPEEDS["gamma"].cdf(v) + 0.3 * stats.gamma.cdf(v, 144, scale=1 / 12),
    )
    assert winds.speed_ms[winds.from_deg > 180].mean() == pytest.approx(12, abs=0.05)


def test_observed_winds_are_drawn_by_weight():
    speeds = drawn(wr.Winds([9, 1, 4], [0, 0, 0], [1, 2, 5], observed=True)).speed_ms
    assert (
        stats.chisquare([sum(speeds == v) for v in (9, 1, 4)], [2500, 5000, 12_500]).pvalue > 0.01
    )


def test_no_spread_is_a_constant_and_planning_never_sees_the_simulated_winds():
    assert set(drawn(wr.Wind(5, 30, 0, 4), 9).speed_ms) == {5}
    problem = wr.Problem(on_a_line(), wr.Wind(6))
    planning, simulated = draw_scenarios(problem, 50, "random", 1), fresh_days(problem, 1)
    assert not set(planning.winds.speed_ms) & set(simulated.winds.speed_ms)


@pytest.mark.parametrize("count", [1, 5, 16])
def test_reduction_keeps_the_mean_and_the_tail(count):
    many = drawn(wr.Wind(6.75), 4096, stratified_winds)
    few = reduced(many, count)
    assert (len(few.weight), few.weight.sum()) == (count, pytest.approx(1))
    assert few.weight @ few.speed_ms == pytest.approx(many.speed_ms.mean())
    assert count == 1 or few.speed_ms.max() > np.quantile(many.speed_ms, 0.98)


def test_service_times_and_leg_delays_fit_and_are_independent():
    instance = on_a_line((2, 1, 0, 99, 5), (4, 1, 0, 99, 1))
    days = fresh_days(
        wr.Problem(instance, delays=wr.Delays(service_spread_min=2, per_km_min=0.5)), 0
    )
    service = days.service_min(np.array([1, 2]))
    delay = (
        days.ride(wr.Bike(), Legs(np.array([0, 1]), np.array([1, 2]), np.array([0, 0]))).minutes
        - 4.8
    )
    assert fits(service[0], stats.uniform(3, 4).cdf)
    assert fits(service[1], stats.uniform(0, 2).cdf)
    assert fits(delay[0], stats.expon(scale=1).cdf)
    assert np.abs(np.corrcoef([*service, *delay]) - np.eye(4)).max() < 0.04


def test_measured_times_replace_the_physics():
    delays = wr.Delays(measured_min={("0", "1"): [10, 10, 10, 30]})
    problem = wr.Problem(on_a_line((1, 1, 0, 20, 0)), delays=delays)
    minutes = (
        fresh_days(problem, 0)
        .ride(wr.Bike(), Legs(np.array([0]), np.array([1]), np.array([0])))
        .minutes
    )
    assert stats.binomtest(int((minutes == 30).sum()), minutes.size, 0.25).pvalue > 0.01
    assert visits(wr.solve(problem))["1"].on_time_probability == pytest.approx(0.75, abs=0.02)


def test_planning_avoids_a_leg_that_is_measured_slow():
    instance = on_a_line((1, 1, 0, 99, 0), (2, 1, 0, 99, 0))
    for slow, expected in ((("1", "2"), ["2", "1"]), (("2", "1"), ["1", "2"])):
        plan = wr.solve(wr.Problem(instance, delays=wr.Delays(measured_min={slow: [40]})))
        assert list(visits(plan)) == expected


def test_knmi_calm_and_variable_hours(data):
    path = data / "wind" / "knmi_uurgeg_260_year2000.txt"
    rows = [
        r
        for r in csv.reader(path.read_text(encoding="latin-1").splitlines())
        if r and r[0].strip() == "260"
    ]
    chosen = [(int(r[3]), int(r[4])) for r in rows if r[1][4:6] in ("06", "07") and int(r[2]) <= 8]
    assert {0, 990} <= {direction for direction, _ in chosen}
    winds = wr.read_knmi(path, months=[6, 7], hours=range(1, 9))
    assert sum(winds.weight) == len(chosen) == 61 * 8
    assert np.dot(winds.speed_ms, winds.weight) == pytest.approx(
        sum(s / 10 for d, s in chosen if d)
    )
    assert max(winds.from_deg) < 360
    assert sum(wr.read_knmi(path).weight) == 366 * 24


@pytest.mark.parametrize(
    "words",
    [
        ["--wind-speed", 6, "--speed-law", "weibull", "--direction-law", "vonmises"],
        ["--wind-speed", 3, "--front", "0.3,11,NW", "--samples", 8, "--sampling", "weighted"],
        ["--knmi", "knmi.txt", "--months", "12-1", "--hours", "1,2"],
        ["--service-spread", 2, "--delay-per-km", 0.5],
        ["--travel-times", "times.csv"],
    ],
)
def test_each_kind_of_chance_works_in_solve_simulate_and_study(cli, words):
    Path("knmi.txt").write_text(
        "# STN,YYYYMMDD,HH,DD,FH\n260,20000101,1,200,90\n260,20000101,2,990,10\n"
    )
    Path("times.csv").write_text(
        "from,to,minutes\n" + "".join(f"0,{k},{m}\n" for k in range(1, 7) for m in (3, 40))
    )
    toy, chance = wr.example_path("toy-6"), words[:4] if "--samples" in words else words
    assert cli("solve", toy, "--iterations", 99, *words)[0] == 0
    assert cli("simulate", toy, "results/plan.json", *chance)[0] == 0
    day = wr.load_plan("simulated/plan.json").simulation
    assert day == wr.load_plan("results/plan.json").simulation
    assert day.worst_5_percent_objective > day.objective
    assert (
        cli("study", toy, "--algorithms", "default", "--runs", 1, "--iterations", 99, *words)[0]
        == 0
    )


def test_one_of_several_knmi_stations_is_chosen(tmp_path):
    path = tmp_path / "knmi.txt"
    path.write_text("# STN,YYYYMMDD,HH,DD,FH\n260,20000101,1,200,90\n235,20000101,1,90,20\n")
    with pytest.raises(wr.InputError, match="260, 235. Choose one with --station"):
        wr.read_knmi(path)
    assert wr.read_knmi(path, station=235).speed_ms == (2,)
