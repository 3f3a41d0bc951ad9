"""Moves a second, by the number of winds and of threads.

Each figure is a whole start of the thesis's schedule, hot to cold. The settings take turns, round
after round, so that a noisy machine slows them all alike; the median round is reported.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from statistics import median

import common

import windroute as wr
from windroute.heuristics.network import Network, build_network
from windroute.heuristics.schedules import default_schedule, thesis_schedule
from windroute.heuristics.starts import Schedule, Start, anneal
from windroute.planning.algorithms import configure


def moves_a_second(net: Network, schedule: Schedule, threads: int, seed: int) -> float:
    began = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        starts = [Start([seed, k], schedule) for k in range(threads)]
        moves = sum(o.moves for o in pool.map(lambda s: anneal(net, s, lambda _: True), starts))
    return moves / (time.perf_counter() - began)


def main() -> None:
    args = common.parser(__doc__, seconds=0, seeds=7).parse_args()
    problem = wr.Problem(wr.read_instance(common.city_path(args, "utrecht")), wr.THESIS_WIND)
    settings = {}
    for name in ("o1", "o5", "o20", "o80", "default"):
        net = build_network(configure(problem, name, wr.Scoring(), 0).search)
        six = replace(thesis_schedule(net), moves=2_000_000)
        settings[name] = (net, default_schedule(net) if name == "default" else six)
    cases = [(name, threads) for name in settings for threads in (1, 2)]
    rounds = [
        {(name, threads): moves_a_second(*settings[name], threads, seed) for name, threads in cases}
        for seed in range(args.seeds)
    ]
    rows = [
        (
            name,
            *(f"{median(r[name, threads] for r in rounds):,.0f}" for threads in (1, 2)),
            f"{median(r[name, 2] / r[name, 1] for r in rounds):.2f}",
            "" if name == "default" else f"{median(r['o1', 1] / r[name, 1] for r in rounds):.2f}",
        )
        for name in settings
    ]
    common.print_table(("Algorithm", "1 thread", "2 threads", "Speed-up", "Slowdown from o1"), rows)


if __name__ == "__main__":
    main()
