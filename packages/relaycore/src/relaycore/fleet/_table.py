"""From a table's rows to the data of one case each."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from relaycore import _words as words
from relaycore._errors import InputError, excerpt, suggestion
from relaycore._words import tr
from relaycore.fleet._cells import HEADER_WITHIN, Cell, Row, Unusable, read_rows
from relaycore.fleet._columns import REMARK, Field, Layout, fields_of, is_neighbours, read_title
from relaycore.inputs._casefile import stored_input
from relaycore.inputs._fields import from_mapping
from relaycore.inputs._files import as_path
from relaycore.inputs._limits import TABLE_COLUMNS, TABLE_ROWS
from relaycore.typing import FilePath
from relaycore.units._parse import (
    DecimalMark,
    ambiguous,
    decimal_mark,
    doubtful_mark,
    read_unit,
    settle,
)

_UNUSABLE = {
    "formula": tr(
        "the formula {got} has no stored value; open the file in Excel and save it, or type the "
        "value"
    ),
    "error": tr("holds Excel's error {got}; correct the formula"),
    "date": tr(
        "{got} is a date: Excel has turned the value into one. Set the cell's format and type it "
        "again"
    ),
}

_EMPTY = ("", "-", "–", "—")


class Heading(NamedTuple):
    """A column as this table has it."""

    title: str
    field: Field | None
    unit: str


class FleetTable(NamedTuple):
    """A table whose header has been read."""

    layout: Layout
    headings: tuple[Heading, ...]
    header_row: int
    rows: list[Row]
    mark: DecimalMark | None

    def name(self, cells: Sequence[Cell]) -> str:
        """A row's name, as it was typed."""
        for heading, cell in zip(self.headings, cells, strict=False):
            if heading.field and heading.field.name == "name":
                return _text(cell)
        return ""

    def case_of(self, cells: Sequence[Cell], options: Mapping[str, Any]) -> Any:
        """A row's case. An error's key is the title of the column at fault."""
        data: dict[str, Any] = {"transformer": {"hv": {}, "lv": {}}}
        for n, cell in enumerate(cells):
            heading = self.headings[n] if n < len(self.headings) else Heading("", None, "")
            if _text(cell) in _EMPTY or heading.field is REMARK:
                continue
            if heading.field is None:
                raise InputError(
                    tr(
                        "{got} stands in a column with no title. Add the title; or, if a decimal "
                        "comma has split a number, put the number in quotes",
                        got=excerpt(_text(cell)),
                    ),
                    str(n + 1),
                )
            try:
                _put(data, heading.field.path, _value(heading, cell, self.mark))
            except InputError as error:
                raise InputError(error.problem, heading.title) from None
        _complete(data)
        if options:
            data[self.layout.table] = {**options, **data.get(self.layout.table, {})}
        return from_mapping(self.layout.case, data)

    def column_of(self, key: str) -> str:
        """The title of the column that fills a case-file key, or that the table lacks for it."""
        path = tuple(re.findall(r"[^.\[\]]+", key))
        present = [
            (heading.field.path, heading.title) for heading in self.headings if heading.field
        ]
        known = [(field.path, field.name) for field in fields_of(self.layout.case)]
        exact = (title for own, title in present + known if own == path)
        within = (title for own, title in present + known if own[: len(path)] == path)
        return next(exact, None) or next(within, key)

    def echo(self) -> dict[str, Any]:
        """The table as a stored result holds it."""
        rows = [(self.header_row, [heading.title for heading in self.headings]), *self.rows]
        return {"fleet": [{"row": number, "cells": list(cells)} for number, cells in rows]}


def _text(cell: Cell) -> str:
    if isinstance(cell, Unusable):
        return cell.text
    return f"{cell:.15g}" if isinstance(cell, float) else cell.strip()


def _value(heading: Heading, cell: Cell, mark: DecimalMark | None) -> Any:
    assert heading.field is not None
    name = heading.field.name
    kind = heading.field.kind
    text = _text(cell)
    if isinstance(cell, Unusable) and name != "name":
        is_ratio = cell.cause == "date" and name.endswith("_ct")
        raise InputError(
            (words.CT_IS_A_DATE if is_ratio else _UNUSABLE[cell.cause])(got=excerpt(text))
        )
    if kind is None:
        return text
    if isinstance(cell, str) and mark == "," and doubtful_mark(text) == ".":
        raise ambiguous(text)
    # A value may end in j, as 3+48j does, and a unit in a digit, as mm2 does.
    if heading.unit and re.search(r"(?<![mм^])[0-9.,]$|[0-9] ?[jJiјі)°]\)?$", text):
        text = f"{text} {heading.unit}"
    return settle(text, mark)


def _put(data: dict[str, Any], path: tuple[str, ...], value: Any) -> None:
    for key in path[:-1]:
        data = data.setdefault(key, {})
    if path[-1] in data:
        raise InputError(words.KEY_TWICE)
    data[path[-1]] = value


def _complete(data: dict[str, Any]) -> None:
    for level in data.get("faults", {}).values():
        level.setdefault("referred_to", "hv")
    # One column states it for a row of either kind.
    if "faults" in data and set(data.get("grid", ())) == {"radial"}:
        data["faults"] |= data.pop("grid")
    changers = data["transformer"].pop("tap_changers", {})
    # "0 steps" is how a table says that a transformer has no tap changer.
    kept = [changers[n] for n in sorted(changers) if changers[n].get("steps") != "0"]
    data["transformer"]["tap_changers"] = kept


def _headings(layout: Layout, cells: Sequence[Cell]) -> Iterator[Heading]:
    seen = set()
    for title in map(_text, cells):
        field, unit = read_title(layout, title) if title else (None, "")
        if title and field is None and is_neighbours(layout, title):
            field = REMARK
        if title and field is None:
            hint = suggestion(
                re.split(r"\s*[\[(,]", title)[0], (f.name for f in fields_of(layout.case))
            )
            raise InputError(
                tr("unknown column; to have it ignored, start its title with #. {hint}", hint=hint),
                title[:100],
            )
        if field and field is not REMARK:
            if field.name in seen:
                raise InputError(words.KEY_TWICE, title)
            seen.add(field.name)
            spelling = read_unit(unit)
            if unit and field.kind and (not spelling or spelling.measures != field.kind.measures):
                kind = field.kind
                raise InputError(
                    words.NEEDS_KIND(kind=kind.name, example=kind.example, got=excerpt(unit)), title
                )
        yield Heading(title, field, unit)
    if lacking := tuple(name for name in layout.needed if name not in seen):
        raise InputError(tr("the header lacks these columns: {names}; add them", names=lacking))


def _stored_rows(path: FilePath) -> list[Row]:
    def cell(value: Any) -> Cell:
        if isinstance(value, list) and value[0] in _UNUSABLE:
            return Unusable(value[0], str(value[1]))
        return value if isinstance(value, str) else float(value)

    stored = stored_input(path)
    try:
        return [(int(row["row"]), list(map(cell, row["cells"]))) for row in stored["fleet"]]
    except (LookupError, TypeError, ValueError):
        raise InputError(words.NOT_A_RESULT) from None


def _with_units(header: Sequence[Cell], below: Sequence[Cell]) -> list[Cell] | None:
    """The header with the units of the row below it, if that row holds nothing else."""
    units = [_text(cell).strip("[]()") for cell in below]
    if not all(unit in _EMPTY or read_unit(unit) for unit in units):
        return None
    pairs = zip_longest(map(_text, header), units, fillvalue="")
    return [title if unit in _EMPTY else f"{title} [{unit}]" for title, unit in pairs]


def read_table(layout: Layout, path: FilePath) -> FleetTable:
    """Read a table, and find its header."""

    def score(cells: Sequence[Cell]) -> int:
        fields = (read_title(layout, cell)[0] for cell in cells[:TABLE_COLUMNS] if cell)
        return sum(field not in (None, REMARK) for field in fields)

    rows = _stored_rows(path) if as_path(path).suffix.lower() == ".json" else read_rows(path, score)
    top = next((n for n, (_, cells) in enumerate(rows[:HEADER_WITHIN]) if score(cells) >= 3), None)
    if top is None:
        raise InputError(
            tr(
                "has no header row with columns such as {names}; the template command writes one",
                names=layout.needed,
            )
        )
    (number, header) = rows[top]
    below = rows[top + 1 :]
    if below and (joined := _with_units(header, below[0][1])):
        header = joined
        below = below[1:]
    if len(below) > TABLE_ROWS or len(header) > TABLE_COLUMNS:
        raise InputError(words.TOO_MANY_ROWS(rows=TABLE_ROWS, columns=TABLE_COLUMNS))
    headings = tuple(_headings(layout, header))
    titles = list(map(_text, header))
    body = [row for row in below if list(map(_text, row[1])) != titles]
    if not body:
        raise InputError(tr("has a header but no rows; add a row for each transformer"))
    numeric = [n for n, heading in enumerate(headings) if heading.field and heading.field.kind]
    texts = (
        cell
        for _, cells in body
        for n in numeric
        if n < len(cells) and isinstance(cell := cells[n], str)
    )
    return FleetTable(layout, headings, number, body, decimal_mark(texts))
