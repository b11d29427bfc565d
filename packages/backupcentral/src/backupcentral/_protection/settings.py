"""Each zone's settings, with their working."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from backupcentral import _formulas as f
from backupcentral import _words as words
from backupcentral._case import Case
from backupcentral._words import tr
from backupcentral._yard.graph import Graph
from relaycore import Formula, Kind, Worksheet, rated_current
from relaycore.kinds import CURRENT, IMPEDANCE, POWER, TIME, VOLTAGE
from relaycore.typing import Array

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


def _sheet_key(graph: Graph, zone: str, key: str) -> str:
    """The key of a zone's setting. `W_earth`'s pickup must not take that of `W`'s earth pickup."""
    plain = f"{zone}_{key}"
    shorter = (other for other in graph.zones if zone.startswith(f"{other}_"))
    is_taken = any(plain.removeprefix(f"{other}_") in _SETTINGS for other in shorter)
    return f"[{zone}]_{key}" if is_taken else plain


def _step(
    work: Worksheet, graph: Graph, zone: str, key: str, formula: Formula[..., Any], **arguments: Any
) -> float:
    label = tr("{zone}. {what}", zone=zone, what=_SETTINGS[key])
    return work.step(_sheet_key(graph, zone, key), label, formula, **arguments)


def _set(
    work: Worksheet,
    graph: Graph,
    zone: str,
    key: str,
    formula: Formula[..., Any],
    **arguments: float,
) -> float:
    value = _step(work, graph, zone, key, formula, **arguments)
    work.setting(_sheet_key(graph, zone, key), _SETTINGS[key], value, formula.unit)
    return value


def _traditional(work: Worksheet, case: Case, graph: Graph, name: str) -> dict[str, float]:
    options = case.options
    line = case.lines[name]

    def given_or_assumed(
        key: str, kind: Kind, formula: Formula[..., Any], **arguments: Any
    ) -> float:
        if (given := getattr(line, key)) is not None:
            return kind.si(given)
        work.note(
            "traditional_settings_assumed",
            tr(
                "The traditional backup's settings follow our unconfirmed rules. Give a line's "
                "real overcurrent_pickup, distance_reach and zero_sequence_pickup to replace them."
            ),
        )
        load = CURRENT.si(line.max_load_current)
        return _step(
            work,
            graph,
            name,
            key,
            formula,
            max_load_current=load,
            source=words.UNCONFIRMED,
            **arguments,
        )

    names = {"return": "I_set"}
    return {
        "overcurrent_pickup": given_or_assumed(
            "overcurrent_pickup", CURRENT, f.pickup, factor=options.overcurrent_factor, names=names
        ),
        "distance_reach": given_or_assumed(
            "distance_reach",
            IMPEDANCE,
            f.distance_reach,
            voltage=VOLTAGE.si(case.yard.voltage),
            factor=options.distance_factor,
        ),
        "zero_sequence_pickup": given_or_assumed(
            "zero_sequence_pickup",
            CURRENT,
            f.pickup,
            factor=options.zero_sequence_factor,
            names=names,
        ),
    }


def _line(work: Worksheet, case: Case, graph: Graph, name: str) -> dict[str, float]:
    options = case.options
    line = case.lines[name]
    load = CURRENT.si(line.max_load_current)
    own_time = TIME.si(line.distance_time)
    put = partial(_set, work, graph, name)
    return {
        "pickup": put("pickup", f.pickup, factor=options.pickup_factor, max_load_current=load),
        "open_phase_pickup": put(
            "open_phase_pickup",
            f.open_phase_pickup,
            factor=options.open_phase_factor,
            max_open_phase_current=CURRENT.si(line.max_open_phase_current),
        ),
        "live_phase": put(
            "live_phase",
            f.live_phase,
            factor=options.live_phase_factor,
            no_load_current=CURRENT.si(line.no_load_current),
        ),
        "delay": put(
            "delay", f.delay, distance_time=own_time, grading_step=TIME.si(options.grading_step)
        ),
        "earth_pickup": put(
            "earth_pickup", f.earth_pickup, share=options.earth_ratio_share, max_load_current=load
        ),
        **_traditional(work, case, graph, name),
        "own_time": own_time,
        "rated": load,
    }


def work_settings(work: Worksheet, case: Case, graph: Graph) -> Thresholds:
    """Put every zone's settings on the sheet."""
    options = case.options
    zones = {name: _line(work, case, graph, name) for name in case.lines}
    heaviest = max(zone["rated"] for zone in zones.values())
    for name, unit in case.units.items():
        rated = rated_current.raw(POWER.si(unit.rated_power), VOLTAGE.si(case.yard.voltage))
        idle = (
            _UNIT_NO_LOAD * rated
            if unit.no_load_current is None
            else CURRENT.si(unit.no_load_current)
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
                work,
                graph,
                name,
                "live_phase",
                f.live_phase,
                factor=options.live_phase_factor,
                no_load_current=idle,
            ),
            "rated": rated,
        }
    for name in graph.zones[len(zones) :]:
        pickup = _set(
            work,
            graph,
            name,
            "pickup",
            f.pickup,
            factor=options.pickup_factor,
            max_load_current=heaviest,
        )
        delay = _set(
            work,
            graph,
            name,
            "delay",
            f.delay,
            distance_time=TIME.si(options.busbar_time),
            grading_step=TIME.si(options.grading_step),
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
        **{
            key: np.array([zone.get(key, np.inf) for zone in zones.values()])
            for key in Thresholds._fields
        }
    )
