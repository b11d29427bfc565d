"""Snapshots from a disturbance record."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from backupcentral._case import Case
from backupcentral._protection.elements import sequence
from backupcentral._words import tr
from backupcentral._yard.channels import Channels
from backupcentral._yard.graph import Graph, flagged, graph_of, named
from backupcentral._yard.snapshots import Snapshots, State, as_mappings
from relaycore import (
    SQRT3,
    Amount,
    Channel,
    InputError,
    Kind,
    Record,
    Text,
    expect,
    read_record,
    suggestion,
)
from relaycore.kinds import CURRENT, VOLTAGE
from relaycore.typing import Array, Flags, Phasors, Readable

_KEY = "backupcentral.channels"
_SNAPSHOTS_IN_A_CYCLE = 2
# The state is steady while no magnitude has moved by this share of the largest of its kind.
_STEADY_WITHIN = 0.03
# A phase voltage outside these shares of the rated one points to a wrong scale or a wrong channel.
_PLAUSIBLE_VOLTAGE = (0.7, 1.3)


def _check_names(channels: Channels, graph: Graph) -> None:
    units = named(graph.zones, graph.is_unit)
    known = {
        "breaker_currents": graph.breakers,
        "voltages": graph.zones,
        "unit_lv_currents": units,
        "reversed": (*graph.breakers, *units),
        "closed": graph.breakers,
        "open": graph.breakers,
        "trip_commands": graph.breakers,
        "unit_faults": units,
    }
    needed = {
        "breaker_currents": graph.breakers,
        "voltages": named(graph.zones, graph.is_line | graph.is_unit),
        "unit_lv_currents": units,
    }
    unknown = [
        InputError(
            tr("is unknown in this yard. {hint}", hint=suggestion(name, names)),
            f"{_KEY}.{key}.{name}",
        )
        for key, names in known.items()
        for name in getattr(channels, key)
        if name not in names
    ]
    missing = [
        InputError(tr("is missing; add its three channels"), f"{_KEY}.{key}.{name}")
        for key, names in needed.items()
        for name in names
        if name not in getattr(channels, key)
    ]
    InputError.raise_all([*unknown, *missing])


def _to_primary(channel: Channel, kind: Kind, channels: Channels) -> float:
    scale = channel.scale(kind)
    if scale is None:
        raise InputError(
            tr(
                'channel "{name}" is in "{unit}", and should be in {wanted}',
                name=channel.name,
                unit=channel.unit,
                wanted=kind.unit,
            )
        )
    values = channels.values or channel.values_are
    if values is None:
        raise InputError(
            tr(
                "the record does not say whether its values are primary or secondary; set values "
                "in [backupcentral.channels]"
            )
        )
    if values == "primary":
        return scale
    if channel.ratio is None:
        raise InputError(
            tr('channel "{name}" is secondary, and the record gives no ratio', name=channel.name)
        )
    return scale * channel.ratio


def _analogue(record: Record, channels: Channels) -> dict[tuple[str, str], list[tuple[int, float]]]:
    """By table and name, each phase's channel and the factor that makes it primary."""
    found = {}
    for key in ("breaker_currents", "voltages", "unit_lv_currents"):
        kind = VOLTAGE if key == "voltages" else CURRENT
        for name, three in getattr(channels, key).items():
            sign = -1 if kind is CURRENT and name in channels.reversed else 1
            try:
                found[key, name] = [
                    (channel.number, sign * _to_primary(channel, kind, channels))
                    for channel in map(record.channel, three)
                ]
            except InputError as error:
                raise error.under(f"{_KEY}.{key}.{name}") from None
    return found


def _steady_count(state: State) -> int:
    """How many snapshots there are before anything moves."""
    moved = np.zeros(len(state.currents), dtype=bool)
    for size in (np.abs(state.currents), np.nan_to_num(np.abs(state.voltages))):
        # With next to no load, noise would count as movement, so the event sets a floor.
        scale = max(size[0].max(), size.max() / 10)
        moved |= (np.abs(size - size[0]) > _STEADY_WITHIN * scale).any(axis=(1, 2))
    return int(moved.argmax()) if moved.any() else len(moved)


def _stilled(state: State, time: Array, steady: int) -> State:
    """Take out the turning that a frequency off nominal gives, which would look like a change."""
    # The last steady snapshot may already hold the first samples of the event.
    count = steady - 1
    if count < 3:
        return state
    positive = np.nan_to_num(sequence(state.voltages[:count], 1))[..., 0]
    angles = np.unwrap(np.angle(positive @ positive[0].conj()))
    speed = np.polyfit(time[:count], angles, 1)[0]
    turn = np.exp(-1j * speed * (time - time[0]))[:, None, None]
    return State._make(phasors * turn for phasors in state)


def _digital(
    record: Record, channels: Channels, key: str, names: Sequence[str], time: Array
) -> Flags:
    """One table's signals by (snapshot, name, phase). Those that are not mapped are false."""
    samples = np.searchsorted(record.time, time + 1e-9) - 1
    flags = np.zeros((len(time), len(names), 3), dtype=bool)
    for name, given in getattr(channels, key).items():
        try:
            for phase, wanted in enumerate(given if isinstance(given, tuple) else [given] * 3):
                flags[:, names.index(name), phase] = record.digital_channel(wanted).samples[samples]
        except InputError as error:
            raise error.under(f"{_KEY}.{key}.{name}") from None
    return flags


def _doubts(case: Case, before: State, steady: int, unplaced: tuple[str, ...]) -> dict[str, Text]:
    doubts = {}
    if steady <= 2 * _SNAPSHOTS_IN_A_CYCLE:
        doubts["no_steady_start"] = tr(
            "The record does not start with three steady cycles, so the state before the event and "
            "its frequency are not known. Decisions that rest on changes may be wrong."
        )
    highest = float(np.nanmax(np.abs(before.voltages)))
    low, high = _PLAUSIBLE_VOLTAGE
    if not low < SQRT3 * highest / VOLTAGE.si(case.yard.voltage) < high:
        doubts["implausible_voltage"] = tr(
            "The record starts with {voltage} to earth, which does not fit this yard. Check the "
            "channels, and whether their values are primary.",
            voltage=Amount(highest, "kV", 3),
        )
    if unplaced:
        doubts["positions_inferred"] = tr(
            "No channel gives the position of {breakers}. Each counts as open while it carries no "
            "current, and is then not listed as tripped.",
            breakers=unplaced,
        )
    return doubts


def read_snapshots(
    case: Case, graph: Graph, record: Record
) -> tuple[Snapshots, Mapping[str, Text]]:
    """A record as a timed sequence, and the warnings of reading it."""
    channels = case.options.channels
    if channels is None:
        raise InputError(
            tr("is missing; a record needs this map of its channels, as the example shows"), _KEY
        )
    _check_names(channels, graph)
    mapped = _analogue(record, channels)
    numbers = sorted({number for three in mapped.values() for number, _ in three})
    waves = record.waveforms(numbers)
    step = max(1, round(waves.per_cycle / _SNAPSHOTS_IN_A_CYCLE))
    phasors = waves.phasors()[::step]
    time = waves.phasor_time[::step]
    units = named(graph.zones, graph.is_unit)

    def group(key: str, names: Sequence[str]) -> Phasors:
        values = np.full((len(time), len(names), 3), np.nan, dtype=complex)
        for n, name in enumerate(names):
            for phase, (number, factor) in enumerate(mapped.get((key, name), ())):
                values[:, n, phase] = factor * phasors[:, numbers.index(number)]
        return values

    during = State(
        currents=group("breaker_currents", graph.breakers),
        voltages=group("voltages", graph.zones),
        lv_currents=group("unit_lv_currents", units),
    )
    steady = _steady_count(during)
    during = _stilled(during, time, steady)
    before = during.part(np.zeros(len(time), dtype=int))

    has_closed = flagged(graph.breakers, channels.closed)
    has_open = flagged(graph.breakers, channels.open)
    says_closed = _digital(record, channels, "closed", graph.breakers, time)[..., 0]
    says_open = _digital(record, channels, "open", graph.breakers, time)[..., 0]
    idle = np.abs(during.currents).max(axis=-1) <= CURRENT.si(case.options.direction_current)
    says_open = np.where(has_open, says_open, np.where(has_closed, ~says_closed, idle))
    says_closed = np.where(has_closed, says_closed, ~says_open)

    snapshots = Snapshots.plain(before=before, during=during, opened=says_open & ~says_closed)
    snapshots.time[:] = time
    snapshots.position_relays[:] = np.stack([says_closed, says_open], axis=-1)
    snapshots.commands[:] = _digital(record, channels, "trip_commands", graph.breakers, time)
    snapshots.unit_faults[:] = _digital(record, channels, "unit_faults", units, time)[..., 0]
    unplaced = named(graph.breakers, ~has_closed & ~has_open)
    return snapshots, {**waves.warnings, **_doubts(case, before, steady, unplaced)}


def snapshots_from_record(case: Case, record: Record | Readable) -> list[dict[str, Any]]:
    """Turn a COMTRADE record into a timed sequence of snapshots, two in each cycle.

    The record's first cycle is the state before the event. `evaluate` takes the record itself too,
    and then reports what was doubtful in it.

    Args:
        case: A yard whose `options.channels` maps the record.
        record: From `relaycore.read_record`, or what that reads.

    Returns:
        Mappings in the form of a snapshot file's lines.

    Raises:
        InputError: If the map is not whole, or does not fit the record.

    Examples:
        Three steady cycles, with one channel for all currents and one for all voltages:

        >>> from backupcentral import read_case
        >>> line = {
        ...     "max_load_current": "700 A",
        ...     "max_open_phase_current": "850 A",
        ...     "no_load_current": "100 A",
        ...     "distance_time": "0.5 s",
        ... }
        >>> channels = {
        ...     "breaker_currents": {"Q1": [1, 1, 1]},
        ...     "voltages": {"W1": [2, 2, 2], "W2": [2, 2, 2]},
        ... }
        >>> case = read_case(
        ...     {
        ...         "yard": {"voltage": "330 kV", "breakers": {"Q1": ["W1", "W2"]}},
        ...         "lines": {"W1": line, "W2": line},
        ...         "backupcentral": {"channels": channels},
        ...     }
        ... )
        >>> config = (
        ...     "S,R,1999\\n2,2A,0D\\n1,I,,,A,1,0,0,-999,999,1,1,P\\n"
        ...     "2,U,,,kV,1,0,0,-999,999,1,1,P\\n50\\n1\\n1000,60\\nASCII"
        ... )
        >>> wave = np.cos(np.pi * np.arange(60) / 10)
        >>> data = "".join(f"{n + 1},{n}000,{400 * x},{270 * x}\\n" for n, x in enumerate(wave))
        >>> record = read_record(config.encode(), data=data.encode())
        >>> [round(each["time"], 3) for each in snapshots_from_record(case, record)]
        [0.019, 0.029, 0.039, 0.049, 0.059]
    """
    graph = graph_of(expect(Case, case, "case"))
    snapshots, _ = read_snapshots(
        case, graph, record if isinstance(record, Record) else read_record(record)
    )
    return list(as_mappings(snapshots, graph))
