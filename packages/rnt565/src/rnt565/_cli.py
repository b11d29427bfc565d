"""The `rnt565` command."""

from collections.abc import Sequence

from relaycore import Argument, Command
from rnt565 import calculate, calculate_fleet, compare, read_case
from rnt565._case import CALCULATOR, METHODS
from rnt565._words import tr

_METHOD = Argument(
    "--method", tr("the method; classic unless the case says otherwise"), {"choices": METHODS}
)
COMMANDS = (
    CALCULATOR.calc_command(
        tr("choose or audit the turns, and check them"),
        calculate,
        calculate_fleet=calculate_fleet,
        options=[_METHOD],
    ),
    Command(
        "compare",
        tr("show the two methods side by side"),
        lambda args: compare(read_case(args.case)),
        arguments=(Argument.file("case", tr("a TOML case file, or a stored JSON result")),),
    ),
    CALCULATOR.example_command(),
    CALCULATOR.schema_command(),
    CALCULATOR.template_command(),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    return CALCULATOR.main(COMMANDS, argv)
