"""Case files, and the input that a stored JSON result echoes."""

from collections.abc import Iterator
from typing import Any, TypeVar

import attrs

from relaycore import _words as words
from relaycore._errors import InputError, excerpt, in_file, suggestion
from relaycore._files import FilePath, as_path, read_text
from relaycore._limits import CASE_BYTES, RESULT_BYTES
from relaycore._parse import DecimalMark, decimal_mark, fold, settle
from relaycore._schema import key_of, structure
from relaycore._words import tr

T = TypeVar("T")

FORMAT = 1
# One file serves several calculators, and each leaves the tables of the others unread.
_CALCULATOR_TABLES = ("ret670", "rnt565", "oltcmodel", "backupcentral")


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
    with in_file(path):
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


def load_case(cls: type[T], path: FilePath) -> T:
    """A calculator's case from a TOML file or a stored JSON result."""
    case_class: Any = cls
    own = [key_of(field) for field in attrs.fields(case_class)]
    with in_file(path):
        data = stored_input(path) if as_path(path).suffix.lower() == ".json" else _toml(path)
        try:
            data = _settled(data, decimal_mark(_texts(data)))
        except RecursionError:
            raise InputError(
                tr("has tables nested far deeper than any case; check that it is the right file")
            ) from None
        known = [*own, "format", *_CALCULATOR_TABLES]
        for key in list(data):
            if fold(key) not in map(fold, known):
                raise InputError(tr("unknown key. {hint}", hint=suggestion(key, known)), key[:100])
            if fold(key) == "format":
                check_format(data[key])
            if fold(key) not in map(fold, own):
                del data[key]
        return structure(cls, data)
