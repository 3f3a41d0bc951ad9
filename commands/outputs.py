"""What every planning command says before it starts and does when it is done."""

from pathlib import Path

from ..formats.writing import check_writable
from ..planning.assessment import assumptions
from ..problem.plan import Plan
from ..problem.problem import Problem
from ..reports.results import write_results
from ..reports.terminal import print_plan, say, warn


def announce(problem: Problem, out: Path | None) -> None:
    if out is not None:
        check_writable(out)
    for assumption in assumptions(problem):
        say(assumption, aside=True)
    for warning in problem.instance.warnings:
        warn(warning)


def deliver(problem: Problem, plan: Plan, out: Path) -> None:
    """Write first, so that a closed pipe loses nothing; print even if writing fails."""
    try:
        names = write_results(plan, out)
    finally:
        print_plan(plan)
    for warning in plan.warnings:
        if warning not in problem.instance.warnings:
            warn(warning)
    if plan.planning.interrupted:
        say("Interrupted: this is the best plan found so far.", aside=True)
    shown = [name for name in names if not name.endswith(".gpx")]
    say(f"Wrote {', '.join(shown)}{' and GPX files' * (shown != names)} to {out}")
