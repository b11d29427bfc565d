"""Keys that are two ways of giving one thing, and keys that need each other."""

from relaycore._errors import InputError
from relaycore._words import tr


def given(record: object, *keys: str) -> list[str]:
    """Those of the keys that have a value."""
    values = {key: getattr(record, key) for key in keys}
    return [key for key, value in values.items() if not _is_absent(value)]


def _is_absent(value: object) -> bool:
    return value is None or value is False or (isinstance(value, tuple) and not value)


def both_given(first: str, second: str) -> InputError:
    """The error for two ways of giving one thing."""
    problem = tr("give either {first} or {second}, not both", first=first, second=second)
    return InputError(problem, second)


def half_given(present: str, missing: str) -> InputError:
    """The error for a key without the one that it goes with."""
    problem = tr(
        "is missing, and {present} needs it; add {missing}, or remove {present}",
        present=present,
        missing=missing,
    )
    return InputError(problem, missing)


def one_way(record: object, *keys: str) -> None:
    """Refuse more than one of these keys."""
    found = given(record, *keys)
    if len(found) > 1:
        raise both_given(found[0], found[1])


def needs(record: object, key: str, other: str) -> None:
    """Refuse `key` without `other`."""
    if given(record, key) and not given(record, other):
        raise half_given(key, other)


def together(record: object, first: str, second: str) -> None:
    """Refuse either key without the other."""
    needs(record, first, second)
    needs(record, second, first)
