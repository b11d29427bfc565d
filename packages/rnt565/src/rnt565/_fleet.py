"""A table of transformers."""

from relaycore import Fleet
from relaycore._kit import (
    FilePath,
    FleetSpec,
    Language,
    Progress,
    read_choice,
    run_fleet,
    stored_extra,
    write_template,
)
from rnt565 import _words as words
from rnt565._calculate import with_method, work_out
from rnt565._case import Case, Method
from rnt565._version import __version__
from rnt565._words import tr


def spec(method: Method = "classic") -> FleetSpec:
    """What the fleet machinery needs, for one method."""
    return FleetSpec(
        calculator="rnt565",
        version=__version__,
        title=tr("RNT-565 turns for a fleet, {method} method", method=words.METHOD_WORDS[method]),
        case=Case,
        work_out=lambda case: work_out(with_method(case, method)).work,
        main_settings=("turns_hv", "turns_mv", "turns_lv", "pickup"),
    )


def calculate_fleet(
    path: FilePath, *, method: Method | None = None, progress: Progress | None = None
) -> Fleet:
    """Calculate every row of a .csv or .xlsx table, or of a stored JSON result of one.

    `method` is by default the stored result's, or else `classic`. `progress` is called with the
    rows done and the rows in all.
    """
    chosen = read_choice(
        words.METHOD_WORDS, method or stored_extra(path).get("method", "classic"), "method"
    )
    return run_fleet(spec(chosen), path, progress=progress, extra={"method": chosen})


def write_fleet_template(path: FilePath, *, lang: Language = "en") -> None:
    """Write a .csv or .xlsx table to start from."""
    write_template(spec(), path, lang)
