"""An expression laid out for reading: brackets and numbers are settled here for every format."""

from typing import Literal, NamedTuple, TypeAlias

from relaycore import _messages as msg
from relaycore._expression import Expression, Number, Operation, Symbol
from relaycore._text import UNITS, Language, show_number, unit_name


class Atom(NamedTuple):
    """A run of characters."""

    role: Literal["name", "number", "sign", "word", "unit"]
    text: str


class Group(NamedTuple):
    """Boxes in an arrangement. A fence has one part, between its two `marks`."""

    shape: Literal["row", "fraction", "power", "index", "root", "fence"]
    parts: tuple["Box", ...]
    marks: str = ""


Box: TypeAlias = Atom | Group

_SIGNS = {"+": "+", "-": "−", "*": "·", "/": "/"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_RANKS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
_SIDES = {side.upper(): msg.WORDS[side] for side in ("hv", "mv", "lv")}


def row(*parts: Box) -> Group:
    """Boxes side by side."""
    return Group("row", parts)


def _rank(node: Expression, linear: bool) -> int:
    if isinstance(node, Number):
        if node.value < 0:
            return _SUM
        return _POWER if node.unit else _ATOM
    if isinstance(node, Operation):
        return _POWER if node.name == "/" and not linear else _RANKS.get(node.name, _ATOM)
    return _ATOM


def _symbol(name: str, lang: Language) -> Box:
    base, _, index = name.partition("_")
    letters = Atom("name" if len(base) <= 2 else "word", base)
    words = [_SIDES[word].render(lang) if word in _SIDES else word for word in index.split(",")]
    return Group("index", (letters, Atom("word", ",".join(words)))) if index else letters


def lay_out(node: Expression, lang: Language, *, linear: bool = False) -> Box:
    """The boxes of an expression; if `linear`, on one line with no stacked fractions."""

    def part(operand: Expression, rank: int = _SUM) -> Box:
        box = lay_out(operand, lang, linear=linear)
        return Group("fence", (box,), "()") if _rank(operand, linear) < rank else box

    if isinstance(node, Symbol):
        return _symbol(node.name, lang)
    if isinstance(node, Number):
        text = show_number(node.value / UNITS[node.unit].scale, lang)
        digits = Atom("number", text.replace("-", "−"))
        return row(digits, Atom("unit", unit_name(node.unit, lang))) if node.unit else digits
    assert isinstance(node, Operation)
    name, first, last = node.name, node.operands[0], node.operands[-1]
    if name == "/" and not linear:
        return Group("fraction", (part(first), part(last)))
    if name in _SIGNS:
        right = _PRODUCT if name in "+-*" else _POWER
        return row(part(first, _RANKS[name]), Atom("sign", _SIGNS[name]), part(last, right))
    if name == "^":
        return Group("power", (part(first, _ATOM), part(last, _ATOM)))
    if name == "sqrt":
        return Group("root", (part(first, _ATOM if linear else _SUM),))
    if name == "abs":
        return Group("fence", (part(first),), "||")
    comma = Atom("sign", ";" if lang == "uk" else ",")
    arguments = [box for operand in node.operands for box in (comma, part(operand))][1:]
    return row(Atom("word", name), Group("fence", (row(*arguments),), "()"))
