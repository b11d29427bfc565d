"""The currents at every CT, for every mode, tap, bus and fault type."""

import math
from collections.abc import Sequence
from functools import cache
from typing import Literal, NamedTuple, get_args

import numpy as np
from attrs import field, frozen

from oltcmodel._network.circuit import (
    Circuits,
    End,
    Infeed,
    Mode,
    Solution,
    from_currents,
    from_sources,
    infinite_grid_current,
    modes_of,
    solve_positive,
    solve_zero,
    source_at,
)
from oltcmodel._network.radial import INFEEDS, given_currents
from oltcmodel._taps.grid import TapGrid, remembered, tap_grid
from oltcmodel._taps.impedance import with_tolerance
from oltcmodel._words import tr
from relaycore import (
    POSITIVE,
    SQRT3,
    InputError,
    TransformerCase,
    excerpt,
    expect,
    quantity_like,
    read_choice,
)
from relaycore.typing import Array, Phasors, Quantity, Side

FaultKind = Literal["three_phase", "two_phase", "earth"]
Basis = Literal["sources", "given", "assumed", "bound"]
KINDS: tuple[FaultKind, ...] = get_args(FaultKind)
# The negative and the zero sequence at the fault, over the positive.
_SEQUENCES = {"three_phase": (0, 0), "two_phase": (-1, 0), "earth": (1, 1)}
# The current in a faulted phase, over the positive sequence.
_IN_PHASE = {"three_phase": 1.0, "two_phase": float(SQRT3), "earth": 3.0}


class Fault(NamedTuple):
    """One fault of a `Sweep`.

    Attributes:
        mode: The sides whose sources are in service.
        bus: The side at whose terminals the fault is.
        kind: `three_phase`, `two_phase` (B to C) or `earth` (A to earth).
        basis: What its current rests on. `sources`: their impedances. `given`: the case's
            `faults`. `assumed`: the bus has no fault level, so this is the most that the
            transformer can pass, or without uk the largest given current. `bound`: the real
            current is not known, and is no smaller.
        zero_sequence: `known`, or where an impedance that is not known was taken: at its
            `low` or `high` end, or `between` them.

    Examples:
        >>> from importlib.resources import files
        >>> import oltcmodel
        >>> case = oltcmodel.read_case(files("oltcmodel") / "example.toml")
        >>> oltcmodel.Network(case).sweep().faults[0].kind
        'three_phase'
    """

    mode: Mode
    bus: Side
    kind: FaultKind
    basis: Basis
    zero_sequence: End


class Solved(NamedTuple):
    """The circuits behind a sweep, and the circuit of each of its faults."""

    circuits: Circuits
    positive: Solution
    zero: Solution
    of_fault: Sequence[int]


@frozen(kw_only=True, eq=False)
class Sweep:
    """Every fault at every tap, as arrays in amperes.

    Attributes:
        infeed: `max` or `min`.
        inside: Whether the faults are inside the zone, between the CT and its winding.
        faults: What each item of the first axis is.
        currents: The rms phasor at each CT, in primary amperes, positive into the transformer,
            by (fault, tap row, side, phase). Angles count from the faulted bus's phase A voltage.
        totals: The rms current in a faulted phase at the fault itself, by (fault, tap row).
        bypass: For a fault outside the zone on a bus with two CT sets, the phasors that its own
            source drives through both sets and past the transformer, by (fault, tap row, phase).
            They are 0 for other faults. None if no winding has two sets.

    Examples:
        >>> from importlib.resources import files
        >>> import oltcmodel
        >>> case = oltcmodel.read_case(files("oltcmodel") / "example.toml")
        >>> oltcmodel.Network(case).sweep(infeed="min", inside=True).currents.ndim
        4
    """

    infeed: Infeed
    inside: bool
    faults: tuple[Fault, ...]
    currents: Phasors
    totals: Array
    bypass: Phasors | None = None
    _solved: Solved | None = field(repr=False)
    _measured: tuple[int, ...] = field(repr=False)

    @property
    def measured(self) -> Phasors:
        """`currents` with only the sides of `Transformer.measured`, which a relay sees."""
        if len(self._measured) == self.currents.shape[2]:
            return self.currents
        return self.currents[:, :, self._measured]


@cache
def phase_shift(lag: int, *, zero_sequence: bool) -> Array:
    """The matrix that turns three phase currents forward by `lag` × 30°.

    Args:
        lag: How far the currents lag the reference, in steps of 30°.
        zero_sequence: Whether zero sequence passes. An odd `lag` never passes it.

    Returns:
        A read-only 3 × 3 matrix. It is how a relay, or the wiring of its CTs, undoes a vector
        group.

    References:
        ABB technical manuals, T2WPDIF and T3WPDIF.

    Examples:
        >>> (phase_shift(1, zero_sequence=False) @ [3**0.5, 0, 0]).round(3) + 0
        array([ 1.,  0., -1.])
    """
    shift = np.arange(3)[None, :] - np.arange(3)[:, None]
    turned = 2 / 3 * np.cos(np.radians(30 * lag + 120 * shift))
    if zero_sequence and lag % 2 == 0:
        turned += 1 / 3 if lag % 4 == 0 else -1 / 3
    turned.flags.writeable = False
    return np.asarray(turned)


def earthed_sides(taps: TapGrid) -> list[Side]:
    """The sides that have earth faults: those earthed solidly or through an impedance."""
    transformer = taps.transformer
    sides = transformer.windings
    return remembered(
        taps, "earthed", lambda: [s for s in sides if transformer.neutral_ohms(s) < math.inf]
    )


def _measured(taps: TapGrid) -> tuple[int, ...]:
    return tuple(map(list(taps.ratios).index, taps.transformer.measured))


def _no_faults(taps: TapGrid, infeed: Infeed, inside: bool) -> Sweep:
    shape = (0, *taps.ratio_array.shape, 3)
    return Sweep(
        infeed=infeed,
        inside=inside,
        faults=(),
        currents=np.zeros(shape, dtype=complex),
        totals=np.zeros(shape[:2]),
        solved=None,
        measured=_measured(taps),
    )


def solve(
    taps: TapGrid,
    circuits: Circuits,
    places: Sequence[tuple[int, Side, Basis]],
    *,
    infeed: Infeed,
    inside: bool,
) -> Sweep:
    """Each type of fault at each place, which is a circuit's index and a bus."""
    sides = list(taps.transformer.windings)
    earthed = earthed_sides(taps)
    positive = solve_positive(circuits)
    zero = solve_zero(circuits)
    has_path = (zero.admittance[:, 0] != 0).tolist()
    faults = []
    index = []
    measured = taps.transformer.measured
    for n, bus, basis in places:
        if not inside and bus not in measured:
            continue
        end = circuits.ends[n]
        for kind in KINDS:
            if kind == "earth" and bus in earthed:
                known = basis == "assumed" or has_path[n][sides.index(bus)]
                faults.append(Fault(circuits.modes[n], bus, kind, basis if known else "bound", end))
            elif kind != "earth" and (end in ("known", "high") or basis == "bound"):
                faults.append(Fault(circuits.modes[n], bus, kind, basis, "known"))
            else:
                continue
            index.append(n)

    if not faults:
        return _no_faults(taps, infeed, inside)
    buses = [sides.index(fault.bus) for fault in faults]
    negative, to_earth = np.array([_SEQUENCES[fault.kind] for fault in faults]).T[..., None]
    y1 = positive.admittance[index, :, buses]
    y0 = zero.admittance[index, :, buses]
    # 1/(Z1), 1/(Z1 + Z2) or 1/(Z1 + Z2 + Z0), written so that Z0 may be infinite.
    loop = np.where(to_earth, y1 * y0 / (2 * y0 + y1), y1 / (1 + np.abs(negative)))
    first = circuits.emf[index] / SQRT3 * loop

    own_ct = np.eye(len(sides))[buses][:, None, :] * inside
    scale = first[..., None] * taps.ratio_array
    turning = scale * (positive.shares[index, :, buses] + own_ct)
    common = scale * (zero.shares[index, :, buses] + own_ct)
    clocks = np.array(taps.transformer.need_vector_group().clocks)
    lags = (clocks - clocks[buses][:, None]) % 12
    turned = POSITIVE * np.exp(-1j * np.radians(30 * lags))[..., None]
    pattern = turned + negative[..., None] * turned.conj()
    polarity = to_earth * np.where(lags % 4 == 2, -1, 1)
    currents = turning[..., None] * pattern[:, None] + (common * polarity[:, None])[..., None]

    bypass = None
    doubled = [side for side, winding in measured.items() if len(winding.cts) == 2]
    if doubled and not inside:
        each = np.arange(len(faults))
        whole = scale[each, :, buses, None] * (pattern[each, buses] + to_earth)[:, None]
        passes_by = np.array([x.bus in doubled and x.basis == "sources" for x in faults])
        # What the transformer feeds leaves through its CTs, and so counts against the whole.
        bypass = (whole + currents[each, :, buses]) * passes_by[:, None, None]

    in_phase = np.array([_IN_PHASE[fault.kind] for fault in faults])[:, None]
    return Sweep(
        infeed=infeed,
        inside=inside,
        faults=tuple(faults),
        currents=currents,
        totals=in_phase * np.abs(first) * taps.ratio_array.T[buses],
        bypass=bypass,
        solved=Solved(circuits, positive, zero, index),
        measured=_measured(taps),
    )


def on_every_bus(taps: TapGrid, circuits: Circuits, *, infeed: Infeed, inside: bool) -> Sweep:
    """The faults of circuits that have real sources. The buses run from LV up."""
    buses = list(taps.transformer.windings)[::-1]
    places = [(n, bus, "sources") for n in range(len(circuits.modes)) for bus in buses]
    return solve(taps, circuits, places, infeed=infeed, inside=inside)  # type: ignore[arg-type]


class Network:
    """A transformer with its sources, solved by symmetrical components.

    Nothing flows before the fault. The highest side in a mode has its stated voltage, and the
    other e.m.f.s follow the tap's ratio. Z2 equals Z1.

    Args:
        case: Any calculator's case that has a `transformer` with its vector group, and either
            `grid` and `sources`, or `faults`.

    Attributes:
        taps: The tap rows that a sweep's arrays run along.
        modes: Each set of sides whose sources can be in service together.

    Examples:
        >>> from oltcmodel import Case
        >>> plate = {
        ...     "rated_power": "16 MVA",
        ...     "vector_group": "YNd11",
        ...     "uk": "10 %",
        ...     "hv": {"rated_voltage": "115 kV"},
        ...     "lv": {"rated_voltage": "11 kV"},
        ... }
        >>> grid = {"voltage": "115 kV", "max_short_circuit_power": "1600 MVA"}
        >>> network = Network(Case(transformer=plate, grid=grid))
        >>> abs(network.currents(bus="lv", fault="two_phase")["hv"].magnitude).round()
        array([365., 365., 730.])
    """

    taps: TapGrid
    modes: tuple[Mode, ...]

    def __init__(self, case: TransformerCase) -> None:
        self._case = expect(TransformerCase, case, "case")
        self._sweeps: dict[tuple[Infeed, bool], Sweep] = {}
        case.transformer.need_vector_group()
        self.taps = tap_grid(case.transformer)
        never_alone = [side for side, source in case.infeeds.items() if not source.alone]
        fed = ["hv"] if case.faults else list(case.infeeds)
        self.modes = modes_of(fed, never_alone=never_alone)  # type: ignore[arg-type]

    def sweep(self, *, infeed: Infeed = "max", inside: bool = False) -> Sweep:
        """Every mode, tap, bus and fault type at once.

        Args:
            infeed: `max` or `min`. A mode or a bus that lacks this infeed is left out.
            inside: Whether the faults are inside the zone. A winding with no CT has no others.

        Returns:
            The currents as arrays. Earth faults are there for the earthed windings.
        """
        key = read_choice(INFEEDS, infeed, "infeed"), bool(inside)
        if key not in self._sweeps:
            solver = self._from_faults if self._case.faults else self._from_sources
            self._sweeps[key] = solver(*key)
        return self._sweeps[key]

    def _from_sources(self, infeed: Infeed, inside: bool) -> Sweep:
        every = {side: source_at(grid, infeed) for side, grid in self._case.infeeds.items()}
        sources = {side: source for side, source in every.items() if source}
        modes = [mode for mode in self.modes if set(mode) <= set(sources)]
        if not modes:
            return _no_faults(self.taps, infeed, inside)
        circuits = from_sources(with_tolerance(self.taps, infeed), sources, modes)
        return on_every_bus(self.taps, circuits, infeed=infeed, inside=inside)

    def _from_faults(self, infeed: Infeed, inside: bool) -> Sweep:
        taps = self.taps
        transformer = self._case.transformer
        given = given_currents(taps, self._case, infeed)
        if not given:
            return _no_faults(taps, infeed, inside)
        currents = dict(given)
        if infeed == "max" and not inside:
            largest = np.full(len(taps.offsets), max(c.max() for c in given.values()))
            for bus in list(transformer.windings)[1:]:
                most = infinite_grid_current(taps, bus) if transformer.has_impedance else largest
                currents.setdefault(bus, most)
        circuits, buses = from_currents(with_tolerance(taps, infeed), currents, inside=inside)
        places: list[tuple[int, Side, Basis]] = [
            (n, bus, "given" if bus in given else "assumed")
            for n, bus in enumerate(buses)
            if bus != "hv"
        ]
        # The nearest bus says most about the source, whose own level the case does not give.
        places += [
            (n, "hv", "bound" if inside else "given")
            for n, bus in enumerate(buses)
            if bus == ("hv" if "hv" in buses else buses[0])
        ]
        return solve(taps, circuits, places, infeed=infeed, inside=inside)

    def currents(
        self,
        *,
        bus: Side,
        fault: FaultKind = "three_phase",
        mode: Sequence[Side] | None = None,
        offset: int = 0,
        second_offset: int = 0,
        infeed: Infeed = "max",
        inside: bool = False,
    ) -> dict[Side, Quantity]:
        """The phase currents at each CT, for one fault.

        Args:
            bus: The side at whose terminals the fault is.
            fault: `three_phase`, `two_phase` (B to C), or `earth` (A) on an earthed winding.
            mode: The sides whose sources are in service; by default, all.
            offset: The first tap changer's steps from its middle.
            second_offset: The same for the second.
            infeed: `max` or `min`.
            inside: Whether the fault is inside the zone, between the CT and its winding.

        Returns:
            For each side, three rms phasors in primary amperes, positive into the transformer.
            A zero-sequence impedance that is not known is taken at its high end.

        Raises:
            InputError: If there is no such mode, or the case lacks the data for this fault.
        """
        transformer = self._case.transformer
        sides = tuple(transformer.windings)
        bus = read_choice(sides, bus, "bus")
        kind = read_choice(KINDS, fault, "fault")
        if kind == "earth" and bus not in earthed_sides(self.taps):
            raise InputError(
                tr(
                    "earth faults are calculated on earthed windings only; write this winding with "
                    "N in the vector group"
                ),
                "fault",
            )
        row = self.taps.row(offset, second_offset)
        sweep = self.sweep(infeed=infeed, inside=inside)
        wanted = self._mode(mode)
        for found, currents in zip(sweep.faults, sweep.currents, strict=True):
            is_it = (found.mode, found.bus, found.kind) == (wanted, bus, kind)
            if is_it and (found.basis == "sources" or (found.basis == "given" and bus != "hv")):
                like = transformer.rated_power
                return {
                    side: quantity_like(like, phases.copy(), "A")
                    for side, phases in zip(sides, currents[row], strict=True)
                }
            if is_it:
                break
        raise InputError(
            tr(
                "the case does not give this fault's current at this infeed; add the source's "
                "short-circuit power, or uk0 for an earth fault"
            ),
            "bus",
        )

    def _mode(self, mode: Sequence[Side] | None) -> Mode:
        if mode is None:
            return self.modes[-1] if self.modes else ()
        named = [mode] if isinstance(mode, str) else mode
        for known in self.modes:
            if isinstance(named, list | tuple) and sorted(map(str, named)) == sorted(known):
                return known
        names = tuple("+".join(known) for known in self.modes)
        raise InputError(
            tr(
                "{got} is not a set of this case's sources; the modes are {modes}",
                got=excerpt(mode),
                modes=names,
            ),
            "mode",
        )
