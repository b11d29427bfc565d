"""The relay model as a user meets it: currents in, signals out."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from attrs import frozen

from relaycore import InputError, PerUnit, Transformer, Worksheet, check_shapes, expect
from relaycore.kinds import CURRENT
from relaycore.typing import Flags, Phasors, Quantity, Side
from ret670._relay.installed import Installed
from ret670._relay.model import compensate, ct_matrices, decide, discriminate, measure
from ret670._relay.values import Settings, Values, as_installed, current_base, untyped
from ret670._relay.wiring import relay_ratio
from ret670._words import tr

Currents = Mapping[Side, Quantity]


@frozen(kw_only=True, eq=False)
class Response:
    """What the relay sees and does.

    All but `bias`, `threshold`, `internal` and `external` end in an axis of three phases.

    Attributes:
        differential: The magnitude of the fundamental differential current.
        bias: The largest compensated current of all windings and phases.
        threshold: The characteristic at that bias.
        started: The operating point is above the characteristic.
        blocked: Started, but held by a harmonic of this phase or, cross-blocked, of another.
        unrestrained: The differential current is above IdUnre.
        tripped: Started and not blocked, or unrestrained.
        internal: The windings' negative-sequence currents are in phase within NegSeqROA. Above a
            bias of 1.1 pu that overrides the harmonic blocks.
        external: They are further apart, which forces cross-blocking on. Neither is true if one
            is under IMinNegSeq, or NegSeqDiffEn is off. No real record confirms these two.

    Examples:
        >>> from importlib.resources import files
        >>> import ret670
        >>> case = ret670.read_case(files("ret670") / "example.toml")
        >>> import numpy as np, pint
        >>> fault = {"hv": pint.Quantity(np.array([0, 500, -500]), "A"), "lv": ["0 A"] * 3}
        >>> respond(case.transformer, ret670.calculate(case).settings, fault).tripped.tolist()
        [False, True, True]
    """

    differential: PerUnit
    bias: PerUnit
    threshold: PerUnit
    started: Flags
    blocked: Flags
    unrestrained: Flags
    tripped: Flags
    internal: Flags
    external: Flags


def _compensated(
    transformer: Transformer, values: Values, currents: Currents, name: str, secondary: bool
) -> list[Phasors]:
    if not isinstance(currents, Mapping) or set(currents) != set(transformer.measured):
        raise InputError(
            tr(
                "needs a mapping with currents for each of {sides}; give zeros for an open side",
                sides=tuple(transformer.measured),
            ),
            name,
        )
    scaled = {}
    each = zip(transformer.measured, values.scales, ct_matrices(values), strict=True)
    for side, scale, wiring in each:
        amperes = CURRENT.read_phasors(currents[side], f"{name}.{side}")
        if amperes.shape[-1:] != (3,):
            raise InputError(
                tr(
                    "needs phases A, B and C on its last axis; got the shape {shape}",
                    shape=str(amperes.shape),
                ),
                f"{name}.{side}",
            )
        if secondary:
            amperes = amperes * relay_ratio(transformer, values.ct_turns, side)
        elif values.ct_turns:
            amperes = amperes @ wiring.T
        scaled[f"{name}.{side}"] = amperes * scale
    check_shapes(scaled)
    return compensate(values, list(scaled.values()))


def respond(
    transformer: Transformer,
    settings: Settings | Installed,
    currents: Currents,
    *,
    second_harmonic: Currents | None = None,
    fifth_harmonic: Currents | None = None,
    secondary: bool = False,
) -> Response:
    """Put steady currents through the relay model.

    Args:
        transformer: The protected transformer.
        settings: A result's settings, or installed ones.
        currents: For each side, rms phasors into the transformer, with phases on the last axis.
        second_harmonic: The same for the second harmonic.
        fifth_harmonic: The same for the fifth.
        secondary: Whether the currents are behind the CTs.

    Returns:
        What the relay measures, and its signals phase by phase.

    References:
        ABB technical manuals for the REG670, RET650 and REG650: T2WPDIF and T3WPDIF.

    Examples:
        >>> from importlib.resources import files
        >>> import ret670
        >>> case = ret670.read_case(files("ret670") / "example.toml")
        >>> fault = {"hv": ["0 A", "500 A", "-500 A"], "lv": ["0 A"] * 3}
        >>> respond(case.transformer, ret670.calculate(case).settings, fault).tripped.tolist()
        [False, True, True]
    """
    expect(Transformer, transformer, "transformer")
    if isinstance(settings, Installed):
        values = as_installed(Worksheet(), transformer, settings)
    else:
        values = untyped(expect(Settings, settings, "settings"), transformer)
    compensated = _compensated(transformer, values, currents, "currents", secondary)
    phasors, bias = measure(compensated)
    harmonics: dict[str, Any] = {
        name: 0.0
        if given is None
        else abs(sum(_compensated(transformer, values, given, name, secondary)))
        for name, given in (
            ("second_harmonic", second_harmonic),
            ("fifth_harmonic", fifth_harmonic),
        )
    }
    check_shapes({"currents": phasors, **harmonics})
    differential = np.abs(phasors)
    limit = np.asarray(values.threshold(bias))
    started = differential > limit[..., None]
    direction = discriminate(values, compensated)
    decision = decide(
        values,
        started=started,
        differential=differential,
        bias=bias,
        second=harmonics["second_harmonic"],
        fifth=harmonics["fifth_harmonic"],
        direction=direction,
    )
    base = current_base(transformer, values)
    return Response(
        differential=PerUnit(differential, "current", base),
        bias=PerUnit(bias, "current", base),
        threshold=PerUnit(limit, "current", base),
        started=started,
        blocked=decision.blocked,
        unrestrained=decision.unrestrained,
        tripped=decision.restrained | decision.unrestrained,
        internal=direction.internal,
        external=direction.external,
    )
