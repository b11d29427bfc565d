"""A sheet as a sequence of blocks in one language. Every format shows the same blocks."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import groupby
from math import ceil
from typing import Literal, NamedTuple, TypeAlias, get_args

import attrs

from relaycore import _words as words
from relaycore._words import tr
from relaycore.i18n._text import UNITS, Amount, Text, show, unit_name
from relaycore.inputs._echo import entries
from relaycore.report.equations._layout import Atom, Box, lay_out, row
from relaycore.sheet._expression import Number
from relaycore.sheet._sheet import Chart, Check, Column, Sheet, Step, Table
from relaycore.typing import Language

Verdict = Literal["pass", "fail", "open", "finding"]
VERDICTS: dict[bool | None, Verdict] = {True: "pass", False: "fail", None: "open"}
STRESSED = get_args(Verdict)
_RELATIONS = {">=": "≥", "<=": "≤", ">": ">", "<": "<", None: ""}
# As many as fit across an A4 page.
_COLUMNS_ACROSS = 9
_CHARACTERS_ACROSS = 92


class Heading(NamedTuple):
    """A title, of level 1 to 3."""

    text: str
    level: int = 2


class Paragraph(NamedTuple):
    """Running text."""

    text: str
    role: Literal["plain", "small", "info", "warning"] | Verdict = "plain"


class Grid(NamedTuple):
    """A table. `failed` holds the indices of the rows to stress."""

    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    numeric: tuple[bool, ...]
    failed: frozenset[int] = frozenset()


class Working(NamedTuple):
    """A step: its formula and then its substitution with the result, or else a sentence."""

    label: str
    source: str
    lines: tuple[Box, ...]
    sentence: str


class Picture(NamedTuple):
    """A figure."""

    caption: str
    chart: Chart


Block: TypeAlias = Heading | Paragraph | Grid | Working | Picture


def cell(value: object, unit: str, lang: Language, *, with_unit: bool = False) -> str:
    """A value in words."""
    if value is None or value == ():
        return "—"
    if isinstance(value, bool):
        return show(tr("yes") if value else tr("no"), lang)
    if isinstance(value, int | float):
        return show(Amount(value, unit) if with_unit else Amount(value / UNITS[unit].scale), lang)
    return show(value, lang)


def column_title(column: Column, lang: Language) -> str:
    """A column's label with its unit."""
    return ", ".join(filter(None, (show(column.label, lang), unit_name(column.unit, lang))))


def equations(step: Step, lang: Language, *, linear: bool) -> tuple[Box, ...]:
    """A step's symbolic line and its substituted line; none if it has no formula."""
    formula = step.formula
    equals = Atom("sign", "=")
    if formula is None:
        return ()
    nodes = (
        formula._symbol("return", step.tag, step.names),
        formula._symbolic(step.tag, step.names),
        formula._substituted(step.arguments),
        Number(step.value, step.unit),
    )
    name, symbolic, substituted, result = (lay_out(node, lang, linear=linear) for node in nodes)
    return row(name, equals, symbolic), row(name, equals, substituted, equals, result)


def verdict(sheet: Sheet) -> Text:
    """The one sentence that opens a report."""
    failed = tuple(check.label for check in sheet.checks.values() if check.ok is False)
    unmade = tuple(check.label for check in sheet.checks.values() if check.ok is None)
    if failed:
        return tr("FAIL: {checks}.", checks=failed)
    if unmade:
        return tr(
            "INCOMPLETE: no check fails, but these could not be made: {checks}.", checks=unmade
        )
    return (
        tr("PASS: every check holds ({count} made).", count=len(sheet.checks))
        if sheet.checks
        else tr("Calculated. There is nothing here to pass or fail.")
    )


def _words(lang: Language, *texts: Text) -> tuple[str, ...]:
    return tuple(text.render(lang) for text in texts)


def warnings(sheet: Sheet) -> list[Text]:
    """Each warning in full."""
    return [
        tr("Warning: {text}", text=n.text) for n in sheet.notes.values() if n.level == "warning"
    ]


def scope(sheet: Sheet) -> list[Text]:
    """What the verdict is a claim about, a sentence for each line."""
    lines = (line for line in sheet.scope.values() if line.items)
    return [tr("{label}: {items}.", label=line.label, items=line.items) for line in lines]


def _opening(sheet: Sheet, lang: Language) -> Iterator[Block]:
    yield Heading(show(sheet.title, lang), 1)
    if sheet.name:
        yield Paragraph(show(sheet.name, lang))
    first, *rest = (
        (verdict(sheet), *sheet.summary) if sheet.checks or not sheet.summary else sheet.summary
    )
    yield Paragraph(show(first, lang), VERDICTS[sheet.ok] if sheet.checks else "finding")
    warned = [note.text for note in sheet.notes.values() if note.level == "warning"]
    yield from (Paragraph(show(text, lang)) for text in rest if text not in warned)
    for text in scope(sheet):
        yield Paragraph(show(text, lang), "info")
    for text in warnings(sheet):
        yield Paragraph(show(text, lang), "warning")
    if sheet.settings:
        yield Heading(show(tr("Settings"), lang))
        rows = tuple(
            (show(key, lang), cell(s.value, s.unit, lang, with_unit=True), show(s.label, lang))
            for key, s in sheet.settings.items()
        )
        yield Grid(
            _words(lang, tr("Setting"), tr("Value"), tr("Meaning")), rows, (False, True, False)
        )


def _inputs(sheet: Sheet, lang: Language) -> Iterator[Block]:
    if not attrs.has(type(sheet.case)):
        return
    data = []
    coefficients = []
    for entry in entries(sheet.case):
        value = show(entry.value, lang)
        if entry.source:
            if (key := entry.key.rpartition(".")[2]) not in sheet.unused:
                name = f"{show(entry.labels[-1], lang)} ({key})"
                coefficients.append((name, value, show(entry.source, lang)))
        elif entry.key != "name":
            data.append((" › ".join(show(label, lang) for label in entry.labels), value))
    yield Heading(show(tr("Inputs"), lang))
    yield Grid(_words(lang, tr("Quantity"), tr("Value")), tuple(data), (False, False))
    if coefficients:
        yield Heading(show(tr("Coefficients"), lang), 3)
        header = _words(lang, tr("Quantity"), tr("Value"), tr("Source"))
        yield Grid(header, tuple(coefficients), (False, True, False))


def _working(step: Step, lang: Language, linear: bool) -> Working:
    value = cell(step.value, step.unit, lang, with_unit=True)
    sentence = f"{value}: {show(step.how, lang)}" if step.how else ""
    lines = equations(step, lang, linear=linear)
    return Working(show(step.label, lang), show(step.source, lang), lines, sentence)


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


def _table(table: Table, lang: Language) -> Iterator[Block]:
    yield Heading(show(table.caption, lang), 3)
    rows = table.rows[: table.printed_rows]
    if table.printed_rows == 0:
        yield Paragraph(
            show(tr("This table is too long to print. The JSON and xlsx forms have it."), lang)
        )
        return
    if len(rows) < len(table.rows):
        yield Paragraph(
            show(
                tr(
                    "These are the first {shown} of {count} rows. The JSON and xlsx forms have "
                    "them all.",
                    shown=len(rows),
                    count=len(table.rows),
                ),
                lang,
            )
        )
    for part in _parts(table, lang):
        picked = [(n, table.columns[n]) for n in part]
        yield Grid(
            tuple(column_title(column, lang) for _, column in picked),
            tuple(tuple(cell(values[n], c.unit, lang) for n, c in picked) for values in rows),
            tuple(any(_is_number(values[n]) for values in rows) for n, _ in picked),
        )


def _is_number(value: object) -> bool:
    return isinstance(value, int | float | Amount) and not isinstance(value, bool)


def _check_row(check: Check, lang: Language) -> tuple[str, ...]:
    value, limit = (cell(v, check.unit, lang, with_unit=True) for v in (check.value, check.limit))
    margin = "—" if check.margin is None else show(Amount(check.margin, "%", 3), lang)
    limit = f"{_RELATIONS[check.relation]} {limit}".strip()
    return show(check.label, lang), value, limit, margin, show(words.CHECK_WORDS[check.ok], lang)


def _checks(checks: Sequence[Check], lang: Language) -> Iterator[Block]:
    yield Heading(show(tr("Checks"), lang))
    yield Grid(
        _words(lang, tr("Check"), tr("Value"), tr("Limit"), tr("Margin"), tr("Verdict")),
        tuple(_check_row(check, lang) for check in checks),
        (False, True, True, True, False),
        frozenset(n for n, check in enumerate(checks) if check.ok is False),
    )
    for check in checks:
        if check.detail:
            yield Paragraph(f"{show(check.label, lang)}. {show(check.detail, lang)}")


def blocks(sheet: Sheet, lang: Language, *, linear: bool) -> Iterator[Block]:
    """The report from top to bottom. A `linear` one has one-line formulas and no figures."""
    yield from _opening(sheet, lang)
    yield from _inputs(sheet, lang)
    if sheet.steps:
        yield Heading(show(tr("Working"), lang))
        yield from (_working(step, lang, linear) for step in sheet.steps.values())
    if sheet.tables:
        yield Heading(show(tr("Tables"), lang))
        for table in sheet.tables.values():
            yield from _table(table, lang)
    if sheet.checks:
        yield from _checks(list(sheet.checks.values()), lang)
    if notes := [note.text for note in sheet.notes.values() if note.level == "info"]:
        yield Heading(show(tr("Notes"), lang))
        yield from (Paragraph(show(text, lang), "info") for text in notes)
    if sheet.charts and not linear:
        yield Heading(show(tr("Figures"), lang))
        for n, chart in enumerate(sheet.charts.values(), 1):
            yield Picture(
                show(tr("Figure {number}. {caption}", number=n, caption=chart.caption), lang), chart
            )
    yield Paragraph(
        show(
            tr("Calculated by {name} {version}.", name=sheet.calculator, version=sheet.version),
            lang,
        ),
        "small",
    )
