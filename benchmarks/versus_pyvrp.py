"""windroute and PyVRP side by side: the same two cores, the same seconds, the same referee.

windroute uses both cores. PyVRP, which is single-threaded, runs one deadline margin on each and
keeps the better plan. Its matrix is made before its clock starts, and its routes get our best
departures afterwards.
"""

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean

import common
import peer
from common import CITIES, WINDS

import windroute as wr
from windroute.formats.research.city import city_text

MARGINS_MIN = {"thesis": (1, 2), "gusty": (2, 3), "storm": (2, 3), "south-west": (1, 2)}
GENERATED = {
    "hilly-100": (100, 11, True),
    "flat-150": (150, 12, False),
    "hilly-1000": (1000, 13, True),
}
SMALL_DAYS = (*CITIES, "hilly-100", "flat-150")


def instance_path(args: argparse.Namespace, name: str, folder: Path) -> Path:
    if name not in GENERATED:
        return common.city_path(args, name)
    stops, seed, hilly = GENERATED[name]
    path = folder / f"{name}.csv"
    path.write_text(city_text(wr.generate_city(stops, seed, hilly=hilly)))
    return path


def run_peer(
    args: argparse.Namespace, path: Path, wind: str, seed: int, helped: bool = True
) -> list[dict]:
    """Both runs' scores. Without help it has one constant speed and no margin, and two seeds."""
    problem = wr.Problem(wr.read_instance(path), WINDS[wind])
    minutes = (peer.mean_minutes if helped else peer.constant_speed_minutes)(problem)
    margins, seeds = (MARGINS_MIN[wind], (seed, seed)) if helped else ((0, 0), (seed, seed + 100))
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        runs = list(pool.map(partial(peer.run, problem, minutes, args.seconds), margins, seeds))
    timed = (common.routes_of(wr.simulate(problem, routes, days=1)) for routes in runs)
    return [common.referee(args, path, routes, problem) for routes in timed]


def run_ours(args: argparse.Namespace, path: Path, wind: str, seed: int) -> dict:
    return common.solved(args, path, wr.Problem(wr.read_instance(path), WINDS[wind]), seed=seed)


def costs(args: argparse.Namespace, name: str, wind: str, seed: int) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        case = (args, instance_path(args, name, Path(folder)), wind, seed)
        ours = common.logged(args, ("windroute", name, wind, seed), partial(run_ours, *case))
        theirs = common.logged(args, ("pyvrp", name, wind, seed), partial(run_peer, *case))
    return ours["cost"], min(run["cost"] for run in theirs)


def main() -> None:
    options = common.parser(__doc__, seconds=30)
    options.add_argument("--instances", default=",".join(SMALL_DAYS), help="or hilly-1000")
    options.add_argument("--winds", default="thesis,gusty,storm")
    args = options.parse_args()
    names, winds = args.instances.split(","), args.winds.split(",")
    cases = [(name, wind) for wind in winds for name in names]
    by_seed = [{case: costs(args, *case, seed) for case in cases} for seed in range(args.seeds)]
    means = {case: [fmean(runs[case][k] for runs in by_seed) for k in (0, 1)] for case in cases}
    ratios = {case: ours / theirs for case, (ours, theirs) in means.items()}
    cells = {case: "{:.1f} / {:.1f} = {:.3f}".format(*means[case], ratios[case]) for case in cases}
    rows = [(name, *(cells[name, wind] for wind in winds)) for name in names]
    rows.append(("mean", *(f"{fmean(ratios[name, wind] for name in names):.4f}" for wind in winds)))
    common.print_table(("Ours / PyVRP", *winds), rows)
    print(f"Mean ratio {fmean(ratios.values()):.4f}, highest {max(ratios.values()):.4f}")


if __name__ == "__main__":
    main()
