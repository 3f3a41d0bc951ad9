"""Find a sheet's header row, and which column holds what."""

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ....problem.errors import InputError, check_choice, suggestion
from ...text import Row
from ..cells.numbers import UNITS
from ..tabs.grid import Tab

# For each field the usual names, the most telling first, in lower case and without spaces.
_NAMES = {
    "id": "id stopid ref reference orderid ordernumber orderno orderref deliveryid taskid jobid "
    "customerid code no nr number stopnumber stopno stop",
    "name": "name addressname customername customer stopname client recipient company naam nom "
    "kunde title label",
    "address": "address fulladdress deliveryaddress streetaddress addressline1 address1 adres "
    "adresse direccion osoite",
    "street": "street streetname straat strasse rue calle katu",
    "house": "housenumber houseno house streetnumber huisnummer hausnummer hausnr numero",
    "postcode": "postcode postalcode zip zipcode plz codepostal codigopostal",
    "town": "town city plaats woonplaats ort stadt ville ciudad",
    "lat": "lat latitude addresslatitude addresslat breitengrad breedtegraad latitud",
    "lon": "lon lng long longitude addresslongitude addresslng langengrad lengtegraad longitud",
    "latlon": "latlon latlong latlng latitudelongitude addresslatlng coordinates coords gps",
    "elevation": "elevation altitude elev alt ele",
    "weight": "weight demand load mass totalweight parcelweight packageweight payload kg gewicht "
    "poids peso",
    "from": "from after windowstart windowfrom timewindowstart timefrom fromtime twstart twa "
    "earliest earliesttime earliestarrival deliverafter deliverfrom deliveryfrom notbefore opens "
    "open opening openingtime ready readytime starttime start von van",
    "to": "to before windowend windowto timewindowend timeto totime twend twb latest latesttime "
    "latestarrival deliverbefore deliverby deliverto deliveryto notafter closes close closing "
    "closingtime due duetime deadline until till endtime end bis tot",
    "slot": "slot timeslot timewindow window deliverywindow deliveryslot deliverytime hours "
    "openinghours time",
    "date": "date deliverydate day datum",
    "service": "service servicetime serviceduration duration stoptime stopduration dwell dwelltime "
    "timeatstop handlingtime unloadingtime",
    "type": "type kind stoptype role",
    "notes": "notes note comments comment instructions remarks remark description",
    "route": "route bike tour vehicle routeid routenumber",
    "order": "order sequence seq position stoporder visitorder",
    "departure": "departure leaves departuretime departuremin",
    "volume": "volume vol litres liters",
    "pair": "pair pairid pairing",
    "ready": "goodsready readyat release releasetime",
    "needs": "needs need skills skill requires requiredskills",
    "rider": "rider riderid",
    "skip": "skipcost",
    "trip": "trip tripnumber tripno",
    "break_after": "breakafter",
}
NAMES = {field: names.split() for field, names in _NAMES.items()}
_FIELD_OF = {name: field for field, names in NAMES.items() for name in names}
_CHANGES_THE_PLAN = ("lat", "lon", "elevation", "weight", "from", "to", "slot", "service")
_HEADER_WITHIN_ROWS = 30
_NUMBERS = ("no", "nr", "number", "nummer")
_READY = ("ready", "readytime")
Names = Mapping[str, list[str]]


class Column(NamedTuple):
    at: int
    title: str
    unit: str = ""


class Layout(NamedTuple):
    """`declined` holds the fields that the user mapped to `none`."""

    tab: Tab
    header: Row
    body: list[Row]
    columns: dict[str, Column]
    unused: list[Column]
    declined: set[str]

    def cell(self, row: Row, field: str) -> str:
        column = self.columns.get(field)
        return row.cells[column.at] if column and column.at < len(row.cells) else ""

    def place(self, row: Row, field: str | None = None) -> str:
        """Where a fault is, for a message."""
        stop = self.cell(row, "id")[:40]
        where = f"row {row.number}" + (f" ({stop})" if stop else "")
        return where + (f", column '{self.columns[field].title}'" if field in self.columns else "")


def _key(title: str) -> str:
    letters = unicodedata.normalize("NFKD", title[:200].casefold())
    return "".join(letter for letter in letters if letter.isalnum())


def split_title(title: str) -> tuple[str, str]:
    """A title's name and unit: `Weight (kg)`, `weight_kg` and `Weight in kg` are all the same."""
    title = title[:200]
    if bracket := re.fullmatch(r"([^([]+)[([]\s*(?:in )?(.*?)[)\]]\W*", title):
        return _key(bracket[1]), _key(bracket[2])
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).casefold())
    if len(words) > 1 and any(words[-1] in units for units in UNITS.values()):
        return _key("".join(words[: -2 if words[-2] == "in" else -1])), words[-1]
    return "id" if title == "#" else _key(title), ""


def _known(row: Row, mapped: Mapping[str, str], names: Names) -> int:
    wanted = set(map(_key, mapped.values()))
    known = {name for own in names.values() for name in own}
    titles = {title for title in row.cells if title}
    return sum(_key(title) in wanted or split_title(title)[0] in known for title in titles)


def find_layout(
    tabs: Iterable[Tab],
    source: str,
    mapped: Mapping[str, str],
    tab_name: str | None,
    needs: set[str],
    names: Names = NAMES,
) -> Layout:
    """The one tab whose header has any of the fields in `needs`, or else the likeliest."""
    for field in mapped:
        check_choice("the field of --column", field, names)
    tab_names, headers = [], []
    for tab in tabs:
        tab_names.append(tab.name)
        if tab.rows and (tab_name is None or tab.name.casefold() in ("", tab_name.casefold())):
            header = max(tab.rows[:_HEADER_WITHIN_ROWS], key=lambda row: _known(row, mapped, names))
            headers.append((tab, header))
    if not headers:
        missing = f"has no tab '{tab_name}' with rows: it has {', '.join(tab_names)}"
        raise InputError(f"{source} {missing if tab_name else 'is empty'}")
    wanted = {_key(mapped[field]) for field in needs & set(mapped)}
    needed = {name for field in needs for name in names[field]}
    fitting = [
        (tab, header)
        for tab, header in headers
        if any(split_title(t)[0] in needed or _key(t) in wanted for t in header.cells)
    ]
    if len(fitting) > 1:
        both = ", ".join(f"'{tab.name}'" for tab, _ in fitting)
        raise InputError(f"{source} has stops on several tabs: {both}. Choose one with --tab.")
    tab, header = max(fitting or headers, key=lambda found: _known(found[1], mapped, names))
    return _layout(tab, header, source, mapped, names)


def _layout(tab: Tab, header: Row, source: str, mapped: Mapping[str, str], names: Names) -> Layout:
    titled = [
        Column(at, title, split_title(title)[1]) for at, title in enumerate(header.cells) if title
    ]
    declined = {field for field, title in mapped.items() if title.casefold() in ("", "none")}
    columns = {}
    for field, title in mapped.items():
        if field not in declined:
            found = [c for c in titled if _key(title) == _key(c.title)]
            found = found or [c for c in titled if _key(title) == split_title(c.title)[0]]
            if not found:
                hint = suggestion(title, [column.title for column in titled])
                raise InputError(f"{source} has no column '{title}' to read as {field}.{hint}")
            columns[field] = _only(found, field, source)
    free = [(split_title(c.title)[0], c) for c in titled if c not in columns.values()]
    if names is NAMES and "ready" not in mapped:
        free = _with_goods_ready(free, columns)
    if names is NAMES and any(key in NAMES["street"] for key, _ in free):
        free = _with_house_number(free)
    for field in (field for field in names if field not in mapped):
        for name in names[field]:
            if found := [column for key, column in free if key == name]:
                columns[field] = _only(found, field, source)
                break
    body = [r for r in tab.rows if r.number > header.number and r.cells != header.cells]
    unused = [column for column in titled if column not in columns.values()]
    return Layout(tab, header, body, columns, unused, declined)


def _with_goods_ready(
    free: list[tuple[str, Column]], mapped: Mapping[str, Column]
) -> list[tuple[str, Column]]:
    """`ready` opens the window, unless another column does. Then it is the goods' time."""
    others = {_FIELD_OF.get(key) for key, _ in free if key not in _READY} | set(mapped)
    if not others & {"from", "slot"}:
        return free
    return [("goodsready" if key in _READY else key, column) for key, column in free]


def _with_house_number(free: list[tuple[str, Column]]) -> list[tuple[str, Column]]:
    """Next to a street, a bare `number` is the house's."""
    beside = {c.at + side for key, c in free if key in NAMES["street"] for side in (-1, 1)}
    return [("house" if key in _NUMBERS and c.at in beside else key, c) for key, c in free]


def _only(found: list[Column], field: str, source: str) -> Column:
    if len(found) > 1 and field in (*_CHANGES_THE_PLAN, "id", "latlon"):
        titles = " and ".join(f"'{column.title}'" for column in found[:2])
        raise InputError(f"{source} has two columns for {field}: {titles}. Remove or rename one.")
    return found[0]


def check_no_misread(layout: Layout, source: str, has_map: bool) -> None:
    """Refuse to plan without a field that the sheet seems to have under another name."""
    have = set(layout.columns) | layout.declined
    if "latlon" in have or (has_map and have & {"address", "street"}):
        have |= {"lat", "lon"}
    have |= {"from", "to", "slot"} if "slot" in have or {"from", "to"} <= have else set()
    strangers = [c for c in layout.unused if split_title(c.title)[0] not in _FIELD_OF]
    for field in (field for field in _CHANGES_THE_PLAN if field not in have):
        for column in strangers:
            if difflib.get_close_matches(split_title(column.title)[0], NAMES[field], 1, 0.8):
                raise _doubt(source, column, field, f"is not known. Did you mean '{field}'?")
    if "lat" not in have or "lon" not in have:
        raise InputError(
            f"{source} needs coordinates, or addresses and a map to find them on: --streets MAP. "
            "Add the columns lat and lon (or latitude and longitude), latlong, or address. Map "
            "other names with --column lat=HEADER --column lon=HEADER."
        )
    looks = {"weight": r"\d{1,6}([.,]\d+)? ?(kg|g|lbs?)?", "to": r".*\d:\d\d.*"}
    for field in (field for field in looks if field not in have):
        for column in strangers:
            cells = [row.cells[column.at][:99] for row in layout.body if column.at < len(row.cells)]
            if any(cells) and all(re.fullmatch(looks[field], cell) for cell in cells if cell):
                raise _doubt(source, column, field, f"could hold '{field}', which no other does.")


def _doubt(source: str, column: Column, field: str, why: str) -> InputError:
    return InputError(
        f"{source}: the column '{column.title}' {why} Rename it, or say "
        f'--column "{field}={column.title}". To plan without it, say --column {field}=none.'
    )
