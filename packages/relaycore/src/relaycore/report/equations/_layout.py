"""An expression laid out for reading: its brackets, its numbers and where it may break."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from relaycore import _words as words
from relaycore.i18n._text import UNITS, show, show_number, unit_name
from relaycore.sheet._expression import Expression, Number, Operation, Symbol
from relaycore.typing import Language


class Atom(NamedTuple):
    """A run of characters."""

    role: Literal["name", "number", "sign", "word", "unit", "bracket", "tall bracket"]
    text: str


class Group(NamedTuple):
    """Boxes in an arrangement.

    A fence has one part, between its two `marks`. A line may break between the parts of a chain.
    A flanked group keeps a fraction of chains on one line with the signs beside it.
    """

    shape: Literal["row", "fraction", "power", "index", "root", "fence", "chain", "flanked"]
    parts: tuple["Box", ...]
    marks: str = ""


Box: TypeAlias = Atom | Group

_SIGNS = {"+": "+", "-": "−", "*": "·", "/": "/"}
_SUM, _PRODUCT, _POWER, _ATOM = range(4)
_RANKS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "^": _POWER}
# In digits. A name this short is never left alone on the line above its "=".
_SHORT_NAME = 10
_SIDES = {side.upper(): words.SIDES[side] for side in ("hv", "mv", "lv")}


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


@lru_cache(maxsize=1024)
def split_symbol(name: str, lang: Language) -> tuple[str, str]:
    """A symbol's letters and its subscript, with the sides named in a language."""
    base, _, index = name.partition("_")
    words = [_SIDES[word].render(lang) if word in _SIDES else word for word in index.split(",")]
    return show(base, lang), show(",".join(words), lang)


def _symbol(name: str, lang: Language) -> Box:
    base, index = split_symbol(name, lang)
    letters = Atom("name" if len(base) <= 2 else "word", base)
    return Group("index", (letters, Atom("word", index))) if index else letters


def lay_out(node: Expression, lang: Language, *, linear: bool = False, digits: int = 6) -> Box:
    """The boxes of an expression; if `linear`, on one line with no stacked fractions."""

    def part(operand: Expression, rank: int = _SUM) -> Box:
        box = lay_out(operand, lang, linear=linear, digits=digits)
        return Group("fence", (box,), "()") if _rank(operand, linear) < rank else box

    if isinstance(node, Symbol):
        return _symbol(node.name, lang)
    if isinstance(node, Number):
        text = show_number(node.value / UNITS[node.unit].scale, lang, digits)
        number = Atom("number", text.replace("-", "−"))
        return row(number, Atom("unit", unit_name(node.unit, lang))) if node.unit else number
    assert isinstance(node, Operation)
    name = node.name
    first = node.operands[0]
    last = node.operands[-1]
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


def is_tall(box: Box) -> bool:
    """Whether a stacked fraction is in it."""
    return isinstance(box, Group) and (box.shape == "fraction" or any(map(is_tall, box.parts)))


def width(box: Box) -> float:
    """A rough width, in digits."""
    if isinstance(box, Atom):
        gap = 1 if box.role in ("sign", "unit") else 0
        return gap + sum(1.4 if letter.isupper() or letter == "%" else 1 for letter in box.text)
    widths = [width(part) for part in box.parts]
    if box.shape == "fraction":
        return max(widths) + 1
    if box.shape in ("power", "index"):
        return widths[0] + 0.75 * widths[1]
    return sum(widths) + (2 if box.shape in ("root", "fence") else 0)


def _spread(box: Box, shape: str) -> Iterator[Box]:
    """The parts of nested groups of one shape, in reading order."""
    if isinstance(box, Group) and box.shape == shape:
        for part in box.parts:
            yield from _spread(part, shape)
    else:
        yield box


def _terms(items: list[Box]) -> list[Box]:
    """A row cut at its weakest signs. An operator opens the next term; a comma ends its own."""
    for signs, shift in ((",;", 1), ("=+−", 0), ("·/", 0)):
        cuts = [
            n + shift
            for n, item in enumerate(items)
            if isinstance(item, Atom) and item.role == "sign" and item.text in signs
            if 0 < n < len(items) - 1
            if (n, item.text) != (1, "=") or width(items[0]) > _SHORT_NAME
        ]
        if cuts:
            return [row(*items[a:b]) for a, b in zip([0, *cuts], [*cuts, None], strict=True)]
    return []


def _fenced(box: Box) -> Group:
    return box if isinstance(box, Group) and box.marks == "()" else Group("fence", (box,), "()")


def _brackets(fence: Group) -> list[Atom]:
    return [Atom("tall bracket" if is_tall(fence) else "bracket", mark) for mark in fence.marks]


def _between(
    shape: Literal["chain", "flanked"], before: tuple[Box, ...], box: Group, after: tuple[Box, ...]
) -> Group:
    return Group(shape, tuple(part for part in (row(*before), box, row(*after)) if part.parts))


def chained(box: Box, limit: float, *, stacked: bool) -> Box:
    """The box as nested chains of pieces about `limit` wide at most, the weakest signs outermost.

    A wider fraction becomes a fraction of chains if `stacked`, or else is written with a slash.
    """

    def cut(box: Box, before: tuple[Box, ...] = (), after: tuple[Box, ...] = ()) -> Box:
        # `before` and `after` are signs and brackets, which cling to the first and last piece.
        whole = row(*before, box, *after)
        if isinstance(box, Atom) or box.shape == "index" or width(whole) <= limit:
            return whole
        first = box.parts[0]
        last = box.parts[-1]
        if box.shape == "row":
            items = list(_spread(box, "row"))
            if terms := _terms(items):
                head, *middle, tail = terms
                return Group("chain", (cut(head, before), *map(cut, middle), cut(tail, (), after)))
            n = items.index(max(items, key=width))
            return cut(items[n], (*before, *items[:n]), (*items[n + 1 :], *after))
        if box.shape == "fence":
            left, right = _brackets(box)
            return cut(first, (*before, left), (right, *after))
        clings = width(row(*before, *after)) <= limit / 2
        if width(box) <= limit:
            return whole if clings else _between("chain", before, row(box), after)
        if box.shape == "root":
            return cut(_fenced(first), (*before, Atom("word", "√")), after)
        if box.shape == "power":
            base = _fenced(first)
            left, right = _brackets(base)
            return cut(base.parts[0], (*before, left), (Group("power", (right, last)), *after))
        if not stacked:
            return cut(row(_fenced(first), Atom("sign", "/"), _fenced(last)), before, after)
        fraction = Group("fraction", (cut(first), cut(last)))
        return _between("flanked" if clings else "chain", before, fraction, after)

    return cut(box)


def lines(box: Box, limit: float) -> list[Box]:
    """The box in lines about `limit` wide at most, for a format that cannot wrap by itself."""
    first, *rest = _spread(chained(box, limit, stacked=False), "chain")
    filled = [first]
    for piece in rest:
        if width(filled[-1]) + width(piece) <= limit:
            filled[-1] = row(filled[-1], piece)
        else:
            filled.append(piece)
    return filled
