"""A voltage regulator with a dead band and a delay, run over a time series."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Literal

import numpy as np
from attrs import field, frozen

import relaycore
from oltcmodel import _words as words
from oltcmodel._case import CALCULATOR
from oltcmodel._taps.grid import tap_grid
from oltcmodel._voltage.flow import check_near, regulated_bus, solve
from oltcmodel._words import tr
from relaycore import (
    Amount,
    Chart,
    Column,
    InputError,
    Series,
    Transformer,
    Worksheet,
    about,
    as_quantity,
    check_shapes,
    checked,
    expect,
    quantity_like,
)
from relaycore.kinds import ACTIVE_POWER, PERCENT, REACTIVE_POWER, TIME, VOLTAGE
from relaycore.typing import Array, Quantity, QuantityLike, Side

MAX_OPERATIONS = 100_000
_ADVISED_HALF_BAND = (0.75, 1.25)
Samples = QuantityLike | Sequence[QuantityLike]


@frozen(kw_only=True, field_transformer=checked)
class Regulator:
    """A regulator's settings. It drives the first on-load tap changer.

    Attributes:
        target: The voltage to hold.
        half_band: The dead band each way, in per cent of the target.
        delay: How long the voltage must stay outside the band before each step.
        bus: The bus that it measures. By default MV for an MV or neutral changer, else LV.
        initial_offset: Where the changer starts.
        other_offset: Where the transformer's other tap changer stands, if it has one.
    """

    target: Quantity = field(converter=as_quantity, metadata=about(tr("Wanted voltage"), VOLTAGE))
    half_band: Quantity = field(
        converter=as_quantity, metadata=about(tr("Dead band, each way"), PERCENT)
    )
    delay: Quantity = field(
        converter=as_quantity, metadata=about(tr("Delay"), TIME.between(0.1, 86400))
    )
    bus: Literal["mv", "lv"] | None = field(default=None, metadata=about(tr("Regulated bus")))
    initial_offset: int = field(default=0, metadata=about(tr("Initial offset")))
    other_offset: int = field(default=0, metadata=about(tr("Offset, second changer")))


@frozen(kw_only=True, field_transformer=checked)
class _Inputs:
    transformer: Transformer = field(metadata=about(tr("Transformer")))
    regulator: Regulator = field(metadata=about(tr("Voltage regulator")))


@frozen(kw_only=True, repr=False)
class Regulation(relaycore.Result):
    """What a regulator did.

    Attributes:
        operations: The number of tap changes.
        hunts: Whether the whole band is narrower than a step.
        offsets: The offset at the time of each sample.
        voltage: The regulated bus's voltage at the time of each sample.
    """

    operations: int
    hunts: bool
    offsets: tuple[int, ...]
    voltage: Quantity = field(eq=False)


def _run(
    time: Array,
    voltages: Callable[[int], Array],
    regulator: Regulator,
    start: int,
    raises: int,
    count: int,
) -> tuple[list[int], list[tuple[float, int]], bool]:
    """The place at each sample, the (time, place) of each step, and whether it met an end stop."""
    target = VOLTAGE.si(regulator.target)
    delay = TIME.si(regulator.delay)
    band = target * PERCENT.si(regulator.half_band)
    place = start
    urge = 0
    since = 0.0
    stopped = False
    places: list[int] = []
    steps: list[tuple[float, int]] = []
    for n, (now, until) in enumerate(
        zip(time.tolist(), [*time[1:].tolist(), time[-1]], strict=True)
    ):
        places.append(place)
        while True:
            error = float(voltages(place)[n]) - target
            if np.isnan(error):
                raise InputError(
                    tr(
                        "the transformer cannot carry the load at {time}: the voltage collapses. "
                        "Check the units",
                        time=Amount(now, "s"),
                    )
                )
            wish = 0 if abs(error) <= band else raises if error < 0 else -raises
            if wish != urge:
                urge = wish
                since = now
            if not urge or since + delay > until + 1e-9:
                break
            if place + urge not in range(count):
                stopped = True
                break
            now = since = since + delay
            place += urge
            steps.append((now, place))
            if len(steps) > MAX_OPERATIONS:
                raise InputError(
                    tr(
                        "the regulator passed the limit of {limit} tap changes; widen the band or "
                        "shorten the series",
                        limit=MAX_OPERATIONS,
                    ),
                    "half_band",
                )
    return places, steps, stopped


def _judge_band(work: Worksheet, ratios: Array, half_band: float) -> bool:
    steps = np.abs(np.diff(np.log(ratios)))
    step = float(steps.mean())
    widest = float(steps.max())
    work.fact(
        "step",
        tr("Voltage step on the regulated bus"),
        step,
        "%",
        how=tr("the mean change in the ratio from one position to the next"),
        source=words.DEFINITION,
    )
    hunts = 2 * half_band < widest
    if hunts:
        work.note(
            "hunting",
            tr(
                "The whole dead band ({band}) is narrower than a step ({step}), so the regulator "
                "will hunt. Widen it.",
                band=Amount(2 * half_band, "%", 3),
                step=Amount(widest, "%", 3),
            ),
            "warning",
        )
    elif not _ADVISED_HALF_BAND[0] <= round(half_band / step, 2) <= _ADVISED_HALF_BAND[1]:
        work.note(
            "band_outside_advice",
            tr(
                "The half-band is {share} of a step. ABB advises 75-125 %.",
                share=Amount(half_band / step, "%", 3),
            ),
        )
    return hunts


def _series(**given: Samples) -> dict[str, Array]:
    kinds = {"time": TIME, "voltage": VOLTAGE, "active": ACTIVE_POWER, "reactive": REACTIVE_POWER}
    values = {name: kinds[name.rpartition("_")[2]].read(v, name) for name, v in given.items()}
    check_shapes(values)
    time = np.asarray(values["time"])
    if (
        time.ndim != 1
        or len(time) < 2
        or (np.diff(time) <= 0).any()
        or max(map(np.ndim, values.values())) > 1
    ):
        raise InputError(
            tr(
                "needs two or more rising times, and for each other argument one value or one for "
                "each time"
            ),
            "time",
        )
    return {name: np.broadcast_to(value, time.shape) for name, value in values.items()}


def regulate(
    transformer: Transformer,
    regulator: Regulator,
    *,
    time: Samples,
    hv_voltage: Samples,
    mv_active: Samples = "0 MW",
    mv_reactive: Samples = "0 Mvar",
    lv_active: Samples = "0 MW",
    lv_reactive: Samples = "0 Mvar",
) -> Regulation:
    """Run a regulator. Each argument is one value or a value for each time, held until the next."""
    taps = tap_grid(transformer)
    work = Worksheet()
    expect(Regulator, regulator, "regulator")
    on_load = [n for n, changer in enumerate(transformer.tap_changers) if changer.on_load]
    if not on_load:
        raise InputError(
            tr("a regulator needs an on-load tap changer; add one"), "transformer.tap_changers"
        )
    changer = on_load[0]
    bus = regulated_bus(taps, changer, regulator.bus, "bus")
    target = VOLTAGE.si(regulator.target)
    check_near(target, transformer, bus, "target")
    data = _series(
        time=time,
        hv_voltage=hv_voltage,
        mv_active=mv_active,
        mv_reactive=mv_reactive,
        lv_active=lv_active,
        lv_reactive=lv_reactive,
    )
    sides: tuple[Side, ...] = ("mv", "lv")
    loads = {side: data[f"{side}_active"] + 1j * data[f"{side}_reactive"] for side in sides}
    first = taps.row(*(regulator.initial_offset, regulator.other_offset)[:: -1 if changer else 1])
    rows = [n for n, pair in enumerate(taps.offsets) if pair[1 - changer] == regulator.other_offset]

    @cache
    def voltages(place: int) -> Array:
        return np.asarray(solve(taps, rows[place], data["hv_voltage"], loads)[bus])

    ratios = taps.ratios[bus][rows]
    span = taps.travels[changer].offsets
    raises = 1 if ratios[-1] < ratios[0] else -1
    places, steps, stopped = _run(
        data["time"], voltages, regulator, rows.index(first), raises, len(rows)
    )
    seen = np.array([voltages(place)[n] for n, place in enumerate(places)])
    offsets = tuple(span[place] for place in places)

    half_band = PERCENT.si(regulator.half_band)
    hunts = _judge_band(work, ratios, half_band)
    work.fact(
        "operations",
        tr("Tap changes"),
        len(steps),
        how=tr("one step each time that the voltage has stayed outside the band for the delay"),
        source=words.DEFINITION,
    )
    work.summary.append(tr("Tap changes made: {count}.", count=len(steps)))
    if stopped:
        work.note(
            "end_stop",
            tr("The changer reached its end with the voltage still outside the band."),
            "warning",
        )
    columns = Column("time", tr("Time"), "s"), Column("offset", tr("Offset"))
    work.table("operations", tr("Tap changes"), columns, ((t, span[place]) for t, place in steps))
    _add_charts(
        work, data["time"], seen, offsets, target * np.array([1 - half_band, 1 + half_band])
    )
    inputs = _Inputs(transformer=transformer, regulator=regulator)
    sheet = CALCULATOR.finish(work, inputs, title=tr("Voltage regulator"))
    voltage = quantity_like(transformer.rated_power, seen, "kV")
    return Regulation(
        sheet=sheet, operations=len(steps), hunts=hunts, offsets=offsets, voltage=voltage
    )


def _add_charts(
    work: Worksheet, time: Array, seen: Array, offsets: Sequence[int], band: Array
) -> None:
    minutes = time / 60
    (low, high) = band / 1e3
    ends = [minutes[0], minutes[-1]]
    series = (
        Series(minutes, seen / 1e3, tr("Voltage"), "stairs"),
        Series(
            [*ends, np.nan, *ends],
            [low, low, np.nan, high, high],
            tr("Dead band"),
            "limit",
            "#444444",
        ),
    )
    work.charts["voltage"] = Chart(
        tr("Voltage on the regulated bus"), series, tr("Time, min"), tr("Voltage, kV")
    )
    path = (Series(minutes, offsets, style="stairs"),)
    work.charts["offset"] = Chart(
        tr("The tap changer's offset"), path, tr("Time, min"), tr("Offset"), height=2.4
    )
