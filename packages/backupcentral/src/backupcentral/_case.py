"""What backupcentral takes."""

from collections import Counter
from collections.abc import Mapping, Sequence

from attrs import field, frozen

from backupcentral import _messages as msg
from backupcentral._layouts import Layout, breakers_of
from relaycore import InputError, VectorGroup
from relaycore._kit import (
    ANGLE,
    CURRENT,
    FACTOR,
    IMPEDANCE,
    LENGTH,
    LINE_IMPEDANCE,
    PERCENT,
    POWER,
    SHARE,
    TIME,
    VOLTAGE,
    FilePath,
    Quantity,
    about,
    checked,
    load_case,
    missing,
    number,
    optional_quantity,
    quantity,
    si,
    suggestion,
    words,
)

MAX_NODES = 64
MAX_BREAKERS = 128
_AT_LEAST_ONE = FACTOR.between(1, 100)
_POSITIVE_SHARE = SHARE.between(0.001, 1)
_REACH = IMPEDANCE.between(1e-3, 1e5)


@frozen(kw_only=True, field_transformer=checked)
class Line:
    """A line's bay.

    The first four are needed. `length` to `remote_short_circuit_power` give the sensitivities and
    the study. Lines with the same `remote_bus` end on one bus. The last three are the settings of
    the traditional backup, in place of our unconfirmed rules.
    """

    max_load_current: Quantity = field(converter=quantity, metadata=about(msg.MAX_LOAD, CURRENT))
    max_open_phase_current: Quantity = field(
        converter=quantity, metadata=about(msg.MAX_OPEN_PHASE, CURRENT)
    )
    no_load_current: Quantity = field(
        converter=quantity, metadata=about(words.NO_LOAD_CURRENT, CURRENT)
    )
    distance_time: Quantity = field(converter=quantity, metadata=about(msg.DISTANCE_TIME, TIME))
    length: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.LENGTH, LENGTH)
    )
    r1: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.R1, LINE_IMPEDANCE.or_zero())
    )
    x1: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.X1, LINE_IMPEDANCE)
    )
    r0: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.R0, LINE_IMPEDANCE.or_zero())
    )
    x0: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.X0, LINE_IMPEDANCE)
    )
    remote_short_circuit_power: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.REMOTE_POWER, POWER)
    )
    remote_bus: str | None = field(default=None, metadata=about(msg.REMOTE_BUS))
    overcurrent_pickup: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.OVERCURRENT_PICKUP, CURRENT)
    )
    distance_reach: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.DISTANCE_REACH, _REACH)
    )
    zero_sequence_pickup: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.ZERO_SEQUENCE_PICKUP, CURRENT)
    )

    def __attrs_post_init__(self) -> None:
        if si(self.no_load_current, CURRENT) >= si(self.max_load_current, CURRENT):
            raise InputError(msg.NO_LOAD_ABOVE_LOAD, "no_load_current")


def _vector_group(value: VectorGroup | str) -> VectorGroup:
    group = value if isinstance(value, VectorGroup) else VectorGroup.parse(value)
    if group.connections[1:] != ("D",) or not group.is_star(0):
        raise InputError(msg.NEEDS_STAR_DELTA(got=str(group)))
    return group


@frozen(kw_only=True, field_transformer=checked)
class Unit:
    """A generator with its step-up transformer. The two reactances are on `rated_power`."""

    rated_power: Quantity = field(converter=quantity, metadata=about(words.RATED_POWER, POWER))
    lv_voltage: Quantity = field(converter=quantity, metadata=about(msg.LV_VOLTAGE, VOLTAGE))
    vector_group: VectorGroup = field(converter=_vector_group, metadata=about(words.VECTOR_GROUP))
    uk: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(words.UK, PERCENT)
    )
    generator_reactance: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(msg.GENERATOR_REACTANCE, PERCENT)
    )
    no_load_current: Quantity | None = field(
        default=None, converter=optional_quantity, metadata=about(words.NO_LOAD_CURRENT, CURRENT)
    )


@frozen(kw_only=True, field_transformer=checked)
class Yard:
    """The graph. Give its `breakers`, or a ready-made `layout` with its `bays`.

    Attributes:
        voltage: The rated line voltage.
        breakers: The two nodes of each. A node that is no line and no unit is a busbar.
        layout: `quadrangle`, `hexagon`, `3/2` or `4/3`.
        bays: The lines and units round the ring, or down one string after another.
    """

    voltage: Quantity = field(converter=quantity, metadata=about(words.VOLTAGE, VOLTAGE))
    breakers: Mapping[str, Sequence[str]] = field(factory=dict, metadata=about(msg.BREAKER))
    layout: Layout | None = field(default=None, metadata=about(msg.LAYOUT, words=msg.LAYOUT_WORDS))
    bays: Sequence[str] = field(default=(), metadata=about(msg.BAYS))

    def __attrs_post_init__(self) -> None:
        if self.breakers and (self.layout or self.bays):
            raise InputError(msg.BREAKERS_OR_LAYOUT, "layout")
        if not self.connections:
            raise missing("breakers", msg.BREAKER)
        for name, nodes in self.connections.items():
            if len(nodes) != 2 or nodes[0] == nodes[1]:
                raise InputError(msg.NEEDS_TWO_NODES, f"breakers.{name}")

    @property
    def connections(self) -> Mapping[str, Sequence[str]]:
        """Each breaker's two nodes, however the yard was given."""
        return breakers_of(self.layout, self.bays) if self.layout else self.breakers


@frozen(kw_only=True, field_transformer=checked)
class Options:
    """The `[backupcentral]` table. Only the first four defaults are Bunko's."""

    pickup_factor: float = field(
        default=1.4,
        converter=number,
        metadata=about(msg.PICKUP_FACTOR, _AT_LEAST_ONE, source=msg.BUNKO(eq=3)),
    )
    open_phase_factor: float = field(
        default=1.2,
        converter=number,
        metadata=about(msg.OPEN_PHASE_FACTOR, _AT_LEAST_ONE, source=msg.BUNKO(eq=4)),
    )
    live_phase_factor: float = field(
        default=1.3,
        converter=number,
        metadata=about(msg.LIVE_PHASE_FACTOR, _AT_LEAST_ONE, source=msg.BUNKO(eq=5)),
    )
    earth_ratio_share: float = field(
        default=0.35,
        converter=number,
        metadata=about(msg.EARTH_SHARE, _POSITIVE_SHARE, source=msg.BUNKO_RANGE),
    )
    grading_step: Quantity = field(
        default="0.5 s",
        converter=quantity,
        metadata=about(msg.GRADING_STEP, TIME, source=words.UNCONFIRMED),
    )
    busbar_time: Quantity = field(
        default="0.1 s",
        converter=quantity,
        metadata=about(msg.BUSBAR_TIME, TIME, source=words.UNCONFIRMED),
    )
    reset_time: Quantity = field(
        default="0 s",
        converter=quantity,
        metadata=about(msg.RESET_TIME, TIME, source=words.UNCONFIRMED),
    )
    travel_time: Quantity = field(
        default="0.2 s",
        converter=quantity,
        metadata=about(msg.TRAVEL_TIME, TIME, source=words.UNCONFIRMED),
    )
    characteristic_angle: Quantity = field(
        default="60 deg",
        converter=quantity,
        metadata=about(msg.CHARACTERISTIC_ANGLE, ANGLE.between(0, 90), source=words.UNCONFIRMED),
    )
    direction_current: Quantity = field(
        default="20 A",
        converter=quantity,
        metadata=about(msg.DIRECTION_CURRENT, CURRENT, source=words.UNCONFIRMED),
    )
    memory_voltage: float = field(
        default=0.1,
        converter=number,
        metadata=about(msg.MEMORY_VOLTAGE, _POSITIVE_SHARE, source=words.UNCONFIRMED),
    )
    sequence_share: float = field(
        default=0.1,
        converter=number,
        metadata=about(msg.SEQUENCE_SHARE, _POSITIVE_SHARE, source=words.UNCONFIRMED),
    )
    swing_time: Quantity = field(
        default="0.04 s",
        converter=quantity,
        metadata=about(msg.SWING_TIME, TIME, source=words.UNCONFIRMED),
    )
    pattern_tolerance: float = field(
        default=0.25,
        converter=number,
        metadata=about(msg.PATTERN_TOLERANCE, SHARE.between(0.01, 0.45), source=words.UNCONFIRMED),
    )
    sum_share: float = field(
        default=0.7,
        converter=number,
        metadata=about(msg.SUM_SHARE, _POSITIVE_SHARE, source=words.UNCONFIRMED),
    )
    distinct_by: float = field(
        default=0.05,
        converter=number,
        metadata=about(msg.DISTINCT_BY, _POSITIVE_SHARE, source=words.UNCONFIRMED),
    )
    overcurrent_factor: float = field(
        default=2.0,
        converter=number,
        metadata=about(msg.OVERCURRENT_FACTOR, _AT_LEAST_ONE, source=words.UNCONFIRMED),
    )
    distance_factor: float = field(
        default=1.7,
        converter=number,
        metadata=about(msg.DISTANCE_FACTOR, _AT_LEAST_ONE, source=words.UNCONFIRMED),
    )
    zero_sequence_factor: float = field(
        default=0.5,
        converter=number,
        metadata=about(msg.ZERO_SEQUENCE_FACTOR, FACTOR, source=words.UNCONFIRMED),
    )
    advised_sensitivity: float = field(
        default=1.2,
        converter=number,
        metadata=about(msg.ADVISED_SENSITIVITY, _AT_LEAST_ONE, source=words.UNCONFIRMED),
    )


@frozen(kw_only=True, field_transformer=checked)
class Case:
    """A `name`, a `yard`, its `lines` and `units` by name, and `options`."""

    name: str = field(default="", metadata=about(words.NAME))
    yard: Yard = field(metadata=about(msg.YARD))
    lines: Mapping[str, Line] = field(metadata=about(msg.LINE))
    units: Mapping[str, Unit] = field(factory=dict, metadata=about(msg.UNIT))
    options: Options = field(factory=Options, metadata=about(words.OPTIONS, key="backupcentral"))

    def __attrs_post_init__(self) -> None:
        if not self.lines:
            raise missing("lines", msg.LINE)
        connections, bays = self.yard.connections, [*self.lines, *self.units]
        degrees = Counter(node for nodes in connections.values() for node in nodes)
        if len(degrees) > MAX_NODES or len(connections) > MAX_BREAKERS:
            raise InputError(msg.YARD_TOO_BIG(nodes=MAX_NODES, breakers=MAX_BREAKERS), "yard")
        for breaker, nodes in connections.items():
            for node in nodes:
                # A busbar joins breakers, so a name that stands only once is a slip.
                if node not in bays and (degrees[node] < 2 or node in self.yard.bays):
                    key = "yard.bays" if self.yard.layout else f"yard.breakers.{breaker}"
                    raise InputError(
                        msg.UNKNOWN_NODE(
                            node=node,
                            hint=suggestion(node, [*bays, *(n for n in degrees if n != node)]),
                        ),
                        key,
                    )
        for table, names in (("lines", self.lines), ("units", self.units)):
            for name in names:
                if name not in degrees:
                    raise InputError(msg.BAY_WITHOUT_BREAKER, f"{table}.{name}")
        for name, unit in self.units.items():
            if name in self.lines:
                raise InputError(msg.LINE_AND_UNIT, f"units.{name}")
            if si(unit.lv_voltage, VOLTAGE) >= si(self.yard.voltage, VOLTAGE):
                raise InputError(msg.LV_ABOVE_YARD, f"units.{name}.lv_voltage")


def read_case(path: FilePath) -> Case:
    """Read a TOML yard file, or the input of a stored JSON result."""
    return load_case(Case, path)
