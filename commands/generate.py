"""`windroute generate`."""

from pathlib import Path
from typing import Annotated

import typer


def generate(
    out: Annotated[Path, typer.Option(help="The file to write.", metavar="FILE.csv")],
    stops: Annotated[int, typer.Option(help="Stops besides the depot.", metavar="N")] = 100,
    seed: Annotated[int, typer.Option(help="One seed gives one city.", metavar="S")] = 0,
    flat: Annotated[bool, typer.Option("--flat", help="Leave out the hills.")] = False,
) -> None:
    """Make up a hilly city, in the city format."""
    from ..formats.ownership import write_named
    from ..formats.research.city import city_text
    from ..planning.studies.generator import generate_city
    from ..reports.terminal import counted, say

    write_named(out, city_text(generate_city(stops, seed, hilly=not flat)))
    say(f"Wrote {counted(stops, 'stop')} to {out}")
