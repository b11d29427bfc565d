"""Each zone's settings, with their working."""

from typing import Any, NamedTuple

import numpy as np
from attrs import frozen

from backupcentral import _formulas as f
from backupcentral import _words as words
from backupcentral._case import Case
from backupcentral._words import tr
from backupcentral._yard.graph import Graph, named
from backupcentral._yard.network import charging, feeder_impedance, line_impedance
from relaycore import Formula, Worksheet, rated_current
from relaycore.kinds import CURRENT, IMPEDANCE, POWER, REACTIVE_POWER, TIME, VOLTAGE
from relaycore.typing import Array, Phasors

_LABELS = {
    "rated_current": tr("Rated current"),
    "pickup": tr("Pickup"),
    "open_phase_pickup": tr("Pickup with a phase open"),
    "live_phase": tr("Current of a live phase"),
    "delay": tr("Delay"),
    "earth_pickup": tr("Least change for an earth fault"),
    "sensitive_delay": tr("Delay of the sensitive stage"),
    "overcurrent_pickup": tr("Pickup of the overcurrent backup"),
    "distance_reach": tr("Reach of the distance backup"),
    "zero_sequence_pickup": tr("Pickup of the zero-sequence backup"),
}

# A transformer with no stated no-load current is taken to draw this share of its rating.
_NO_LOAD = 0.01
# What a zone holds for an element that it does not have.
_ABSENT = {"impedance": 0j, "zero_impedance": 0j, "charging": 0.0}


class Thresholds(NamedTuple):
    """SI values by zone. An absent element holds infinity, and an unknown impedance 0."""

    pickup: Array
    open_phase_pickup: Array
    live_phase: Array
    earth_pickup: Array
    delay: Array
    sensitive_delay: Array
    overcurrent_pickup: Array
    distance_reach: Array
    zero_sequence_pickup: Array
    own_time: Array
    rated: Array
    impedance: Phasors
    zero_impedance: Phasors
    charging: Array


def sheet_key(graph: Graph, zone: str, key: str) -> str:
    """The key of a zone's setting. `W_earth`'s pickup must not take that of `W`'s earth pickup."""
    plain = f"{zone}_{key}"
    shorter = (other for other in graph.zones if zone.startswith(f"{other}_"))
    is_taken = any(plain.removeprefix(f"{other}_") in _LABELS for other in shorter)
    return f"[{zone}]_{key}" if is_taken else plain


@frozen
class _Zone:
    """Works out one zone's values, and puts each on the sheet."""

    work: Worksheet
    case: Case
    graph: Graph
    name: str
    values: dict[str, Any]

    def step(self, key: str, formula: Formula[..., Any], **arguments: Any) -> float:
        label = tr("{zone}. {what}", zone=self.name, what=_LABELS[key])
        value = self.work.step(sheet_key(self.graph, self.name, key), label, formula, **arguments)
        self.values[key] = value
        return value

    def set(self, key: str, formula: Formula[..., Any], **arguments: Any) -> float:
        value = self.step(key, formula, **arguments)
        label = tr("{zone}. {what}", zone=self.name, what=_LABELS[key])
        self.work.setting(sheet_key(self.graph, self.name, key), label, value, formula.unit)
        return value

    def rating(self, power: float) -> float:
        voltage = VOLTAGE.si(self.case.yard.voltage)
        return self.step("rated_current", rated_current, power=power, voltage=voltage, tag="HV")

    def set_pickup(self, load: float) -> None:
        factor = self.case.options.pickup_factor
        pickup = self.set("pickup", f.pickup, factor=factor, max_load_current=load)
        self.values.update(rated=load, open_phase_pickup=pickup)

    def set_live_phase(self, idle: float) -> None:
        factor = self.case.options.live_phase_factor
        self.set("live_phase", f.live_phase, factor=factor, no_load_current=idle)

    def set_delay(self, own_time: float) -> None:
        step = TIME.si(self.case.options.grading_step)
        self.set("delay", f.delay, distance_time=own_time, grading_step=step)
        self.values["own_time"] = own_time

    def set_earth_pickup(self) -> None:
        share = self.case.options.earth_ratio_share
        self.set("earth_pickup", f.earth_pickup, share=share, max_load_current=self.values["rated"])


def _traditional(zone: _Zone) -> None:
    """The backups that vote with ours: as the case gives them, or by our rules."""
    options = zone.case.options
    line = zone.case.lines.get(zone.name)
    names = {"return": "I_set"}
    voltage = VOLTAGE.si(zone.case.yard.voltage)
    rules: dict[str, tuple[Formula[..., Any], dict[str, Any]]] = {
        "overcurrent_pickup": (f.pickup, {"factor": options.overcurrent_factor, "names": names}),
        "distance_reach": (
            f.distance_reach,
            {"factor": options.distance_factor, "voltage": voltage},
        ),
        "zero_sequence_pickup": (
            f.pickup,
            {"factor": options.zero_sequence_factor, "names": names},
        ),
    }
    for key, (formula, arguments) in rules.items():
        if (given := getattr(line, key, None)) is not None:
            zone.values[key] = (IMPEDANCE if key == "distance_reach" else CURRENT).si(given)
            continue
        load = zone.values["rated"]
        zone.step(key, formula, max_load_current=load, source=words.UNCONFIRMED, **arguments)
        zone.work.note(
            "traditional_settings_assumed",
            tr(
                "The traditional backup's settings follow our unconfirmed rules. Give a line's "
                "real overcurrent_pickup, distance_reach and zero_sequence_pickup to replace them."
            ),
        )


def _feeder(zone: _Zone) -> None:
    """What lines, autotransformers and reactors have alike."""
    zone.set_earth_pickup()
    _traditional(zone)
    zone.values["impedance"] = feeder_impedance(zone.case, zone.name)


def _line(zone: _Zone) -> None:
    options = zone.case.options
    line = zone.case.lines[zone.name]
    zone.set_pickup(CURRENT.si(line.max_load_current))
    zone.set(
        "open_phase_pickup",
        f.open_phase_pickup,
        factor=options.open_phase_factor,
        max_open_phase_current=CURRENT.si(line.max_open_phase_current),
    )
    zone.set_live_phase(CURRENT.si(line.no_load_current))
    zone.set_delay(TIME.si(line.distance_time))
    _feeder(zone)
    zone.set(
        "sensitive_delay",
        f.sensitive_delay,
        delay=zone.values["delay"],
        dead_time=TIME.si(options.dead_time),
        grading_step=TIME.si(options.grading_step),
    )
    if line.x0 is not None:
        zone.values["zero_impedance"] = line_impedance(line).zero
    zone.values["charging"] = charging(zone.case, zone.name)


def _assumed_no_load(zone: _Zone) -> float:
    zone.work.note(
        "unit_no_load_assumed",
        tr(
            "A unit with no no_load_current, or an autotransformer, is taken to draw 1 % of its "
            "rated current. That is our unconfirmed default."
        ),
    )
    return float(_NO_LOAD * zone.values["rated_current"])


def _unit(zone: _Zone) -> None:
    unit = zone.case.units[zone.name]
    zone.set_pickup(zone.rating(POWER.si(unit.rated_power)))
    idle = unit.no_load_current
    zone.set_live_phase(_assumed_no_load(zone) if idle is None else CURRENT.si(idle))
    zone.set_delay(TIME.si(zone.case.options.bay_time))


def _autotransformer(zone: _Zone) -> None:
    bay = zone.case.autotransformers[zone.name]
    rated = zone.rating(POWER.si(bay.rated_power))
    zone.set_pickup(rated if bay.max_load_current is None else CURRENT.si(bay.max_load_current))
    zone.set_live_phase(_assumed_no_load(zone))
    zone.set_delay(TIME.si(bay.distance_time))
    _feeder(zone)


def _reactor(zone: _Zone) -> None:
    zone.set_pickup(zone.rating(REACTIVE_POWER.si(zone.case.reactors[zone.name].rated_power)))
    zone.values["live_phase"] = CURRENT.si(zone.case.options.direction_current)
    zone.set_delay(TIME.si(zone.case.options.bay_time))
    _feeder(zone)


def _busbar(zone: _Zone) -> None:
    zone.set_pickup(max(CURRENT.si(line.max_load_current) for line in zone.case.lines.values()))
    zone.set_delay(TIME.si(zone.case.options.busbar_time))
    zone.work.note(
        "busbar_settings_are_ours",
        tr("A busbar takes the pickup of the most loaded line. That rule is ours."),
    )


def _note_gaps(work: Worksheet, case: Case, graph: Graph, limits: Thresholds) -> None:
    if case.yard.layout is None and (busbars := named(graph.zones, graph.is_busbar)):
        work.note(
            "inferred_busbars",
            tr(
                "These nodes are no declared bay, so they are taken as busbars: {names}. If one is "
                "a bay, declare it under lines, units, autotransformers or reactors, or its load "
                "will look like a busbar fault.",
                names=busbars,
            ),
        )
    if unknown := named(graph.zones, graph.is_feeder & (limits.impedance == 0)):
        work.note(
            "no_line_impedance",
            tr(
                "No impedance is given for {names}, so the vote compares their currents and not "
                "the voltages at their far ends. It then holds back when two bays feed one fault "
                "alike, and in a meshed grid or a split yard it can trip a healthy one. Give a "
                "line's length, r1 and x1, or an autotransformer's uk.",
                names=unknown,
            ),
            "warning",
        )


def work_settings(work: Worksheet, case: Case, graph: Graph) -> Thresholds:
    """Put every zone's settings on the sheet."""
    kinds = (
        (
            graph.is_line,
            _line,
            tr("Settings of the lines"),
            tr("Each line's elements stay clear of its load, and wait for its own protection."),
        ),
        (
            graph.is_unit,
            _unit,
            tr("Settings of the units' bays"),
            tr("A unit's zone runs from its breakers to the CTs on its LV side."),
        ),
        (
            graph.is_autotransformer,
            _autotransformer,
            tr("Settings of the autotransformers"),
            tr("An autotransformer is set as a line is, and always trips in three poles."),
        ),
        (
            graph.is_reactor,
            _reactor,
            tr("Settings of the reactors"),
            tr("A reactor is set as a line is, with its rated current as the load."),
        ),
        (
            graph.is_busbar,
            _busbar,
            tr("Settings of the busbars"),
            tr("A busbar's zone must not start on the load of any one line."),
        ),
    )
    zones: dict[str, dict[str, Any]] = {name: {} for name in graph.zones}
    for flags, work_out, title, opening in kinds:
        for name in named(graph.zones, flags):
            work.section(work_out.__name__.lstrip("_"), title, opening)
            work_out(_Zone(work, case, graph, name, zones[name]))
    columns: dict[str, Any] = {
        key: np.array([zone.get(key, _ABSENT.get(key, np.inf)) for zone in zones.values()])
        for key in Thresholds._fields
    }
    limits = Thresholds(**columns)
    _note_gaps(work, case, graph, limits)
    work.note("reconstruction", words.RECONSTRUCTION)
    return limits
