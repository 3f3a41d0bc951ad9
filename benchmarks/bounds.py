"""What `exact --method prices` bounds and proves."""

import argparse
import resource
import time
from dataclasses import replace
from functools import partial

import common
import numpy as np
import vrplib

import windroute as wr


def priced(args: argparse.Namespace, problem: wr.Problem) -> dict:
    began = time.perf_counter()
    plan = wr.exact(problem, method="prices", time_limit_s=args.seconds, threads=2)
    processes = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)  # the solver has its own
    megabytes = sum(resource.getrusage(process).ru_maxrss for process in processes) / 1024
    return vars(plan.planning) | {"seconds": time.perf_counter() - began, "peak_mb": megabytes}


def drawn(city: wr.Instance, stops: int, seed: int) -> wr.Instance:
    kept = [0, *sorted(1 + np.random.default_rng(seed).choice(len(city.stops), stops, False))]
    chosen = [city.stops[k - 1] for k in kept[1:]]
    return replace(city, stops=chosen, distances_m=city.distances_m[kept][:, kept])


def cases(args: argparse.Namespace) -> dict[str, tuple[wr.Problem, float | None]]:
    """Each with a cost that its bound may not pass, where one is known from elsewhere."""
    found = {}
    for path in sorted((args.data / "solomon").glob("*.txt")) if args.suite == "solomon" else ():
        best = vrplib.read_solution(path.with_suffix(".sol"))["cost"]
        found[path.stem] = wr.Problem(wr.read_instance(path)), best
    for path in sorted((args.data / "small").glob("*.csv")) if args.suite == "small" else ():
        problem = wr.Problem(wr.read_instance(path), wr.THESIS_WIND)
        found[path.stem] = problem, wr.exact(problem, method="routes").planning.cost
    for name in common.CITIES if args.suite == "cities" else ():
        city = wr.read_instance(common.city_path(args, name))
        for seed in range(args.seeds):
            found[f"{name} {seed}"] = (
                wr.Problem(drawn(city, args.stops, seed), wr.THESIS_WIND),
                None,
            )
    return found


def main() -> None:
    options = common.parser(__doc__, seconds=300, seeds=1)
    options.add_argument("suite", choices=("cities", "small", "solomon"))
    options.add_argument("--stops", type=int, default=100, help="drawn from each city")
    args, rows = options.parse_args(), []
    wr.exact(wr.Problem(wr.generate_city(3)), method="prices")  # compiles
    for name, (problem, known) in cases(args).items():
        run = common.logged(args, (name, args.stops), partial(priced, args, problem))
        figures = (f"{run[key]:.3f}" for key in ("cost", "lower_bound"))
        usage = f"{run['seconds']:.1f}", f"{run['peak_mb']:.0f}"
        rows.append((name, known or "", *figures, f"{run['gap']:.2%}", run["status"], *usage))
    titles = ("Day", "Known", "Cost", "Bound", "Gap", "Status", "Seconds", "Peak MB so far")
    common.print_table(titles, rows)


if __name__ == "__main__":
    main()
