"""Observed winds from a KNMI file of hourly weather."""

import os
from collections.abc import Collection
from pathlib import Path

from ...problem.errors import InputError, raise_faults
from ...problem.wind import Winds
from ..text import read_text

_CALM, _VARIABLE = 0, 990
_FIELDS = ("YYYYMMDD", "HH", "DD", "FH")
_POINTS = 8


def read_knmi(
    path: str | os.PathLike[str],
    *,
    months: Collection[int] = range(1, 13),
    hours: Collection[int] = range(1, 25),
    station: int | None = None,
) -> Winds:
    """The hours' mean winds, as a record to draw from. Hour 9 runs from 08:00 to 09:00 UT.

    A calm hour has speed 0. A variable hour keeps its speed, spread over eight directions. A
    file with several stations needs the number of one.
    """
    winds, faults, at, count = [], [], list[int](), 0
    stations: dict[str, None] = {}
    for number, line in enumerate(read_text(Path(path)).splitlines(), 1):
        cells = [
            cell.strip(' \xa0"#') for cell in line.replace(";", ",").replace("\t", ",").split(",")
        ]
        cells = ["HH" if cell == "H" else cell for cell in cells]
        if set(_FIELDS) <= set(cells):
            at = [cells.index(field) for field in _FIELDS]
            named = cells.index("STN") if "STN" in cells else None
        elif at and any(cells) and not line.startswith("#"):
            try:
                own = "" if named is None else cells[named]
                stations[own] = None
                if station is not None and own != str(station):
                    continue
                found = _hour([cells[k] for k in at], months, hours)
                winds += found
                count += bool(found)
            except (ValueError, IndexError):
                faults.append(f"line {number} has no valid {', '.join(_FIELDS)}")
    raise_faults(str(path), faults)
    if not at:
        raise InputError(f"{path} is no KNMI hourly file: no header names {', '.join(_FIELDS)}")
    is_clear = len(stations) <= 1 if station is None else str(station) in stations
    if not is_clear:
        raise InputError(
            f"{path} has the stations {', '.join(stations)}. Choose one with --station."
        )
    if not winds:
        raise InputError(f"{path} has no wind in those months and hours")
    speed_ms, from_deg, weight = zip(*winds, strict=True)
    source = f"drawn from {count:,} hours observed by KNMI, in {Path(path).name}"
    return Winds(speed_ms, from_deg, weight, observed=True, source=source)


def _hour(
    cells: list[str], months: Collection[int], hours: Collection[int]
) -> list[tuple[float, float, float]]:
    """Speed, direction and weight; nothing for an hour that is not wanted or was not measured."""
    if int(cells[0][4:6]) not in months or int(cells[1]) not in hours or "" in cells[2:]:
        return []
    direction, speed_ms = int(cells[2]), int(cells[3]) / 10
    if speed_ms < 0 or not (0 <= direction <= 360 or direction == _VARIABLE):
        raise ValueError
    if direction == _VARIABLE:
        return [(speed_ms, 360 * k / _POINTS, 1 / _POINTS) for k in range(_POINTS)]
    return [(0.0, 0.0, 1.0) if direction == _CALM else (speed_ms, direction % 360, 1.0)]
