"""A plan as a dispatcher keeps it: a sheet with a route and an order for each stop."""

from dataclasses import replace
from pathlib import Path

from ...problem.errors import InputError, raise_faults
from ...problem.given import GivenRoute, GivenStop
from ...problem.instance import Instance
from ..text import plain_number
from .grid import read_tabs
from .headers import find_layout
from .reading import Reading
from .times import TimeReader


def read_route_sheet(path: Path, instance: Instance, reading: Reading) -> list[GivenRoute]:
    """A route keeps its departure where all its rows agree on one, and else gets the best."""
    layout = find_layout(
        read_tabs(path, reading.encoding), str(path), reading.columns, reading.tab, {"route"}
    )
    if not {"route", "order"} <= set(layout.columns):
        raise InputError(f"{path} is no plan: it needs the columns id, route and order")
    known, faults = {stop.id for stop in instance.stops}, []
    routes: dict[str, dict[float, str]] = {}
    departures: dict[str, set[float]] = {}
    for row in layout.body:
        stop, route = (
            " ".join(layout.cell(row, "id").split()) or f"row{row.number}",
            layout.cell(row, "route"),
        )
        stop = stop if stop in known else stop.removeprefix("'")
        if stop == instance.depot.id or not (route or layout.cell(row, "order")):
            continue
        field = "order"
        try:
            order = plain_number(layout.cell(row, field))
            if order in routes.setdefault(route, {}) or not route:
                raise ValueError(
                    f"route {route} has two stops at {order:g}" if route else "no route"
                )
            routes[route][order], field = stop, "departure"
            unit = "min" if instance.kind != "sheet" else ""
            if leaves := TimeReader().moment(layout.cell(row, field), unit):
                departures.setdefault(route, set()).add(leaves.minutes)
        except ValueError as error:
            faults.append(f"{layout.place(row, field)}: {error}")
    raise_faults(str(path), faults)
    given = []
    for name in sorted(routes, key=lambda name: (len(name), name)):
        tour = GivenRoute(tuple(GivenStop(stop) for _, stop in sorted(routes[name].items())))
        agreed = departures.get(name, set())
        given.append(replace(tour, departure_min=agreed.pop()) if len(agreed) == 1 else tour)
    return given
