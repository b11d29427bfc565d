"""Quantities, per-unit bases, nameplates and reports for relay protection calculations."""

from relaycore._case import FaultLevel, Faults, Grid, Sources
from relaycore._ct import CT
from relaycore._errors import InputError, MissingExtraError
from relaycore._fleet.run import Fleet
from relaycore._formulas import rated_current, secondary_current
from relaycore._impedances import LoadLoss, Uk
from relaycore._perunit import Base, PerUnit
from relaycore._quantities import parse_quantity
from relaycore._result import Result
from relaycore._tap_changer import TapChanger, TapUk
from relaycore._transformer import Transformer, Winding
from relaycore._vector_group import VectorGroup
from relaycore._version import __version__

__all__ = [
    "CT",
    "Base",
    "FaultLevel",
    "Faults",
    "Fleet",
    "Grid",
    "InputError",
    "LoadLoss",
    "MissingExtraError",
    "PerUnit",
    "Result",
    "Sources",
    "TapChanger",
    "TapUk",
    "Transformer",
    "Uk",
    "VectorGroup",
    "Winding",
    "__version__",
    "parse_quantity",
    "rated_current",
    "secondary_current",
]
