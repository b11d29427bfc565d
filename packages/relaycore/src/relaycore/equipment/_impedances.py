"""A nameplate's short-circuit voltages and load losses, for each pair of windings."""

from collections.abc import Mapping
from typing import Any, TypeVar

from attrs import field, frozen

from relaycore._errors import InputError
from relaycore._words import tr
from relaycore.inputs._fields import about, as_optional_quantity, as_quantity, checked, from_mapping
from relaycore.kinds import LOSS, PERCENT
from relaycore.typing import Quantity, QuantityLike

# Under 1 % it is a fraction that has lost its per-cent format. On the whole unit's rating,
# a small tertiary can pass 100 %.
UK = PERCENT.between(0.01, 3.0)
UK0 = PERCENT.between(0.001, 3.0)


@frozen(kw_only=True, field_transformer=checked)
class Uk:
    """Short-circuit voltages, all on the transformer's rated power. Two windings need `hv_lv`.

    Examples:
        >>> Uk(hv_mv="10 %", hv_lv="35 %", mv_lv="24 %").mv_lv
        <Quantity(24.0, 'percent')>
    """

    hv_mv: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("HV-MV"), UK)
    )
    hv_lv: Quantity = field(converter=as_quantity, metadata=about(tr("HV-LV"), UK))
    mv_lv: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("MV-LV"), UK)
    )

    def __attrs_post_init__(self) -> None:
        if self.hv_mv is not None and self.mv_lv is not None:
            # Stored energy cannot be negative, which bounds the roots as a triangle's sides.
            roots = sorted(UK.si(uk) ** 0.5 for uk in (self.hv_mv, self.hv_lv, self.mv_lv))
            if roots[2] >= roots[0] + roots[1]:
                raise InputError(
                    tr(
                        "no transformer has these three short-circuit voltages; check that all are "
                        "on the transformer's rated power"
                    )
                )


@frozen(kw_only=True, field_transformer=checked)
class LoadLoss:
    """Load losses, all at the transformer's rated power. A pair left out has no resistance.

    Examples:
        >>> LoadLoss(hv_lv="85 kW").hv_lv
        <Quantity(85.0, 'kilowatt')>
    """

    hv_mv: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("HV-MV"), LOSS)
    )
    hv_lv: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("HV-LV"), LOSS)
    )
    mv_lv: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("MV-LV"), LOSS)
    )


@frozen(kw_only=True, field_transformer=checked)
class _ZeroSequenceUk(Uk):
    """A zigzag's zero-sequence impedance can be a tenth of its uk, and so well under 1 %."""

    hv_lv: Quantity = field(converter=as_quantity, metadata=about(tr("HV-LV"), UK0))


_Pairs = TypeVar("_Pairs", bound=Uk | LoadLoss)


def _pairs(cls: type[_Pairs], value: Any) -> _Pairs:
    if isinstance(value, cls | Mapping):
        return from_mapping(cls, value)
    try:
        return cls(hv_lv=value)
    except InputError as error:
        raise InputError(error.problem) from None


def as_uk(value: Uk | QuantityLike) -> Uk:
    """Converter: one value for two windings, or one for each pair."""
    return _pairs(Uk, value)


def optional_uk(value: Uk | QuantityLike | None) -> Uk | None:
    """Converter: as `as_uk`, or nothing."""
    return None if value is None else as_uk(value)


def optional_uk0(value: Uk | QuantityLike | None) -> Uk | None:
    """Converter: as `optional_uk`, for the zero sequence."""
    return value if value is None or isinstance(value, Uk) else _pairs(_ZeroSequenceUk, value)


def optional_load_loss(value: LoadLoss | QuantityLike | None) -> LoadLoss | None:
    """Converter: one loss for two windings, one for each pair, or nothing."""
    return None if value is None else _pairs(LoadLoss, value)
