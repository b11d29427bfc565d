"""The kinds of value that an argument or a key can need.

The names in capitals are each a `Kind`, for an input's field. The others annotate a formula's
arguments and its result; `Annotated[Any, KIND]` does so for any kind.
"""

from typing import Annotated, Any, TypeAlias

from relaycore._words import tr
from relaycore.units._kind import Kind
from relaycore.units._quantities import HUGE

CURRENT = Kind(tr("a current"), "current", "A", "400 A")
VOLTAGE = Kind(tr("a voltage"), "voltage", "kV", "110 kV")
EMF = Kind(tr("a voltage"), "voltage", "V", "740 V")
POWER = Kind(tr("an apparent power"), "apparent", "MVA", "125 MVA")
BURDEN = Kind(tr("an apparent power"), "apparent", "VA", "30 VA")
LOSS = Kind(tr("an active power"), "active", "kW", "345 kW", low=0.0)
ACTIVE_POWER = Kind(tr("an active power"), "active", "MW", "24 MW", low=-HUGE)
REACTIVE_POWER = Kind(tr("a reactive power"), "reactive", "Mvar", "18 Mvar", low=-HUGE)
IMPEDANCE = Kind(tr("an impedance"), "impedance", "ohm", "7 ohm", low=0.0)
LINE_IMPEDANCE = Kind(tr("an impedance per length"), "line", "ohm/km", "0.32 ohm/km")
LENGTH = Kind(tr("a length"), "length", "km", "150 km")
TIME = Kind(tr("a time"), "time", "s", "0.5 s", low=0.0)
ANGLE = Kind(tr("an angle"), "angle", "deg", "30 deg", low=-360.0, high=360.0)
# A bare 2 could be 2 % or 200 %, so a nameplate's per cent needs its sign.
PERCENT = Kind(tr("a percentage"), "ratio", "%", "10 %", high=1.0)
SHARE = Kind(tr("a percentage or a fraction"), "ratio", "%", "10 %", low=0.0, high=1.0, bare=True)
FACTOR = Kind(tr("a number"), "ratio", "", "1.3", bare=True)
PER_UNIT = Kind(tr("a per-unit value"), "ratio", "pu", "0.3 pu", low=0.0, bare=True)

# A formula's arguments. `Any`, as one body runs on floats, arrays, quantities and symbols.
Current: TypeAlias = Annotated[Any, CURRENT]
Voltage: TypeAlias = Annotated[Any, VOLTAGE]
Power: TypeAlias = Annotated[Any, POWER]
Impedance: TypeAlias = Annotated[Any, IMPEDANCE]
Time: TypeAlias = Annotated[Any, TIME]
Share: TypeAlias = Annotated[Any, SHARE]
Factor: TypeAlias = Annotated[Any, FACTOR]
Pu: TypeAlias = Annotated[Any, PER_UNIT]

__all__ = [
    "ACTIVE_POWER",
    "ANGLE",
    "BURDEN",
    "CURRENT",
    "EMF",
    "FACTOR",
    "IMPEDANCE",
    "LENGTH",
    "LINE_IMPEDANCE",
    "LOSS",
    "PERCENT",
    "PER_UNIT",
    "POWER",
    "REACTIVE_POWER",
    "SHARE",
    "TIME",
    "VOLTAGE",
    "Current",
    "Factor",
    "Impedance",
    "Power",
    "Pu",
    "Share",
    "Time",
    "Voltage",
]
