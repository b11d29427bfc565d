"""The `oltcmodel` command."""

from collections.abc import Sequence

from oltcmodel import calculate, regulate_series
from oltcmodel._case import CALCULATOR
from oltcmodel._words import tr
from relaycore import Argument, Command

COMMANDS = (
    CALCULATOR.calc_command(tr("ratios, voltages and fault currents at every tap"), calculate),
    Command(
        "regulate",
        tr("run the voltage regulator on a time series"),
        lambda args: regulate_series(CALCULATOR.read_case(args.case), args.series),
        arguments=(
            Argument.file("case", tr("a case file with an [oltcmodel.regulator] table")),
            Argument.file(
                "series",
                tr(
                    "a .csv or .xlsx table with the columns time, hv_voltage, and any of "
                    "mv_active, mv_reactive, lv_active and lv_reactive"
                ),
            ),
        ),
    ),
    CALCULATOR.example_command(),
    CALCULATOR.schema_command(),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    return CALCULATOR.main(COMMANDS, argv)
