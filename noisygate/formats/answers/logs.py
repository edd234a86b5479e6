"""A log, whose rows name their own questions: the roles of its columns, and reading it."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain

import numpy as np

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.answers.attempts import AttemptOrder, AttemptTime, order_columns, person
from noisygate.formats.answers.column_groups import best_columns
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.mark_readers import Block, MarkReader
from noisygate.formats.answers.platforms import WORDS, by_rank
from noisygate.formats.answers.questions import Match, QuestionMention, QuestionNames, mention_in
from noisygate.formats.answers.refusals import no_logged_match
from noisygate.formats.answers.roles import Role, RowRole
from noisygate.formats.answers.scales import PlacedCell, role_at_fault
from noisygate.formats.answers.spellings import ColumnCells, given, is_mostly_text, is_right_or_wrong, is_text
from noisygate.formats.answers.vocabulary import (
    GROUP,
    PERSONAL_NAME,
    QUESTION_OR_PART,
    names_learners,
    role_of_label,
)
from noisygate.formats.messages import excerpt, excerpts
from noisygate.formats.tables.cells import CALCULATE, UNCALCULATED, has_repeats, is_unnamed
from noisygate.formats.tables.sheets import Row, Table, check_area, within_limit
from noisygate.formats.tables.vocabulary import plain
from noisygate.model.words import counted

Naming = tuple[str, ...]
"""The cells of a row that say which question it is about."""


_Attempt = tuple[int, str, tuple[str, ...], AttemptTime]
"""Its row, its place in that, its cell for each role, and its time. Plain, as there may be millions."""
_NO_COLUMN = limits.TABLE_COLUMNS + 1


def log_roles(table: Table, names: QuestionNames) -> dict[int, Role]:
    cells = {at: table.column(at) for at in range(len(table.header.cells))}
    words = {at: plain(table.header.cell(at)) for at in cells}
    questions = [at for at in cells if table.header.cell(at) in QUESTION_OR_PART]
    if not any(any(map(names.matches, cells[at])) for at in questions):
        named = (at for at in cells if any(is_text(cell) and names.matches(cell) for cell in cells[at]))
        questions += [at for at in named if WORDS.get(words[at]) is None][:1]
    roles = dict.fromkeys(questions or _numbered_like_questions(cells, words, names), Role.QUESTION)
    others = {at: cells[at] for at in cells if at not in roles}
    roles |= dict.fromkeys(_learner_columns(table, others), Role.NAME)
    known = by_rank({at: word for at, word in words.items() if at not in roles})
    roles |= best_columns(known, cells)
    roles |= {at: Role.ORDER for at in known if known[at] == Role.ORDER}
    rest = [at for at in cells if at not in roles and given(cells[at])]
    if not {Role.MARKS, Role.RESPONSE} & set(roles.values()):
        verdicts = [at for at in rest if all(map(is_right_or_wrong, given(cells[at])))]
        if len(verdicts or rest) == 1:
            roles[(verdicts or rest)[0]] = Role.ANSWER
    return roles


def _numbered_like_questions(cells: ColumnCells, words: Mapping[int, str], names: QuestionNames) -> list[int]:
    """The only column under an unknown heading whose every cell is the number of a question."""
    found = [
        at
        for at, column in cells.items()
        if words[at] not in WORDS and not names_learners(words[at]) and 1 < len(set(column)) < len(column)
        if all(names.match_cells(set(column)))
    ]
    return found if len(found) == 1 else []


def _learner_columns(table: Table, cells: ColumnCells) -> list[int]:
    """An id before a name, since two learners who share a name would become one."""
    words = {at: plain(table.header.cell(at)) for at in cells}
    named = [at for at in cells if names_learners(table.header.cell(at)) and all(cells[at])]
    named = [at for at in named if words[at] not in ("id", "subject")] or named
    accounts = [at for at in named if words[at] not in PERSONAL_NAME]
    if accounts:
        repeated = [at for at in accounts if has_repeats(cells[at])] or accounts
        return [max(repeated, key=lambda at: len(set(cells[at])))]
    unknown = [
        at
        for at in cells
        if words[at] not in WORDS and words[at] not in GROUP and not all(map(is_right_or_wrong, cells[at]))
        if has_repeats(cells[at]) or (not is_unnamed(words[at]) and is_mostly_text(cells[at]))
    ]
    varied = [at for at in unknown if len(set(cells[at])) > 1]
    with_gaps = [at for at in cells if names_learners(table.header.cell(at))]
    return named or (with_gaps or varied or unknown)[:1]


def _naming_columns(layout: AnswersLayout) -> dict[str, list[int]]:
    naming = layout.having(Role.QUESTION)
    return {slot: [at for at in naming if layout.columns[at].question == slot] for slot in layout.sources()}


def _rows(layout: AnswersLayout) -> Iterator[Row]:
    header, skipped = layout.table.header.cells, layout.rows.keys() | layout.superseded.keys()
    rows = within_limit(layout.table.rows())
    return (row for row in rows if row.number not in skipped and row.cells != header)


def questions_in_log(layout: AnswersLayout) -> tuple[dict[Naming, QuestionMention], bool]:
    """By number if all have one, and else as they first appear; and whether they were shuffled."""
    naming = _naming_columns(layout).values()
    seen = dict.fromkeys(tuple(map(row.cell, columns)) for row in _rows(layout) for columns in naming)
    found = [cells for cells in seen if any(cells)]
    if (moving := _moving_numbers(found)) is not None:
        return {cells: mention_in(cells[:moving] + cells[moving + 1 :]) for cells in found}, True
    mentions = {cells: mention_in(cells) for cells in found}
    if all(each.number for each in mentions.values()):
        mentions = dict(sorted(mentions.items(), key=lambda each: [part.zfill(9) for part in each[1].number]))
    return mentions, layout.matched.is_shuffled


def _moving_numbers(found: Sequence[Naming]) -> int | None:
    """Which cell is only a place in one learner's test: it has many wordings, and they many places."""
    columns = list(zip(*found, strict=False))
    for numbers, wordings in ((0, 1), (1, 0)) if len(columns) > 1 else ():
        if all(mention_in((cell,)).number for cell in set(columns[numbers])):
            pairs = set(zip(columns[numbers], columns[wordings], strict=True))
            is_many = all(max(Counter(side).values()) > 1 for side in zip(*pairs, strict=True))
            # Parts and steps also come back under each number, but they are short.
            if is_many and 2 * sum(" " in cell for _, cell in pairs) > len(pairs):
                return numbers
    return None


class LogReader(MarkReader):
    """Learners go by the order in which they first appear."""

    def __init__(self, layout: AnswersLayout) -> None:
        super().__init__(layout)
        self._sources = layout.sources()
        self._roles = {role: at for columns in self._sources.values() for role, at in columns.items()}
        self._names, self._first_rows = list[str](), list[Row]()
        self._first: dict[str, dict[int, _Attempt]] = {}
        self._several: dict[tuple[str, int], list[_Attempt]] = {}

    def blocks(self) -> Iterator[Block]:
        self._gather(self._questions())
        rounds = self._put_in_order()
        lines = [(learner, at) for learner in range(len(self._names)) for at in range(rounds.get(learner, 1))]
        check_area(len(lines), "learner", len(self._first), "question")
        codes, blank = [], (0, "", ("",) * len(self._roles), ())
        for question, first in self._first.items():
            attempts = [
                (self._several.get((question, who), [])[at:] or [blank])[0] if at else first.get(who, blank)
                for who, at in lines
            ]
            marker, spellings = self.add_marker(question, self._roles), (each[2] for each in attempts)
            codes.append(marker.codes(spellings, len(lines), partial(self._find, attempts)))
        if lines:
            block = Block([self._names[who] for who, _ in lines], np.array(codes))
            yield self.finished(block, lambda at: [self._first_rows[who].cell(at) for who, _ in lines])

    def _find(self, attempts: Sequence[_Attempt], index: int) -> PlacedCell:
        number, slot, spelling, _ = attempts[index]
        own, cells = self._sources[slot], dict(zip(self._roles, spelling, strict=True))
        role = role_at_fault({role: cells[role] for role in own})
        return PlacedCell(number, own[role], cells[role])

    def _gather(self, questions: dict[Naming, str]) -> None:
        layout, learners = self.layout, dict[object, int]()
        naming, order = _naming_columns(layout), order_columns(layout)
        sources = self._sources
        slots = {slot: [sources[slot].get(role, _NO_COLUMN) for role in self._roles] for slot in sources}
        columns = layout.having(Role.NAME), layout.having(Role.QUESTION)
        self._first = {question: {} for question in questions.values()}
        for row in _rows(layout):
            if (name := self._learner(row, *columns)) is None:
                continue
            in_class = "" if self.class_column is None else person(row.cell(self.class_column))
            who = row.number if layout.matched.is_shuffled else (person(name), in_class)
            if (learner := learners.setdefault(who, len(learners))) == len(self._names):
                self._first_rows.append(row)
                self._names.append(name)
            for slot, own in slots.items():
                if question := questions.get(tuple(map(row.cell, naming[slot]))):
                    attempt = (row.number, slot, tuple(map(row.cell, own)), tuple(map(row.cell, order)))
                    if (first := self._first[question].setdefault(learner, attempt)) is not attempt:
                        self._several.setdefault((question, learner), [first]).append(attempt)

    def _learner(self, row: Row, names: list[int], naming: list[int]) -> str | None:
        table = self.layout.table
        name = " ".join(map(row.cell, names)).strip()
        if complaint := table.overflow(row) or (UNCALCULATED in name and CALCULATE):
            self.faults.in_row(row.number, complaint)
        if self.layout.matched.is_shuffled:
            return name or table.row_name(row.number)
        if not any(map(row.cell, naming)):
            self.mentions.add("Left out, as they name no question", table.row_name(row.number))
            return None
        is_summary = role_of_label(name) in (RowRole.UNUSED, RowRole.FULL)
        if is_summary and row.number not in self.layout.chosen.rows:
            self.warnings.add("Left out as totals", f"{table.row_name(row.number)} ({excerpt(name)})")
            return None
        if not name:
            self.faults.in_row(row.number, "this answer has no learner; write the name in every row")
        return name

    def _put_in_order(self) -> dict[int, int]:
        """Afterwards the attempt that counts comes first. If all do, gives each learner's number of rows."""
        rule, rounds = self.layout.options.attempt or "first", dict[int, int]()
        everyone = chain(*self._several.values(), *(first.values() for first in self._first.values()))
        ordering = AttemptOrder(each[3] for each in everyone if self._several)
        for (question, learner), attempts in self._several.items():
            order = ordering.order([each[3] for each in attempts])
            self.repeated[self._names[learner]] = None
            self.unordered |= {} if order else {self._names[learner]: None}
            attempts[:] = [attempts[at] for at in order or range(len(attempts))]
            if rule == "last":
                attempts.reverse()
            self._first[question][learner] = attempts[0]
            if rule == "all":
                rounds[learner] = max(rounds.get(learner, 1), len(attempts))
            for number, *_ in () if rule == "all" else attempts[1:]:
                self.mentions.add("Left out as other attempts", self.layout.table.row_name(number))
        return rounds

    def _questions(self) -> dict[Naming, str]:
        layout, (found, is_shuffled) = self.layout, questions_in_log(self.layout)
        items = layout.names.model.items
        if layout.options.by_position and not is_shuffled:
            if len(found) != len(items):
                raise FormatError(
                    f"the model has {counted(len(items), 'question')} and the table has {len(found):,}; "
                    "to match them by position, there must be as many of each"
                )
            matches = [Match([item.id], "position") for item in items]
        else:
            matches = layout.names.match(list(found.values()))
        questions, unmatched = {}, dict[str, None]()
        for (cells, mention), match in zip(found.items(), matches, strict=True):
            name = mention.names[0] if is_shuffled else " ".join(cells).strip()
            if len(match.questions) > 1:
                ids = excerpts(match.questions)
                raise FormatError(
                    f"{excerpt(name)}: this fits the questions {ids}, which have the same label: rename one"
                )
            if match.questions:
                questions[cells] = match.questions[0]
                self.matches[match.questions[0]] = (name, match)
            else:
                unmatched[name] = None
        self.unmatched = list(unmatched)
        if not questions:
            raise no_logged_match(layout, self.unmatched, is_shuffled)
        layout.names.check_numbers(self.matches)
        return questions
