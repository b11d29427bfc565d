"""An overcurrent stage on a transformer's HV side. It shows how to build a calculator.

Its coefficients are made up for the example. Do not set a relay by it.
"""

from collections.abc import Sequence

from attrs import field, frozen

from oltcmodel import Network
from relaycore import (
    Calculator,
    Catalogue,
    Fleet,
    Result,
    TransformerCase,
    Worksheet,
    about,
    as_number,
    checked,
    formula,
    rated_current,
)
from relaycore.kinds import FACTOR, Current, Factor
from relaycore.typing import FleetSource, Progress

tr = Catalogue("overcurrent")
EXAMPLE = tr("made up for this example")


@frozen(kw_only=True, field_transformer=checked)
class Options:
    """The `[overcurrent]` table."""

    margin: float = field(
        default=2.0,
        converter=as_number,
        metadata=about(tr("Margin over the rated current"), FACTOR.between(1, 10), source=EXAMPLE),
    )


@frozen(kw_only=True, field_transformer=checked)
class Case(TransformerCase):
    """A transformer, its sources, and our own table."""

    options: Options = field(factory=Options, metadata=about(tr("Options"), key="overcurrent"))


CALCULATOR = Calculator(
    name="overcurrent",
    version="1.0.0",
    title=tr("Overcurrent protection"),
    case=Case,
    shares_with=("ret670", "rnt565", "oltcmodel"),
)
read_case = CALCULATOR.read_case
case_schema = CALCULATOR.case_schema
result_schema = CALCULATOR.result_schema


@formula(
    "I_p",
    symbols={"margin": "k", "rated": "I_n"},
    meanings={"margin": tr("the margin"), "rated": tr("the rated current")},
    source=EXAMPLE,
)
def pickup(margin: Factor, rated: Current) -> Current:
    """The current that starts the stage."""
    return margin * rated


def calculate(case: Case) -> Result:
    """Set the stage, and check that it sees a two-phase fault on LV at the middle tap."""
    work = Worksheet()
    work.section("pickup", tr("Pickup"), tr("The stage must not start on load."))
    rated = work.step(
        "rated_current",
        tr("Rated current"),
        rated_current,
        power=case.transformer.volt_amperes("hv"),
        voltage=case.transformer.volts("hv"),
    )
    current = work.step("pickup", tr("Pickup"), pickup, margin=case.options.margin, rated=rated)
    work.setting("pickup", tr("Pickup"), current, "A", reason=tr("Above the load."))

    fault = Network(case).currents(bus="lv", fault="two_phase", mode=["hv"], infeed="min")
    seen = max(abs(fault["hv"].m_as("A")))
    sentence = tr("A fault on LV gives {value} times the pickup, and must give {limit}.")
    work.check("sensitivity", tr("Sensitivity"), seen / current, ">=", 1.5, sentence=sentence)
    return Result(sheet=CALCULATOR.finish(work, case))


def calculate_fleet(
    source: FleetSource, *, options: Options | None = None, progress: Progress | None = None
) -> Fleet:
    """The same for every row of a table."""
    return CALCULATOR.calculate_fleet(
        source, lambda case: calculate(case).sheet, options=options, progress=progress
    )


def main(argv: Sequence[str] | None = None) -> int:
    """The `overcurrent` command."""
    calc = CALCULATOR.calc_command(tr("set the stage"), calculate, calculate_fleet=calculate_fleet)
    return CALCULATOR.main([calc, CALCULATOR.schema_command(), CALCULATOR.template_command()], argv)
