"""What each part of the search contributes, and cost against time beside PyVRP, in the gusty wind.

Every point is a run of its own with that time limit, as the mean gap to the best known costs.
"""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import fmean

import common
import versus_pyvrp
from common import CITIES, SERVICE_MIN, WINDS
from matplotlib.figure import Figure

import windroute as wr
from windroute.planning.algorithms import configure
from windroute.planning.assessment import assess
from windroute.planning.solve import find_routes
from windroute.problem.settings import Effort

PARTS = {
    "the six moves": {"six_moves": True, "recombines": False, "uses_master": False},
    "the six moves and the master": {"six_moves": True, "recombines": False},
    "the further moves": {"recombines": False, "uses_master": False},
    "the further moves and the master": {"recombines": False},
    "the further moves, crossing and the master (the default)": {},
}


def run_part(changes: dict, args: argparse.Namespace, path: Path, seed: int) -> dict:
    problem = wr.Problem(wr.read_instance(path), WINDS["gusty"])
    algorithm = replace(configure(problem, "default", wr.Scoring(), seed), **changes)
    effort = Effort(time_limit_s=args.seconds, seed=seed, threads=2)
    plan = assess(problem, find_routes(problem, algorithm, wr.Scoring(), effort), seed, days=1)
    return common.referee(args, path, common.routes_of(plan), problem)


def run_peer(helped: bool, args: argparse.Namespace, path: Path, seed: int) -> list[dict]:
    return versus_pyvrp.run_peer(args, path, "gusty", seed, helped)


def gap(args: argparse.Namespace, name: str, run: Callable) -> tuple[float, float]:
    """The mean gap and on-time share, in percent."""
    targets, scores = common.targets(args), []
    for seed in range(args.seeds):
        for city in CITIES:
            score = common.logged(
                args,
                (name, city, "gusty", seed),
                partial(run, args, common.city_path(args, city), seed),
            )
            score = min(score, key=lambda s: s["cost"]) if isinstance(score, list) else score
            scores.append(
                (
                    score["cost"] / (targets[city]["best_known_gusty"] - SERVICE_MIN) - 1,
                    score["on_time_share"],
                )
            )
    return 100 * fmean(s[0] for s in scores), 100 * fmean(s[1] for s in scores)


def main() -> None:
    options = common.parser(__doc__, seconds=5)
    options.add_argument("--limits", default="1,2,5,30", help="the seconds of the curve")
    options.add_argument("--plot", type=Path, default=Path("cost_against_time.png"))
    args = options.parse_args()
    runs = {
        name if changes else "windroute": partial(run_part, changes)
        for name, changes in PARTS.items()
    }
    runs["plain pyvrp"] = partial(run_peer, False)
    names = (*PARTS, "PyVRP as most would use it: 18 km/h, no wind")
    rows = [
        (n, *(f"{v:.2f}" for v in gap(args, *run)))
        for n, run in zip(names, runs.items(), strict=True)
    ]
    common.print_table((f"In {args.seconds:g} s", "Gap %", "On time %"), rows)

    limits, figure = (
        [float(s) for s in args.limits.split(",")],
        Figure((6, 3.4), layout="constrained"),
    )
    ax, rows = figure.add_subplot(), []
    for name, label, run, style in (
        ("windroute", "windroute", runs["windroute"], {"color": "#0072b2", "marker": "o"}),
        (
            "pyvrp",
            "PyVRP with our physics",
            partial(run_peer, True),
            {"color": "#d55e00", "marker": "s"},
        ),
    ):
        gaps = [
            gap(argparse.Namespace(**vars(args) | {"seconds": s}), name, run)[0] for s in limits
        ]
        ax.semilogx(limits, gaps, label=label, **style)
        rows.append((label, *(f"{value:.2f}" for value in gaps)))
    common.print_table(("Gap %", *(f"{s:g} s" for s in limits)), rows)
    ax.axhline(0, color="0.7", linewidth=1)
    ax.set_xticks(limits, [f"{s:g}" for s in limits])
    ax.set(xlabel="Seconds on two cores", ylabel="Cost above the best known, %")
    ax.legend()
    figure.savefig(args.plot, dpi=120)


if __name__ == "__main__":
    main()
