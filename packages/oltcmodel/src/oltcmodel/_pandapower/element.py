"""A transformer's row in a pandapower net."""

from collections.abc import Mapping
from typing import Any, Literal, TypeAlias

from oltcmodel._words import tr
from relaycore import InputError, Transformer, excerpt, read_choice
from relaycore.typing import Side

Element = Literal["trafo", "trafo3w"]
Row: TypeAlias = Mapping[str, Any]

SIDES_OF: dict[Element, tuple[Side, ...]] = {"trafo": ("hv", "lv"), "trafo3w": ("hv", "mv", "lv")}
# By a column's infix. pandapower names each pair after one winding, and puts it on the smaller
# rating of the two.
PAIRS_OF: dict[Element, dict[str, tuple[Side, Side]]] = {
    "trafo": {"": ("hv", "lv")},
    "trafo3w": {"_hv": ("hv", "mv"), "_mv": ("mv", "lv"), "_lv": ("hv", "lv")},
}
SHIFTS_OF: dict[Element, dict[Side, str]] = {
    "trafo": {"lv": "shift_degree"},
    "trafo3w": {"mv": "shift_mv_degree", "lv": "shift_lv_degree"},
}
# pandapower stores some missing texts as these.
_MISSING = ("", "nan", "None", "<NA>")


def element_for(transformer: Transformer) -> Element:
    """The table that a transformer belongs in."""
    return "trafo" if transformer.mv is None else "trafo3w"


def read_element(element: object) -> Element:
    """The name of a table of transformers, checked."""
    return read_choice(tuple(SIDES_OF), element, "element")


def table_of(net: Any, name: str) -> Any:
    """One of a net's tables."""
    if not isinstance(net, Mapping) or name not in net:
        raise InputError(tr("needs a pandapower net; got {got}", got=type(net).__name__), "net")
    return net[name]


def row_of(net: Any, element: Element, index: int) -> Row:
    """The columns that have a value."""
    table = table_of(net, element)
    if isinstance(index, bool) or index not in table.index:
        raise InputError(
            tr(
                "the net has no {element} {got}; give one of its indices",
                element=element,
                got=excerpt(index),
            ),
            "index",
        )
    return {
        name: value
        for name, value in table.loc[index].dropna().items()
        if not (isinstance(value, str) and value in _MISSING)
    }


def need(row: Row, name: str) -> Any:
    """A column that must have a value."""
    if name not in row:
        raise InputError(tr("has no value in the net; give it one"), name)
    return row[name]
