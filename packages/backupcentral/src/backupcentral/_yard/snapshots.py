"""Phasor snapshots: from JSON Lines or from mappings, checked, into arrays."""

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from os import PathLike
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from backupcentral import _words as words
from backupcentral._words import tr
from backupcentral._yard.graph import Graph, named
from relaycore import InputError, excerpt, read_text, suggestion
from relaycore.typing import Array, FilePath, Flags, Phasors

_UNKNOWN_NAME = tr("is unknown in this yard's snapshots. {hint}")
_TOO_MANY_SNAPSHOTS = tr("is past the limit of {limit} snapshots; split it")

MAX_SNAPSHOTS = 100_000
MAX_BYTES = 400 * 2**20

Source: TypeAlias = FilePath | Iterable[Mapping[str, Any]]
_GROUPS = ("breaker_currents", "voltages", "unit_lv_currents")
# `truth` belongs to whoever scores us, and is never read.
_KEYS = (
    "before",
    "during",
    "open_breakers",
    "unit_faults",
    "time",
    "rise_time",
    "power_swing",
    "position_relays",
    "name",
    "truth",
)


class State(NamedTuple):
    """Phasors by (snapshot, item, phase). A busbar with no measured voltage has NaN."""

    currents: Phasors
    voltages: Phasors
    lv_currents: Phasors


class Snapshots(NamedTuple):
    """Every snapshot. `time` is NaN where none is given, and `relays` is (closed, open)."""

    before: State
    during: State
    opened: Flags
    unit_faults: Flags
    time: Array
    rise_time: Array
    power_swing: Flags
    relays: Flags

    def part(self, rows: slice) -> "Snapshots":
        """Some of them."""
        before, during = (
            State(*(array[rows] for array in state)) for state in (self.before, self.during)
        )
        rest: list[Any] = [array[rows] for array in self[2:]]
        return Snapshots(before, during, *rest)


def _table(value: Any, known: Collection[str], needed: Iterable[str]) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(tr("needs a table of keys; got {got}", got=excerpt(value)))
    for key in value:
        if key not in known:
            raise InputError(_UNKNOWN_NAME(hint=suggestion(str(key), known)), str(key)[:100])
    for key in needed:
        if key not in value:
            raise InputError(tr("is missing; add it"), key)
    return value


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e12


def _phasors(value: Any) -> list[float]:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise InputError(
            tr("needs a phasor for each of the phases A, B and C; got {got}", got=excerpt(value))
        )
    for phase, pair in zip("ABC", value, strict=True):
        if (
            not isinstance(pair, list | tuple)
            or len(pair) != 2
            or not all(map(_is_number, pair))
            or pair[0] < 0
        ):
            raise InputError(
                tr(
                    "phase {phase} needs [magnitude, degrees], both finite and the first not "
                    "negative; got {got}",
                    phase=phase,
                    got=excerpt(pair),
                )
            )
    return [part for pair in value for part in pair]


def _state(value: Any, names: Sequence[Sequence[str]], optional: Collection[str]) -> list[float]:
    state = _table(value, _GROUPS, _GROUPS if names[2] else _GROUPS[:2])
    numbers = []
    for group, items in zip(_GROUPS, names, strict=True):
        key = group
        try:
            needed = (item for item in items if group != "voltages" or item not in optional)
            given = _table(state.get(group, {}), items, needed)
            for item in items:
                key = f"{group}.{item}"
                numbers += _phasors(given[item]) if item in given else [np.nan] * 6
        except InputError as error:
            raise error.under(key) from None
    return numbers


def _listed(snapshot: Mapping[str, Any], key: str, names: Sequence[str]) -> list[bool]:
    given = snapshot.get(key, [])
    if not isinstance(given, list | tuple):
        raise InputError(words.NEEDS_LIST(got=excerpt(given)), key)
    for name in given:
        if name not in names:
            raise InputError(
                _UNKNOWN_NAME(hint=suggestion(str(name), names)), f"{key}.{str(name)[:100]}"
            )
    return [name in given for name in names]


def _seconds(snapshot: Mapping[str, Any], key: str, default: float) -> float:
    if key in snapshot and (not _is_number(snapshot[key]) or snapshot[key] < 0):
        raise InputError(
            tr("needs a number of seconds, not negative; got {got}", got=excerpt(snapshot[key])),
            key,
        )
    return float(snapshot.get(key, default))


def _relays(value: Any, breakers: Sequence[str], opened: Sequence[bool]) -> list[Any]:
    given = _table(value, breakers, ())
    for name, pair in given.items():
        if (
            not isinstance(pair, list | tuple)
            or len(pair) != 2
            or any(flag not in (0, 1) for flag in pair)
        ):
            raise InputError(
                tr("needs [closed, open], each true or false; got {got}", got=excerpt(pair)), name
            )
    return [
        given.get(name, (not is_open, is_open))
        for name, is_open in zip(breakers, opened, strict=True)
    ]


def _read(
    value: Any, graph: Graph, units: Sequence[str], busbars: Collection[str]
) -> tuple[Any, ...]:
    snapshot = _table(value, _KEYS, _KEYS[:2])
    states = []
    opened = _listed(snapshot, "open_breakers", graph.breakers)
    swing = snapshot.get("power_swing", False)
    if swing not in (0, 1):
        raise InputError(words.NEEDS_SIGNAL(got=excerpt(swing)), "power_swing")
    try:
        for key in _KEYS[:2]:
            states.append(
                np.array(_state(snapshot[key], (graph.breakers, graph.zones, units), busbars))
            )
        key = "position_relays"
        relays = _relays(snapshot.get(key, {}), graph.breakers, opened)
    except InputError as error:
        raise error.under(key) from None
    times = _seconds(snapshot, "time", np.nan), _seconds(snapshot, "rise_time", 0.0)
    return *states, opened, _listed(snapshot, "unit_faults", units), *times, swing, relays


def _lines(path: FilePath) -> Iterator[tuple[int, Any]]:
    lines = read_text(path, limit=MAX_BYTES).split("\n")
    if sum(bool(line.strip()) for line in lines) > MAX_SNAPSHOTS:
        raise InputError(_TOO_MANY_SNAPSHOTS(limit=MAX_SNAPSHOTS))
    for number, line in enumerate(lines, 1):
        if line.strip():
            try:
                yield number, json.loads(line)
            except (ValueError, RecursionError) as error:
                raise InputError(
                    tr(
                        "line {line} is not valid JSON ({cause}); write one whole snapshot on each "
                        "line",
                        line=number,
                        cause=getattr(error, "msg", ""),
                    )
                ) from None


def _gather(numbered: Iterable[tuple[int, Any]], graph: Graph) -> Snapshots:
    units = named(graph.zones, graph.is_unit)
    busbars = named(graph.zones, graph.is_busbar)
    rows = []
    for number, value in numbered:
        try:
            rows.append(_read(value, graph, units, busbars))
        except InputError as error:
            raise InputError(
                tr(
                    "snapshot on line {line}: {key}: {problem}",
                    line=number,
                    key=error.key or "{}",
                    problem=error.problem,
                )
            ) from None
        if len(rows) > MAX_SNAPSHOTS:
            raise InputError(_TOO_MANY_SNAPSHOTS(limit=MAX_SNAPSHOTS))
    if not rows:
        raise InputError(tr("there are no snapshots; give one at least"))
    before, during, opened, faults, time, rise, swing, relays = map(
        np.array, zip(*rows, strict=True)
    )
    if not np.isnan(time).all() and (np.isnan(time).any() or (np.diff(time) <= 0).any()):
        raise InputError(
            tr("must rise from each snapshot to the next, or be left out of them all"), "time"
        )

    def state(numbers: Array) -> State:
        polar = numbers.reshape(len(rows), -1, 3, 2)
        phasors: Any = polar[..., 0] * np.exp(1j * np.radians(np.nan_to_num(polar[..., 1])))
        return State(*np.split(phasors, np.cumsum([len(graph.breakers), len(graph.zones)]), axis=1))

    return Snapshots(
        state(before),
        state(during),
        opened,
        faults.astype(bool),
        time,
        rise,
        swing.astype(bool),
        relays.astype(bool),
    )


def load_snapshots(source: Source, graph: Graph) -> Snapshots:
    """Snapshots from a file, or from mappings of the same form."""
    if isinstance(source, str | PathLike):
        with InputError.in_file(source):
            return _gather(_lines(source), graph)
    if isinstance(source, Mapping) or not isinstance(source, Iterable):
        raise InputError(words.NEEDS_LIST(got=excerpt(source)), "snapshots")
    return _gather(enumerate(source, 1), graph)
