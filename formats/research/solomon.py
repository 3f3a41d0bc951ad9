"""Solomon's benchmark files."""

import re

import numpy as np

from ...problem.errors import InputError
from ...problem.instance import Instance, Stop, check_size
from .plane import ONE_DECIMAL, plane_distances


def is_solomon(head: str) -> bool:
    return re.search(r"^\s*VEHICLE\s+NUMBER\s+CAPACITY", head, re.MULTILINE) is not None


def parse_solomon(content: str, source: str, name: str) -> Instance:
    """Distances are cut to one decimal, as in the published best-known solutions."""
    import vrplib.parse

    lines = [(k, line) for k, line in enumerate(content.splitlines(), 1) if line.strip()]
    if len(lines) < 8:
        raise InputError(f"{source} is not a whole Solomon file: it has no customers")
    check_size(source, len(lines) - 7)
    for number, line in lines[6:]:
        if not re.fullmatch(r"(\s*-?\d{1,9}(?!\d)){7}\s*", line):
            raise InputError(f"{source}, line {number}: a customer needs seven whole numbers")
    try:
        data = vrplib.parse.parse_solomon(content, compute_edge_weights=False)
        rows = np.column_stack(
            [data[key] for key in ("node_coord", "demand", "time_window", "service_time")]
        ).astype(float)
        stops = [Stop(str(k), y, x, 0.0, *rest) for k, (x, y, *rest) in enumerate(rows.tolist())]
        fleet = int(data["vehicles"]), float(data["capacity"])
    except (ValueError, RuntimeError, IndexError) as error:
        raise InputError(f"{source} is not a whole Solomon file: {error}") from error
    if min(fleet) < 1:
        raise InputError(f"{source}: the number of vehicles and their capacity must be positive")
    distances = plane_distances(rows[:, :2], ONE_DECIMAL)
    return Instance(stops[0], tuple(stops[1:]), distances, name=name, kind="solomon", fleet=fleet)
