"""Reading on after a mistake, so that the user hears of them all at once."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any, NoReturn, TypeVar

import attrs

from relaycore._errors import MOST_ERRORS, InputError, alone

T = TypeVar("T")


class _NotReadError(Exception):
    """A check needs a value that could not be read."""


class Unread:
    """Stands in a field for a value that could not be read, until the other fields are read too.

    It counts as given, but any use of it ends the check that tried. No finished object holds one.
    """

    def __init__(self, error: InputError) -> None:
        self._error = error

    def _refuse(self, *_: object) -> NoReturn:
        raise _NotReadError

    __getattr__ = __bool__ = __eq__ = __hash__ = __iter__ = __len__ = __str__ = _refuse


def read_each(
    read: Callable[[Any], T], items: Iterable[tuple[str, object]]
) -> Iterator[T | InputError]:
    """Each value as it is read, or else its mistakes under its key."""
    count = 0
    for key, value in items:
        try:
            yield read(value)
        except InputError as error:
            yield error.under(key)
            count += len(error.errors)
            if count >= MOST_ERRORS:
                return


def read_all(read: Callable[[Any], T], items: Iterable[tuple[str, object]]) -> list[T]:
    """Read values that each have a key, and raise the mistakes of them all."""
    outcomes = list(read_each(read, items))
    InputError.raise_all(item for item in outcomes if isinstance(item, InputError))
    return [item for item in outcomes if not isinstance(item, InputError)]


def check_all(*checks: Callable[[], object]) -> None:
    """Run every check, and raise one mistake for each key that they find at fault."""
    found: dict[str, InputError] = {}
    unread = False
    for check in checks:
        try:
            check()
        except InputError as error:
            for each in error.errors:
                found.setdefault(each.key, each)
        except _NotReadError:
            unread = True
        except Exception:
            # A later check may rely on what an earlier one has refused, or could not make sure of.
            if not found and not unread:
                raise
    InputError.raise_all(map(alone, found.values()))


def refuse_unread(instance: Any, _: object, value: object) -> None:
    """An attrs validator. Those run once every field is converted, and so see every mistake."""
    if type(value) is not Unread:
        return
    values = (getattr(instance, field.name) for field in attrs.fields(type(instance)))
    errors = [item._error for item in values if type(item) is Unread] or [value._error]
    # The checks between keys, as far as they can go without the unread ones.
    with suppress(Exception):
        try:
            instance.__attrs_post_init__()
        except InputError as error:
            errors.append(error)
    InputError.raise_all(errors)
