"""From a table's rows to the data of one case each."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from relaycore import _words as words
from relaycore._errors import InputError, excerpt, joined, nearest, suggestion
from relaycore._words import tr
from relaycore.fleet._cells import HEADER_WITHIN, Cell, Row, Unusable
from relaycore.fleet._columns import REMARK, Field, Layout, fields_of, is_neighbours, read_title
from relaycore.fleet._options import merged
from relaycore.inputs._fields import from_mapping
from relaycore.inputs._limits import TABLE_COLUMNS, TABLE_ROWS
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
        """A row's case. An error's key is the case's own, or the title of the column at fault."""
        data: dict[str, Any] = {"transformer": {"hv": {}, "lv": {}}}
        errors: list[InputError] = []
        for n, cell in enumerate(cells):
            heading = self.headings[n] if n < len(self.headings) else Heading("", None, "")
            if _text(cell) in _EMPTY or heading.field is REMARK:
                continue
            if heading.field is None:
                problem = tr(
                    "{got} stands in a column with no title. Add the title; or, if a decimal "
                    "comma has split a number, put the number in quotes",
                    got=excerpt(_text(cell)),
                )
                # The cells may all have shifted, so their other mistakes would mean nothing.
                raise joined([*errors, InputError(problem, str(n + 1))])
            try:
                _put(data, heading.field.path, _value(heading, cell, self.mark))
            except InputError as error:
                errors.append(InputError(error.problem, heading.title))
        _complete(data)
        try:
            shared = {self.layout.table: options} if options else {}
            case = from_mapping(self.layout.case, merged(shared, data))
        except InputError as error:
            told = {each.key for each in errors}
            errors += (each for each in error.errors if self.column_of(each.key) not in told)
        if errors:
            raise joined(errors)
        return case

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
    if heading.unit and re.search(r"(?<![mMмМ^])[0-9.,]$|[0-9] ?[jJiјі)°]\)?$", text):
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


def _heading(layout: Layout, title: str, seen: set[str], meant: set[str | None]) -> Heading:
    """One column. Its name goes into `seen`, or the one that a misspelling is near into `meant`."""
    field, unit = read_title(layout, title) if title else (None, "")
    if title and field is None and is_neighbours(layout, title):
        field = REMARK
    if title and field is None:
        word = re.split(r"\s*[\[(,]", title)[0]
        names = [known.name for known in fields_of(layout.case)]
        meant.add(nearest(word, names))
        problem = tr("unknown column; to have it ignored, start its title with #. {hint}")
        raise InputError(problem(hint=suggestion(word, names)), title[:100])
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
    return Heading(title, field, unit)


def _headings(layout: Layout, cells: Sequence[Cell]) -> tuple[Heading, ...]:
    seen: set[str] = set()
    meant: set[str | None] = set()
    headings = []
    errors = []
    for title in map(_text, cells):
        try:
            headings.append(_heading(layout, title, seen, meant))
        except InputError as error:
            errors.append(error)
    if lacking := tuple(name for name in layout.needed if name not in seen | meant):
        errors.append(
            InputError(tr("the header lacks these columns: {names}; add them", names=lacking))
        )
    InputError.raise_all(errors)
    return tuple(headings)


def _with_units(header: Sequence[Cell], below: Sequence[Cell]) -> list[Cell] | None:
    """The header with the units of the row below it, if that row holds nothing else."""
    units = [_text(cell).strip("[]()") for cell in below]
    if not all(unit in _EMPTY or read_unit(unit) for unit in units):
        return None
    pairs = zip_longest(map(_text, header), units, fillvalue="")
    return [title if unit in _EMPTY else f"{title} [{unit}]" for title, unit in pairs]


def count_titles(layout: Layout, cells: Sequence[Cell]) -> int:
    """How many of a row's cells are the titles of known columns."""
    fields = (read_title(layout, cell)[0] for cell in cells[:TABLE_COLUMNS] if cell)
    return sum(field not in (None, REMARK) for field in fields)


def read_table(layout: Layout, rows: list[Row]) -> FleetTable:
    """Find the header of some rows, and read it."""
    counts = (count_titles(layout, cells) for _, cells in rows[:HEADER_WITHIN])
    top = next((n for n, count in enumerate(counts) if count >= 3), None)
    if top is None:
        raise InputError(
            tr(
                "has no header row with columns such as {names}; the template command writes one",
                names=layout.needed,
            )
        )
    (number, header) = rows[top]
    below = rows[top + 1 :]
    if below and (titled := _with_units(header, below[0][1])):
        header = titled
        below = below[1:]
    if len(below) > TABLE_ROWS or len(header) > TABLE_COLUMNS:
        raise InputError(words.TOO_MANY_ROWS(rows=TABLE_ROWS, columns=TABLE_COLUMNS))
    headings = _headings(layout, header)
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
