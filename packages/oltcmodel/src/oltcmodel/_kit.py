"""Taps and fault currents as SI arrays, for calculators that are built on this package.

They are private to this repository, and may change with oltcmodel's minor version.
"""

from oltcmodel._faults import ThroughFaults, through_faults
from oltcmodel._taps import TapGrid

__all__ = ["TapGrid", "ThroughFaults", "through_faults"]
