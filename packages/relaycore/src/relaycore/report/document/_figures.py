"""How many figures a report shows: four, and more wherever four would mislead."""

import math
from collections.abc import Sequence

import numpy as np
from attrs import evolve

from relaycore._words import tr
from relaycore.i18n._text import UNITS, Amount, Text, show
from relaycore.sheet._sheet import Check, Step
from relaycore.typing import Language

FIGURES = 4
_MOST = 12
# A number this short was typed, or rounded to a relay's step.
_TYPED = 6
# How closely a checker's calculator must give a step's result from the printed figures.
_REPEATABLE = 1e-3
# An instant late in a record differs from the next only in its last figures.
_TIMES = ("s", "ms")


def _rounded(value: float, unit: str, digits: int) -> float:
    scale = UNITS[unit].scale
    return float(f"{value / scale:.{digits}g}") * scale


def is_typed(value: float, unit: str) -> bool:
    """Whether a value is exact in a few figures."""
    return math.isclose(_rounded(value, unit, _TYPED), value, rel_tol=1e-11)


def amount(value: float, unit: str, *, whole: bool = False) -> Amount:
    """A value to four figures. A count keeps them all, and so does a typed value if `whole`."""
    if isinstance(value, int):
        return Amount(value, unit, _MOST)
    if unit in _TIMES or (whole and is_typed(value, unit)):
        return Amount(value, unit, _TYPED)
    return to_figures(value, unit, FIGURES)


def to_figures(value: float, unit: str, digits: int) -> Amount:
    """A value rounded to so many figures, even those before its point."""
    return Amount(_rounded(value, unit, digits), unit, digits)


def shortened(value: object) -> object:
    """A sentence with its amounts to four figures, unless they ask for another number."""
    if isinstance(value, Text):
        return evolve(value, values=tuple((name, shortened(v)) for name, v in value._values))
    if isinstance(value, tuple):
        return tuple(map(shortened, value))
    if isinstance(value, Amount) and value.digits == _TYPED:
        return amount(value.value, value.unit, whole=True)
    return amount(value, "", whole=True) if isinstance(value, float) else value


def cell(
    value: object, unit: str, lang: Language, *, with_unit: bool = False, whole: bool = False
) -> str:
    """A value in words."""
    if value is None or (isinstance(value, tuple) and not value):
        return "—"
    if isinstance(value, bool):
        return show(tr("yes") if value else tr("no"), lang)
    if isinstance(value, int | float):
        shown = amount(value, unit, whole=whole)
        bare = Amount(shown.value / UNITS[unit].scale, "", shown.digits)
        return show(shown if with_unit else bare, lang)
    return show(shortened(value), lang)


def value_and_limit(check: Check) -> tuple[Amount, Amount]:
    """A check's two numbers, with as many figures as tell them apart."""
    assert check.value is not None
    assert check.limit is not None
    at_limit = check.ok and math.isclose(check.value, check.limit, rel_tol=2e-9)
    for digits in range(FIGURES, _MOST):
        value = to_figures(check.value, check.unit, digits)
        limit = to_figures(check.limit, check.unit, digits)
        if at_limit or value.value != limit.value:
            break
    return value, limit


def step_figures(step: Step, units: Sequence[str]) -> int:
    """The fewest figures of a step's arguments from which its result follows."""
    assert step.formula is not None
    for digits in range(FIGURES, _MOST):
        printed = [_rounded(v, u, digits) for v, u in zip(step.arguments, units, strict=True)]
        with np.errstate(all="ignore"):
            again = step.formula.raw(*map(np.float64, printed))
        if math.isclose(again, step.value, rel_tol=_REPEATABLE, abs_tol=1e-9):
            break
    return digits
