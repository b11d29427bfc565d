"""The `backupcentral` command."""

import argparse
from collections.abc import Sequence

from backupcentral import calculate, evaluate, read_case, study
from backupcentral._case import CALCULATOR
from backupcentral._words import tr
from relaycore import Argument, Command, Result


def _evaluate(args: argparse.Namespace) -> Result:
    evaluation = evaluate(read_case(args.yard), args.snapshots)
    return evaluation if args.explain is None else evaluation.explain(args.explain)


def _study(args: argparse.Namespace) -> Result:
    return study(read_case(args.yard), pairs=args.pairs, seed=args.seed, progress=args.progress)


_YARD = Argument.file("yard", tr("a TOML case file, or a stored JSON result"))
_SNAPSHOTS = Argument.file("snapshots", tr("a JSON Lines file of snapshots"))
_EXPLAIN = Argument(
    "--explain",
    tr("show every signal of this snapshot, counted from 1"),
    {"type": int, "metavar": "N"},
)
_PAIRS = Argument(
    "--pairs",
    tr("how many pairs of open breakers to try"),
    {"type": int, "default": 6, "metavar": "N"},
)
_SEED = Argument(
    "--seed", tr("the seed of the random choices"), {"type": int, "default": 0, "metavar": "N"}
)
COMMANDS = (
    Command(
        "calc",
        tr("each line's settings and sensitivities"),
        lambda args: calculate(read_case(args.yard)),
        arguments=(_YARD,),
    ),
    Command(
        "evaluate",
        tr("trip decisions for phasor snapshots"),
        _evaluate,
        arguments=(_YARD, _SNAPSHOTS, _EXPLAIN),
    ),
    Command(
        "study",
        tr("simulate faults and score the schemes"),
        _study,
        arguments=(_YARD, _PAIRS, _SEED),
        progress=tr("States of the yard"),
    ),
    CALCULATOR.example_command(),
    CALCULATOR.schema_command(),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    return CALCULATOR.main(COMMANDS, argv)
