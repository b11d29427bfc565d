"""What backupcentral takes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from attrs import field, frozen

from backupcentral import _words as words
from backupcentral._version import __version__
from backupcentral._words import tr
from backupcentral._yard.layouts import Layout, breakers_of
from relaycore import (
    BaseCase,
    Calculator,
    InputError,
    TitleBlock,
    VectorGroup,
    about,
    as_number,
    as_optional_quantity,
    as_quantity,
    checked,
    suggestion,
)
from relaycore.kinds import (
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
)
from relaycore.typing import CaseSource, Language, Quantity

_LAYOUT_WORDS = {
    "quadrangle": tr("quadrangle").keyed("quadrangle"),
    "hexagon": tr("hexagon").keyed("hexagon"),
}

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

    max_load_current: Quantity = field(
        converter=as_quantity, metadata=about(tr("Largest load current"), CURRENT)
    )
    max_open_phase_current: Quantity = field(
        converter=as_quantity, metadata=about(tr("Largest current with a phase open"), CURRENT)
    )
    no_load_current: Quantity = field(
        converter=as_quantity, metadata=about(tr("No-load current"), CURRENT)
    )
    distance_time: Quantity = field(
        converter=as_quantity, metadata=about(tr("Time of the distance protection"), TIME)
    )
    length: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("Length"), LENGTH)
    )
    r1: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Positive-sequence resistance"), LINE_IMPEDANCE.or_zero()),
    )
    x1: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Positive-sequence reactance"), LINE_IMPEDANCE),
    )
    r0: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Zero-sequence resistance"), LINE_IMPEDANCE.or_zero()),
    )
    x0: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Zero-sequence reactance"), LINE_IMPEDANCE),
    )
    remote_short_circuit_power: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Short-circuit power of the remote system"), POWER),
    )
    remote_bus: str | None = field(default=None, metadata=about(tr("Remote bus")))
    overcurrent_pickup: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Pickup of the overcurrent backup"), CURRENT),
    )
    distance_reach: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Reach of the distance backup"), _REACH),
    )
    zero_sequence_pickup: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Pickup of the zero-sequence backup"), CURRENT),
    )

    def __attrs_post_init__(self) -> None:
        if CURRENT.si(self.no_load_current) >= CURRENT.si(self.max_load_current):
            raise InputError(
                tr("must be below max_load_current; check the units"), "no_load_current"
            )


def _vector_group(value: VectorGroup | str) -> VectorGroup:
    group = value if isinstance(value, VectorGroup) else VectorGroup.parse(value)
    if group.connections[1:] != ("D",) or not group.is_star(0):
        raise InputError(
            tr(
                'a unit needs a star-delta step-up transformer, such as "YNd11"; got {got}',
                got=str(group),
            )
        )
    return group


@frozen(kw_only=True, field_transformer=checked)
class Unit:
    """A generator with its step-up transformer. The two reactances are on `rated_power`."""

    rated_power: Quantity = field(converter=as_quantity, metadata=about(tr("Rated power"), POWER))
    lv_voltage: Quantity = field(converter=as_quantity, metadata=about(tr("LV voltage"), VOLTAGE))
    vector_group: VectorGroup = field(converter=_vector_group, metadata=about(tr("Vector group")))
    uk: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Short-circuit voltage"), PERCENT),
    )
    generator_reactance: Quantity | None = field(
        default=None,
        converter=as_optional_quantity,
        metadata=about(tr("Generator's reactance"), PERCENT),
    )
    no_load_current: Quantity | None = field(
        default=None, converter=as_optional_quantity, metadata=about(tr("No-load current"), CURRENT)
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

    voltage: Quantity = field(converter=as_quantity, metadata=about(tr("Voltage"), VOLTAGE))
    breakers: Mapping[str, Sequence[str]] = field(factory=dict, metadata=about(tr("Breaker")))
    layout: Layout | None = field(default=None, metadata=about(tr("Layout"), words=_LAYOUT_WORDS))
    bays: Sequence[str] = field(default=(), metadata=about(tr("Bays")))

    def __attrs_post_init__(self) -> None:
        if self.breakers and (self.layout or self.bays):
            raise InputError(tr("give either breakers, or layout and bays, not both"), "layout")
        if not self.connections:
            raise InputError.missing("breakers", tr("Breaker"))
        for name, nodes in self.connections.items():
            if len(nodes) != 2 or nodes[0] == nodes[1]:
                raise InputError(
                    tr('needs two different nodes, such as ["T1", "W1"]'), f"breakers.{name}"
                )

    @property
    def connections(self) -> Mapping[str, Sequence[str]]:
        """Each breaker's two nodes, however the yard was given."""
        return breakers_of(self.layout, self.bays) if self.layout else self.breakers


@frozen(kw_only=True, field_transformer=checked)
class Options:
    """The `[backupcentral]` table. Only the first four defaults are Bunko's."""

    pickup_factor: float = field(
        default=1.4,
        converter=as_number,
        metadata=about(tr("Pickup over the load"), _AT_LEAST_ONE, source=words.BUNKO(eq=3)),
    )
    open_phase_factor: float = field(
        default=1.2,
        converter=as_number,
        metadata=about(
            tr("Pickup over the open-phase current"), _AT_LEAST_ONE, source=words.BUNKO(eq=4)
        ),
    )
    live_phase_factor: float = field(
        default=1.3,
        converter=as_number,
        metadata=about(
            tr("Live phase over the no-load current"), _AT_LEAST_ONE, source=words.BUNKO(eq=5)
        ),
    )
    earth_ratio_share: float = field(
        default=0.35,
        converter=as_number,
        metadata=about(
            tr("Earth pickup as a share of the load"), _POSITIVE_SHARE, source=words.BUNKO_RANGE
        ),
    )
    grading_step: Quantity = field(
        default="0.5 s",
        converter=as_quantity,
        metadata=about(tr("Grading step"), TIME, source=words.UNCONFIRMED),
    )
    busbar_time: Quantity = field(
        default="0.1 s",
        converter=as_quantity,
        metadata=about(tr("Time of the busbars' own protection"), TIME, source=words.UNCONFIRMED),
    )
    reset_time: Quantity = field(
        default="0 s",
        converter=as_quantity,
        metadata=about(
            tr("Longest gap that a timer rides through"), TIME, source=words.UNCONFIRMED
        ),
    )
    travel_time: Quantity = field(
        default="0.2 s",
        converter=as_quantity,
        metadata=about(tr("Alarm delay, for a breaker's travel"), TIME, source=words.UNCONFIRMED),
    )
    characteristic_angle: Quantity = field(
        default="60 deg",
        converter=as_quantity,
        metadata=about(
            tr("Lag at which a direction element is most sensitive"),
            ANGLE.between(0, 90),
            source=words.UNCONFIRMED,
        ),
    )
    direction_current: Quantity = field(
        default="20 A",
        converter=as_quantity,
        metadata=about(tr("Least current that has a direction"), CURRENT, source=words.UNCONFIRMED),
    )
    memory_voltage: float = field(
        default=0.1,
        converter=as_number,
        metadata=about(
            tr("Voltage under which the earlier one is used"),
            _POSITIVE_SHARE,
            source=words.UNCONFIRMED,
        ),
    )
    sequence_share: float = field(
        default=0.1,
        converter=as_number,
        metadata=about(
            tr("Least zero or negative sequence, of the load"),
            _POSITIVE_SHARE,
            source=words.UNCONFIRMED,
        ),
    )
    swing_time: Quantity = field(
        default="0.04 s",
        converter=as_quantity,
        metadata=about(
            tr("Rise time above which a balanced change is a swing"), TIME, source=words.UNCONFIRMED
        ),
    )
    pattern_tolerance: float = field(
        default=0.25,
        converter=as_number,
        metadata=about(
            tr("Tolerance of the pattern 1 : 0 : 1"),
            SHARE.between(0.01, 0.45),
            source=words.UNCONFIRMED,
        ),
    )
    sum_share: float = field(
        default=0.7,
        converter=as_number,
        metadata=about(
            tr("Share of the other bays' sum"), _POSITIVE_SHARE, source=words.UNCONFIRMED
        ),
    )
    distinct_by: float = field(
        default=0.05,
        converter=as_number,
        metadata=about(
            tr("Least difference that tells two bays apart"),
            _POSITIVE_SHARE,
            source=words.UNCONFIRMED,
        ),
    )
    overcurrent_factor: float = field(
        default=2.0,
        converter=as_number,
        metadata=about(
            tr("Overcurrent backup over the load"), _AT_LEAST_ONE, source=words.UNCONFIRMED
        ),
    )
    distance_factor: float = field(
        default=1.7,
        converter=as_number,
        metadata=about(
            tr("Load impedance over the distance reach"), _AT_LEAST_ONE, source=words.UNCONFIRMED
        ),
    )
    zero_sequence_factor: float = field(
        default=0.5,
        converter=as_number,
        metadata=about(tr("Zero-sequence backup over the load"), FACTOR, source=words.UNCONFIRMED),
    )
    advised_sensitivity: float = field(
        default=1.2,
        converter=as_number,
        metadata=about(
            tr("Sensitivity under which to warn"), _AT_LEAST_ONE, source=words.UNCONFIRMED
        ),
    )


@frozen(kw_only=True, field_transformer=checked)
class Case(BaseCase):
    """A `name`, a `yard`, its `lines` and `units` by name, and `options`."""

    name: str = field(default="", metadata=about(tr("Name")))
    yard: Yard = field(metadata=about(tr("Yard")))
    lines: Mapping[str, Line] = field(metadata=about(tr("Line")))
    units: Mapping[str, Unit] = field(factory=dict, metadata=about(tr("Unit")))
    options: Options = field(factory=Options, metadata=about(tr("Options"), key="backupcentral"))
    report: TitleBlock | None = field(default=None, metadata=about(tr("Title block")))

    def __attrs_post_init__(self) -> None:
        if not self.lines:
            raise InputError.missing("lines", tr("Line"))
        connections = self.yard.connections
        bays = [*self.lines, *self.units]
        degrees = Counter(node for nodes in connections.values() for node in nodes)
        if len(degrees) > MAX_NODES or len(connections) > MAX_BREAKERS:
            raise InputError(
                tr(
                    "is past the limit of {nodes} nodes or {breakers} breakers; describe one yard",
                    nodes=MAX_NODES,
                    breakers=MAX_BREAKERS,
                ),
                "yard",
            )
        for breaker, nodes in connections.items():
            for node in nodes:
                # A busbar joins breakers, so a name that stands only once is a slip.
                if node not in bays and (degrees[node] < 2 or node in self.yard.bays):
                    key = "yard.bays" if self.yard.layout else f"yard.breakers.{breaker}"
                    raise InputError(
                        tr(
                            'unknown node "{node}": it is no line, no unit, and no busbar that '
                            "joins breakers. {hint}",
                            node=node,
                            hint=suggestion(node, [*bays, *(n for n in degrees if n != node)]),
                        ),
                        key,
                    )
        for table, names in (("lines", self.lines), ("units", self.units)):
            for name in names:
                if name not in degrees:
                    raise InputError(
                        tr("this bay has no breaker; join it to the yard, or remove it"),
                        f"{table}.{name}",
                    )
        for name, unit in self.units.items():
            if name in self.lines:
                raise InputError(tr("is a line's name too; give each bay its own"), f"units.{name}")
            if VOLTAGE.si(unit.lv_voltage) >= VOLTAGE.si(self.yard.voltage):
                raise InputError(
                    tr("must be below the yard's voltage; check the units"),
                    f"units.{name}.lv_voltage",
                )


CALCULATOR = Calculator(
    name="backupcentral",
    version=__version__,
    title=tr("Centralised backup protection of a switchyard"),
    case=Case,
    shares_with=("ret670", "rnt565", "oltcmodel"),
)


def read_case(
    path: CaseSource | None = None,
    *,
    source: CaseSource | None = None,
    encoding: str | None = None,
) -> Case:
    """Read a case.

    Args:
        path: A case in TOML or JSON, or a stored JSON result: as a path, an open file, bytes, a
            text of several lines, or a mapping.
        source: Another name for `path`.
        encoding: The code page of a file that is not in Unicode, such as `"cp1252"`. By default
            it is guessed, and the result says so in a note.

    Returns:
        The checked case.

    Raises:
        InputError: For a mistake in it. Its `errors` has every one.

    Examples:
        >>> from importlib.resources import files
        >>> case = read_case(files("backupcentral").joinpath("example.toml").read_bytes())
        >>> read_case(case.to_dict()) == case
        True
    """
    return CALCULATOR.read_case(path, source=source, encoding=encoding)


def case_schema(*, lang: Language = "en") -> dict[str, Any]:
    """Describe a case, for an editor, a form or an OpenAPI page.

    Args:
        lang: The language of its descriptions.

    Returns:
        A JSON Schema (draft 2020-12) with no references.

    Examples:
        >>> case_schema()["required"]
        ['yard', 'lines']
    """
    return CALCULATOR.case_schema(lang=lang)


def result_schema(*, lang: Language = "en") -> dict[str, Any]:
    """Describe the JSON result of any of this package's jobs.

    Args:
        lang: The language of its descriptions.

    Returns:
        A JSON Schema (draft 2020-12) with no references.

    Examples:
        >>> result_schema()["properties"]["ok"]["type"]
        ['boolean', 'null']
    """
    return CALCULATOR.result_schema(lang=lang)
