"""Transformer differential protection on the RNT-565: turns, and checks of their safety."""

from rnt565._calculate import Result, Settings, calculate
from rnt565._case import (
    Case,
    Connections,
    Hardware,
    Installed,
    Options,
    case_schema,
    read_case,
    result_schema,
)
from rnt565._compare import Comparison, compare
from rnt565._fleet import calculate_fleet, write_fleet_template
from rnt565._formulas import (
    arm_current,
    balanced_turns,
    balancing_turns,
    improved_pickup,
    operating_turns,
    required_pickup,
    sensitivity,
    unbalance_current,
    working_turns,
)
from rnt565._relay.wiring import Coil
from rnt565._version import __version__

__all__ = [
    "Case",
    "Coil",
    "Comparison",
    "Connections",
    "Hardware",
    "Installed",
    "Options",
    "Result",
    "Settings",
    "__version__",
    "arm_current",
    "balanced_turns",
    "balancing_turns",
    "calculate",
    "calculate_fleet",
    "case_schema",
    "compare",
    "improved_pickup",
    "operating_turns",
    "read_case",
    "required_pickup",
    "result_schema",
    "sensitivity",
    "unbalance_current",
    "working_turns",
    "write_fleet_template",
]
