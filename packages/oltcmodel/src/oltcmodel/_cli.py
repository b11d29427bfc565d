"""The `oltcmodel` command."""

from collections.abc import Sequence

from oltcmodel import calculate
from oltcmodel._case import CALCULATOR
from oltcmodel._words import tr

COMMANDS = (
    CALCULATOR.calc_command(tr("ratios, voltages and fault currents at every tap"), calculate),
    CALCULATOR.example_command(),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    return CALCULATOR.main(COMMANDS, argv)
