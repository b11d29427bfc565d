"""A column of clock times or dates, as seconds from its first row."""

import re
from collections.abc import Sequence
from datetime import date
from itertools import pairwise

from relaycore._errors import excerpt
from relaycore._words import tr
from relaycore.i18n._text import Text

_DAY = 86400
_MOMENT = re.compile(
    r"(?:(?P<date>[0-9]{1,4}(?P<joint>[-./])[0-9]{1,2}(?P=joint)[0-9]{1,4})(?:,? |T|$))?"
    r"(?:(?P<days>[0-9]{1,5}) days?(?:,? |$))?"
    r"(?:(?P<hour>[0-9]{1,4}):(?P<minute>[0-5][0-9])(?::(?P<second>[0-5][0-9](?:[.,][0-9]+)?))?"
    r" ?(?P<half>[AP]M)?(?P<zone>Z|UTC|[-+][0-9]{2}:?[0-9]{2})?)?",
    re.IGNORECASE,
)
# Excel counts a time past 24:00 as a day of January 1900.
_EXCELS_DAY_ZERO = date(1899, 12, 31)


class BadTimeError(Exception):
    """A time that cannot be read, and its place in the column."""

    def __init__(self, index: int, problem: Text) -> None:
        super().__init__(index, problem)
        self.index = index
        self.problem = problem


def is_clock(text: str) -> bool:
    """Whether a text is a clock time or a date, and not a duration."""
    return bool(text and _MOMENT.fullmatch(text))


def _unreadable(index: int, text: str) -> BadTimeError:
    problem = tr(
        'needs a time in the form of the first row, such as "08:15" or "2024-03-31 08:15"; got '
        "{got}",
        got=excerpt(text),
    )
    return BadTimeError(index, problem)


def _day(moment: re.Match[str], *, month_first: bool) -> int | None:
    """The days since Excel's day zero, if there is a date."""
    if not moment["date"]:
        return None
    first, second, third = map(int, moment["date"].split(moment["joint"]))
    if first > 31:
        found = date(first, second, third)
    else:
        year = third if third > 99 else 2000 + third
        found = date(year, first, second) if month_first else date(year, second, first)
    return (found - _EXCELS_DAY_ZERO).days


def _time_of_day(moment: re.Match[str]) -> float:
    hour = int(moment["hour"] or 0)
    if moment["half"]:
        hour = hour % 12 + (12 if moment["half"].upper() == "PM" else 0)
    minutes = 60 * hour + int(moment["minute"] or 0)
    if (zone := moment["zone"] or "Z")[0] in "+-":
        minutes -= int(zone[0] + "1") * (60 * int(zone[1:3]) + int(zone[-2:]))
    seconds = float((moment["second"] or "0").replace(",", "."))
    return _DAY * int(moment["days"] or 0) + 60 * minutes + seconds


def _seconds(moments: Sequence[re.Match[str]], *, month_first: bool) -> list[float]:
    seconds: list[float] = []
    dated = bool(moments[0]["date"])
    midnights = 0
    for index, moment in enumerate(moments):
        try:
            day = _day(moment, month_first=month_first)
        except ValueError:
            raise _unreadable(index, moment[0]) from None
        has_real_date = day is not None and day > 366
        if has_real_date != dated and (has_real_date or day is None):
            raise _unreadable(index, moment[0])
        now = _DAY * (day or midnights) + _time_of_day(moment)
        if day is None and seconds and seconds[-1] - now > _DAY / 2:
            midnights += 1
            now += _DAY
        seconds.append(now)
    return [now - seconds[0] for now in seconds]


def clock_seconds(texts: Sequence[str]) -> list[float]:
    """Seconds from the first time. A clock time that falls by over 12 hours is on the next day."""
    moments = []
    for index, text in enumerate(texts):
        if not text.strip() or not (moment := _MOMENT.fullmatch(text.strip())):
            raise _unreadable(index, text)
        moments.append(moment)
    if moments[0]["joint"] in (None, "."):
        return _seconds(moments, month_first=False)

    # 01/02/2024 is in January or in February, by the country.
    readings = []
    mistakes = []
    for month_first in (False, True):
        try:
            readings.append(_seconds(moments, month_first=month_first))
        except BadTimeError as error:
            mistakes.append(error)
    if not readings:
        raise max(mistakes, key=lambda error: error.index)
    rising = [one for one in readings if all(a < b for a, b in pairwise(one))]
    if len(rising) == 2 and rising[0] != rising[1]:
        problem = tr(
            "{got} could have the day or the month first; write dates as 2024-03-31",
            got=excerpt(texts[0]),
        )
        raise BadTimeError(0, problem)
    return (rising or readings)[0]
