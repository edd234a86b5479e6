"""Which columns name the learners, in a table with a row for each.

It is a column that is headed as their name or id and tells them apart, or first and last name together.
Their class, their subject and R's row numbers are passed over.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import chain

from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.roles import ANSWERS
from noisygate.formats.answers.spellings import NoMark, is_right_or_wrong, is_text, mark_in
from noisygate.formats.answers.vocabulary import GROUP, PERSONAL_NAME, TOTAL, names_learners
from noisygate.formats.tables.cells import has_repeats, is_serial, is_unnamed, mostly, number
from noisygate.formats.tables.sheets import Row, Table
from noisygate.formats.tables.vocabulary import PART_OF_NAME, plain

# These count first, wherever they stand.
_USUAL = re.compile(
    r"(learner|student|pupil|candidate|participant|person|subject|examinee)s?( (id|name|number|no|code))*"
    r"|(full )?name|id|user(name)?|email( address)?"
)
_MOMENT = re.compile(r"\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}\b|\d:\d\d")


def name_columns(layout: AnswersLayout) -> list[int]:
    """The first choice that tells the learners apart. An export's ids mean little to a teacher."""
    table, rows, cells = layout.table, layout.first_learners(), layout.cells()
    others = layout.undecided()
    first_question = min(layout.having(*ANSWERS), default=table.width)
    words = {at: plain(table.header.cell(at)) for at in others}
    named = [at for at in others if names_learners(table.header.cell(at))]
    # "Subject" heads a person in a study, and mathematics in a school.
    named = [at for at in named if words[at] != "subject" or _is_people(cells[at])]
    parts = [at for at in named if words[at] in PART_OF_NAME]
    whole = [at for at in named if words[at] in PERSONAL_NAME and at not in parts]
    pair = sorted(parts + whole[:1] if len(parts) == 1 else parts)[:3]
    singles = [[at] for at in named if at not in parts]
    if layout.matched.is_export:
        singles = [[at] for (at,) in singles if not is_serial(cells[at])]
        choices = [pair, *([at] for at in whole), *singles]
    else:
        usual = [at for at in named if _USUAL.fullmatch(words[at])]
        corner = [at for at in others[:1] if at < first_question and is_unnamed(table.header.cell(at))]
        corner = [at for at in corner if not (_are_numbers(cells[at]) or _is_answers(cells[at]))]
        first = corner or usual[:1] or [at for at in others[:1] if at in named]
        choices = [first if set(first).isdisjoint(pair) else [], pair, *singles]
    # With several attempts each, even the right columns tell few of the rows apart.
    people = max((_distinct(rows, [at]) for at in named if not is_serial(cells[at])), default=0)
    enough = max(2, people // 2 + 1)
    headed = (choice for choice in choices if choice and _distinct(rows, choice) >= min(enough, len(rows)))
    unknown = [at for at in others if at not in named and words[at] not in GROUP and words[at] != "subject"]
    last_resorts = list(_unheaded(table, {at: cells[at] for at in unknown}, first_question))
    last_resorts += [[at] for at in others if words[at] == "subject" or at in named]
    telling = (choice for choice in last_resorts if choice and 2 * _distinct(rows, choice) > len(rows))
    filled = (choice for choice in (pair, *([at] for at in named)) if _distinct(rows, choice))
    times = ([at] for at in others[:1] if at < first_question and mostly(_MOMENT.search, cells[at]))
    return next(chain(headed, telling, filled, times), [])


def _unheaded(table: Table, cells: dict[int, list[str]], first_question: int) -> Iterator[list[int]]:
    """Choices among columns whose heading says nothing, by what they hold."""
    before = [at for at in cells if at < first_question and table.header.cell(at) not in TOTAL]
    undated = [at for at in before if not mostly(_MOMENT.search, cells[at])]
    unnamed = [at for at in cells if is_unnamed(table.header.cell(at))]
    texts = [at for at in undated if any(map(is_text, cells[at]))]
    # Answers under a misspelt heading are not names.
    corners = unnamed if any(table.header.cells) else []
    numbers = [at for at in undated if at not in texts and (at in corners or not _is_answers(cells[at]))]
    codes = [at for at in numbers if not _counts(cells[at], table.header.cell(at))]
    ranked = sorted(texts + codes[:1] if codes[:1] == before[:1] else texts)
    yield from ([at] for at in ranked if len(set(cells[at])) >= 0.9 * len(cells[at]))
    yield [at for at in texts if len(set(cells[at])) > 1][:2]
    yield from ([at] for at in (*codes, *numbers) if _are_numbers(cells[at]) or at == before[0])
    yield from ([at] for at in unnamed if all(map(is_text, cells[at])) and not has_repeats(cells[at]))


def _distinct(rows: Sequence[Row], columns: list[int]) -> int:
    return len({name for row in rows if (name := "".join(map(row.cell, columns)))})


def _is_answers(cells: list[str]) -> bool:
    return cells != ["1"] and all(is_right_or_wrong(cell) or mark_in(cell) is NoMark.BLANK for cell in cells)


def _are_numbers(cells: list[str]) -> bool:
    """Each that is filled a different one, as where rows are numbered."""
    filled = list(filter(None, cells))
    return None not in map(number, filled) and not has_repeats(filled)


def _counts(cells: list[str], heading: str) -> bool:
    """R keeps its row numbers when rows are dropped, so under its headings they need not be in a row."""
    return all(cells) and _are_numbers(cells) and (is_unnamed(heading) or heading == "X" or is_serial(cells))


def _is_people(cells: list[str]) -> bool:
    return not has_repeats(cells) and (len(cells) > 3 or all(re.search(r"\d", cell) for cell in cells))
