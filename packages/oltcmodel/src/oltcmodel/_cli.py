"""The `oltcmodel` command."""

from collections.abc import Sequence

from oltcmodel import __version__, calculate, read_case
from oltcmodel import _messages as msg
from relaycore._kit import Command, example_command, file_argument, run_command, words


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    case = file_argument("case", words.HELP_CASE)
    commands = (
        Command("calc", msg.HELP_CALC, lambda args: calculate(read_case(args.case)), (case,)),
        example_command("oltcmodel"),
    )
    return run_command("oltcmodel", __version__, msg.TITLE, commands, argv)
