"""The type aliases that public signatures use.

Attributes:
    Quantity: A pint quantity of any registry.
    QuantityLike: A quantity, or text such as `"10,5 кВ"`.
    Dimensionless: A number or an array; a quantity or a `PerUnit` if an argument was one.
    Array: A numpy array of floats.
    Flags: A numpy array of booleans.
    Phasors: A numpy array of complex rms values.
    Side: A transformer's side.
    Language: A report's language.
    FilePath: A file's path.
    Readable: A file's path, its content as bytes, or the file opened for reading.
    CaseSource: A case as a `Readable`, as the text of its file, or as a mapping of its keys.
    FleetSource: A table as a `Readable`, a pandas DataFrame, or mappings.
    Progress: A callback of the items done and the items in all.
"""

from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
import pint
from numpy.typing import NDArray

if TYPE_CHECKING:
    # The one base of every registry's quantities that pint 0.25 and 0.26 both type alike.
    from pint.facets.plain import PlainQuantity

    from relaycore import PerUnit

    Quantity: TypeAlias = PlainQuantity[Any]
else:
    Quantity = pint.Quantity

QuantityLike: TypeAlias = Quantity | str
Array: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Phasors: TypeAlias = NDArray[np.complex128]
Dimensionless: TypeAlias = "float | Array | Quantity | PerUnit"
Side: TypeAlias = Literal["hv", "mv", "lv"]
Language: TypeAlias = Literal["en", "uk"]
FilePath: TypeAlias = str | PathLike[str]
Readable: TypeAlias = FilePath | bytes | bytearray | IO[bytes] | IO[str]
CaseSource: TypeAlias = Readable | Mapping[str, Any]
FleetSource: TypeAlias = Readable | Iterable[Any]
Progress: TypeAlias = Callable[[int, int], None]

__all__ = [
    "Array",
    "CaseSource",
    "Dimensionless",
    "FilePath",
    "Flags",
    "FleetSource",
    "Language",
    "Phasors",
    "Progress",
    "Quantity",
    "QuantityLike",
    "Readable",
    "Side",
]
