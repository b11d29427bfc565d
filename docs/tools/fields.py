"""The rows that describe an input class's fields."""

from typing import Any, Literal, get_args, get_origin

import attrs

from relaycore.i18n._text import Amount, show
from relaycore.inputs._echo import default_of, leaf_of
from relaycore.inputs._fields import describe, key_of


def _names(field: Any) -> str:
    """The key in a case file, over the argument in Python where that differs."""
    return "<br>".join(f"`{name}`" for name in dict.fromkeys((key_of(field), field.alias)))


def _takes(field: Any) -> str:
    kind, hints = describe(field).kind, (field.type, *get_args(field.type))
    choices = [choice for hint in hints if get_origin(hint) is Literal for choice in get_args(hint)]
    if choices:
        words = ", ".join(f'`"{choice}"`' for choice in choices)
        others = [hint for hint in get_args(field.type) if get_origin(hint) is not Literal]
        is_closed = get_origin(field.type) is Literal or others in ([], [type(None)])
        return words if is_closed else f"see the text; or {words}"
    if bool in hints:
        return "`true`, `false`"
    if int in hints:
        return "a whole number"
    if kind:
        return str(kind.name) if kind.bare else f'{kind.name}, as `"{kind.example}"`'
    return "text" if field.type in (str, str | None) else "see the text"


def _shown_default(field: Any) -> str:
    default = default_of(field)
    if default is attrs.NOTHING:
        return "**needed**"
    if default in (None, (), "", {}) or attrs.has(type(default)):
        return "—"
    leaf = leaf_of(default, describe(field).kind)
    return (
        show(Amount(leaf.value, leaf.unit), "en") if isinstance(leaf, Amount) else str(leaf).lower()
    )


def key_rows(cls: Any) -> list[list[str]]:
    """Each key, with its meaning, what it takes and its default."""
    return [
        [_names(field), str(describe(field).label), _takes(field), _shown_default(field)]
        for field in attrs.fields(cls)
    ]


def coefficient_rows(cls: Any) -> list[list[str]]:
    """Each key that has a source, with its meaning, its default and that source."""
    rows = []
    for field in attrs.fields(cls):
        about = describe(field)
        if about.source:
            rows.append([_names(field), str(about.label), _shown_default(field), str(about.source)])
    return rows
