"""Plan quality on the six cities, against the thesis's tables and the best known plans."""

import argparse
from dataclasses import replace
from functools import partial
from statistics import fmean
from typing import Any

import common
from common import CITIES, SERVICE_MIN, WINDS

import windroute as wr

THESIS_SETTING = {"bike": wr.Bike(drag="thesis-code"), "departure": "first-stop"}
# name: seconds, wind, column of targets.csv, changes to the problem, algorithm
SUITES: dict[str, tuple[float, str, str, dict[str, Any], str]] = {
    "six-moves": (60, "thesis", "best_known", {}, "o20"),
    "thesis": (60, "thesis", "thesis_o5_objective", THESIS_SETTING, "default"),
    "best-known": (30, "thesis", "best_known", {}, "default"),
    "best-known-gusty": (30, "gusty", "best_known_gusty", {}, "default"),
    "min-on-time": (30, "gusty", "best_known_gusty", {"min_on_time": 0.99}, "default"),
}


def run(args: argparse.Namespace, city: str, seed: int) -> dict[str, float]:
    _, wind, _, changes, algorithm = SUITES[args.suite]
    path = common.city_path(args, city)
    problem = replace(wr.Problem(wr.read_instance(path), WINDS[wind]), **changes)
    solve = partial(common.solved, args, path, problem, seed=seed, algorithm=algorithm)
    name = f"quality {args.suite}" if changes or algorithm != "default" else "windroute"
    return common.logged(args, (name, city, wind, seed), solve)


def main() -> None:
    options = common.parser(__doc__, seconds=0)
    options.add_argument("suite", choices=SUITES)
    args = options.parse_args()
    args.seconds = args.seconds or SUITES[args.suite][0]
    targets, column, rows = common.targets(args), SUITES[args.suite][2], []
    by_seed = [[run(args, city, seed) for city in CITIES] for seed in range(args.seeds)]
    for city, runs in zip(CITIES, zip(*by_seed, strict=True), strict=True):
        objective, target = fmean(r["objective"] for r in runs), targets[city][column]
        rows.append(
            (
                target,
                objective,
                objective - target,
                100 * (objective - target) / (target - SERVICE_MIN),
                100 * fmean(r["on_time_share"] for r in runs),
                100 * min(r["worst_stop_on_time"] for r in runs),
                100 * max(abs(r["simulated"] - r["objective"]) / r["cost"] for r in runs),
            )
        )
    rows.append(tuple(map(fmean, zip(*rows, strict=True))))
    header = (
        "City",
        column,
        "Ours",
        "Minutes",
        "Gap %",
        "On time %",
        "Worst stop %",
        "Simulator off %",
    )
    names = (*CITIES, "mean")
    common.print_table(
        header, [(n, *(f"{v:.2f}" for v in r)) for n, r in zip(names, rows, strict=True)]
    )


if __name__ == "__main__":
    main()
