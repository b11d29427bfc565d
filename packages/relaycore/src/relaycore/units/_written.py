"""A value as the text that reads back as exactly that value."""

from typing import Any

from relaycore.i18n._text import UNITS
from relaycore.units._kind import Kind
from relaycore.units._parse import parse, spellings
from relaycore.units._quantities import portable, si, spelling_of
from relaycore.units._registries import class_of, make


def digits(number: float) -> str:
    """A number in the fewest digits that give it back."""
    return repr(float(number)).removesuffix(".0")


def _reads_back(text: str, value: Any, kind: Kind) -> bool:
    number, unit = parse(text)
    if unit is None:
        return False
    if isinstance(value, float):
        return number * unit.scale == value
    read = make(class_of(value), number, unit.pint)
    # pint converts the left side, and so may round differently each way.
    return bool(si(read, kind) == si(value, kind) and read == value and value == read)


def written(value: Any, kind: Kind) -> str:
    """A quantity or an SI float in its kind's own unit, unless that would lose a last digit."""
    amount = value if isinstance(value, float) else si(value, kind)
    usual = f"{amount / UNITS[kind.unit].scale:.15g} {kind.unit or 'pu'}"
    if kind.unit not in ("turns", "At") and _reads_back(usual, value, kind):
        return usual
    names = spellings(kind.measures)
    if isinstance(value, float):
        return f"{digits(value)} {next(names[unit] for unit in names if unit.scale == 1)}"
    own = portable(value, kind)
    spelling = spelling_of(own, kind)
    return f"{digits(own.magnitude)} {names[spelling]}" if spelling else usual
