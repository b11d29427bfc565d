"""How a winding's neutral is earthed."""

import math
from typing import Literal, TypeAlias

from relaycore._errors import InputError, excerpt
from relaycore._kinds import IMPEDANCE, Kind
from relaycore._quantities import Quantity, QuantityLike, si
from relaycore._schema import quantity, read_choice
from relaycore._words import tr

Word = Literal["solid", "isolated"]
Earthing: TypeAlias = Word | Quantity
_WORDS: tuple[Word, ...] = ("solid", "isolated")


def optional_earthing(value: QuantityLike | None, kind: Kind = IMPEDANCE) -> Earthing | None:
    """Converter: `solid`, `isolated`, a resistor's ohms, or nothing."""
    if value is None:
        return None
    if not isinstance(value, str) or any(map(str.isdigit, value)):
        return quantity(value, kind)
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
    return si(earthing, IMPEDANCE)
