"""Centralised backup protection of 330-750 kV switchyards."""

from backupcentral._calculate import Result, Settings, calculate
from backupcentral._case import (
    Case,
    Line,
    Options,
    Unit,
    Yard,
    case_schema,
    read_case,
    result_schema,
)
from backupcentral._evaluate import Decision, Evaluation, Trip, evaluate
from backupcentral._formulas import (
    delay,
    duplication_failure,
    duplication_false_trip,
    live_phase,
    open_phase_pickup,
    pickup,
    voting_failure,
)
from backupcentral._protection.logic import (
    delayed,
    directional_trip,
    measuring_alarm,
    position_alarm,
    power_into_zone,
    two_live_phases,
    two_of_three,
)
from backupcentral._study.scores import Score, Study, study
from backupcentral._version import __version__

__all__ = [
    "Case",
    "Decision",
    "Evaluation",
    "Line",
    "Options",
    "Result",
    "Score",
    "Settings",
    "Study",
    "Trip",
    "Unit",
    "Yard",
    "__version__",
    "calculate",
    "case_schema",
    "delay",
    "delayed",
    "directional_trip",
    "duplication_failure",
    "duplication_false_trip",
    "evaluate",
    "live_phase",
    "measuring_alarm",
    "open_phase_pickup",
    "pickup",
    "position_alarm",
    "power_into_zone",
    "read_case",
    "result_schema",
    "study",
    "two_live_phases",
    "two_of_three",
    "voting_failure",
]
