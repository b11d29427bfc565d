"""The parts of a result that show themselves in a notebook."""

from typing import TypeVar

T = TypeVar("T")


class Displayed:
    """A base for an attrs class or a mapping, which then shows itself in Jupyter as a table.

    Examples:
        >>> import attrs
        >>> @attrs.frozen
        ... class Settings(Displayed):
        ...     turns: int
        >>> "<td>8</td>" in Settings(8)._repr_html_()
        True
    """

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        from relaycore.report._notebook import html_of

        return html_of(self)


class Part(Displayed, dict[str, T]):
    """One of a sheet's mappings."""

    __slots__ = ()
