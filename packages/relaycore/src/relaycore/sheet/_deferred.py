"""Fields of a frozen class that get their values when they are first read."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any


class Deferring:
    """A base for a slotted attrs class. Comparing, copying and pickling read the fields too."""

    __slots__ = ("_fills",)

    def _defer(self, **fills: Callable[[], Mapping[str, Any]]) -> None:
        """Empty some fields. Each one's function gives its value by name, and may give others'."""
        for name in fills:
            object.__delattr__(self, name)
        object.__setattr__(self, "_fills", fills)

    # Hidden from type checkers, which would then accept any misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            # Python calls this only for an empty slot or an unknown name.
            fills = {} if name == "_fills" else getattr(self, "_fills", {})
            if fill := fills.get(name):
                for field, value in fill().items():
                    object.__setattr__(self, field, value)
                    fills.pop(field, None)
            return object.__getattribute__(self, name)
