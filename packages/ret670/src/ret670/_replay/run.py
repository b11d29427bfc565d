"""A disturbance record through the relay model."""

import math

import numpy as np
from attrs import evolve, field, fields, frozen

import relaycore
from relaycore import (
    Amount,
    InputError,
    PerUnit,
    Record,
    Waveforms,
    Worksheet,
    expect,
    key_of,
    quantity_like,
    read_record,
)
from relaycore.typing import FilePath, Quantity
from ret670 import _words as words
from ret670._calculate import work_out
from ret670._case import CALCULATOR, REPLAY_COEFFICIENTS, Case, Channels, Options
from ret670._relay.model import base_current, compensate, decide, measure
from ret670._relay.values import Settings, Values, as_installed, current_base, put_settings, typed
from ret670._replay.channels import primary_currents
from ret670._replay.diagnosis import diagnose
from ret670._replay.events import Trace, add_charts, add_findings
from ret670._replay.filter import decaying, latched
from ret670._replay.header import read_header
from ret670._words import tr


@frozen(kw_only=True, repr=False)
class Replay(relaycore.Result):
    """What the model did with a record.

    Attributes:
        settings: Those that the model ran on.
        started: Whether the operating point ever crossed the characteristic.
        tripped: Whether either stage tripped.
        trip_time: From the record's first sample, or None.
        tripped_phases: The phases that tripped first, such as `("A",)`.
        time: The time of each sample below, from the end of the record's first cycle.
        differential: The fundamental differential current, by (time, phase).
        instantaneous_differential: The differential current itself, by (time, phase).
        bias: The bias current.
    """

    settings: Settings
    started: bool
    tripped: bool
    trip_time: Quantity | None
    tripped_phases: tuple[str, ...]
    time: Quantity = field(eq=False)
    differential: PerUnit
    instantaneous_differential: PerUnit
    bias: PerUnit


def _settings(work: Worksheet, record: Record, case: Case | None) -> tuple[Case, Values]:
    """The case's installed settings, else the header's, else the ones that we would choose."""
    if case is None or expect(Case, case, "case").options.installed is None:
        header = read_header(record.header)
        if header is not None:
            case = case or Case(name=header.name, transformer=header.transformer, options=Options())
            if len(case.transformer.windings) != len(header.transformer.windings):
                raise InputError(words.OTHER_WINDING_COUNT, ".hdr")
            ours, theirs = (base_current(source.transformer) for source in (case, header))
            if abs(ours / theirs - 1) > 0.01:
                text = tr(
                    "The relay's settings are on a base current of {recorded}, which is used, but "
                    "the case's "
                    "transformer gives {given}. Check that they belong together.",
                    given=Amount(ours, "A", 4),
                    recorded=Amount(theirs, "A", 4),
                )
                work.note("base_current_differs", text, "warning")
            case = evolve(case, options=evolve(case.options, installed=header.installed))
            work.note(
                "settings_from_header",
                tr("The settings are the relay's own, from the record's .hdr."),
            )
            for key, text in header.cautions.items():
                work.note(key, text, "warning")
    if case is None:
        raise InputError(
            tr(
                "has no RET670 .hdr with one differential function beside it; give the transformer "
                "and its settings with --case"
            )
        )
    if case.options.installed is not None:
        return case, as_installed(work, case.transformer, case.options.installed)
    if case.faults is None and not case.infeeds:
        raise InputError(
            tr(
                "is missing from the case; give the relay's settings there, or faults or grid to "
                "have them chosen"
            ),
            "ret670.installed",
        )
    work.note(
        "settings_calculated",
        tr(
            "The case has no installed settings, so the model runs on the ones that we would "
            "choose."
        ),
        "warning",
    )
    return case, work_out(case).values


def _run(
    work: Worksheet,
    case: Case,
    values: Values,
    waves: Waveforms,
) -> Trace:
    time = waves.time
    per_cycle = waves.per_cycle
    currents = [waves.samples[:, w] * s for w, s in enumerate(values.scales)]
    skipped = math.ceil(per_cycle) - 1
    phasors = [evolve(waves, samples=current).phasors() for current in currents]
    fundamental, present = measure(compensate(values, phasors))
    wave = np.sum(compensate(values, currents), axis=0)
    second, fifth = (
        np.abs(evolve(waves, samples=wave).phasors(harmonic=order)) for order in (2, 5)
    )
    differential = np.abs(fundamental)
    bias = decaying(present, per_cycle, case.options.bias_decay)
    limit = values.threshold(bias)[:, None]
    started = latched(differential > limit, differential > case.options.reset_ratio * limit)
    decision = decide(values, started, differential, second, fifth)
    trace = Trace(
        time[skipped:],
        wave[skipped:],
        differential,
        bias,
        second,
        fifth,
        started,
        decision,
        skipped + 1,
    )
    add_findings(work, trace, values)
    diagnose(work, values, list(case.transformer.windings), phasors, skipped + 1)
    return trace


def replay(
    record: Record | FilePath, *, case: Case | None = None, channels: Channels | None = None
) -> Replay:
    """Put a COMTRADE record through the relay model. Needs the `record` extra.

    Args:
        record: A path, or what `read_record` gave.
        case: The transformer and its settings. A RET670's own .hdr makes it needless.
        channels: The channels, in place of the case's.
    """
    record = record if isinstance(record, Record) else read_record(record)
    work = Worksheet()
    with InputError.in_file(record.path):
        case, values = _settings(work, record, case)
        if channels is not None:
            case = evolve(case, options=evolve(case.options, channels=channels))
        transformer = case.transformer
        work.fact(
            "record",
            tr("Record"),
            record.path.name,
            how=tr.plural(
                "{count} sample of a {frequency} Hz system",
                "{count} samples of a {frequency} Hz system",
                count=len(record.time),
                frequency=record.frequency,
            ),
            source=words.RECORD,
        )
        waves = primary_currents(work, record, transformer, case.options.channels or Channels())
    put_settings(work, values)
    work.unused |= {key_of(option) for option in fields(Options)} - REPLAY_COEFFICIENTS
    work.fact(
        "base_current",
        tr("Base current IB"),
        values.base_current,
        "A",
        how=tr("the HV winding's rated current"),
        source=words.MANUAL,
    )
    trace = _run(work, case, values, waves)
    work.note(
        "not_modelled",
        tr(
            "The model has no waveform blocking, no negative-sequence discriminator, no "
            "switch-on-to-fault logic, no open-CT supervision, no tap compensation and no output "
            "delay. The real relay may act sooner or later, or block where the model does not."
        ),
        "warning",
    )
    amperes = {side: waves.samples[:, w] for w, side in enumerate(transformer.windings)}
    add_charts(work, trace, values, waves.time, amperes)

    found = {key: step.value for key, step in work.steps.items()}
    base = current_base(transformer, values)
    like = transformer.rated_power
    return Replay(
        sheet=CALCULATOR.finish(work, case, title=tr("A record through the RET670 model")),
        settings=typed(values, transformer),
        started=found["started"],
        tripped=found["tripped"],
        trip_time=quantity_like(like, found["trip_time"], "s") if found["tripped"] else None,
        tripped_phases=found.get("tripped_phases", ()),
        time=quantity_like(like, trace.time, "s"),
        differential=PerUnit(trace.differential, "current", base),
        instantaneous_differential=PerUnit(trace.wave, "current", base),
        bias=PerUnit(trace.bias, "current", base),
    )
