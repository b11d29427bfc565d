"""Fields of a frozen class that get their values when one of them is first read."""

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any


class Deferring:
    """A base for a slotted attrs class. Comparing, copying and pickling read the fields too."""

    __slots__ = ("_fill",)

    def _defer(self, names: Iterable[str], fill: Callable[[], Mapping[str, Any]]) -> None:
        """Empty some fields. `fill` gives their values, by name."""
        names = tuple(names)
        for name in names:
            object.__delattr__(self, name)
        object.__setattr__(self, "_fill", (names, fill))

    # Hidden from type checkers, which would then accept any misspelt attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            # Python calls this only for an empty slot or an unknown name.
            pending = None if name == "_fill" else getattr(self, "_fill", None)
            if pending and name in pending[0]:
                for field, value in pending[1]().items():
                    object.__setattr__(self, field, value)
                object.__setattr__(self, "_fill", None)
            return object.__getattribute__(self, name)
