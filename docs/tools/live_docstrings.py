"""Gives the API pages the docstrings that help() shows, where an input class lists its fields."""

import inspect
from typing import Any

import griffe


class LiveDocstrings(griffe.Extension):
    def on_class(self, *, cls: griffe.Class, **_: Any) -> None:
        if cls.docstring and not cls.name.startswith("_") and isinstance(cls.parent, griffe.Module):
            live = getattr(griffe.dynamic_import(cls.parent.path), cls.name, None)
            if live is not None and hasattr(live, "__attrs_attrs__"):
                cls.docstring.value = inspect.getdoc(live) or ""
