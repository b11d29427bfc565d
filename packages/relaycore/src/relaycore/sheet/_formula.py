"""A formula is written once, and gives the number, the symbolic line and the substituted line."""

import inspect
from collections.abc import Callable, Mapping
from functools import update_wrapper
from typing import Any, Generic, Literal, ParamSpec, TypeVar, cast, overload

import numpy as np
import pint

from relaycore._errors import InputError
from relaycore._words import tr
from relaycore.equipment._perunit import PerUnit, common_base
from relaycore.i18n._text import Text
from relaycore.sheet._expression import Expression, Number, Symbol
from relaycore.typing import Dimensionless, Quantity
from relaycore.units._kind import Kind
from relaycore.units._quantities import quantity_like, to_si
from relaycore.units._wrappers import unwrap

P = ParamSpec("P")
R = TypeVar("R", covariant=True)
Guard = Callable[..., None]


class Formula(Generic[P, R]):
    """A formula. Calling it checks the arguments, and takes and gives quantities.

    Make one with `formula`.

    Args:
        function: The formula on SI numbers. The attribute `raw` keeps it, unchecked, for speed.
        symbol: The result's symbol.
        symbols: Each argument's symbol, by its name.
        source: Where the formula comes from. It is an attribute too.
        guard: Raises `InputError` for arguments that do not go together.
        meanings: What each argument is, by its name.

    Examples:
        >>> from relaycore import rated_current
        >>> round(rated_current.raw(125e6, 330e3), 1), rated_current.unit
        (218.7, 'A')
    """

    __name__: str

    def __init__(
        self,
        function: Callable[P, Any],
        symbol: str,
        symbols: Mapping[str, str],
        source: Text,
        guard: Guard | None,
        meanings: Mapping[str, Text] | None = None,
    ) -> None:
        update_wrapper(self, function)
        self.raw = function
        self.source = source
        self._guard = guard
        kinds = {name: hint.__metadata__[0] for name, hint in function.__annotations__.items()}
        self._result: Kind = kinds.pop("return")
        self._kinds: dict[str, Kind] = kinds
        self._meanings = meanings or {}
        if unknown := {*symbols, *self._meanings} - kinds.keys():
            raise TypeError(f"{function.__name__} has no argument {', '.join(unknown)}")
        self._symbols = {"return": symbol, **{name: symbols.get(name, name) for name in kinds}}
        self._guarded = tuple(inspect.signature(guard).parameters) if guard else ()
        self.__signature__ = _shown_signature(function, kinds, self._result)

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> R:
        return cast(R, self._checked(*args, **kwargs))

    def _checked(self, *args: Any, **kwargs: Any) -> Any:
        given: tuple[Any, ...] = args
        if kwargs or len(args) != len(self._kinds):
            given = inspect.signature(self.raw).bind(*args, **kwargs).args
        like = None
        base = None
        scalar = True
        values = []
        errors = []
        for value, (name, kind) in zip(given, self._kinds.items(), strict=True):
            if isinstance(value, pint.Quantity) or isinstance(unwrap(value), pint.Quantity):
                like = value if like is None else like
            elif isinstance(value, PerUnit) and kind.unit == "pu":
                base = common_base(base, value, name)
                value = value.value
            try:
                number = to_si(value, kind, name)
            except InputError as error:
                errors.append(error)
                continue
            scalar = scalar and type(number) is float
            values.append(number)
        if errors:
            InputError.raise_all(errors)
        if not scalar:
            check_shapes(dict(zip(self._kinds, values, strict=True)))
        result = self._evaluate(*values)
        if base is not None and self._result.unit == "pu":
            return PerUnit(result, base.measures, base.base)
        if like is None and self._result.bare:
            return result
        return quantity_like(like, result, self._result.unit)

    def _in_order(self, named: Mapping[str, Any]) -> tuple[Any, ...]:
        """Arguments given by name, in the order of the function's parameters."""
        if named.keys() != self._kinds.keys():
            raise TypeError(f"{self!r} was given {', '.join(named)}")
        return tuple(map(named.__getitem__, self._kinds))

    def _evaluate(self, *values: Any) -> Any:
        """The result for SI values, refused if it is not finite."""
        if self._guard:
            named = dict(zip(self._kinds, values, strict=True))
            self._guard(**{name: named[name] for name in self._guarded})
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

    def _symbol(self, name: str, tag: str = "", names: Mapping[str, str] | None = None) -> Symbol:
        """The symbol of an argument, or of `"return"`, with `tag` in place of its `#`."""
        written = (names or {}).get(name, self._symbols[name])
        return Symbol(written.replace("#", tag).replace("_,", "_").rstrip("_,"))

    def _symbolic(self, tag: str = "", names: Mapping[str, str] | None = None) -> Expression:
        """The tree with symbols for the arguments."""
        return self._tree([self._symbol(name, tag, names) for name in self._kinds])

    def _substituted(self, values: tuple[float, ...]) -> Expression:
        """The tree with these SI values for the arguments."""
        return self._tree([Number(v, unit) for v, unit in zip(values, self._units, strict=True)])

    @property
    def _units(self) -> list[str]:
        """The unit that each argument is substituted in."""
        return ["" if k.unit in ("pu", "turns") else k.unit for k in self._kinds.values()]

    def _tree(self, leaves: list[Any]) -> Expression:
        function: Callable[..., Expression] = self.raw
        return function(*leaves)

    def __reduce__(self) -> str:
        return self.__name__

    def __repr__(self) -> str:
        return f"<formula {self.__name__}({', '.join(self._kinds)})>"


def _shown_signature(
    function: Callable[..., Any], kinds: Mapping[str, Kind], result: Kind
) -> inspect.Signature:
    """The signature for help(), with the types that a caller gives and gets."""
    dimensionless = float | np.ndarray | Quantity
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=(dimensionless if kinds[name].bare else Quantity) | str)
        for name, parameter in signature.parameters.items()
    ]
    returned = dimensionless | PerUnit if result.bare else Quantity
    return signature.replace(parameters=parameters, return_annotation=returned)


def check_shapes(values: Mapping[str, Any]) -> None:
    """Refuse arrays that do not broadcast together.

    Args:
        values: The arrays, by the names of their arguments.

    Raises:
        InputError: If they do not. It names each shape.

    Examples:
        >>> check_shapes({"power": np.ones(3), "voltage": 330e3})
    """
    try:
        np.broadcast_shapes(*map(np.shape, values.values()))
    except ValueError:
        shapes = tuple(f"{name} {np.shape(value)}" for name, value in values.items())
        raise InputError(
            tr("these arrays must have shapes that broadcast together: {shapes}", shapes=shapes)
        ) from None


@overload
def formula(
    symbol: str,
    *,
    symbols: Mapping[str, str] = ...,
    meanings: Mapping[str, Text] = ...,
    source: Text,
    guard: Guard | None = None,
    dimensionless: Literal[False] = False,
) -> Callable[[Callable[P, Any]], Formula[P, Quantity]]: ...


@overload
def formula(
    symbol: str,
    *,
    symbols: Mapping[str, str] = ...,
    meanings: Mapping[str, Text] = ...,
    source: Text,
    guard: Guard | None = None,
    dimensionless: Literal[True],
) -> Callable[[Callable[P, Any]], Formula[P, Dimensionless]]: ...


def formula(
    symbol: str,
    *,
    symbols: Mapping[str, str] | None = None,
    meanings: Mapping[str, Text] | None = None,
    source: Text,
    guard: Guard | None = None,
    dimensionless: bool = False,
) -> Callable[[Callable[P, Any]], Formula[P, Any]]:
    """Make a formula of a function whose annotations each carry a `Kind`.

    The body may use arithmetic, `abs`, numpy's `sqrt`, `exp`, `log`, `maximum` and `minimum`, and
    `round_up`, `round_down` and `round_nearest`. It runs on numbers to calculate, and on symbols
    to give the report its equations.

    Args:
        symbol: The result's symbol. What follows `_` is its subscript, and `#` takes a step's tag.
        symbols: Each argument's symbol, by its name. By default, the name itself.
        meanings: What each argument is, by its name, in a few words that start in lower case. A
            report explains a symbol where it first appears, unless an earlier step worked it out.
        source: Where the formula comes from.
        guard: Takes some of the arguments by name, in SI units, and raises `InputError` if they
            do not go together.
        dimensionless: True if the result has no unit, so that type checkers know what it gives.

    Returns:
        The decorator.

    Examples:
        >>> from relaycore import Catalogue
        >>> from relaycore.kinds import Current, Factor
        >>> source = Catalogue("relaycore")("by definition")
        >>> @formula("I_p", symbols={"margin": "k", "load": "I_L"}, source=source)
        ... def pickup(margin: Factor, load: Current) -> Current:
        ...     return margin * load
        >>> print(f"{pickup(1.5, '0.4 kA'):~}")
        600.0 A
    """

    def decorate(function: Callable[P, Any]) -> Formula[P, Any]:
        made: Formula[P, Any] = Formula(function, symbol, symbols or {}, source, guard, meanings)
        if made._result.bare != dimensionless:
            raise TypeError(f"{function.__name__} needs dimensionless={made._result.bare}")
        return made

    return decorate
