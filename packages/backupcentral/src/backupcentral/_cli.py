"""The `backupcentral` command."""

import argparse
import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from backupcentral import calculate, evaluate, read_case, snapshots_from_record, study
from backupcentral._case import CALCULATOR
from backupcentral._words import tr
from relaycore import Argument, Command, InputError, Result, write_whole


def _evaluate(args: argparse.Namespace) -> Result:
    evaluation = evaluate(read_case(args.yard), args.snapshots)
    return evaluation if args.explain is None else evaluation.explain(args.explain)


def _json_lines(snapshots: Iterable[Mapping[str, Any]]) -> str:
    return "".join(json.dumps(snapshot, separators=(",", ":")) + "\n" for snapshot in snapshots)


def _snapshots(args: argparse.Namespace) -> str:
    return _json_lines(snapshots_from_record(read_case(args.yard), args.record))


def _study(args: argparse.Namespace) -> Result:
    others = [Path(path).resolve() for path in (args.yard, args.output) if path]
    if args.export and Path(args.export).resolve() in others:
        raise InputError(
            tr("is the yard or the output too; choose another --export"), file=args.export
        )
    result = study(
        read_case(args.yard),
        pairs=args.pairs,
        seed=args.seed,
        events=args.events,
        progress=args.progress,
    )
    if args.export:
        write_whole(args.export, _json_lines(result.snapshots()).encode())
    return result


_YARD = Argument.file("yard", tr("a TOML case file, or a stored JSON result"))
_SNAPSHOTS = Argument.file(
    "snapshots", tr("a JSON Lines file of snapshots, or a COMTRADE .cfg or .cff")
)
_RECORD = Argument.file("record", tr("a COMTRADE .cfg or .cff"))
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
_EVENTS = Argument(
    "--events", tr("how many events to simulate"), {"type": int, "default": 2000, "metavar": "N"}
)
_EXPORT = Argument(
    "--export", tr("also write the events to this file, as snapshots"), {"metavar": "FILE"}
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
        tr("trip decisions for phasor snapshots or a record"),
        _evaluate,
        arguments=(_YARD, _SNAPSHOTS, _EXPLAIN),
    ),
    Command(
        "snapshots",
        tr("turn a record into snapshots"),
        _snapshots,
        arguments=(_YARD, _RECORD),
        formats=(),
    ),
    Command(
        "study",
        tr("simulate faults and score the schemes"),
        _study,
        arguments=(_YARD, _PAIRS, _SEED, _EVENTS, _EXPORT),
        progress=tr("States of the yard"),
    ),
    CALCULATOR.example_command(),
    CALCULATOR.schema_command(),
)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and give its exit status."""
    return CALCULATOR.main(COMMANDS, argv)
