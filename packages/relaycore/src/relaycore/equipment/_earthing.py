"""How a winding's neutral is earthed."""

import math
from typing import Literal, TypeAlias

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.inputs._fields import as_quantity, read_choice
from relaycore.kinds import IMPEDANCE
from relaycore.typing import Quantity, QuantityLike
from relaycore.units._kind import Kind

Word = Literal["solid", "isolated"]
Earthing: TypeAlias = Word | Quantity
_WORDS: tuple[Word, ...] = ("solid", "isolated")


def optional_earthing(value: QuantityLike | None, kind: Kind = IMPEDANCE) -> Earthing | None:
    """Converter: `solid`, `isolated`, a resistor's ohms, or nothing."""
    if value is None:
        return None
    if not isinstance(value, str) or any(map(str.isdigit, value)):
        return as_quantity(value, kind)
    try:
        return read_choice(_WORDS, value)
    except InputError:
        raise InputError(
            tr(
                'needs "solid", "isolated" or a resistance, such as "20 ohm"; got {got}',
                got=excerpt(value),
            )
        ) from None


def ohms(earthing: Earthing) -> float:
    """The impedance from the neutral to earth, which is infinite if it is isolated."""
    if isinstance(earthing, str):
        return 0.0 if earthing == "solid" else math.inf
    return IMPEDANCE.si(earthing)
