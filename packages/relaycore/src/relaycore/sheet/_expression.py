"""The arithmetic that a formula may use. On symbols it builds a tree; on numbers it computes."""

import math
from typing import Any, TypeVar, cast

import numpy as np
from attrs import frozen

# Keeps 0.28000000000000003 from being rounded up to 0.29.
TOLERANCE = 1e-9


SQRT3: float = math.sqrt(3)
"""The square root of 3, which a report writes as √3."""

V = TypeVar("V")
_UFUNCS = {
    np.add: "+",
    np.subtract: "-",
    np.multiply: "*",
    np.divide: "/",
    np.power: "^",
    np.absolute: "abs",
    np.sqrt: "sqrt",
    np.exp: "exp",
    np.log: "ln",
    np.maximum: "max",
    np.minimum: "min",
}


class Expression:
    """A node of a formula's tree."""

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any) -> Any:
        if method != "__call__" or ufunc not in _UFUNCS:
            return NotImplemented
        name = _UFUNCS[ufunc]
        first = operands[0]
        if name in ("max", "min") and isinstance(first, Operation) and first.name == name:
            # The larger of the larger of two and a third is the largest of three.
            operands = (*first.operands, *operands[1:])
        return _apply(name, *operands)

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
    if value == math.tau:
        return Operation("*", (Number(2), Symbol("π")))
    return Operation("sqrt", (Number(3),)) if value == SQRT3 else Number(value)


def _apply(name: str, *operands: Any) -> Expression:
    return Operation(name, tuple(map(_lift, operands)))


def round_up(value: V, step: float) -> V:
    """Round up to a relay's step. It may stand inside a formula.

    Args:
        value: A number or an array.
        step: The step, in the same unit.

    Returns:
        The least multiple of `step` that is not below the value, but for rounding error.

    Examples:
        >>> float(round_up(0.2783, 0.01))
        0.28
    """
    given: Any = value
    if isinstance(value, Expression) or isinstance(step, Expression):
        return cast(V, _apply("ceil", given / step) * step)
    # Dividing by 100 gives 0.28 where multiplying by 0.01 gives 0.28000000000000003.
    per_step = 1 / step
    return cast(V, np.ceil(given * per_step - TOLERANCE) / per_step)


def round_down(value: V) -> V:
    """Round down to a whole number. It may stand inside a formula.

    Args:
        value: A number or an array.

    Returns:
        The whole number at or below the value, but for rounding error.

    Examples:
        >>> float(round_down(8.9))
        8.0
    """
    given: Any = value
    return cast(
        V, _apply("floor", value) if isinstance(value, Expression) else np.floor(given + TOLERANCE)
    )


def round_nearest(value: V) -> V:
    """Round to the nearest whole number. It may stand inside a formula.

    Args:
        value: A number or an array.

    Returns:
        The nearest whole number; a half goes up.

    Examples:
        >>> float(round_nearest(12.5))
        13.0
    """
    given: Any = value
    rounded = (
        _apply("round", value)
        if isinstance(value, Expression)
        else np.floor(given + 0.5 + TOLERANCE)
    )
    return cast(V, rounded)
