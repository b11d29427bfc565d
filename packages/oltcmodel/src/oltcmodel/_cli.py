"""The `oltcmodel` command."""

from collections.abc import Sequence

from oltcmodel import __version__, calculate, read_case
from oltcmodel._words import tr
from relaycore._kit import Command, example_command, file_argument, run_command


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    case = file_argument("case", tr("a TOML case file, or a stored JSON result"))
    commands = (
        Command(
            "calc",
            tr("ratios, voltages and fault currents at every tap"),
            lambda args: calculate(read_case(args.case)),
            (case,),
        ),
        example_command("oltcmodel"),
    )
    return run_command("oltcmodel", __version__, tr("A transformer at every tap"), commands, argv)
