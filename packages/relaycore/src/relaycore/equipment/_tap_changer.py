"""A tap changer as its nameplate gives it."""

from collections.abc import Sequence
from typing import Literal

import numpy as np
from attrs import field, frozen

from relaycore._errors import InputError
from relaycore._words import tr
from relaycore.equipment._impedances import Uk, as_uk
from relaycore.i18n._text import Amount
from relaycore.inputs._fields import about, as_optional_quantity, as_quantities, checked
from relaycore.inputs._limits import TAP_STEPS
from relaycore.kinds import FACTOR, PERCENT, VOLTAGE
from relaycore.typing import Array, Quantity

# Under 0.15 % it is a fraction that has lost its per-cent format.
STEP = PERCENT.between(0.0015, 0.5)
_RATED_WITHIN = 0.002


@frozen(kw_only=True, field_transformer=checked)
class TapUk:
    """The short-circuit voltage at one offset, on that tap's own HV voltage.

    Examples:
        >>> TapUk(offset=-9, uk="9.8 %").uk.hv_lv
        <Quantity(9.8, 'percent')>
    """

    offset: int = field(metadata=about(tr("Offset"), FACTOR.between(-2 * TAP_STEPS, 2 * TAP_STEPS)))
    uk: Uk = field(converter=as_uk, metadata=about(tr("Short-circuit voltage")))


@frozen(kw_only=True, field_transformer=checked)
class TapChanger:
    """A tap changer. Give `steps` and `step`, or the nameplate's `voltages`.

    Attributes:
        location: A positive offset raises this side's voltage; MV's for `neutral`.
        steps: The number of steps each way from the middle position.
        step: One step, in per cent of the tapped side's rated voltage.
        voltages: The tapped side's voltage at each position, from position 1.
        spacing: In the neutral, whether the steps are equal in voltage or in turns.
        numbering: `ascending` if position 1 has the lowest voltage. `voltages` imply it.
        on_load: False for an off-circuit changer.
        uk_by_tap: uk at both ends, and at any offsets between. The rest are interpolated.

    Examples:
        >>> TapChanger(location="hv", steps=9, step="1,78 %").on_load
        True
    """

    location: Literal["hv", "mv", "neutral"] = field(metadata=about(tr("Location")))
    steps: int | None = field(
        default=None, metadata=about(tr("Steps each way"), FACTOR.between(1, TAP_STEPS))
    )
    step: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("Step"), STEP)
    )
    voltages: tuple[Quantity, ...] = field(
        default=(), converter=as_quantities, metadata=about(tr("Voltages from position 1"), VOLTAGE)
    )
    spacing: Literal["voltage", "turns"] = field(
        default="voltage", metadata=about(tr("Steps are equal in"))
    )
    numbering: Literal["ascending", "descending"] | None = field(
        default=None, metadata=about(tr("Order of positions"))
    )
    on_load: bool = field(default=True, metadata=about(tr("On load")))
    uk_by_tap: Sequence[TapUk] = field(default=(), metadata=about(tr("uk by tap")))

    def __attrs_post_init__(self) -> None:
        if self.voltages:
            self._check_table()
        elif self.steps is None:
            raise InputError.missing("steps", tr("Steps each way"))
        elif self.step is None:
            raise InputError.missing("step", tr("Step"), example=STEP.example)
        elif (span := self.steps * STEP.si(self.step)) >= 1:
            raise InputError(
                tr(
                    "the steps span {span} each way, which leaves no voltage; check steps and step",
                    span=Amount(span, "%"),
                ),
                "step",
            )

    def _check_table(self) -> None:
        if self.steps is not None or self.step is not None or self.spacing != "voltage":
            raise InputError(
                tr("give either voltages, or steps, step and spacing, but not both"), "voltages"
            )
        if not 2 <= len(self.voltages) <= 2 * TAP_STEPS + 1:
            raise InputError(
                tr("needs from 2 positions to the limit of {limit}", limit=2 * TAP_STEPS + 1),
                "voltages",
            )
        rises = np.diff([VOLTAGE.si(voltage) for voltage in self.voltages])
        if not ((rises > 0).all() or (rises < 0).all()):
            raise InputError(
                tr(
                    "must rise or fall from each position to the next; list a repeated middle "
                    "position once"
                ),
                "voltages",
            )
        if self.numbering and (self.numbering == "descending") != self.counts_down:
            raise InputError(tr("contradicts the order of voltages; leave it out"), "numbering")

    @property
    def counts_down(self) -> bool:
        """Whether position 1 is the highest offset."""
        if self.voltages:
            return VOLTAGE.si(self.voltages[0]) > VOLTAGE.si(self.voltages[-1])
        return self.numbering == "descending"

    def travel(self, volts: float) -> tuple[range, Array]:
        """The positions as the nameplate gives them.

        Args:
            volts: The tapped side's rated voltage.

        Returns:
            The offsets from the lowest up, and the voltage's deviation at each, as a fraction.
        """
        if self.steps is not None and self.step is not None:
            offsets = range(-self.steps, self.steps + 1)
            return offsets, np.array(offsets) * STEP.si(self.step)
        deviations = np.sort([VOLTAGE.si(voltage) for voltage in self.voltages]) / volts - 1
        middle = int(np.abs(deviations).argmin())
        if abs(deviations[middle]) > _RATED_WITHIN:
            problem = tr(
                "no position has the winding's rated voltage of {rated}; correct one or the other",
                rated=Amount(volts, "kV"),
            )
            raise InputError(problem, "voltages")
        return range(-middle, len(deviations) - middle), deviations
