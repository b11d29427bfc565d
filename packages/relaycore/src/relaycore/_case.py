"""A transformer in its network: the input that three calculators share."""

from typing import Literal

from attrs import field, frozen

from relaycore import _messages as msg
from relaycore._errors import InputError
from relaycore._kinds import CURRENT, FACTOR, PERCENT, POWER, VOLTAGE
from relaycore._quantities import Quantity, si
from relaycore._schema import about, checked, missing, number, optional_quantity, quantity
from relaycore._text import Amount
from relaycore._transformer import Transformer, rated_voltage

# A grid this far from the HV winding's rating is on another side, or in another unit.
_GRID_WITHIN = 0.3


def _check_order(low: float, high: float, unit: str, key: str) -> None:
    if low > high * (1 + 1e-12):
        raise InputError(msg.MIN_ABOVE_MAX(low=Amount(low, unit), high=Amount(high, unit)), key)


@frozen(kw_only=True, field_transformer=checked)
class FaultLevel:
    """The three-phase current through the transformer for a fault on one bus.

    Attributes:
        referred_to: The side whose amperes these are.
        max: At maximum infeed.
        min: At minimum infeed. Without it, sensitivity cannot be checked.
    """

    referred_to: Literal["hv", "mv", "lv"] = field(metadata=about(msg.REFERRED_TO))
    max: Quantity = field(converter=quantity, metadata=about(msg.FAULT_MAX, CURRENT))
    min: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.FAULT_MIN, CURRENT)
    )

    def __attrs_post_init__(self) -> None:
        if self.min is not None:
            _check_order(si(self.min, CURRENT), si(self.max, CURRENT), "A", "min")


@frozen(kw_only=True, field_transformer=checked)
class Faults:
    """The fault levels of the MV and LV buses, taken as the same at every tap."""

    mv: FaultLevel | None = field(default=None, metadata=about(msg.MV))
    lv: FaultLevel | None = field(default=None, metadata=about(msg.LV))

    def __attrs_post_init__(self) -> None:
        if self.mv is None and self.lv is None:
            raise missing("lv", msg.FAULTS)


@frozen(kw_only=True, field_transformer=checked)
class Grid:
    """The HV grid, from which the fault currents follow tap by tap."""

    voltage: Quantity = field(converter=quantity, metadata=about(msg.VOLTAGE, VOLTAGE))
    max_short_circuit_power: Quantity = field(
        converter=quantity, metadata=about(msg.GRID_MAX, POWER)
    )
    min_short_circuit_power: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.GRID_MIN, POWER)
    )
    r_over_x: float = field(
        default=0.0, converter=number, metadata=about(msg.R_OVER_X, FACTOR.between(0, 10))
    )

    def __attrs_post_init__(self) -> None:
        if self.min_short_circuit_power is not None:
            low, high = (
                si(self.min_short_circuit_power, POWER),
                si(self.max_short_circuit_power, POWER),
            )
            _check_order(low, high, "MVA", "min_short_circuit_power")


@frozen(kw_only=True, field_transformer=checked)
class TransformerCase:
    """A transformer with its `faults` or its `grid`. Each calculator adds its own `options`."""

    name: str = field(default="", metadata=about(msg.NAME))
    transformer: Transformer = field(metadata=about(msg.TRANSFORMER))
    faults: Faults | None = field(default=None, metadata=about(msg.FAULTS))
    grid: Grid | None = field(default=None, metadata=about(msg.GRID))

    def __attrs_post_init__(self) -> None:
        if self.grid is not None:
            if self.faults is not None:
                raise InputError(msg.FAULTS_OR_GRID, "grid")
            if self.transformer.uk is None:
                raise InputError(msg.GRID_NEEDS_UK(example=PERCENT.example), "transformer.uk")
            grid, rated = si(self.grid.voltage, VOLTAGE), rated_voltage(self.transformer, "hv")
            if abs(grid / rated - 1) > _GRID_WITHIN:
                problem = msg.GRID_FAR_FROM_HV(grid=Amount(grid, "kV"), rated=Amount(rated, "kV"))
                raise InputError(problem, "grid.voltage")
        if self.faults is not None and self.transformer.mv is None:
            if self.faults.mv is not None:
                raise InputError(msg.NO_MV_WINDING, "faults.mv")
            if self.faults.lv is not None and self.faults.lv.referred_to == "mv":
                raise InputError(msg.NO_MV_WINDING, "faults.lv.referred_to")
