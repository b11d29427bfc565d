"""What ret670 takes."""

from collections.abc import Sequence
from typing import Literal

from attrs import field, frozen

from relaycore import InputError, PerUnit
from relaycore._kit import (
    BURDEN,
    FACTOR,
    PER_UNIT,
    SHARE,
    SIDES,
    FilePath,
    Kind,
    Quantity,
    QuantityLike,
    TransformerCase,
    about,
    checked,
    excerpt,
    load_case,
    number,
    optional_number,
    optional_quantity,
    whole,
    words,
)
from ret670 import _messages as msg
from ret670._formulas import check_sections

REPLAY_COEFFICIENTS = frozenset({"reset_ratio", "bias_decay"})
MULTIPLE = PER_UNIT.between(0.001, 1000)
RATIO = SHARE.between(0.001, 1)
_AT_LEAST_ONE = FACTOR.between(1, 100)
_CLOCK = whole(0, 11)


def _multiple(value: float | QuantityLike | PerUnit, kind: Kind = MULTIPLE) -> float:
    if isinstance(value, PerUnit):
        if value.base.name != "IB":
            raise InputError(msg.NEEDS_IB(got=excerpt(value)))
        return number(value.value, kind)
    return number(value, kind)


@frozen(kw_only=True, field_transformer=checked)
class Installed:
    """The `[ret670.installed]` table: settings that are already in a relay.

    Currents are multiples of the HV winding's rated current. The first six are needed. The
    winding settings default to the vector group's, and the rest to the factory's.
    """

    id_min: float = field(converter=_multiple, metadata=about(msg.ID_MIN, MULTIPLE, key="IdMin"))
    end_section1: float = field(
        converter=_multiple, metadata=about(msg.END_1, MULTIPLE, key="EndSection1")
    )
    end_section2: float = field(
        converter=_multiple, metadata=about(msg.END_2, MULTIPLE, key="EndSection2")
    )
    slope_section2: float = field(
        converter=number, metadata=about(msg.SLOPE_2, RATIO, key="SlopeSection2")
    )
    slope_section3: float = field(
        converter=number, metadata=about(msg.SLOPE_3, RATIO, key="SlopeSection3")
    )
    id_unre: float = field(converter=_multiple, metadata=about(msg.ID_UNRE, MULTIPLE, key="IdUnre"))
    second_harmonic: float | None = field(
        default=None, converter=optional_number, metadata=about(msg.SECOND, RATIO, key="I2/I1Ratio")
    )
    fifth_harmonic: float | None = field(
        default=None, converter=optional_number, metadata=about(msg.FIFTH, RATIO, key="I5/I1Ratio")
    )
    alarm: float | None = field(
        default=None,
        converter=optional_number,
        metadata=about(msg.ALARM, MULTIPLE, key="IDiffAlarm"),
    )
    cross_block: bool | None = field(
        default=None, metadata=about(msg.CROSS_BLOCK, key="CrossBlockEn")
    )
    connection_w1: Literal["Y", "D"] | None = field(
        default=None, metadata=about(msg.CONNECTION(n=1), key="ConnectTypeW1")
    )
    connection_w2: Literal["Y", "D"] | None = field(
        default=None, metadata=about(msg.CONNECTION(n=2), key="ConnectTypeW2")
    )
    connection_w3: Literal["Y", "D"] | None = field(
        default=None, metadata=about(msg.CONNECTION(n=3), key="ConnectTypeW3")
    )
    clock_w2: int | None = field(
        default=None, metadata=about(msg.CLOCK(n=2), _CLOCK, key="ClockNumberW2")
    )
    clock_w3: int | None = field(
        default=None, metadata=about(msg.CLOCK(n=3), _CLOCK, key="ClockNumberW3")
    )
    subtract_w1: bool | None = field(
        default=None, metadata=about(msg.SUBTRACT(n=1), key="ZSCurrSubtrW1")
    )
    subtract_w2: bool | None = field(
        default=None, metadata=about(msg.SUBTRACT(n=2), key="ZSCurrSubtrW2")
    )
    subtract_w3: bool | None = field(
        default=None, metadata=about(msg.SUBTRACT(n=3), key="ZSCurrSubtrW3")
    )

    def __attrs_post_init__(self) -> None:
        check_sections(self.end_section1, self.end_section2)


def _three(value: Sequence[int | str] | None) -> tuple[int | str, ...] | None:
    if value is None:
        return None
    if not isinstance(value, list | tuple) or len(value) != 3 or {*map(type, value)} - {int, str}:
        raise InputError(msg.NEEDS_THREE_CHANNELS(got=excerpt(value)))
    return tuple(value)


@frozen(kw_only=True, field_transformer=checked)
class Channels:
    """The `[ret670.channels]` table: each side's phases A, B and C in a record.

    Give a channel by its number from 1, or by its name. A side left out is looked for by name.
    `values` overrides what the record says of its amperes, which one of 1991 does not say.
    """

    hv: tuple[int | str, ...] | None = field(
        default=None, converter=_three, metadata=about(SIDES["hv"])
    )
    mv: tuple[int | str, ...] | None = field(
        default=None, converter=_three, metadata=about(SIDES["mv"])
    )
    lv: tuple[int | str, ...] | None = field(
        default=None, converter=_three, metadata=about(SIDES["lv"])
    )
    values: Literal["primary", "secondary"] | None = field(
        default=None, metadata=about(msg.VALUES, words=msg.VALUE_WORDS)
    )


@frozen(kw_only=True, field_transformer=checked)
class Options:
    """The `[ret670]` table: every coefficient of the method, and what is already installed.

    A coefficient left as None follows from the CTs.
    """

    margin: float = field(
        default=1.1, converter=number, metadata=about(msg.MARGIN, _AT_LEAST_ONE, source=msg.KOZUB)
    )
    ct_error: float = field(
        default=0.1,
        converter=number,
        metadata=about(words.CT_ERROR, SHARE.between(0.001, 0.5), source=msg.KOZUB),
    )
    transient_section1: float = field(
        default=1.5,
        converter=number,
        metadata=about(msg.TRANSIENT(n=1), _AT_LEAST_ONE, source=msg.KOZUB),
    )
    transient_section2: float = field(
        default=2.5,
        converter=number,
        metadata=about(msg.TRANSIENT(n=2), _AT_LEAST_ONE, source=msg.KOZUB),
    )
    equalisation_error: float | None = field(
        default=None,
        converter=optional_number,
        metadata=about(msg.EQUALISATION, SHARE.between(0, 0.5), source=msg.FROM_THE_CTS),
    )
    end_section1: float = field(
        default=1.15,
        converter=_multiple,
        metadata=about(msg.END_1, MULTIPLE, key="EndSection1", source=msg.KOZUB),
    )
    end_section2: float = field(
        default=3.0,
        converter=_multiple,
        metadata=about(msg.END_2, MULTIPLE, key="EndSection2", source=msg.KOZUB),
    )
    slope_section3: float = field(
        default=0.65,
        converter=number,
        metadata=about(msg.SLOPE_3, RATIO, key="SlopeSection3", source=msg.KOZUB),
    )
    max_slope_section2: float = field(
        default=0.5,
        converter=number,
        metadata=about(msg.MAX_SLOPE, SHARE.between(0.1, 0.5), source=msg.KOZUB),
    )
    unrestrained_factor: float | None = field(
        default=None,
        converter=optional_number,
        metadata=about(msg.UNRESTRAINED_FACTOR, FACTOR.between(0.01, 10), source=msg.FROM_THE_CTS),
    )
    least_id_unre: float = field(
        default=6.5,
        converter=_multiple,
        metadata=about(msg.LEAST_ID_UNRE, MULTIPLE, source=msg.KOZUB),
    )
    required_sensitivity: float = field(
        default=2.0,
        converter=number,
        metadata=about(words.REQUIRED_SENSITIVITY, _AT_LEAST_ONE, source=msg.KOZUB),
    )
    max_section1_ratio: float = field(
        default=0.5,
        converter=number,
        metadata=about(msg.MAX_SECTION1_RATIO, FACTOR, source=msg.KOZUB),
    )
    second_harmonic: float = field(
        default=0.15,
        converter=number,
        metadata=about(msg.SECOND, RATIO, key="I2/I1Ratio", source=msg.FACTORY),
    )
    fifth_harmonic: float = field(
        default=0.25,
        converter=number,
        metadata=about(msg.FIFTH, RATIO, key="I5/I1Ratio", source=msg.FACTORY),
    )
    alarm: float = field(
        default=0.2,
        converter=_multiple,
        metadata=about(msg.ALARM, MULTIPLE, key="IDiffAlarm", source=msg.FACTORY),
    )
    cross_block: bool = field(
        default=True, metadata=about(msg.CROSS_BLOCK, key="CrossBlockEn", source=msg.FACTORY)
    )
    lowest_id_min: float = field(
        default=0.05,
        converter=number,
        metadata=about(msg.LOWEST_ID_MIN, PER_UNIT.between(0.05, 0.6), source=msg.MANUAL),
    )
    highest_id_unre: float = field(
        default=50.0,
        converter=number,
        metadata=about(msg.HIGHEST_ID_UNRE, PER_UNIT.between(1, 100), source=msg.MANUAL),
    )
    ct_rated_factor: float = field(
        default=30.0,
        converter=number,
        metadata=about(msg.CT_RATED_FACTOR, FACTOR, source=msg.APPLICATION_MANUAL),
    )
    ct_through_factor: float = field(
        default=2.0,
        converter=number,
        metadata=about(msg.CT_THROUGH_FACTOR, FACTOR, source=msg.APPLICATION_MANUAL),
    )
    relay_burden: Quantity | None = field(
        default=None,
        converter=optional_quantity,
        metadata=about(msg.RELAY_BURDEN, BURDEN, source=msg.FROM_THE_CTS),
    )
    reset_ratio: float = field(
        default=0.95,
        converter=number,
        metadata=about(msg.RESET_RATIO, FACTOR.between(0.5, 1), source=msg.MANUAL),
    )
    bias_decay: float = field(
        default=0.95,
        converter=number,
        metadata=about(msg.BIAS_DECAY, FACTOR.between(0.01, 0.999), source=msg.ONE_RECORD),
    )
    installed: Installed | None = field(default=None, metadata=about(words.INSTALLED_SETTINGS))
    channels: Channels | None = field(default=None, metadata=about(msg.CHANNELS))

    def __attrs_post_init__(self) -> None:
        check_sections(self.end_section1, self.end_section2)


@frozen(kw_only=True, field_transformer=checked)
class Case(TransformerCase):
    """A `name`, a `transformer`, its `faults` or its `grid` and `sources`, and `options`."""

    options: Options = field(factory=Options, metadata=about(words.OPTIONS, key="ret670"))


def read_case(path: FilePath) -> Case:
    """Read a TOML case file, or the input of a stored JSON result."""
    return load_case(Case, path)
