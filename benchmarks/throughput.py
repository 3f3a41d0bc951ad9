"""Moves a second, by the number of winds and of threads.

Each figure is a whole start of the thesis's schedule, hot to cold. The settings take turns, round
after round, so that a noisy machine slows them all alike; the median round is reported. Two
processes, which share nothing, show how much of a second core the machine itself gives.
"""

import time
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from functools import cache, partial
from multiprocessing import get_context
from pathlib import Path
from statistics import median

import common
import numpy as np

import windroute as wr
from windroute.heuristics.network import Network, Survey
from windroute.heuristics.schedules import default_schedule, thesis_schedule
from windroute.heuristics.starts import Annealing, Schedule, Start
from windroute.planning.algorithms import configure

ALGORITHMS = ("o1", "o5", "o20", "o80", "default")
HEADER = ("Algorithm", "1 thread", "2 threads", "Speed-up", "2 processes", "Slowdown from o1")


@cache
def setting(city: Path, name: str) -> tuple[Network, Schedule]:
    problem = wr.Problem(wr.read_instance(city), wr.THESIS_WIND)
    net = Survey(configure(problem, name, wr.Scoring(), 0).search).network
    if name == "default":
        return net, default_schedule(net, lambda: 0.0)
    return net, replace(thesis_schedule(net), rounds=2_000_000)


def one_start(city: Path, name: str, seed: int, number: int) -> int:
    net, schedule = setting(city, name)
    annealing = Annealing(net, Start([seed, number], schedule))
    annealing.run(1.0, lambda: 0.0)
    return annealing.rounds


def moves_a_second(pool: Executor, starts: int, city: Path, name: str, seed: int) -> float:
    began = time.perf_counter()
    moves = sum(pool.map(partial(one_start, city, name, seed), range(starts)))
    return moves / (time.perf_counter() - began)


def with_quartiles(ratios: list[float]) -> str:
    low, middle, high = np.percentile(ratios, [25, 50, 75], method="weibull")
    return f"{middle:.2f} ({low:.2f}-{high:.2f})"


def row(name: str, rounds: list[dict[str, list[float]]]) -> tuple[str, ...]:
    """Summarise rounds, which hold each algorithm's rate on 1 thread, 2 threads and 2 processes."""
    return (
        name,
        *(f"{median(r[name][way] for r in rounds):,.0f}" for way in (0, 1)),
        *(with_quartiles([r[name][way] / r[name][0] for r in rounds]) for way in (1, 2)),
        "" if name == "default" else f"{median(r['o1'][0] / r[name][0] for r in rounds):.2f}",
    )


def main() -> None:
    args = common.parser(__doc__, seconds=0, seeds=25).parse_args()
    city = common.city_path(args, "utrecht")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(2, get_context("spawn")) as apart:
        ways = ((threads, 1), (threads, 2), (apart, 2))
        _warm_up, *rounds = (
            {name: [moves_a_second(*way, city, name, seed) for way in ways] for name in ALGORITHMS}
            for seed in range(args.seeds + 1)
        )
    common.print_table(HEADER, (row(name, rounds) for name in ALGORITHMS))


if __name__ == "__main__":
    main()
