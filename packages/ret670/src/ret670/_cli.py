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
    words,
)
from ret670 import Channels, __version__, calculate, calculate_fleet, plan_tests, read_case, replay
from ret670 import _messages as msg
from ret670._fleet import SPEC

_SIDES = ("hv", "mv", "lv")


def _replay(args: argparse.Namespace) -> Result:
    case = read_case(args.case) if args.case else None
    given = {side: text.split(",") for side in _SIDES if (text := getattr(args, side))}
    channels = evolve((case and case.options.channels) or Channels(), **given) if given else None
    return replay(args.record, case=case, channels=channels)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    margin = Argument("--margin", msg.HELP_MARGIN, {"default": "5 %"})
    replay_arguments = (
        file_argument("record", msg.HELP_RECORD),
        file_argument("--case", words.HELP_CASE),
        *(
            Argument(f"--{s}", msg.HELP_CHANNELS(side=SIDES[s]), {"metavar": "A,B,C"})
            for s in _SIDES
        ),
    )
    commands = (
        calc_command(msg.HELP_CALC, read_case, calculate, calculate_fleet),
        Command(
            "test-plan",
            msg.HELP_PLAN,
            lambda args: plan_tests(read_case(args.case), margin=args.margin),
            (file_argument("case", words.HELP_CASE), margin),
        ),
        Command("replay", msg.HELP_REPLAY, _replay, replay_arguments),
        example_command("ret670"),
        template_command(SPEC),
    )
    return run_command("ret670", __version__, msg.TITLE, commands, argv)
