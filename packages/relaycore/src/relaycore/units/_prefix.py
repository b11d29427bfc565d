"""Milli or mega: people type mVA and mw for both, so the key and the size must settle it."""

import re
from typing import TYPE_CHECKING

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.units._parse import Parsed, Spelling, parse

if TYPE_CHECKING:
    from relaycore.units._kind import Kind

_MILLI = {
    "apparent": Spelling("apparent", 1e-3, "mVA"),
    "active": Spelling("active", 1e-3, "mW"),
    "reactive": Spelling("reactive", 1e-3, "mVA"),
}
_NAMES = {"apparent": "VA", "active": "W", "reactive": "var"}
_SMALL_M = re.compile("[^A-Za-zА-я]*(?:[eE][-+]?[0-9]+ *)?[mм]")
_SPELLED_AS_MILLI = re.compile("[mм][ .·⋅∙•*×-]*[VWВ]")
# The SI sizes that a key can have, by the unit that it is shown in. These bounds are our own.
_POSSIBLE = {
    "VA": (1e-3, 1e4),
    "kW": (1.0, 5e6),
    "MVA": (1e3, float("inf")),
    "MW": (1e3, float("inf")),
    "Mvar": (1e3, float("inf")),
}


def parse_for(text: str, kind: "Kind | None") -> Parsed:
    """Read a quantity for a key of this kind. With no kind, mVA and mW are milli, as in SI."""
    mega = parse(text)
    if mega.unit is None or mega.unit.measures not in _MILLI or mega.unit.scale != 1e6:
        return mega
    milli = Parsed(mega.number, _MILLI[mega.unit.measures])
    if kind is None:
        return milli if _SPELLED_AS_MILLI.search(text) else mega
    if kind.measures != mega.unit.measures or mega.number == 0:
        return mega
    low, high = _POSSIBLE.get(kind.unit, (0.0, float("inf")))
    can_be_milli = low <= abs(mega.number) * 1e-3 <= high
    can_be_mega = abs(mega.number) * 1e6 <= high
    if not _SMALL_M.match(text):
        # Capitals are meant, unless a whole line was typed in them: no burden is 20 MVA.
        if can_be_mega or kind.unit != "VA":
            return mega
    elif can_be_milli != can_be_mega:
        return milli if can_be_milli else mega
    name = _NAMES[kind.measures]
    small = f"{mega.number * 1e-3:g} {name}"
    large = f"{mega.number * 1e3:g} k{name}"
    plain = name if kind.unit == "VA" else f"k{name}"
    raise InputError(
        tr(
            "{got} could be milli or mega: {small} or {large}? Write it in {unit}",
            got=excerpt(text),
            small=small,
            large=large,
            unit=plain,
        )
    )
