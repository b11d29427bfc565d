"""Each zone's settings, with their working."""

from typing import NamedTuple

import numpy as np

from backupcentral import _formulas as f
from backupcentral import _words as words
from backupcentral._case import Case, Line
from backupcentral._graph import Graph
from backupcentral._words import tr
from relaycore import rated_current
from relaycore._kit import (
    CURRENT,
    IMPEDANCE,
    POWER,
    TIME,
    VOLTAGE,
    Array,
    Formula,
    Worksheet,
    si,
)

_SETTINGS = {
    "pickup": tr("Pickup"),
    "open_phase_pickup": tr("Pickup with a phase open"),
    "live_phase": tr("Current of a live phase"),
    "delay": tr("Delay"),
    "earth_pickup": tr("Least change for an earth fault"),
    "overcurrent_pickup": tr("Pickup of the overcurrent backup"),
    "distance_reach": tr("Reach of the distance backup"),
    "zero_sequence_pickup": tr("Pickup of the zero-sequence backup"),
}

# A unit with no stated no-load current is taken to draw this share of its rating.
_UNIT_NO_LOAD = 0.01


class Thresholds(NamedTuple):
    """SI values by zone. A zone that has no such element holds infinity."""

    pickup: Array
    open_phase_pickup: Array
    live_phase: Array
    earth_pickup: Array
    delay: Array
    overcurrent_pickup: Array
    distance_reach: Array
    zero_sequence_pickup: Array
    own_time: Array
    rated: Array


def _set(work: Worksheet, zone: str, key: str, formula: Formula[...], *values: float) -> float:
    label = tr("{zone}. {what}", zone=zone, what=_SETTINGS[key])
    value: float = work.step(f"{zone}_{key}", label, formula, *values)
    work.setting(f"{zone}_{key}", _SETTINGS[key], value, formula.unit)
    return value


def _traditional(work: Worksheet, case: Case, name: str, line: Line) -> dict[str, float]:
    options, load, found = case.options, si(line.max_load_current, CURRENT), {}
    rules: dict[str, tuple[Formula[...], tuple[float, ...]]] = {
        "overcurrent_pickup": (f.pickup, (options.overcurrent_factor, load)),
        "distance_reach": (
            f.distance_reach,
            (si(case.yard.voltage, VOLTAGE), options.distance_factor, load),
        ),
        "zero_sequence_pickup": (f.pickup, (options.zero_sequence_factor, load)),
    }
    for key, (formula, values) in rules.items():
        if (given := getattr(line, key)) is not None:
            found[key] = si(given, IMPEDANCE if key == "distance_reach" else CURRENT)
            continue
        label = tr("{zone}. {what}", zone=name, what=_SETTINGS[key])
        names = None if key == "distance_reach" else {"return": "I_set"}
        found[key] = work.step(
            f"{name}_{key}", label, formula, *values, names=names, source=words.UNCONFIRMED
        )
        work.note(
            "traditional_settings_assumed",
            tr(
                "The traditional backup's settings follow our unconfirmed rules. Give a line's "
                "real overcurrent_pickup, distance_reach and zero_sequence_pickup to replace them."
            ),
        )
    return found


def _line(work: Worksheet, case: Case, name: str, line: Line) -> dict[str, float]:
    options, load, own_time = (
        case.options,
        si(line.max_load_current, CURRENT),
        si(line.distance_time, TIME),
    )
    rules: dict[str, tuple[Formula[...], float, float]] = {
        "pickup": (f.pickup, options.pickup_factor, load),
        "open_phase_pickup": (
            f.open_phase_pickup,
            options.open_phase_factor,
            si(line.max_open_phase_current, CURRENT),
        ),
        "live_phase": (f.live_phase, options.live_phase_factor, si(line.no_load_current, CURRENT)),
        "delay": (f.delay, own_time, si(options.grading_step, TIME)),
        "earth_pickup": (f.earth_pickup, options.earth_ratio_share, load),
    }
    found = {key: _set(work, name, key, *rule) for key, rule in rules.items()}
    return {**found, **_traditional(work, case, name, line), "own_time": own_time, "rated": load}


def work_settings(work: Worksheet, case: Case, graph: Graph) -> Thresholds:
    """Put every zone's settings on the sheet."""
    options = case.options
    zones = {name: _line(work, case, name, line) for name, line in case.lines.items()}
    heaviest = max(zone["rated"] for zone in zones.values())
    for name, unit in case.units.items():
        rated = rated_current.raw(si(unit.rated_power, POWER), si(case.yard.voltage, VOLTAGE))
        idle = (
            _UNIT_NO_LOAD * rated
            if unit.no_load_current is None
            else si(unit.no_load_current, CURRENT)
        )
        if unit.no_load_current is None:
            work.note(
                "unit_no_load_assumed",
                tr(
                    "A unit with no no_load_current is taken to draw 1 % of its rated current. "
                    "That is our unconfirmed default."
                ),
            )
        zones[name] = {
            "live_phase": _set(
                work, name, "live_phase", f.live_phase, options.live_phase_factor, idle
            ),
            "rated": rated,
        }
    for name in graph.zones[len(zones) :]:
        pickup = _set(work, name, "pickup", f.pickup, options.pickup_factor, heaviest)
        delay = _set(
            work,
            name,
            "delay",
            f.delay,
            si(options.busbar_time, TIME),
            si(options.grading_step, TIME),
        )
        zones[name] = {
            "pickup": pickup,
            "open_phase_pickup": pickup,
            "delay": delay,
            "rated": heaviest,
        }
        work.note(
            "busbar_settings_are_ours",
            tr("A busbar takes the pickup of the most loaded line. That rule is ours."),
        )
    work.note("reconstruction", words.RECONSTRUCTION)
    return Thresholds(
        *(
            np.array([zone.get(key, np.inf) for zone in zones.values()])
            for key in Thresholds._fields
        )
    )
