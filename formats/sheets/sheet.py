"""From a sheet's rows to a depot and stops: the day, the defaults, and what cannot be right."""

import datetime
import math
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...physics.geometry import great_circle_m
from ...problem.clock import DAY_MIN, clock_time
from ...problem.errors import InputError, raise_faults
from ...problem.instance import Stop, check_size
from .cells.times import Moment, TimeReader, date_orders
from .columns.headers import Layout, check_no_misread, find_layout
from .errands import check_errands, with_errand
from .reading import Reading
from .sheet_rows import Entry, Locator, RowReader
from .tabs.grid import Tab

DEFAULT_WEIGHT_KG, DEFAULT_SERVICE_MIN = 10.0, 5.0
_DEFAULT_OPENING_MIN = 480.0
_FURTHEST_M = 100_000
_NAMES_LISTED = 12


class Sheet(NamedTuple):
    """The depot comes first in `places`. Without `has_elevation` they all lie at 0 m."""

    places: list[Stop]
    date: datetime.date | None
    has_elevation: bool
    understanding: str
    assumptions: list[str]
    warnings: list[str]
    reload_min: float | None
    rider_faults: list[str]


def parse_sheet(
    tabs: Iterable[Tab],
    source: str,
    reading: Reading,
    rider_ids: Collection[str] = (),
    locate: Locator | None = None,
) -> Sheet:
    layout = stops_layout(tabs, source, reading)
    check_no_misread(layout, source, locate is not None)
    cells = [
        layout.cell(row, f) for row in layout.body for f in ("from", "to", "slot", "date", "ready")
    ]
    orders = {reading.date_order} if reading.date_order else date_orders(cells)
    rows = RowReader(layout, reading, TimeReader(min(orders)), locate)
    entries, assumptions, warnings = rows.entries(), list[str](), rows.warnings
    if len(orders) > 1:
        _drop_doubtful_date(entries, source, warnings)
    has_depot = any(entry.is_depot for entry in entries)
    if has_depot or not rows.faults:
        entries = _depot_first(
            entries, source, _with_depot_found(reading, locate, warnings), warnings
        )
    day = _planning_day(entries, reading.date, rows.faults)
    windows = _windows(entries, day, rows.faults, assumptions)
    check_errands(entries, windows, rows, rider_ids)
    raise_faults(source, rows.faults + _far_away(entries))
    check_size(source, len(entries) - 1)
    if entries[0].opens is None:
        windows[0] = _default_opening(windows, assumptions), windows[0][1]
    if rows.times.saw_compact:
        assumptions.append("Times such as 930 are read as clock times: 09:30.")
    has_elevation = _fill_blanks(entries, layout, reading, warnings)
    reload_min, entries[0].service = entries[0].service, None
    places = _places(entries, windows, source)
    return Sheet(
        places=places,
        date=day,
        has_elevation=has_elevation,
        understanding=_understanding(layout, places),
        assumptions=assumptions,
        warnings=warnings,
        reload_min=reload_min,
        rider_faults=rows.rider_faults,
    )


def stops_layout(tabs: Iterable[Tab], source: str, reading: Reading) -> Layout:
    needs = {"lat", "latlon", "address", "street"} if reading.streets else {"lat", "latlon"}
    return find_layout(tabs, source, reading.columns, reading.tab, needs)


def _with_depot_found(reading: Reading, locate: Locator | None, warnings: list[str]) -> Reading:
    if not isinstance(reading.depot, str):
        return reading
    if locate is None:
        raise InputError("the depot is given as an address, which needs a map: add --streets MAP")
    try:
        lat, lon, doubt = locate(reading.depot)
    except ValueError as error:
        raise InputError(f"the depot: {error}") from None
    if doubt:
        warnings.append(f"The depot's address {doubt}.")
    return replace(reading, depot=(lat, lon))


def _drop_doubtful_date(entries: list[Entry], source: str, warnings: list[str]) -> None:
    """One date for all changes no route. Several would."""
    days = {end.day for e in entries for end in (e.opens, e.closes) if end and end.day}
    doubt = "the dates could be day-first or month-first. Say --date-order dmy or --date-order mdy."
    if len(days) > 1:
        raise InputError(f"{source}: {doubt}")
    warnings.append(f"The date is left out, as {doubt}")
    for entry in entries:
        entry.opens, entry.closes = (
            e and e._replace(day=None) for e in (entry.opens, entry.closes)
        )


def _depot_first(
    entries: list[Entry], source: str, reading: Reading, warnings: list[str]
) -> list[Entry]:
    depots = [entry for entry in entries if entry.is_depot]
    if len(depots) > 1:
        raise InputError(f"{source}: {depots[0].place} and {depots[1].place} are both the depot")
    if depots and reading.depot not in (None, (depots[0].lat, depots[0].lon)):
        warnings.append("The sheet has a depot row, which is used in place of the depot given.")
    if not depots and reading.depot is None:
        raise InputError(
            f"{source} has no depot. Add a row with the id depot, or say --depot LAT,LON."
        )
    site = reading.depot if isinstance(reading.depot, tuple | list) else (0.0, 0.0)
    depot = depots[0] if depots else Entry("the depot", "depot", True, site[0], site[1])
    if reading.depot_hours:
        try:
            hours = TimeReader().slot(reading.depot_hours)
        except ValueError as error:
            raise InputError(f"--depot-hours: {error}") from None
        if depot.opens or depot.closes:
            warnings.append(
                "The sheet gives the depot's hours, which are used in place of those given."
            )
        else:
            depot.opens, depot.closes = hours
    return [depot, *(entry for entry in entries if not entry.is_depot)]


def _planning_day(
    entries: list[Entry], stated: datetime.date | None, faults: list[str]
) -> datetime.date | None:
    """The first date in the sheet. A night may run into the next, but no further."""
    dated = [(end.day, e.place) for e in entries for end in (e.opens, e.closes) if end and end.day]
    if not dated:
        return stated
    first = min(day for day, _ in dated)
    if stated not in (None, first):
        faults.append(f"its first date is {first}, and --date says {stated}")
    late = {place: day for day, place in dated if (day - first).days > 1}
    faults += [
        f"{place} is on {day}, and the plan is for {first} alone" for place, day in late.items()
    ]
    return first


def _windows(
    entries: list[Entry], day: datetime.date | None, faults: list[str], assumptions: list[str]
) -> list[tuple[float, float]]:
    """Minutes from midnight of the planning day."""
    moments = [end for entry in entries for end in (entry.opens, entry.closes) if end]
    offset = next((m.utc_offset_min for m in moments if m.utc_offset_min is not None), None)
    if offset is not None:
        assumptions.append(f"Clock times are in UTC{offset / 60:+g}, as the sheet's first is.")

    def minutes(moment: Moment) -> float:
        days = (moment.day - day).days if moment.day and day else 0
        shift = 0 if moment.utc_offset_min is None else (offset or 0) - moment.utc_offset_min
        return moment.minutes + DAY_MIN * days + shift

    windows = []
    for entry in entries:
        opens = minutes(entry.opens) if entry.opens else 0.0
        closes = minutes(entry.closes) if entry.closes else math.inf
        closes = DAY_MIN if closes == 0 else closes  # "until 00:00"
        if closes < opens:
            faults.append(
                f"{entry.place}: the window opens at {clock_time(opens)} and closes earlier, at "
                f"{clock_time(closes)}. Swap them, or add dates if it runs past midnight."
            )
        windows.append((opens, closes))
        entry.ready = entry.ready and Moment(max(minutes(entry.ready), 0.0))
    return windows


def _default_opening(windows: list[tuple[float, float]], assumptions: list[str]) -> float:
    first = min((end for window in windows for end in window if end), default=math.inf)
    opening = max(min(_DEFAULT_OPENING_MIN, first - 60), 0.0)
    assumptions.append(
        f"The depot has no opening time, so no bike leaves before {clock_time(opening)}."
    )
    return opening


def _far_away(entries: list[Entry]) -> list[str]:
    if not entries:
        return []
    lat, lon = np.array([(entry.lat, entry.lon) for entry in entries]).T
    sample = great_circle_m(lat[:50, None], lon[:50, None], lat, lon)
    middle = np.argmin((sample > _FURTHEST_M).sum(axis=1))
    swapped = great_circle_m(lat[middle], lon[middle], lon, lat) <= _FURTHEST_M
    return [
        f"{entry.place} lies {metres / 1000:,.0f} km from the other places. "
        + ("Its latitude and longitude seem to be swapped." if swap else "Check its coordinates.")
        for entry, metres, swap in zip(entries, sample[middle], swapped, strict=True)
        if metres > _FURTHEST_M
    ]


def _named(entries: list[Entry]) -> str:
    more = f" and {len(entries) - _NAMES_LISTED} more" * (len(entries) > _NAMES_LISTED)
    return ", ".join(entry.id for entry in entries[:_NAMES_LISTED]) + more


def _fill_blanks(
    entries: list[Entry], layout: Layout, reading: Reading, warnings: list[str]
) -> bool:
    """Fill in defaults, and say whether the sheet's elevations are used."""
    weight_kg = 0.0 if "weight" in layout.declined else DEFAULT_WEIGHT_KG
    defaults = (
        ("weight", "weight", weight_kg, "kg"),
        ("service", "service time", DEFAULT_SERVICE_MIN, "min"),
    )
    for field, noun, default, unit in defaults:
        if blank := [entry for entry in entries[1:] if getattr(entry, field) is None]:
            who = _named(blank) if field in layout.columns else "any stop"
            warnings.append(f"No {noun} for {who}: {default:g} {unit} is assumed.")
        for entry in blank:
            setattr(entry, field, default)
    known = [
        entry for entry in entries if entry.elevation is not None and reading.elevation == "sheet"
    ]
    blank = [entry for entry in entries if entry.elevation is None or not known]
    lat, lon = np.array([(entry.lat, entry.lon) for entry in known]).reshape(-1, 2).T
    for entry in blank:
        apart = great_circle_m(np.array(entry.lat), np.array(entry.lon), lat, lon)
        entry.elevation = known[np.argmin(apart)].elevation if known else 0.0
    if known and blank:
        warnings.append(f"No elevation for {_named(blank)}: that of the nearest place is assumed.")
    return bool(known)


def _places(entries: list[Entry], windows: list[tuple[float, float]], source: str) -> list[Stop]:
    places, faults = [], []
    for e, window in zip(entries, windows, strict=True):
        try:
            site = (e.lat, e.lon, e.elevation or 0.0)
            stop = Stop(e.id, *site, e.weight or 0.0, *window, e.service or 0.0, e.name, e.notes)
            places.append(stop if e.is_depot else with_errand(stop, e))
        except InputError as error:
            faults.append(f"{e.place}: {error}")
    raise_faults(source, faults)
    return places


def _understanding(layout: Layout, places: list[Stop]) -> str:
    used = sorted(layout.columns.items(), key=lambda item: item[1].at)
    columns = [
        field if column.title == field else f"{field} = '{column.title}'" for field, column in used
    ]
    total_kg = sum(place.demand_kg for place in places)
    unused = ", ".join(f"'{column.title[:30]}'" for column in layout.unused[:_NAMES_LISTED])
    return (
        f"Read as {layout.tab.form}, header on row {layout.header.number}: a depot and "
        f"{len(places) - 1} stop{'s' * (len(places) != 2)}, {total_kg:g} kg. "
        f"Columns: {', '.join(columns)}." + f" Not used: {unused}." * bool(unused)
    )
