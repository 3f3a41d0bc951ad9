"""`stops.csv` as a workbook, which opens in columns whatever a spreadsheet's language."""

import csv
import io
import re
import zipfile

from .exports import NOT_IN_XML

_NUMBERS = {
    "route",
    "trip",
    "order",
    "on_time_probability",
    "weight_kg",
    "service_min",
    "lat",
    "lon",
}
_TIME_STAMP = re.compile(rb"\d{4}-\d\d-\d\dT[\d:.]+Z")


def stops_xlsx(stops_csv: bytes) -> bytes:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    tab, (titles, *rows) = (
        book.create_sheet("plan"),
        csv.reader(io.StringIO(stops_csv.decode("utf-8-sig"), newline="")),
    )
    tab.freeze_panes = "A2"
    tab.append(titles)
    for row in rows:
        tab.append([_value(title, cell) for title, cell in zip(titles, row, strict=True)])
    out = io.BytesIO()
    book.save(out)
    return _timeless(out)


def _value(title: str, cell: str) -> float | str | None:
    """Text that would be a formula has its apostrophe already."""
    if not cell:
        return None
    return float(cell) if title in _NUMBERS else NOT_IN_XML.sub("?", cell)


def _timeless(saved: io.BytesIO) -> bytes:
    """Without the moment of writing, so that one plan always gives the same bytes."""
    out = io.BytesIO()
    with zipfile.ZipFile(saved) as source, zipfile.ZipFile(out, "w") as target:
        for name in source.namelist():
            data = source.read(name)
            if name.startswith("docProps/"):
                data = _TIME_STAMP.sub(b"2000-01-01T00:00:00Z", data)
            target.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return out.getvalue()
