"""Reading a table whose rows name their own questions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from noisygate.errors import FormatError
from noisygate.formats.answers import refusals
from noisygate.formats.answers.attempts import Stamp, Timeline, order_columns
from noisygate.formats.answers.layout import AnswersLayout
from noisygate.formats.answers.log_columns import mention_in
from noisygate.formats.answers.marking import Found
from noisygate.formats.answers.passes import Block, Pass, shown_column
from noisygate.formats.answers.questions import Match, Mention
from noisygate.formats.answers.roles import Role
from noisygate.formats.messages import excerpt, listed
from noisygate.formats.tables.cells import CALCULATE, UNCALCULATED
from noisygate.formats.tables.sheets import Row, check_area, within_limit
from noisygate.model.words import counted

Naming = tuple[str, ...]
"""The cells of a row that say which question it is about."""


class _Attempt(NamedTuple):
    found: Found
    spelling: tuple[str, ...]
    stamp: Stamp


class LoggedQuestions(NamedTuple):
    """In the order of their numbers if all have one, and else as they first appear."""

    mentions: dict[Naming, Mention]
    is_shuffled: bool


def _naming_columns(layout: AnswersLayout) -> dict[str, list[int]]:
    return {
        slot: [at for at in layout.having(Role.QUESTION) if layout.columns[at].question == slot]
        for slot in layout.sources()
    }


def _rows(layout: AnswersLayout) -> Iterator[Row]:
    header, skipped = layout.table.header.cells, layout.rows.keys() | layout.superseded.keys()
    return (
        row for row in within_limit(layout.table.rows()) if row.number not in skipped and row.cells != header
    )


def questions_in_log(layout: AnswersLayout) -> LoggedQuestions:
    naming = _naming_columns(layout).values()
    seen = dict.fromkeys(tuple(map(row.cell, columns)) for row in _rows(layout) for columns in naming)
    found = [cells for cells in seen if any(cells)]
    if (moving := _moving_numbers(found)) is not None:
        return LoggedQuestions(
            {cells: mention_in(cells[:moving] + cells[moving + 1 :]) for cells in found}, True
        )
    mentions = {cells: mention_in(cells) for cells in found}
    if all(each.number for each in mentions.values()):
        mentions = dict(sorted(mentions.items(), key=lambda each: [part.zfill(9) for part in each[1].number]))
    return LoggedQuestions(mentions, layout.matched.is_shuffled)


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


class LogPass(Pass):
    def blocks(self) -> Iterator[Block]:
        layout = self.layout
        self._roles = {role: at for columns in layout.sources().values() for role, at in columns.items()}
        attempts, rows, names = self._attempts(self._questions())
        self._put_in_order(attempts, names)
        rounds = Counter[int]()
        for given in attempts.values():
            for learner, each in given.items():
                rounds[learner] = max(rounds[learner], len(each))
        lines = [(learner, at) for learner in range(len(names)) for at in range(rounds[learner] or 1)]
        check_area(len(lines), "learner", len(attempts), "question")
        codes, blank = [], ("",) * len(self._roles)
        for question, given in attempts.items():
            spellings = (
                given[who][at].spelling if at < len(given.get(who, ())) else blank for who, at in lines
            )
            marker = self.add_marker(question, self._roles)
            codes.append(marker.codes(spellings, len(lines), partial(_find, given, lines)))
        if lines:
            block = Block([names[learner] for learner, _ in lines], np.array(codes))
            yield self.finished(block, lambda at: [rows[learner].cell(at) for learner, _ in lines])

    def _attempts(
        self, questions: dict[Naming, str]
    ) -> tuple[dict[str, dict[int, list[_Attempt]]], list[Row], list[str]]:
        """By question and by learner, with each learner's first row and name."""
        layout, learners = self.layout, dict[object, int]()
        sources, naming = layout.sources(), _naming_columns(layout)
        columns, order = (layout.having(Role.NAME), layout.having(Role.QUESTION)), order_columns(layout)
        attempts: dict[str, dict[int, list[_Attempt]]] = {question: {} for question in questions.values()}
        rows, names = list[Row](), list[str]()
        for row in _rows(layout):
            if (name := self._learner(row, *columns)) is None:
                continue
            who = row.number if layout.matched.is_shuffled else name
            if (learner := learners.setdefault(who, len(learners))) == len(names):
                rows.append(row)
                names.append(name)
            for slot, own in sources.items():
                if question := questions.get(tuple(map(row.cell, naming[slot]))):
                    at = shown_column(own, row)
                    spelling = tuple(row.cell(own[role]) if role in own else "" for role in self._roles)
                    attempt = _Attempt(
                        Found(row.number, at, row.cell(at)), spelling, tuple(map(row.cell, order))
                    )
                    attempts[question].setdefault(learner, []).append(attempt)
        return attempts, rows, names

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
        if not name:
            self.faults.in_row(row.number, "this answer has no learner; write the name in every row")
        return name

    def _put_in_order(self, attempts: dict[str, dict[int, list[_Attempt]]], names: list[str]) -> None:
        """Afterwards only the attempts that count are left."""
        rule = self.layout.options.attempt or "first"
        several = [
            (learner, each) for given in attempts.values() for learner, each in given.items() if len(each) > 1
        ]
        timeline = Timeline(
            one.stamp for given in attempts.values() if several for each in given.values() for one in each
        )
        for learner, each in several:
            order = timeline.order([one.stamp for one in each])
            self.repeated[names[learner]] = None
            self.unordered |= {} if order else {names[learner]: None}
            each[:] = [each[at] for at in order or range(len(each))]
            if rule != "all":
                kept = each.pop(0 if rule == "first" else -1)
                for other in each:
                    self.mentions.add(
                        "Left out as other attempts", self.layout.table.row_name(other.found.row)
                    )
                each[:] = [kept]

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
                ids = listed([excerpt(each) for each in match.questions])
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
            raise refusals.no_logged_match(layout, self.unmatched, is_shuffled)
        refusals.check_numbers(self.matches, layout.names)
        return questions


def _find(given: dict[int, list[_Attempt]], lines: list[tuple[int, int]], index: int) -> Found:
    learner, at = lines[index]
    return given[learner][at].found
