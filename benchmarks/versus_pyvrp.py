"""windroute and PyVRP side by side: the same two cores, the same seconds, the same fresh days.

windroute uses both cores. PyVRP, which is single-threaded, runs one deadline margin on each and
keeps the better plan. Its matrix is made before its clock starts, and its routes get our best
departures afterwards.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from statistics import fmean

import common
import made_up
import peer
from common import CITIES, WINDS

import windroute as wr

MARGINS_MIN = {"thesis": (1, 2), "gusty": (2, 3), "storm": (2, 3), "south-west": (1, 2)}
PARCEL_MARGINS_MIN = (1, 2)  # the best of 1, 2, 3 and 5 on these days
GENERATED = {
    "hilly-100": partial(wr.generate_city, 100, 11),
    "flat-150": partial(wr.generate_city, 150, 12, hilly=False),
    "hilly-1000": partial(wr.generate_city, 1000, 13),
    "parcels-a": partial(made_up.parcels, 400, 4),
    "parcels-b": partial(made_up.parcels, 400, 5, hilly=False),
    "parcels-c": partial(made_up.parcels, 400, 6),
}


def problem_of(args: argparse.Namespace, name: str, wind: str) -> wr.Problem:
    if name in GENERATED:
        return wr.Problem(GENERATED[name](), WINDS[wind])
    return wr.Problem(wr.read_instance(common.city_path(args, name)), WINDS[wind])


def run_peer(
    args: argparse.Namespace, name: str, wind: str, seed: int, helped: bool = True
) -> dict[str, float]:
    """The better run. Without help it has one constant speed and no margin, and two seeds."""
    problem = problem_of(args, name, wind)
    if helped:
        minutes, seeds = peer.mean_minutes(problem), (seed, seed)
        margins = PARCEL_MARGINS_MIN if name.startswith("parcels") else MARGINS_MIN[wind]
    else:
        minutes, margins, seeds = peer.constant_speed_minutes(problem), (0, 0), (seed, seed + 100)
    with ProcessPoolExecutor(2, get_context("fork")) as pool:
        runs = list(pool.map(partial(peer.run, problem, minutes, args.seconds), margins, seeds))
    return min((common.score(problem, routes) for routes in runs), key=lambda run: run["cost"])


def run_ours(args: argparse.Namespace, name: str, wind: str, seed: int) -> dict[str, float]:
    return common.solved(args, problem_of(args, name, wind), seed=seed)


def costs(args: argparse.Namespace, *case: object) -> tuple[float, float]:
    ours = common.logged(args, ("windroute", *case), partial(run_ours, args, *case))
    theirs = common.logged(args, ("pyvrp", *case), partial(run_peer, args, *case))
    return ours["cost"], theirs["cost"]


def main() -> None:
    options = common.parser(__doc__, seconds=30)
    options.add_argument("--instances", default=",".join(CITIES), help=", ".join(GENERATED))
    options.add_argument("--winds", default="gusty", help=", ".join(WINDS))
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


if __name__ == "__main__":
    main()
