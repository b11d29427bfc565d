"""A .csv or .xlsx file as numbered rows of text, with what Excel did to them made plain."""

import csv
import datetime
import io
import re
import sys
import threading
import warnings
import zipfile
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

from relaycore import _words as words
from relaycore._errors import InputError, excerpt, load_extra
from relaycore._words import tr
from relaycore.inputs._encoding import decode
from relaycore.inputs._files import read_bytes
from relaycore.inputs._limits import (
    MEGABYTE,
    TABLE_BYTES,
    TABLE_COLUMNS,
    TABLE_ROWS,
    UNPACKED_WORKBOOK_BYTES,
)
from relaycore.typing import Readable

# The header may stand this far down, under a title.
HEADER_WITHIN = 50
_EXCELS_ROWS = 2**20
_EXCELS_COLUMNS = 2**14
# Two threads inside `catch_warnings` would leave one's filters in place of the host's.
_FILTERS = threading.Lock()


UNUSABLE_CAUSES = ("formula", "error", "date")


class Unusable(NamedTuple):
    """A workbook's cell that holds no value that we can use."""

    cause: str
    text: str


Cell: TypeAlias = str | float | Unusable
Row: TypeAlias = tuple[int, Sequence[Cell]]
Score: TypeAlias = Callable[[Sequence[Cell]], int]


def number_cell(value: float) -> Cell:
    """A number as a cell. One that is no finite float stays a text, for its own row to refuse."""
    return float(value) if abs(value) <= sys.float_info.max else excerpt(value)


def _too_many_rows() -> InputError:
    return InputError(words.TOO_MANY_ROWS(rows=TABLE_ROWS, columns=TABLE_COLUMNS))


def _csv_rows(text: str, score: Score) -> list[Row]:
    def reader(delimiter: str, *, strict: bool) -> Any:
        return csv.reader(
            io.StringIO(text),
            delimiter=delimiter,
            skipinitialspace=delimiter != "\t",
            strict=strict,
        )

    def fit(delimiter: str) -> int:
        return max(map(score, islice(reader(delimiter, strict=False), HEADER_WITHIN)), default=0)

    rows: list[Row] = []
    number = 0
    try:
        for number, cells in enumerate(reader(max(",;\t|", key=fit), strict=False), 1):
            if any("\n" in cell and cell.count("\n") > 5 for cell in cells):
                raise csv.Error("a quotation mark is not closed")
            if "".join(cells).strip():
                rows.append((number, cells))
            if len(rows) > TABLE_ROWS + HEADER_WITHIN:
                raise _too_many_rows()
        if rows and text.count('"') % 2 and any("\n" in str(cell) for cell in rows[-1][1]):
            raise csv.Error("a quotation mark is not closed")
    except csv.Error as error:
        if "field limit" in str(error) and '"' not in text:
            problem = tr(
                "has a line of more than {limit} characters; check that it is the right file",
                limit=csv.field_size_limit(),
            )
            raise InputError(problem) from None
        raise InputError(
            tr(
                "row {row} has a quotation mark that is not closed; close or remove it",
                row=number or 1,
            )
        ) from None
    return rows


def _cell(cell: Any, stored: Any) -> Cell:
    value = stored.value
    if cell.data_type == "f" and value is None and stored.data_type != "str":
        return Unusable("formula", str(getattr(cell.value, "text", cell.value)))
    if stored.data_type == "e":
        return Unusable("error", str(value))
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unusable("date", str(value).removesuffix(" 00:00:00"))
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    number = number_cell(value)
    # A per-cent sign in quotes or after a backslash is only a label, and scales nothing.
    is_per_cent = "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format or "")
    return f"{number * 100:.13e} %" if is_per_cent and isinstance(number, float) else number


def _check_package(content: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        if sum(item.file_size for item in package.infolist()) > UNPACKED_WORKBOOK_BYTES:
            raise InputError(
                tr(
                    "unpacks to more than the limit of {limit} MB; split it, or save it as CSV",
                    limit=UNPACKED_WORKBOOK_BYTES // MEGABYTE,
                )
            )
        for name in package.namelist():
            if "worksheets/" in name and name.endswith(".xml"):
                page = package.read(name)
                if page.count(b"</row>") > 2 * TABLE_ROWS:
                    raise _too_many_rows()
                merged, linked = _covered(page, b"mergeCell"), _covered(page, b"hyperlink")
                if merged > 20 * TABLE_ROWS or linked > 2 * TABLE_ROWS:
                    raise InputError(
                        tr("has merged cells or links that cover far too many cells; remove them")
                    )


def _covered(page: bytes, tag: bytes) -> int:
    """How many cells the ranges of one kind cover, since openpyxl makes an object of each."""
    from openpyxl.utils import range_boundaries

    count = 0
    for reference in re.findall(rb"""[<:]%b\s[^<]{0,999}?\bref\s*=\s*["']([^"'<]*)""" % tag, page):
        left, top, right, bottom = range_boundaries(reference.decode())
        # A range of whole rows or columns lacks two of its edges.
        columns = abs((right or _EXCELS_COLUMNS) - (left or 1)) + 1
        count += columns * (abs((bottom or _EXCELS_ROWS) - (top or 1)) + 1)
    return count


def _page_rows(page: Any, stored: Any) -> list[Row]:
    # Only the cells that exist: one formatted cell far away would make iter_rows fill the gap.
    places: dict[int, dict[int, Cell]] = {}
    for (row, column), cell in page._cells.items():
        if cell.value is not None:
            places.setdefault(row, {})[column] = _cell(cell, stored.cell(row, column))
    for merged in page.merged_cells.ranges:
        if (value := places.get(merged.min_row, {}).get(merged.min_col)) is not None:
            for row in range(merged.min_row + 1, merged.max_row + 1):
                if row in places:
                    places[row][merged.min_col] = value
    if any(max(cells) > TABLE_COLUMNS for cells in places.values()):
        raise _too_many_rows()
    return [
        (row, [cells.get(column, "") for column in range(1, max(cells) + 1)])
        for row, cells in sorted(places.items())
        if any(str(cell).strip() for cell in cells.values())
    ]


def _workbook_rows(content: bytes, score: Score) -> list[Row]:
    from relaycore.report._spreadsheet import TABLE_EXTRA

    openpyxl = load_extra("openpyxl", install=TABLE_EXTRA)
    try:
        _check_package(content)
        with _FILTERS, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            stored = book = openpyxl.load_workbook(io.BytesIO(content))
            if any(min(place) < 1 for page in book.worksheets for place in page._cells):
                raise ValueError("a cell lies outside its sheet")
            if any(
                cell.data_type == "f" for page in book.worksheets for cell in page._cells.values()
            ):
                stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    except InputError:
        raise
    except Exception:  # openpyxl lets through whatever a damaged file provokes
        raise InputError(tr("is not a whole .xlsx workbook; save it again from Excel")) from None
    pages = {
        page.title: _page_rows(page, stored[page.title])
        for page in book.worksheets
        if page.sheet_state == "visible"
    }
    tables = [
        name
        for name, rows in pages.items()
        if any(score(cells) >= 3 for _, cells in rows[:HEADER_WITHIN])
    ]
    if len(tables) > 1:
        raise InputError(
            tr(
                "has such a table on several sheets ({names}); keep one, or hide the others",
                names=tuple(tables),
            )
        )
    return pages[tables[0]] if tables else next(iter(pages.values()), [])


def read_rows(source: Readable, score: Score) -> list[Row]:
    """The rows that hold anything. `score` counts the known titles in a row."""
    content = read_bytes(source, limit=TABLE_BYTES)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(tr("is an old .xls workbook, or has a password; save it as a plain .xlsx"))
    if content.startswith(b"PK\x03\x04"):
        return _workbook_rows(content, score)
    return _csv_rows(decode(content), score)
