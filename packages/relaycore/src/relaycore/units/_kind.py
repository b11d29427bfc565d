"""A kind of value: what it measures and may be, and how it crosses the boundary."""

from attrs import evolve, frozen

from relaycore.i18n._text import Text
from relaycore.typing import Array, Phasors, Quantity
from relaycore.units import _quantities
from relaycore.units._quantities import HUGE, SI_UNITS, TINY
from relaycore.units._registries import factor_to


@frozen
class Kind:
    """What a value measures, the unit that it is shown in, and the SI values that it may take.

    `relaycore.kinds` has the usual ones. Make others from those, with `between` or `attrs.evolve`.

    Args:
        name: What an error calls it, such as "a current".
        measures: Its dimension, such as `current`, `voltage` or `ratio`.
        unit: The unit that a report shows it in.
        example: A value as a user would write it.
        low: The least SI value; by default, just above zero.
        high: The largest SI value.
        bare: Whether a number with no unit will do.

    Examples:
        >>> from relaycore.kinds import CURRENT
        >>> CURRENT.read_one("0,4 кА", "load")
        400.0
    """

    name: Text
    measures: str
    unit: str
    example: str
    low: float = TINY
    high: float = HUGE
    bare: bool = False

    def or_zero(self) -> "Kind":
        """Allow zero.

        Returns:
            The same kind, from zero up.
        """
        return evolve(self, low=0.0)

    def signed(self) -> "Kind":
        """Allow either sign.

        Returns:
            The same kind, as far below zero as above.
        """
        return evolve(self, low=-self.high)

    def between(self, low: float, high: float) -> "Kind":
        """Set other bounds, both included.

        Args:
            low: The least SI value.
            high: The largest.

        Returns:
            The same kind within them.
        """
        return evolve(self, low=low, high=high)

    def si(self, value: Quantity) -> float:
        """Take the unit off a quantity that has already been checked, such as a case's field.

        Args:
            value: One quantity of this kind.

        Returns:
            Its magnitude in SI units, with a per cent as a fraction.
        """
        return float(value.magnitude) * factor_to(value, SI_UNITS[self.measures])

    def read(self, value: object, name: str = "") -> float | Array:
        """Check a caller's value, which may be an array.

        Args:
            value: A quantity of any registry, a text, or a list of those.
            name: The argument's name, for an error.

        Returns:
            Its magnitude in SI units.

        Raises:
            InputError: If it is of another kind, not finite, or out of bounds.
        """
        number: float | Array = _quantities.to_si(value, self, name)
        return number

    def read_one(self, value: object, name: str = "") -> float:
        """As `read`, where only one value makes sense.

        Args:
            value: A quantity or a text.
            name: The argument's name, for an error.

        Returns:
            Its magnitude in SI units.
        """
        return _quantities.scalar_si(value, self, name)

    def read_phasors(self, value: object, name: str = "") -> Phasors:
        """As `read`, for magnitudes that may be complex.

        Args:
            value: A quantity, or real values in any form that `read` takes.
            name: The argument's name, for an error.

        Returns:
            A complex array in SI units.
        """
        return _quantities.phasors_si(value, self, name)

    def read_whole(self, value: object, name: str = "") -> int:
        """Check a whole number against this kind's bounds.

        Args:
            value: A number, or its text.
            name: The argument's name, for an error.

        Returns:
            The number.
        """
        return _quantities.read_whole(self, value, name)
