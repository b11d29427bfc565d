"""A voltage regulator's settings."""

from typing import Literal

from attrs import field, frozen

from oltcmodel._words import tr
from relaycore import about, as_quantity, checked
from relaycore.kinds import IMPEDANCE, PERCENT, TIME, VOLTAGE
from relaycore.typing import Quantity

_LINE = IMPEDANCE.signed()


@frozen(kw_only=True, field_transformer=checked)
class Regulator:
    """A regulator's settings: `[oltcmodel.regulator]`. It drives the first on-load tap changer.

    Attributes:
        target: The voltage to hold: on the bus, or with compensation at the line's far end.
        half_band: The dead band each way, in per cent of the target.
        delay: How long the voltage must stay outside the band before each step.
        bus: The bus that it measures. By default MV for an MV or neutral changer, else LV.
        initial_offset: Where the changer starts.
        other_offset: Where the transformer's other tap changer stands, if it has one.
        line_resistance: For line-drop compensation, in primary ohms a phase on that bus.
        line_reactance: Likewise. A negative one lowers the voltage as the reactive load rises.

    Examples:
        >>> Regulator(target="10.5 kV", half_band="1.5 %", delay="60 s").initial_offset
        0
    """

    target: Quantity = field(converter=as_quantity, metadata=about(tr("Wanted voltage"), VOLTAGE))
    half_band: Quantity = field(
        converter=as_quantity, metadata=about(tr("Dead band, each way"), PERCENT)
    )
    delay: Quantity = field(
        converter=as_quantity, metadata=about(tr("Delay"), TIME.between(0.1, 86400))
    )
    bus: Literal["mv", "lv"] | None = field(default=None, metadata=about(tr("Regulated bus")))
    initial_offset: int = field(default=0, metadata=about(tr("Initial offset")))
    other_offset: int = field(default=0, metadata=about(tr("Offset, second changer")))
    line_resistance: Quantity = field(
        default="0 ohm",
        converter=as_quantity,
        metadata=about(tr("Line resistance to compensate"), _LINE),
    )
    line_reactance: Quantity = field(
        default="0 ohm",
        converter=as_quantity,
        metadata=about(tr("Line reactance to compensate"), _LINE),
    )


def line_ohms(regulator: Regulator) -> complex:
    """The impedance that a regulator compensates for."""
    return complex(_LINE.si(regulator.line_resistance), _LINE.si(regulator.line_reactance))
