"""`windroute report`."""

from pathlib import Path
from typing import Annotated

import typer


def report(
    plan: Annotated[Path, typer.Argument(help="A saved plan.json.")],
    out: Annotated[
        Path | None, typer.Option(help="The folder for the results (the plan's).", metavar="DIR")
    ] = None,
    tiles: Annotated[str | None, typer.Option(help="Map tiles to offer.", metavar="URL")] = None,
) -> None:
    """Make the report, rider sheets, tables and GPX files again, from a saved plan alone."""
    from ..formats.results.plan_file import load_plan
    from ..reports.results import with_tiles, write_folder
    from ..reports.terminal import print_plan, print_written

    saved, folder = load_plan(plan), out or plan.parent
    written = write_folder(with_tiles(saved, tiles), folder, plan)
    print_plan(saved)
    print_written(written, folder)
