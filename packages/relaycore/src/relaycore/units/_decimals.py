"""Floats that can be combined with Decimals.

The factors of a Decimal registry do not multiply a plain float, so a result could not be converted.
A Decimal result would not do either: callers combine our magnitudes with floats.
"""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np


def _plain(value: Any) -> Any:
    if isinstance(value, _Floats):
        return value.view(np.ndarray)
    return float(value) if isinstance(value, Decimal) else value


def _mixing(operation: Callable[..., Any]) -> Any:
    return lambda *operands: mixable(operation(*map(_plain, operands)))


class _Float(float):
    __add__ = _mixing(float.__add__)
    __radd__ = _mixing(float.__radd__)
    __sub__ = _mixing(float.__sub__)
    __rsub__ = _mixing(float.__rsub__)
    __mul__ = _mixing(float.__mul__)
    __rmul__ = _mixing(float.__rmul__)
    __truediv__ = _mixing(float.__truediv__)
    __rtruediv__ = _mixing(float.__rtruediv__)
    __pow__ = _mixing(float.__pow__)
    __neg__ = _mixing(float.__neg__)
    __abs__ = _mixing(float.__abs__)
    __round__ = _mixing(float.__round__)


class _Floats(np.ndarray[Any, Any]):
    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        return mixable(getattr(ufunc, method)(*map(_plain, inputs), **options))

    def __getitem__(self, index: Any) -> Any:
        return mixable(super().__getitem__(index))


def mixable(number: Any) -> Any:
    """The same float or array, able to take a Decimal in its arithmetic."""
    if isinstance(number, np.ndarray) and number.dtype.kind in "fc":
        return number.view(_Floats)
    return _Float(number) if isinstance(number, float) else number
