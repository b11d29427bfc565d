"""A transformer's nameplate. Impossible data is refused when the object is made."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from attrs import field, frozen

from relaycore import _words as words
from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.equipment._ct import CT, optional_ct
from relaycore.equipment._earthing import Earthing, ohms, optional_earthing
from relaycore.equipment._impedances import (
    UK,
    LoadLoss,
    Uk,
    optional_load_loss,
    optional_uk,
    optional_uk0,
)
from relaycore.equipment._perunit import Base, PerUnit, physical
from relaycore.equipment._tap_changer import TapChanger
from relaycore.equipment._vector_group import VectorGroup, optional_vector_group
from relaycore.i18n._text import Amount
from relaycore.inputs._fields import about, as_optional_quantity, as_quantity, checked
from relaycore.kinds import BURDEN, IMPEDANCE, LOSS, PERCENT, POWER, VOLTAGE
from relaycore.typing import Quantity, QuantityLike, Side
from relaycore.units._parse import fold

_UK_BY_TAP_NEEDS_UK = tr("needs the rated uk too; add transformer.uk")

_PAIRS = ("hv_mv", "hv_lv", "mv_lv")
_CT_CLASS = re.compile(r"(?:5|10)pr?([1-9][0-9]{0,2})")


@frozen(kw_only=True, field_transformer=checked)
class Winding:
    """One side of a transformer, with its CT.

    Attributes:
        rated_voltage: The line voltage at the middle tap.
        rated_power: The winding's own rating, if it is below the transformer's.
        ct: The CT ratio, such as `"400/1"`.
        ct_class: A protection class with its accuracy limit factor, such as `"5P20"`.
        ct_burden: The CT's rated burden.
        ct_resistance: The resistance of the CT's secondary winding.
        ct_lead_resistance: The resistance of the leads; the whole loop for earth faults.
        earthing: `"solid"`, `"isolated"`, or a resistor's ohms. By default a winding written
            with N is solidly earthed. An autotransformer's HV and MV share one neutral.
        neutral_ct: The ratio of a CT between the neutral and earth.

    Examples:
        >>> Winding(rated_voltage="115 kV", ct="150/5", ct_class="5P20").accuracy_limit_factor
        20
    """

    rated_voltage: Quantity = field(
        converter=as_quantity, metadata=about(tr("Rated voltage"), VOLTAGE)
    )
    rated_power: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("Rated power"), POWER)
    )
    ct: CT | None = field(default=None, converter=optional_ct, metadata=about(tr("CT ratio")))
    ct_class: str | None = field(default=None, metadata=about(tr("CT class")))
    ct_burden: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("CT rated burden"), BURDEN)
    )
    ct_resistance: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("CT winding resistance"), IMPEDANCE),
    )
    ct_lead_resistance: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("CT lead resistance"), IMPEDANCE),
    )
    earthing: Earthing | None = field(
        default=None,
        converter=optional_earthing,
        metadata=about(tr("Earthing of the neutral"), IMPEDANCE),
    )
    neutral_ct: CT | None = field(
        default=None, converter=optional_ct, metadata=about(tr("Neutral CT ratio"))
    )

    def __attrs_post_init__(self) -> None:
        if self.ct_class is not None and self.accuracy_limit_factor is None:
            raise InputError(
                tr(
                    'needs a protection class with its limit factor, such as "5P20"; got {got}',
                    got=excerpt(self.ct_class),
                ),
                "ct_class",
            )

    @property
    def accuracy_limit_factor(self) -> int | None:
        """The last figure of `ct_class`."""
        match = _CT_CLASS.fullmatch(fold(self.ct_class or ""))
        return int(match[1]) if match else None


@frozen(kw_only=True, field_transformer=checked)
class Transformer:
    """A two- or three-winding transformer or autotransformer.

    Examples:
        >>> transformer = Transformer(
        ...     rated_power="16 MVA",
        ...     vector_group="YNd11",
        ...     hv=Winding(rated_voltage="115 kV", ct="150/5"),
        ...     lv=Winding(rated_voltage="11 kV", ct="1000/5"),
        ... )
        >>> print(f"{transformer.refer('11 kA', source='lv', target='hv'):.0f~}")
        1052 A
    """

    rated_power: Quantity = field(converter=as_quantity, metadata=about(tr("Rated power"), POWER))
    vector_group: VectorGroup | None = field(
        default=None, converter=optional_vector_group, metadata=about(tr("Vector group"))
    )
    uk: Uk | None = field(
        default=None, converter=optional_uk, metadata=about(tr("Short-circuit voltage"))
    )
    uk0: Uk | None = field(
        default=None,
        converter=optional_uk0,
        metadata=about(tr("Zero-sequence short-circuit voltage")),
    )
    load_loss: LoadLoss | None = field(
        default=None, converter=optional_load_loss, metadata=about(tr("Load loss"))
    )
    no_load_loss: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("No-load loss"), LOSS)
    )
    no_load_current: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("No-load current"), PERCENT.or_zero()),
    )
    hv: Winding = field(metadata=about(words.SIDES["hv"]))
    mv: Winding | None = field(default=None, metadata=about(words.SIDES["mv"]))
    lv: Winding = field(metadata=about(words.SIDES["lv"]))
    tap_changers: Sequence[TapChanger] = field(default=(), metadata=about(tr("Tap changer")))

    def __attrs_post_init__(self) -> None:
        _check_windings(self)
        if self.uk is not None:
            _check_uk(self, self.uk, "uk")
        if self.uk0 is not None:
            _check_uk0(self, self.uk0)
        _check_earthing(self)
        _check_neutral_cts(self)
        _check_losses(self)
        _check_tap_changers(self)

    @property
    def windings(self) -> dict[Side, Winding]:
        """The windings by side, from HV down."""
        if self.mv is None:
            return {"hv": self.hv, "lv": self.lv}
        return {"hv": self.hv, "mv": self.mv, "lv": self.lv}

    def base(self, side: Side = "hv") -> Base:
        """The per-unit base of one side, on the whole transformer's rated power.

        Args:
            side: `hv`, `mv` or `lv`.

        Returns:
            The base, at that side's rated voltage.
        """
        if side not in self.windings:
            raise InputError(
                words.NEEDS_CHOICE(choices=tuple(self.windings), got=excerpt(side)), "side"
            )
        voltage = self.windings[side].rated_voltage
        return Base(power=self.rated_power, voltage=voltage, name=side.upper())

    def refer(self, value: QuantityLike, *, source: Side, target: Side) -> Quantity:
        """A current, voltage or impedance as seen from another side, by the rated ratio.

        Args:
            value: A quantity or its text.
            source: The side that it is on.
            target: The side to refer it to.

        Returns:
            The quantity on that side.
        """
        own = self.base(source).to_per_unit(value)
        like = self.rated_power if isinstance(value, str) else value
        return physical(PerUnit(own.value, own.measures, self.base(target)), like)

    def volts(self, side: Side) -> float:
        """A side's rated voltage as a plain number, for a calculator's own arithmetic.

        Args:
            side: One of `windings`.

        Returns:
            The line voltage at the middle tap, in volts.
        """
        return VOLTAGE.si(self.windings[side].rated_voltage)

    def volt_amperes(self, side: Side) -> float:
        """A winding's own rating as a plain number.

        Args:
            side: One of `windings`.

        Returns:
            Its rated power in VA, which is the transformer's unless it has its own.
        """
        own = self.windings[side].rated_power
        return POWER.si(self.rated_power if own is None else own)

    def neutral_ohms(self, side: Side) -> float:
        """How a side's neutral is earthed.

        Args:
            side: One of `windings`.

        Returns:
            The ohms to earth: 0 if solid, and infinite if it is isolated or there is none.
        """
        if not self.need_vector_group().is_earthed(list(self.windings).index(side)):
            return math.inf
        return next(iter(_earthings(self, side).values()), 0.0)

    def tapped_side(self, changer: TapChanger) -> Side:
        """The side whose voltage a changer's steps are counted in.

        Args:
            changer: One of `tap_changers`.

        Returns:
            Its own side; for a changer in the neutral, the autotransformer's lower one.
        """
        return "hv" if changer.location == "hv" else list(self.windings)[1]

    def need_ct(self, side: Side) -> CT:
        """A side's CT, for a calculator that cannot do without it.

        Args:
            side: One of `windings`.

        Returns:
            The CT.

        Raises:
            InputError: If the nameplate has none.
        """
        ct = self.windings[side].ct
        if ct is None:
            raise InputError.missing(f"transformer.{side}.ct", tr("CT ratio"), example="400/1")
        return ct

    def need_vector_group(self) -> VectorGroup:
        """The vector group, for a calculator that cannot do without it.

        Returns:
            The group.

        Raises:
            InputError: If the nameplate has none.
        """
        if self.vector_group is None:
            label = tr("Vector group")
            raise InputError.missing("transformer.vector_group", label, example="YNd11")
        return self.vector_group


def _earthings(transformer: Transformer, side: Side) -> dict[Side, float]:
    """What the case says of a side's neutral, by the side that says it."""
    group = transformer.need_vector_group()
    sides = list(transformer.windings)
    sharing = sides[:2] if group.is_auto and side in sides[:2] else [side]
    given = {own: transformer.windings[own].earthing for own in sharing}
    return {own: ohms(earthing) for own, earthing in given.items() if earthing is not None}


def _check_earthing(transformer: Transformer) -> None:
    group = transformer.vector_group
    for n, (side, winding) in enumerate(transformer.windings.items()):
        if winding.earthing is None:
            continue
        if group is None or (not group.is_earthed(n) and ohms(winding.earthing) < math.inf):
            raise InputError(
                tr(
                    "the vector group gives this winding no neutral to earth; write it with N, as "
                    'in "YNd11" or "Dyn11", or leave earthing out'
                ),
                f"{side}.earthing",
            )
        if len(set(_earthings(transformer, side).values())) > 1:
            raise InputError(
                tr(
                    "an autotransformer has one neutral, but its two sides give different "
                    "earthing; give it once"
                ),
                f"{side}.earthing",
            )


def _check_neutral_cts(transformer: Transformer) -> None:
    sides = [side for side, winding in transformer.windings.items() if winding.neutral_ct]
    for side in sides:
        if transformer.vector_group is None or transformer.neutral_ohms(side) == math.inf:
            raise InputError(
                tr(
                    'needs an earthed neutral; write this winding with N, as in "YNd11" or '
                    '"Dyn11", and do not isolate it, or leave neutral_ct out'
                ),
                f"{side}.neutral_ct",
            )
    if sides[:2] == list(transformer.windings)[:2] and transformer.need_vector_group().is_auto:
        raise InputError(
            tr("an autotransformer has one neutral; give its CT once"), f"{sides[1]}.neutral_ct"
        )


def _check_uk0(transformer: Transformer, uk0: Uk) -> None:
    if transformer.uk is None:
        raise InputError(_UK_BY_TAP_NEEDS_UK, "uk0")
    _check_pairs(transformer, uk0, "uk0")


def _check_windings(transformer: Transformer) -> None:
    sides = list(transformer.windings)
    group = transformer.vector_group
    if group is not None and len(group.clocks) != len(sides):
        problem = tr(
            "{group} names {named} windings, but {given} are given; correct the group, or the mv "
            "winding",
            group=str(group),
            named=len(group.clocks),
            given=len(sides),
        )
        raise InputError(problem, "vector_group")
    for upper, lower in pairwise(sides):
        high = transformer.volts(upper)
        low = transformer.volts(lower)
        must_differ = upper == "hv" and (lower == "mv" or (group is not None and group.is_auto))
        if low > high * (1 - 1e-9 if must_differ else 1 + 1e-9):
            problem = tr(
                "{lower} ({low}) must be below {upper} ({high}); check the units, or swap the "
                "windings",
                lower=words.SIDES[lower],
                low=Amount(low, "kV"),
                upper=words.SIDES[upper],
                high=Amount(high, "kV"),
            )
            raise InputError(problem, f"{lower}.rated_voltage")
    total = POWER.si(transformer.rated_power)
    for side in sides:
        if (own := transformer.volt_amperes(side)) > total * (1 + 1e-9):
            problem = tr(
                "a winding's own rating ({own}) cannot be above the transformer's ({total}); lower "
                "it or leave it out",
                own=Amount(own, "MVA"),
                total=Amount(total, "MVA"),
            )
            raise InputError(problem, f"{side}.rated_power")


def _check_pairs(transformer: Transformer, uk: Uk, key: str) -> None:
    for pair in ("hv_mv", "mv_lv"):
        if transformer.mv is None and getattr(uk, pair) is not None:
            raise InputError(words.NO_MV_WINDING, f"{key}.{pair}")
        if transformer.mv is not None and getattr(uk, pair) is None:
            raise InputError(
                tr("is missing: three windings need uk for hv_mv, hv_lv and mv_lv"), f"{key}.{pair}"
            )


def _check_uk(transformer: Transformer, uk: Uk, key: str) -> None:
    _check_pairs(transformer, uk, key)
    if transformer.mv is None and UK.si(uk.hv_lv) >= 1:
        raise InputError(tr("must be below 100 % for two windings"), key)


def _check_losses(transformer: Transformer) -> None:
    for pair in _PAIRS:
        loss = getattr(transformer.load_loss, pair, None)
        uk = getattr(transformer.uk, pair, None)
        if loss is None:
            continue
        if transformer.mv is None and pair != "hv_lv":
            raise InputError(words.NO_MV_WINDING, f"load_loss.{pair}")
        if LOSS.si(loss) >= POWER.si(transformer.rated_power) * (1 if uk is None else UK.si(uk)):
            raise InputError(
                tr("gives a resistance above the whole impedance; check the unit"),
                f"load_loss.{pair}",
            )


def _check_tap_changers(transformer: Transformer) -> None:
    changers = transformer.tap_changers
    if len(changers) > 2 or len({changer.location for changer in changers}) < len(changers):
        raise InputError(
            tr("give at most two tap changers, in different locations"), "tap_changers"
        )
    if sum(bool(changer.uk_by_tap) for changer in changers) > 1:
        raise InputError(tr("only one tap changer may have uk_by_tap"), "tap_changers")
    second = list(transformer.windings)[1]
    high = transformer.volts("hv")
    low = transformer.volts(second)
    reach = {"hv": high, second: low}
    for n, changer in enumerate(changers, 1):
        side = transformer.tapped_side(changer)
        try:
            offsets, deviations = changer.travel(transformer.volts(side))
            _check_tap_changer(transformer, changer, offsets)
        except InputError as error:
            raise error.under(f"tap_changers[{n}]") from None
        reach[side] *= 1 + float(deviations[0 if side == "hv" else -1])
        if high > low and reach[second] >= reach["hv"] * (1 - 1e-9):
            problem = tr(
                "the range drives {side} ({low}) up to HV ({high}); check the steps and the "
                "voltages",
                side=words.SIDES[second],
                low=Amount(reach[second], "kV"),
                high=Amount(reach["hv"], "kV"),
            )
            raise InputError(problem, f"tap_changers[{n}]")


def _check_tap_changer(transformer: Transformer, changer: TapChanger, offsets: range) -> None:
    group = transformer.vector_group
    if changer.location == "mv" and transformer.mv is None:
        raise InputError(words.NO_MV_WINDING, "location")
    if changer.location == "neutral" and (group is None or not group.is_auto):
        raise InputError(
            tr(
                "a tap changer in the neutral is modelled for an autotransformer only, with a "
                'vector group such as "YNa0d11". At the neutral end of an ordinary HV winding, use '
                '"hv"'
            ),
            "location",
        )
    if not changer.uk_by_tap:
        return
    if transformer.uk is None:
        raise InputError(_UK_BY_TAP_NEEDS_UK, "uk_by_tap")
    given = [entry.offset for entry in changer.uk_by_tap]
    ends = {offsets[0], offsets[-1]} - {0}
    if len(set(given)) < len(given) or not ends <= set(given) <= set(offsets):
        raise InputError(
            tr(
                "needs both end offsets, {low} and {high}, and otherwise only offsets between "
                "them, each once",
                low=offsets[0],
                high=offsets[-1],
            ),
            "uk_by_tap",
        )
    for n, entry in enumerate(changer.uk_by_tap, 1):
        _check_uk(transformer, entry.uk, f"uk_by_tap[{n}].uk")
