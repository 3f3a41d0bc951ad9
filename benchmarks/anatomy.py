"""What each part of the search is worth: the cost without it, in a gusty wind."""

import argparse
from dataclasses import replace
from functools import partial
from statistics import fmean

import common
import versus_pyvrp

import windroute as wr
from windroute.heuristics.chain import SIX_MOVES
from windroute.planning.algorithms import configure
from windroute.planning.assessment import assess
from windroute.planning.solve import find_routes
from windroute.problem.settings import Effort

PARTS = {
    "the default": {},
    "without the six moves": {"moves_left_out": SIX_MOVES},
    "without tail exchanges": {"moves_left_out": ("exchange_tails",)},
    "without ruin and recreate": {"ruins": False},
    "without crossing": {"recombines": False},
    "without the master": {"uses_master": False},
}


def run_part(args: argparse.Namespace, part: str, name: str, seed: int) -> dict[str, float]:
    problem = versus_pyvrp.problem_of(args, name, "gusty")
    algorithm = replace(configure(problem, "default", wr.Scoring(), seed), **PARTS[part])
    effort = Effort(time_limit_s=args.seconds, seed=seed, threads=2)
    plan = assess(problem, find_routes(problem, algorithm, wr.Scoring(), effort), seed, days=1)
    return common.score(problem, plan)


def main() -> None:
    options = common.parser(__doc__, seconds=2)
    options.add_argument("--instances", default=",".join(common.CITIES))
    options.add_argument("--parts", default=",".join(list(PARTS)[1:]))
    args = options.parse_args()
    ratios: dict[str, list[float]] = {part: [] for part in args.parts.split(",")}

    def cost(*case: object) -> float:
        return common.logged(args, case, partial(run_part, args, *case))["cost"]

    for seed in range(args.seeds):
        for name in args.instances.split(","):
            default = cost("the default", name, seed)
            for part, own in ratios.items():
                own.append(cost(part, name, seed) / default)
    rows = [(part, f"{fmean(own) - 1:+.2%}") for part, own in ratios.items()]
    common.print_table((f"In {args.seconds:g} s", "Cost"), rows)


if __name__ == "__main__":
    main()
