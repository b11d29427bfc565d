"""The arithmetic that a formula may use. On symbols it builds a tree; on numbers it computes."""

import math
from functools import reduce
from typing import Any

import numpy as np
from attrs import frozen

# Keeps 0.28000000000000003 from being rounded up to 0.29.
TOLERANCE = 1e-9


class _Root3(float):
    """A float that a report writes as √3."""


SQRT3: float = _Root3(math.sqrt(3))


class Expression:
    """A node of a formula's tree."""

    __array_ufunc__ = None

    def __add__(self, other: Any) -> "Expression":
        return _apply("+", self, other)

    def __radd__(self, other: Any) -> "Expression":
        return _apply("+", other, self)

    def __sub__(self, other: Any) -> "Expression":
        return _apply("-", self, other)

    def __rsub__(self, other: Any) -> "Expression":
        return _apply("-", other, self)

    def __mul__(self, other: Any) -> "Expression":
        return _apply("*", self, other)

    def __rmul__(self, other: Any) -> "Expression":
        return _apply("*", other, self)

    def __truediv__(self, other: Any) -> "Expression":
        return _apply("/", self, other)

    def __rtruediv__(self, other: Any) -> "Expression":
        return _apply("/", other, self)

    def __pow__(self, other: Any) -> "Expression":
        return _apply("^", self, other)

    def __abs__(self) -> "Expression":
        return _apply("abs", self)


@frozen
class Symbol(Expression):
    """A name such as `I_n,HV`; what follows the underscore is its subscript."""

    name: str


@frozen
class Number(Expression):
    """An SI value, and the unit to show it in."""

    value: float
    unit: str = ""


@frozen
class Operation(Expression):
    """An operator or a function, with its operands."""

    name: str
    operands: tuple[Expression, ...]


def _lift(value: Any) -> Expression:
    if isinstance(value, Expression):
        return value
    return Operation("sqrt", (Number(3),)) if value is SQRT3 else Number(value)


def _apply(name: str, *operands: Any) -> Expression:
    return Operation(name, tuple(map(_lift, operands)))


def _symbolic(*values: Any) -> bool:
    return any(isinstance(value, Expression) for value in values)


def sqrt(value: Any) -> Any:
    """The square root."""
    return _apply("sqrt", value) if isinstance(value, Expression) else np.sqrt(value)


def maximum(*values: Any) -> Any:
    """The largest, element by element."""
    return _apply("max", *values) if _symbolic(*values) else reduce(np.maximum, values)


def minimum(*values: Any) -> Any:
    """The smallest, element by element."""
    return _apply("min", *values) if _symbolic(*values) else reduce(np.minimum, values)


def round_up(value: Any, step: Any) -> Any:
    """The least multiple of `step` that is not below the value."""
    if _symbolic(value, step):
        return _apply("ceil", value / step) * step
    # Dividing by 100 gives 0.28 where multiplying by 0.01 gives 0.28000000000000003.
    per_step = 1 / step
    return np.ceil(value * per_step - TOLERANCE) / per_step


def floor(value: Any) -> Any:
    """The whole number at or below the value."""
    return _apply("floor", value) if _symbolic(value) else np.floor(value + TOLERANCE)


def nearest(value: Any) -> Any:
    """The nearest whole number; a half goes up."""
    return _apply("round", value) if _symbolic(value) else np.floor(value + 0.5 + TOLERANCE)
