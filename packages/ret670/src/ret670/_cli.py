"""The `ret670` command."""

import argparse
from collections.abc import Sequence

from attrs import evolve

from relaycore import Result
from relaycore._kit import (
    SIDES,
    Argument,
    Command,
    calc_command,
    example_command,
    file_argument,
    run_command,
    template_command,
)
from ret670 import Channels, __version__, calculate, calculate_fleet, plan_tests, read_case, replay
from ret670 import _words as words
from ret670._fleet import SPEC
from ret670._words import tr

_HELP_CASE = tr("a TOML case file, or a stored JSON result")

_SIDES = ("hv", "mv", "lv")


def _replay(args: argparse.Namespace) -> Result:
    case = read_case(args.case) if args.case else None
    given = {side: text.split(",") for side in _SIDES if (text := getattr(args, side))}
    channels = evolve((case and case.options.channels) or Channels(), **given) if given else None
    return replay(args.record, case=case, channels=channels)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    margin = Argument(
        "--margin",
        tr('how far the points lie from the characteristic, such as "5 %%"'),
        {"default": "5 %"},
    )
    replay_arguments = (
        file_argument("record", tr("a .cfg or .cff file")),
        file_argument("--case", _HELP_CASE),
        *(
            Argument(
                f"--{s}",
                tr("the three {side} channels, by number or name", side=SIDES[s]),
                {"metavar": "A,B,C"},
            )
            for s in _SIDES
        ),
    )
    commands = (
        calc_command(
            tr("choose or audit the settings, and prove them"),
            read_case,
            calculate,
            calculate_fleet,
        ),
        Command(
            "test-plan",
            tr("plan the secondary injection tests"),
            lambda args: plan_tests(read_case(args.case), margin=args.margin),
            (file_argument("case", _HELP_CASE), margin),
        ),
        Command(
            "replay", tr("put a COMTRADE record through the relay model"), _replay, replay_arguments
        ),
        example_command("ret670"),
        template_command(SPEC),
    )
    return run_command("ret670", __version__, words.TITLE, commands, argv)
