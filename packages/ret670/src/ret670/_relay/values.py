"""The relay's settings as plain numbers and as a typed result, and where they come from."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

from attrs import field, frozen

from relaycore import (
    SIDES,
    SQRT3,
    Base,
    Displayed,
    InputError,
    Kind,
    PerUnit,
    Text,
    Transformer,
    Worksheet,
    quantity_like,
    rated_current,
)
from relaycore.kinds import ANGLE, CURRENT, PER_UNIT, SHARE, TIME, VOLTAGE
from relaycore.typing import Quantity
from ret670 import _words as words
from ret670._earth.model import REF_SETTINGS, Ref, at_factory_settings
from ret670._formulas import threshold
from ret670._relay.installed import Installed, Location, RestrictedEarthFault, stated
from ret670._relay.scales import FACTORY, NO_COMPENSATION, ORDER, PER_CHANGER, PER_WINDING, SINGLE
from ret670._relay.wiring import seen_as_star, seen_clocks
from ret670._words import tr

Connection = Literal["Y", "D"]

_LISTS = PER_WINDING | PER_CHANGER
_KINDS: dict[str, Kind] = {
    "pu": PER_UNIT,
    "%": SHARE.between(0, 100),
    "s": TIME,
    "deg": ANGLE,
    "A": CURRENT,
    "kV": VOLTAGE,
}


class Values(NamedTuple):
    """Settings as plain numbers. A tuple has an item for each winding or tap changer."""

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
    enabled: bool
    alarm_delay: float
    neg_seq_enabled: bool
    i_min_neg_seq: float
    neg_seq_roa: float  # in degrees
    switch_on_to_fault: bool
    open_ct_enabled: bool
    open_ct_alarm_delay: float
    open_ct_reset_delay: float
    open_ct_unrestrained_delay: float
    base_groups: tuple[int, ...]
    rated_voltages: tuple[float, ...]
    rated_currents: tuple[float, ...]
    two_ct_sets: tuple[bool, ...]
    ct1_ratings: tuple[float | None, ...]
    ct2_ratings: tuple[float | None, ...]
    tap_locations: tuple[Location, ...]
    low_taps: tuple[int, ...]
    rated_taps: tuple[int, ...]
    high_taps: tuple[int, ...]
    high_voltage_taps: tuple[int, ...]
    tap_steps: tuple[float, ...]
    # No setting, but how the CTs' own wiring turns each winding's currents. Empty for all in star.
    ct_turns: tuple[int, ...] = ()
    earth_faults: tuple[Ref, ...] = ()

    @property
    def base_current(self) -> float:
        """IB as the relay has it, in amperes."""
        return self.rated_currents[0]

    @property
    def scales(self) -> list[float]:
        """For each winding, what the relay makes of one primary ampere, in per unit."""
        base = self.base_current * self.rated_voltages[0]
        return [voltage / base for voltage in self.rated_voltages]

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
class Settings(Displayed):
    """The relay's settings. Currents are per unit of IB, the first of `rated_currents`.

    The tuples from `connections` to `ct2_ratings` have an item for each winding, from HV down.
    Those from `tap_locations` to `tap_steps` have one for each tap changer that the function can
    follow. In settings made by hand, None stands for the factory's value, and an empty tuple for
    the nameplate's.

    Attributes:
        id_min: IdMin, the least differential current that operates.
        end_section1: EndSection1, the bias at the end of section 1.
        end_section2: EndSection2, the bias at the end of section 2.
        slope_section2: SlopeSection2.
        slope_section3: SlopeSection3.
        id_unre: IdUnre, the unrestrained stage.
        second_harmonic: I2/I1Ratio, the share of second harmonic that blocks.
        fifth_harmonic: I5/I1Ratio, the share of fifth harmonic that blocks.
        alarm: IDiffAlarm, the differential current that raises an alarm.
        cross_block: CrossBlockEn, whether one blocked phase blocks the others.
        connections: ConnectTypeW1 and the rest.
        clocks: Each winding's clock number; 0 for HV.
        subtract_zero_sequence: ZSCurrSubtrW1 and the rest.
        enabled: Operation, whether the function is in service.
        alarm_delay: tAlarmDelay.
        neg_seq_enabled: NegSeqDiffEn, the negative-sequence differential protection.
        i_min_neg_seq: IMinNegSeq, the least negative-sequence current for a decision.
        neg_seq_roa: NegSeqROA, the angle that means an internal fault.
        switch_on_to_fault: SOTFMode.
        open_ct_enabled: OpenCTEnable.
        open_ct_alarm_delay: tOCTAlarmDelay.
        open_ct_reset_delay: tOCTResetDelay.
        open_ct_unrestrained_delay: tOCTUnrstDelay.
        base_groups: Each winding's group of base values.
        rated_voltages: Each winding's rated voltage.
        rated_currents: Each winding's rated current.
        two_ct_sets: Whether each winding has two sets of CTs.
        ct1_ratings: The primary rating of each winding's first set.
        ct2_ratings: That of its second set.
        tap_locations: The winding that has the changer.
        low_taps: Its lowest position.
        rated_taps: Its position of rated voltage.
        high_taps: Its highest position.
        high_voltage_taps: The end position that gives the highest voltage.
        tap_steps: Its step.
        ct_turns: How far each winding's CT wiring turns the currents forward, in steps of 30°.
        ref_hv: REFPDIF on HV, or on an autotransformer; None where there is none.
        ref_mv: REFPDIF on MV.
        ref_lv: REFPDIF on LV.

    Examples:
        >>> from importlib.resources import files
        >>> import ret670
        >>> case = ret670.read_case(files("ret670") / "example.toml")
        >>> settings = ret670.calculate(case).settings
        >>> print(settings.threshold(1.0))
        0.32 pu (IB)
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
    enabled: bool = True
    alarm_delay: Quantity | None = None
    neg_seq_enabled: bool = True
    i_min_neg_seq: PerUnit | None = None
    neg_seq_roa: Quantity | None = None
    switch_on_to_fault: bool = True
    open_ct_enabled: bool = False
    open_ct_alarm_delay: Quantity | None = None
    open_ct_reset_delay: Quantity | None = None
    open_ct_unrestrained_delay: Quantity | None = None
    base_groups: tuple[int, ...] = ()
    rated_voltages: tuple[Quantity, ...] = ()
    rated_currents: tuple[Quantity, ...] = ()
    two_ct_sets: tuple[bool, ...] = ()
    ct1_ratings: tuple[Quantity | None, ...] = ()
    ct2_ratings: tuple[Quantity | None, ...] = ()
    tap_locations: tuple[Location, ...] = ()
    low_taps: tuple[int, ...] = ()
    rated_taps: tuple[int, ...] = ()
    high_taps: tuple[int, ...] = ()
    high_voltage_taps: tuple[int, ...] = ()
    tap_steps: tuple[Quantity, ...] = ()
    ct_turns: tuple[int, ...] = ()
    ref_hv: RestrictedEarthFault | None = None
    ref_mv: RestrictedEarthFault | None = None
    ref_lv: RestrictedEarthFault | None = None
    # The transformer that a result's settings belong to, whatever ratings the relay was given.
    _plate: Base | None = field(default=None, eq=False, repr=False)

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


def current_base(transformer: Transformer, values: Values | None = None) -> Base:
    """The base whose current is IB: the relay's if its settings are given, or else the plate's."""
    like = transformer.rated_power
    if values is None:
        power = quantity_like(like, transformer.volt_amperes("hv"), "MVA")
        return Base(power=power, voltage=transformer.hv.rated_voltage, name="IB")
    voltage = values.rated_voltages[0]
    return Base(
        power=quantity_like(like, float(SQRT3 * voltage * values.base_current), "MVA"),
        voltage=quantity_like(like, voltage, "kV"),
        name="IB",
    )


def typed(values: Values, transformer: Transformer) -> Settings:
    """Plain settings with their units and their base."""
    base = current_base(transformer, values)

    def with_unit(value: Any, unit: str) -> Any:
        if value is None or not unit:
            return value
        if unit == "pu":
            return PerUnit(value, "current", base)
        return quantity_like(transformer.rated_power, value, unit)

    fields = values._asdict()
    for name, item in SINGLE.items():
        fields[name] = with_unit(fields[name], item.unit)
    for name, item in _LISTS.items():
        fields[name] = tuple(with_unit(value, item.unit) for value in fields[name])
    for ref in fields.pop("earth_faults"):
        own = {
            name: with_unit(getattr(ref, name), item.unit) for name, item in REF_SETTINGS.items()
        }
        fields[ref.key] = RestrictedEarthFault(**own)
    return Settings(**fields, plate=current_base(transformer))


def plain(value: Any, unit: str, name: str = "") -> Any:
    """One setting in SI units. With no `name` for an error, it has been checked before."""
    if not unit or value is None or (isinstance(value, float) and not name):
        return value
    return _KINDS[unit].read_one(value, name) if name else _KINDS[unit].si(value)


def untyped(settings: Settings, transformer: Transformer) -> Values:
    """Typed settings as plain numbers, if they belong to this transformer."""
    if settings._plate is not None:
        # Dividing raises the error for two bases.
        _ = PerUnit(1.0, "current", settings._plate) / PerUnit(
            1.0, "current", current_base(transformer)
        )
    if len(settings.clocks) != len(transformer.measured):
        raise InputError(words.OTHER_WINDING_COUNT, "settings")
    given = {
        f"{item.name}{n}": value
        for name, item in _LISTS.items()
        for n, value in enumerate(getattr(settings, name), 1)
    }
    fields = {name: getattr(settings, name) for name in (*SINGLE, *_LISTS, "ct_turns")}
    fields["earth_faults"] = _earth_faults(transformer, settings)
    values = Values(**fields | _listed_settings(transformer, given, settings.ct_turns))
    one = PerUnit(1.0, "current", current_base(transformer, values))
    single = {}
    for name, item in SINGLE.items():
        value = fields[name] / one if isinstance(fields[name], PerUnit) else fields[name]
        single[name] = FACTORY[name] if value is None else plain(value, item.unit, item.name)
    return values._replace(**single)


def _of_plate(transformer: Transformer, name: str, index: int, turns: tuple[int, ...]) -> Any:
    """What the nameplate calls for in one setting of a winding."""
    side, winding = list(transformer.measured.items())[index]
    match name:
        case "base_groups":
            return index + 1
        case "rated_voltages":
            return transformer.volts(side)
        case "rated_currents":
            return float(rated_current.raw(transformer.volt_amperes(side), transformer.volts(side)))
        case "connections":
            return "Y" if seen_as_star(transformer, turns, index) else "D"
        case "clocks":
            return seen_clocks(transformer, turns)[index] if index else 0
        case "subtract_zero_sequence":
            return True
        case "two_ct_sets":
            return len(winding.cts) == 2
    if not winding.cts:
        return None
    return CURRENT.si(winding.cts[0 if name == "ct1_ratings" else -1].primary)


def _listed_settings(
    transformer: Transformer, given: Mapping[str, Any], turns: tuple[int, ...]
) -> dict[str, Any]:
    """The settings of each winding and tap changer: as given, or else as the plate has them."""
    count = len(transformer.measured)
    lists = {}
    for name, item in _LISTS.items():
        own = []
        for index in range(count if name in PER_WINDING else count - 1):
            key = f"{item.name}{index + 1}"
            if given.get(key) is not None:
                own.append(plain(given[key], item.unit, key))
            elif name in PER_WINDING:
                own.append(_of_plate(transformer, name, index, turns))
            else:
                own.append(NO_COMPENSATION[name])
        lists[name] = tuple(own)
    return lists


def _refuse_third_winding(given: Mapping[str, Any]) -> None:
    """The two-winding function has no W3 and only one tap changer."""
    changers = [f"{item.name}2" for item in PER_CHANGER.values()]
    for key, value in given.items():
        if key.endswith("W3") or key in changers or value == "W3":
            raise InputError(words.NO_MV_WINDING, f"ret670.installed.{key}")


def _refuse_two_ratings_in_a_group(lists: Mapping[str, Any]) -> None:
    ratings: dict[int, tuple[float, float]] = {}
    for index, group in enumerate(lists["base_groups"]):
        own = (lists["rated_voltages"][index], lists["rated_currents"][index])
        if ratings.setdefault(group, own) != own:
            raise InputError(
                tr(
                    "names the group of base values of another winding, whose ratings differ. "
                    "Correct it, or give both the RatedVoltageW and RatedCurrentW of that group"
                ),
                f"ret670.installed.GlobalBaseSelW{index + 1}",
            )


def winding_settings(
    transformer: Transformer, installed: Installed | None = None, *, turns: tuple[int, ...] = ()
) -> dict[str, Any]:
    """The tuples of `Values`: as installed, or else by the plate and with no tap compensation."""
    given = stated(installed) if installed else {}
    if len(transformer.measured) == 2:
        _refuse_third_winding(given)
    lists = _listed_settings(transformer, given, turns)
    _refuse_two_ratings_in_a_group(lists)
    return lists | {"ct_turns": turns}


def _earth_faults(transformer: Transformer, settings: Installed | Settings) -> tuple[Ref, ...]:
    refs: dict[str, Ref] = {}
    for side in SIDES:
        given = getattr(settings, f"ref_{side}")
        if given is None:
            continue
        key = f"ret670.installed.ref_{side}"
        if side not in transformer.windings:
            raise InputError(words.NO_MV_WINDING, key)
        ref = at_factory_settings(transformer, side)
        if ref.key in refs:
            raise InputError(tr("an autotransformer has one REFPDIF; give it once"), key)
        own = {name: plain(getattr(given, name), item.unit) for name, item in REF_SETTINGS.items()}
        refs[ref.key] = ref._replace(**{name: v for name, v in own.items() if v is not None})
    return tuple(refs.values())


def as_installed(
    work: Worksheet, transformer: Transformer, installed: Installed, *, turns: tuple[int, ...] = ()
) -> Values:
    """Installed settings, with the factory's where they are silent."""
    fields = {name: plain(getattr(installed, name), SINGLE[name].unit) for name in ORDER}
    if silent := [name for name, value in fields.items() if value is None]:
        fields |= {name: FACTORY[name] for name in silent}
        work.note(
            "factory_settings_assumed",
            tr(
                "The installed settings do not give {names}; the factory values are assumed.",
                names=tuple(SINGLE[name].name for name in silent),
            ),
        )
    return Values(
        **fields,
        **winding_settings(transformer, installed, turns=turns),
        earth_faults=_earth_faults(transformer, installed),
    )


class Row(NamedTuple):
    """One setting as a sheet lists it. `position` counts its winding or tap changer from 0."""

    label: Text
    value: Any
    unit: str
    field: str
    position: int = 0


def _rows(values: Values) -> Iterator[tuple[str, Row]]:
    for name in ORDER:
        item = SINGLE[name]
        value = getattr(values, name)
        yield item.name, Row(item.label, float(value) if item.unit else value, item.unit, name)
    for table in (PER_WINDING, PER_CHANGER):
        for index in range(len(getattr(values, next(iter(table))))):
            for name, item in table.items():
                value = getattr(values, name)[index]
                row = Row(item.label(n=index + 1), value, item.unit, name, index)
                yield f"{item.name}{index + 1}", row
    for index, ref in enumerate(values.earth_faults):
        for name, own in REF_SETTINGS.items():
            label = tr("{ref}: {what}", ref=ref.title, what=own.label)
            yield ref.name_of(name), Row(label, getattr(ref, name), own.unit, f"ref_{name}", index)


def listed(values: Values) -> dict[str, Row]:
    """Every setting by the relay's own name, and in its own words."""
    rows = {}
    for name, row in _rows(values):
        if isinstance(row.value, bool):
            off, on = ("No", "Yes") if row.field == "two_ct_sets" else ("Off", "On")
            rows[name] = row._replace(value=on if row.value else off)
        elif row.value is not None and name != "ClockNumberW1":
            rows[name] = row
    return rows


def put_settings(
    work: Worksheet, values: Values, reasons: Mapping[str, Text] | None = None
) -> None:
    """Put the settings on the sheet, with the reasons that are given by their names."""
    for name, row in listed(values).items():
        work.setting(name, row.label, row.value, row.unit, reason=(reasons or {}).get(name))
    if values.connections[0] == "D" and "Y" in values.connections:
        work.note(
            "reference_winding_unconfirmed",
            tr(
                "HV is not a star, so the model takes the first star winding as the relay's "
                "reference. That is unconfirmed."
            ),
        )
