"""A sheet's tables, parted to fit the page."""

from bisect import bisect
from collections.abc import Iterator
from itertools import groupby
from math import ceil

from relaycore._words import tr
from relaycore.i18n._text import Amount, show, unit_name
from relaycore.report.document._blocks import Block, Grid, Paragraph
from relaycore.report.document._figures import cell, is_typed
from relaycore.sheet._sheet import Column, Table
from relaycore.typing import Language

# As many as fit across an A4 page.
_COLUMNS_ACROSS = 9
_CHARACTERS_ACROSS = 92


def column_title(column: Column, lang: Language) -> str:
    """A column's label with its unit."""
    return ", ".join(filter(None, (show(column.label, lang), unit_name(column.unit, lang))))


def _parts(table: Table, lang: Language) -> Iterator[list[int]]:
    """The columns of each part of a table."""

    def width(part: list[int]) -> int:
        titles = (column_title(table.columns[n], lang) for n in part)
        return sum(2 + max(map(len, title.split()), default=0) for title in titles)

    shown = [n for n, column in enumerate(table.columns) if column.shown]
    lead, rest = shown[: table.lead], shown[table.lead :]
    for _, group in groupby(rest, key=lambda n: bisect(table.breaks, n)):
        columns = list(group)
        for count in range(ceil(len(columns) / (_COLUMNS_ACROSS - len(lead))), len(columns) + 1):
            size = ceil(len(columns) / count)
            parts = [lead + columns[start : start + size] for start in range(0, len(columns), size)]
            if max(map(width, parts)) <= _CHARACTERS_ACROSS:
                break
        yield from parts


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Amount) and not isinstance(value, bool)


def _cells(values: list[object], unit: str, lang: Language) -> list[str]:
    """A column in words. One of typed values or of settings keeps all its figures."""
    whole = unit != "%" and all(is_typed(v, unit) for v in values if isinstance(v, float))
    return [cell(value, unit, lang, whole=whole) for value in values]


def table_blocks(table: Table, lang: Language) -> Iterator[Block]:
    """A table's parts, without its caption."""
    rows = table.rows[: table.printed_rows]
    if table.printed_rows == 0:
        yield Paragraph(
            show(tr("This table is too long to print. The JSON and xlsx forms have it."), lang)
        )
        return
    if len(rows) < len(table.rows):
        cut = tr(
            "These are the first {shown} of {count} rows. The JSON and xlsx forms have them all.",
            shown=len(rows),
            count=len(table.rows),
        )
        yield Paragraph(show(cut, lang), "opening")
    parts = list(_parts(table, lang))
    for part in parts:
        titles = [column_title(table.columns[n], lang) for n in part]
        columns = [_cells([row[n] for row in rows], table.columns[n].unit, lang) for n in part]
        numeric = [any(_is_number(row[n]) for row in rows) for n in part]
        if len(parts) > 1 and len(set(zip(*columns[: table.lead], strict=True))) < len(rows):
            # The leading columns repeat, so they cannot join a row to its other parts.
            titles.insert(0, show(tr("No."), lang))
            columns.insert(0, [str(n) for n in range(1, len(rows) + 1)])
            numeric.insert(0, True)
        yield Grid(tuple(titles), tuple(zip(*columns, strict=True)), tuple(numeric))
