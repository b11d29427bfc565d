"""The sequence circuits of a transformer and its sources, and their solution.

Each is a star: a branch for each winding, with its source behind it. All is in HV ohms, referred
by each tap's own ratio. Arrays run by (circuit, tap row, side).
"""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations, product
from typing import Literal, NamedTuple

import numpy as np

from oltcmodel._taps.grid import TapGrid, remembered
from oltcmodel._taps.impedance import pair_arrays, star_array, with_tolerance, zero_sequence_star
from relaycore import SQRT3, Grid, Transformer
from relaycore.typing import Array, Flags, Phasors, Side

Infeed = Literal["max", "min"]
Mode = tuple[Side, ...]
End = Literal["known", "low", "between", "high"]

# Shares of an impedance that stand for a short and for an open circuit, and keep the sums finite.
_SHORT, _OPEN = 1e-10, 1e6

# Paths through the core, as multiples of the leakage, to try between a close delta and none.
_BETWEEN = tuple(2.0**power for power in range(-2, 10))
# Our own bound on a buried delta's branch, as a multiple of the leakage.
FARTHEST_DELTA = 10.0
_ALL_BUT_OWN = {count: 1 - np.eye(count, dtype=complex) for count in (2, 3)}


class _Guess(NamedTuple):
    """A place in the range of what is unknown, and the path through the core there."""

    end: End
    core_path: float = 0.0
    all_in_source: bool = False


class Source(NamedTuple):
    """A source at one infeed, in its own side's volts and ohms."""

    voltage: float
    impedance: complex
    z0_over_z1: float = 1.0


class Circuits(NamedTuple):
    """Circuits side by side.

    Attributes:
        given: The sources as the case gives them; none where it gives currents instead.
        ends: Which end of its range an unknown zero-sequence path is at.
        emf: The line voltage before the fault, by (circuit, row).
        source: Each source's admittance; 0 where there is none in service.
        closed: The deltas that close zero sequence, by (circuit, 1, side).
        passes: By side, whether zero sequence passes from its terminals to the core.
        lone: By side, whether it has a path to earth of its own instead, as a zigzag has.
        hidden: The admittance of a path through the core that is no winding, by (circuit, row).
        shunt: The zero-sequence admittance of each earthing transformer, by (row, side).
    """

    given: Mapping[Side, Source]
    modes: tuple[Mode, ...]
    ends: tuple[End, ...]
    emf: Array
    star: Phasors
    source: Phasors
    star0: Phasors
    source0: Phasors
    closed: Flags
    passes: Flags
    lone: Flags
    hidden: Phasors
    shunt: Phasors


class Solution(NamedTuple):
    """One sequence, seen from each bus.

    Attributes:
        admittance: By (circuit, row, bus). It is 0 where there is no path.
        shares: The part of the fault's current that flows in at each side's CT, for a fault
            outside the zone, by (circuit, row, bus, side).
    """

    admittance: Phasors
    shares: Phasors


def source_at(grid: Grid, infeed: Infeed) -> Source | None:
    """A source at one infeed, or None if the case lacks that infeed."""
    impedance = grid.ohms(infeed)
    return None if impedance is None else Source(grid.volts(infeed), impedance, grid.z0_over_z1)


def modes_of(sides: Sequence[Side], *, never_alone: Sequence[Side] = ()) -> tuple[Mode, ...]:
    """Every set of sources that can be in service."""
    sets = (mode for size in (1, 2, 3) for mode in combinations(sides, size))
    return tuple(mode for mode in sets if len(mode) > 1 or mode[0] not in never_alone)


class _Windings(NamedTuple):
    """What each winding does with zero sequence, by side."""

    neutral: Phasors
    delta: Flags
    passes: Flags
    lone: Flags
    unknown: Flags
    has_hidden_path: bool
    buried_delta: bool


def _windings(transformer: Transformer) -> _Windings:
    group = transformer.need_vector_group()
    neutral = np.array(
        [transformer.neutral_impedance(s) for s in transformer.windings], dtype=complex
    )
    letters = np.array([name[0] for name in group.connections])
    earthed = np.isfinite(neutral)
    delta = letters == "D"
    zigzag = letters == "Z"
    passes = earthed & ~zigzag
    lone = earthed & zigzag
    measured = transformer.uk0 is not None and transformer.mv is None
    if measured and passes.sum() == 1 and not delta.any() and not lone.any():
        # With nothing to balance its ampere-turns, uk0 is the path through the core.
        passes, lone = lone, passes
    unknown = lone & (not measured)
    has_hidden_path = bool(passes.any() and (group.buried_delta or not delta.any()))
    if group.is_auto:
        passes[:2] = True
    return _Windings(neutral, delta, passes, lone, unknown, has_hidden_path, group.buried_delta)


def _hidden_branch(star0: Phasors) -> Phasors:
    """The closest that a delta could be: twice what keeps a star with a negative branch passive."""
    reactances = star0.imag
    least = 0.0
    if star0.shape[-1] == 3:
        products = (reactances * np.roll(reactances, 1, axis=-1)).sum(axis=-1)
        least = np.maximum(-reactances.prod(axis=-1) / products, 0)
    return np.asarray(1j * (2 * least + _SHORT * np.abs(reactances).sum(axis=-1)))


def _with_neutrals(
    taps: TapGrid, windings: _Windings, star0: Phasors, hidden: Phasors
) -> tuple[Phasors, Phasors]:
    """The branches with three times each neutral's impedance, which carries all three phases."""
    ratios = taps.ratio_array
    own = np.where(np.isfinite(windings.neutral), windings.neutral, 0)
    if not taps.transformer.need_vector_group().is_auto:
        return star0 + 3 * own * ratios**2, hidden
    shared = min(windings.neutral[0], _OPEN * np.abs(star0).max(), key=abs)
    ratio = ratios[:, 1]
    # One neutral carries the HV and the MV current, which puts a part of it in every branch.
    parts = np.stack([1 - ratio, ratio * (ratio - 1), ratio][: len(own)], axis=-1)
    own[:2] = 0
    return star0 + 3 * (shared * parts + own * ratios**2), hidden + 3 * shared * ratio


def _assemble(
    taps: TapGrid,
    windings: _Windings,
    *,
    given: Mapping[Side, Source],
    modes: Sequence[Mode],
    guesses: Sequence[_Guess],
    emf: Array,
    star: Phasors,
    leakage: Phasors,
    source: Phasors,
    source0: Phasors,
    closed: Flags,
) -> Circuits:
    """Add the zero-sequence side. `leakage` is its star, before the neutrals."""
    ends = [guess.end for guess in guesses]
    low = np.array([end == "low" for end in ends])[:, None]
    has_path = np.array([guess.end == "low" or guess.core_path > 0 for guess in guesses])[:, None]
    size = np.abs(star).sum(axis=-1, keepdims=True)
    star0 = leakage + 1j * _SHORT * size
    if windings.lone.any():
        # A zigzag's own path is no longer than its leakage to HV, or from HV to the next winding.
        nearest = star0 + np.where(np.arange(star.shape[-1]), leakage[..., :1], leakage[..., 1:2])
        own_path = np.where(windings.unknown & low[..., None], 1j * _SHORT * size, nearest)
        star0 = np.where(windings.lone, own_path, star0)
    hidden = np.ones(source.shape[:2], dtype=complex)
    if windings.has_hidden_path:
        core_path = 1j * np.array([guess.core_path for guess in guesses])[:, None] * size[..., 0]
        hidden = _hidden_branch(leakage) + core_path
    if windings.neutral[windings.passes | windings.lone].any():
        star0, hidden = _with_neutrals(taps, windings, star0, hidden)
    return Circuits(
        given=given,
        modes=tuple(modes),
        ends=tuple(ends),
        emf=emf,
        star=np.broadcast_to(star, source.shape),
        source=source,
        star0=np.broadcast_to(star0, source.shape),
        source0=source0,
        closed=np.broadcast_to(closed, (len(modes), 1, len(windings.delta))),
        passes=windings.passes,
        lone=windings.lone,
        hidden=(has_path & windings.has_hidden_path) / hidden,
        shunt=_earthing_admittances(taps.transformer) / taps.ratio_array**2,
    )


def _earthing_admittances(transformer: Transformer) -> Phasors:
    """Each side's earthing transformer, in its own siemens; 0 where there is none."""
    admittances = np.zeros(len(transformer.windings), dtype=complex)
    for n, (side, winding) in enumerate(transformer.windings.items()):
        if winding.earthing_transformer is not None:
            admittances[n] = 1 / winding.earthing_transformer.ohms(transformer.volts(side))
    return admittances


def _guesses(windings: _Windings, *, unknown: bool = False) -> list[_Guess]:
    if not (unknown or windings.has_hidden_path or windings.unknown.any()):
        return [_Guess("known")]
    farthest = FARTHEST_DELTA if windings.buried_delta else math.inf
    high = _Guess("high", farthest if windings.buried_delta else 0.0)
    guesses = [high, _Guess("low", all_in_source=True)]
    if unknown and windings.has_hidden_path:
        # An earth fault on HV is weakest with both a weak source and a far path through the core.
        guesses.append(_Guess("between", high.core_path / _SHORT, all_in_source=True))
    # Beside a resistor, a path through the core turns Z0 towards Z1 and can weaken the fault.
    has_resistor = ((windings.neutral.real > 0) & np.isfinite(windings.neutral)).any()
    if windings.has_hidden_path and has_resistor:
        guesses += [_Guess("between", multiple) for multiple in _BETWEEN if multiple < farthest]
    return guesses


def from_sources(taps: TapGrid, sources: Mapping[Side, Source], modes: Sequence[Mode]) -> Circuits:
    """A circuit for each mode, and for each end of what is unknown."""
    sides = list(taps.transformer.windings)
    windings = remembered(taps, "windings", lambda: _windings(taps.transformer))
    each_mode, guesses = zip(*product(modes, _guesses(windings)), strict=True)
    every = [sources.get(side, Source(0.0, math.inf)) for side in sides]
    in_service = np.array([[side in mode for side in sides] for mode in each_mode])
    admittances = np.array([1 / source.impedance for source in every], dtype=complex)
    source = in_service[:, None, :] * admittances / taps.ratio_array**2
    voltages = np.array([source.voltage for source in every]) * taps.ratio_array
    star = star_array(taps)
    return _assemble(
        taps,
        windings,
        given=sources,
        modes=each_mode,
        guesses=guesses,
        emf=voltages.T[in_service.argmax(axis=1)],
        star=star,
        leakage=zero_sequence_star(taps, star),
        source=source,
        source0=source / np.array([source.z0_over_z1 for source in every]),
        closed=windings.delta,
    )


def from_currents(
    taps: TapGrid, currents: Mapping[Side, Array], *, inside: bool = False
) -> tuple[Circuits, list[Side]]:
    """Circuits fed from HV that give these three-phase currents, and the bus that each is for.

    uk says how much of the impedance lies in the transformer. Without it, one end has all of it
    in the source, and the other all in the transformer, with no help from a third winding's delta.

    A current that the transformer alone could not pass leaves no impedance for the source, and so
    sets no true floor under a fault on HV. For faults `inside` the zone there are then further
    circuits, for the bus `hv`, whose source gives no more than that current.
    """
    transformer = taps.transformer
    sides = list(transformer.windings)
    windings = _windings(transformer)
    has_uk = transformer.has_impedance
    voltage = transformer.volts("hv")
    rated = star_array(taps) if has_uk else np.full(taps.ratio_array.shape, 0.5j)
    rated0 = zero_sequence_star(taps, rated)
    nearest = next(iter(currents))
    wanted = list(currents)
    if inside and has_uk:
        most = voltage / (SQRT3 * np.abs(rated[:, 0] + rated[:, sides.index(nearest)]))
        wanted += ["hv"] if np.any(currents[nearest] >= most * (1 - _SHORT)) else []
    buses, guesses = zip(*product(wanted, _guesses(windings, unknown=not has_uk)), strict=True)
    scales = []
    impedances = []
    closed = []
    for bus, guess in zip(buses, guesses, strict=True):
        if bus == "hv":
            scales.append(np.ones(len(rated)))
            impedances.append(1j * voltage / (SQRT3 * currents[nearest]))
            closed.append(windings.delta)
            continue
        whole = voltage / (SQRT3 * currents[bus])
        own = rated[:, 0] + rated[:, sides.index(bus)]
        share = np.abs(own) / whole if has_uk else float(not guess.all_in_source)
        share = np.clip(share, _SHORT, 1 - _SHORT)
        scales.append(share * whole / np.abs(own))
        impedances.append((1 - share) * whole * own / np.abs(own))
        third = np.array([side not in ("hv", bus) for side in sides])
        closed.append(windings.delta & ~(third & (not has_uk and guess.end == "high")))
    scale = np.array(scales)[..., None]
    source = (np.arange(len(sides)) == 0) / np.array(impedances)[..., None]
    circuits = _assemble(
        taps,
        windings,
        given={},
        modes=[("hv",)] * len(buses),
        guesses=guesses,
        emf=np.full(source.shape[:2], voltage),
        star=scale * rated,
        leakage=scale * rated0,
        source=source,
        source0=source,
        closed=np.array(closed)[:, None, :],
    )
    return circuits, list(buses)


def infinite_grid_current(taps: TapGrid, bus: Side) -> Array:
    """The most that the transformer can pass from HV to a bus, in HV amperes by row."""
    own = pair_arrays(with_tolerance(taps, "max"))[f"hv_{bus}"]
    return np.asarray(taps.transformer.volts("hv") / (SQRT3 * np.abs(own)))


def _ratio(top: Phasors, bottom: Phasors) -> Phasors:
    """A share, which is 0 where there is no path to take a share of."""
    return np.asarray(top / (bottom + (bottom == 0)))


def _others(legs: Phasors) -> Phasors:
    """For each bus, the other sides' legs."""
    return np.asarray(legs[..., None, :] * _ALL_BUT_OWN[legs.shape[-1]])


def _sum_of_others(legs: Phasors) -> Phasors:
    """For each bus, their sum. It is exactly 0 where they all are."""
    count = legs.shape[-1]
    return np.asarray(legs.reshape(-1, count) @ _ALL_BUT_OWN[count]).reshape(legs.shape)


def _solution(seen: Phasors, behind: Phasors, inward: Phasors, source: Phasors) -> Solution:
    admittance = inward + source
    split = _ratio(seen, behind[..., None]) - np.eye(source.shape[-1])
    return Solution(admittance, _ratio(inward, admittance)[..., None] * split)


def solve_positive(circuits: Circuits) -> Solution:
    """The positive sequence, which is the negative too."""
    star = circuits.star
    source = circuits.source
    legs = source / (1 + star * source)
    behind = _sum_of_others(legs)
    return _solution(_others(legs), behind, behind / (1 + star * behind), source)


def solve_zero(circuits: Circuits) -> Solution:
    """The zero sequence. A delta carries it, but its CTs do not see it."""
    star = circuits.star0
    source = circuits.source0
    outward = circuits.passes * source / (1 + star * source)
    seen = _others(outward)
    behind = _sum_of_others(outward + circuits.closed / star)
    behind = behind + circuits.hidden[..., None]
    inward = circuits.passes * behind / (1 + star * behind) + circuits.lone / star
    # An earthing transformer is on a side that passes nothing, so its own CT carries it all.
    inward = inward + circuits.shunt
    return _solution(seen * circuits.passes[:, None], behind, inward, source)
