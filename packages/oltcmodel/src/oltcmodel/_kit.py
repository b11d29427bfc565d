"""Taps and fault currents as SI arrays, for calculators that are built on this package.

They are private to this repository, and may change with oltcmodel's minor version.
"""

from oltcmodel._network import phase_shift
from oltcmodel._service import Proof, first_largest
from oltcmodel._taps import TapGrid

__all__ = ["Proof", "TapGrid", "first_largest", "phase_shift"]
