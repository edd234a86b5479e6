"""The questions and skills of a laid-out table by name, and the cells that join them."""

import re
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from noisygate import limits
from noisygate.errors import FormatError
from noisygate.formats.messages import Problems, excerpt
from noisygate.formats.q_matrix.cells import is_blank
from noisygate.formats.q_matrix.layout import MatrixLayout, check_count
from noisygate.formats.q_matrix.lists import split_cells
from noisygate.formats.q_matrix.roles import prefixed, unescaped
from noisygate.formats.tables.cells import folded, is_unnamed
from noisygate.formats.tables.numbering import is_numbered, with_parts, with_their_numbers, without_points
from noisygate.formats.tables.sheets import Row

_ONE_FOR_A_QUESTION = ("gate", "guess", "slip", "leak", "marks", "share", "options")


class LinkCell(NamedTuple):
    """`text` is a mark or a number. It may also say that there is no link."""

    text: str
    row: Row
    column: int


@dataclass
class LinkedRow:
    """A question, or a skill that builds on others. `links` are by the skills' names."""

    name: str
    row: Row
    links: dict[str, LinkCell] = field(default_factory=dict)


class Links:
    """`skills` pairs each name with the column that it heads, or with None if it is named in a list."""

    def __init__(self, layout: MatrixLayout, problems: Problems) -> None:
        self._layout, self._problems = layout, problems
        self._columns = {
            column: self._skill_name(column, ordinal)
            for ordinal, column in enumerate(layout.columns("skill"), start=1)
        }
        self._lists = {
            column: split_cells(layout.filled(column), folded(layout.heading(column)).endswith("s"))
            for column in layout.columns("skill names")
        }
        self._spellings = {folded(name): name for name in self._columns.values()}
        self._strength, self._count = layout.column("strength"), 0
        self._settings = [column for role in _ONE_FOR_A_QUESTION for column in layout.columns(role)]
        self._no_link = ("", "0") if _is_zeros_and_ones(layout) else ("",)
        self.questions = self._questions()
        builders = layout.rows("builds on")
        self.built_on = [self._with_links(LinkedRow(self._skill_of(row), row), row) for row in builders]
        headed = set(self._columns.values())
        self.skills: list[tuple[str, int | None]] = [
            *((name, column) for column, name in self._columns.items()),
            *((name, None) for name in self._spellings.values() if name not in headed),
        ]
        check_count(len(self.skills), limits.SKILLS, "skills")

    def texts(self) -> list[str]:
        """Each different text where a link could be, with "" if one of those cells is empty."""
        texts = [link.text for child in (*self.questions, *self.built_on) for link in child.links.values()]
        has_gaps = any(len(question.links) < len(self.skills) for question in self.questions)
        return list(dict.fromkeys([*texts, *[""] * has_gaps]))

    def _skill_name(self, column: int, ordinal: int) -> str:
        if not is_unnamed(heading := self._layout.heading(column)):
            return unescaped(heading)
        if self._layout.has_headings:
            place = self._layout.table.headed(column)
            self._problems.add(place, "there are links but no heading; name the skill")
        return f"S{ordinal}"

    def _skill_of(self, row: Row) -> str:
        _, name = prefixed(row.cell(self._layout.column("question") or 0))
        return name if name in self._columns.values() else self._spellings.get(folded(name), name)

    def _questions(self) -> list[LinkedRow]:
        questions: list[LinkedRow] = []
        by_name: dict[str, LinkedRow] = {}
        for name, row in self._named_rows():
            if self._lists and name in by_name:
                self._check_agreement(by_name[name], row)
            else:
                by_name[name] = LinkedRow(name, row)
                questions.append(by_name[name])
                check_count(len(questions), limits.QUESTIONS, "questions")
            self._with_links(by_name[name], row)
        return questions

    def _named_rows(self) -> list[tuple[str, Row]]:
        layout, rows = self._layout, self._layout.rows()
        column, parts = layout.column("question"), layout.columns("part")
        if column is None:
            return [(f"Q{ordinal}", row) for ordinal, row in enumerate(rows, start=1)]
        names = [unescaped(name) for name in layout.cells(column)]
        if parts:
            levels = [without_points(level) for level in (names, *map(layout.cells, parts))]
            return self._without_stems(_full_names(levels), rows)
        if not self._lists:
            if (full := with_their_numbers(names)) != names:
                return self._without_stems(full, rows)
            return list(zip(names, rows, strict=True))
        named = list(zip(_full_names([names]), rows, strict=True))
        return _by_question(named) if column > min(self._lists) else named

    def _without_stems(self, names: list[str], rows: list[Row]) -> list[tuple[str, Row]]:
        """A row without links, just above its parts, only introduces them."""
        kept = []
        for name, following, row in zip(names, [*names[1:], ""], rows, strict=False):
            is_whole = name and re.match(rf"{re.escape(name)}\D", following)
            if is_whole and not any(map(row.cell, (*self._columns, *self._lists))):
                self._layout.leave_out_row(row, "Left out, since its parts are the questions")
            else:
                kept.append((name, row))
        return kept

    def _with_links(self, child: LinkedRow, row: Row) -> LinkedRow:
        child.links |= {
            self._columns[at]: LinkCell(text, row, at)
            for at, text in enumerate(row.cells)
            if text not in self._no_link and at in self._columns
        }
        for column, names in self._lists.items():
            for name in names.get(row.cell(column), ()):
                self._add_named(child, self._spellings.setdefault(folded(name), name), row, column)
        return child

    def _add_named(self, child: LinkedRow, skill: str, row: Row, column: int) -> None:
        link = LinkCell("x", row, column)
        if self._strength is not None and row.cell(self._strength):
            link = LinkCell(row.cell(self._strength), row, self._strength)
        if child.links.setdefault(skill, link).text != link.text:
            complaint = f"the link to {excerpt(skill)} is given again with another number; keep one"
            self._problems.add(self._layout.table.row_name(row.number), complaint)
        self._count += child.links[skill] is link and not is_blank(link.text)
        check_links(self._count)

    def _check_agreement(self, question: LinkedRow, row: Row) -> None:
        table = self._layout.table
        for column in self._settings:
            if row.cell(column) not in ("", question.row.cell(column)):
                complaint = f"give this in {table.row_name(question.row.number)}, where the question starts"
                self._problems.add(table.place(row, column), complaint)


def _is_zeros_and_ones(layout: MatrixLayout) -> bool:
    """Then 0 cannot be a λ, and most cells need no second look."""
    if layout.declared or layout.columns("strength") or layout.rows("builds on"):
        return False
    return all(set(layout.cells(column)) <= {"", "0", "1"} for column in layout.columns("skill"))


def check_links(count: int) -> None:
    if count > limits.LINKS:
        raise FormatError(f"the table has more than {limits.LINKS:,} links, the limit: split it")


def _full_names(levels: list[list[str]]) -> list[str]:
    """From a column of questions and any of their parts. Leading blanks stand for what is above them."""
    for at in range(1, len(levels[0])):
        for level in levels:
            if level[at]:
                break
            level[at] = level[at - 1]
    return reduce(with_parts, levels)


def _by_question(named: list[tuple[str, Row]]) -> list[tuple[str, Row]]:
    """A list that goes skill by skill may have several questions in a cell, and has lost their order."""
    split = split_cells([name for name, _ in named], is_plural=True)
    if not all(is_numbered(name) for names in split.values() for name in names):
        return named
    singles = [(name, row) for cell, row in named for name in split[cell]]
    return sorted(singles, key=lambda pair: re.sub(r"\d+", lambda digits: digits[0].zfill(9), pair[0]))
