"""The gap to the best known solutions of Solomon's instances."""

from functools import partial
from pathlib import Path
from statistics import fmean

import common
import vrplib

import windroute as wr


def distance(path: Path, seconds: float, seed: int) -> float:
    problem = wr.Problem(wr.read_instance(path))
    return wr.solve(problem, time_limit_s=seconds, seed=seed, threads=2).planning.cost


def main() -> None:
    args, rows, gaps = common.parser(__doc__, seconds=20).parse_args(), [], []
    for path in sorted((args.data / "solomon").glob("*.txt")):
        best = vrplib.read_solution(path.with_suffix(".sol"))["cost"]
        ours = fmean(
            common.logged(
                args, ("solomon", path.stem, seed), partial(distance, path, args.seconds, seed)
            )
            for seed in range(args.seeds)
        )
        gaps.append(100 * (ours / best - 1))
        rows.append((path.stem, best, f"{ours:.1f}", f"{gaps[-1]:.2f}"))
    common.print_table(
        ("File", "Best known", "Ours", "Gap %"), [*rows, ("mean", "", "", f"{fmean(gaps):.3f}")]
    )


if __name__ == "__main__":
    main()
