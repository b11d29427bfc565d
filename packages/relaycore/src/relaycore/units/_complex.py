"""Impedances with a resistance and a reactance, such as `0,214 + j3,692 Ом` or `3+48j`."""

import cmath
import math
from typing import Any

import numpy as np
import pint

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.typing import Quantity
from relaycore.units._kind import Kind
from relaycore.units._parse import complex_parts, decimal_mark, parse, settle
from relaycore.units._quantities import quantity_like, scalar_si


def is_complex(value: object) -> bool:
    """Whether a value has a reactance of its own, and is not just a size."""
    number = value.magnitude if isinstance(value, pint.Quantity) else value
    # A registry that forces arrays holds even one number in an array.
    return isinstance(number[()] if isinstance(number, np.ndarray) else number, complex)


def complex_si(value: Any, kind: Kind) -> complex:
    """The SI value of a checked quantity, whose magnitude may be complex."""
    return complex(kind.si(value.real), kind.si(value.imag))


def _from_text(text: str, kind: Kind) -> complex | None:
    parts = complex_parts(text)
    if parts is None:
        return None
    mark = decimal_mark([text])
    # Nothing but an impedance is written with j, so it may go without its unit.
    unit = parts.unit or kind.unit
    first = scalar_si(settle(f"{parts.first} {unit}", mark), kind.signed())
    if parts.is_polar:
        degrees = parse(settle(parts.second, mark)).number
        if degrees > 360:
            raise InputError(tr("the angle must be at most 360°; got {got}", got=excerpt(text)))
        return cmath.rect(first, math.radians(degrees))
    return complex(first, scalar_si(settle(f"{parts.second} {unit}", mark), kind.signed()))


def read_complex(value: Any, kind: Kind) -> Quantity | None:
    """A complex impedance as a quantity, or None if the value is not written as one."""
    if isinstance(value, str):
        number = _from_text(value, kind)
    elif is_complex(value):
        given: Any = quantity_like(None, value, kind.unit) if isinstance(value, complex) else value
        number = complex(*(scalar_si(part, kind.signed()) for part in (given.real, given.imag)))
    else:
        return None
    if number is None:
        return None
    if kind.low >= 0 and (number.real < 0 or number.imag < 0):
        problem = tr("neither R nor X may be negative; got {got}", got=excerpt(value))
        raise InputError(problem)
    if abs(number) < kind.low:
        raise InputError(tr("must be above zero; got {got}", got=excerpt(value)))
    return quantity_like(value, number, kind.unit)
