"""A pint registry with our units alone, for a process that a command has to itself.

pint's own takes longer to build than a whole calculation does. The library never installs this.
"""

from typing import Any

import pint

_DEFINITIONS = """
milli- = 1e-3 = m-
kilo- = 1e3 = k-
mega- = 1e6 = M-
giga- = 1e9 = G-
ampere = [current] = A
volt = [potential] = V
meter = [length] = m
second = [time] = s
radian = []
watt = volt * ampere = W
volt_ampere = volt * ampere = VA
ohm = volt / ampere
minute = 60 * second = min
hour = 3600 * second
foot = 0.3048 * meter = ft
hertz = 1 / second = Hz
degree = 0.017453292519943295 * radian
percent = 0.01
"""


def small_registry() -> Any:
    """Every unit that our text parser and our results name."""
    lines: Any = _DEFINITIONS.splitlines()
    return pint.UnitRegistry(lines)
