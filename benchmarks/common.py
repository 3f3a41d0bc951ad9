"""What the benchmark scripts share: the data folder, the referee, and a log to resume from."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import windroute as wr

CITIES = ("utrecht", "fukuoka", "pittsburgh", "seattle", "madrid", "sydney")
SERVICE_MIN = 500
WINDS = {
    "thesis": wr.THESIS_WIND,
    "gusty": wr.Wind(6.75),
    "south-west": wr.Wind(5, "SW"),
    "storm": wr.Wind(9, "W"),
}
Routes = list[tuple[float, list[int]]]


def parser(description: str | None, seconds: float, seeds: int = 3) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("data", type=Path, help="the folder that docs/benchmarks.md describes")
    options.add_argument("--referee", type=Path, help="default: referee.py beside the data folder")
    options.add_argument("--seconds", type=float, default=seconds)
    options.add_argument("--seeds", type=int, default=seeds)
    options.add_argument(
        "--log", type=Path, help="keep each finished run here, and skip it next time"
    )
    return options


def city_path(args: argparse.Namespace, city: str) -> Path:
    return args.data / "cities" / f"{city}_full.csv"


def targets(args: argparse.Namespace) -> dict[str, dict[str, float]]:
    with (args.data / "targets.csv").open() as file:
        return {
            row.pop("city"): {k: float(v) for k, v in row.items()} for row in csv.DictReader(file)
        }


def routes_of(plan: wr.Plan) -> Routes:
    return [(route.departure_min, [int(stop.id) for stop in route.stops]) for route in plan.routes]


def referee(
    args: argparse.Namespace, path: Path, routes: Routes, problem: wr.Problem
) -> dict[str, float]:
    """Score with the independent referee, or with our own simulator where there is none."""
    script, wind = args.referee or args.data.parent / "referee.py", problem.wind
    if not script.exists():
        print(f"{script} is missing: scoring with windroute's own simulator", file=sys.stderr)
        plan = wr.simulate(problem, [[str(stop) for stop in stops] for _, stops in routes], seed=99)
        worst = min(stop.on_time_probability for route in plan.routes for stop in route.stops)
        day = plan.simulation
        return vars(day) | {"cost": day.objective - day.service_min, "worst_stop_on_time": worst}
    body = [
        {"departure_min": at, "stops": [{"id": stop} for stop in stops]} for at, stops in routes
    ]
    flags = {
        "--wind-speed": wind.speed_ms,
        "--wind-speed-sd": wind.speed_sd_ms,
        "--wind-from": wind.from_deg,
        "--wind-direction-sd": wind.direction_sd_deg,
        "--drag": problem.bike.drag,
        "--departure": problem.departure,
    }
    with tempfile.TemporaryDirectory() as folder:
        plan_path = Path(folder, "plan.json")
        plan_path.write_text(json.dumps({"routes": body}))
        command = [sys.executable, script, path, plan_path, *(f"{k}={v}" for k, v in flags.items())]
        return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def solved(args: argparse.Namespace, path: Path, problem: wr.Problem, **how: Any) -> dict[str, Any]:
    """Solve on two threads, and score the plan."""
    how = {"time_limit_s": args.seconds, "threads": 2} | how
    plan = wr.solve(problem, **how)
    return referee(args, path, routes_of(plan), problem) | {"simulated": plan.simulation.objective}


def logged(args: argparse.Namespace, key: Sequence[object], run: Callable[[], Any]) -> Any:
    name = " ".join(map(str, (*key, f"{args.seconds:g}s")))
    if args.log and args.log.exists():
        for line in args.log.read_text().splitlines():
            if (entry := json.loads(line))["run"] == name:
                return entry["result"]
    result = run()
    print(name, "done", file=sys.stderr, flush=True)
    if args.log:
        with args.log.open("a") as file:
            file.write(json.dumps({"run": name, "result": result}) + "\n")
    return result


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()
