"""The formulas that every calculator needs."""

from relaycore._words import tr
from relaycore.kinds import Current, Factor, Power, Voltage
from relaycore.sheet._expression import SQRT3
from relaycore.sheet._formula import formula

_DEFINITION = tr("by definition")


@formula(
    "I_n,#",
    symbols={"power": "S_#", "voltage": "U_#"},
    meanings={"power": tr("the rated power"), "voltage": tr("the rated line voltage")},
    source=_DEFINITION,
)
def rated_current(power: Power, voltage: Voltage) -> Current:
    """The line current of a three-phase rating.

    Args:
        power: The rated apparent power, such as `"125 MVA"`.
        voltage: The rated line voltage, such as `"330 kV"`.

    Returns:
        The current in amperes.

    References:
        By definition.

    Examples:
        >>> import pint
        >>> u = pint.UnitRegistry()
        >>> print(f"{rated_current(125 * u.MVA, 330 * u.kV):.3f~}")
        218.693 A
    """
    return power / (SQRT3 * voltage)


@formula(
    "I_2,#",
    symbols={"current": "I_n,#", "ct_ratio": "n_#"},
    meanings={"current": tr("the primary current"), "ct_ratio": tr("the CT ratio")},
    source=_DEFINITION,
)
def secondary_current(current: Current, ct_ratio: Factor) -> Current:
    """A primary current behind its CT.

    Args:
        current: The primary current, such as `"300 A"`.
        ct_ratio: The CT's primary rating over its secondary.

    Returns:
        The current in amperes.

    References:
        By definition.

    Examples:
        >>> print(f"{secondary_current('300 A', 400 / 1):~}")
        0.75 A
    """
    return current / ct_ratio
