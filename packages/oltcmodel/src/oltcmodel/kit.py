"""Taps and fault currents as SI arrays, for calculators that are built on this package.

These change with oltcmodel's minor versions, so a calculator pins one.
"""

from oltcmodel._faults import ThroughFaults, through_faults
from oltcmodel._taps import TapGrid

__all__ = ["TapGrid", "ThroughFaults", "through_faults"]
