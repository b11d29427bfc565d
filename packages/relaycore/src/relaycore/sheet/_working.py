"""The part of a sheet that explains: its steps and tables, in their sections."""

from collections.abc import Callable
from typing import Any

from relaycore.i18n._text import Text
from relaycore.sheet._displayed import Part
from relaycore.sheet._sheet import PartKind, Section, Step, Table


class Working:
    """Takes entries in their order, and lays them out only when somebody reads them.

    An entry is a function that takes the working, and that function's other arguments.
    """

    def __init__(self) -> None:
        self.queue: list[tuple[Callable[..., None], *tuple[Any, ...]]] = []
        self.steps: dict[str, Step] = {}
        self.tables: dict[str, Table] = {}
        self._headings: dict[str, Section] = {}
        self._open: str | None = None
        self._places: dict[tuple[PartKind, str], str] = {}

    def open_section(self, key: str, title: Text, opening: Text) -> None:
        if key not in self._headings:
            self._headings[key] = Section(title, opening)
        self._open = key

    def place(self, kind: PartKind, key: str) -> None:
        if self._open is not None:
            self._places[kind, key] = self._open

    def add_step(self, key: str, fields: tuple[Any, ...]) -> None:
        self.steps[key] = Step(*fields)
        self.place("step", key)

    def add_fact(
        self, key: str, label: Text, value: Any, unit: str, source: Text, how: Text, symbol: str
    ) -> None:
        self.steps[key] = Step(label, value, unit, source, how, symbol=symbol)
        self.place("step", key)

    def add_table(self, key: str, table: Table) -> None:
        self.tables[key] = table

    def caught_up(self) -> "Working":
        """Itself, with every entry laid out."""
        queue, self.queue = self.queue, []
        for done, entry in enumerate(queue):
            try:
                entry[0](self, *entry[1:])
            except BaseException:
                # So that the next reading fails too, and does not show a part as the whole.
                self.queue = queue[done:]
                raise
        return self

    def copy(self) -> "Working":
        """One that later entries to this one do not change."""
        other = Working()
        other.queue = list(self.queue)
        other.steps = dict(self.steps)
        other.tables = dict(self.tables)
        other._headings = dict(self._headings)
        other._open = self._open
        other._places = dict(self._places)
        return other

    def for_sheet(self) -> dict[str, Any]:
        """A sheet's `steps`, `tables` and `sections`. Made on a copy, as two threads may ask."""
        whole = self.copy().caught_up()
        parts: dict[str, list[tuple[PartKind, str]]] = {key: [] for key in whole._headings}
        for part, key in whole._places.items():
            parts[key].append(part)
        sections = {
            key: Section(heading.title, heading.opening, tuple(parts[key]))
            for key, heading in whole._headings.items()
        }
        return {"steps": Part(whole.steps), "tables": Part(whole.tables), "sections": sections}
