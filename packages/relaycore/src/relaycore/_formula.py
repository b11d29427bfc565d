"""A formula is written once, and gives the number, the symbolic line and the substituted line."""

import inspect
from collections.abc import Callable, Mapping
from functools import update_wrapper
from typing import Any, Generic, ParamSpec

import numpy as np
import pint

from relaycore._errors import InputError
from relaycore._expression import Expression, Number, Symbol
from relaycore._kinds import Kind
from relaycore._perunit import PerUnit, common_base
from relaycore._quantities import quantity_like, to_si
from relaycore._text import Text
from relaycore._words import tr

P = ParamSpec("P")
Guard = Callable[..., None]


class Formula(Generic[P]):
    """A formula. Calling it checks the arguments, and takes and gives quantities.

    Attributes:
        raw: The unchecked function, for SI floats and arrays.
        source: Where the formula comes from.
    """

    __name__: str

    def __init__(
        self,
        function: Callable[P, Any],
        symbol: str,
        symbols: str,
        source: Text,
        guard: Guard | None,
    ) -> None:
        update_wrapper(self, function)
        self.raw = function
        self.source = source
        self._guard = guard
        kinds = {name: hint.__metadata__[0] for name, hint in function.__annotations__.items()}
        self._result: Kind = kinds.pop("return")
        self._kinds: dict[str, Kind] = kinds
        self._symbols = {"return": symbol, **dict(zip(kinds, symbols.split(), strict=True))}

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> Any:
        given: tuple[Any, ...] = args
        if kwargs or len(args) != len(self._kinds):
            given = inspect.signature(self.raw).bind(*args, **kwargs).args
        like, base, scalar, values = None, None, True, []
        for value, (name, kind) in zip(given, self._kinds.items(), strict=True):
            if isinstance(value, pint.Quantity):
                like = value if like is None else like
            elif isinstance(value, PerUnit) and kind.unit == "pu":
                base = common_base(base, value, name)
                value = value.value
            number = to_si(value, kind, name)
            scalar = scalar and type(number) is float
            values.append(number)
        if not scalar:
            check_shapes(dict(zip(self._kinds, values, strict=True)))
        result = self.evaluate(*values)
        if base is not None and self._result.unit == "pu":
            return PerUnit(result, base.measures, base.base)
        if like is None and self._result.bare:
            return result
        return quantity_like(like, result, self._result.unit)

    def in_order(self, named: Mapping[str, Any]) -> tuple[Any, ...]:
        """Arguments given by name, in the order of the function's parameters."""
        if named.keys() != self._kinds.keys():
            raise TypeError(f"{self!r} was given {', '.join(named)}")
        return tuple(named[name] for name in self._kinds)

    def evaluate(self, *values: Any) -> Any:
        """The result for SI values, refused if it is not finite."""
        if self._guard:
            self._guard(*values)
        function: Callable[..., Any] = self.raw
        try:
            result = function(*values)
        except (ZeroDivisionError, OverflowError):
            result = float("nan")
        if isinstance(result, np.ndarray):
            finite = bool(np.isfinite(result).all())
        else:
            result = float(result)
            finite = result - result == 0
        if not finite:
            raise InputError(
                tr("has no finite result for these values; check their sizes"), self.__name__
            )
        return result

    @property
    def unit(self) -> str:
        """The unit that the result is shown in."""
        return self._result.unit

    def symbol(self, name: str, tag: str = "", names: Mapping[str, str] | None = None) -> Symbol:
        """The symbol of an argument, or of `"return"`, with `tag` in place of its `#`."""
        written = (names or {}).get(name, self._symbols[name])
        return Symbol(written.replace("#", tag).replace("_,", "_").rstrip("_,"))

    def symbolic(self, tag: str = "", names: Mapping[str, str] | None = None) -> Expression:
        """The tree with symbols for the arguments."""
        return self._tree([self.symbol(name, tag, names) for name in self._kinds])

    def substituted(self, values: tuple[float, ...]) -> Expression:
        """The tree with these SI values for the arguments."""
        pairs = zip(values, self._kinds.values(), strict=True)
        return self._tree(
            [Number(v, "" if k.unit in ("pu", "turns") else k.unit) for v, k in pairs]
        )

    def _tree(self, leaves: list[Any]) -> Expression:
        function: Callable[..., Expression] = self.raw
        return function(*leaves)

    def __reduce__(self) -> str:
        return self.__name__

    def __repr__(self) -> str:
        return f"<formula {self.__name__}({', '.join(self._kinds)})>"


def check_shapes(values: Mapping[str, Any]) -> None:
    """Refuse arrays that do not broadcast together."""
    try:
        np.broadcast_shapes(*map(np.shape, values.values()))
    except ValueError:
        shapes = tuple(f"{name} {np.shape(value)}" for name, value in values.items())
        raise InputError(
            tr("these arrays must have shapes that broadcast together: {shapes}", shapes=shapes)
        ) from None


def formula(
    symbol: str, symbols: str, *, source: Text, guard: Guard | None = None
) -> Callable[[Callable[P, Any]], Formula[P]]:
    """Make a formula of a function whose annotations carry a `Kind` each.

    Args:
        symbol: The result's symbol. A `#` in a symbol takes a step's tag, such as `HV`.
        symbols: The arguments' symbols, parted by spaces.
        source: Where the formula comes from.
        guard: Takes the SI arguments, and raises `InputError` if they do not go together.
    """
    return lambda function: Formula(function, symbol, symbols, source, guard)
