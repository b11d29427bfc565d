"""The errors that a user can cure."""

import difflib
import importlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from os import PathLike
from types import ModuleType

from relaycore import _words as words
from relaycore._words import tr
from relaycore.i18n._text import Text, show
from relaycore.typing import Language


def name_of(source: object) -> str:
    """What a message calls a path or an open file. Bytes and mappings have no name."""
    name = source if isinstance(source, str | PathLike) else getattr(source, "name", "")
    return str(name) if isinstance(name, str | PathLike) else ""


class InputError(ValueError):
    """Input that cannot be used. The message names the place, the cause and the cure.

    Attributes:
        key: The argument or the dotted case-file key at fault, or `""`.
        file: The file that held it, or `""`.
    """

    def __init__(self, problem: Text | str, key: str = "", file: str = "") -> None:
        super().__init__(problem)
        self.problem = problem
        self.key = key
        self.file = file

    def render(self, lang: Language = "en") -> str:
        """The message in one language."""
        return ": ".join(show(part, lang) for part in (self.file, self.key, self.problem) if part)

    def under(self, key: str) -> "InputError":
        """Move the error one level deeper into the input.

        Args:
            key: The key of the table or the argument that holds this error's own key.

        Returns:
            The same error with a longer key.
        """
        joint = "" if not self.key or self.key.startswith("[") else "."
        return InputError(self.problem, key + joint + self.key, self.file)

    @classmethod
    def missing(cls, key: str, label: Text, *, example: str = "") -> "InputError":
        """Make the error for a key that must be given.

        Args:
            key: The key.
            label: What it holds.
            example: A value as the user could write it.

        Returns:
            The error, to be raised.
        """
        if example:
            return cls(words.MISSING_VALUE(label=label, example=example), key)
        return cls(tr("is missing ({label}); add it", label=label), key)

    @staticmethod
    @contextmanager
    def in_file(path: object) -> Iterator[None]:
        """Name a file in any input error of a `with` block that names none yet.

        Args:
            path: The path or the open file that is being read. Anything else has no name.

        Yields:
            Nothing.
        """
        try:
            yield
        except InputError as error:
            error.file = error.file or name_of(path)
            raise

    def __str__(self) -> str:
        return self.render()


class MissingExtraError(ImportError):
    """An optional library is absent. The message has the command that installs it."""

    def render(self, lang: Language = "en") -> str:
        """The message in one language."""
        return show(self.args[0], lang)


def excerpt(value: object) -> str:
    """A user's value, short enough to quote.

    Args:
        value: Anything.

    Returns:
        At most 60 characters, with text in quotes.

    Examples:
        >>> excerpt("10 kV")
        '"10 kV"'
    """
    try:
        text = f'"{value}"' if isinstance(value, str) else str(value)
    except (ValueError, RecursionError):
        text = type(value).__name__
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(word: str, known: Iterable[str]) -> Text:
    """The nearest known word, or all of them when none is near.

    Args:
        word: What the user typed.
        known: What it could have been.

    Returns:
        A sentence for an error message.

    Examples:
        >>> str(suggestion("gird", ["grid", "faults"]))
        'Did you mean "grid"?'
    """
    names = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word[:100].casefold(), names, n=1)
    if near:
        return tr('Did you mean "{name}"?', name=names[near[0]])
    return tr("The known ones are: {names}", names=tuple(names.values()))


def load_extra(module: str, *, install: str) -> ModuleType:
    """Import an optional library, or say what to `pip install`.

    Args:
        module: Its import name.
        install: What to put after `pip install`.

    Returns:
        The module.

    Raises:
        MissingExtraError: If it is not installed.

    Examples:
        >>> load_extra("numpy", install="numpy").__name__
        'numpy'
    """
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            tr(
                "this needs {module}, which is not installed. Run: python -m pip install {install}",
                module=module,
                install=install,
            )
        ) from error
