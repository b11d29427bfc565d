"""A subcommand and its arguments, as data."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from attrs import field, frozen

from relaycore.i18n._text import Text
from relaycore.report._result import FORMATS, Format, Result

if TYPE_CHECKING:
    from argparse import Namespace


@frozen
class Argument:
    """A command's own argument.

    Args:
        name: A positional argument's name, or a flag with its dashes.
        help: What it is, in a few words.
        options: Keywords for argparse's `add_argument`, such as `type` and `default`.

    Examples:
        >>> from relaycore import Catalogue
        >>> Argument.file("--case", Catalogue("relaycore")("Inputs")).options["metavar"]
        'CASE'
    """

    name: str
    help: Text
    options: Mapping[str, Any] = field(factory=dict)

    @classmethod
    def file(cls, name: str, help: Text) -> "Argument":
        """An argument that names an input file, which `--output` may then not overwrite.

        Args:
            name: Its name, or a flag.
            help: What it is.

        Returns:
            The argument. Its value is a `Path`.
        """
        return cls(name, help, {"type": Path, "metavar": name.lstrip("-").upper()})


@frozen
class Command:
    """A subcommand.

    Args:
        name: What the user types.
        help: What it does, in a few words.
        run: Takes the parsed arguments. It gives a result, or else a file's ready content.
        arguments: Its own arguments.
        formats: What `--format` offers, the default first. With none, the output is text.
        progress: The label of a progress bar. `run` finds its callback, or None, as `progress`.

    Examples:
        >>> from relaycore import Catalogue
        >>> Command("notes", Catalogue("relaycore")("Notes"), lambda args: "none").name
        'notes'
    """

    name: str
    help: Text
    run: "Callable[[Namespace], Result | str | bytes]"
    arguments: tuple[Argument, ...] = field(default=(), kw_only=True)
    formats: tuple[Format, ...] = field(default=FORMATS, kw_only=True)
    progress: Text | None = field(default=None, kw_only=True)
