"""The calculation sheet: what was worked out, what was checked, and what the reader should know.

Values are plain SI numbers, each with the name of the unit that a report shows it in.
"""

from collections.abc import Iterable, Mapping
from typing import Any, Literal

from attrs import field, frozen
from numpy.typing import ArrayLike

from relaycore.i18n._text import Text
from relaycore.sheet._formula import Formula

Relation = Literal[">=", ">", "<=", "<"]
PartKind = Literal["step", "table", "chart"]
Level = Literal["info", "warning"]
Style = Literal["line", "marked", "stairs", "limit", "points", "crosses", "star", "wire", "bar"]


@frozen
class Setting:
    """A value to put into the relay."""

    label: Text
    value: Any
    unit: str = ""
    reason: Text | None = None


@frozen
class Step:
    """One line of the working: a formula with its arguments, or a value and `how` it was found."""

    label: Text
    value: Any
    unit: str
    source: Text
    how: Text | None = None
    formula: Formula[..., Any] | None = None
    arguments: tuple[float, ...] = ()
    tag: str = ""
    names: Mapping[str, str] | None = None
    meanings: Mapping[str, Text] | None = None
    symbol: str = ""


@frozen
class Section:
    """A part of the working. Each of its `parts` is the key of a step, a table or a chart."""

    title: Text
    opening: Text
    parts: tuple[tuple[PartKind, str], ...] = ()


@frozen
class Check:
    """A value against its limit. `ok` is None, and `detail` the reason, if it was not made."""

    label: Text
    ok: bool | None
    value: float | None = None
    relation: Relation | None = None
    limit: float | None = None
    unit: str = ""
    detail: Text | None = None
    sentence: Text | None = None

    @property
    def margin(self) -> float | None:
        """How far the value is on the safe side, as a share of the limit. Negative if it fails."""
        if self.value is None or not self.limit:
            return None
        excess = round((self.value - self.limit) / abs(self.limit), 9)
        return excess if self.relation in (">=", ">") else 0.0 - excess


@frozen
class Note:
    """Something that the reader should know before signing."""

    level: Level
    text: Text


@frozen
class Scope:
    """One line of what a verdict is a claim about, such as the sources or the fault types."""

    label: Text
    items: tuple[Text, ...]


@frozen
class Column:
    """A table's column. A column that is not `shown` goes to JSON and spreadsheets only."""

    key: str
    label: Text
    unit: str = ""
    shown: bool = True


@frozen
class Table:
    """Rows of values.

    A report parts a wide table before the columns in `breaks`, and where it must, and repeats
    the first `lead` columns in each part. It stops after `printed_rows`, though JSON and
    spreadsheets have every row.
    """

    caption: Text
    columns: tuple[Column, ...]
    rows: tuple[tuple[Any, ...], ...]
    lead: int = 1
    breaks: tuple[int, ...] = ()
    printed_rows: int | None = None

    def column(self, key: str) -> list[Any]:
        """One column's values."""
        index = [column.key for column in self.columns].index(key)
        return [row[index] for row in self.rows]


@frozen(eq=False)
class Series:
    """One curve or set of points, in the units of the axes. NaN breaks a line."""

    x: ArrayLike
    y: ArrayLike
    label: Text | None = None
    style: Style = "line"
    colour: str | None = None
    marker: str | None = None
    filled: bool = True


@frozen(eq=False)
class Annotation:
    """A word on a chart."""

    x: float
    y: float
    text: Text | str
    align: Literal["left", "center", "right"] = "center"


@frozen(eq=False)
class Chart:
    """A figure as data. Without axis labels it is a diagram, drawn to scale with no axes."""

    caption: Text
    series: tuple[Series, ...]
    x_label: Text | None = None
    y_label: Text | None = None
    annotations: tuple[Annotation, ...] = ()
    x_range: tuple[float, float] | None = None
    y_range: tuple[float, float] | None = None
    whole_x: bool = False
    height: float = 3.8


@frozen(kw_only=True)
class Sheet:
    """All that a report shows, under keys that are the same in every language.

    `case` is the input, and `unused` the keys of its coefficients that played no part.
    """

    calculator: str
    version: str
    title: Text
    name: str
    case: Any
    unused: frozenset[str]
    summary: tuple[Text, ...]
    scope: Mapping[str, Scope]
    settings: Mapping[str, Setting]
    steps: Mapping[str, Step]
    checks: Mapping[str, Check]
    notes: Mapping[str, Note]
    tables: Mapping[str, Table]
    charts: Mapping[str, Chart] = field(eq=False)
    sections: Mapping[str, Section] = field(factory=dict)

    @property
    def ok(self) -> bool | None:
        """False if a check fails; otherwise None if one could not be made; otherwise True."""
        return overall(self.checks.values())


def overall(checks: Iterable[Check]) -> bool | None:
    """The verdict of several checks. One that was not made never counts as passed."""
    verdicts = {check.ok for check in checks}
    return False if False in verdicts else None if None in verdicts else True
