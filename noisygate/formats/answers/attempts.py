"""Which of a learner's attempts counts.

Attempts are put in order by their number, or by date and time with any time zone, or else by their rows.
Namesakes are told apart by their address, id or class.
"""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.platforms import RANKS, WORDS
from noisygate.formats.answers.roles import ANSWERS, Column, Role
from noisygate.formats.answers.spellings import given
from noisygate.formats.answers.vocabulary import names_learners
from noisygate.formats.tables.cells import folded, is_serial, number
from noisygate.formats.tables.vocabulary import plain

AttemptTime = tuple[str, ...]
"""An attempt's cells in the columns that give its order."""

_DATE = re.compile(r"(\d{1,4})[-/.] ?(\d\d?)[-/.] ?(\d{1,4})(?![\d:])")
_WORDED_DATE = re.compile(
    r"(?:(\d\d?)\S{0,2}[ -]+(?:de )?)?([^\W\d]{3,10})\.?[ -]+(?:de |(\d\d?)\S{0,3} )?(\d{4})"
)
_TIME = re.compile(
    r"""(?<![\d:+-])(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d{1,9})?))?
    \s?(?:(?P<half>[ap])\.?\s?m\b\.?)?
    \s?(?P<zone>[a-z]{1,5}\b)? (?:(?P<sign>[+-])(?P<hours>\d\d?):?(?P<minutes>\d\d)?)?""",
    re.IGNORECASE | re.VERBOSE,
)
# How the months start in English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTHS = """jan ene gen, feb fev, mar maa mrz, apr avr abr, may mai mag mei, jun juin giu, jul juil lug,
    aug aou ago, sep set, oct okt ott out, nov, dec dez dic"""
_MONTH_OF = {start: at for at, starts in enumerate(_MONTHS.split(","), start=1) for start in starts.split()}
# Hours ahead of UTC. Times in a zone that is not here can only be compared with each other.
_AHEAD = """z 0, utc 0, gmt 0, wet 0, west 1, bst 1, cet 1, mez 1, cest 2, mesz 2, eet 2, eest 3, aest 10,
    aedt 11, edt -4, est -5, cdt -5, cst -6, mdt -6, mst -7, pdt -7, pst -8"""
_ZONES = {zone: int(hours) for zone, hours in map(str.split, _AHEAD.split(","))}
_ANONYMOUS = re.compile(r"[^\s@]*\d[^\s@]*")
_WAYS = ("day first", "month first")


class _Sitting(NamedTuple):
    row: int
    name: str
    stamp: AttemptTime
    is_answered: bool


class _Moment(NamedTuple):
    """`kind` says which parts it has, and in which zone: only moments of one kind can be compared."""

    kind: tuple[object, ...]
    value: tuple[float, ...]


def _day(cell: str, way: str) -> date | None:
    """Raises ValueError for a date that cannot be read in this way."""
    if found := _DATE.search(cell):
        one, two, three = map(int, found.groups())
        if len(found[1]) == 4:
            return date(one, two, three)
        year = three + 2000 * (three < 100)
        return date(year, two, one) if way == "day first" else date(year, one, two)
    if found := _WORDED_DATE.search(cell):
        word = plain(found[2])
        month = _MONTH_OF.get(word[:4], _MONTH_OF.get(word[:3], 0))
        return date(int(found[4]), month, int(found[1] or found[3] or 0))
    return None


def plain_day(cell: str) -> date | None:
    """None unless the cell can mean one day only.

    >>> plain_day("13/4/2026"), plain_day("3/4/2026")
    (datetime.date(2026, 4, 13), None)
    """
    days = set()
    for way in _WAYS:
        with suppress(ValueError):
            days.add(_day(cell[:100], way))
    return days.pop() if len(days) == 1 else None


def _seconds(found: re.Match[str]) -> tuple[float, str]:
    """Since midnight, in UTC if the zone is known, with the zone that they are in."""
    hour, zone = int(found["hour"]), (found["zone"] or "").lower()
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    ahead = 60 * _ZONES.get(zone, 0)
    if found["sign"]:
        ahead += int(found["sign"] + "1") * (60 * int(found["hours"]) + int(found["minutes"] or 0))
    seconds = 60 * (60 * hour + int(found["minute"]) - ahead) + float(found["second"] or 0)
    return seconds, "utc" if zone in _ZONES or found["sign"] else zone


@lru_cache(maxsize=4096)
def _moment(stamp: AttemptTime, way: str) -> _Moment | None:
    """Leading numbers, such as the attempt's, and then the first date with the first time."""
    numbers, day, time = list[float](), None, None
    for cell in filter(None, stamp):
        cell = cell[:100]
        if (value := number(cell)) is not None:
            numbers += [] if day or time else [float(value)]
            continue
        try:
            day = day or _day(cell, way)
        except ValueError:
            return None
        time = time or _TIME.search(cell)
    seconds, zone = _seconds(time) if time else (0, "")
    if not (numbers or day or time):
        return None
    seconds += day.toordinal() * 86_400 if day else 0
    return _Moment((len(numbers), bool(day), zone), (*numbers, seconds))


def _says_which_is_the_day(cell: str) -> bool:
    found = _DATE.search(cell[:100])
    return found is not None and max(int(found[1]), int(found[2])) > 12


class AttemptOrder:
    """Puts attempts in order. 3/4/2026 may be in March or in April, unless another date in the file tells."""

    def __init__(self, stamps: Iterable[AttemptTime]) -> None:
        telling = (stamp for stamp in stamps if any(map(_says_which_is_the_day, stamp)))
        self._ways = next(((way,) for stamp in telling for way in _WAYS if _moment(stamp, way)), _WAYS)

    def order(self, stamps: Sequence[AttemptTime]) -> list[int] | None:
        """The indexes from earliest to latest, or None if that is unclear. Equal ones keep their order.

        >>> stamps = [("4/3/26 1:00 PM",), ("4/3/26 12:30 PM",)]
        >>> AttemptOrder(stamps).order(stamps), AttemptOrder([]).order([("3/4/26",), ("4/3/26",)])
        ([1, 0], None)
        """
        if len(set(stamps)) == 1:
            return list(range(len(stamps)))
        orders = set()
        for way in self._ways:
            moments = [each for stamp in stamps if (each := _moment(stamp, way))]
            if len(moments) == len(stamps) and len({each.kind for each in moments}) == 1:
                orders.add(tuple(sorted(range(len(stamps)), key=moments.__getitem__)))
        return list(orders.pop()) if len(orders) == 1 else None


def order_columns(layout: AnswersLayout) -> list[int]:
    """An attempt's number comes before its date, and that before its time."""
    header = layout.table.header
    return sorted(layout.having(Role.ORDER), key=lambda at: RANKS.get(plain(header.cell(at)), len(RANKS)))


@lru_cache(maxsize=4096)
def person(name: str) -> str:
    """A name without what differs each time that it is typed. In a code, capitals may matter.

    >>> person("ADA  Ash.") == person("Ada Ash"), person("x7K") == person("x7k")
    (True, False)
    """
    return name if _ANONYMOUS.fullmatch(name) else folded(name).replace(".", "")


def identity_columns(layout: AnswersLayout) -> list[int]:
    """Two learners may share a name, but not an id or a class as well. A bare ID may count the rows."""
    names, cells, header = layout.having(Role.NAME), layout.cells(), layout.table.header
    others = [at for at in layout.undecided() if names_learners(header.cell(at))]
    accounts = [at for at in others if plain(header.cell(at)) != "id" and all(cells[at])]
    ids = accounts or [at for at in others if not is_serial(cells[at])]
    classes = [] if (at := layout.class_column()) is None else [at]
    return names and [*names, *(ids or classes)]


def set_aside_other_attempts(layout: AnswersLayout) -> None:
    """Where each row is a whole attempt. One without any answers counts only if there is no other."""
    if layout.options.attempt not in ("first", "last") or not (identity := identity_columns(layout)):
        return
    if not layout.having(Role.ORDER):
        header, cells = layout.table.header, layout.cells()
        dated = [at for at in layout.undecided() if _is_dated(header.cell(at), cells[at])]
        layout.columns |= dict.fromkeys(dated, Column(Role.ORDER))
    names, answers, order = layout.having(Role.NAME), layout.having(*ANSWERS), order_columns(layout)
    attempts: dict[tuple[str, ...], list[_Sitting]] = {}
    settled = layout.rows.keys() | layout.chosen.rows.keys()
    for row in layout.table.rows():
        if row.number not in settled and (name := " ".join(map(row.cell, names)).strip()):
            is_answered = any(given([row.cell(at)]) for at in answers)
            sitting = _Sitting(row.number, name, tuple(map(row.cell, order)), is_answered)
            attempts.setdefault(tuple(map(person, map(row.cell, identity))), []).append(sitting)
    ordering = AttemptOrder(one.stamp for each in attempts.values() for one in each)
    for each in attempts.values():
        answered = [one for one in each if one.is_answered] or each[:1]
        ordered = ordering.order([one.stamp for one in answered])
        kept = answered[(ordered or range(len(answered)))[0 if layout.options.attempt == "first" else -1]]
        layout.unordered += [] if ordered else [kept.name]
        layout.superseded |= {one.row: kept.name for one in each if one is not kept}


def _is_dated(heading: str, cells: list[str]) -> bool:
    with suppress(ValueError):
        if any(_DATE.search(cell) or _day(cell[:100], _WAYS[0]) for cell in given(cells)[:1]):
            return True
    return WORDS.get(plain(heading)) == Role.ORDER
