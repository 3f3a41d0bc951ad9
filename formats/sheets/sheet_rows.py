"""Read each row of a sheet into plain values, and gather every fault with its place."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from ...problem.errors import InputError
from ..text import Row
from .cells.numbers import decimal_mark, degrees, is_blank, position, quantity
from .cells.times import Moment, TimeReader
from .columns.headers import Layout
from .reading import Reading

_Value = TypeVar("_Value")
_PICKUPS = ("pickup", "pick-up", "pick up", "collection")
# Each field that is an amount, and the kind of unit that it has.
_AMOUNTS = {name: name for name in ("weight", "service", "elevation", "volume")}
_AMOUNTS["skip"] = "service"
_ADDRESS = ("street", "house", "address", "postcode", "town")
Locator = Callable[[str], tuple[float, float, str]]  # to a latitude, a longitude and any doubt
_TOTAL = re.compile(r"(grand |sub)?(total|sum|summe|totaal)s?\b", re.IGNORECASE)


@dataclass
class Entry:
    """One place as the sheet gives it. What is blank is None."""

    place: str
    id: str
    is_depot: bool
    lat: float
    lon: float
    name: str = ""
    notes: str = ""
    elevation: float | None = None
    weight: float | None = None
    service: float | None = None
    opens: Moment | None = None
    closes: Moment | None = None
    pickup: bool = False
    pair: str = ""
    ready: Moment | None = None
    volume: float | None = None
    needs: str = ""
    rider: str = ""
    skip: float | None = None


@dataclass
class RowReader:
    layout: Layout
    reading: Reading
    times: TimeReader
    locate: Locator | None = None
    faults: list[str] = field(default_factory=list)
    rider_faults: list[str] = field(default_factory=list)  # they count only with riders
    faulty_pairs: set[str] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)

    def entries(self) -> list[Entry]:
        """The rows that have no fault."""
        layout, rows = self.layout, [row for row in self.layout.body if not self._is_remark(row)]
        stated = {"point": ".", "comma": ","}.get(self.reading.decimal or "")
        cells = {
            name: [layout.cell(row, name) for row in rows] for name in (*_AMOUNTS, "lat", "lon")
        }
        anywhere = decimal_mark(cell for column in cells.values() for cell in column)
        marks = {name: stated or decimal_mark(cells[name]) or anywhere for name in _AMOUNTS}
        self._check_shape(rows)
        first_rows: dict[str, int] = {}
        entries = []
        for row in rows:
            before = len(self.faults)
            entry = self._entry(row, marks)
            if (first := first_rows.setdefault(entry.id, row.number)) != row.number:
                self.faults.append(f"row {first} and row {row.number} both have the id {entry.id}")
            if len(self.faults) == before:
                entries.append(entry)
            else:
                self.faulty_pairs.add(entry.pair)
        return entries

    def _is_remark(self, row: Row) -> bool:
        """A total, or a line of text under or between the stops."""
        filled = [cell for cell in row.cells if cell]
        if any(self.layout.cell(row, name) for name in ("lat", "lon", "latlon")):
            return False
        if self.locate and re.search(r"\d", self._address(row)):
            return False
        remark = bool(_TOTAL.match(filled[0])) or (len(filled) == 1 and " " in filled[0])
        if remark:
            self.warnings.append(
                f"Row {row.number} ({filled[0][:40]!r}) is no stop, and is left out."
            )
        return remark

    def _check_shape(self, rows: list[Row]) -> None:
        width, tab = len(self.layout.header.cells), self.layout.tab
        widths = [len(row.cells) for row in rows]
        for row in rows if not tab.name else ():
            if any(row.cells[width:]):
                self.faults.append(
                    f"{self.layout.place(row)} has more cells than the header. "
                    "Put quotes around a cell that holds the separator."
                )
        if tab.ragged_end and widths and widths[-1] < min([width, *widths[:-1]]):
            self.faults.append(f"{self.layout.place(rows[-1])} ends early. Is the file cut off?")

    def _read(self, row: Row, name: str, parse: Callable[..., _Value], *how: Any) -> _Value | None:
        try:
            return parse(self.layout.cell(row, name), *how)
        except ValueError as error:
            self.faults.append(f"{self.layout.place(row, name)}: {error}")
            return None

    def _entry(self, row: Row, marks: dict[str, str | None]) -> Entry:
        layout = self.layout
        stop, name, kind = (
            " ".join(layout.cell(row, key).split()) for key in ("id", "name", "type")
        )
        name = name if "name" in layout.columns else self._address(row)
        is_depot = "depot" in ((stop or name).casefold(), kind.casefold())
        lat, lon = self._site(row)
        stop = stop or ("depot" if is_depot else f"row{row.number}")
        entry = Entry(
            layout.place(row), stop, is_depot, lat, lon, name, str(layout.cell(row, "notes"))
        )
        for key in ("elevation",) if is_depot else ("elevation", "weight", "service"):
            setattr(entry, key, self._amount(row, key, marks))
        entry.opens, entry.closes = self._window(row)
        entry.pickup = kind.casefold() in _PICKUPS
        if "ready" in layout.columns and not is_depot:
            entry.ready = self._read(row, "ready", self.times.moment, layout.columns["ready"].unit)
        self._read_for_riders(row, entry, marks)
        return entry

    def _address(self, row: Row) -> str:
        street, house, address, postcode, town = (
            " ".join(self.layout.cell(row, key).replace("\n", ", ").split()) for key in _ADDRESS
        )
        parts = (f"{street} {house}" if street else f"{address} {house}", f"{postcode} {town}")
        return ", ".join(part.strip() for part in parts if part.strip())

    def _site(self, row: Row) -> tuple[float, float]:
        """Coordinates go before an address."""
        layout = self.layout
        has_coordinates = any(layout.cell(row, key) for key in ("lat", "lon", "latlon"))
        if self.locate and not has_coordinates and {"address", "street"} & set(layout.columns):
            return self._located(row, self.locate)
        if "lat" in layout.columns and "lon" in layout.columns:
            lat, lon = (self._read(row, axis, degrees, axis) or 0.0 for axis in ("lat", "lon"))
            return lat, lon
        return self._read(row, "latlon", position) or (0.0, 0.0)

    def _located(self, row: Row, locate: Locator) -> tuple[float, float]:
        address, at = self._address(row), "street" if "street" in self.layout.columns else "address"
        try:
            lat, lon, doubt = locate(address)
        except InputError:
            raise
        except ValueError as error:
            self.faults.append(f"{self.layout.place(row, at)}: {error}")
            return 0.0, 0.0
        if doubt:
            self.warnings.append(
                f"The address {address[:80]!r} in {self.layout.place(row)} {doubt}."
            )
        return round(lat, 7), round(lon, 7)

    def _amount(self, row: Row, key: str, marks: dict[str, str | None]) -> float | None:
        if is_blank(self.layout.cell(row, key)):
            return None
        unit = self.layout.columns[key].unit
        return self._read(row, key, quantity, _AMOUNTS[key], unit, marks[key])

    def _read_for_riders(self, row: Row, entry: Entry, marks: dict[str, str | None]) -> None:
        """The depot's service time is that of reloading."""
        before = len(self.faults)
        for key in ("service",) if entry.is_depot else ("volume", "skip"):
            setattr(entry, key, self._amount(row, key, marks))
        for key in () if entry.is_depot else ("pair", "needs", "rider"):
            cell = self.layout.cell(row, key)
            setattr(entry, key, "" if is_blank(cell) else " ".join(cell.split()))
        self.rider_faults += self.faults[before:]
        del self.faults[before:]

    def _window(self, row: Row) -> list[Moment | None]:
        columns = self.layout.columns
        ends = [
            self._read(row, end, self.times.moment, columns[end].unit) if end in columns else None
            for end in ("from", "to")
        ]
        if not any(ends) and not {"from", "to"} <= set(columns):
            ends = list(self._read(row, "slot", self.times.slot) or ends)
        day = next((end.day for end in ends if end and end.day), None)
        day = day or self._read(row, "date", self.times.day)
        return [end and end._replace(day=end.day or day) for end in ends]
