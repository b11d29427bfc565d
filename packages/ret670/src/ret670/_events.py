"""A replay's story: whether, when, in which phase and why, in words and in figures."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relaycore._kit import (
    SIDES,
    Amount,
    Array,
    Chart,
    Column,
    Flags,
    Series,
    Side,
    Text,
    Worksheet,
)
from ret670 import _messages as msg
from ret670._charts import characteristic
from ret670._model import PHASES, Decision
from ret670._settings import Values

_PRINTED_EVENTS = 60
# A phase with this share of the largest differential current is taken to be in the fault.
_LEADING_SHARE = 0.8


class Trace(NamedTuple):
    """The model's signals by time, and by phase where they have one; currents in per unit."""

    time: Array
    wave: Array
    differential: Array
    bias: Array
    second: Array
    fifth: Array
    started: Flags
    decision: Decision
    cycle: int


def _phases(flags: Flags) -> tuple[str, ...]:
    return tuple(phase for phase, flag in zip(PHASES, flags, strict=True) if flag)


def _first(flags: Flags) -> int:
    return int(flags.argmax()) // 3


def _add_events(work: Worksheet, trace: Trace) -> None:
    signals = trace.decision
    kinds = {
        "start": trace.started,
        "second_harmonic_block": signals.second,
        "fifth_harmonic_block": signals.fifth,
        "cross_block": signals.blocked & ~signals.second & ~signals.fifth,
        "restrained_trip": signals.restrained,
        "unrestrained_trip": signals.unrestrained,
    }
    events = []
    for order, (kind, flags) in enumerate(kinds.items()):
        for p in range(3) if flags.any() else ():
            edges = np.flatnonzero(np.diff(flags[:, p], prepend=False, append=False)).tolist()
            events += [
                (n, order, p, kind, end) for n, end in zip(edges[::2], edges[1::2], strict=True)
            ]
    if not events:
        return
    rows = [
        (
            float(trace.time[n]),
            float(trace.time[end]) if end < len(trace.time) else None,
            PHASES[p],
            msg.EVENTS[kind],
            float(trace.differential[n, p]),
            float(trace.bias[n]),
            *(
                float(harmonic[n, p] / trace.differential[n, p])
                for harmonic in (trace.second, trace.fifth)
            ),
        )
        for n, _, p, kind, end in sorted(events)
    ]
    columns = (
        Column("time", msg.FROM, "s"),
        Column("until", msg.UNTIL, "s"),
        Column("phase", msg.PHASE),
        Column("event", msg.EVENT),
        Column("differential", msg.DIFFERENTIAL, "pu"),
        Column("bias", msg.BIAS, "pu"),
        Column("second_harmonic", msg.SECOND_SHARE, "%"),
        Column("fifth_harmonic", msg.FIFTH_SHARE, "%"),
    )
    work.table("events", msg.EVENTS_CAPTION, columns, rows, printed_rows=_PRINTED_EVENTS)


def add_findings(work: Worksheet, trace: Trace, values: Values) -> None:
    """Put what the model did on the sheet."""

    def fact(key: str, value: object, unit: str = "") -> None:
        label, how = msg.FINDINGS[key]
        work.fact(key, label, value, unit, how=how, source=msg.MODEL)

    signals = trace.decision
    trips = signals.restrained | signals.unrestrained
    fact("peak_differential", float(trace.differential.max()), "pu")
    fact("peak_bias", float(trace.bias.max()), "pu")
    fact("started", bool(trace.started.any()))
    story: Text = msg.NEVER_STARTS
    if trace.started.any():
        start = float(trace.time[_first(trace.started)])
        phases = _phases(np.asarray(trace.started.any(axis=0)))
        fact("start_time", start, "s")
        fact("started_phases", phases)
        causes = tuple(
            word for word, flags in zip(msg.HARMONICS, signals[:2], strict=True) if flags.any()
        )
        story = msg.BLOCKED(time=Amount(start, "s", 5), phases=phases, causes=causes)
    fact("blocked", bool(signals.blocked.any()))
    fact("tripped", bool(trips.any()))
    if trips.any():
        n = _first(trips)
        stage = msg.OUTCOMES["unrestrained" if signals.unrestrained[n].any() else "restrained"]
        # The window may still hold part of the cycle before the fault.
        settled = trace.differential[n : n + trace.cycle].max(axis=0)
        leading = _phases(settled >= _LEADING_SHARE * settled.max())
        fact("trip_time", float(trace.time[n]), "s")
        fact("trip_stage", stage)
        fact("tripped_phases", _phases(trips[n]))
        fact("leading_phases", leading)
        story = msg.TRIPS(
            time=Amount(float(trace.time[n]), "s", 5),
            stage=stage,
            phases=_phases(trips[n]),
            leading=leading,
            differential=Amount(float(trace.differential[n].max()), "pu", 4),
            limit=Amount(
                values.id_unre
                if signals.unrestrained[n].any()
                else float(values.threshold(trace.bias[n])),
                "pu",
                4,
            ),
        )
    work.summary.append(story)
    _add_events(work, trace)


def _by_phase(x: Array, y: Array) -> tuple[Series, ...]:
    return tuple(Series(x, y[:, p], msg.PHASE_NAME(phase=phase)) for p, phase in enumerate(PHASES))


def add_charts(
    work: Worksheet, trace: Trace, values: Values, time: Array, amperes: Mapping[Side, Array]
) -> None:
    """The path across the characteristic, the differential currents, and the recorded ones."""
    width = 1.15 * max(float(trace.bias.max()), values.end_section1)
    height = 1.15 * max(float(trace.differential.max()), float(values.threshold(width)))
    work.charts["path"] = characteristic(
        values, msg.PATH, _by_phase(trace.bias, trace.differential), width, height
    )
    limit = Series(
        trace.time, values.threshold(trace.bias), msg.RESTRAINED_STAGE, "limit", "#000000"
    )
    series = (*_by_phase(trace.time, trace.differential), limit)
    work.charts["differential"] = Chart(
        msg.DIFFERENTIAL_CHART, series, msg.TIME_AXIS, msg.DIFFERENTIAL_AXIS, height=3.0
    )
    for side, samples in amperes.items():
        caption = msg.CURRENTS_CHART(side=SIDES[side])
        work.charts[f"currents_{side}"] = Chart(
            caption, _by_phase(time, samples), msg.TIME_AXIS, msg.AMPERES_AXIS, height=2.8
        )
