"""How a winding is earthed: at its neutral, or by an earthing transformer."""

import math
from typing import Literal, TypeAlias

from attrs import field, frozen

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.equipment._ways import given, one_way
from relaycore.equipment.nameplate._impedances import OHMS, optional_ohms, reactive_ohms
from relaycore.inputs._fields import about, as_optional_quantity, checked, read_choice
from relaycore.kinds import CURRENT, IMPEDANCE
from relaycore.typing import Quantity, QuantityLike
from relaycore.units._complex import complex_si
from relaycore.units._kind import Kind

Word = Literal["solid", "isolated"]
Earthing: TypeAlias = Word | Quantity
_WORDS: tuple[Word, ...] = ("solid", "isolated")


def optional_earthing(
    value: QuantityLike | complex | None, kind: Kind = IMPEDANCE
) -> Earthing | None:
    """Converter: `solid`, `isolated`, a resistor's or a reactor's ohms, or nothing."""
    if value is None:
        return None
    if not isinstance(value, str) or any(map(str.isdigit, value)):
        return optional_ohms(value, kind)
    try:
        return read_choice(_WORDS, value)
    except InputError:
        raise InputError(
            tr(
                'needs "solid", "isolated" or ohms, such as "20 ohm" or "j15 ohm"; got {got}',
                got=excerpt(value),
            )
        ) from None


def ohms(earthing: Earthing) -> complex:
    """The impedance from the neutral to earth, which is infinite if it is isolated."""
    if isinstance(earthing, str):
        return 0.0 if earthing == "solid" else math.inf
    return complex_si(earthing, IMPEDANCE)


@frozen(kw_only=True, field_transformer=checked)
class EarthingTransformer:
    """An earthing transformer inside the zone, between a winding and its CT.

    Attributes:
        impedance: Its zero-sequence ohms a phase, as R + jX or as a plain reactance.
        current: Instead, the earth-fault current that it allows, with any resistor.
        resistor: The ohms from its neutral to earth.

    Examples:
        >>> EarthingTransformer(impedance="30 ohm", resistor="10 ohm").ohms(33e3)
        (30+30j)
    """

    impedance: Quantity | None = field(
        default=None, converter=optional_ohms, metadata=about(tr("Zero-sequence impedance"), OHMS)
    )
    current: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Earth-fault current"), CURRENT),
    )
    resistor: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Neutral resistor"), IMPEDANCE),
    )

    def __attrs_post_init__(self) -> None:
        one_way(self, "impedance", "current")
        if not given(self, "impedance", "current") and not self.resistor:
            raise InputError(tr("needs its impedance, its current or its resistor"))

    def ohms(self, volts: float) -> complex:
        """The whole zero-sequence impedance.

        Args:
            volts: The winding's rated line voltage.

        Returns:
            R + jX in ohms a phase, with three times the resistor.
        """
        resistance = 0.0 if self.resistor is None else 3 * IMPEDANCE.si(self.resistor)
        if self.current is not None:
            size = math.sqrt(3) * volts / CURRENT.si(self.current)
            return complex(resistance, math.sqrt(max(size**2 - resistance**2, 0)))
        return resistance + (0j if self.impedance is None else reactive_ohms(self.impedance))
