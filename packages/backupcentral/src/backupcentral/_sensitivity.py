"""Each scheme's sensitivity beside that of traditional backup, for a fault at a line's far end."""

from collections.abc import Iterator

from backupcentral import _formulas as f
from backupcentral import _messages as msg
from backupcentral._case import Case
from backupcentral._network import behind, lacking, line_impedance
from backupcentral._settings import Thresholds
from relaycore._kit import VOLTAGE, Amount, Column, Worksheet, si, words

_Row = tuple[str, str, str, float, float, str]


def _rows(work: Worksheet, case: Case, limits: Thresholds) -> Iterator[_Row]:
    voltage = si(case.yard.voltage, VOLTAGE)
    for n, (name, line) in enumerate(case.lines.items()):
        own, source = line_impedance(line), behind(case, name)
        if source is None:
            work.note("line_without_infeed", msg.NO_INFEED(line=name), "warning")
            continue
        positive, zero = source.positive + own.positive, source.zero + own.zero
        currents = {}
        for key, formula, impedance in (
            ("two_phase", f.two_phase_fault, abs(positive)),
            ("earth", f.earth_fault, abs(2 * positive + zero)),
        ):
            label = msg.OF_ZONE(zone=name, what=msg.FAULT_IMPEDANCES[key])
            work.fact(
                f"{name}_{key}_impedance",
                label,
                impedance,
                "ohm",
                how=msg.FAR_END,
                source=msg.SYMMETRICAL,
            )
            label = msg.OF_ZONE(zone=name, what=msg.FAULT_CURRENTS[key])
            currents[key] = work.step(f"{name}_{key}_fault", label, formula, voltage, impedance)
        for scheme, fault, pickup in (
            ("directional", "two_phase", limits.pickup),
            ("current_sum", "two_phase", limits.pickup),
            ("overcurrent", "two_phase", limits.overcurrent_pickup),
            ("distance", "two_phase", limits.distance_reach),
            ("directional", "earth", limits.pickup),
            ("earth_ratio", "earth", limits.earth_pickup),
            ("zero_sequence", "earth", limits.zero_sequence_pickup),
        ):
            if scheme == "distance":
                yield name, scheme, fault, float(pickup[n]), abs(own.positive), "ohm"
            elif scheme != "earth_ratio" or case.units:
                yield name, scheme, fault, currents[fault], float(pickup[n]), "A"


def add_sensitivities(work: Worksheet, case: Case, limits: Thresholds) -> None:
    """The table of sensitivities, or a note of what it lacks."""
    if keys := tuple(lacking(case)):
        work.note("sensitivity_not_calculated", msg.NO_NETWORK_DATA(keys=keys), "warning")
        return
    rows, weak = [], []
    for line, scheme, fault, above, below, unit in _rows(work, case, limits):
        ratio = msg.QUOTIENT(above=Amount(above, unit, 4), below=Amount(below, unit, 4))
        rows.append((line, msg.SCHEMES[scheme], msg.FAULTS[fault], ratio, above / below))
        if above / below < case.options.advised_sensitivity and scheme in msg.CENTRALISED:
            weak.append(msg.WEAK(line=line, scheme=msg.SCHEMES[scheme], fault=msg.FAULTS[fault]))
    columns = (
        Column("line", msg.LINE),
        Column("scheme", msg.SCHEME),
        Column("fault", msg.FAULT),
        Column("working", words.WORKING),
        Column("sensitivity", msg.SENSITIVITY),
    )
    work.table("sensitivity", msg.SENSITIVITIES, columns, rows)
    if weak:
        text = msg.LOW_SENSITIVITY(limit=case.options.advised_sensitivity, cases=tuple(weak))
        work.note("low_sensitivity", text, "warning")
