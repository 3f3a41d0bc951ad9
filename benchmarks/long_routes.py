"""Gehring and Homberger's 1,000-stop files, beside the better of two runs of PyVRP."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean

import common
import pyvrp
import solomon
import vrplib
from pyvrp.stop import MaxRuntime


def peer_distance(path: Path, seconds: float, seed: int) -> float:
    data = pyvrp.read(path, round_func="dimacs")
    return pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).cost() / 10


def peer_best(path: Path, seconds: float) -> float:
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        return min(pool.map(partial(peer_distance, path, seconds), (1, 2)))


def main() -> None:
    args, rows = common.parser(__doc__, seconds=60, seeds=1).parse_args(), []
    for path in sorted((args.data / "long-routes").glob("*.vrp")):
        best = vrplib.read_solution(path.with_suffix(".sol"))["cost"]
        solve = partial(solomon.distance, path, args.seconds)
        ours = fmean(
            common.logged(args, ("long", path.stem, seed), partial(solve, seed))
            for seed in range(args.seeds)
        )
        theirs = common.logged(args, ("pyvrp", path.stem), partial(peer_best, path, args.seconds))
        rows.append((path.stem, best, *(f"{cost / best - 1:.2%}" for cost in (ours, theirs))))
    common.print_table(("File", "Best known", "windroute", "PyVRP"), rows)


if __name__ == "__main__":
    main()
