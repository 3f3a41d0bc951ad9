"""`windroute simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from . import options as opt


def simulate(
    file: opt.File,
    plan: Annotated[Path, typer.Argument(help="A plan.json.")],
    wind: opt.WindOptions,
    fleet: opt.FleetOptions,
    sheet: opt.SheetOptions,
    days: Annotated[int, typer.Option(help="Days to simulate.", metavar="N")] = 10_000,
    seed: opt.Seed = 0,
    out: opt.Out = Path("simulated"),
) -> None:
    """Judge a plan in any wind."""
    from ..formats.plan_file import read_plan_routes
    from ..planning.simulate import simulate_routes
    from ..problem.settings import Effort
    from ..reports.terminal import progress_bar
    from . import inputs, outputs

    routes, saved = read_plan_routes(plan)
    problem = inputs.load_problem(file, sheet, wind, fleet)
    outputs.announce(problem, out)
    with progress_bar() as progress:
        judged = simulate_routes(problem, routes, str(plan), Effort(seed=seed).seed, days, progress)
    outputs.deliver(problem, judged, out)
