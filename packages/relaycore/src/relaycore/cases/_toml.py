"""Plain data as TOML. Python only reads it, and a bare install has no library that writes it."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

_ESCAPED = re.compile(r'["\\\x00-\x1f\x7f]')


def _string(text: str) -> str:
    def escape(match: re.Match[str]) -> str:
        return f"\\{match[0]}" if match[0] in '"\\' else f"\\u{ord(match[0]):04x}"

    return f'"{_ESCAPED.sub(escape, text)}"'


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _string(name)


def _value(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, list):
        return f"[{', '.join(map(_value, value))}]"
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_key(key)} = {_value(item)}' for key, item in value.items())} }}"
    return _string(value)


def _has_heading(value: object) -> bool:
    if isinstance(value, list):
        return bool(value) and all(isinstance(item, Mapping) for item in value)
    return isinstance(value, Mapping)


def _lines(table: Mapping[str, Any], path: str) -> Iterator[str]:
    for key, value in table.items():
        if not _has_heading(value):
            yield f"{_key(key)} = {_value(value)}"
    for key, value in table.items():
        name = f"{path}{_key(key)}"
        if isinstance(value, Mapping):
            # A table of tables alone needs no heading of its own.
            if not value or not all(map(_has_heading, value.values())):
                yield f"\n[{name}]"
            yield from _lines(value, f"{name}.")
        elif _has_heading(value):
            for item in value:
                yield f"\n[[{name}]]"
                yield from _lines(item, f"{name}.")


def toml(data: Mapping[str, Any]) -> str:
    """A file of texts, numbers, booleans, lists and tables."""
    return "\n".join(_lines(data, "")).lstrip("\n") + "\n"
