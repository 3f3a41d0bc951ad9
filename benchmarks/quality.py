"""The six cities: against the thesis's tables, and what a promise of 99% costs."""

import argparse
from functools import partial
from statistics import fmean
from typing import Any

import common
from common import CITIES, THESIS_O5, WINDS

import windroute as wr

THESIS_SETTING = {"bike": wr.Bike(drag="thesis-code"), "departure": "first-stop"}
# name: wind, changes to the problem, algorithm
SUITES: dict[str, tuple[str, dict[str, Any], str]] = {
    "thesis": ("thesis", THESIS_SETTING, "default"),
    "thesis-o5": ("thesis", THESIS_SETTING, "o5"),
    "gusty": ("gusty", {}, "default"),
    "min-on-time": ("gusty", {"min_on_time": 0.99}, "default"),
}


def run(args: argparse.Namespace, city: str, seed: int) -> dict[str, float]:
    wind, changes, algorithm = SUITES[args.suite]
    problem = wr.Problem(wr.read_instance(common.city_path(args, city)), WINDS[wind], **changes)
    solve = partial(common.solved, args, problem, seed=seed, algorithm=algorithm)
    return common.logged(args, ("quality", args.suite, city, seed), solve)


def main() -> None:
    options = common.parser(__doc__, seconds=30)
    options.add_argument("suite", choices=SUITES)
    args, rows = options.parse_args(), []
    for city in CITIES:
        runs = [run(args, city, seed) for seed in range(args.seeds)]
        rows.append(
            (
                city,
                THESIS_O5[city] if args.suite.startswith("thesis") else "",
                f"{fmean(r['objective'] for r in runs):.2f}",
                f"{fmean(r['on_time_share'] for r in runs):.2%}",
                f"{min(r['worst_stop_on_time'] for r in runs):.2%}",
            )
        )
    common.print_table(("City", "The thesis's o5", "Objective", "On time", "Worst stop"), rows)


if __name__ == "__main__":
    main()
