"""Which of a record's channels are each winding's phases, and their primary amperes."""

import re
from collections.abc import Sequence

import numpy as np

from relaycore import (
    SIDES,
    Amount,
    Channel,
    InputError,
    Record,
    Text,
    Transformer,
    Worksheet,
    excerpt,
    fold,
)
from relaycore.kinds import CURRENT
from relaycore.typing import Array, Side
from ret670 import _words as words
from ret670._case import Channels
from ret670._words import tr

_SIDE_NAMES: dict[Side, tuple[str, ...]] = {
    "hv": ("HV", "ВН"),
    "mv": ("MV", "СН"),
    "lv": ("LV", "НН"),
}
_PHASE_NAMES = ("a|l1|r", "b|l2|s", "c|l3|t")
_CURRENT = "(?:ct|current)?i?"


def _listing(channels: Sequence[Channel]) -> tuple[str, ...]:
    currents = [channel for channel in channels if channel.scale(CURRENT)]
    return tuple(f'{channel.number} "{channel.name}"' for channel in currents or channels)


def _by_name(record: Record, side: Side, winding: int) -> list[Channel]:
    """A side's phases, if exactly one current channel is named as each."""
    names = "|".join([*map(fold, _SIDE_NAMES[side]), f"w{winding}"])
    found = []
    for phase in _PHASE_NAMES:
        form = re.compile(f"{_CURRENT}(?:(?:{names}){_CURRENT}(?:{phase})|(?:{phase})(?:{names}))")
        fits = [
            channel
            for channel in record.channels
            if channel.scale(CURRENT)
            and any(form.fullmatch(fold(channel.name + end)) for end in ("", channel.phase))
        ]
        if len(fits) != 1:
            problem = tr(
                "the names do not say for certain which channels are {side} phases A, B and C. "
                "Which are they? Give them in the case file, or as --{key} 1,2,3. The channels "
                "are: {channels}",
                side=SIDES[side],
                key=side,
                channels=_listing(record.channels),
            )
            raise InputError(problem, f"ret670.channels.{side}")
        found += fits
    return found


def _as_given(record: Record, side: Side, wanted: int | str) -> Channel:
    fits = [c for c in record.channels if c.name == wanted or c.number == wanted]
    if isinstance(wanted, str):
        fits = fits or [
            c
            for c in record.channels
            if fold(c.name) == fold(wanted) or str(c.number) == wanted.strip()
        ]
    if len(fits) != 1:
        problem = tr(
            "{got} does not name exactly one analogue channel. The channels are: {channels}",
            got=excerpt(wanted),
            channels=_listing(record.channels),
        )
        raise InputError(problem, f"ret670.channels.{side}")
    return fits[0]


def _ct_ratio(work: Worksheet, channel: Channel, transformer: Transformer, side: Side) -> float:
    ct = transformer.windings[side].ct
    recorded = None if channel.ratio == 1 else channel.ratio
    if ct is None:
        if recorded is None:
            raise InputError(
                tr(
                    'the channel "{name}" is in secondary amperes and has no ratio; give the CT in '
                    "a case file",
                    name=channel.name,
                ),
                f"transformer.{side}.ct",
            )
        return recorded
    if recorded and abs(recorded / ct.ratio - 1) > 1e-3:
        text = tr(
            "The record gives the {side} CT ratio as {recorded}, and the case as {given}. The "
            "case's is used.",
            side=SIDES[side],
            recorded=recorded,
            given=ct.ratio,
        )
        work.note(f"ct_ratio_differs_{side}", text, "warning")
    return ct.ratio


def _primary(
    work: Worksheet,
    record: Record,
    channel: Channel,
    transformer: Transformer,
    side: Side,
    given: Channels,
) -> Array:
    scale = channel.scale(CURRENT)
    values = given.values or channel.values_are
    if scale is None:
        raise InputError(
            tr(
                'the channel "{name}" is in {unit}, not in amperes; choose a current channel',
                name=channel.name,
                unit=excerpt(channel.unit),
            ),
            f"ret670.channels.{side}",
        )
    usable = np.abs(channel.samples) < 1e12
    if not usable.all():
        when = Amount(float(record.time[usable.argmin()]), "ms")
        raise InputError(
            tr(
                'the channel "{name}" has a missing sample at {time}; export a part without gaps',
                name=channel.name,
                time=when,
            )
        )
    if values is None:
        work.note(
            "primary_values_assumed",
            tr(
                "The record does not say whether its amperes are primary or secondary. They are "
                'taken as primary; otherwise set values = "secondary" under ret670.channels.'
            ),
            "warning",
        )
    elif values == "secondary":
        scale *= _ct_ratio(work, channel, transformer, side)
    samples = (
        np.interp(record.time, record.time + channel.skew, channel.samples)
        if channel.skew
        else channel.samples
    )
    return np.asarray(samples * scale)


def primary_currents(
    work: Worksheet, record: Record, transformer: Transformer, given: Channels
) -> list[Array]:
    """For each winding, its samples by (time, phase)."""
    if given.mv and transformer.mv is None:
        raise InputError(words.NO_MV_WINDING, "ret670.channels.mv")
    currents = []
    used = set()
    for n, side in enumerate(transformer.windings, 1):
        wanted = getattr(given, side)
        channels = (
            [_as_given(record, side, item) for item in wanted]
            if wanted
            else _by_name(record, side, n)
        )
        for channel in channels:
            if channel.number in used:
                raise InputError(
                    tr(
                        'the channel "{name}" is used twice; give each phase its own',
                        name=channel.name,
                    ),
                    f"ret670.channels.{side}",
                )
            used.add(channel.number)
        how: Text = tr("as given") if wanted else tr("found by name")
        label = tr("Channels of {side}", side=SIDES[side])
        names = tuple(channel.name for channel in channels)
        work.fact(f"channels_{side}", label, names, how=how, source=words.RECORD)
        currents.append(
            np.stack(
                [_primary(work, record, c, transformer, side, given) for c in channels], axis=-1
            )
        )
    return currents
