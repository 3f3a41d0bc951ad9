"""How fast `exact` proves small days on HiGHS, and how close `solve` comes to the optima."""

import argparse
import time
from dataclasses import replace
from functools import partial

import common

import windroute as wr
from windroute.planning.assessment import assess
from windroute.planning.exact import Proof, prove
from windroute.problem.settings import Effort


def timed_proof(problem: wr.Problem, proof: Proof, samples: int, seconds: float) -> dict:
    began = time.perf_counter()
    result = prove(problem, proof, wr.Scoring(samples=samples), Effort(time_limit_s=seconds))
    seconds = time.perf_counter() - began
    return vars(assess(problem, result, 0).planning) | {"seconds": seconds}


def cell(run: dict) -> str:
    return f"{run['seconds']:.1f} s" if run["status"] == "optimal" else f"gap {run['gap']:.1%}"


def cut(instance: wr.Instance, stops: int) -> wr.Instance:
    distances = instance.distances_m[: stops + 1, : stops + 1]
    return replace(instance, stops=instance.stops[:stops], distances_m=distances)


def mip_table(args: argparse.Namespace) -> None:
    cases, rows = [(stops, strong) for stops in (6, 8) for strong in (False, True)], []
    for city in common.CITIES:
        whole, runs = wr.read_instance(common.city_path(args, city)), []
        for stops, strong in cases:
            problem, proof = wr.Problem(cut(whole, stops), wr.THESIS_WIND), Proof("mip", 0, strong)
            run = partial(timed_proof, problem, proof, 3, args.seconds)
            runs.append(common.logged(args, ("mip", city, stops, strong), run))
        rows.append((city, *map(cell, runs)))
    names = [f"{stops} stops, {'strengthened' if strong else 'plain'}" for stops, strong in cases]
    common.print_table(("City", *names), rows)


def routes_table(args: argparse.Namespace) -> None:
    def compare(problem: wr.Problem) -> dict:
        run = timed_proof(problem, Proof("routes"), 5, args.seconds)
        plan = wr.solve(problem, time_limit_s=5, scoring=wr.Scoring(samples=5, kernel="none"))
        return run | {"solve": plan.planning.cost}

    rows = []
    for path in sorted((args.data / "small").glob("*.csv")):
        problem = wr.Problem(wr.read_instance(path), wr.THESIS_WIND)
        run = common.logged(args, ("routes", path.stem), partial(compare, problem))
        above = run["solve"] / run["cost"] - 1
        rows.append((path.stem, f"{run['cost']:.3f}", cell(run), f"{above:.3%}"))
    common.print_table(("File", "Cost", "Proven in", "solve, 5 s, above it"), rows)


def main() -> None:
    options = common.parser(__doc__, seconds=60)
    options.add_argument("method", choices=("mip", "routes"))
    args = options.parse_args()
    toy = wr.Problem(wr.generate_city(3))
    wr.exact(toy, method=args.method)  # compile, and load Pyomo, before any clock starts
    (mip_table if args.method == "mip" else routes_table)(args)


if __name__ == "__main__":
    main()
