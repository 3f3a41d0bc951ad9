"""`windroute report`."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    plan: Annotated[Path, typer.Argument(help="A saved plan.json.")],
    out: Annotated[
        Path | None, typer.Option(help="The folder for the results (the plan's).", metavar="DIR")
    ] = None,
) -> None:
    """Make the report, rider sheets, tables and GPX files again, from a saved plan alone."""
    from ..formats.results.plan_file import load_plan
    from ..reports.results import write_folder
    from ..reports.terminal import print_plan, print_written

    saved, folder = load_plan(plan), out or plan.parent
    written = write_folder(saved, folder, plan)
    print_plan(saved)
    print_written(written, folder)
