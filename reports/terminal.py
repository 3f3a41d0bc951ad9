"""What a run prints: progress and warnings on standard error, the plan on standard output."""

import contextlib
import math
import re
import time
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from ..formats.ownership import Written
from ..problem.clock import show_time, show_window
from ..problem.instance import Instance, Stop, places
from ..problem.plan import Plan, Route, Visit
from ..problem.problem import Problem, assumptions, doubts

if TYPE_CHECKING:
    from ..planning import control

_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_PLAIN_PROGRESS_EVERY_S = 5.0
_RISKS_SHOWN, _PLACES_SHOWN = 10, 20


def printable(text: str) -> str:
    """Users' text can hold escape codes, which a terminal would obey."""
    return _CONTROLS.sub("?", text)


def say(text: str, style: str = "", *, aside: bool = False) -> None:
    Console(stderr=aside).print(Text(printable(text), style), soft_wrap=True)


def warn(text: str) -> None:
    say(f"Warning: {text}", "yellow", aside=True)


@contextlib.contextmanager
def progress_bar() -> Iterator["control.Listener"]:
    """A bar with the best cost so far; in a log, a line every few seconds."""
    console, last_line = Console(stderr=True), 0.0
    columns = (TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("Starting", total=1.0)

        def listen(progress: "control.Progress") -> None:
            nonlocal last_line
            if progress.phase == "compiling":
                console.print("Compiling the kernels, on this first run only: about half a minute.")
            best = "" if progress.best_cost is None else f", best cost {progress.best_cost:.1f}"
            text = progress.phase.capitalize() + best
            bar.update(task, completed=progress.share, description=text)
            if bar.disable and best and time.monotonic() > last_line + _PLAIN_PROGRESS_EVERY_S:
                last_line = time.monotonic()
                console.print(f"{text} ({progress.share:.0%})", highlight=False)

        yield listen


def print_notes(problem: Problem) -> None:
    for assumption in assumptions(problem):
        say(assumption, aside=True)
    for warning in doubts(problem):
        warn(warning)


def print_written(written: Written, folder: Path) -> None:
    for warning in written.warnings:
        warn(warning)
    shown = [name for name in written.names if not name.endswith(".gpx")]
    tracks = "" if shown == written.names else " and GPX files"
    say(f"Wrote {', '.join(shown)}{tracks} to {folder}")


def print_table(titles: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for title in titles:
        table.add_column(Text(printable(title)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console().print(table)


def print_stops(instance: Instance) -> None:
    """The first places as they were understood, for a look against the sheet."""
    rows = [
        (
            _label(p),
            f"{p.lat:.6f}, {p.lon:.6f}",
            *(f"{value:g}" for value in (p.elevation_m, p.demand_kg)),
            show_window(
                p.opens_min, p.closes_min if p.closes_min < math.inf else None, instance.kind
            ),
            f"{p.service_min:g}",
        )
        for p in places(instance)[:_PLACES_SHOWN]
    ]
    print_table(("Place", "Position", "m", "kg", "Window", "min"), rows)
    if len(rows) < len(places(instance)):
        say(f"and {len(places(instance)) - len(rows):,} more")


def print_comparison(plans: Sequence[tuple[str, Plan]]) -> None:
    rows = [
        (
            name,
            str(len(plan.routes)),
            f"{plan.simulation.working_time_min:.1f}",
            f"{plan.simulation.on_time_share:.2%}",
            f"{plan.simulation.objective:.1f}",
            f"{plan.simulation.worst_5_percent_objective:.1f}",
        )
        for name, plan in plans
    ]
    print_table(("Plan", "Bikes", "Working min", "On time", "Objective", "Worst 5%"), rows)


def print_plan(plan: Plan) -> None:
    if plan.routes:
        Console().print(_route_table(plan))
    for line in _summary(plan):
        say(line)
    risky = sorted(
        (stop for route in plan.routes for stop in route.stops if stop.risk),
        key=lambda stop: stop.on_time_probability,
    )
    for stop in risky[:_RISKS_SHOWN]:
        share = f"{stop.on_time_probability:.0%}"
        say(f"At risk: {_label(stop)} is on time on {share} of days: {stop.risk}.")
    if len(risky) > _RISKS_SHOWN:
        say(f"At risk: {len(risky) - _RISKS_SHOWN} more stops, listed in the report.")


def _label(stop: Stop | Visit) -> str:
    return " ".join(f"{stop.id} {stop.name}".split())


def _stops_text(plan: Plan, route: Route) -> str:
    if plan.kind != "sheet":
        return " ".join(stop.id for stop in route.stops)
    return "\n".join(f"{show_time(s.arrival_min, plan.kind)} {_label(s)}" for s in route.stops)


def _route_table(plan: Plan) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    solomon = plan.kind == "solomon"
    for title in ("Bike", "Leaves", "Back", *(("Load", "Length") if solomon else ("kg", "km"))):
        table.add_column(title, justify="right", no_wrap=True)
    table.add_column("On time", justify="right", no_wrap=True)
    table.add_column("Stops", overflow="fold")
    for number, route in enumerate(plan.routes, 1):
        chances = [stop.on_time_probability for stop in route.stops]
        table.add_row(
            str(number),
            show_time(route.departure_min, plan.kind),
            show_time(route.return_min, plan.kind),
            f"{route.load_kg:.5g}",
            f"{route.travel_min if solomon else route.distance_km:.1f}",
            f"{sum(chances) / len(chances):.1%}",
            Text(printable(_stops_text(plan, route))),
        )
    return table


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _summary(plan: Plan) -> list[str]:
    planning, day = plan.planning, plan.simulation
    stops = sum(len(route.stops) for route in plan.routes)
    status = planning.status
    if planning.lower_bound is not None and planning.status != "optimal":
        status += f", lower bound {planning.lower_bound:.2f}, gap {planning.gap:.2%}"
    head = f"{plan.name}: {counted(stops, 'stop')} on {counted(len(plan.routes), 'bike')}"
    if plan.kind == "solomon":
        return [head, f"Distance      {planning.cost:.1f} ({status})"]
    low, high = day.objective_ci95
    return [
        f"{head}, {day.distance_km:.1f} km",
        f"Wind          {plan.winds.description}",
        f"Cost          {planning.cost:.2f} min on the planning winds ({status})",
        f"Over {counted(day.days, 'simulated day')}:",
        f"Working time  {day.working_time_min:.1f} min: {day.travel_min:.1f} riding, "
        f"{day.waiting_min:.1f} waiting, {day.service_min:.1f} at stops",
        f"On time       {day.on_time_share:.2%} of deliveries",
        f"Objective     {day.objective:.1f} min (95% interval {low:.1f} to {high:.1f})",
        f"Worst 5%      objective {day.worst_5_percent_objective:.1f} min, "
        f"{day.worst_5_percent_on_time_share:.2%} on time",
    ]
