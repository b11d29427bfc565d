"""Case files, and the input that a stored JSON result echoes."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import attrs

from relaycore import _words as words
from relaycore._errors import InputError, excerpt, suggestion
from relaycore._words import tr
from relaycore.inputs._fields import from_mapping, key_of
from relaycore.inputs._files import as_path, read_text
from relaycore.inputs._limits import CASE_BYTES, RESULT_BYTES
from relaycore.typing import FilePath
from relaycore.units._parse import DecimalMark, decimal_mark, fold, settle

T = TypeVar("T")

FORMAT = 1
_OTHERS = "other_calculators"


def check_format(version: object) -> None:
    """Refuse a file of a format that this release does not know."""
    if isinstance(version, bool) or version not in (FORMAT, str(FORMAT)):
        raise InputError(
            tr(
                "this release reads format {known}, not {got}; upgrade the package",
                got=excerpt(version),
                known=FORMAT,
            ),
            "format",
        )


def stored_input(path: FilePath) -> dict[str, Any]:
    """The `input` of a stored JSON result."""
    import json

    try:
        stored = json.loads(read_text(path, limit=RESULT_BYTES))
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr("is not valid JSON: {cause}. Use the file as it was written", cause=str(error)),
            file=str(path),
        ) from None
    with InputError.in_file(path):
        if not isinstance(stored, dict) or not isinstance(stored.get("input"), dict):
            raise InputError(words.NOT_A_RESULT)
        check_format(stored.get("format"))
    return dict(stored["input"])


def _toml(path: FilePath) -> dict[str, Any]:
    import tomllib

    text = read_text(path, limit=CASE_BYTES)
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            # Text pasted from Word has no-break spaces, which TOML takes only inside quotes.
            return tomllib.loads(text.replace("\u00a0", " "))
    except (ValueError, RecursionError) as error:
        raise InputError(
            tr(
                "is not valid TOML: {cause}. A value with a unit or a decimal comma needs straight "
                'quotes, as in "10,5 kV"',
                cause=str(error),
            )
        ) from None


def _texts(data: object) -> Iterator[str]:
    if isinstance(data, str):
        yield data
    elif isinstance(data, dict):
        for key, value in data.items():
            if fold(key) != "name":
                yield from _texts(value)
    elif isinstance(data, list):
        for value in data:
            yield from _texts(value)


def _settled(data: Any, mark: DecimalMark | None) -> Any:
    if isinstance(data, dict):
        return {k: v if fold(k) == "name" else _settled(v, mark) for k, v in data.items()}
    if isinstance(data, list):
        return [_settled(value, mark) for value in data]
    return settle(data, mark) if isinstance(data, str) else data


def _check_unknown(key: str, known: list[str], installed: Callable[[], Iterable[str]]) -> None:
    known = [*known, *installed()]
    if fold(key) not in map(fold, known):
        hint = suggestion(key, known)
        raise InputError(tr("unknown key. {hint}", hint=hint), key[:100])


def _declared(data: dict[str, Any]) -> list[str]:
    """The tables that the file itself says are other calculators'."""
    names: object = next((value for key, value in data.items() if fold(key) == fold(_OTHERS)), [])
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        problem = tr('needs a list of table names, such as ["mine"]; got {got}', got=excerpt(names))
        raise InputError(problem, _OTHERS)
    return names


def load_case(
    cls: type[T], path: FilePath, *, others: Iterable[str], installed: Callable[[], Iterable[str]]
) -> T:
    """A calculator's case from a TOML file or a stored JSON result.

    One file serves several calculators, and each leaves the tables of the others unread. Those
    are `others`, any that the file declares, and any that `installed` names.
    """
    case_class: Any = cls
    own = [key_of(field) for field in attrs.fields(case_class)]
    with InputError.in_file(path):
        data = stored_input(path) if as_path(path).suffix.lower() == ".json" else _toml(path)
        try:
            data = _settled(data, decimal_mark(_texts(data)))
        except RecursionError:
            raise InputError(
                tr("has tables nested far deeper than any case; check that it is the right file")
            ) from None
        known = [*own, "format", _OTHERS, *others, *_declared(data)]
        for key in list(data):
            if fold(key) not in map(fold, known):
                _check_unknown(key, known, installed)
            if fold(key) == "format":
                check_format(data[key])
            if fold(key) not in map(fold, own):
                del data[key]
        return from_mapping(cls, data)
