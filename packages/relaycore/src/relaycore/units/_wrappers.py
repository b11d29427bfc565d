"""Containers that hold a unit where numpy does not look, and would be read as bare numbers."""

from typing import Any

import numpy as np
import pint

from relaycore._errors import InputError, excerpt
from relaycore._words import tr

_PLAIN = (float, int, str, np.ndarray, list, tuple, np.float64, type(None))
_NO_UNIT = ("", "1", "dimensionless")


def unwrap(value: Any) -> Any:
    """The pint quantity inside an xarray or a pandas column. Anything else is left as it is."""
    if type(value) in _PLAIN or isinstance(value, pint.Quantity):
        return value
    if hasattr(type(value), "dims") and isinstance(getattr(value, "data", None), pint.Quantity):
        return value.data
    if isinstance(getattr(getattr(value, "dtype", None), "units", None), pint.Unit):
        return getattr(value, "array", value).quantity
    return value


def _hidden_unit(value: Any) -> object:
    notes = getattr(value, "attrs", None)
    notes = notes if isinstance(notes, dict) else {}
    # astropy and scipp say `unit`; unyt says `units`; dask keeps a sample of its blocks in `_meta`.
    holders = [value, getattr(value, "_meta", None), getattr(value, "dtype", None)]
    if hasattr(type(value), "columns"):
        holders += list(getattr(value, "dtypes", ()))
    found = [notes.get(name) for name in ("unit", "units")]
    found += [getattr(holder, name, None) for holder in holders for name in ("unit", "units")]
    return next((unit for unit in found if unit is not None and str(unit) not in _NO_UNIT), None)


def refuse_hidden_unit(value: Any) -> None:
    """Refuse what is about to be read as plain numbers, if it carries a unit of its own."""
    if type(value) not in _PLAIN and (unit := _hidden_unit(value)) is not None:
        raise InputError(
            tr(
                "this {container} carries the unit {unit}, which would be lost; give it as a pint "
                "quantity",
                container=type(value).__name__,
                unit=excerpt(str(unit)),
            )
        )
