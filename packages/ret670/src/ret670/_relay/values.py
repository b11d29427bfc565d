"""The relay's settings: their names, ranges and steps, as plain numbers and as a typed result."""

from typing import Any, Literal, NamedTuple

from attrs import frozen

from relaycore import Base, InputError, PerUnit, Text, Transformer, Worksheet, quantity_like
from relaycore.kinds import PER_UNIT, SHARE
from relaycore.typing import Quantity
from ret670 import _words as words
from ret670._case import Installed, Options
from ret670._formulas import threshold
from ret670._words import tr

Connection = Literal["Y", "D"]


class Scale(NamedTuple):
    """A numeric setting as the relay offers it."""

    name: str
    label: Text
    unit: str
    low: float
    high: float
    step: float


SCALES = {
    "id_min": Scale("IdMin", words.ID_MIN, "pu", 0.05, 0.6, 0.01),
    "end_section1": Scale("EndSection1", tr("Bias at the end of section 1"), "pu", 0.2, 1.5, 0.01),
    "end_section2": Scale("EndSection2", tr("Bias at the end of section 2"), "pu", 1.0, 10.0, 0.01),
    "slope_section2": Scale("SlopeSection2", tr("Slope of section 2"), "%", 0.1, 0.5, 0.001),
    "slope_section3": Scale("SlopeSection3", tr("Slope of section 3"), "%", 0.3, 1.0, 0.001),
    "id_unre": Scale("IdUnre", tr("Unrestrained stage"), "pu", 1.0, 50.0, 0.01),
    "second_harmonic": Scale("I2/I1Ratio", tr("Second-harmonic blocking"), "%", 0.05, 1.0, 0.001),
    "fifth_harmonic": Scale("I5/I1Ratio", tr("Fifth-harmonic blocking"), "%", 0.05, 1.0, 0.001),
    "alarm": Scale("IDiffAlarm", tr("Differential current alarm"), "pu", 0.05, 1.0, 0.01),
}


class Values(NamedTuple):
    """Settings as plain numbers. The last three have an item for each winding."""

    id_min: float
    end_section1: float
    end_section2: float
    slope_section2: float
    slope_section3: float
    id_unre: float
    second_harmonic: float
    fifth_harmonic: float
    alarm: float
    cross_block: bool
    connections: tuple[Connection, ...]
    clocks: tuple[int, ...]
    subtract_zero_sequence: tuple[bool, ...]

    @property
    def characteristic(self) -> dict[str, Any]:
        """The arguments that `threshold` takes beside the bias."""
        return {
            "id_min": self.id_min,
            "end_section1": self.end_section1,
            "end_section2": self.end_section2,
            "slope_section2": self.slope_section2,
            "slope_section3": self.slope_section3,
        }

    def threshold(self, bias: Any) -> Any:
        """The characteristic at a bias."""
        return threshold.raw(bias, **self.characteristic)


@frozen(kw_only=True)
class Settings:
    """The relay's settings. Currents are per unit of the HV winding's rated current.

    `connections`, `clocks` and `subtract_zero_sequence` have an item for each winding.
    """

    id_min: PerUnit
    end_section1: PerUnit
    end_section2: PerUnit
    slope_section2: Quantity
    slope_section3: Quantity
    id_unre: PerUnit
    second_harmonic: Quantity
    fifth_harmonic: Quantity
    alarm: PerUnit
    cross_block: bool
    connections: tuple[Connection, ...]
    clocks: tuple[int, ...]
    subtract_zero_sequence: tuple[bool, ...]

    def threshold(self, bias: Any) -> PerUnit:
        """The characteristic at a bias, which may be a number, an array or a `PerUnit`.

        Args:
            bias: The bias current, in per unit of IB.

        Returns:
            The differential current that starts the restrained stage.
        """
        limit = threshold(
            bias,
            id_min=self.id_min,
            end_section1=self.end_section1,
            end_section2=self.end_section2,
            slope_section2=self.slope_section2,
            slope_section3=self.slope_section3,
        )
        assert isinstance(limit, PerUnit)
        return limit


def current_base(transformer: Transformer) -> Base:
    """The base whose current is IB."""
    power = quantity_like(transformer.rated_power, transformer.volt_amperes("hv"), "MVA")
    return Base(power=power, voltage=transformer.hv.rated_voltage, name="IB")


def typed(values: Values, transformer: Transformer) -> Settings:
    """Plain settings with their units and their base."""
    base = current_base(transformer)
    fields = values._asdict()
    for name, scale in SCALES.items():
        if scale.unit == "pu":
            fields[name] = PerUnit(fields[name], "current", base)
        else:
            fields[name] = round(quantity_like(transformer.rated_power, fields[name], "%"), 9)
    return Settings(**fields)


def untyped(settings: Settings, transformer: Transformer) -> Values:
    """Typed settings as plain numbers, if they are on this transformer's base."""
    one = PerUnit(1.0, "current", current_base(transformer))
    fields = {name: getattr(settings, name) for name in Values._fields}
    for name, scale in SCALES.items():
        value = fields[name] / one if isinstance(fields[name], PerUnit) else fields[name]
        fields[name] = (PER_UNIT if scale.unit == "pu" else SHARE).read_one(value, scale.name)
    if len(settings.clocks) != len(transformer.windings):
        raise InputError(words.OTHER_WINDING_COUNT, "settings")
    return Values(**fields)


def winding_settings(
    transformer: Transformer, installed: Installed | None = None
) -> dict[str, Any]:
    """The last three `Values`: as installed, and otherwise from the vector group."""
    count = len(transformer.windings)
    if installed and count == 2:
        for key, value in (
            ("ConnectTypeW3", installed.connection_w3),
            ("ClockNumberW3", installed.clock_w3),
            ("ZSCurrSubtrW3", installed.subtract_w3),
        ):
            if value is not None:
                raise InputError(words.NO_MV_WINDING, f"ret670.installed.{key}")
    connections = []
    clocks = [0]
    subtract = []
    for n in range(count):
        given = [
            getattr(installed, f"{name}_w{n + 1}", None)
            for name in ("connection", "clock", "subtract")
        ]
        # A zigzag turns the phases as a delta does.
        connections.append(given[0] or ("Y" if transformer.need_vector_group().is_star(n) else "D"))
        if n:
            clocks.append(
                transformer.need_vector_group().clocks[n] if given[1] is None else given[1]
            )
        subtract.append(given[2] is not False)
    return {
        "connections": tuple(connections),
        "clocks": tuple(clocks),
        "subtract_zero_sequence": tuple(subtract),
    }


def as_installed(work: Worksheet, transformer: Transformer, installed: Installed) -> Values:
    """Installed settings, with the factory's where they are silent."""
    fields = {name: getattr(installed, name) for name in (*SCALES, "cross_block")}
    if silent := [name for name, value in fields.items() if value is None]:
        factory = Options()
        fields |= {name: getattr(factory, name) for name in silent}
        names = tuple(SCALES[name].name if name in SCALES else "CrossBlockEn" for name in silent)
        work.note(
            "factory_settings_assumed",
            tr(
                "The installed settings do not give {names}; the factory values are assumed.",
                names=names,
            ),
        )
    return Values(**fields, **winding_settings(transformer, installed))


def listed(values: Values) -> dict[str, tuple[Text, Any, str]]:
    """Every setting by the relay's own name: its meaning, value and unit."""
    rows = {s.name: (s.label, float(getattr(values, name)), s.unit) for name, s in SCALES.items()}
    named: dict[str, tuple[Text, Any, str]] = {
        **rows,
        "CrossBlockEn": (tr("Cross-blocking"), _switch(values.cross_block), ""),
    }
    for n, (connection, clock, subtract) in enumerate(zip(*values[-3:], strict=True), 1):
        named[f"ConnectTypeW{n}"] = (tr("Connection of winding {n}", n=n), connection, "")
        if n > 1:
            named[f"ClockNumberW{n}"] = (tr("Clock number of winding {n}", n=n), clock, "")
        named[f"ZSCurrSubtrW{n}"] = (words.SUBTRACT(n=n), _switch(subtract), "")
    return named


def _switch(state: bool) -> str:
    return "On" if state else "Off"


def put_settings(work: Worksheet, values: Values) -> None:
    """Put the settings on the sheet."""
    for name, row in listed(values).items():
        work.setting(name, *row)
    if values.connections[0] == "D" and "Y" in values.connections:
        work.note(
            "reference_winding_unconfirmed",
            tr(
                "HV is not a star, so the model takes the first star winding as the relay's "
                "reference. That is unconfirmed."
            ),
        )
