"""Recognising a log, which has a row for each answer, and giving its columns their roles."""

import re
from collections.abc import Callable, Mapping, Sequence

from noisygate.formats.answers.header import Line
from noisygate.formats.answers.platforms import RANKS, WORDS
from noisygate.formats.answers.questions import Mention, QuestionNames
from noisygate.formats.answers.roles import Role
from noisygate.formats.answers.spellings import given, is_mostly_text, is_right_or_wrong, is_text
from noisygate.formats.answers.vocabulary import (
    GROUP,
    PERSONAL_NAME,
    QUESTION,
    names_learners,
)
from noisygate.formats.tables.cells import is_unnamed
from noisygate.formats.tables.numbering import numbered
from noisygate.formats.tables.sheets import Row, Sheet, Table
from noisygate.formats.tables.vocabulary import plain

_TITLE_ROWS = 12
_LEADING_NUMBER = re.compile(r"(\d+) [^\W\d]+( [^\W\d]+){0,2}")


def log_header(sheet: Sheet, names: QuestionNames, across: Line, down: Line) -> Row | None:
    """None if the sheet is no log. A log without headings gets a row with no cells."""
    for at, row in enumerate(sheet.top[:_TITLE_ROWS]):
        if _is_headed_as_log(row, sheet.top[at + 1 :], names, across):
            return row
    if across.count > 1:
        return None
    for column in range(min(max(len(row.cells) for row in sheet.top), _TITLE_ROWS)):
        found = [at for at, row in enumerate(sheet.top) if names.matches(row.cell(column))]
        cells = {sheet.top[at].cell(column) for at in found}
        # The number of a question with parts is repeated too, but then another line tells all rows apart.
        if len(cells) > 1 and 2 * len(found) >= max(3 * len(cells), 3 * down.count, len(sheet.top)):
            before = sheet.top[found[0] - 1] if found[0] else Row(0, [])
            is_named = is_mostly_text(sheet.top[at].cell(column) for at in found)
            if is_named or before.cell(column) in QUESTION:
                return before if before.cell(column) else Row(before.number, [])
    return None


def _is_headed_as_log(header: Row, body: Sequence[Row], names: QuestionNames, across: Line) -> bool:
    if not any(WORDS.get(plain(cell)) in (Role.MARKS, Role.RESPONSE) for cell in set(header.cells)):
        return False
    learners, questions = (
        [tuple(row.cells[at : at + 1]) for row in body] if (at := _first(header, test)) >= 0 else []
        for test in (names_learners, QUESTION.__contains__)
    )
    if not learners or not questions:
        return False
    distinct = [cell for cells in set(questions) for cell in cells]
    is_known = any(match.questions for match in names.match([mention_in((cell,)) for cell in distinct]))
    has_repeats = min(len(set(learners)), len(distinct)) < len(body) or len(header.cells) == 3
    if [plain(cell) for cell in header.cells if names_learners(cell)] == ["id"]:
        # That may as well number the rows of a table with a row for each question.
        has_repeats = len(set(learners)) < len(body)
    is_wide = across.count > 1 and not across.is_by_number and len(distinct) == 1
    return has_repeats and not is_wide and (is_known or (across.count < 2 and len(distinct) > 1))


def _first(header: Row, test: Callable[[str], bool]) -> int:
    return next((at for at, cell in enumerate(header.cells) if test(cell)), -1)


def mention_in(cells: tuple[str, ...]) -> Mention:
    """From the cells of one row that say which question it is about: a number, a part, or the wording."""
    cells = tuple(filter(None, cells))
    pair = [separator.join(cells[:2]) for separator in (" ", "", ".", "_", "-")] if len(cells) > 1 else []
    names = (*pair, *sorted(cells, key=len, reverse=True), *(numbered(cell).text for cell in cells))
    for name in (*pair[:1], *cells[:1]):
        # Kahoot writes "3 Quiz", and Blackboard "Question ID 3".
        parts = numbered(name)
        if not parts.number and (found := _LEADING_NUMBER.fullmatch(name)):
            parts = numbered(found[1])
        if parts.is_question or (parts.number and parts.word in QUESTION):
            return Mention(names, parts.number, parts.word)
    return Mention(names)


def log_roles(table: Table, names: QuestionNames) -> dict[int, Role]:
    cells = {at: [row.cell(at) for row in table.top] for at in range(len(table.header.cells))}
    words = {at: plain(table.header.cell(at)) for at in cells}
    questions = [at for at in cells if table.header.cell(at) in QUESTION]
    if not any(any(map(names.matches, cells[at])) for at in questions):
        named = (at for at in cells if any(is_text(cell) and names.matches(cell) for cell in cells[at]))
        questions += [at for at in named if WORDS.get(words[at]) is None][:1]
    roles = dict.fromkeys(questions or _numbered_like_questions(cells, words, names), Role.QUESTION)
    others = {at: cells[at] for at in cells if at not in roles}
    roles |= dict.fromkeys(_learner_columns(table, others), Role.NAME)
    known = sorted(
        (at for at in cells if at not in roles and words[at] in WORDS), key=lambda at: RANKS[words[at]]
    )
    roles |= best_columns({at: WORDS[words[at]] for at in known}, cells)
    roles |= {at: Role.ORDER for at in known if WORDS[words[at]] == Role.ORDER}
    rest = [at for at in cells if at not in roles and given(cells[at])]
    if not {Role.MARKS, Role.RESPONSE} & set(roles.values()):
        verdicts = [at for at in rest if all(map(is_right_or_wrong, given(cells[at])))]
        if len(verdicts or rest) == 1:
            roles[(verdicts or rest)[0]] = Role.ANSWER
    return roles


def _numbered_like_questions(
    cells: Mapping[int, list[str]], words: Mapping[int, str], names: QuestionNames
) -> list[int]:
    """The only column under an unknown heading whose every cell is the number of a question."""
    found = [
        at
        for at, column in cells.items()
        if words[at] not in WORDS and not names_learners(words[at]) and 1 < len(set(column)) < len(column)
        if all(match.questions for match in names.match([mention_in((cell,)) for cell in set(column)]))
    ]
    return found if len(found) == 1 else []


def best_columns(roles: dict[int, Role], cells: Mapping[int, list[str]]) -> dict[int, Role]:
    """One column for each role, from candidates that come best first. The cells can overrule a heading."""
    marks = [at for at, role in roles.items() if role == Role.MARKS]
    responses = {cell for at, role in roles.items() if role == Role.RESPONSE for cell in cells[at]}
    # "Correct" heads the right answer as often as a verdict.
    keys = [at for at in marks if any(map(is_text, responses.intersection(cells[at])))]
    marks = [at for at in marks if at not in keys]
    usable = [at for at in marks if not is_mostly_text(cells[at])]
    if Role.FULL not in roles.values():
        # A game's points reward speed, so a plain verdict is better where full marks are not stated.
        usable.sort(key=lambda at: not (given(cells[at]) and all(map(is_right_or_wrong, given(cells[at])))))
    best: dict[Role, int] = {
        role: at for at, role in reversed(roles.items()) if role not in (Role.MARKS, Role.UNUSED)
    }
    if usable:
        best[Role.MARKS] = usable[0]
    elif Role.OVERRIDE in best:
        best[Role.MARKS] = best.pop(Role.OVERRIDE)
    elif keys:
        best.setdefault(Role.KEY, keys[0])
    elif marks and Role.KEY not in best:
        best[Role.MARKS] = marks[0]
    return {at: role for role, at in best.items()}


def _learner_columns(table: Table, cells: dict[int, list[str]]) -> list[int]:
    """An id before a name, since two learners who share a name would become one."""
    words = {at: plain(table.header.cell(at)) for at in cells}
    named = [at for at in cells if names_learners(table.header.cell(at)) and all(cells[at])]
    named = [at for at in named if words[at] not in ("id", "subject")] or named
    accounts = [at for at in named if words[at] not in PERSONAL_NAME]
    if accounts:
        repeated = [at for at in accounts if len(set(cells[at])) < len(cells[at])] or accounts
        return [max(repeated, key=lambda at: len(set(cells[at])))]
    unknown = [
        at
        for at in cells
        if words[at] not in WORDS and words[at] not in GROUP and not all(map(is_right_or_wrong, cells[at]))
        if len(set(cells[at])) < len(cells[at]) or (not is_unnamed(words[at]) and is_mostly_text(cells[at]))
    ]
    varied = [at for at in unknown if len(set(cells[at])) > 1]
    return (
        named or [at for at in cells if names_learners(table.header.cell(at))][:1] or (varied or unknown)[:1]
    )
