"""The settings as the relay lists them: by its own names, in its own order and words."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any, NamedTuple

from relaycore import Text, Worksheet
from ret670._earth.model import REF_SETTINGS
from ret670._relay.scales import ORDER, PER_CHANGER, PER_WINDING, SINGLE
from ret670._relay.values import Values
from ret670._words import tr

_ON_OFF = {False: "Off", True: "On"}
_YES_NO = {False: "No", True: "Yes"}


class Line(NamedTuple):
    """A place in the listing. `position` counts its winding, tap changer or REFPDIF from 0."""

    name: str
    label: Text
    unit: str
    field: str
    position: int = 0


class Row(NamedTuple):
    """A `Line` with its value."""

    label: Text
    value: Any
    unit: str
    field: str
    position: int = 0


@cache
def differential_lines(windings: int) -> tuple[Line, ...]:
    """The lines of T2WPDIF or T3WPDIF."""
    lines = [Line(SINGLE[key].name, SINGLE[key].label, SINGLE[key].unit, key) for key in ORDER]
    for table, count in ((PER_WINDING, windings), (PER_CHANGER, windings - 1)):
        lines += [
            Line(f"{item.name}{index + 1}", item.label(n=index + 1), item.unit, key, index)
            for index in range(count)
            for key, item in table.items()
        ]
    return tuple(line for line in lines if line.name != "ClockNumberW1")


def _lines(values: Values) -> list[tuple[Line, Any]]:
    """Each line that has a value, with that value in the relay's words."""
    found = []
    for line in differential_lines(len(values.clocks)):
        value = getattr(values, line.field)
        if isinstance(value, tuple):
            value = value[line.position]
        elif line.unit:
            value = float(value)
        if isinstance(value, bool):
            value = (_YES_NO if line.field == "two_ct_sets" else _ON_OFF)[value]
        if value is not None:
            found.append((line, value))
    for index, ref in enumerate(values.earth_faults):
        for key, item in REF_SETTINGS.items():
            label = tr("{ref}: {what}", ref=ref.title, what=item.label)
            line = Line(ref.name_of(key), label, item.unit, f"ref_{key}", index)
            value = getattr(ref, key)
            found.append((line, _ON_OFF[value] if isinstance(value, bool) else value))
    return found


def listed(values: Values) -> dict[str, Row]:
    """Every setting by the relay's own name."""
    return {
        line.name: Row(line.label, value, line.unit, line.field, line.position)
        for line, value in _lines(values)
    }


def put_settings(
    work: Worksheet, values: Values, reasons: Callable[[], Mapping[str, Text]] = dict
) -> None:
    """Put the settings on the sheet. `reasons` gives theirs by their names."""

    def write(own: Worksheet) -> None:
        by_name = reasons()
        for (name, label, unit, _, _), value in _lines(values):
            own.setting(name, label, value, unit, reason=by_name.get(name))

    work.later(write, part="settings")
    if values.connections[0] == "D" and "Y" in values.connections:
        work.note(
            "reference_winding_unconfirmed",
            tr(
                "HV is not a star, so the model takes the first star winding as the relay's "
                "reference. That is unconfirmed."
            ),
        )
