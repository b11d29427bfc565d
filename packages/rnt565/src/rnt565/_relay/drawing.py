"""The wiring of each arm through the relay's windings, with the turns to set."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from relaycore import SIDES, Annotation, Chart, Series, Text, Transformer
from relaycore.typing import Side
from rnt565 import _words as words
from rnt565._case import Connection
from rnt565._relay.wiring import Coil
from rnt565._words import tr

Point = tuple[float, float]
# From left to right: the CTs' common return, the CTs, the relay's case, a balancing winding,
# the point where the arms join, the working winding, and the far side of the case.
_RETURN, _CT, _CASE, _BALANCING, _JOIN, _WORKING, _END = 0, 1.6, 4.3, 6.2, 8.1, 9.7, 11.4
_PITCH = 1.45
_LOOPS = 4
_GAP: Point = (math.nan, math.nan)


def _coil(middle: float, y: float, radius: float) -> list[Point]:
    """Loops along a wire that runs to the right."""
    turn = np.linspace(math.pi, 0, 13)
    centres = middle + radius * (2 * np.arange(_LOOPS) - _LOOPS + 1)
    return [(x + radius * math.cos(a), y + radius * math.sin(a)) for x in centres for a in turn]


def _turns(count: int) -> Text:
    return tr.plural("{count} turn", "{count} turns", count=count)


def _named(coil: Coil, x: float, y: float) -> list[Annotation]:
    setting = tr("set {turns}", turns=_turns(coil.turns))
    return [Annotation(x, y + 0.42, words.COILS[coil.name]), Annotation(x, y - 0.25, setting)]


def wiring_chart(
    transformer: Transformer, connections: Mapping[Side, Connection], coils: Sequence[Coil]
) -> Chart:
    """One of the three relays. It shows which winding is in which arm, and no terminal numbers."""
    working, *balancing = coils
    levels = {side: -n * _PITCH for n, side in enumerate(connections)}
    lowest = min(levels.values())
    middle = lowest / 2
    floor = lowest - 1.25
    wires: list[Point] = []
    notes: list[Annotation] = []
    for side, y in levels.items():
        own = next((coil for coil in balancing if side in coil.arms), None)
        wires += [(_RETURN, y), *_coil(_CT, y, 0.1), *(_coil(_BALANCING, y, 0.17) if own else ())]
        wires += [(_JOIN, y), _GAP]
        ratios = " + ".join(map(str, transformer.windings[side].cts))
        ct = tr(
            "{side} CTs {ratio}, {connection}",
            side=SIDES[side],
            ratio=ratios or str(transformer.need_ct(side)),
            connection=words.CONNECTION_WORDS[connections[side]],
        )
        total = sum(coil.turns for coil in coils if side in coil.arms)
        notes.append(Annotation(_RETURN + 0.2, y + 0.42, ct, "left"))
        in_all = tr("this arm passes {turns}", turns=_turns(total))
        notes.append(Annotation(_RETURN + 0.2, y - 0.25, in_all, "left"))
        notes += _named(own, _BALANCING, y) if own else []
    wires += [(_JOIN, 0), (_JOIN, lowest), _GAP, (_JOIN, middle)]
    if working.arms:
        wires += _coil(_WORKING, middle, 0.17)
        notes += _named(working, _WORKING, middle)
    wires += [(_END + 0.4, middle), (_END + 0.4, floor), (_RETURN, floor), (_RETURN, 0)]
    if spare := tuple(words.COILS[coil.name] for coil in coils if not coil.arms):
        left_out = tr("Left out: {coils}", coils=spare)
        notes.append(Annotation((_CASE + _END) / 2, lowest - 0.7, left_out))
    notes.append(Annotation(_END - 0.15, 0.5, tr("RNT-565"), "right"))
    joints = [(_JOIN, middle), *((_RETURN, y) for y in list(levels.values())[1:])]
    top = 0.75
    under = lowest - 0.95
    return Chart(
        tr("The wiring of each arm and the turns to set, for one phase"),
        (
            Series([_CASE, _END, _END, _CASE], [top, top, under, under], None, "region", "#EEEEEE"),
            Series([x for x, _ in wires], [y for _, y in wires], None, "wire", "#000000"),
            Series([x for x, _ in joints], [y for _, y in joints], None, "points", "#000000"),
        ),
        annotations=tuple(notes),
        x_range=(_RETURN - 0.2, _END + 0.6),
        y_range=(floor - 0.1, top + 0.05),
        height=0.54 * (top - floor) + 0.3,
    )
