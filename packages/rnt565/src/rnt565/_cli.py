"""The `rnt565` command."""

from collections.abc import Sequence

from relaycore._kit import (
    Argument,
    Command,
    calc_command,
    example_command,
    file_argument,
    run_command,
    template_command,
    words,
)
from rnt565 import __version__, calculate, calculate_fleet, compare, read_case
from rnt565 import _messages as msg
from rnt565._case import METHODS
from rnt565._fleet import spec


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    method = Argument("--method", msg.HELP_METHOD, {"choices": METHODS})
    case = file_argument("case", words.HELP_CASE)
    commands = (
        calc_command(msg.HELP_CALC, read_case, calculate, calculate_fleet, method),
        Command("compare", msg.HELP_COMPARE, lambda args: compare(read_case(args.case)), (case,)),
        example_command("rnt565"),
        template_command(spec()),
    )
    return run_command("rnt565", __version__, msg.TITLE, commands, argv)
