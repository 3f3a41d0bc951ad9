"""Any sheet as tabs of text cells, whether it came as text, as a workbook or as a DataFrame."""

import datetime
import io
import math
import unicodedata
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from ....problem.errors import InputError
from ....problem.instance import MAX_STOPS
from ...text import SEPARATORS, Row, decode, read_bytes, split_rows
from .ods import ods_tabs

MAX_SHEET_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 50_000_000
MAX_ROWS = MAX_STOPS + 100
MAX_COLUMNS = 256
_MAX_TABS = 50


class Exact(str):
    """A cell that its program stored as a number or a time, so its spelling is not in doubt."""


class Tab(NamedTuple):
    """`form` says in a few words how it was stored. `ragged_end` is a last line with no newline."""

    name: str
    rows: list[Row]
    form: str
    ragged_end: bool = False


def read_tabs(path: Path, encoding: str | None = None) -> Iterator[Tab]:
    """The visible tabs, each read only when it is asked for."""
    data = read_bytes(path, MAX_SHEET_BYTES)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old or a locked Excel file. Save it as .xlsx or .csv.")
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield from _workbook_tabs(data, path)
        return
    text = decode(data, str(path), encoding)
    rows, separator = split_rows(text.content, str(path), MAX_ROWS)
    form = f"{text.encoding} text with {SEPARATORS[separator]}"
    if text.guessed:
        word = next(
            cell
            for cell in text.content.replace(separator, "\n").splitlines()
            if not cell.isascii()
        )
        form += f" (a guess: if {word[:40]!r} looks wrong, use --encoding)"
    yield Tab("", list(rows), form, not text.content.endswith(("\n", "\r")))


def frame_tab(frame: Any) -> Tab:
    if any(name is not None for name in frame.index.names):
        frame = frame.reset_index()
    cells = frame.head(MAX_ROWS + 1).astype(object)
    records = cells.where(cells.notna(), None).itertuples(index=False)
    return Tab(
        "", _rows(enumerate([tuple(frame.columns), *records], 1), "the DataFrame"), "a DataFrame"
    )


def records_tab(records: Sequence[Mapping[str, object]], source: str) -> Tab:
    """From rows that each map titles to cells."""
    titles = list(dict.fromkeys(title for record in records for title in record))
    cells = [[record.get(title) for title in titles] for record in records]
    return Tab("", _rows(enumerate([titles, *cells]), source), "a list")


def _workbook_tabs(data: bytes, path: Path) -> Iterator[Tab]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"{path} unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB. "
                    "Copy the stops to a new workbook."
                )
            is_ods = "content.xml" in archive.namelist()
            tabs = ods_tabs(archive, MAX_COLUMNS) if is_ods else _xlsx_tabs(data)
            for _, (name, records) in zip(range(_MAX_TABS), tabs, strict=False):
                form = f"tab '{name}' of an {'ODS' if is_ods else 'XLSX'} workbook"
                yield Tab(name, _rows(records, f"{path}, tab '{name}',"), form)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can make its parsers raise almost anything
        raise InputError(f"{path} is not a whole XLSX or ODS workbook: {error}") from error


def _xlsx_tabs(data: bytes) -> Iterator[tuple[str, Iterable[tuple[int, Any]]]]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    for sheet in book.worksheets:
        if sheet.sheet_state == "visible":
            sheet.reset_dimensions()  # some programs state them wrongly
            yield (
                sheet.title,
                zip(range(1, 1 << 21), sheet.iter_rows(values_only=True), strict=False),
            )


def _rows(records: Iterable[tuple[int, Any]], source: str) -> list[Row]:
    rows: list[Row] = []
    with warnings.catch_warnings(action="ignore"):
        for number, values in records:
            if values and any(cells := [_cell(value) for value in values[:MAX_COLUMNS]]):
                rows.append(Row(number, cells))
            if len(rows) > MAX_ROWS:
                raise InputError(f"{source} has more rows than the limit of {MAX_STOPS:,} stops")
    return rows


def _cell(value: Any) -> str:
    if value is None or isinstance(value, str):
        return unicodedata.normalize("NFC", value or "").strip()
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # a time past midnight
        value = value - datetime.datetime(1899, 12, 31 if value.year == 1900 else value.day)
    if isinstance(value, datetime.timedelta):
        seconds = round(value.total_seconds())
        return Exact(f"{seconds // 3600}:{seconds // 60 % 60:02d}:{seconds % 60:02d}")
    if isinstance(value, datetime.date | datetime.time):
        return Exact(value.isoformat())
    if isinstance(value, Real) and not isinstance(value, bool):
        whole = math.isfinite(value) and value == int(float(value))
        return Exact(int(value) if whole else repr(float(value)))  # type: ignore[call-overload]
    return " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
