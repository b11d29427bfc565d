"""A replay's story: whether, when, in which phase and why, in words and in figures."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from relaycore import SIDES, Amount, Chart, Column, Series, Text, Worksheet
from relaycore.typing import Array, Flags, Side
from ret670 import _words as words
from ret670._relay.model import PHASES, Decision
from ret670._relay.values import Values
from ret670._settings.charts import characteristic
from ret670._words import tr

_EVENTS = {
    "start": tr("start").keyed("start"),
    "second_harmonic_block": tr("2nd harmonic blocks").keyed("second_harmonic_block"),
    "fifth_harmonic_block": tr("5th harmonic blocks").keyed("fifth_harmonic_block"),
    "cross_block": tr("cross-blocked").keyed("cross_block"),
    "restrained_trip": tr("restrained trip").keyed("restrained_trip"),
    "unrestrained_trip": tr("unrestrained trip").keyed("unrestrained_trip"),
}
_FINDINGS = {
    "peak_differential": (
        tr("Peak differential current"),
        tr("the largest fundamental of any phase, over one cycle"),
    ),
    "peak_bias": (
        tr("Peak bias current"),
        tr("the largest compensated current of any winding and phase"),
    ),
    "started": (tr("Started"), tr("whether a phase crossed the characteristic")),
    "start_time": (tr("Time of the start"), tr("from the record's first sample")),
    "started_phases": (tr("Phases that started"), tr("at any time")),
    "blocked": (tr("Blocked"), tr("whether a harmonic held a started phase at any time")),
    "tripped": (tr("Tripped"), tr("whether a phase was started and unblocked, or above IdUnre")),
    "trip_time": (tr("Time of the trip"), tr("from the record's first sample")),
    "trip_stage": (tr("Stage"), tr("the first to trip")),
    "tripped_phases": (tr("Phases that tripped"), tr("at that moment")),
    "leading_phases": (
        tr("Phases with the most differential current"),
        tr("within 20 % of the largest, in the cycle after the trip"),
    ),
}
_HARMONICS = (tr("the second harmonic"), tr("the fifth harmonic"))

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
            _EVENTS[kind],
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
        Column("time", tr("From"), "s"),
        Column("until", tr("Until"), "s"),
        Column("phase", tr("Phase")),
        Column("event", tr("Event")),
        Column("differential", tr("Differential"), "pu"),
        Column("bias", tr("Bias"), "pu"),
        Column("second_harmonic", tr("2nd harmonic"), "%"),
        Column("fifth_harmonic", tr("5th harmonic"), "%"),
    )
    work.table(
        "events",
        tr("Events, with the currents as each began"),
        columns,
        rows,
        printed_rows=_PRINTED_EVENTS,
    )


def add_findings(work: Worksheet, trace: Trace, values: Values) -> None:
    """Put what the model did on the sheet."""

    def fact(key: str, value: object, unit: str = "") -> None:
        label, how = _FINDINGS[key]
        work.fact(key, label, value, unit, how=how, source=words.MODEL)

    signals = trace.decision
    trips = signals.restrained | signals.unrestrained
    fact("peak_differential", float(trace.differential.max()), "pu")
    fact("peak_bias", float(trace.bias.max()), "pu")
    fact("started", bool(trace.started.any()))
    story: Text = tr(
        "The model does not start, and does not trip: the currents stay under the characteristic."
    )
    if trace.started.any():
        start = float(trace.time[_first(trace.started)])
        phases = _phases(np.asarray(trace.started.any(axis=0)))
        fact("start_time", start, "s")
        fact("started_phases", phases)
        causes = tuple(
            word for word, flags in zip(_HARMONICS, signals[:2], strict=True) if flags.any()
        )
        story = tr(
            "The model starts at {time} (phases: {phases}), but does not trip. It is blocked by "
            "{causes}.",
            time=Amount(start, "s", 5),
            phases=phases,
            causes=causes,
        )
    fact("blocked", bool(signals.blocked.any()))
    fact("tripped", bool(trips.any()))
    if trips.any():
        n = _first(trips)
        stage = words.OUTCOMES["unrestrained" if signals.unrestrained[n].any() else "restrained"]
        # The window may still hold part of the cycle before the fault.
        settled = trace.differential[n : n + trace.cycle].max(axis=0)
        leading = _phases(settled >= _LEADING_SHARE * settled.max())
        fact("trip_time", float(trace.time[n]), "s")
        fact("trip_stage", stage)
        fact("tripped_phases", _phases(trips[n]))
        fact("leading_phases", leading)
        story = tr(
            "The model trips at {time} ({stage}; phases: {phases}), on a differential current of "
            "{differential} against {limit}. The most differential current is in {leading}.",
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
    return tuple(
        Series(x, y[:, p], tr("Phase {phase}", phase=phase)) for p, phase in enumerate(PHASES)
    )


def add_charts(
    work: Worksheet, trace: Trace, values: Values, time: Array, amperes: Mapping[Side, Array]
) -> None:
    """The path across the characteristic, the differential currents, and the recorded ones."""
    width = 1.15 * max(float(trace.bias.max()), values.end_section1)
    height = 1.15 * max(float(trace.differential.max()), float(values.threshold(width)))
    work.charts["path"] = characteristic(
        values,
        tr("The path across the characteristic"),
        _by_phase(trace.bias, trace.differential),
        width,
        height,
    )
    limit = Series(
        trace.time, values.threshold(trace.bias), tr("Restrained stage"), "limit", "#000000"
    )
    series = (*_by_phase(trace.time, trace.differential), limit)
    work.charts["differential"] = Chart(
        tr("Differential currents and the threshold"),
        series,
        tr("Time, s"),
        tr("Differential current, pu"),
        height=3.0,
    )
    for side, samples in amperes.items():
        caption = tr("Recorded currents, {side}", side=SIDES[side])
        work.charts[f"currents_{side}"] = Chart(
            caption, _by_phase(time, samples), tr("Time, s"), tr("Primary current, A"), height=2.8
        )
