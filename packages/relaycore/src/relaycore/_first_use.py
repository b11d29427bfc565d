"""Public names that a package imports only when they are first used."""

from collections.abc import Callable, Collection, Mapping
from importlib import import_module
from typing import Any


def on_first_use(
    package: dict[str, Any], homes: Mapping[str, Collection[str]]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Make a package's `__getattr__` and `__dir__`, so that a command loads only its own job.

    Args:
        package: The `globals()` of its `__init__.py`.
        homes: By module, the names to take from it.

    Returns:
        The two functions.

    Examples:
        >>> get, names = on_first_use({"__name__": "demo"}, {"math": ["sqrt"]})
        >>> get("sqrt")(9), "sqrt" in names()
        (3.0, True)
    """
    home_of = {name: module for module, names in homes.items() for name in names}

    def get(name: str) -> object:
        if name not in home_of:
            raise AttributeError(f"module {package['__name__']!r} has no attribute {name!r}")
        package[name] = getattr(import_module(home_of[name]), name)
        return package[name]

    return get, lambda: sorted({*package, *home_of})
