"""Per-unit bases, and values that remember theirs."""

import math
from typing import Any, Literal

import numpy as np
from attrs import field, frozen

from relaycore._errors import InputError, excerpt
from relaycore._words import tr
from relaycore.inputs._fields import about, as_quantity, checked, expect, read_choice
from relaycore.kinds import ACTIVE_POWER, CURRENT, FACTOR, IMPEDANCE, POWER, REACTIVE_POWER, VOLTAGE
from relaycore.typing import Quantity, QuantityLike
from relaycore.units._kind import Kind
from relaycore.units._quantities import measures, quantity_like, to_si

Measure = Literal["current", "voltage", "impedance", "power"]
_KINDS: dict[Measure, Kind] = {
    "current": CURRENT,
    "voltage": VOLTAGE,
    "impedance": IMPEDANCE,
    "power": POWER,
}
_SIGNED = FACTOR.signed()


@frozen(kw_only=True, field_transformer=checked)
class Base:
    """A three-phase per-unit base.

    Examples:
        >>> base = Base(power="125 MVA", voltage="330 kV", name="HV")
        >>> print(f"{base.impedance:.1f~P}")
        871.2 Ω
        >>> print(f"{base.to_per_unit('3.927 kA'):.3f}")
        17.957 pu (HV)
    """

    power: Quantity = field(converter=as_quantity, metadata=about(tr("Rated power"), POWER))
    voltage: Quantity = field(converter=as_quantity, metadata=about(tr("Rated voltage"), VOLTAGE))
    name: str = field(default="", eq=False, metadata=about(tr("Name")))

    @property
    def current(self) -> Quantity:
        """The base current."""
        return quantity_like(self.power, self._si("current"), "A")

    @property
    def impedance(self) -> Quantity:
        """The base impedance."""
        return quantity_like(self.power, self._si("impedance"), "ohm")

    def to_per_unit(self, value: QuantityLike) -> "PerUnit":
        """A current, voltage, impedance or power on this base.

        Args:
            value: A quantity or its text. It may be an array.

        Returns:
            The per-unit value, which remembers this base.
        """
        powers: list[tuple[Measure, Kind]] = [("power", ACTIVE_POWER), ("power", REACTIVE_POWER)]
        for name, kind in [*_KINDS.items(), *powers]:
            if measures(value, kind):
                return PerUnit(to_si(value, kind.signed(), "value") / self._si(name), name, self)
        raise InputError(
            tr(
                "needs a current, a voltage, an impedance or a power; got {got}", got=excerpt(value)
            ),
            "value",
        )

    def _si(self, name: Measure) -> float:
        power = POWER.si(self.power)
        voltage = VOLTAGE.si(self.voltage)
        current = power / (math.sqrt(3) * voltage)
        sizes = {"power": power, "voltage": voltage, "current": current}
        return sizes.get(name, voltage**2 / power)

    def __str__(self) -> str:
        return self.name or self._ratings()

    def _ratings(self) -> str:
        return f"{self._si('power') / 1e6:g} MVA, {self._si('voltage') / 1e3:g} kV"


def same_base(one: Base, other: Base) -> bool:
    """Whether two bases are equal, whatever their names and units."""
    names: tuple[Measure, ...] = ("power", "voltage")
    return all(math.isclose(one._si(name), other._si(name), rel_tol=1e-9) for name in names)


def common_base(first: "PerUnit | None", value: "PerUnit", name: str = "") -> "PerUnit":
    """The first of two per-unit values, which must measure one thing on one base."""
    if first is None:
        return value
    if not same_base(first.base, value.base):
        raise InputError(
            tr(
                "per-unit values on two bases ({one} and {other}) do not mix; rebase one of them",
                one=first.base._ratings(),
                other=value.base._ratings(),
            ),
            name,
        )
    if first.measures != value.measures:
        raise InputError(
            tr(
                "a per-unit {one} does not mix with a per-unit {other}",
                one=first.measures,
                other=value.measures,
            ),
            name,
        )
    return first


def physical(value: "PerUnit", like: object) -> Quantity:
    """A per-unit value in physical units, in the registry of `like`."""
    size = value.value * value.base._si(value.measures)
    return quantity_like(like, size, _KINDS[value.measures].unit)


def _value(value: Any) -> Any:
    return to_si(value, _SIGNED, "value")


@frozen(eq=False)
class PerUnit:
    """A per-unit value with its base. A plain number beside it counts as on the same base.

    Args:
        value: The number, or an array of them.
        measures: `current`, `voltage`, `impedance` or `power`.
        base: The base that it is on.

    Examples:
        >>> base = Base(power="125 MVA", voltage="330 kV")
        >>> print(f"{PerUnit(0.28, 'current', base).to_quantity():.1f~}")
        61.2 A
    """

    value: Any = field(converter=_value)
    measures: Measure
    base: Base

    __array_ufunc__ = None

    def __attrs_post_init__(self) -> None:
        expect(Base, self.base, "base")
        if self.measures not in _KINDS:
            object.__setattr__(
                self, "measures", read_choice(tuple(_KINDS), self.measures, "measures")
            )

    def to_quantity(self) -> Quantity:
        """The value in physical units.

        Returns:
            The value in amperes, kilovolts, ohms or MVA.
        """
        return physical(self, self.base.power)

    def rebase(self, base: Base) -> "PerUnit":
        """The same physical value on another base.

        Args:
            base: The other base.

        Returns:
            The value on it.
        """
        change = self.base._si(self.measures) / expect(Base, base, "base")._si(self.measures)
        return PerUnit(self.value * change, self.measures, base)

    def _peer(self, other: Any) -> Any:
        if not isinstance(other, PerUnit):
            return _value(other)
        common_base(self, other)
        return other.value

    def _with(self, value: Any) -> "PerUnit":
        return PerUnit(value, self.measures, self.base)

    def __add__(self, other: "PerUnit | float") -> "PerUnit":
        return self._with(self.value + self._peer(other))

    __radd__ = __add__

    def __sub__(self, other: "PerUnit | float") -> "PerUnit":
        return self._with(self.value - self._peer(other))

    def __rsub__(self, other: float) -> "PerUnit":
        return self._with(self._peer(other) - self.value)

    def __mul__(self, factor: float) -> "PerUnit":
        return self._with(self.value * _value(factor))

    __rmul__ = __mul__

    def __truediv__(self, other: "PerUnit | float") -> Any:
        ratio = self.value / self._peer(other)
        return ratio if isinstance(other, PerUnit) else self._with(ratio)

    def __neg__(self) -> "PerUnit":
        return self._with(-self.value)

    def __abs__(self) -> "PerUnit":
        return self._with(abs(self.value))

    def __lt__(self, other: "PerUnit | float") -> Any:
        return self.value < self._peer(other)

    def __le__(self, other: "PerUnit | float") -> Any:
        return self.value <= self._peer(other)

    def __gt__(self, other: "PerUnit | float") -> Any:
        return self.value > self._peer(other)

    def __ge__(self, other: "PerUnit | float") -> Any:
        return self.value >= self._peer(other)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PerUnit):
            alike = self.measures == other.measures and same_base(self.base, other.base)
            return alike and np.array_equal(self.value, other.value)
        return (
            np.array_equal(self.value, other) if isinstance(other, int | float) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash(self.value if np.ndim(self.value) == 0 else tuple(self.value.flat))

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, spec: str) -> str:
        if np.ndim(self.value) == 0:
            return f"{self.value:{spec}} pu ({self.base})"
        numbers = np.array2string(self.value, formatter={"all": lambda n: format(n, spec)})
        return f"{numbers} pu ({self.base})"

    def __str__(self) -> str:
        return format(self)

    def __repr__(self) -> str:
        return f"<PerUnit {self.measures} {self}>"
