"""The sheet while a calculator is still writing on it."""

from collections.abc import Iterable, Mapping
from typing import Any

from relaycore._words import tr
from relaycore.i18n._text import Text
from relaycore.sheet._expression import TOLERANCE
from relaycore.sheet._formula import Formula
from relaycore.sheet._sheet import (
    Chart,
    Check,
    Column,
    Level,
    Note,
    Relation,
    Scope,
    Setting,
    Sheet,
    Step,
    Table,
)


class Worksheet:
    """Runs formulas and records them, so that the report shows the arithmetic that ran."""

    def __init__(self) -> None:
        self.unused: set[str] = set()
        self.summary: list[Text] = []
        self.scope: dict[str, Scope] = {}
        self.settings: dict[str, Setting] = {}
        self.steps: dict[str, Step] = {}
        self.checks: dict[str, Check] = {}
        self.notes: dict[str, Note] = {}
        self.tables: dict[str, Table] = {}
        self.charts: dict[str, Chart] = {}

    def step(
        self,
        key: str,
        label: Text,
        formula: Formula[..., Any],
        /,
        *,
        tag: str = "",
        names: Mapping[str, str] | None = None,
        source: Text | None = None,
        **arguments: Any,
    ) -> float:
        """Run a formula, and record it as a line of the working.

        Args:
            key: The step's key in JSON.
            label: What it works out.
            formula: The formula.
            tag: What stands for `#` in the formula's symbols, such as `HV`.
            names: Other symbols, by an argument's name or `"return"`.
            source: Another source than the formula's own.
            **arguments: The formula's arguments by name, in SI units.

        Returns:
            The result in SI units.
        """
        values = formula._in_order(arguments)
        value: float = formula._evaluate(*values)
        self.steps[key] = Step(
            label=label,
            value=value,
            unit=formula.unit,
            source=source or formula.source,
            formula=formula,
            arguments=values,
            tag=tag,
            names=names,
        )
        return value

    def fact(
        self, key: str, label: Text, value: Any, unit: str = "", *, how: Text, source: Text
    ) -> None:
        """Record a value that was looked up, chosen or searched for, and how."""
        self.steps[key] = Step(label, value, unit, source, how)

    def setting(self, key: str, label: Text, value: Any, unit: str = "") -> None:
        """Record a setting."""
        if key in self.settings:
            raise KeyError(f"two settings have the key {key}")
        self.settings[key] = Setting(label, value, unit)

    def check(
        self,
        key: str,
        label: Text,
        value: float,
        relation: Relation,
        limit: float,
        unit: str = "",
        *,
        detail: Text | None = None,
    ) -> bool:
        """Hold a value against its limit. Within rounding error, it counts as at the limit."""
        room = (value - limit) * (1 if relation[0] == ">" else -1)
        slack = TOLERANCE * abs(limit)
        ok = bool(room >= -slack if "=" in relation else room > slack)
        self.checks[key] = Check(label, ok, float(value), relation, float(limit), unit, detail)
        return ok

    def unchecked(self, key: str, label: Text, reason: Text) -> None:
        """Record a check that could not be made."""
        self.checks[key] = Check(label, None, detail=reason)

    def note(self, key: str, text: Text, level: Level = "info") -> None:
        """Record a note."""
        self.notes[key] = Note(level, text)

    def cover(self, key: str, label: Text, *items: Text) -> None:
        """Add to one line of the scope, such as the fault types or what was not checked."""
        earlier = self.scope[key].items if key in self.scope else ()
        self.scope[key] = Scope(label, (*earlier, *items))

    def table(
        self,
        key: str,
        caption: Text,
        columns: Iterable[Column],
        rows: Iterable[Iterable[Any]],
        *,
        lead: int = 1,
        breaks: Iterable[int] = (),
        printed_rows: int | None = None,
    ) -> None:
        """Record a table of SI values, words and lists of words."""
        self.tables[key] = Table(
            caption, tuple(columns), tuple(map(tuple, rows)), lead, tuple(breaks), printed_rows
        )

    def audit(self, rows: Iterable[Iterable[Any]]) -> None:
        """Record rows of a setting's name, its installed value and the value that we choose."""
        columns = (
            Column("setting", tr("Setting")),
            Column("installed", tr("Installed")),
            Column("recommended", tr("We would choose")),
        )
        self.table(
            "audit",
            tr("The installed settings beside the ones that we would choose"),
            columns,
            rows,
        )


def finish(
    work: Worksheet, *, calculator: str, version: str, title: Text, name: str, case: Any
) -> Sheet:
    """The finished sheet. `case` is the input that it echoes."""
    return Sheet(
        calculator=calculator,
        version=version,
        title=title,
        name=name,
        case=case,
        unused=frozenset(work.unused),
        summary=tuple(work.summary),
        scope=dict(work.scope),
        settings=dict(work.settings),
        steps=dict(work.steps),
        checks=dict(work.checks),
        notes=dict(work.notes),
        tables=dict(work.tables),
        charts=dict(work.charts),
    )
