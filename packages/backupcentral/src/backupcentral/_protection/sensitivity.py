"""Each scheme's sensitivity beside that of traditional backup, for a fault at a line's far end."""

from collections.abc import Iterator
from typing import Any

from backupcentral import _formulas as f
from backupcentral import _words as words
from backupcentral._case import Case
from backupcentral._protection.settings import Thresholds
from backupcentral._words import tr
from backupcentral._yard.network import behind, lacking, line_impedance
from relaycore import Amount, Column, Worksheet
from relaycore.kinds import VOLTAGE

_FAULT_IMPEDANCES = {
    "two_phase": tr("|Z1| to the far end"),
    "earth": tr("|2·Z1 + Z0| to the far end"),
}
_FAULT_CURRENTS = {
    "two_phase": tr("Two-phase fault at the far end"),
    "earth": tr("Earth fault at the far end"),
}

_Row = tuple[str, str, str, float, float, str]


def _rows(work: Worksheet, case: Case, limits: Thresholds) -> Iterator[_Row]:
    voltage = VOLTAGE.si(case.yard.voltage)
    for n, (name, line) in enumerate(case.lines.items()):
        own = line_impedance(line)
        source = behind(case, name)
        if source is None:
            work.note(
                "line_without_infeed",
                tr(
                    "No other earthed source feeds {line} from this yard, so its sensitivities are "
                    "not calculated.",
                    line=name,
                ),
                "warning",
            )
            continue
        positive = source.positive + own.positive
        zero = source.zero + own.zero
        currents = {}
        for key, formula, argument, impedance in (
            ("two_phase", f.two_phase_fault, "positive", abs(positive)),
            ("earth", f.earth_fault, "loop", abs(2 * positive + zero)),
        ):
            label = tr("{zone}. {what}", zone=name, what=_FAULT_IMPEDANCES[key])
            work.fact(
                f"{name}_{key}_impedance",
                label,
                impedance,
                "ohm",
                how=tr(
                    "the line and all other bays in parallel behind it, with the far breaker open, "
                    "and the strongest unit off if there are several; a remote system's Z0 is "
                    "taken as its Z1"
                ),
                source=words.SYMMETRICAL,
            )
            label = tr("{zone}. {what}", zone=name, what=_FAULT_CURRENTS[key])
            arguments: dict[str, Any] = {"voltage": voltage, argument: impedance}
            currents[key] = work.step(f"{name}_{key}_fault", label, formula, **arguments)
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
        work.note(
            "sensitivity_not_calculated",
            tr("The sensitivities are not calculated, as the case lacks {keys}.", keys=keys),
            "warning",
        )
        return
    rows = []
    weak = []
    for line, scheme, fault, above, below, unit in _rows(work, case, limits):
        ratio = tr("{above} / {below}", above=Amount(above, unit, 4), below=Amount(below, unit, 4))
        rows.append((line, words.SCHEMES[scheme], words.FAULTS[fault], ratio, above / below))
        if above / below < case.options.advised_sensitivity and scheme in words.CENTRALISED:
            weak.append(
                tr(
                    "{line}, {scheme}, {fault}",
                    line=line,
                    scheme=words.SCHEMES[scheme],
                    fault=words.FAULTS[fault],
                )
            )
    columns = (
        Column("line", tr("Line")),
        Column("scheme", tr("Protection")),
        Column("fault", tr("Fault")),
        Column("working", tr("Working")),
        Column("sensitivity", tr("Sensitivity")),
    )
    work.table(
        "sensitivity",
        tr("Sensitivity to a metallic fault at the far end, beside that of traditional backup"),
        columns,
        rows,
    )
    if weak:
        text = tr(
            "The sensitivity is under {limit} for: {cases}.",
            limit=case.options.advised_sensitivity,
            cases=tuple(weak),
        )
        work.note("low_sensitivity", text, "warning")
