"""Stream the cells of an OpenDocument spreadsheet.

LibreOffice ends a tab with one empty row "repeated" a million times, and a few bytes can repeat a
full one. The libraries expand repeats in memory before we could count them; this does not.
"""

import datetime
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text")
)
_Records = Iterator[tuple[int, list[Any]]]


def ods_tabs(archive: zipfile.ZipFile, max_columns: int) -> Iterator[tuple[str, _Records]]:
    """Each tab's name and its numbered rows. Use up a tab's rows before asking for the next."""
    with archive.open("content.xml") as content:
        events = iterparse(content, ("start", "end"))
        for event, element in events:
            if event == "start" and element.tag == f"{_TABLE}table":
                yield element.get(f"{_TABLE}name", ""), _records(events, max_columns)


def _records(events: Iterator[tuple[str, Element]], max_columns: int) -> _Records:
    number, cells = 1, list[Any]()
    for event, element in events:
        if event == "start":
            continue
        if element.tag == f"{_TABLE}table":
            return
        if element.tag in (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
            repeats = int(element.get(f"{_TABLE}number-columns-repeated", 1))
            cells += [_value(element)] * min(repeats, max_columns - len(cells))
            element.clear()
        elif element.tag == f"{_TABLE}table-row":
            repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
            if any(str(cell).strip() for cell in cells):
                yield from ((number + k, cells) for k in range(repeats))
            number, cells = number + repeats, []
            element.clear()


def _value(cell: Element) -> Any:
    kind = cell.get(f"{_OFFICE}value-type")
    if kind in ("float", "percentage", "currency"):
        return float(cell.attrib[f"{_OFFICE}value"])
    if kind == "date":
        stamp = cell.attrib[f"{_OFFICE}date-value"]
        return (datetime.datetime if "T" in stamp else datetime.date).fromisoformat(stamp)
    if kind == "time":
        parts = re.findall(r"([\d.]+)([DHMS])", cell.attrib[f"{_OFFICE}time-value"])
        scale = {"D": 86_400, "H": 3600, "M": 60, "S": 1}
        return datetime.timedelta(seconds=sum(float(n) * scale[unit] for n, unit in parts))
    return "\n".join(map(_text, cell.findall(f"{_TEXT}p")))


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)
