"""Files of winds: `speed_ms,from_deg` and an optional `weight`."""

import os
from pathlib import Path

from ...problem.plan import WindsUsed
from ...problem.wind import MAX_WIND_MS, MAX_WINDS, Winds, direction_deg
from ..table import number_in, read_records


def read_winds(path: str | os.PathLike[str]) -> Winds:
    """Read given scenarios. A direction may be a compass name."""
    rows = read_records(Path(path), ("speed_ms", "from_deg"), ("weight",), _wind, MAX_WINDS + 1)
    speed_ms, from_deg, weight = zip(*rows, strict=True)
    return Winds(speed_ms, from_deg, weight, source=Path(path).name)


def _wind(cells: dict[str, str]) -> tuple[float, float, float]:
    return (
        number_in(cells, "speed_ms", 0, MAX_WIND_MS),
        direction_deg("column 'from_deg'", cells["from_deg"].replace(",", ".")),
        number_in(cells, "weight", 0, 1e12) if "weight" in cells else 1.0,
    )


def winds_text(winds: WindsUsed) -> str:
    rows = zip(winds.speed_ms, winds.from_deg, winds.weight, strict=False)
    return "speed_ms,from_deg,weight\n" + "".join(f"{s!r},{d!r},{w!r}\n" for s, d, w in rows)
